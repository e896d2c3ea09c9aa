"""Taking a sum of a wave over the whole hull on the meshed sector alone.

A wave meets an image of the sector as its own mirror image meets the sector. So weights that are
even or odd in each plane need only the sector's sums, in the mirrored directions. Headings share
those directions, and what vanishes by symmetry is exactly zero.
"""

from collections.abc import Callable

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

# A part below this share of its row is rounding, which must not couple modes that symmetry keeps
# apart: an unstable one would grow.
_SINGLE_ROUNDING = 2e-7
# Directions that agree to these decimals, as the cosines of 10 and 170 degrees do, are one.
_DECIMALS = 13
# A horizontal unit vector, which stands also for its opposite.
Line = tuple[float, float]


def _line_of(direction: Array) -> tuple[Line, bool]:
    """Also whether the direction is the opposite one."""
    x, y = (round(float(part), _DECIMALS) + 0.0 for part in direction[:2])
    return ((0.0 - x, 0.0 - y), True) if (x, y) < (0.0, 0.0) else ((x, y), False)


@frozen
class SectorParts:
    """The parts, each of one class of symmetry, that make up `count` rows of values on the hull.

    `rows` and `classes` say whose each part is, and which.
    """

    symmetry: Symmetry
    count: int
    rows: Array
    classes: Array

    @classmethod
    def of(cls, symmetry: Symmetry, values: Array) -> "SectorParts":
        """`values` is (rows, ..., points of the whole hull)."""
        split = np.abs(symmetry.split(values))
        sizes = split.max(axis=tuple(range(2, split.ndim))).T
        present = sizes > _SINGLE_ROUNDING * sizes.max(axis=1, keepdims=True)
        return cls(symmetry, len(values), *np.nonzero(present))

    def taken_from(self, values: Array) -> Array:
        """(parts, ..., points of the sector), from values that have no other parts."""
        order = self.symmetry.order
        by_image = values.reshape(*values.shape[:-1], order, values.shape[-1] // order)
        shares = (self.symmetry.characters / order).astype(values.real.dtype)
        parts = np.empty((len(self.rows), *by_image.shape[1:-2], by_image.shape[-1]), values.dtype)
        for part, row, own in zip(parts, self.rows, self.classes, strict=True):
            part[...] = shares[own] @ by_image[row]
        return parts

    def lines(self, direction: Array) -> set[Line]:
        """Those along which `total` will ask for the sector's sums."""
        return {_line_of(mirror * direction)[0] for mirror in self.symmetry.mirrors}

    def total(self, direction: Array, on_sector: Callable[[Line, bool], Array]) -> Array:
        """(wavenumbers, rows), in a wave that travels along `direction`.

        `on_sector` gives (wavenumbers, parts) for a wave along a line, or against it if True.
        """
        signs: dict[tuple[Line, bool], Array] = {}
        for mirror, own in zip(self.symmetry.mirrors, self.symmetry.characters.T, strict=True):
            way = _line_of(mirror * direction)
            signs[way] = signs.get(way, 0.0) + own[self.classes]
        parts = np.sum([on_sector(*way) * own for way, own in signs.items()], axis=0)
        total = np.zeros((len(parts), self.count), complex)
        for kind in set(self.classes.tolist()):
            total[:, self.rows[self.classes == kind]] += parts[:, self.classes == kind]
        return total
