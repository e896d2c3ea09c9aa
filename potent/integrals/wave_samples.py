"""The few Gauss points of a patch from which the waves' part of the Green function follows.

That part is singular only at a point's image in the surface, so at a depth d it is smooth over a
distance d. It is taken on a thinned grid of the Gauss points, and interpolated to the rest.
"""

import math
from typing import Any

import numpy as np

from common.geometry.elements import interpolation
from common.geometry.panels import norm
from common.units import Array

# Samples stand this share of their depth apart, or this many radians of the normal.
SPACING, _TURN = 0.25, 0.3
_FEWEST, _STENCIL = 5, 6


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


def _from_lines(parameters: Array, chosen: Array) -> Array:
    """(lines, lines): the weights of the nearest chosen lines in each."""
    weights, width = np.zeros((len(parameters), len(parameters))), min(_STENCIL, len(chosen))
    weights[chosen, chosen] = 1.0
    for line in np.setdiff1d(np.arange(len(parameters)), chosen):
        first = np.clip(np.searchsorted(chosen, line) - width // 2, 0, len(chosen) - width)
        near = chosen[first : first + width]
        offsets = parameters[near] - parameters[line]
        weights[line, near] = interpolation(offsets / np.ptp(offsets), np.zeros(1))[0]
    return weights


def from_samples(points: Array, normals: Array, parameters: list[Array]) -> Any:
    """For a grid (u, v, 3) at `parameters`: the sparse matrix from its samples to all of it."""
    from scipy import sparse

    lines = (
        _chosen_lines(points, normals),
        _chosen_lines(*(a.swapaxes(0, 1) for a in (points, normals))),
    )
    along, across = map(sparse.csr_array, map(_from_lines, parameters, lines))
    return sparse.kron(along, across, format="csr")
