"""The matrices of the pulsating Green function's wave part on the panels."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.geometry.panels import norm
from impulsea_common.green.pulsating import Waves, source_rules
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.frequency.wave_kernel import add_waves
from potent.integrals.influence import Influence
from potent.integrals.schemes import scheme_of
from potent.integrals.surface import Surface
from potent.integrals.unknowns import Rows, as_index


class WaveMatrices:
    """The wave part of some influences, for every symmetry class."""

    def __init__(self, surface: Surface, influences: Sequence[Influence]) -> None:
        self._points, self._unknowns = surface.field_points, surface.unknowns
        sampled = surface.with_images(surface.unknowns.samples)
        panels = surface.panels.where(sampled)
        self._rules, self._sizes = source_rules(panels), norm(panels.sides).max(axis=1)
        own = np.column_stack([surface.centroids, surface.areas])[sampled]
        scheme_of(surface.hull).adapt_source_rules(
            self._rules, self._sizes, own, surface.on_hull[sampled]
        )
        self._rows = np.stack([each.rows for each in influences], axis=1)
        self._columns = np.stack([each.columns.T for each in influences], axis=1)[sampled]
        self._characters = surface.hull.symmetry.characters

    def add_to(self, matrices: Array, waves: Waves) -> None:
        """`matrices` is (influences, classes, unknowns, unknowns), and complex."""

        def at_points(points: Rows) -> Array:
            band, on_panels = as_index(points), (self._rules, self._sizes)
            shape = *matrices.shape[:2], len(points), len(self._unknowns.samples)
            out = np.zeros(shape, matrices.dtype)
            weights = self._rows[band], self._columns, self._characters
            add_waves(waves, self._points[band], *on_panels, *weights, out)
            return out

        def add(rows: range) -> None:
            matrices[:, :, as_index(rows)] += self._unknowns.wave_matrix(rows, at_points)

        with workers() as team:
            team.each(add, bands(self._unknowns.size))
