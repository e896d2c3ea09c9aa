"""The wave part of the pulsating Green function, and the Gauss rules that integrate it on panels.

The rest of the function is Rankine sources: the source, its image in the surface, and in the bed.
"""

import math
from typing import NamedTuple

import numpy as np

from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.green.deep import deep_table, deep_wave
from impulsea_common.green.quintic_tables import compiled, look_up
from impulsea_common.green.sea_bed import SeaBed
from impulsea_common.units import Array

# Gauss points along a side: far from a panel's image in the surface, near it, and very near.
_ORDERS = (1, 2, 5)
NEAR, _VERY_NEAR = 3.0, 1.0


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


def source_rules(panels: Panels) -> Array:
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
def rule_for(reach: float, size: float) -> tuple[int, int]:
    """Which of a panel's `source_rules` to use. `reach` is the squared distance to its image."""
    if reach < (NEAR * size) ** 2:
        return (5, 30) if reach < (_VERY_NEAR * size) ** 2 else (1, 5)
    return 0, 1
