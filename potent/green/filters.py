"""Ways to quieten waves too short for the mesh, by evaluating the Green function deeper down.

`sinks` gives the rows (extra depth, its rate of change, weight) that the memory kernel sums.
`depth` is the extra depth at t = 0, which the instantaneous part must share.
"""

import math

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array


def _levelling_off(time: float, limit: float) -> tuple[float, float]:
    """A clock that follows the time at first and stops at `limit`, and its rate."""
    if math.isinf(limit):
        return time, 1.0
    share = math.tanh(time / limit)
    return limit * share, 1 - share**2


@frozen_value
class NoFilter:
    depth = 0.0

    def sinks(self, time: float) -> Array:
        return np.array([[0.0, 0.0, 1.0]])


@frozen_value
class LateFade:
    """Weights each wavenumber by exp(-k d), with d = `reached` (t / `crossing`)^`power`.

    Only slow, short waves are still near the hull when d has grown. It costs nothing extra.
    """

    reached: float
    crossing: float
    limit: float
    depth = 0.0
    power = 3

    def sinks(self, time: float) -> Array:
        clock, rate = _levelling_off(time, min(self.limit, 4 * self.crossing))
        factor = self.reached * clock ** (self.power - 1) / self.crossing**self.power
        return np.array([[factor * clock, self.power * factor * rate, 1.0]])


class SteepLateFade(LateFade):
    """It waits longer and then acts faster, so that it costs B-splines none of their accuracy."""

    power = 6


def _pair(depth: float, sinking: float) -> Array:
    return np.array([[depth, sinking, 2.0], [2 * depth, 2 * sinking, -1.0]])


@frozen_value
class ShortWaveFilter:
    """Puts waves shorter than a panel under a rigid lid.

    Each wavenumber is weighted by 1 - (1 - exp(-k d))^2, with d = `depth` + `sinking` t. That is
    twice the plain function taken d deeper, less once the function 2 d deeper.
    """

    depth: float
    sinking: float
    limit: float

    def sinks(self, time: float) -> Array:
        clock, rate = _levelling_off(time, self.limit)
        return _pair(self.depth + self.sinking * clock, self.sinking * rate)


@frozen_value
class PatientFilter(ShortWaveFilter):
    """It starts to sink only after about the time `wait`, at zero speed.

    Sinking drains energy from every wave that is still at the hull, and so acts as a damping.
    """

    wait: float

    def sinks(self, time: float) -> Array:
        cube = (time / self.wait) ** 3
        share = cube / (1 + cube)
        depth = self.depth + self.sinking * time * share
        return _pair(depth, self.sinking * share * (4 - 3 * share))


Filter = NoFilter | LateFade | ShortWaveFilter
