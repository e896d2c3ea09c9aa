"""The wave part of the pulsating Green function, and its matrices on the panels.

The rest of the function is Rankine sources: the source, its image in the surface, and in the bed.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.frequency.deep import deep_table, deep_wave
from potent.frequency.quintic_tables import compiled, look_up
from potent.frequency.sea_bed import SeaBed
from potent.green.memory_kernel import BY_SOURCE_Z, BY_X, BY_Y, BY_Z, VALUE
from potent.integrals.influence import Influence
from potent.integrals.schemes import scheme_of
from potent.integrals.surface import Surface
from potent.integrals.unknowns import Rows, as_index

# Gauss points along a side: far from a panel's image in the surface, near it, and very near.
_ORDERS = (1, 2, 5)
_NEAR, _VERY_NEAR = 3.0, 1.0


class Waves(NamedTuple):
    """In deep water `depth` is 0, and the tables of the bed are not used."""

    nu: float
    depth: float
    deep_cells: Array
    deep_axes: Array
    sum_cells: Array
    sum_axes: Array
    gap_cells: Array
    gap_axes: Array


def waves_at(frequency: float, depth: float, span: float, draft: float) -> Waves:
    """For points up to `span` apart and `draft` deep."""
    if math.isinf(depth):
        return Waves(frequency**2, 0.0, *deep_table(), *deep_table(), *deep_table())
    bed = SeaBed(depth, frequency)
    tables = *bed.table(span, draft, True), *bed.table(span, draft, False)
    return Waves(frequency**2, float(depth), *deep_table(), *tables)


@compiled
def wave_part(
    waves: Waves, distance: float, z: float, zeta: float
) -> tuple[complex, complex, complex, complex]:
    """The value, and its derivatives in R, z and zeta."""
    value, radial, rising = deep_wave(
        waves.deep_cells, waves.deep_axes, waves.nu, distance, z + zeta
    )
    if waves.depth == 0:
        return value, radial, rising, rising
    summed = look_up(waves.sum_cells, waves.sum_axes, distance, z + zeta + 2 * waves.depth)
    apart = look_up(waves.gap_cells, waves.gap_axes, distance, abs(z - zeta))
    rising, parting = rising + summed[2], apart[2] * math.copysign(1.0, z - zeta)
    return (
        value + summed[0] + apart[0],
        radial + summed[1] + apart[1],
        rising + parting,
        rising - parting,
    )


@compiled
def evaluate(waves: Waves, pairs: Array) -> Array:
    """`wave_part` for each row (R, z, zeta)."""
    out = np.empty((len(pairs), 4), np.complex128)
    for i in range(len(pairs)):
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = wave_part(
            waves, pairs[i, 0], pairs[i, 1], pairs[i, 2]
        )
    return out


def _rules(panels: Panels) -> Array:
    """(panels, points of all the orders, 4): x, y, z and the area that each stands for."""
    rules = [np.column_stack([panels.centroids, panels.areas])[:, None]]
    corners = panels.vertices[:, [0, 1, 3, 2]].reshape(-1, 2, 2, 3)
    for order in _ORDERS[1:]:
        nodes, weights = np.polynomial.legendre.leggauss(order)
        shapes, slopes = np.array([1 - nodes, 1 + nodes]) / 2, np.outer([-1, 1], np.ones(order))
        points, first, second = (
            np.einsum("au,bv,pabx->puvx", *pair, corners).reshape(len(corners), -1, 3)
            for pair in ((shapes, shapes), (slopes, shapes), (shapes, slopes))
        )
        areas = norm(np.cross(first, second)) * np.outer(weights, weights).ravel()
        areas *= (panels.areas / areas.sum(axis=1))[:, None]
        rules.append(np.concatenate([points, areas[..., None]], axis=2))
    return np.concatenate(rules, axis=1)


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
            start, stop = 0, 1
            if reach < (_NEAR * sizes[j]) ** 2:
                start, stop = (5, 30) if reach < (_VERY_NEAR * sizes[j]) ** 2 else (1, 5)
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
        self._rules, self._sizes = _rules(panels), norm(panels.sides).max(axis=1)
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
