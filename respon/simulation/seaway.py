"""Any linear quantity's history in a given wave record (manual (3) and (64)).

The convolution is done by FFT, with the transfer function in place of the kernel. That is the same
sum, but takes in the whole of a slowly decaying kernel.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity
from impulsea_common.waves.impulsive import ImpulsiveWave, band_taper, smooth_step
from impulsea_common.waves.regular import WaveTrain
from respon.forces.excitation import in_batches

# Radians of the longest kernel's phase from one sample of a transfer function to the next.
_SAMPLING = 0.7
_MOST_SAMPLES = 3000


@dataclass(frozen=True, eq=False)
class Seaway:
    """`elevations` is (samples, parts), every `step`, in the internal units."""

    solution: Solution
    heading: float
    step: float
    elevations: Array

    @cached_property
    def train(self) -> WaveTrain:
        return self.solution.setting.wave_train(self.heading)

    @property
    def duration(self) -> float:
        return self.step * (len(self.elevations) - 1)

    @property
    def kernel_length(self) -> float:
        return self.solution.step * self.solution.provenance.steps_solved

    @property
    def _journey(self) -> float:
        """How far the waves travel from where they are recorded to the hull's origin."""
        return float(self.solution.setting.shift @ self.train.direction)

    @cached_property
    def _size(self) -> int:
        """The sea is calm before and after the record, for long enough that nothing wraps round."""
        from scipy.fft import next_fast_len

        setting = self.solution.setting
        slowest = float(group_velocity(Resolution(setting.hull).wavenumber, setting.depth))
        calm = 20 * self.kernel_length + 2 * abs(self._journey) / slowest
        return next_fast_len(len(self.elevations) + int(calm / self.step) + 8, True)

    @cached_property
    def frequencies(self) -> Array:
        return 2 * np.pi * np.fft.rfftfreq(self._size, self.step)

    @cached_property
    def spectra(self) -> Array:
        """(frequencies, parts)."""
        return np.fft.rfft(self.elevations, self._size, axis=0)

    def _transfer(self, amplitudes: Callable[[Array], Array], part: int) -> Array | None:
        """(frequencies, readings), or None if the hull cannot feel this part."""
        from scipy.interpolate import CubicSpline

        encounter, centroids = self.train.encounter, self.solution.setting.hull.panels.centroids
        edges = ImpulsiveWave(self.train, part, centroids, self.solution.step).rule_edges(
            self.kernel_length
        )
        if not len(edges):
            return None
        count = min(int(len(edges) * 20 / _SAMPLING), _MOST_SAMPLES)
        # Samples lie just inside the part, since on a join the next part would answer.
        roots = np.interp(
            np.linspace(1e-6, len(edges) - 1 - 1e-6, count), np.arange(len(edges)), edges
        )
        values = in_batches(amplitudes, roots**2)
        fine = np.linspace(roots[0], roots[-1], 40 * count)
        met = np.abs(encounter.frequency(fine**2))
        order = slice(None, None, -1 if part == 2 else 1)
        chosen = np.interp(self.frequencies, met[order], fine[order])
        transfer = CubicSpline(roots, values)(chosen)
        transfer *= np.exp(-1j * self._journey * chosen**2)[:, None]
        # A finite record spills a little past its part's highest frequency, yet belongs to it.
        weights = smooth_step(3 - 2 * self.frequencies / met.max()) * band_taper(
            self.frequencies, self.solution.step
        )
        return weights[:, None] * (transfer.conj() if part == 3 else transfer)

    def history(self, amplitudes: Callable[[Array], Array], refinement: int = 1) -> Array:
        """(times, readings), at `refinement` times in each step.

        `amplitudes` maps wavenumbers to the readings (wavenumbers, readings) in regular waves.
        """
        total = np.zeros((len(self.frequencies), amplitudes(np.ones(1)).shape[1]), complex)
        for part, spectrum in zip(self.train.encounter.parts, self.spectra.T, strict=True):
            if spectrum.any() and (transfer := self._transfer(amplitudes, part)) is not None:
                total += transfer * spectrum[:, None]
        if self._size % 2 == 0 and refinement > 1:
            total[-1] /= 2
        record = np.fft.irfft(total, self._size * refinement, axis=0)
        return refinement * record[: refinement * (len(self.elevations) - 1) + 1]
