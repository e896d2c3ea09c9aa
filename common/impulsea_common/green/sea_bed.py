"""What the sea bed adds to the pulsating source.

G = g(R, |z - zeta|) + g(R, z + zeta + 2h), for one function g(R, w). Less its Rankine source at
w = 0, and in the second term less all of the deep-water function at w = 2h, it is smooth. As in
Yang and others (2014), it comes from John's series for R >= h / 10, and from a Gauss-Laguerre
integral inside that. Our integral runs along a ray into the complex plane: it meets no pole, so
there is nothing to subtract and nothing that cancels at large kh.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.green.deep import deep_table, deep_wave
from impulsea_common.green.quintic_tables import compiled, patch_nodes, patches
from impulsea_common.quadrature import gauss_rule
from impulsea_common.special import hankels, modified_bessels
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import evanescent_wavenumbers, wavenumber

_NEAR, _TERMS = 0.1, 80
# A cell's width, over the depth and in radians of a wave.
_SHARE_OF_DEPTH, _RADIANS = 0.15, 0.4
# A quintic's error grows as the sixth power of its width, so faint waves may have wider cells. This
# root of their faintness leaves a margin.
_WIDENING_ROOT = 8
_RAY = np.exp(0.25j * np.pi)
_LAGUERRE = np.polynomial.laguerre.laggauss(36)
# Of the power series of J0, which sum it for any k R on the ray.
_POWERS = np.arange(32)


@compiled
def _less_deep_waves(
    cells: Array, axes: Array, nu: float, distances: Array, heights: Array, out: Array
) -> None:
    for i, distance in enumerate(distances):
        for j, height in enumerate(heights):
            value, radial, rising = deep_wave(cells, axes, nu, distance, height)
            out[0, i, j] -= value
            out[1, i, j] -= radial
            out[2, i, j] -= rising


def _small_bessels(distances: Array, k: Array) -> tuple[Array, Array]:
    """(distances, k): J0(k R) and its derivative in R, by their power series."""
    largest = np.abs(k).max()
    steps = -((k / largest) ** 2) / (4.0 * _POWERS[1:, None] ** 2)
    in_k = np.vstack([np.ones_like(k), np.cumprod(steps, axis=0)])
    # Terms that cannot matter would end as subnormal numbers, which are very slow.
    in_k[np.abs(in_k) < 1e-100] = 0
    in_distance = (largest * distances[:, None]) ** (2 * _POWERS)
    return in_distance @ in_k, (2 * _POWERS * in_distance / distances[:, None]) @ in_k


def _rankine(distances: Array, heights: Array) -> Array:
    inverse = 1 / np.hypot(distances[:, None], heights)
    return np.array([inverse, -distances[:, None] * inverse**3, -heights * inverse**3])


def _separable(radial: Array, radial_slope: Array, vertical: Array, slope: Array) -> Array:
    return np.array([radial @ vertical, radial_slope @ vertical, radial @ slope])


class SeaBed:
    """Each method gives (value or derivative in R or in w, distances, heights w)."""

    def __init__(self, depth: float, frequency: float) -> None:
        self._depth, self._nu = depth, frequency**2
        self._k = float(wavenumber(frequency, depth))
        self._roots = evanescent_wavenumbers(frequency, depth, _TERMS)

    def _series(self, distances: Array, heights: Array) -> Array:
        h, nu, k, roots = self._depth, self._nu, self._k, self._roots
        squares, phases = roots**2 + nu**2, np.outer(roots, heights)
        weights = (2 * squares / (h * squares - nu))[:, None]
        k0, k1 = modified_bessels(np.outer(distances, roots))
        local = _separable(
            k0, -roots * k1, weights * np.cos(phases), -weights * roots[:, None] * np.sin(phases)
        )
        # cosh(k w) / cosh(k h)^2, by exponentials that never grow.
        fall, x = math.exp(-2 * k * h), k * distances[:, None]
        size = -2j * np.pi * k**2 / (4 * h * k**2 * fall + nu * (1 + fall) ** 2)
        upper, lower = (size * np.exp(k * (sign * heights[None] - 2 * h)) for sign in (1, -1))
        h0, h1 = hankels(x)
        return local + _separable(h0, -k * h1, upper + lower, k * (upper - lower))

    @cached_property
    def _ray(self) -> tuple[Array, Array]:
        """Graded Gauss-Legendre rules past the poles near the origin, then Gauss-Laguerre."""
        h, first = self._depth, min(self._k * self._depth, 2.0) / 2
        edges = np.geomspace(first, 4.0, math.ceil(math.log2(4 / first)) + 1)
        nodes, weights = gauss_rule(np.append(0.0, edges))
        far, far_weights = _LAGUERRE
        nodes, weights = np.append(nodes, 4 + far), np.append(weights, far_weights * np.exp(far))
        return _RAY * nodes / h, _RAY * weights / h

    def _integral(self, distances: Array, heights: Array, less_deep: bool) -> Array:
        h, nu, (k, weights) = self._depth, self._nu, self._ray
        fall = np.exp(-2 * k * h)
        whole = weights * (k + nu) / (-k * np.expm1(-2 * k * h) - nu * (1 + fall))
        excess = whole * (k + nu) * fall / (k - nu) if less_deep else whole
        upper = excess[:, None] * np.exp(np.outer(k, heights - 2 * h))
        lower = whole[:, None] * np.exp(-np.outer(k, heights + 2 * h))
        bessels = _small_bessels(distances, k)
        return _separable(*bessels, upper + lower, k[:, None] * (upper - lower))

    def smooth_part(self, distances: Array, heights: Array, less_deep: bool) -> Array:
        """The distances must rise."""
        near, far = np.split(distances, [np.searchsorted(distances, _NEAR * self._depth)])
        outer = self._series(far, heights) - _rankine(far, heights)
        if less_deep:
            below = heights - 2 * self._depth
            outer -= _rankine(far, below)
            _less_deep_waves(*deep_table(), self._nu, far, below, outer)
        return np.concatenate([self._integral(near, heights, less_deep), outer], axis=1)

    def table(self, span: float, draft: float, less_deep: bool) -> tuple[Array, Array]:
        """For points up to `span` apart and `draft` deep: over R, and over the sum or the gap."""
        h, width = self._depth, _SHARE_OF_DEPTH * self._depth
        low, high = (2 * (h - draft), 2 * h) if less_deep else (0.0, draft)
        # What is left of the waves, which includes their drift from the phase of deep water.
        faintness = self._k * (2 * h - draft * (not less_deep)) - math.log1p(self._k * span)
        widening = math.exp(min(max(faintness, 0.0), 100.0) / _WIDENING_ROOT)
        width = min(width, _RADIANS * widening / self._k)
        distances, first = patch_nodes(0.0, max(span, 1e-3 * h), width)
        heights, second = patch_nodes(low, high, width)
        return patches(self.smooth_part(distances, heights, less_deep)), np.array([first, second])
