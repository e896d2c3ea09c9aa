"""The motions in a sea: simulated in one record, or as statistics of its spectrum."""

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import Output
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output import local_tables
from respon.readings import Reading
from respon.results import needs
from respon.results.axes import MODE, XYZ, counted, time_axis
from respon.results.declaration import Axis, Group, Result
from respon.results.in_a_sea import IN_A_SEA, SEA_HEADING, statistics_of

SIMULATION_TIME = time_axis("simulation_time", lambda o: o.simulation.times)
POINT = Axis(
    "point",
    "point on a body",
    lambda o: [each.name for each in o.request.named_points] or counted(len(o.request.points)),
)
# Of a motion and its two derivatives.
_UNITS = ("m", "m s-1", "m s-2")


def _simulated(order: int, name: str) -> Result:
    return Result(
        name,
        (SIMULATION_TIME, MODE),
        Dimension(_UNITS[order], (-1,)),
        f"simulated {name}",
        lambda o: o.simulation.sampled[order],
    )


SIMULATION = Group(
    (
        *map(_simulated, range(3), ("displacement", "velocity", "acceleration")),
        Result(
            "elevation",
            (SIMULATION_TIME,),
            Dimension("m"),
            "wave at the body's origin",
            lambda o: o.simulation.seaway.elevation[: len(o.simulation.times)],
        ),
    ),
    option=Output.SIMULATION,
    needs=(needs.INERTIA, needs.WAVE_RECORD, needs.SLOW_DRIFT),
    tables=(local_tables.simulation_tables,),
)


def _amplitudes(outcome: Outcome, order: int, at_points: bool) -> Array:
    statistics, reading = outcome.statistics, outcome.statistics.modes
    if at_points and outcome.request.named_points:
        reading = outcome.points.motion
    elif at_points:
        from respon.points.readings import rigid_motion

        rigid = np.concatenate(rigid_motion(outcome.request.points / outcome.size.length))
        reading = Reading.of_displacement(rigid @ np.eye(6, len(outcome.solution.modes)))
    values = 2 * np.sqrt(statistics.moments(reading).of_derivative(order))
    return values.reshape(len(values), -1, 3) if at_points else values


def _significant(order: int, name: str, at_points: bool) -> Result:
    return Result(
        f"significant_{'point_' * at_points}{name}",
        (SEA_HEADING, POINT, XYZ) if at_points else (SEA_HEADING, MODE),
        Dimension(_UNITS[order], () if at_points else (-1,)),
        f"significant amplitude of the {name}: twice its standard deviation",
        lambda o: _amplitudes(o, order, at_points),
        when=lambda o: len(o.request.points) or o.request.named_points or not at_points,
    )


def lack_of_flow_in_waves(outcome: Outcome) -> str | None:
    if outcome.request.motions_by_haskind:
        return "the flow in waves, which the Haskind relations cannot give; use IFOPTN(4) = 2"
    return needs.FLOW.lack(outcome.request, outcome.solution)


def _report(outcome: Outcome) -> None:
    outcome.diagnostics.motions()
    outcome.statistics.report(outcome.diagnostics.lowest_trusted)
    if lack := lack_of_flow_in_waves(outcome):
        log.warning(f"the mean added resistance is left out, as it needs {lack}.")


STATISTICS = Group(
    (
        *(
            _significant(order, name, at_points)
            for order, name in enumerate(("motion", "velocity", "acceleration"))
            for at_points in (False, True)
        ),
        *statistics_of(
            "motion", (MODE,), Dimension("m", (-1,)), "motion", lambda o: o.statistics.modes
        )[1:],
        Result(
            "duration",
            (),
            Dimension("s"),
            "time within which the largest amplitudes are met",
            lambda o: o.statistics.duration,
        ),
        Result(
            "energy_left_out",
            (),
            Dimension("1"),
            "share of the sea above the band, at the heading that loses most",
            lambda o: o.statistics.energy_left_out.max(),
        ),
        Result(
            "energy_left_out_by_heading",
            (SEA_HEADING,),
            Dimension("1"),
            "share of the sea above each heading's own band",
            lambda o: o.statistics.energy_left_out,
        ),
        Result(
            "heading_error",
            (SEA_HEADING,),
            Dimension("1"),
            "estimated relative error of the motions, from interpolating between solved headings",
            lambda o: o.statistics.heading_errors,
        ),
        Result(
            "added_resistance",
            (SEA_HEADING,),
            Dimension("N"),
            "mean wave force against the course",
            lambda o: o.statistics.added_resistance,
            when=lambda o: not lack_of_flow_in_waves(o),
        ),
    ),
    needs=(*IN_A_SEA, needs.SLOW_DRIFT),
    report=_report,
)

GROUPS = (SIMULATION, STATISTICS)
