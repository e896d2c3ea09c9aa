"""A random sea of one or more wave systems, spread over frequency and direction.

Lengths are in the mesh's unit, frequencies in rad/s, and directions in degrees. A sea is described
about its heading, and turns with it as a whole.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.spectrum import Spectrum, TabulatedSpectrum

# Directions are multiples of a step, so that all headings and seas share them. Each step divides
# the one before, and is used while it is under 1.2 standard deviations of the spreading: the
# trapezoidal rule then has the moments of a bell curve right to 0.01 %.
COARSE_STEP, USUAL_STEP, _FINEST_STEP = 15.0, 5.0, 2.5
MOST_SPREADING = 500.0
# A direction with less of the sea's energy is left out.
_NEGLIGIBLE = 1e-6
# A table is first interpolated to directions this far apart.
_TABLE_STEP = 0.5

# The spectral density that each direction carries.
ByDirection = dict[float, Array]


def _within_a_turn(heading: float) -> float:
    return round(heading, 9) % 360


@frozen
class WaveSystem:
    """Its mean direction is `offset` from the heading. With `spreading` = n its energy goes as
    cos^n of the angle from that, up to 90 degrees on each side; with None it is long-crested.
    """

    spectrum: Spectrum | TabulatedSpectrum
    spreading: float | None = None
    offset: float = 0.0

    def shares(self, heading: float, step: float) -> dict[float, float]:
        mean = heading + self.offset
        if self.spreading is None:
            return {_within_a_turn(mean): 1.0}
        deviation = math.degrees((self.spreading + 1) ** -0.5)
        steps = (s for s in (COARSE_STEP, USUAL_STEP) if s <= min(step, 1.2 * deviation))
        step = next(steps, _FINEST_STEP)
        directions = step * np.arange(
            math.floor((mean - 90) / step) + 1, math.ceil((mean + 90) / step)
        )
        weights = np.cos(np.radians(directions - mean)).clip(0) ** self.spreading
        kept = weights > _NEGLIGIBLE * weights.sum()
        pairs = zip(directions[kept].tolist(), weights[kept] / weights[kept].sum(), strict=True)
        return {_within_a_turn(each): float(share) for each, share in pairs}

    def by_direction(self, heading: float, frequencies: Array, step: float) -> ByDirection:
        density = self.spectrum.density(frequencies)
        return {each: share * density for each, share in self.shares(heading, step).items()}


@frozen
class DirectionalSystem:
    """`densities` (frequencies, offsets) are per rad/s and per radian, at rising `offsets` from
    the heading that span less than a turn. They are linear in between. Offsets that leave over
    twice their widest spacing of the circle cover only their sector.
    """

    frequencies: Array
    offsets: Array
    densities: Array

    @cached_property
    def _fine(self) -> tuple[Array, Array]:
        """Close offsets, and the density (frequencies, those) that each stands for."""
        offsets, unit = self.offsets, np.eye(len(self.offsets))
        if offsets[0] + 360 - offsets[-1] <= 2 * np.diff(offsets).max():
            offsets, unit = np.append(offsets, offsets[0] + 360), np.hstack([unit, unit[:, :1]])
        count = math.ceil(np.ptp(offsets) / _TABLE_STEP)
        edges = np.union1d(np.linspace(offsets[0], offsets[-1], count + 1), offsets)
        middles = (edges[1:] + edges[:-1]) / 2
        weights = np.array([np.interp(middles, offsets, row) for row in unit])
        return middles, self.densities @ (weights * np.radians(np.diff(edges)))

    @cached_property
    def spectrum(self) -> TabulatedSpectrum:
        return TabulatedSpectrum(self.frequencies, self._fine[1].sum(axis=1))

    @property
    def energy_by_offset(self) -> tuple[Array, Array]:
        offsets, densities = self._fine
        return offsets, np.diff(self.frequencies) @ (densities[1:] + densities[:-1]) / 2

    def by_direction(self, heading: float, frequencies: Array, step: float) -> ByDirection:
        """Energy is shared between the two nearest directions, which keeps its sum and its mean."""
        (offsets, densities), directions = self._fine, np.arange(0, 360, step)
        angles = (heading + offsets[:, None] - directions + 180) % 360 - 180
        columns = (densities @ (1 - np.abs(angles) / step).clip(0)).T
        spectra = (TabulatedSpectrum(self.frequencies, column) for column in columns)
        return {
            each: own.density(frequencies)
            for each, own in zip(directions.tolist(), spectra, strict=True)
            if own.variance > _NEGLIGIBLE * self.spectrum.variance
        }


@frozen
class RandomSea:
    """Independent systems, such as a wind sea and a swell."""

    systems: tuple[WaveSystem | DirectionalSystem, ...]

    @classmethod
    def of(cls, spectrum: Spectrum, spreading: float | None = None) -> "RandomSea":
        return cls((WaveSystem(spectrum, spreading),))

    @property
    def variance(self) -> float:
        return sum(system.spectrum.variance for system in self.systems)

    @property
    def span(self) -> tuple[float, float]:
        lowest, highest = zip(*(system.spectrum.span for system in self.systems), strict=True)
        return min(lowest), max(highest)

    @property
    def highest_recorded(self) -> float:
        return max(system.spectrum.highest_recorded for system in self.systems)

    @property
    def peak_frequency(self) -> float:
        """Of the system with most energy."""
        return max((s.spectrum for s in self.systems), key=lambda s: s.variance).peak_frequency

    @property
    def is_spread(self) -> bool:
        return any(not isinstance(s, WaveSystem) or s.spreading for s in self.systems)

    def by_direction(
        self, heading: float, frequencies: Array, step: float = USUAL_STEP
    ) -> ByDirection:
        """The directions run from 0 to 360 degrees."""
        total: ByDirection = {}
        for system in self.systems:
            for each, density in system.by_direction(heading, frequencies, step).items():
                total[each] = total[each] + density if each in total else density
        return dict(sorted(total.items()))

    def directions(self, heading: float) -> list[float]:
        return list(self.by_direction(heading, np.empty(0)))
