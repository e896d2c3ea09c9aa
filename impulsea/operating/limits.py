"""The significant wave height at which each criterion is first broken, in seas of one period."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from impulsea_common.units import Array

# A rung nearer than this ratio to another would upset the spline through them.
_NEAREST_RUNG = 1.02
# A limit under this share of the highest sea is zero.
_LOWEST_SHARE = 2.0**-20
# Each round of the search cuts its interval into so many parts.
_PARTS = (80, 64, 64)
# A response that does not move has this variance, so that it has a logarithm.
_STILL = 1e-300
# A significant height, and the moments in it over its square.
Rung = tuple[float, Array]


@dataclass(frozen=True, eq=False)
class Ceiling:
    """`value` gives a criterion's statistic from the moments m0 and m2 of its `response`."""

    response: int
    value: Callable[[Array, Array], Array]
    limit: float


class MomentsByHeight:
    """The moments (..., responses) in a sea of any significant height, up to the `highest`.

    They go as its square, but for damping that depends on the amplitude. So they are interpolated
    between `rungs`, which fall from the highest, and are drawn only as far as they are needed.
    """

    def __init__(
        self, rungs: Iterator[Rung], highest: float, exact: Callable[[float], Rung] | None = None
    ) -> None:
        self._rungs, self.highest, self._exact = rungs, highest, exact
        self._gains: dict[float, Array] = {}
        self._curve: Callable[[Array], Array] | None = None
        self._add(*next(rungs))

    def _add(self, height: float, gains: Array) -> None:
        self._gains[height], self._curve = np.log(np.maximum(gains, _STILL)), None

    def reach(self, height: float) -> bool:
        """Adds rungs down to this height. Returns whether any was needed."""
        count, height = len(self._gains), max(height, _LOWEST_SHARE * self.highest)
        while min(self._gains) > height and (rung := next(self._rungs, None)):
            self._add(*rung)
        return len(self._gains) > count

    def settle_at(self, height: float) -> bool:
        """Makes the moments exact at this height, if it can. Returns whether they have changed."""
        apart = all(max(height / own, own / height) > _NEAREST_RUNG for own in self._gains)
        if apart and self._exact:
            self._add(*self._exact(height))
        return bool(apart and self._exact)

    def __call__(self, heights: Array) -> Array:
        """(heights, ..., responses)."""
        rungs = sorted(self._gains)
        gains = self._gains[rungs[0]][None]
        if len(rungs) > 1:
            from scipy.interpolate import CubicSpline

            values = [self._gains[rung] for rung in rungs]
            self._curve = self._curve or CubicSpline(np.log(rungs), values)
            gains = self._curve(np.log(np.clip(heights, rungs[0], rungs[-1])))
        squares = np.square(heights).reshape(-1, *[1] * (gains.ndim - 1))
        return np.exp(gains) * (gains > math.log(_STILL) / 2) * squares


def first_excess(value: Callable[[Array], Array], limit: float, highest: float) -> float:
    """The lowest height at which the `value` passes the limit; infinite if none up to `highest`."""
    low, high = _LOWEST_SHARE * highest, highest
    for parts in _PARTS:
        heights = low * (high / low) ** (np.arange(parts + 1) / parts)
        if not (over := value(heights) > limit).any():
            return math.inf if high == highest else high
        if over[0]:
            return 0.0 if parts == _PARTS[0] else low
        low, high = heights[over.argmax() - 1 : over.argmax() + 1]
    return math.sqrt(low * high)


def _heights(moments: MomentsByHeight, ceilings: Sequence[Ceiling], kind: int) -> Array:
    def limit_of(ceiling: Ceiling) -> float:
        def value(heights: Array) -> Array:
            return ceiling.value(*moments(heights)[:, kind, :, ceiling.response].T)

        return first_excess(value, ceiling.limit, moments.highest)

    return np.array([limit_of(ceiling) for ceiling in ceilings])


def limiting_heights(moments: MomentsByHeight, ceilings: Sequence[Ceiling], lowest: float) -> Array:
    """(kinds, criteria), from moments that are (kinds, 2, responses). The first kind governs.

    The moments are left sound down to the `lowest` height, and to every limit.
    """
    moments.reach(lowest)
    heights = _heights(moments, ceilings, 0)
    while moments.reach(heights.min()):
        heights = _heights(moments, ceilings, 0)
    if 0 < heights.min() < math.inf and moments.settle_at(heights.min()):
        heights = _heights(moments, ceilings, 0)
    kinds = moments(np.ones(1)).shape[1]
    return np.array([heights, *(_heights(moments, ceilings, kind) for kind in range(1, kinds))])
