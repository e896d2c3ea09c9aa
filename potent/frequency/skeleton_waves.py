"""One frequency's wave matrix as U C V + N: a small core C on the skeleton, and a sparse rest.

The skeleton holds for the Green function taken at the centroids. Near its own image in the
surface a panel needs a Gauss rule instead, and N is what that adds.
"""

import numpy as np

from impulsea_common.geometry.panels import norm
from impulsea_common.green.pulsating import NEAR, Waves, source_rules
from impulsea_common.units import Array
from potent.core.skeleton import Skeletons
from potent.core.workers import bands
from potent.frequency.wave_kernel import add_waves, near_corrections
from potent.green.memory_kernel import BY_TIME
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms

# Pairs are sought a little further than they need be, so that rounding loses none.
_MARGIN = 1.001


class SparsePattern:
    """Where the entries of a matrix with `count` rows lie. Their `rows` must not fall."""

    def __init__(self, rows: Array, columns: Array, count: int) -> None:
        self.rows, self.columns, self._count = rows, columns, count
        self._starts = np.nonzero(np.diff(rows, prepend=-1))[0]

    def times(self, entries: Array, vectors: Array) -> Array:
        """The matrix with these `entries` times each of (vectors, columns)."""
        out = np.zeros((len(vectors), self._count), np.complex64)
        if len(entries):
            products = vectors[:, self.columns] * entries
            out[:, self.rows[self._starts]] = np.add.reduceat(products, self._starts, axis=1)
        return out


def _near_pairs(surface: Surface, sizes: Array) -> Array:
    """(pairs, 2): a field point, and a panel whose image is near it."""
    reaches, middle = _MARGIN * NEAR * sizes, surface.centroids.mean(axis=0) * [1, 1, 0]
    shallow = np.nonzero(-surface.centroids[:, 2] < reaches)[0]
    points, images = surface.field_points - middle, surface.centroids[shallow] * [1, 1, -1] - middle
    limits, pairs = reaches[shallow] ** 2 - norm(images) ** 2, []
    for band in bands(len(points))[::-1]:
        own = points[band.start : band.stop]
        rows, columns = np.nonzero(norm(own)[:, None] ** 2 - 2 * own @ images.T < limits)
        pairs.append(np.column_stack([band.start + rows, shallow[columns]]))
    return np.concatenate(pairs)


class SkeletonWaves:
    """`near` is the pattern of N. `in_core` is that of its entries that lie on the skeleton."""

    def __init__(self, terms: WaveTerms, skeletons: Skeletons) -> None:
        surface, rows, columns = terms.surface, skeletons.rows.chosen, skeletons.columns.chosen
        self._points, self._characters = surface.field_points, surface.hull.symmetry.characters
        self._rules = source_rules(surface.panels)
        self._sizes = norm(surface.panels.sides).max(axis=1)
        panels = surface.with_images(terms.column_panels[columns])
        self._core = (
            self._points[terms.row_panels[rows]],
            self._rules[panels],
            np.zeros(len(panels)),
            terms.row_weights[rows, None].copy(),
            terms.of_columns(terms.singularities, columns).T[:, None].copy(),
            self._characters,
        )
        self._shape = len(self._characters), *skeletons.shape
        self._pairs = _near_pairs(surface, self._sizes)
        self._list_entries(terms)
        self._on_skeleton = np.isin(self.near.rows, rows, kind="table")
        self._on_skeleton &= np.isin(self.near.columns, columns, kind="table")
        self.in_core = SparsePattern(
            np.searchsorted(rows, self.near.rows[self._on_skeleton]),
            np.searchsorted(columns, self.near.columns[self._on_skeleton]),
            len(rows),
        )

    def _list_entries(self, terms: WaveTerms) -> None:
        """A pair has one for each kind of reading and of singularity."""
        size, kinds = len(self._points), (terms.reading_kinds, len(terms.singularities))
        pairs, readings, singularities = np.indices((len(self._pairs), *kinds)).reshape(3, -1)
        points, panels = self._pairs[pairs].T
        rows = points * terms.reading_kinds + readings
        order = np.argsort(rows, kind="stable")
        weights = terms.row_weights[rows] * terms.singularities[singularities, :, panels]
        self._weights = weights[order, :BY_TIME].astype(np.float32)
        self._pair_of_entry = pairs[order]
        self._signs = self._characters[:, panels[order] // size].astype(np.float32)
        columns = singularities * size + panels % size
        self.near = SparsePattern(rows[order], columns[order], terms.shape[0])

    def core(self, waves: Waves) -> Array:
        """C, (classes, rows, columns)."""
        out = np.zeros((1, *self._shape), np.complex64)
        add_waves(waves, *self._core, out)
        return out[0]

    def near_entries(self, waves: Waves) -> tuple[Array, Array]:
        """Each (classes, entries): for `near`, and for `in_core`."""
        parts = np.empty((len(self._pairs), BY_TIME), np.complex64)
        near_corrections(waves, self._points, self._rules, self._sizes, self._pairs, parts)
        entries = self._signs * np.einsum("ec,ec->e", parts[self._pair_of_entry], self._weights)
        return entries, entries[:, self._on_skeleton]
