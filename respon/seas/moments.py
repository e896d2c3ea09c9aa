"""What follows from the spectral moments of a Gaussian response with no mean."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array


def _ratio(top: Array, bottom: Array) -> Array:
    """Zero for a response that does not move."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def exceedance(level: Array | float, variance: Array) -> Array:
    """Rayleigh's exp(-level^2 / 2 variance): the share of the amplitudes that pass a level."""
    return (variance > 0) * np.exp(-_ratio(np.square(level), 2 * variance))


@frozen
class Moments:
    """Over the frequency of encounter: the variances of a reading and of its two derivatives."""

    m0: Array
    m2: Array
    m4: Array

    @classmethod
    def stacked(cls, parts: Sequence["Moments"]) -> "Moments":
        return cls(*np.array([(part.m0, part.m2, part.m4) for part in parts]).swapaxes(0, 1))

    def of_derivative(self, order: int) -> Array:
        return (self.m0, self.m2, self.m4)[order]

    @property
    def significant(self) -> Array:
        """The significant amplitude, which is twice the standard deviation."""
        return 2 * np.sqrt(self.m0)

    @property
    def period(self) -> Array:
        """The mean time between upward crossings of zero, 2 pi sqrt(m0 / m2)."""
        return 2 * np.pi * np.sqrt(_ratio(self.m0, self.m2))

    def rate_above(self, level: Array | float) -> Array:
        """Rice's formula for the upward crossings of a level in unit time."""
        return _ratio(exceedance(level, self.m0), self.period)

    def maximum(self, duration: float) -> Array:
        """The most probable largest amplitude in N = duration / period cycles: sqrt(2 m0 ln N).

        It is never below the standard deviation, the most probable amplitude of one cycle.
        """
        cycles = _ratio(np.full(self.m0.shape, duration), self.period)
        return np.sqrt(2 * self.m0 * np.log(np.maximum(cycles, np.exp(0.5))))
