"""From a sea's response to the moments that criteria are about, and from those to their values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from impulsea.operating.criteria import Criterion, Kind, Position, Response
from impulsea.operating.limits import Ceiling
from impulsea_common.decks.criteria_table import Statistic
from impulsea_common.decks.named_points import NamedPoint
from impulsea_common.decks.stated_units import STANDARD_GRAVITY
from impulsea_common.units import Array
from respon.answering import lack
from respon.outcome import Outcome
from respon.points.readings import PointReadings
from respon.points.sickness import sickness_incidence, sickness_weighting
from respon.points.statistics import Events
from respon.readings import Reading
from respon.request import Request
from respon.results.seaway import lack_of_flow_in_waves
from respon.seas.moments import Moments
from respon.seas.transfer import SeaResponse

# The waves in this last share of the trusted band show what those above it could do.
_EDGE = 0.1
_LOADS = {Kind.LOAD: "sectional_load", Kind.LENGTHWISE_LOAD: "lengthwise_load"}
_EVENTS = {"deck wetness": "wetness", "slamming": "slamming", "propeller emergence": "emergence"}


def _cuts(criteria: Sequence[Criterion], kind: Kind) -> tuple[float, ...]:
    axis = list(_LOADS).index(kind)
    own = (each.response for each in criteria if each.response.kind is kind)
    return tuple(dict.fromkeys(response.position[axis] for response in own))


def request_for(request: Request, criteria: Sequence[Criterion]) -> Request:
    """With the criteria's cuts and no others, and none of its own points."""
    transverse, lengthwise = (_cuts(criteria, kind) for kind in _LOADS)
    cuts = replace(request.cuts, transverse=transverse, lengthwise=lengthwise)
    return replace(request, cuts=cuts, named_points=(), points=np.empty((0, 3)))


@dataclass(frozen=True, eq=False)
class _Source:
    """A response is the derivative of this `order` of one `column` of a reading."""

    reading: Reading
    column: int
    order: int = 0
    for_sickness: bool = False


