"""What a flat sea bed adds to the deep-water Green function, as integrals over wavenumber.

The addition is f(R, S) + g(R, D), with S = -(z + zeta) and D = |z - zeta|. Each is the integral of
J0(k R) times a sum of exponentials, and is smooth over distances less than the depth.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.quadrature import RADIANS_PER_RULE, edges_by_phase, gauss_rule
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency

_DECAYED = 18.0


@frozen
class BedSpectrum:
    """A rule in k for points down to `draft`, up to `reach` apart, and times up to `duration`."""

    depth: float
    draft: float
    reach: float
    duration: float

    @property
    def smooth_length(self) -> float:
        """The distance to the nearest image that is not taken out and integrated exactly."""
        return 2 * self.depth - self.draft

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        roots = np.linspace(0, math.sqrt(_DECAYED / self.smooth_length), 1001)
        frequencies = np.maximum(np.diff(wave_frequency(roots**2, self.depth)), np.diff(roots))
        phase = self.duration * frequencies + self.reach * np.diff(roots**2)
        nodes, weights = gauss_rule(
            edges_by_phase(roots, phase + 3 * RADIANS_PER_RULE / len(phase))
        )
        return nodes**2, 2 * nodes * weights

    @property
    def wavenumbers(self) -> Array:
        return self._rule[0]

    def profiles(self, sums: Array, differences: Array) -> Array:
        """(value or slope, term, heights, k): the three exponential terms, at S and at D.

        The first two are the finite-depth parts of f and g; the third is deep water's part of f.
        """
        k, depth = self.wavenumbers, self.depth
        falling, rising = (
            np.exp(-np.multiply.outer(distances, k))
            for distances in (
                np.array([sums, 2 * depth + differences, sums]),
                np.array([4 * depth - sums, 2 * depth - differences, np.full_like(sums, np.inf)]),
            )
        )
        return np.array([rising + falling, k * (rising - falling)])

    @cached_property
    def memory_amplitudes(self) -> tuple[Array, Array]:
        """The frequencies and the amplitudes, each (term, k), of the sines in `memory_factors`."""
        k, weights = self._rule
        frequencies = np.array([wave_frequency(k, self.depth)] * 2 + [np.sqrt(k)])
        finite = -2 / np.expm1(-4 * k * self.depth)
        return frequencies, weights * frequencies * [finite, finite, np.full_like(k, -2.0)]

    def memory_factors(self, time: float) -> Array:
        """(value or rate, term, k): what multiplies each of `profiles` in the memory part."""
        frequencies, amplitudes = self.memory_amplitudes
        phases = frequencies * time
        return amplitudes * np.array([np.sin(phases), frequencies * np.cos(phases)])

    def instantaneous_factors(self, rigid_surface: bool) -> Array:
        """As `memory_factors`. Under a rigid surface the result holds an arbitrary constant."""
        k, weights = self._rule
        sign = 1.0 if rigid_surface else -1.0
        images = sign / (1 - sign * np.exp(-2 * k * self.depth))
        value = weights * np.array([images, images, np.full_like(k, -sign)])
        return np.array([value, 0 * value])
