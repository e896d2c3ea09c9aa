"""The matrices of the pulsating Green function's wave part on the panels."""

import math
from collections.abc import Sequence

import numpy as np

from impulsea_common.geometry.panels import norm
from impulsea_common.green.pulsating import Waves, rule_for, source_rules, wave_part
from impulsea_common.green.quintic_tables import compiled
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.green.memory_kernel import BY_SOURCE_Z, BY_X, BY_Y, BY_Z, VALUE
from potent.integrals.influence import Influence
from potent.integrals.schemes import scheme_of
from potent.integrals.surface import Surface
from potent.integrals.unknowns import Rows, as_index


@compiled
def _add_waves(
    waves: Waves,
    points: Array,
    rules: Array,
    sizes: Array,
    rows: Array,
    columns: Array,
    characters: Array,
    out: Array,
) -> None:
    width, parts = out.shape[3], np.zeros(columns.shape[2], np.complex128)
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        for j in range(len(rules)):
            reach = (
                (x - rules[j, 0, 0]) ** 2 + (y - rules[j, 0, 1]) ** 2 + (z + rules[j, 0, 2]) ** 2
            )
            start, stop = rule_for(reach, sizes[j])
            parts[:] = 0
            for n in range(start, stop):
                dx, dy, area = x - rules[j, n, 0], y - rules[j, n, 1], rules[j, n, 3]
                distance = math.sqrt(dx * dx + dy * dy)
                value, radial, by_z, by_zeta = wave_part(waves, distance, z, rules[j, n, 2])
                radial *= area / distance if distance > 0 else 0.0
                parts[VALUE] += area * value
                parts[BY_X] += dx * radial
                parts[BY_Y] += dy * radial
                parts[BY_Z] += area * by_z
                parts[BY_SOURCE_Z] += area * by_zeta
            image, column = divmod(j, width)
            for m in range(out.shape[0]):
                total = 0j
                for c in range(len(parts)):
                    total += rows[i, m, c] * columns[j, m, c] * parts[c]
                for kind in range(out.shape[1]):
                    out[m, kind, i, column] += characters[kind, image] * total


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
            _add_waves(waves, self._points[band], *on_panels, *weights, out)
            return out

        def add(rows: range) -> None:
            matrices[:, :, as_index(rows)] += self._unknowns.wave_matrix(rows, at_points)

        with workers() as team:
            team.each(add, bands(self._unknowns.size))
