"""The few Gauss points of a patch from which the waves' part of the Green function follows.

That part is singular only at a point's image in the surface, so at a depth d it is smooth over a
distance d. It is taken on a thinned grid of the Gauss points, and interpolated to the rest.
"""

import math
from typing import Any

import numpy as np

from impulsea_common.geometry.elements import interpolation
from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array

# Samples stand this share of their depth apart, or this many radians of the normal.
SPACING, _TURN = 0.25, 0.3
_FEWEST, _STENCIL, _CARRIED = 5, 6, 5


def _chosen_lines(points: Array, normals: Array) -> Array:
    """Indices along the first axis of a grid."""
    depths = -np.maximum(points[1:, :, 2], points[:-1, :, 2])
    costs = np.maximum(
        norm(np.diff(points, axis=0)) / (SPACING * depths), norm(np.diff(normals, axis=0)) / _TURN
    )
    costs = np.clip(costs.max(axis=1), (_FEWEST - 1) / (len(points) - 1), None).clip(max=1)
    running = np.append(0, np.cumsum(costs))
    targets = np.linspace(0, running[-1], math.ceil(running[-1] - 1e-6) + 1)
    return np.union1d(
        np.abs(running[:, None] - targets).argmin(axis=0), np.nonzero(costs == 1)[0] + [[0], [1]]
    )


def _weights(places: Array, known: Array, line: int) -> Array:
    offsets = places[known] - places[line]
    return interpolation(offsets / np.abs(offsets).max(), np.zeros(1))[0][0]


def _along_first_axis(
    points: Array, normals: Array, parameters: Array, least_depth: float
) -> Array:
    """(lines, lines): the weight of each chosen line in every line."""
    deep = np.nonzero(-points[..., 2].min(axis=1) >= least_depth)[0]
    kept = slice(deep[0], deep[-1] + 1) if len(deep) >= _CARRIED else slice(0, len(points))
    chosen = kept.start + _chosen_lines(points[kept], normals[kept])
    weights, width = np.zeros((len(points), len(points))), min(_STENCIL, len(chosen))
    weights[chosen, chosen] = 1.0
    # A crowded mapping has no slope at the waterline, so there the distance is the variable.
    distances = np.append(0, np.cumsum(norm(np.diff(points, axis=0)).mean(axis=1)))
    for line in np.setdiff1d(np.arange(len(points)), chosen):
        if chosen[0] < line < chosen[-1]:
            first = np.clip(np.searchsorted(chosen, line) - width // 2, 0, len(chosen) - width)
            near, places = chosen[first : first + width], parameters
        else:
            near, places = chosen[:_CARRIED] if line < chosen[0] else chosen[-_CARRIED:], distances
        weights[line, near] = _weights(places, near, line)
    return weights


def from_samples(points: Array, normals: Array, parameters: list[Array], least_depth: float) -> Any:
    """For a grid (u, v, 3) at `parameters`: the sparse matrix from its samples to all of it.

    Lines that lie wholly above `least_depth` are not sampled, but carried up from those below.
    """
    from scipy import sparse

    along, across = (
        _along_first_axis(points.swapaxes(0, axis), normals.swapaxes(0, axis), own, least_depth)
        for axis, own in enumerate(parameters)
    )
    return sparse.kron(sparse.csr_array(along), sparse.csr_array(across), format="csr")
