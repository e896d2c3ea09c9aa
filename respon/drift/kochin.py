"""The Kochin function at speed: the strength with which a flow makes each free wave.

For the wave psi, of its own frequency sigma, and with W the steady disturbance, it is the sum of

    over the hull:            psi phi_n - phi psi_n,
    over the surface:         i sigma (phi div(W psi) + psi f) - zeta W . grad psi - psi g,
    where flow Q leaves it:   Q psi (i sigma phi - zeta).

f and g are what the incident wave leaves of the dynamic and the kinematic condition. The surface's
part is Green's identity with those conditions put in and integrated by parts, so it needs no
derivative of the solution, and the solver's damping does not weaken it.
"""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from impulsea_common.geometry.nearest import nearest
from impulsea_common.units import Array

# The power of i sigma, 0 or 1; and 0 for psi itself, or 1 to 3 for its slope along x, y or z.
Term = tuple[int, int]
# For each term that has any, what multiplies it, as (flows, points).
Strengths = Mapping[Term, Array]
# Of the points' extent: an image must be as near as single precision can tell.
_SAME_PLACE = 1e-7
# A wave is held at this exponent, as numbers too small for single precision are very slow.
_FAINTEST = -40.0


class Sources:
    """At `points` (points, 3), each with a width that limits the waves it can make.

    The rows of `axes` (2, 2) point along the course and across it. Waves leave in pairs, one to
    each side. With x and y along those axes, the pair's phases are

        exp(i k_x x) (cos k_y y +- i sin k_y y),

    so a pair costs as much as one wave, and so does a pair of points that mirror each other.
    """

    def __init__(self, points: Array, widths: Array, axes: Array) -> None:
        self.points, self._widths, self._axes = points, widths, axes
        # Phases are taken from the middle, where single precision is enough for them.
        self._middle = points[:, :2].sum(axis=0) / max(len(points), 1)
        self._local = np.column_stack([(points[:, :2] - self._middle) @ axes.T, points[:, 2]])

    @cached_property
    def _pairs(self) -> tuple[Array, Array]:
        """One point of each pair and its image; and each lone point, with an index past the end."""
        each, near = np.arange(len(self.points)), _SAME_PLACE * np.ptp(self._local)
        misses, images = nearest(self._local, self._local * [1, -1, 1])
        paired = (misses <= near) & (np.abs(self._widths[images] - self._widths) <= near)
        paired &= paired[images] & (images[images] == each) & (images != each)
        kept = ~paired | (each < images)
        return each[kept], np.where(paired, images, len(each))[kept]

    def _profiles(self, k: Array, depth: float) -> tuple[Array, Array]:
        """(waves, pairs): psi's size, and that of its upward slope over k."""
        own, column = self._pairs[0], k[:, None].astype(np.float32)
        heights = self.points[own, 2].astype(np.float32)
        by_point = np.array([heights, -((self._widths[own] / 3) ** 4)], np.float32)
        level = np.exp(np.maximum(np.hstack([column, column**4]) @ by_point, _FAINTEST))
        if math.isinf(depth):
            return level, level
        reflected = np.exp(np.maximum(-2 * column * (heights + np.float32(depth)), _FAINTEST))
        level /= 1 + np.exp(-2 * column * np.float32(depth))
        return level * (1 + reflected), level * (1 - reflected)

    def _sums(self, waves: Array, depth: float, rows: Array, upward: Array) -> Array:
        """(sides, waves, rows): of psi times each of `rows` (rows, points), or of its upward slope
        over k for those that are `upward`.
        """
        padded = np.zeros((len(self.points) + 1, len(rows)), np.complex64)
        padded[:-1] = rows.T
        own, image = (padded[index] for index in self._pairs)
        x, y = self._local[self._pairs[0], :2].T.astype(np.float32, order="C")
        along, across = waves.T.astype(np.float32)[:, :, None]
        along, across = along * x, across * y
        onward = np.empty((2, *along.shape), np.float32)
        np.cos(along, out=onward[0])
        np.sin(along, out=onward[1])
        level, rising = self._profiles(np.hypot(*waves.T), depth)
        kinds = [(level, slice(None))] if level is rising else [(level, ~upward), (rising, upward)]
        even, odd = sums = np.zeros((2, len(waves), len(rows)), complex)
        for total, turn, values in zip(
            sums, (np.cos, np.sin), (own + image, own - image), strict=True
        ):
            sideways = turn(across)
            for profile, chosen in kinds:
                table = (onward * (profile * sideways)).reshape(-1, len(x))
                product = table @ np.ascontiguousarray(values[:, chosen]).view(np.float32)
                real, imaginary = np.split(product.view(np.complex64), 2)
                total[:, chosen] = real + 1j * imaginary
        return np.array([even + 1j * odd, even - 1j * odd])

    def kochin(
        self, strengths: Strengths, waves: Array, frequencies: Array, depth: float, turns: bool
    ) -> tuple[Array, Array]:
        """For `waves` (waves, 2), which are k_x and k_y, and then for their images.

        It gives the function (2 waves, flows). If it `turns`, it also gives the first flow's
        derivative (2 waves,) as the waves turn about the origin; otherwise that is zero.
        """
        values, (powers, slopes) = (
            np.array([*strengths.values()], np.complex64),
            np.array(list(strengths)).T,
        )
        flows = values.shape[1]
        if turns:
            values = np.hstack([values, values[:, :1] * self.points[:, :2].T.astype(np.float32)])
        rows, upward = values.reshape(-1, len(self.points)), np.repeat(slopes == 3, values.shape[1])
        sums = self._sums(waves, depth, rows, upward).reshape(2 * len(waves), *values.shape[:2])
        vectors = np.vstack([waves, waves * [1, -1]]) @ self._axes
        kx, ky = 1j * vectors.T
        scales = (1j * np.tile(frequencies, 2)) ** powers[:, None] * np.exp(
            1j * vectors @ self._middle
        )
        factors = np.array([kx**0, kx, ky, np.hypot(*vectors.T)])[slopes] * scales
        found = np.einsum("tw,wtf->wf", factors, sums)
        if not turns:
            return found, np.zeros(len(found), complex)
        turned = np.array([0 * kx, -ky, kx, 0 * kx])[slopes] * scales
        turning = (
            np.einsum("tw,wt->w", turned, sums[..., 0]) - ky * found[:, -2] + kx * found[:, -1]
        )
        return found[:, :flows], turning
