"""The spectrum of a long-crested random sea."""

from dataclasses import dataclass

import numpy as np

from impulsea_common.units import Array


def jonswap(
    frequencies: Array, significant_height: float, peak_period: float, gamma: float
) -> Array:
    """The spectral density, scaled to hold the height exactly. gamma = 1 is Pierson-Moskowitz."""

    def shape(ratio: Array) -> Array:
        width = np.where(ratio < 1, 0.07, 0.09)
        peak = gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
        return ratio**-5 * np.exp(-1.25 / ratio**4) * peak

    peak_frequency, ratios = 2 * np.pi / peak_period, np.linspace(0.2, 40, 40_000)
    area = shape(ratios).sum() * (ratios[1] - ratios[0]) * peak_frequency
    return significant_height**2 / 16 * shape(np.maximum(frequencies / peak_frequency, 0.1)) / area


@dataclass(frozen=True)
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

    def density(self, frequencies: Array) -> Array:
        return jonswap(frequencies, self.significant_height, self.peak_period, self.gamma)
