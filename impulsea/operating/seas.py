"""The moments of the responses in a sea of one heading and period, at a ladder of heights."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count

import numpy as np

from impulsea.operating.gauges import Gauges
from impulsea.operating.limits import MomentsByHeight, Rung
from impulsea_common.units import Array
from impulsea_common.waves.random_sea import RandomSea
from respon.analysis import Analysis
from respon.dampers import Level
from respon.linearising import touched_modes
from respon.seas.transfer import SeaResponse, SeaTransfer

# From rung to rung: of the height, or of the damped mode's velocity. A cubic spline through the
# logarithms is then right to 0.1 %.
_HEIGHT_STEP, _VELOCITY_STEP = 2.0, math.sqrt(2)
# In the internal units. Slower than this, a mode feels no damper.
_STILL = 1e-7
# From a significant height, the index of a period, and whether it may be spread.
SeaMaker = Callable[[float, int, bool], RandomSea]


class Seas(ABC):
    def __init__(self, transfer: SeaTransfer, gauges: Gauges, sea: SeaMaker, periods: int) -> None:
        self._transfer, self._gauges, self._sea, self._periods = transfer, gauges, sea, periods

    def energy_left_out(self, heading: float, period: int) -> float:
        return self._transfer.in_sea(self._sea(1.0, period, True), heading).energy_left_out

    @abstractmethod
    def moments(self, heading: float, period: int, highest: float) -> MomentsByHeight: ...


class EachLinearised(Seas):
    """For any dampers: they are linearised afresh in each sea."""

    def moments(self, heading: float, period: int, highest: float) -> MomentsByHeight:
        def rung(height: float) -> Rung:
            sea = self._transfer.in_sea(self._sea(height, period, True), heading)
            gauges = self._gauges
            moments = gauges.moments(gauges.squares(sea), gauges.weights(sea), gauges.tails(sea))
            return height, moments / height**2

        return MomentsByHeight((rung(highest / _HEIGHT_STEP**n) for n in count()), highest, rung)


class ByDampingLevel(Seas):
    """For dampers that act in one `mode` alone, or for none.

    Their equivalent then depends only on that mode's rms velocity. So the motions are found once
    for each of some velocities, in each direction, and are shared by all headings and periods. A
    velocity belongs to the height in which those motions have it, and nothing is iterated.
    """

    def __init__(
        self, transfer: SeaTransfer, gauges: Gauges, sea: SeaMaker, periods: int, mode: int | None
    ) -> None:
        super().__init__(transfer, gauges, sea, periods)
        self._mode, self._is_symmetric = mode, gauges.are_symmetric
        self._analysis = cache(self._damped)
        self._weighing = cache(self._weigh)
        self._table = cache(self._long_crested)

    def _damped(self, level: int | None) -> Analysis:
        plain = self._transfer.analysis
        if level is None:
            return plain
        equivalents = []
        for damper in plain.structure.all_dampers:
            velocities = _VELOCITY_STEP**level * damper.levers[..., self._mode]
            covariance = velocities[None, :, :, None] * velocities[None, :, None, :]
            equivalents.append(damper.equivalent(Level(covariance, gaussian=True)))
        return plain.with_equivalents(tuple(equivalents))

    def _response(self, direction: float, period: int, level: int | None) -> SeaResponse:
        sea = self._sea(1.0, period, False)
        return SeaResponse(self._transfer, sea, direction, self._analysis(level))

    def _weigh(self, direction: float) -> tuple[Array, Array]:
        seas = [self._response(direction, period, None) for period in range(self._periods)]
        weights, tails = self._gauges.weights, self._gauges.tails
        return np.array(list(map(weights, seas))), np.array(list(map(tails, seas)))

    def _long_crested(self, direction: float, level: int | None) -> tuple[Array, Array]:
        """For each period and a unit height: the moments, and the variance of the velocity."""
        sea, (weights, tails) = self._response(direction, 0, level), self._weighing(direction)
        speeds = weights[:, 0, 1] @ np.abs(sea.motions[:, self._mode or 0]) ** 2
        return self._gauges.moments(self._gauges.squares(sea), weights, tails), speeds

    def _rungs(self, heading: float, period: int, highest: float) -> Iterator[Rung]:
        sea = self._sea(1.0, period, True)
        densities = sea.by_direction(heading, np.array([sea.peak_frequency]))
        shares = np.concatenate(list(densities.values()))
        shares /= shares.sum()
        directions = [min(each, 360 - each) if self._is_symmetric else each for each in densities]

        def at(level: int | None) -> tuple[Array, float]:
            moments, speeds = zip(*(self._table(each, level) for each in directions), strict=True)
            spread = np.tensordot(shares, [own[period] for own in moments], 1)
            return spread, math.sqrt(shares @ [own[period] for own in speeds])

        undamped, fastest = at(None)
        if self._mode is None or fastest * highest < _STILL:
            yield highest, undamped
            return
        for level in count(math.ceil(math.log(fastest * highest, _VELOCITY_STEP)) + 1, -1):
            moments, velocity = at(level)
            yield _VELOCITY_STEP**level / velocity, moments
            if _VELOCITY_STEP**level < _STILL:
                return

    def moments(self, heading: float, period: int, highest: float) -> MomentsByHeight:
        return MomentsByHeight(self._rungs(heading, period, highest), highest)


def seas_for(transfer: SeaTransfer, gauges: Gauges, sea: SeaMaker, periods: int) -> Seas:
    analysis = transfer.analysis
    if analysis.is_linear:
        return ByDampingLevel(transfer, gauges, sea, periods, None)
    dampers, train = analysis.structure.all_dampers, analysis.solution.setting.wave_train(0.0)
    touched = touched_modes(dampers, np.array(analysis.free_modes) - 1)
    if len(touched) > 1 or any(each.water(train, np.ones(1)) is not None for each in dampers):
        return EachLinearised(transfer, gauges, sea, periods)
    return ByDampingLevel(transfer, gauges, sea, periods, int(touched[0]))
