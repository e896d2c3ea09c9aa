"""A wave climate: how much of the time each sea state lasts."""

from enum import Enum

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.spectrum import jonswap


class PeriodKind(Enum):
    PEAK = "tp"
    ZERO_CROSSING = "tz"
    MEAN = "t1"
    ENERGY = "te"

    @property
    def words(self) -> str:
        return f"{self.name.lower().replace('_', '-')} period {self.value.capitalize()}"

    def over_peak_period(self, gamma: float) -> float:
        """From the moments of JONSWAP's spectrum: Tz is 2 pi (m0 / m2)^1/2, T1 is 2 pi m0 / m1,
        and Te is 2 pi m_-1 / m0.
        """
        order = {"tp": 0, "tz": 2, "t1": 1, "te": -1}[self.value]
        if not order:
            return 1.0
        ratios = np.geomspace(0.2, 1e4, 20_000)
        weights = jonswap(ratios, 1.0, 2 * np.pi, gamma) * ratios
        return float((weights @ ratios**order / weights.sum()) ** (-1 / order))


@frozen
class Climate:
    """`shares` is (heights, periods), and sums to 1. Both axes rise, and none is empty.

    The heights are significant, in the mesh's unit of length.
    """

    heights: Array
    periods: Array
    shares: Array
    kind: PeriodKind

    @classmethod
    def of(cls, heights: Array, periods: Array, weights: Array, kind: PeriodKind) -> "Climate":
        """From sea states in any order. Those that are alike are added together."""
        heights, periods, weights = (
            a.ravel() for a in np.broadcast_arrays(heights, periods, weights)
        )
        occur = weights > 0
        (rows, row), (columns, column) = (
            np.unique(each[occur], return_inverse=True) for each in (heights, periods)
        )
        shares = np.zeros((len(rows), len(columns)))
        np.add.at(shares, (row, column), weights[occur] / weights[occur].sum())
        return cls(rows, columns, shares, kind)

    def share_too_steep(self, gravity: float) -> float:
        """Of seas higher than a seventh of their own period's wavelength, at which even a regular
        wave breaks (Michell's limit).
        """
        lengths = gravity * self.periods**2 / (2 * np.pi)
        return float(self.shares[self.heights[:, None] > lengths / 7].sum())
