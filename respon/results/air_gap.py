"""The air gap: the height of a named point over the water, as both move."""

from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.results import needs
from respon.results.declaration import Group, Result
from respon.results.in_a_sea import IN_A_SEA, SEA_HEADING
from respon.results.points import NAMED, has_flow
from respon.results.seaway import POINT, SIMULATION_TIME


def _least(outcome: Outcome) -> Array:
    points, statistics = outcome.points, outcome.statistics
    return points.clearance - statistics.moments(points.relative_motion).maximum(
        statistics.duration
    )


_IN_A_SEA = Result(
    "least_air_gap",
    (SEA_HEADING, POINT),
    Dimension("m"),
    "most probable least height of the point over the water within the duration",
    _least,
    when=has_flow,
)
_SIMULATED = Result(
    "simulated_air_gap",
    (SIMULATION_TIME, POINT),
    Dimension("m"),
    "simulated height of the point over the water",
    lambda o: o.points.clearance - o.history_of(o.points.relative_motion),
    when=has_flow,
)

GROUPS = (
    Group((_IN_A_SEA,), needs=(NAMED, *IN_A_SEA), comes_with=("significant_motion",)),
    Group(
        (_SIMULATED,), needs=(NAMED, needs.INERTIA, needs.WAVE_RECORD), comes_with=("displacement",)
    ),
)
