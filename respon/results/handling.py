"""The roll damping, the course keeping and the rudder. They come with any motions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.band import encounter_limit
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table
from respon.readings import Reading
from respon.request import Request
from respon.results import needs
from respon.results.axes import DRIVING_HEADING, FREQUENCY, MODE, MOVING_MODE
from respon.results.calm_water import DAMPING, STIFFNESS
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.in_a_sea import IN_A_SEA, SEA_HEADING, statistics_of
from respon.results.seaway import SIMULATION_TIME

_MOTIONS = ("rao", "displacement", "significant_motion")
# In degrees: the usual limit of a steering gear.
_HARD_OVER = 35.0
_PARTS = ("waves", "friction", "eddies", "lift", "bilge keels", "measured")
_DEGREES = np.array([1.0, 2.0, 5.0, 10.0, 15.0, 20.0])
_ROLLING = Axis(
    "rolling_body", "body that has roll damping", lambda o: [r.body + 1 for r in o.fitted.rolls]
)
_STEERED = Axis(
    "steered_body",
    "body that has a rudder",
    lambda o: [rudder.body + 1 for rudder in o.analysis.structure.rudders],
)


def _restraint(name: str, index: int, dimension: Dimension) -> Result:
    return Result(
        f"course_keeping_{name}",
        (MODE, MOVING_MODE),
        dimension,
        f"{name} of the restraint that keeps the course",
        lambda o: o.fitted.restraint.matrices[index] if o.fitted.restraint else [],
        when=lambda o: o.fitted.restraint,
        zero_at_rest=lambda _: True,
    )


def _roll_term(name: str, index: int, units: str) -> Result:
    return Result(
        f"{name}_roll_damping",
        (_ROLLING,),
        Dimension(units),
        f"{name} term of the viscous roll damping",
        lambda o: [roll.terms[index] for roll in o.fitted.rolls],
        when=lambda o: o.fitted.rolls,
    )


def _shares_of_critical(outcome: Outcome) -> Array:
    shares = []
    for roll in outcome.fitted.rolls:
        parts = {"waves": np.array([roll.natural.damping, 0, 0]), **roll.parts}
        own = (parts.get(name, np.zeros(3)) for name in _PARTS)
        shares.append([roll.share_of_critical(terms, np.radians(_DEGREES)) for terms in own])
    return np.swapaxes(shares, 1, 2)


def _report_resonance(outcome: Outcome) -> None:
    top = encounter_limit(outcome.solution, checked=False).frequency
    for roll in outcome.fitted.rolls:
        if roll.natural.frequency > top:
            left_out = ", and the statistics leave it out" * outcome.asks("significant_motion")
            log.warning(
                f"the resonance in {outcome.setting.mode_name(roll.row + 1)} lies above the "
                f"trusted band{left_out}. Refine the mesh."
            )


COURSE_KEEPING = Group(
    (_restraint("stiffness", 0, STIFFNESS), _restraint("damping", 1, DAMPING)),
    comes_with=_MOTIONS,
    needs=(needs.INERTIA,),
)
ROLL_DAMPING = Group(
    (
        _roll_term("linear", 0, "N m s"),
        _roll_term("quadratic", 1, "N m s2"),
        _roll_term("cubic", 2, "N m s3"),
        Result(
            "roll_damping_ratio",
            (
                _ROLLING,
                Axis("roll_amplitude", "amplitude of roll", lambda _: _DEGREES, "degree"),
                Axis("damping_part", "source of the damping", lambda _: _PARTS),
            ),
            Dimension("1"),
            "roll damping at the natural period, as a share of critical",
            _shares_of_critical,
            when=lambda o: o.fitted.rolls,
        ),
    ),
    comes_with=_MOTIONS,
    needs=(needs.INERTIA,),
    report=_report_resonance,
)
DAMPING_IN_A_SEA = Group(
    (
        Result(
            "equivalent_damping_in_sea",
            (SEA_HEADING, MODE, MOVING_MODE),
            DAMPING,
            "linear damping that stands for the quadratic and cubic in this sea",
            lambda o: [
                each.analysis.equivalent_damping(next(iter(each.by_direction)))[0]
                for each in o.statistics.responses
            ],
            when=lambda o: not o.analysis.is_linear,
        ),
    ),
    comes_with=("significant_motion",),
    needs=IN_A_SEA,
)


def _rudders(outcome: Outcome) -> Reading:
    commands = np.stack([rudder.command for rudder in outcome.analysis.structure.rudders], axis=1)
    return Reading(of_motion=np.array([*commands, 0 * commands[0]]))


def _rudder_raos(outcome: Outcome) -> list[Array]:
    analysis, reading = outcome.analysis, _rudders(outcome)
    met = map(analysis.encounter_frequencies, analysis.driving.headings)
    return list(map(reading.moved, met, analysis.motions))


def _rudder_history(outcome: Outcome) -> Array:
    return outcome.simulation.history(_rudders(outcome))


def _doubt_of(angles: Callable[[Outcome], Array]) -> Callable[[Outcome], str]:
    def doubt(outcome: Outcome) -> str:
        if (greatest := np.degrees(np.abs(angles(outcome)).max())) <= _HARD_OVER:
            return ""
        return (
            f"the rudder goes to {greatest:.0f} degrees, but a real one stalls or stops by "
            f"{_HARD_OVER:g}. The ship would yaw more than this; lower the gains, or enlarge it."
        )

    return doubt


def _rudder_table(outcome: Outcome) -> Iterator[Table]:
    yield table_in_time(outcome, "5r", "each rudder's angle", _rudder_history(outcome))


def _lack_of_rudder(request: Request, _: Solution) -> str | None:
    wishes = request.properties.handling if request.properties else ()
    return None if any(wish.steering for wish in wishes) else "a rudder's angle, but gives none"


_RUDDER, _ANGLE = Need(_lack_of_rudder), "rudder angle, positive to starboard"
_SIGNIFICANT, _MAXIMUM, _PERIOD = statistics_of(
    "rudder_angle", (_STEERED,), Dimension("rad"), "rudder angle", _rudders
)
RUDDER = (
    Group(
        (
            Result(
                "rudder_angle",
                (DRIVING_HEADING, FREQUENCY, _STEERED),
                Dimension("rad m-1"),
                f"{_ANGLE}, over wave amplitude",
                _rudder_raos,
            ),
        ),
        comes_with=("rao",),
        needs=(_RUDDER, needs.INERTIA, needs.WAVE_FORCES),
    ),
    Group(
        (
            Result(
                "simulated_rudder_angle",
                (SIMULATION_TIME, _STEERED),
                Dimension("rad"),
                _ANGLE,
                _rudder_history,
                doubt=_doubt_of(_rudder_history),
            ),
        ),
        comes_with=("displacement",),
        needs=(_RUDDER, needs.INERTIA, needs.WAVE_RECORD),
        tables=(_rudder_table,),
    ),
    Group(
        (
            replace(_SIGNIFICANT, doubt=_doubt_of(lambda o: np.array(_SIGNIFICANT.compute(o)))),
            _MAXIMUM,
            _PERIOD,
        ),
        comes_with=("significant_motion",),
        needs=(_RUDDER, *IN_A_SEA),
    ),
)

GROUPS = (COURSE_KEEPING, ROLL_DAMPING, DAMPING_IN_A_SEA, *RUDDER)
