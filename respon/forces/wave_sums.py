"""Weighted sums of the incident wave over the hull, without finding that wave at every point.

A wave along d is exp(k zeta), with zeta = z - i d . x. Over a sea bed it has an image, for which
z is -z - 2h, and the two are divided by 1 + exp(-2 k h). So each sum is a sum of exponentials in
k, and a few of its Taylor series give it at every wavenumber.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.regular import WaveTrain
from respon.forces.sector import Line, SectorParts

# One series reaches over this many radians to either side. Its first term to be left out,
# 8^42 / 42!, and its rounding, exp(8) times that of a double, are both under 1e-12.
_RADIANS, _TERMS = 8.0, 42
_FACTORIALS = np.cumprod(np.maximum(np.arange(_TERMS), 1.0))
# exp(k z) is lost in the rounding of the highest point's below this exponent.
_DECAYED = 36.0
# Weights that are kept from heading to heading: about 60 MB.
_MOST_KEPT = 4_000_000


class ExponentialSum:
    """The sums of `weights` (sums, points) times exp(k zeta), for the `exponents` zeta.

    About each multiple k_m of an even spacing, and with c the middle of the exponents, a sum is

        exp((k - k_m) c) sum over n of (k - k_m)^n / n! sum of w exp(k_m zeta) (zeta - c)^n.

    The first series is about k = 0, so the longest waves lose no digits. The exponents' real parts
    must be in falling order.
    """

    def __init__(self, exponents: Array, weights: Array) -> None:
        self._weights = weights
        self._top = complex(exponents.real[0], (exponents.imag.max() + exponents.imag.min()) / 2)
        self._below_top = exponents - self._top
        self._middle = self._below_top.real[-1] / 2
        self._radius = float(np.abs(self._below_top - self._middle).max()) or 1.0
        self._spacing = 2 * _RADIANS / self._radius
        self._series: dict[int, Array] = {}

    def _expand_about(self, multiples: list[int]) -> None:
        powers = np.ones((_TERMS, len(self._below_top)), complex)
        scaled = (self._below_top - self._middle) / self._radius
        for order in range(1, _TERMS):
            np.multiply(powers[order - 1], scaled, out=powers[order])
        depths, waves, step = -self._below_top.real, powers[0], None
        for before, multiple in zip([0, *multiples], multiples, strict=False):
            felt = np.searchsorted(depths * (multiple - 0.5) * self._spacing, _DECAYED)
            if multiple == before + 1:
                step = np.exp(self._spacing * self._below_top) if step is None else step
                waves = waves[:felt] * step[:felt]
            elif multiple:
                waves = np.exp(multiple * self._spacing * self._below_top[:felt])
            moments = powers[:, : len(waves)] @ (self._weights[:, : len(waves)] * waves).T
            self._series[multiple] = (moments / _FACTORIALS[:, None]).view(float)

    def __call__(self, wavenumbers: Array) -> Array:
        """(wavenumbers, sums)."""
        nearest = np.rint(wavenumbers / self._spacing).astype(int)
        multiples = sorted(set(nearest.tolist()))
        if missing := [each for each in multiples if each not in self._series]:
            self._expand_about(missing)
        offsets = wavenumbers - nearest * self._spacing
        powers = np.vander(offsets * self._radius, _TERMS, increasing=True)
        sums = np.empty((len(wavenumbers), 2 * len(self._weights)))
        for multiple in multiples:
            chosen = nearest == multiple
            sums[chosen] = powers[chosen] @ self._series[multiple]
        factors = np.exp(wavenumbers * self._top + offsets * self._middle)
        return sums.view(complex) * factors[:, None]


class _WaveSums(ABC):
    """At `points` of the sector. `weights` is (sums, ..., those points in each image in turn)."""

    def __init__(self, symmetry: Symmetry, depth: float, points: Array, weights: Array) -> None:
        self._depth, self._parts = depth, SectorParts.of(symmetry, weights)
        falling = np.argsort(-points[:, 2], kind="stable")
        self._points, self._weights = points[falling], self._parts.taken_from(weights)[..., falling]
        self._sums: dict[tuple[Line, bool], ExponentialSum] = {}
        self._latest: tuple[bytes, dict[Line, Array]] = b"", {}

    @abstractmethod
    def _weights_along(self, line: Line, upward: float) -> Array:
        """(parts, points), for a wave whose zeta rises with z at the rate `upward`."""

    def _sum(self, line: Line, in_bed: bool) -> ExponentialSum:
        if (line, in_bed) not in self._sums:
            if len(self._sums) * self._weights.size > _MOST_KEPT:
                self._sums.clear()
            heights, phases = self._points[:, 2], -1j * (self._points[:, :2] @ line)
            exponents, weights = heights + phases, self._weights_along(line, -1 if in_bed else 1)
            if in_bed:
                exponents, weights = (phases - heights - 2 * self._depth)[::-1], weights[:, ::-1]
            self._sums[line, in_bed] = ExponentialSum(exponents, weights)
        return self._sums[line, in_bed]

    def _along(self, line: Line, wavenumbers: Array) -> Array:
        sums = self._sum(line, False)(wavenumbers)
        if math.isinf(self._depth):
            return sums
        # The image is at least as deep as the bed.
        if (felt := wavenumbers * (self._depth + self._points[0, 2]) < _DECAYED).any():
            sums[felt] += self._sum(line, True)(wavenumbers[felt])
        return sums / (1 + np.exp(-2 * wavenumbers * self._depth))[:, None]

    def _total(self, direction: Array, wavenumbers: Array) -> Array:
        if (key := wavenumbers.tobytes()) != self._latest[0]:
            self._latest = key, {}
        known = self._latest[1]

        def on_sector(line: Line, opposite: bool) -> Array:
            if line not in known:
                known[line] = self._along(line, wavenumbers)
            return known[line].conj() if opposite else known[line]

        return self._parts.total(direction, on_sector)


class PressureSums(_WaveSums):
    """Of the wave's pressure at the Gauss points, times real `weights` (sums, 4 x panels)."""

    def __init__(self, hull: Hull, depth: float, weights: Array) -> None:
        points, symmetry = hull.sector.gauss_points, hull.symmetry
        by_image = weights.reshape(len(weights), symmetry.order, -1, 4).copy()
        # A reflection lists a panel's corners backwards, and its Gauss points with them.
        reflected = symmetry.mirrors.prod(axis=1) < 0
        by_image[:, reflected] = by_image[:, reflected, :, ::-1]
        if (points == points[:, :1]).all():
            # Each cell of a curved panel has one point, four times over.
            points, by_image = points[:, 0], by_image.sum(axis=-1)
        super().__init__(symmetry, depth, points.reshape(-1, 3), by_image.reshape(len(weights), -1))

    def _weights_along(self, line: Line, upward: float) -> Array:
        return self._weights

    def __call__(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """(wavenumbers, sums)."""
        return self._total(train.direction, wavenumbers)


class VelocitySums(_WaveSums):
    """Of the wave's velocity at the centroids, dotted with `vectors` (panels, 3) and times real
    `weights` (sums, panels). The velocity is i k / omega times exp(k zeta) grad zeta.
    """

    def __init__(self, hull: Hull, depth: float, weights: Array, vectors: Array) -> None:
        in_sector = vectors * np.repeat(hull.symmetry.mirrors, len(hull.sector), axis=0)
        points = hull.panels.centroids[: len(hull.sector)]
        super().__init__(hull.symmetry, depth, points, weights[:, None] * in_sector.T)

    def _weights_along(self, line: Line, upward: float) -> Array:
        return upward * self._weights[:, 2] - 1j * (np.array(line) @ self._weights[:, :2])

    def __call__(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """(wavenumbers, sums)."""
        speeds = wavenumbers / wave_frequency(wavenumbers, self._depth)
        return 1j * speeds[:, None] * self._total(train.direction, wavenumbers)
