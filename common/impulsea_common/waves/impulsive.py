"""The wave whose elevation at the moving body's origin is an impulse at t = 0 (manual 7.8).

Each quantity is (1 / pi) Re of the integral, over |encounter frequency|, of its amplitude in a
regular wave times exp(i omega t).
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.quadrature import RADIANS_PER_RULE, edges_by_phase, gauss_rule
from impulsea_common.special import faddeeva
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.regular import WaveTrain

# Waves met faster than the first share of the Nyquist frequency fade out, and end at the second.
FULL_BAND, END_OF_BAND = 0.5, 0.9
# The share of a record that is faded out, where a beach and not a fitted tail ends it.
FADED_END = 0.25
# exp(k z) is negligible below this exponent.
_DECAYED = 16.0
_RULES_PER_BATCH = 16
# With so many points, a batch's arrays stay in the cache.
_POINTS_PER_BATCH = 96


def smooth_step(position: Array) -> Array:
    """Rises from 0 at 0 to 1 at 1, level at both ends."""
    return np.sin(np.pi / 2 * np.clip(position, 0, 1)) ** 2


def end_fade(position: Array) -> Array:
    """Over a record that runs from 0 to 1: it falls to nothing over the last `FADED_END`."""
    return smooth_step((1 - position) / FADED_END)


def band_taper(frequencies: Array, step: float) -> Array:
    share = np.abs(frequencies) * step / np.pi
    return smooth_step((END_OF_BAND - share) / (END_OF_BAND - FULL_BAND))


@frozen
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

    def _rules(self, times: Array, shortest: float = math.inf) -> Iterator[tuple[Array, ...]]:
        """In batches: wavenumbers, their weights, and their phases (times, wavenumbers)."""
        encounter = self.train.encounter
        edges = self.rule_edges(float(np.abs(times).max()), shortest)
        for first in range(0, len(edges) - 1, _RULES_PER_BATCH):
            wavenumbers, weights = self.rule(edges[first : first + _RULES_PER_BATCH + 1])
            yield wavenumbers, weights, np.outer(times, encounter.frequency(wavenumbers))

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
        record = np.zeros((len(times), count or amplitudes(np.ones(1)).shape[1]))
        for wavenumbers, weights, phases in self._rules(times, shortest):
            values = weights[:, None] * amplitudes(wavenumbers)
            felt = record[:, : values.shape[1]]
            felt += np.cos(phases) @ values.real.copy() - np.sin(phases) @ values.imag.copy()
        return record

    def velocity_along(self, vectors: Array, times: Array) -> Array:
        """(times, points): the velocity dotted with one vector for each point."""
        if math.isinf(self.train.encounter.depth) and self.is_resolved:
            return self.closed_form_velocity_along(vectors, times)
        return self.synthesised_velocity_along(vectors, times)

    def synthesised_velocity_along(
        self,
        vectors: Array,
        times: Array,
        shortest: float = math.inf,
        kept: Callable[[Array], Array] = np.ones_like,
    ) -> Array:
        """As `synthesise`, to 1e-6 of the peak. `kept` gives the share of each wavenumber."""
        direction, depth = self.train.direction, self.train.encounter.depth
        seen = [self.points @ direction, vectors @ direction, vectors[:, 2], -self.points[:, 2]]
        # Mirror images often meet the wave alike. The rest are put in order, from the top down.
        distinct, copies = _distinct_columns(np.array(seen))
        record = np.zeros((distinct.shape[1], len(times)), np.float32)
        for k, weights, phases in self._rules(times, shortest):
            weights *= kept(k) * k / wave_frequency(k, depth)
            in_time = np.vstack([part.T for part in _cosine_and_sine(phases)])
            in_time *= np.tile(weights, 2)[:, None]
            felt = distinct[:, : np.searchsorted(distinct[-1] * k.min(), _DECAYED)]
            for first in range(0, felt.shape[1], _POINTS_PER_BATCH):
                own = felt[:, first : first + _POINTS_PER_BATCH]
                record[first : first + own.shape[1]] += _orbits(k, depth, *own[..., None]) @ in_time
        return record[copies].T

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


def _distinct_columns(table: Array) -> tuple[Array, Array]:
    """Those that differ by more than rounding, sorted by the last row; and where each one went."""
    rounded = np.round(table / (np.abs(table).max(axis=1, keepdims=True) + 1e-300), 11)
    order = np.lexsort(rounded)
    is_new = np.append(True, np.diff(rounded[:, order]).any(axis=0))
    return table[:, order[is_new]], (np.cumsum(is_new) - 1)[np.argsort(order)]


def _cosine_and_sine(phases: Array) -> tuple[Array, Array]:
    """In single precision, which is ten times quicker, once the whole turns are taken off."""
    turns = phases * (0.5 / np.pi)
    turns -= np.rint(turns)
    angles = np.multiply(turns, 2 * np.pi, dtype=np.float32)
    return np.cos(angles), np.sin(angles)


def _orbits(
    k: Array, depth: float, distances: Array, along: Array, upward: Array, depths: Array
) -> Array:
    """(points, 2 x wavenumbers): what multiplies cos(omega t), and then sin(omega t).

    It is `WaveTrain.velocity_along` over the orbital speed at the surface, for columns of points.
    """

    def fallen(distance: Array) -> Array:
        # The floor keeps out subnormal numbers, which are very slow.
        exponents = np.multiply(distance, -k, dtype=np.float32)
        return np.exp(np.maximum(exponents, -2 * _DECAYED, out=exponents), out=exponents)

    level = vertical = fallen(depths)
    if k.min() * depth < _DECAYED:
        reflected, scale = fallen(2 * depth - depths), 1 / (1 + fallen(np.array(2 * depth)))
        level, vertical = scale * (level + reflected), scale * (level - reflected)
    level, vertical = level * along.astype(np.float32), vertical * upward.astype(np.float32)
    cosine, sine = _cosine_and_sine(distances * k)
    return np.hstack([level * cosine + vertical * sine, level * sine - vertical * cosine])


def _gaussian_moments(decay: Array, times: Array, start: float) -> Array:
    """The integrals of w and w^2 times exp(-decay w^2 + i w t), from w = `start` to infinity."""
    root = np.sqrt(decay)
    at_start = np.exp(-decay * start**2 + 1j * start * times)
    argument = times / (2 * root) + 1j * root * start
    # Reflecting by hand keeps the Faddeeva function's growth apart from the decay that tames it.
    below = argument.imag < 0
    zeroth = np.where(below, -1, 1) * at_start * faddeeva(np.where(below, -argument, argument))
    zeroth += 2 * below * np.exp(-(times**2) / (4 * decay))
    zeroth *= math.sqrt(math.pi) / (2 * root)
    first = (at_start + 1j * times * zeroth) / (2 * decay)
    second = (start * at_start + zeroth + 1j * times * first) / (2 * decay)
    return np.array([first, second])
