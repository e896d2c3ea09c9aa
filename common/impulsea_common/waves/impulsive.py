"""The wave whose elevation at the moving body's origin is an impulse at t = 0 (manual 7.8).

Each quantity is (1 / pi) Re of the integral, over |encounter frequency|, of its amplitude in a
regular wave times exp(i omega t).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from impulsea_common.quadrature import RADIANS_PER_RULE, edges_by_phase, gauss_rule
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain

# Waves met faster than the first share of the Nyquist frequency fade out, and end at the second.
FULL_BAND, END_OF_BAND = 0.5, 0.9
# The share of a record that is faded out, where a beach and not a fitted tail ends it.
FADED_END = 0.25
# exp(k z) is negligible below this exponent.
_DECAYED = 16.0
_RULES_PER_BATCH = 16


def smooth_step(position: Array) -> Array:
    """Rises from 0 at 0 to 1 at 1, level at both ends."""
    return np.sin(np.pi / 2 * np.clip(position, 0, 1)) ** 2


def end_fade(position: Array) -> Array:
    """Over a record that runs from 0 to 1: it falls to nothing over the last `FADED_END`."""
    return smooth_step((1 - position) / FADED_END)


def band_taper(frequencies: Array, step: float) -> Array:
    share = np.abs(frequencies) * step / np.pi
    return smooth_step((END_OF_BAND - share) / (END_OF_BAND - FULL_BAND))


@dataclass(frozen=True, eq=False)
class ImpulsiveWave:
    """One part of the wave, at `points`, for a record sampled every `step`."""

    train: WaveTrain
    part: int
    points: Array
    step: float

    @property
    def _felt_wavenumber(self) -> float:
        return _DECAYED / float(-self.points[:, 2].max())

    @property
    def is_resolved(self) -> bool:
        """Whether every wave that the points can feel is met below the Nyquist frequency."""
        encounter, felt = self.train.encounter, self._felt_wavenumber
        low, high = encounter.wavenumber_range(self.part)
        ends = np.array([min(low, felt), min(high, felt)])
        return bool(np.abs(encounter.frequency(ends)).max() < np.pi / self.step)

    def rule_edges(self, longest_time: float, shortest: float = math.inf) -> Array:
        """Values of sqrt(k) between which one Gauss rule follows the integrand's phase."""
        encounter = self.train.encounter
        low, high = encounter.wavenumber_range(self.part)
        last = encounter.wavenumber_met_at(END_OF_BAND * np.pi / self.step, self.part)
        low, high = (last, high) if self.part == 2 else (low, last)
        high = min(high, self._felt_wavenumber, shortest)
        if low >= high:
            return np.empty(0)
        roots = np.linspace(math.sqrt(low), math.sqrt(high), 2001)
        reach = np.abs(self.points @ self.train.direction).max() - self.points[:, 2].min()
        phase = longest_time * np.abs(np.diff(encounter.frequency(roots**2)))
        phase += reach * np.diff(roots**2)
        if math.isfinite(encounter.depth):
            phase += 4 * RADIANS_PER_RULE * np.diff(np.tanh(roots * math.sqrt(encounter.depth) / 2))
        return edges_by_phase(roots, phase)

    def rule(self, edges: Array) -> tuple[Array, Array]:
        """The wavenumbers between these `rule_edges`, and their weights in the wave's integral."""
        encounter, (roots, weights) = self.train.encounter, gauss_rule(edges)
        weights = weights * 2 * roots / np.pi * np.abs(encounter.relative_group_velocity(roots**2))
        return roots**2, weights * band_taper(encounter.frequency(roots**2), self.step)

    def synthesise(
        self,
        amplitudes: Callable[[Array], Array],
        times: Array,
        shortest: float = math.inf,
        count: int = 0,
    ) -> Array:
        """(times, count) from `amplitudes`, which maps wavenumbers to (wavenumbers, count).

        Waves too fast for the step are left out; sampled, they would pass for slow ones. So are
        wavenumbers above `shortest`. If `count` is given, `amplitudes` may leave off zero columns.
        """
        encounter = self.train.encounter
        edges = self.rule_edges(float(np.abs(times).max()), shortest)
        record = np.zeros((len(times), count or amplitudes(np.ones(1)).shape[1]))
        for first in range(0, len(edges) - 1, _RULES_PER_BATCH):
            wavenumbers, weights = self.rule(edges[first : first + _RULES_PER_BATCH + 1])
            phases = np.outer(times, encounter.frequency(wavenumbers))
            values = weights[:, None] * amplitudes(wavenumbers)
            felt = record[:, : values.shape[1]]
            felt += np.cos(phases) @ values.real.copy() - np.sin(phases) @ values.imag.copy()
        return record

    def velocity_along(self, vectors: Array, times: Array) -> Array:
        """(times, points): the velocity dotted with one vector for each point."""
        if math.isinf(self.train.encounter.depth) and self.is_resolved:
            return self.closed_form_velocity_along(vectors, times)
        falling = np.argsort(-self.points[:, 2], kind="stable")
        points, vectors = self.points[falling], vectors[falling]

        def where_felt(wavenumbers: Array) -> Array:
            count = np.searchsorted(-points[:, 2] * wavenumbers.min(), _DECAYED)
            return self.train.velocity_along(wavenumbers, points[:count], vectors[:count])

        return self.synthesise(where_felt, times, count=len(points))[:, np.argsort(falling)]

    def closed_form_velocity_along(self, vectors: Array, times: Array) -> Array:
        """`velocity_along` in deep water, with waves of every length."""
        drift, column = self.train.encounter.drift, times[:, None]
        decay = -self.points[:, 2] + 1j * (self.points @ self.train.direction + drift * column)
        moments = np.zeros((2, *decay.shape), complex)
        for end, sign in zip(
            self.train.encounter.wavenumber_range(self.part), (1, -1), strict=True
        ):
            if end < 4 * self._felt_wavenumber:
                moments += sign * _gaussian_moments(decay, column, math.sqrt(end))
        integral = (moments[0] - 2 * drift * moments[1]) * (-1 if self.part > 1 else 1)
        return (integral * (vectors @ self.train.direction + 1j * vectors[:, 2])).real / np.pi


def _gaussian_moments(decay: Array, times: Array, start: float) -> Array:
    """The integrals of w and w^2 times exp(-decay w^2 + i w t), from w = `start` to infinity."""
    from scipy.special import wofz

    root = np.sqrt(decay)
    at_start = np.exp(-decay * start**2 + 1j * start * times)
    argument = times / (2 * root) + 1j * root * start
    # Reflecting by hand keeps the Faddeeva function's growth apart from the decay that tames it.
    below = argument.imag < 0
    zeroth = np.where(below, -1, 1) * at_start * wofz(np.where(below, -argument, argument))
    zeroth += 2 * below * np.exp(-(times**2) / (4 * decay))
    zeroth *= math.sqrt(math.pi) / (2 * root)
    first = (at_start + 1j * times * zeroth) / (2 * decay)
    second = (start * at_start + zeroth + 1j * times * first) / (2 * decay)
    return np.array([first, second])
