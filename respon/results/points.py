"""At named points: in regular waves, in a random sea, and in a simulation."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output.point_tables import tables_in_time, tables_in_waves
from respon.readings import Reading
from respon.results import needs
from respon.results.axes import DRIVING_HEADING, FREQUENCY, XYZ
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.in_a_sea import IN_A_SEA, SEA_HEADING, statistics_of
from respon.results.seaway import POINT, SIMULATION_TIME, lack_of_flow_in_waves

NAMED = Need(lambda request, _: None if request.named_points else "points, but names none")
# Each has its name in `PointReadings`, its axes, its units and its words.
_MOTION = "motion", (POINT, XYZ), "m", "motion of the point"
_FELT = "felt_acceleration", (POINT, XYZ), "m s-2", "acceleration with gravity's share"
_RELATIVE = "relative_motion", (POINT,), "m", "rise of the water past the point"


def has_flow(outcome: Outcome) -> bool:
    return not lack_of_flow_in_waves(outcome)


def _when(reading: str) -> Callable[[Outcome], bool]:
    return has_flow if reading == "relative_motion" else lambda _: True


def _public(reading: str) -> str:
    return "point_motion" if reading == "motion" else reading


def _reading(name: str) -> Callable[[Outcome], Reading]:
    return attrgetter(f"points.{name}")


def _shaped(outcome: Outcome, values: Array, axes: tuple[Axis, ...]) -> Array:
    return values.reshape(*values.shape[:-1], *(np.size(axis.labels(outcome)) for axis in axes))


def _in_waves(name: str, axes: tuple[Axis, ...], units: str, words: str) -> Result:
    return Result(
        _public(name),
        (DRIVING_HEADING, FREQUENCY, *axes),
        Dimension(f"{units} m-1"),
        f"{words}, over wave amplitude",
        lambda o: _shaped(o, o.raos_of(_reading(name)(o)), axes),
        when=_when(name),
    )


def _simulated(name: str, axes: tuple[Axis, ...], units: str, words: str) -> Result:
    return Result(
        f"simulated_{_public(name)}",
        (SIMULATION_TIME, *axes),
        Dimension(units),
        f"simulated {words}",
        lambda o: _shaped(o, o.history_of(_reading(name)(o)), axes),
        when=_when(name),
    )


def _in_a_sea(name: str, axes: tuple[Axis, ...], units: str, words: str) -> tuple[Result, ...]:
    return statistics_of(_public(name), axes, Dimension(units), words, _reading(name), _when(name))


def _of_each_sea(name: str, units: str, words: str, needs_flow: bool = True) -> Result:
    return Result(
        name.removeprefix("events."),
        (SEA_HEADING, POINT),
        Dimension(units),
        words,
        lambda o: list(map(attrgetter(name), o.point_statistics)),
        when=lambda o: not needs_flow or has_flow(o),
    )


_EVENTS = {
    "wetness": "the water rises over a point that is above it at rest",
    "emergence": "a point that is under water at rest comes out of it",
    "slamming": "such a point comes out, and falls back faster than Ochi's threshold",
}


def _report(outcome: Outcome) -> None:
    if lack := lack_of_flow_in_waves(outcome):
        log.warning(f"the relative motion at the points is left out, as it needs {lack}.")
    else:
        outcome.points.report()


CLEARANCE = Group(
    (
        Result(
            "clearance",
            (POINT,),
            Dimension("m"),
            "height of the point over the calm water, as the body runs",
            lambda o: o.points.clearance,
        ),
    ),
    comes_with=("rao", "significant_motion", "displacement"),
    needs=(NAMED,),
    report=_report,
)
IN_WAVES = Group(
    tuple(_in_waves(*each) for each in (_MOTION, _FELT, _RELATIVE)),
    comes_with=("rao",),
    needs=(NAMED, needs.INERTIA, needs.WAVE_FORCES),
    tables=(lambda o: tables_in_waves(o, has_flow(o)),),
)
SIMULATED = Group(
    tuple(_simulated(*each) for each in (_MOTION, _FELT, _RELATIVE)),
    comes_with=("displacement",),
    needs=(NAMED, needs.INERTIA, needs.WAVE_RECORD),
    tables=(lambda o: tables_in_time(o, has_flow(o)),),
)
STATISTICS = Group(
    (
        *_in_a_sea(*_FELT),
        # The significant motion is among the statistics of any points.
        *_in_a_sea(*_MOTION)[1:],
        *_in_a_sea(*_RELATIVE),
        _of_each_sea(
            "significant_relative_velocity",
            "m s-1",
            "significant amplitude of the velocity of the water's rise past the point",
        ),
        *(_of_each_sea(f"events.{k}_rate", "s-1", f"how often {v}") for k, v in _EVENTS.items()),
        *(
            _of_each_sea(f"events.{k}_probability", "1", f"share of the cycles in which {v}")
            for k, v in _EVENTS.items()
        ),
        _of_each_sea(
            "sickness_acceleration",
            "m s-2",
            "rms vertical acceleration, weighted for motion sickness by ISO 2631-1",
            False,
        ),
        _of_each_sea(
            "sickness_dose", "m s-1.5", "motion sickness dose value over the duration", False
        ),
        _of_each_sea(
            "sickness_incidence",
            "1",
            "share of unadapted adults who may vomit within the duration",
            False,
        ),
    ),
    comes_with=("significant_motion",),
    needs=(NAMED, *IN_A_SEA),
)

GROUPS = (CLEARANCE, IN_WAVES, SIMULATED, STATISTICS)
