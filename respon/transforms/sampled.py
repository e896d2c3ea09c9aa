"""Responses that are known at a list of frequencies: between them, and in time."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.transforms.filon import filon_weights
from respon.transforms.spectra import transform
from respon.transforms.spline import Spline

# The damping is continued to this multiple of the highest frequency.
_TAIL = 3.0
_OVERSAMPLING, _FREQUENCIES_FITTED = 8, 60


@frozen
class SolvedFrequencies:
    """Values are (nodes, ...)."""

    nodes: Array
    times: Array

    @classmethod
    def of(cls, solution: Solution) -> "SolvedFrequencies":
        assert solution.frequencies is not None
        return cls(
            solution.frequencies, solution.step * np.arange(solution.provenance.steps_solved)
        )

    def _stretched(self, frequencies: Array) -> Array:
        """Logarithmic below the step, where the added mass in finite depth is too."""
        held = np.clip(frequencies, self.nodes[0], self.nodes[-1])
        return held / (self.nodes[-1] - self.nodes[-2]) + np.log(held)

    def between(self, values: Array, frequencies: Array) -> Array:
        """Beyond the nodes, the end values hold."""
        return Spline(self._stretched(self.nodes), values)(self._stretched(frequencies))

    def roughness(self, values: Array) -> Array:
        """What is lost, at its largest, by leaving out every second node."""
        kept = np.arange(len(self.nodes))[::-2][::-1]
        coarse = SolvedFrequencies(self.nodes[kept], self.times).between(values[kept], self.nodes)
        return np.abs(coarse - values).max(axis=0)

    def kernel(self, reaction: Array) -> Array:
        """(times, ...), from B + i omega (A - a).

        The damping above the highest frequency is not known. It is given a broad hump, whose
        size makes the kernel's added mass the one that was solved.
        """
        step, top, size = self.times[1], self.nodes[-1], _OVERSAMPLING * len(self.times)
        fine = 2 * np.pi * np.fft.rfftfreq(size, step)
        fine = fine[fine < _TAIL * top]
        beyond = np.clip((fine / top - 1) / (_TAIL - 1), 0, 1)

        def in_time(damping: Array) -> Array:
            return 2 / step * np.fft.irfft(damping, size, axis=0)[: len(self.times)]

        flat = reaction.reshape(len(reaction), -1)
        fading = (top / np.maximum(fine, top)) ** 3 * smooth_step(1 - beyond)
        kernel = in_time(fading[:, None] * self.between(flat.real, fine))
        hump = in_time(np.sin(np.pi * beyond[:, None]) ** 2)
        fitted = np.linspace(0.15 * top, 0.9 * top, _FREQUENCIES_FITTED)
        weights = filon_weights(self.times, fitted) * self.fade
        missing = self.between(flat.imag, fitted) - transform(weights, kernel).imag
        sizes = np.linalg.lstsq(transform(weights, hump).imag, missing, rcond=None)[0]
        return (kernel + hump @ sizes).reshape(-1, *reaction.shape[1:])

    @property
    def fade(self) -> Array:
        """Over the last third of the times."""
        return smooth_step(3 - 3 * self.times / self.times[-1])
