"""The memory part of a formulation at any lag: all its rows and columns, or a chosen few."""

from typing import Protocol

import numpy as np

from impulsea_common.units import Array
from potent.green.memory_kernel import COMPONENTS, VALUE, assemble_memory
from potent.integrals.equations import Discretisation
from potent.integrals.unknowns import Rows, as_index
from potent.integrals.wave_terms import WaveTerms


class MemoryKernel(Protocol):
    def block(self, lag: float, rows: range) -> Array:
        """(classes, those rows, columns), times the step. `lag` is in steps."""


class _PointSum:
    """Some `rows` of the `terms`, for singularities at the centroids of some `panels`.

    `weights` is (kinds, components, whole panels). All kinds share each Green function.
    """

    def __init__(
        self, grid: Discretisation, terms: WaveTerms, rows: Array, panels: Array, weights: Array
    ) -> None:
        surface, whole = grid.surface, grid.surface.with_images(panels)
        self._grid, self._width = grid, len(panels)
        self._panels, self._kinds = np.divmod(rows, terms.reading_kinds)
        self._readings = np.repeat(terms.readings, len(weights), axis=1).astype(np.float32)
        self._sources = np.ascontiguousarray(surface.centroids[whole].T)
        weights = np.tile(weights[..., whole], (terms.reading_kinds, 1, 1))
        self._weights, self._has_kinds = weights.astype("f4", "C"), terms.reading_kinds > 1
        self._characters = surface.hull.symmetry.characters[grid.classes].astype(np.float32)

    def __call__(self, lag: float, rows: Rows) -> Array:
        """(kinds of singularity, classes, rows, panels)."""
        panels, kinds = self._panels[as_index(rows)], self._kinds[as_index(rows)]
        if self._has_kinds:
            panels, places = np.unique(panels, return_inverse=True)
        out = np.empty((len(self._weights), len(self._characters), len(panels), self._width), "f4")
        instant, points = (
            self._grid.green.at(lag * self._grid.step),
            self._grid.surface.field_points,
        )
        weights = self._readings[panels], self._weights, self._characters
        assemble_memory(instant, points[panels], self._sources, *weights, out)
        # Only sources are read in several ways.
        return out[kinds, :, places].swapaxes(0, 1)[None] if self._has_kinds else out


class _WaterlineChange:
    """The waterline's integral of dG/dt, as the change of G over a step.

    This close to the surface dG/dt is too sharp to sample, while changes sum exactly.
    """

    def __init__(self, grid: Discretisation, terms: WaveTerms, rows: Array, edges: Array) -> None:
        weights = np.outer(np.eye(COMPONENTS)[VALUE], -2 * grid.surface.spread(grid.swept))
        self._value = _PointSum(grid, terms, rows, edges, weights[None])

    def __call__(self, lag: float, rows: Rows) -> Array:
        if lag < 1:
            return 2 * self._value(0.5, rows)[0]
        return self._value(lag + 0.5, rows)[0] - self._value(lag - 0.5, rows)[0]


class ChosenKernel:
    """On flat panels, the `rows` and the rising `columns` of the `terms`."""

    def __init__(self, grid: Discretisation, terms: WaveTerms, rows: Array, columns: Array) -> None:
        kinds, count = columns // len(grid.surface.sector), len(terms.singularities)
        panels, places = np.unique(terms.column_panels[columns[kinds < count]], return_inverse=True)
        self._plain = _PointSum(grid, terms, rows, panels, grid.step * terms.column_weights)
        self._places = [places[kinds[: len(places)] == kind] for kind in range(count)]
        edges = terms.column_panels[columns[kinds == count]]
        self._edges = _WaterlineChange(grid, terms, rows, edges) if len(edges) else None

    def block(self, lag: float, rows: Rows) -> Array:
        by_kind = self._plain(lag, rows)
        if len(by_kind) == 1:
            return by_kind[0]
        parts = [np.take(*pair, axis=2) for pair in zip(by_kind, self._places, strict=True)]
        return np.concatenate([*parts, self._edges(lag, rows)] if self._edges else parts, axis=2)


class WholeKernel:
    """Every row and column, on panels or B-splines. The kinds share each Green function."""

    def __init__(self, grid: Discretisation, terms: WaveTerms) -> None:
        self._step, self._kinds = grid.step, terms.reading_kinds
        self._matrices, self._edges = grid.matrices(*terms.influences()), None
        if len(terms.edges):
            self._edges = _WaterlineChange(grid, terms, np.arange(terms.shape[0]), terms.edges)

    def block(self, lag: float, rows: range) -> Array:
        first, skipped = divmod(rows.start, self._kinds)
        equations = range(first, -(-rows.stop // self._kinds))
        blocks = self._matrices.memory(lag * self._step, equations, self._step)
        # To (classes, equations, kinds of reading, kinds of singularity, unknowns).
        blocks = blocks.reshape(self._kinds, -1, *blocks.shape[1:]).transpose(2, 3, 0, 1, 4)
        plain = blocks.reshape(len(blocks), len(equations) * self._kinds, -1)
        plain = plain[:, skipped : skipped + len(rows)]
        return np.concatenate([plain, self._edges(lag, rows)], axis=2) if self._edges else plain