class Gauges:
    """`responses` are the criteria's, each once."""

    def __init__(self, outcome: Outcome, criteria: Sequence[Criterion]) -> None:
        self._outcome, self.criteria = outcome, criteria
        self.responses = list(dict.fromkeys(each.response for each in criteria))
        self._modes = Reading.of_modes(len(outcome.solution.modes))
        for criterion in criteria:
            if cause := self._refusal(criterion):
                raise criterion.stated.place.error(cause)
        if self._places(Kind.RELATIVE):
            self._waterside.report()
        self._sources = [self._source(response) for response in self.responses]
        self._elevations = np.array([each.kind is Kind.RELATIVE for each in self.responses])
        self.ceilings = [
            Ceiling(self.responses.index(c.response), partial(self._value, c), c.limit)
            for c in criteria
        ]

    def _places(self, *kinds: Kind) -> dict[tuple[Position, int], str]:
        own = (each for each in self.criteria if each.response.kind in kinds)
        return {(c.response.position, c.response.body): c.stated.point or c.name for c in own}

    def _readings_at(self, *kinds: Kind) -> PointReadings:
        places = self._places(*kinds).items()
        points = [NamedPoint(name, np.array(position), body) for (position, body), name in places]
        return self._outcome.readings_at(points)

    @cached_property
    def _aboard(self) -> PointReadings:
        return self._readings_at(Kind.POINT, Kind.SICKNESS)

    @cached_property
    def _waterside(self) -> PointReadings:
        return self._readings_at(Kind.RELATIVE)

    def _point(self, response: Response) -> int:
        kinds = [Kind.RELATIVE] if response.kind is Kind.RELATIVE else [Kind.POINT, Kind.SICKNESS]
        return list(self._places(*kinds)).index((response.position, response.body))

    def _refusal(self, criterion: Criterion) -> str | None:
        """A criterion that cannot be broken would pass for one that is met."""
        response, outcome = criterion.response, self._outcome
        if response.kind is Kind.MODE and response.index + 1 not in outcome.analysis.free_modes:
            return f"{outcome.setting.mode_name(response.index + 1)} is held; solve with it free"
        missing = None
        if response.kind in _LOADS:
            missing = lack(_LOADS[response.kind], outcome.request, outcome.solution)
        elif response.kind is Kind.RELATIVE:
            missing = lack_of_flow_in_waves(outcome)
        if missing:
            return f"{criterion.stated.response} asks for {missing}"
        if criterion.event:
            is_dry = self._waterside.is_dry[self._point(response)]
            if is_dry != (criterion.event == "deck wetness"):
                side = "above" if is_dry else "under"
                return (
                    f"this point is {side} the still water, so it can have no {criterion.event}; "
                    "z is in the body's own axes"
                )
        return None

    def _source(self, response: Response) -> _Source:
        kind, order = response.kind, response.order
        if kind is Kind.MODE:
            return _Source(self._modes, response.index, order)
        if kind in _LOADS:
            axis = list(_LOADS).index(kind)
            cut = _cuts(self.criteria, kind).index(response.position[axis])
            return _Source(self._outcome.loads(axis).reading, 6 * cut + response.index)
        point = self._point(response)
        if kind is Kind.RELATIVE:
            return _Source(self._waterside.relative_motion, point, order)
        if kind is Kind.SICKNESS:
            return _Source(self._aboard.vertical_acceleration, point, for_sickness=True)
        if order == 2:
            return _Source(self._aboard.felt_acceleration, 3 * point + response.index)
        return _Source(self._aboard.motion, 3 * point + response.index, order)

    @property
    def feel_drift(self) -> bool:
        """Whether any is a horizontal displacement."""
        labels = self._outcome.size.mode_labels
        return any(
            (each.kind is Kind.POINT and each.index < 2)
            or (each.kind is Kind.MODE and labels[each.index].endswith(("surge", "sway", "yaw")))
            for each in self.responses
            if each.order == 0
        )

    @property
    def are_symmetric(self) -> bool:
        """Whether waves from port and from starboard give the same values."""
        setting, structure = self._outcome.setting, self._outcome.analysis.structure
        if len(setting.is_rotation) > 6 or setting.placement.turn % 180:
            return False
        across = np.arange(6) % 2 == 1
        for matrix in (structure.mass, structure.stiffness, structure.damping):
            sizes = np.sqrt(np.abs(np.outer(np.diag(matrix), np.diag(matrix))))
            if (np.abs(matrix) > 1e-4 * sizes)[across != across[:, None]].any():
                return False
        central = all(
            r.kind is not Kind.LENGTHWISE_LOAD and not r.position[1] for r in self.responses
        )
        return central and setting.hull.symmetry.y

    def squares(self, sea: SeaResponse) -> Array:
        """(responses, waves): the square of each one's RAO."""
        raos = {own: sea.raos(own) for own in dict.fromkeys(s.reading for s in self._sources)}
        rows = np.array([raos[s.reading][:, s.column] * sea.met**s.order for s in self._sources])
        if chosen := [row for row, source in enumerate(self._sources) if source.for_sickness]:
            rows[chosen] *= sickness_weighting(sea.met / self._outcome.size.time)
        return rows.real**2 + rows.imag**2

    @staticmethod
    def weights(sea: SeaResponse) -> Array:
        """(2, 2, waves), for m0 and m2: first of the sea's own waves, and then for an allowance for
        those above the trusted band, which are taken to act as the waves at its top do.
        """
        counts = [len(own) for own in sea.by_direction.values()]
        tops = np.repeat(sea.frequencies[np.cumsum(counts) - 1], counts)
        edge = sea.frequencies > (1 - _EDGE) * tops
        weights = np.array([sea.variances, sea.variances * sea.met**2])
        return np.array([weights, weights * edge * sea.energy_left_out / (sea.share(edge) or 1.0)])

    def tails(self, sea: SeaResponse) -> Array:
        """(2, responses): what an elevation has of m0 and m2 above the band, where it is known."""
        tails = np.zeros((2, len(self._sources)))
        if self._elevations.any():
            moments = sea.above_the_band(self._waterside.relative_motion)
            for index in np.nonzero(self._elevations)[0]:
                source = self._sources[index]
                tails[:, index] = moments[source.order : source.order + 2, source.column]
        return tails

    def moments(self, squares: Array, weights: Array, tails: Array) -> Array:
        """(..., 2, 2, responses): m0 and m2, first as found and then with the allowance."""
        found, allowance = np.moveaxis(weights @ squares.T, -3, 0)
        return np.stack([found + tails, found + tails + allowance * ~self._elevations], axis=-3)

    def _statistic(self, criterion: Criterion) -> Callable[[Moments], Array]:
        statistic, seconds = criterion.stated.statistic, 3600 * criterion.hours
        if criterion.event:
            name = f"{_EVENTS[criterion.event]}_{statistic.name.lower()}"
            point = self._point(criterion.response)
            return lambda moments: getattr(Events(self._waterside, moments), name)[..., point, None]
        return {
            Statistic.RMS: lambda moments: np.sqrt(moments.m0),
            Statistic.SIGNIFICANT: lambda moments: moments.significant,
            Statistic.MAXIMUM: lambda moments: moments.maximum(seconds / self._outcome.size.time),
            Statistic.INCIDENCE: lambda m: sickness_incidence(
                STANDARD_GRAVITY * np.sqrt(m.m0 * seconds)
            ),
        }[statistic]

    def _value(self, criterion: Criterion, m0: Array, m2: Array) -> Array:
        moments = Moments(m0[..., None], m2[..., None], np.zeros(1))
        return criterion.factor * self._statistic(criterion)(moments)[..., 0]
