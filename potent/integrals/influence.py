"""Matrices that carry singularities on the panels to the centroids, by symmetry class."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from common.geometry.hull import Hull
from common.geometry.panels import Panels
from common.units import Array
from potent.core.workers import bands, workers
from potent.green.function import GreenFunction
from potent.green.memory_kernel import (
    BY_SOURCE_Z,
    BY_X,
    BY_Y,
    BY_Z,
    COMPONENTS,
    VALUE,
    Instant,
    assemble_memory,
)
from potent.green.rankine import assemble_rankine, panel_frames

Rows = range | Array


@dataclass(frozen=True, eq=False)
class Surface:
    """All that carries an unknown: in each image, the hull's panels and then the lid's."""

    hull: Hull
    lid: Array = field(default_factory=lambda: np.empty((0, 4, 3)))

    @cached_property
    def sector(self) -> Panels:
        return Panels(np.concatenate([self.hull.sector.vertices, self.lid]))

    @cached_property
    def panels(self) -> Panels:
        return Panels(self.hull.symmetry.mirror_vertices(self.sector.vertices))

    @cached_property
    def on_hull(self) -> Array:
        """Which of `panels` are the hull's."""
        return np.arange(len(self.panels)) % len(self.sector) < len(self.hull.sector)

    def spread(self, hull_values: Array) -> Array:
        """From the whole hull's panels to `panels`, with zeros on the lid."""
        values = np.zeros((*hull_values.shape[:-1], len(self.panels)))
        values[..., self.on_hull] = hull_values
        return values


@dataclass(frozen=True, eq=False)
class Influence:
    """The sum over the Green function's components of row weight x column weight x component.

    `rows` is (sector panels, components). `columns` is (components, whole panels), for each unit
    of area; `waterline` broadcasts to it and holds the line integral, of the memory part only.
    """

    rows: Array
    columns: Array
    waterline: Array | float = 0.0


def value_rows(surface: Surface) -> Array:
    return np.tile(np.eye(COMPONENTS)[VALUE], (len(surface.sector), 1))


def derivative_rows(surface: Surface, directions: Array) -> Array:
    """The derivative along `directions` at the hull's centroids; the value on the lid."""
    rows = value_rows(surface)
    rows[: len(surface.hull.sector)] = 0.0
    rows[: len(surface.hull.sector), [BY_X, BY_Y, BY_Z]] = directions
    return rows


def source_columns(surface: Surface) -> Array:
    return np.ones((COMPONENTS, len(surface.panels)))


def dipole_columns(surface: Surface) -> Array:
    """Normal dipoles on the hull; sources on the lid."""
    columns = np.zeros((COMPONENTS, len(surface.panels)))
    columns[[BY_X, BY_Y, BY_SOURCE_Z]] = surface.spread(
        (surface.hull.panels.normals * [-1, -1, 1]).T
    )
    columns[VALUE] = ~surface.on_hull
    return columns


class InfluenceMatrices:
    """Several influences, which share each evaluation of the Green function.

    The columns are all the sector's panels, or just those listed in `only`.
    """

    def __init__(
        self,
        green: GreenFunction,
        surface: Surface,
        classes: Array,
        influences: Sequence[Influence],
        only: Array | None = None,
    ) -> None:
        size, order = len(surface.sector), surface.hull.symmetry.order
        chosen = np.arange(size) if only is None else only
        whole = (size * np.arange(order)[:, None] + chosen).ravel()
        self._green, self._width = green, len(chosen)
        self._panels = Panels(surface.panels.vertices[whole])
        self._characters = surface.hull.symmetry.characters[classes]
        self._points = surface.sector.centroids
        self._sources = np.ascontiguousarray(self._panels.centroids.T)
        self._rows = np.stack([influence.rows for influence in influences], axis=1)
        self._columns = np.array([each.columns[:, whole] for each in influences], order="C")
        totals = [each.columns * surface.panels.areas + each.waterline for each in influences]
        self._memory_columns = np.array(
            [total[:, whole] for total in totals], np.float32, order="C"
        )

    def _shape(self, rows: Rows) -> tuple[int, int, int, int]:
        return len(self._columns), len(self._characters), len(rows), self._width

    def _at_centroids(self, instant: Instant, rows: Rows, columns: Array, scale: float) -> Array:
        out = np.empty(self._shape(rows), np.float32)
        band = slice(rows.start, rows.stop) if isinstance(rows, range) else rows
        row_weights = (scale * self._rows[band]).astype(np.float32)
        characters = self._characters.astype(np.float32)
        assemble_memory(
            instant, self._points[band], self._sources, row_weights, columns, characters, out
        )
        return out

    def memory(self, time: float, rows: Rows, scale: float = 1.0) -> Array:
        """(influences, classes, rows, columns), in single precision."""
        return self._at_centroids(self._green.at(time), rows, self._memory_columns, scale)

    def instantaneous(self) -> Array:
        """(influences, classes, sector panels, columns). On the hull, from the fluid's side."""
        matrices = np.empty(self._shape(range(len(self._points))), np.float32)
        frames, reflections = panel_frames(self._panels), self._green.reflections
        smooth = self._green.smooth_instantaneous()
        by_area = (self._columns * self._panels.areas).astype(np.float32, order="C")

        def fill(rows: range) -> None:
            band, out = slice(rows.start, rows.stop), np.zeros(self._shape(rows))
            points, weights = self._points[band], self._rows[band]
            assemble_rankine(
                reflections, points, frames, weights, self._columns, self._characters, out
            )
            if smooth:
                out += self._at_centroids(smooth, rows, by_area, 1.0)
            matrices[:, :, band] = out

        with workers() as team:
            team.each(fill, bands(len(self._points)))
        return matrices
