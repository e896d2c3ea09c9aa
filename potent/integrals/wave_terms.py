"""The waves' part of one formulation as a single matrix, whatever kinds of term it has.

A column is a singularity: a dipole or a source on one panel. A row is a reading of its field: the
potential or a velocity at one centroid. Waves pass only between these, so in time or in frequency
the same few rows and columns can stand for all (see `skeletons`).
"""

from dataclasses import field
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.units import Array
from potent.green.memory_kernel import BY_SOURCE_Z, BY_X, BY_Y, BY_Z, COMPONENTS, VALUE
from potent.integrals.influence import Influence, dipole_columns, source_columns
from potent.integrals.surface import Surface


@frozen
class WaveTerms:
    """The weights of the Green function's components, as an `Influence` has them.

    `readings` is (sector panels, kinds, components), and the rows run through each panel's kinds.
    `singularities` is (kinds, components, whole panels), and the columns run through each kind's
    panels. `waterline` has the same shape, or is zero. At speed, a last column for each of the
    `edges` holds the waterline's integral of dG/dt.
    """

    surface: Surface
    readings: Array
    singularities: Array
    waterline: Array | float = 0.0
    edges: Array = field(default_factory=lambda: np.empty(0, int))

    @classmethod
    def of_identity(cls, surface: Surface) -> "WaveTerms":
        """The potential of dipoles, and then of sources, which the lid does not have again."""
        sources = np.outer(np.eye(COMPONENTS)[VALUE], surface.on_hull)
        readings = np.ones((len(surface.sector), 1, COMPONENTS))
        return cls(surface, readings, np.array([dipole_columns(surface), sources]))

    @classmethod
    def of_sources(cls, surface: Surface, rows: list[Array]) -> "WaveTerms":
        """The first of the `rows` is the equation's. The others are wanted only on the hull."""
        readings = np.stack(rows, axis=1)
        readings[len(surface.hull.sector) :, 1:] = 0.0
        return cls(surface, readings, source_columns(surface)[None])

    @property
    def reading_kinds(self) -> int:
        return self.readings.shape[1]

    @property
    def shape(self) -> tuple[int, int]:
        size = self.surface.unknowns.size
        return size * self.reading_kinds, size * len(self.singularities) + len(self.edges)

    def influences(self) -> list[Influence]:
        """For each kind of reading, each kind of singularity."""
        lines = np.broadcast_to(self.waterline, self.singularities.shape)
        return [
            Influence(rows, columns, line)
            for rows in self.readings.swapaxes(0, 1)
            for columns, line in zip(self.singularities, lines, strict=True)
        ]

    # What follows is for flat panels, where each unknown is on one panel.

    @cached_property
    def row_panels(self) -> Array:
        return np.arange(self.shape[0]) // self.reading_kinds

    @cached_property
    def row_weights(self) -> Array:
        """(rows, components)."""
        return self.readings.reshape(-1, COMPONENTS)

    @cached_property
    def column_panels(self) -> Array:
        on_panels = np.tile(np.arange(len(self.surface.sector)), len(self.singularities))
        return np.append(on_panels, self.edges)

    def of_columns(self, weights: Array, columns: Array) -> Array:
        """From the shape of `singularities` to (components, images x columns), with no edges."""
        kinds, panels = np.divmod(columns, len(self.surface.sector))
        every_kind = np.tile(kinds, self.surface.hull.symmetry.order)
        return weights[every_kind, :, self.surface.with_images(panels)].T

    @cached_property
    def column_weights(self) -> Array:
        """Like `singularities`, but of whole panels with their waterline."""
        return self.singularities * self.surface.areas + self.waterline

    @property
    def has_dipoles(self) -> bool:
        """If so the columns take the Green function's derivatives, and otherwise the rows do."""
        return len(self.singularities) > 1

    def row_readings(self) -> Array:
        """As `potent.green.wave_products` takes them."""
        weights = self.row_weights[:, [VALUE, BY_X, BY_Y, BY_Z]] * [1, 1, 1, -1]
        weights[:, 1:] *= not self.has_dipoles
        return np.hstack([self.surface.field_points[self.row_panels] * [1, 1, -1], weights])

    def column_readings(self) -> Array:
        """The same for the columns, but not those of the `edges`."""
        own = self.column_weights[..., : len(self.surface.sector)]
        weights = own.swapaxes(1, 2).reshape(-1, COMPONENTS)[:, [VALUE, BY_X, BY_Y, BY_SOURCE_Z]]
        weights[:, 1:] *= -1.0 * self.has_dipoles
        places = self.surface.centroids[self.column_panels[: len(weights)]]
        return np.hstack([places * [1, 1, -1], weights])

    @cached_property
    def wavenumber(self) -> float:
        """That of the shortest wave to be trusted. A velocity is at most this times a potential."""
        return Resolution(self.surface.hull).wavenumber

    @cached_property
    def column_scales(self) -> Array:
        """The size of each column's strength in a wave of unit potential."""
        own = self.singularities[..., : len(self.surface.sector)]
        takes_derivatives = np.delete(own, VALUE, axis=1).any(axis=1).ravel()
        return np.append(
            np.where(takes_derivatives, 1.0, self.wavenumber), np.ones(len(self.edges))
        )
