"""Any linear quantity's history in a given wave record (manual (3) and (64)).

The convolution is done by FFT, with the transfer function in place of the kernel. That is the same
sum, but takes in the whole of a slowly decaying kernel.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity
from impulsea_common.waves.impulsive import ImpulsiveWave, band_taper, smooth_step
from impulsea_common.waves.regular import WaveTrain
from respon.forces.excitation import in_batches
from respon.simulation.running_on import run_on
from respon.transforms.adaptive import curve_through

# Radians of the longest kernel's phase from one sample of a transfer function to the next.
_SAMPLING = 0.7
_MOST_SAMPLES = 3000
# The waves run on past the record for this many lengths of the kernel.
_RUN_ON = 3
# For a transfer function that is sampled sparingly: see `curve_through`.
_TOLERANCE = 3e-3

# From wavenumbers to the readings (wavenumbers, readings) in regular waves.
Amplitudes = Callable[[Array], Array]


@frozen
class LongCrested:
    """`elevations` is (samples, parts), every `step`, in the internal units.

    `onward` holds the samples that follow it, where they are known.
    """

    solution: Solution
    heading: float
    step: float
    elevations: Array
    onward: Array | None = None

    @cached_property
    def train(self) -> WaveTrain:
        return self.solution.setting.wave_train(self.heading)

    @property
    def kernel_length(self) -> float:
        return self.solution.step * self.solution.provenance.steps_solved

    @property
    def _journey(self) -> float:
        """How far the waves travel from where they are recorded to the hull's origin."""
        return float(self.solution.setting.shift @ self.train.direction)

    @cached_property
    def _size(self) -> int:
        """The sea is calm round the record, for long enough that nothing wraps round."""
        from scipy.fft import next_fast_len

        setting = self.solution.setting
        slowest = float(group_velocity(Resolution(setting.hull).wavenumber, setting.depth))
        calm = 20 * self.kernel_length + 2 * float(np.linalg.norm(setting.shift)) / slowest
        return next_fast_len(len(self.elevations) + int(calm / self.step) + 8, True)

    @cached_property
    def frequencies(self) -> Array:
        return 2 * np.pi * np.fft.rfftfreq(self._size, self.step)

    @cached_property
    def spectra(self) -> Array:
        """(frequencies, parts)."""
        count = 2 + int(_RUN_ON * self.kernel_length / self.step)
        return np.fft.rfft(run_on(self.elevations, self.onward, count), self._size, axis=0)

    def _roots(self, part: int, shortest: float | None) -> Array:
        """Of the wavenumbers to sample. They lie just inside the part, since on a join the next
        part would answer.
        """
        if shortest is None:
            centroids = self.solution.setting.hull.panels.centroids
            wave = ImpulsiveWave(self.train, part, centroids, self.solution.step)
            edges = wave.rule_edges(self.kernel_length)
            count = min(int(len(edges) * 20 / _SAMPLING), _MOST_SAMPLES)
        else:
            low, high = self.train.encounter.wavenumber_range(part)
            edges, count = (
                np.sqrt([low, min(high, shortest)] if low < shortest else []),
                _MOST_SAMPLES,
            )
        if not len(edges):
            return edges
        places = np.linspace(1e-6, len(edges) - 1 - 1e-6, count)
        return np.interp(places, np.arange(len(edges)), edges)

    def _importance(self, roots: Array, spectrum: Array) -> Array:
        """The size of the waves round each root."""
        met = np.abs(self.train.encounter.frequency(roots**2))
        below = np.interp(met, self.frequencies, np.cumsum(np.abs(spectrum) ** 2))
        window = np.ones(1 + len(roots) // 30)
        return np.sqrt(np.convolve(np.abs(np.gradient(below)), window, "same"))

    def _response(
        self,
        amplitudes: Amplitudes,
        part: int,
        spectrum: Array,
        sparing: bool,
        shortest: float | None,
    ) -> Array | None:
        """(the first frequencies, readings), or None if the hull cannot feel this part."""
        from scipy.interpolate import CubicSpline

        if not len(roots := self._roots(part, shortest)):
            return None
        if sparing:
            importance = self._importance(roots, spectrum)
            curve = curve_through(
                lambda r: in_batches(amplitudes, r**2), roots, _TOLERANCE, importance
            )
        else:
            curve = CubicSpline(roots, in_batches(amplitudes, roots**2))
        chosen, weights = self._met_waves(part, roots, shortest is None)
        transfer = curve(chosen) * np.exp(-1j * self._journey * chosen**2)[:, None]
        return (weights * spectrum[: len(weights)])[:, None] * (
            transfer.conj() if part == 3 else transfer
        )

    def _met_waves(self, part: int, roots: Array, tapered: bool) -> tuple[Array, Array]:
        """For the first frequencies: the root of the wavenumber met there, and its weight."""
        fine = np.linspace(roots[0], roots[-1], 40 * len(roots))
        met = np.abs(self.train.encounter.frequency(fine**2))
        # A finite record spills a little past its part's highest frequency, yet belongs to it.
        weights = smooth_step(3 - 2 * self.frequencies / met.max())
        if tapered:
            weights *= band_taper(self.frequencies, self.solution.step)
        felt, order = slice(np.count_nonzero(weights)), slice(None, None, -1 if part == 2 else 1)
        return np.interp(self.frequencies[felt], met[order], fine[order]), weights[felt]

    def regular_waves(self, count: int) -> Iterator[tuple[Array, Array]]:
        """For each part, at the first `count` frequencies: the wavenumber as a vector, and the
        transform at the record's origin. Waves that are overtaken seem to go the other way.
        """
        for part, spectrum in zip(self.train.encounter.parts, self.spectra.T, strict=True):
            if spectrum.any() and len(roots := self._roots(part, None)):
                chosen, weights = (each[:count] for each in self._met_waves(part, roots, True))
                missing, sense = (0, count - len(chosen)), -1 if part == 3 else 1
                vectors = np.outer(
                    sense * np.pad(chosen, missing, "edge") ** 2, self.train.direction
                )
                yield vectors, np.pad(weights, missing) * spectrum[:count]

    def add_to(
        self, total: Array, amplitudes: Amplitudes, sparing: bool, shortest: float | None
    ) -> None:
        """`total` (frequencies, readings) gains the readings' transform in these waves."""
        for part, spectrum in zip(self.train.encounter.parts, self.spectra.T, strict=True):
            if spectrum.any():
                response = self._response(amplitudes, part, spectrum, sparing, shortest)
                if response is not None:
                    total[: len(response)] += response

    def in_time(self, total: Array, refinement: int) -> Array:
        if self._size % 2 == 0 and refinement > 1:
            total[-1] /= 2
        record = np.fft.irfft(total, self._size * refinement, axis=0)
        return refinement * record[: refinement * (len(self.elevations) - 1) + 1]

    def history(self, amplitudes: Amplitudes, refinement: int = 1) -> Array:
        """(times, readings), at `refinement` times in each step."""
        return Seaway(self.heading, (self,)).history(lambda _, k: amplitudes(k), refinement)


@frozen
class Seaway:
    """Waves from one or more `directions`, on the same samples. `heading` is the whole sea's."""

    heading: float
    directions: tuple[LongCrested, ...]

    @classmethod
    def long_crested(
        cls, solution: Solution, heading: float, step: float, elevations: Array
    ) -> "Seaway":
        return cls(heading, (LongCrested(solution, heading, step, elevations),))

    @property
    def solution(self) -> Solution:
        return self.directions[0].solution

    @property
    def step(self) -> float:
        return self.directions[0].step

    @property
    def samples(self) -> int:
        return len(self.directions[0].elevations)

    @property
    def duration(self) -> float:
        return self.step * (self.samples - 1)

    @property
    def kernel_length(self) -> float:
        return self.directions[0].kernel_length

    @property
    def frequencies(self) -> Array:
        return self.directions[0].frequencies

    @cached_property
    def is_calm(self) -> bool:
        return not any(each.elevations.any() for each in self.directions)

    @cached_property
    def elevation(self) -> Array:
        """(samples,): of all the waves together."""
        return np.sum([each.elevations.sum(axis=1) for each in self.directions], axis=0)

    @cached_property
    def energies(self) -> Array:
        """At each of `frequencies`, in proportion."""
        return np.sum([(np.abs(each.spectra) ** 2).sum(axis=1) for each in self.directions], axis=0)

    def history(
        self,
        amplitudes: Callable[[float, Array], Array],
        refinement: int = 1,
        sparing: bool = False,
        shortest: float | None = None,
    ) -> Array:
        """(times, readings), at `refinement` times in each step.

        `amplitudes` takes a heading and wavenumbers. With `sparing`, or with several directions,
        it is asked only as closely as the waves' energy calls for. The waves are those that the
        hull can feel, unless a `shortest` wavenumber is given.
        """
        first, sparing = self.directions[0], sparing or len(self.directions) > 1
        felt = next((each for each in self.directions if each.elevations.any()), first)
        count = amplitudes(felt.heading, np.ones(1)).shape[1]
        total = np.zeros((len(self.frequencies), count), complex)
        for each in self.directions:
            each.add_to(total, partial(amplitudes, each.heading), sparing, shortest)
        return first.in_time(total, refinement)
