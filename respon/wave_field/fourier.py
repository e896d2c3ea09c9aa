"""The waves that singularities in a uniform stream make, over a whole area at once.

On the surface, the potential is the integral over all wavenumber vectors k of

    H(k) exp(-i k . x) / (4 pi^2 (Omega^2 - sigma^2)),

where H is the Kochin function, Omega^2 = |k| tanh(|k| h) and sigma = omega + U . k. The elevation
takes a factor of -i sigma. Both sums are made by FFT.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.geometry.elements import interpolation
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity, wave_frequency

# In steps of the grid: a source is spread on the grid as a bell of this width, over this many
# nodes; and waves fade out at the last's radians.
_BELL, _SUPPORT, _CUT = 0.9, 8, 1.8
# Waves are let go between 0.55 and 1.5 of a distance, which is this many times the furthest. They
# are then whole at every point, and gone before they come round the periodic grid.
_LET_GO, _PERIOD = 1.8, 3.9
_ORDER = 32


def _causal(gaps: Array, rates: Array) -> Array:
    """1 / gap, as the transform of a step that lasts for `_ORDER` / `rates`, and then dies away.

    It is the chance that fewer than `_ORDER` events of that rate have come by each time.
    """
    total = (gaps - 1j * rates) * (1 / (gaps**2 + rates**2))
    left = 1j * rates * total
    for _ in range(_ORDER.bit_length() - 1):
        total *= 1 + left
        left *= left
    return total


class FourierWaves:
    """From sources at `sources` (n, 3), which are no further apart than `spacing`, to `points`.

    The grid has up to `most` steps from a source to the furthest point.
    """

    def __init__(
        self, setting: Setting, sources: Array, spacing: float, points: Array, most: int = 160
    ) -> None:
        from scipy.fft import next_fast_len

        self._setting, own, others = setting, sources[:, :2], points[:, :2]
        apart = np.maximum(
            others.max(axis=0) - own.min(axis=0), own.max(axis=0) - others.min(axis=0)
        )
        self._furthest = float(np.hypot(*apart))
        self.step = step = max(self._furthest / most, 0.7 * spacing)
        spans = np.ptp(own, axis=0) + 2 * _SUPPORT * step
        self._size = size = next_fast_len(math.ceil(max(_PERIOD * self._furthest, *spans) / step))
        corner = own.min(axis=0) - _SUPPORT / 2 * step
        self._points = points - np.append(corner, 0)
        self._spread = self._bells((own - corner) / step)
        # Single precision halves the time.
        axis = (2 * np.pi * np.fft.fftfreq(size, step)).astype(np.float32)
        self._vectors = np.array(np.meshgrid(axis, axis, indexing="ij"))
        self._k = np.maximum(np.hypot(*self._vectors), 1e-3 * axis[1])
        radians = self._k * step
        self._filter = (
            np.exp((_BELL * radians) ** 2 / 2 - (radians / _CUT) ** 8) / (size * step) ** 2
        )
        self._set_layers(-sources[:, 2].clip(max=0))

    def _bells(self, places: Array) -> list[Any]:
        """Sparse matrices (nodes, sources): the bell, and its slopes in the source's x and y."""
        from scipy.sparse import csr_array

        nodes = np.floor(places).astype(int)[..., None] + np.arange(_SUPPORT) + 1 - _SUPPORT // 2
        offsets = (nodes - places[..., None]) / _BELL
        bells = np.exp(-(offsets**2) / 2) / (_BELL * math.sqrt(2 * np.pi))
        slopes, self._window = bells * offsets / (_BELL * self.step), nodes.max(axis=(0, 2)) + 1
        rows = (nodes[:, 0, :, None] * self._window[1] + nodes[:, 1, None]).ravel()
        where = rows, np.arange(len(places)).repeat(_SUPPORT**2)
        shape = self._window.prod(), len(places)
        return [
            csr_array(((x[:, 0, :, None] * y[:, 1, None]).astype(np.float32).ravel(), where), shape)
            for x, y in ((bells, bells), (slopes, bells), (bells, slopes))
        ]

    def _set_layers(self, depths: Array) -> None:
        """Each source is shared among a few depths, which crowd towards the surface."""
        scale = 2 * self.step
        stretched = np.log1p(depths / scale)
        layers = 3 + math.ceil(2 * stretched.max())
        nodes = stretched.max() * (1 - np.cos(np.linspace(0, np.pi, layers))) / 2
        self._shares, slopes = interpolation(nodes, stretched)
        self._rising = -slopes / (scale + depths[:, None])
        self._profiles = [self._profile(depth)[0] for depth in (scale * np.expm1(nodes)).tolist()]

    def _profile(self, depth: float) -> tuple[Array, Array]:
        """cosh k(z + h) / cosh kh, and its derivative in z."""
        k, bed = self._k, self._setting.depth
        upper = np.exp(-k * depth)
        if math.isinf(bed):
            return upper, k * upper
        lower, scale = np.exp(-k * (2 * bed - depth)), 1 + np.exp(-2 * k * bed)
        return (upper + lower) / scale, k * (upper - lower) / scale

    def _transforms(self, strengths: Array) -> Array:
        """(the layers and then the terms in sigma, k_x, k_y). Those terms are on the surface."""
        from scipy.fft import ifft

        layers = strengths[:, 0, :3].T[..., None] * self._shares
        layers[0] += strengths[:, 0, 3:] * self._rising
        parts = np.dstack([layers, strengths[:, 1, :3].T]).astype(np.complex64, order="C")
        pairs = zip(self._spread, parts.view(np.float32), strict=True)
        grid = np.add.reduce([bell @ part for bell, part in pairs]).view(np.complex64)
        # The sources fill only a corner of the grid, so most of its lines need no transform.
        along = ifft(grid.T.reshape(-1, *self._window), self._size, axis=1, norm="forward")
        return ifft(along, self._size, axis=2, norm="forward")

    @cached_property
    def _free_waves(self) -> tuple[Array, Array, Array]:
        """Omega, the group velocity, and the stream's part along each wave."""
        setting, k = self._setting, self._k
        own, group = wave_frequency(k, setting.depth), group_velocity(k, setting.depth)
        along = np.tensordot(setting.speed * setting.course[:2], self._vectors / k, axes=1)
        return own.astype(np.float32), group.astype(np.float32), along.astype(np.float32)

    def _response(self, frequency: float, sigma: Array) -> Array:
        """1 / (Omega^2 - sigma^2), with the waves going outwards. Each lasts as long as it takes to
        travel far enough. None is made that is faster than the longest at this frequency.
        """
        (own, group, along), speed = self._free_waves, self._setting.speed
        line = slice(0, self._size // 2), 0
        fastest = np.interp(abs(frequency), own[line] + speed * self._k[line], group[line])
        # The cap is smooth, as a kink would spread over the whole grid.
        group = group / np.hypot(1, group / np.float32(1.5 * fastest))
        total = np.zeros(own.shape, np.complex64)
        for sign in (1, -1):
            # The hundredth keeps a wave that stays beside the hull from lasting for ever.
            passing = np.sqrt(1.01 * group**2 + speed**2 - 2 * sign * group * along)
            total += _causal(
                own - sign * sigma, sign * _ORDER / (_LET_GO * self._furthest) * passing
            )
        return total / (2 * own)

    def _on_surface(self, frequency: float, strengths: Array) -> tuple[Array, Array]:
        """The potential's spectrum, and sigma."""
        stream = (self._setting.speed * self._setting.course[:2]).astype(np.float32)
        sigma = frequency + np.tensordot(stream, self._vectors, axes=1)
        *layers, in_sigma = self._transforms(strengths)
        kochin = 1j * sigma * in_sigma
        for layer, profile in zip(layers, self._profiles, strict=True):
            kochin += profile * layer
        return kochin * self._response(frequency, sigma) * self._filter, sigma

    def elevation(self, frequency: float, strengths: Array) -> Array:
        """(points,), from `strengths` (sources, 2, 4) as `FarField` gives them."""
        from scipy.fft import fft2
        from scipy.ndimage import map_coordinates

        spectrum, sigma = self._on_surface(frequency, strengths)
        places = self._points[:, :2].T / self.step % self._size
        return map_coordinates(fft2(-1j * sigma * spectrum), places, mode="grid-wrap")

    def flow(self, frequency: float, strengths: Array) -> Array:
        """(points, 4): the potential and the velocity, for a few points at any depths.

        Under the surface it lacks the part of the flow whose potential is zero on the surface.
        """
        spectrum, axis = self._on_surface(frequency, strengths)[0], self._vectors[0, :, 0]
        found = np.empty((len(self._points), 4), complex)
        for height in np.unique(self._points[:, 2]).tolist():
            level, slope = (spectrum * part for part in self._profile(-height))
            own = self._points[:, 2] == height
            x, y = np.exp(-1j * self._points[own, :2].T[..., None] * axis).astype(np.complex64)
            value, by_x, by_z = x @ level, (-1j * axis * x) @ level, x @ slope
            found[own] = (np.array([value, by_x, -1j * axis * value, by_z]) * y).sum(axis=2).T
        return found
