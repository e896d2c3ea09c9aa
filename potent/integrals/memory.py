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
    """Some readings of some singularities, each taken at its panel's centroid.

    `weights` is (components, images x `panels`), for whole panels.
    """

    def __init__(
        self, grid: Discretisation, terms: WaveTerms, rows: Array, panels: Array, weights: Array
    ) -> None:
        surface, self._grid, self._width = grid.surface, grid, len(panels)
        self._points = surface.field_points[terms.row_panels[rows]]
        self._row_weights = terms.row_weights[rows, None].astype(np.float32)
        self._sources = np.ascontiguousarray(surface.centroids[surface.with_images(panels)].T)
        self._column_weights = weights[None].astype(np.float32, order="C")
        self._characters = surface.hull.symmetry.characters[grid.classes].astype(np.float32)

    def __call__(self, lag: float, rows: Rows) -> Array:
        out = np.empty((1, len(self._characters), len(rows), self._width), np.float32)
        instant, band = self._grid.green.at(lag * self._grid.step), as_index(rows)
        weights = self._row_weights[band], self._column_weights, self._characters
        assemble_memory(instant, self._points[band], self._sources, *weights, out)
        return out[0]


class _WaterlineChange:
    """The waterline's integral of dG/dt, as the change of G over a step.

    This close to the surface dG/dt is too sharp to sample, while changes sum exactly.
    """

    def __init__(self, grid: Discretisation, terms: WaveTerms, rows: Array, edges: Array) -> None:
        swept = grid.surface.spread(grid.swept)[grid.surface.with_images(edges)]
        weights = np.outer(np.eye(COMPONENTS)[VALUE], -2 * swept)
        self._value = _PointSum(grid, terms, rows, edges, weights)

    def __call__(self, lag: float, rows: Rows) -> Array:
        if lag < 1:
            return 2 * self._value(0.5, rows)
        return self._value(lag + 0.5, rows) - self._value(lag - 0.5, rows)


class ChosenKernel:
    """On flat panels, the `rows` and the rising `columns` of the `terms`."""

    def __init__(self, grid: Discretisation, terms: WaveTerms, rows: Array, columns: Array) -> None:
        on_edges = columns >= terms.shape[1] - len(terms.edges)
        panels, plain = terms.column_panels[columns], columns[~on_edges]
        weights = grid.step * terms.of_columns(terms.column_weights, plain)
        self._plain = _PointSum(grid, terms, rows, panels[~on_edges], weights)
        self._edges = None
        if on_edges.any():
            self._edges = _WaterlineChange(grid, terms, rows, panels[on_edges])

    def block(self, lag: float, rows: Rows) -> Array:
        plain = self._plain(lag, rows)
        return np.concatenate([plain, self._edges(lag, rows)], axis=2) if self._edges else plain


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
