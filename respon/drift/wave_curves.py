"""The waves that a moving body can make at one frequency of encounter.

Along its course their wavenumber is k_x, and they have their own frequency sigma = omega_e + U k_x.
They exist where the wavenumber of that frequency is at least |k_x|.
"""

import math

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity, wavenumber
from impulsea_common.waves.impulsive import smooth_step

# Nodes on a curve: at least, and for each radian that its waves' phases change by over the hull.
_FEWEST_NODES, _NODES_PER_RADIAN = 14, 0.3
_SEARCH = np.geomspace(1e-9, 1, 400)
# Each end of a curve is then narrowed among these places, so many times over: to rounding.
_PLACES, _NARROWINGS = np.linspace(0, 1, 129), 6


@frozen
class FreeWaves:
    """Nodes of a rule over the curves: on one side of the course, and then on the other.

    `actions` times the Kochin function's squared modulus is the wave action that each carries off.
    """

    along: Array
    across: Array
    frequencies: Array
    actions: Array

    @property
    def wavenumbers(self) -> Array:
        return np.hypot(self.along, self.across)


def _ranges(met: float, speed: float, depth: float, shortest: float) -> list[tuple[float, float]]:
    """Of k_x."""

    def room(along: Array) -> Array:
        k = wavenumber(met + speed * along, depth)
        return np.minimum(k - np.abs(along), shortest - k)

    # Near tau = 1/4 two curves all but meet, where this is least.
    waist = abs(met) / speed if speed else 0.0
    waists = np.clip([waist, 0.0, -waist], -shortest, shortest)
    tried = np.sort(np.concatenate([shortest * _SEARCH, -shortest * _SEARCH, waists]))
    exists = room(tried) > 0
    (changes,) = np.nonzero(np.diff(exists))
    ends, widths = tried[changes], np.diff(tried)[changes]
    for _ in range(_NARROWINGS):
        alike = (room(ends[:, None] + widths[:, None] * _PLACES[1:-1]) > 0) == exists[changes, None]
        ends, widths = ends + widths * _PLACES[alike.sum(axis=1)], widths * _PLACES[1]
    return list(zip(ends[::2], ends[1::2], strict=True))


def free_waves(met: float, speed: float, depth: float, shortest: float, size: Array) -> FreeWaves:
    """Those from half the wavenumber `shortest` fade out. `size` is the hull's length and beam."""
    parts = [np.empty((2, 0))]
    for low, high in _ranges(met, speed, depth, shortest):
        widest = max(wavenumber(met + speed * np.array([low, high]), depth))
        count = _FEWEST_NODES + math.ceil(_NODES_PER_RADIAN * size @ [high - low, 2 * widest])
        # Chebyshev's rule takes the inverse square roots at the ends, where k_y is zero.
        angles = np.pi * (np.arange(count) + 0.5) / count
        rule = np.array([1 - np.cos(angles), np.sin(angles) * np.pi / count]) * (high - low) / 2
        parts.append(rule + np.array([[low], [0]]))
    along, weights = np.hstack(parts)
    frequencies = met + speed * along
    k = wavenumber(frequencies, depth)
    across = np.sqrt(np.maximum(k**2 - along**2, 1e-12 * k**2))
    actions = weights * k / across / (16 * np.pi * frequencies * group_velocity(k, depth))
    actions *= smooth_step(2 - 2 * k / shortest)
    along, frequencies, actions = (np.tile(each, 2) for each in (along, frequencies, actions))
    return FreeWaves(along, np.append(across, -across), frequencies, actions)
