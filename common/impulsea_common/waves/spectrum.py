"""The spectrum of a random sea over frequency: JONSWAP's, or one from a table."""

from functools import cached_property, lru_cache

import numpy as np

from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.units import Array

# Statistics take a JONSWAP sea between these multiples of its peak frequency.
_LONGEST, _SHORTEST = 0.45, 8
# A record of it has the waves up to this multiple, which hold all but 0.1 % of the energy.
SHORTEST_RECORDED = 6.0


def _shape(ratio: Array, gamma: float) -> Array:
    width = np.where(ratio < 1, 0.07, 0.09)
    peak = gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    return ratio**-5 * np.exp(-1.25 / ratio**4) * peak


@lru_cache
def _area(gamma: float) -> float:
    ratios = np.linspace(0.2, 40, 40_000)
    return float(_shape(ratios, gamma).sum() * (ratios[1] - ratios[0]))


def jonswap(
    frequencies: Array, significant_height: float, peak_period: float, gamma: float
) -> Array:
    """The spectral density, scaled to hold the height exactly. gamma = 1 is Pierson-Moskowitz."""
    peak_frequency = 2 * np.pi / peak_period
    shape = _shape(np.maximum(frequencies / peak_frequency, 0.1), gamma)
    return significant_height**2 / 16 * shape / (_area(gamma) * peak_frequency)


@frozen_value
class Spectrum:
    """JONSWAP's, with the height in the mesh's unit of length and the period in seconds."""

    significant_height: float
    peak_period: float
    gamma: float

    @property
    def peak_frequency(self) -> float:
        return 2 * np.pi / self.peak_period

    @property
    def variance(self) -> float:
        return self.significant_height**2 / 16

    @property
    def span(self) -> tuple[float, float]:
        """The frequencies between which it has any energy to speak of."""
        return _LONGEST * self.peak_frequency, _SHORTEST * self.peak_frequency

    @property
    def highest_recorded(self) -> float:
        return SHORTEST_RECORDED * self.peak_frequency

    def density(self, frequencies: Array) -> Array:
        return jonswap(frequencies, self.significant_height, self.peak_period, self.gamma)


@frozen
class TabulatedSpectrum:
    """`densities` are per rad/s, linear between the rising `frequencies`, and zero outside them."""

    frequencies: Array
    densities: Array

    @property
    def peak_frequency(self) -> float:
        return max(float(self.frequencies[self.densities.argmax()]), self.span[0])

    @cached_property
    def variance(self) -> float:
        return float(np.diff(self.frequencies) @ (self.densities[1:] + self.densities[:-1]) / 2)

    @cached_property
    def span(self) -> tuple[float, float]:
        """A table may start at zero, which no geometric grid of frequencies reaches."""
        (held,) = np.nonzero(self.densities)
        first, last = max(held[0] - 1, 0), min(held[-1] + 1, len(self.densities) - 1)
        lowest = self.frequencies[first] or self.frequencies[first + 1] / 20
        return float(lowest), float(self.frequencies[last])

    @property
    def highest_recorded(self) -> float:
        return self.span[1]

    def density(self, frequencies: Array) -> Array:
        held = frequencies.clip(self.frequencies[0], self.frequencies[-1])
        inside = np.isclose(held, frequencies, rtol=1e-9, atol=0)
        return inside * np.interp(held, self.frequencies, self.densities)
