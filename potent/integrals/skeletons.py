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
from potent.core.skeleton import Skeleton, choose_skeleton
from potent.green.wave_products import BY_DEPTH, BY_X, DEPTH, OF_VALUE, add_wave_products
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms

# The most that a reading may be out, in waves of unit potential for each factor e of wavenumber.
# The error of the answers is about as large, and the panels' own is 1e-3 or more.
TOLERANCE = 5e-4
# The rank for each unit of area over depth squared, fitted to ships, barges and platforms.
_RANK_PER_AREA, _LEAST_RANK = 6.0, 20
# On a surface a field's value does not give its gradient, so to have both about doubles the rank.
_RANK_WITH_DIPOLES, _RANK_WITH_VELOCITIES = 1.8, 2.3
_SQUARES_AT_ONCE = 64


@frozen
class Skeletons:
    """The weights of the `rows` are U, and those of the `columns` are V transposed.

    The last columns, of the waterline's `edges`, are at other times, and so are all kept.
    """

    rows: Skeleton
    columns: Skeleton
    edges: int

    @classmethod
    def whole(cls, terms: WaveTerms) -> "Skeletons":
        rows, columns, edges = *terms.shape, len(terms.edges)
        return cls(Skeleton.whole(rows), Skeleton.whole(columns - edges), edges)

    @property
    def chosen_columns(self) -> Array:
        return np.append(self.columns.chosen, self.columns.count + np.arange(self.edges))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns) + self.edges


def _lowering(surface: Surface, filter_depth: float) -> float:
    """How much deeper a point may be taken, for the short waves that can never reach it.

    None is made or felt above the shallowest centroid. Only half of that depth is allowed for,
    since derivatives favour short waves. The filter's depth is shared by the two points.
    """
    return (filter_depth - float(surface.field_points[:, 2].max())) / 2


def expected_rank(surface: Surface, filter_depth: float = 0.0, looseness: float = 1.0) -> int:
    """Of the values at the centroids, to about a tenth and with no work."""
    size = len(surface.sector)
    depths = _lowering(surface, filter_depth) - surface.centroids[:size, 2]
    # The points needed along each direction grow as the digits that are wanted.
    digits = math.log(looseness * TOLERANCE) / math.log(TOLERANCE)
    shares = digits**2 * _RANK_PER_AREA * surface.areas[:size] / depths**2
    return min(math.ceil((shares / (1 + shares)).sum()) + _LEAST_RANK, size)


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


def find_skeletons(
    terms: WaveTerms, depth: float, filter_depth: float = 0.0, looseness: float = 1.0
) -> Skeletons:
    """For flat panels in water of some `depth`, to `looseness` times the tolerance."""
    surface, lowering = terms.surface, _lowering(terms.surface, filter_depth)
    both = rows, columns = terms.row_readings(), terms.column_readings()
    for readings in both:
        readings[:, DEPTH] += lowering
    # A panel that is wide for its depth makes more than a unit wave.
    areas = surface.areas[terms.column_panels[: len(columns)]]
    sizes = _sizes(rows), _sizes(columns) * np.maximum(1.0, areas / columns[:, DEPTH] ** 2)
    rank = expected_rank(surface, filter_depth, looseness)
    shape = expected_shape(rank, terms.has_dipoles, terms.reading_kinds - 1)
    found = []
    for readings, own, expected in zip(both, sizes, shape, strict=True):
        products = _WaveProducts(readings, own, depth + lowering, surface.hull.panels.extent)
        found.append(choose_skeleton(products, own, looseness * TOLERANCE, expected))
    return Skeletons(found[0], found[1], len(terms.edges))


def unit_forcings(terms: WaveTerms, skeletons: Skeletons) -> Array:
    """(the skeleton's rows and then the lids' unknowns, equations): U transposed."""
    unknowns = terms.surface.unknowns
    own = skeletons.rows.weights_of(slice(0, None, terms.reading_kinds))
    lids = unknowns.size - unknowns.hull_size
    return np.vstack([own.T, np.eye(lids, unknowns.size, unknowns.hull_size, np.float32)])
