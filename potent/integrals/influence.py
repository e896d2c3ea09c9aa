"""Matrices that carry singularities on the panels to the centroids, by symmetry class."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.green.rankine import assemble_rankine, panel_frames
from impulsea_common.units import Array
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
from potent.integrals.surface import Surface
from potent.integrals.unknowns import AtPoints, Rows, as_index


@frozen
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


def identity_influences(surface: Surface) -> list[Influence]:
    """The dipoles and the sources of Green's identity."""
    return [
        Influence(np.ones((len(surface.sector), COMPONENTS)), dipole_columns(surface)),
        Influence(value_rows(surface), source_columns(surface)),
    ]


class InfluenceMatrices:
    """Several influences, which share each evaluation of the Green function."""

    def __init__(
        self,
        green: GreenFunction,
        surface: Surface,
        classes: Array,
        influences: Sequence[Influence],
    ) -> None:
        chosen = surface.unknowns.samples
        self._whole = whole = surface.with_images(chosen)
        self.green, self.surface, self._width = green, surface, len(chosen)
        self.characters = surface.hull.symmetry.characters[classes]
        self._sources = np.ascontiguousarray(surface.centroids[whole].T)
        self._rows = np.stack([influence.rows for influence in influences], axis=1)
        self._columns = np.array([each.columns[:, whole] for each in influences], order="C")
        self._by_area = (self._columns * surface.areas[whole]).astype(np.float32, order="C")
        totals = [each.columns * surface.areas + each.waterline for each in influences]
        self._memory_columns = np.array(
            [total[:, whole] for total in totals], np.float32, order="C"
        )

    @cached_property
    def frames(self) -> Array:
        return panel_frames(self.surface.panels.where(self._whole))

    @cached_property
    def _smooth(self) -> Instant | None:
        return self.green.smooth_instantaneous()

    def _shape(self, rows: Rows) -> tuple[int, int, int, int]:
        return len(self._columns), len(self.characters), len(rows), self._width

    def _by_one_point(self, instant: Instant, columns: Array, scale: float, rows: Rows) -> Array:
        out, band = np.empty(self._shape(rows), np.float32), as_index(rows)
        row_weights = (scale * self._rows[band]).astype(np.float32)
        points, characters = self.surface.field_points[band], self.characters.astype(np.float32)
        assemble_memory(instant, points, self._sources, row_weights, columns, characters, out)
        return out

    def memory_at_points(self, time: float, scale: float) -> AtPoints:
        """From some field points to (influences, classes, points, samples), in single precision."""
        return partial(self._by_one_point, self.green.at(time), self._memory_columns, scale)

    def memory(self, time: float, rows: range, scale: float) -> Array:
        """(influences, classes, rows, unknowns)."""
        return self.surface.unknowns.wave_matrix(rows, self.memory_at_points(time, scale))

    def smooth_instantaneous(self, rows: range) -> Array | float:
        if self._smooth is None:
            return 0.0
        at_samples = partial(self._by_one_point, self._smooth, self._by_area, 1.0)
        return self.surface.unknowns.wave_matrix(rows, at_samples)

    def images_as_waves(self, reflections: Array, points: Array) -> Array:
        """Rankine images at some field points, by the same one-point rule as the memory part."""
        parts = np.zeros((COMPONENTS, len(points), self._sources.shape[1]))
        for sign, offset, weight in reflections:
            images = self.surface.field_points[points] * [1, 1, sign] + [0, 0, offset]
            x, y, z = images.T[:, :, None] - self._sources[:, None]
            inverse = (x * x + y * y + z * z) ** -0.5
            parts[VALUE] += weight * inverse
            parts[[BY_X, BY_Y, BY_SOURCE_Z]] += weight * inverse**3 * np.array([-x, -y, z])
        whole = np.einsum("pik,iks,kps->ips", self._rows[points], self._by_area, parts)
        by_image = whole.reshape(*whole.shape[:2], -1, self._width)
        return np.einsum("cm,ipms->icps", self.characters, by_image)

    def rankine(self, reflections: Array, rows: Rows) -> Array:
        """(influences, classes, rows, columns), for flat panels, from the fluid's side."""
        band, out = as_index(rows), np.zeros(self._shape(rows))
        points, weights = self.surface.centroids[band], self._rows[band]
        assemble_rankine(
            reflections, points, self.frames, weights, self._columns, self.characters, out
        )
        return out

    def instantaneous_rows(self, rows: range) -> Array:
        """(influences, classes, rows, columns), for flat panels."""
        exact = self.rankine(self.green.reflections, rows)
        exact += self.smooth_instantaneous(rows)
        return exact

    def instantaneous(self) -> Array:
        """All of those rows."""
        size = len(self.surface.sector)
        matrices = np.empty(self._shape(range(size)), np.float32)

        def fill(rows: range) -> None:
            matrices[:, :, as_index(rows)] = self.instantaneous_rows(rows)

        with workers() as team:
            team.each(fill, bands(size))
        return matrices
