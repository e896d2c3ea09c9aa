"""Compression in space: the rows and columns that carry the waves at every lag and frequency.

The waves' part of the Green function is a sum over wavenumbers of exp(k z + i k . x) at the field
point times its conjugate at the source. Only the weights of that sum depend on the time, the
frequency or the speed. So if each row's reading of those fields is a weighted sum U of a few
rows', and each column's a sum V of a few columns', the matrix K is always U K[rows, columns] V.
Few are needed, because at a depth d the fields are smooth over a distance d. They are found from
the mesh alone, by `potent.green.wave_products`.
"""

import math

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.skeleton import Skeletons, choose_skeleton
from potent.green.wave_products import BY_DEPTH, BY_X, DEPTH, OF_VALUE, add_wave_products
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms

# The most that a reading may be out, in waves of unit potential for each factor e of wavenumber.
# The error of the answers is about as large, and the panels' own is 1e-3 or more.
TOLERANCE = 2e-4
# Plates, thin walls and trapped water magnify that error.
_DELICATE_SHARE = 0.3
# The rank for each unit of area over depth squared, and each squared logarithm of the tolerance.
# It was fitted to ships, barges and platforms.
_RANK_PER_AREA, _LEAST_RANK = 0.11, 20
# On a surface a field's value does not give its gradient, so to have both about doubles the rank.
_RANK_WITH_DIPOLES, _RANK_WITH_VELOCITIES = 1.75, 2.3
_SQUARES_AT_ONCE = 64


def expected_shape(rank: int, has_dipoles: bool, derived: int) -> tuple[int, int]:
    """Of a formulation's skeleton, with `derived` readings beside its equation's."""
    if has_dipoles:
        return rank, round(_RANK_WITH_DIPOLES * rank)
    return round(min(1 + derived, _RANK_WITH_VELOCITIES) * rank), rank


def _sizes(readings: Array) -> Array:
    """What brings each reading to about 1, in the waves that reach it."""
    slopes = np.linalg.norm(readings[:, BY_X:], axis=1) / readings[:, DEPTH]
    magnitudes = np.abs(readings[:, OF_VALUE]) + slopes
    return 1 / np.where(magnitudes > 0, magnitudes, 1.0)


class _WaveProducts:
    """Those of `readings` times their `sizes`, in water of some `depth`, for waves to `longest`."""

    def __init__(self, readings: Array, sizes: Array, depth: float, longest: float) -> None:
        self._families, self._longest = [readings.copy()], longest
        self._families[0][:, OF_VALUE:] *= sizes[:, None]
        if math.isfinite(depth):
            # Over a sea bed, the fields' images in it are waves too.
            self._families.append(images := self._families[0].copy())
            images[:, DEPTH] = 2 * depth - images[:, DEPTH]
            images[:, BY_DEPTH] *= -1

    def __call__(self, first: Array, second: Array) -> Array:
        out = np.zeros((len(first), len(second)))
        for family in self._families:
            add_wave_products(family[first], family[second].T.copy(), self._longest, out)
        return out

    def squares(self) -> Array:
        every = np.arange(len(self._families[0]))
        parts = np.split(every, every[_SQUARES_AT_ONCE::_SQUARES_AT_ONCE])
        return np.concatenate([self(part, part).diagonal() for part in parts])


@frozen
class SkeletonFinder:
    """For the flat panels of a `surface`, in water of some `depth`.

    The tolerance is `looseness` times the usual one.
    """

    surface: Surface
    depth: float
    looseness: float = 1.0

    @property
    def _tolerance(self) -> float:
        return self.looseness * TOLERANCE * (_DELICATE_SHARE if self.surface.is_delicate else 1.0)

    def _lowering(self, filter_depth: float) -> float:
        """How much deeper a point may be taken, for the short waves that can never reach it.

        None is made or felt above the shallowest centroid, or within the filter's depth of that.
        Only half of this is allowed for, since derivatives favour short waves. The sea bed's part
        is not filtered, but comes from no nearer than the bed.
        """
        return min(filter_depth - float(self.surface.field_points[:, 2].max()), self.depth) / 2

    def expected_rank(self, filter_depth: float = 0.0) -> int:
        """Of the values at the centroids, to about a tenth and with no work."""
        surface, size = self.surface, len(self.surface.sector)
        depths = self._lowering(filter_depth) - surface.centroids[:size, 2]
        shares = _RANK_PER_AREA * math.log(self._tolerance) ** 2 * surface.areas[:size] / depths**2
        return min(math.ceil((shares / (1 + shares)).sum()) + _LEAST_RANK, size)

    def find(
        self, terms: WaveTerms, filter_depth: float = 0.0, within: Skeletons | None = None
    ) -> Skeletons:
        """Those of the `terms`, or of the rows and columns that are chosen `within` them."""
        lowering, rows, columns = (
            self._lowering(filter_depth),
            terms.row_readings(),
            terms.column_readings(),
        )
        areas = self.surface.areas[terms.column_panels[: len(columns)]]
        if within:
            rows, columns = rows[within.rows.chosen], columns[within.columns.chosen]
            areas = areas[within.columns.chosen]
        rows[:, DEPTH] += lowering
        columns[:, DEPTH] += lowering
        # A panel that is wide for its depth makes more than a unit wave.
        sizes = _sizes(rows), _sizes(columns) * np.maximum(1.0, areas / columns[:, DEPTH] ** 2)
        rank, found = self.expected_rank(filter_depth), []
        shape = expected_shape(rank, terms.has_dipoles, terms.reading_kinds - 1)
        # So placed, the bed puts the points' images where they were before they were lowered.
        bed, longest = self.depth + lowering / 2, self.surface.hull.panels.extent
        for readings, own, expected in zip((rows, columns), sizes, shape, strict=True):
            products = _WaveProducts(readings, own, bed, longest)
            found.append(choose_skeleton(products, own, self._tolerance, expected))
        return Skeletons(found[0], found[1], len(terms.edges))


def unit_forcings(terms: WaveTerms, skeletons: Skeletons) -> Array:
    """(the skeleton's rows and then the lids' unknowns, equations): U transposed."""
    unknowns = terms.surface.unknowns
    own = skeletons.rows.weights_of(slice(0, None, terms.reading_kinds))
    lids = unknowns.size - unknowns.hull_size
    return np.vstack([own.T, np.eye(lids, unknowns.size, unknowns.hull_size, np.float32)])
