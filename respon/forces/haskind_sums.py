"""The Haskind relations' integral over the hull, for many headings at once."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.forces.sector import Line, SectorParts
from respon.transforms.filon import cosines_and_sines

# Wavenumbers times panels times lines or parts, whose arrays then stay in the processor's cache.
_TERMS_AT_ONCE = 400_000
# The potentials are in single precision, where exp(k z) is lost below this exponent.
_DECAYED = 20.0


class HaskindSums:
    """The sum over the panels of a radiation potential times i omega times the incident wave's
    flux. With A a panel's vector area, and C and S the wave's profiles cosh k(z + h) and
    sinh k(z + h) over cosh kh, that is

        k sum of phi (i C A . d - S A_z) exp(-i k d . x).

    A mode's potential has the symmetries of its `normals` (modes, panels). The sector's panels are
    taken from the top down, so that short waves can leave out the deep ones.
    """

    def __init__(self, setting: Setting, normals: Array) -> None:
        hull, self._setting = setting.hull, setting
        self.parts = SectorParts.of(hull.symmetry, normals)
        points = hull.panels.centroids[: len(hull.sector)]
        self._falling = np.argsort(-points[:, 2], kind="stable")
        self._points, self._areas = points[self._falling], hull.panels.vector_areas[self._falling]

    def arranged(self, potentials: Array) -> Array:
        """From (modes, ..., panels) to (parts, ..., the sector's panels from the top down)."""
        return self.parts.taken_from(potentials).take(self._falling, axis=-1)

    def _fluxes(self, wavenumbers: Array, count: int) -> Array:
        """(wavenumbers, 3, the first `count` panels): C A_x, C A_y and S A_z, over their size at
        the highest panel, which single precision might not hold.
        """
        depth, column, heights = self._setting.depth, wavenumbers[:, None], self._points[:count, 2]
        level = vertical = np.exp(column * (heights - heights[0]))
        if math.isfinite(depth):
            reflected = np.exp(-2 * column * (heights + depth))
            level, vertical = level * (1 + reflected), level * (1 - reflected)
        return np.stack([level, level, vertical], axis=1) * self._areas[:count].T

    def _on_sector(self, wavenumbers: Array, lines: Array, potentials: Array) -> Array:
        """(along or against, lines, wavenumbers, parts), from (wavenumbers, parts, panels)."""
        waves, parts, count = potentials.shape
        real = potentials.real.dtype
        distances = lines @ self._points[:count, :2].T
        phases = cosines_and_sines(wavenumbers[:, None, None] * distances, real)
        fluxes = self._fluxes(wavenumbers, count).astype(real)
        terms = (
            np.stack([potentials.real, potentials.imag], axis=2)[:, None] * fluxes[:, :, None, None]
        )
        columns = terms.reshape(waves, -1, count).swapaxes(1, 2)
        sums = (
            (phases @ columns).astype(float).view(complex).reshape(2, waves, len(lines), 3, parts)
        )
        along, upward = np.einsum("fwlap,la->flwp", sums[..., :2, :], lines), sums[..., 2, :]
        even = along[1] - upward[0].swapaxes(0, 1)
        odd = 1j * (along[0] + upward[1].swapaxes(0, 1))
        sizes = wavenumbers * np.exp(wavenumbers * self._points[0, 2])
        sizes /= 1 + np.exp(-2 * wavenumbers * self._setting.depth)
        return np.array([even + odd, even - odd]) * sizes[:, None]

    def forces(
        self,
        headings: Sequence[float],
        wavenumbers: Array,
        potentials: Callable[[Array, int], Array],
    ) -> Array:
        """(headings, wavenumbers, modes).

        Given the places of some wavenumbers and a count of panels, `potentials` gives their complex
        amplitudes as (those wavenumbers, parts, the first of the `arranged` panels).
        """
        directions = [self._setting.wave_train(heading).direction for heading in headings]
        lines = sorted({line for each in directions for line in self.parts.lines(each)})
        sums = np.zeros((2, len(lines), len(wavenumbers), len(self.parts.rows)), complex)
        width = max(2 * len(lines), 6 * len(self.parts.rows))
        depths, left = self._points[0, 2] - self._points[:, 2], np.argsort(wavenumbers)
        while len(left):
            count = int(np.searchsorted(depths * wavenumbers[left[0]], _DECAYED))
            chosen, left = np.split(left, [max(16, _TERMS_AT_ONCE // (count * width))])
            sums[:, :, chosen] = self._on_sector(
                wavenumbers[chosen], np.array(lines), potentials(chosen, count)
            )

        def on_sector(line: Line, opposite: bool) -> Array:
            return sums[int(opposite), lines.index(line)]

        return np.array([self.parts.total(each, on_sector) for each in directions])
