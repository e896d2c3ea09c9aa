"""From values on the cells of a panelled free surface to any place among them."""

from typing import Any

import numpy as np

from impulsea_common.geometry.hull import Waterline
from impulsea_common.units import Array

_NEIGHBOURS = 16
_POWERS = np.array([(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)])
# What a unit of each term costs the fit, so that too few cells leave it a plane or a constant.
_RIDGE = 1e-3 * _POWERS.sum(axis=1) ** 2


def _in_sight(waterline: Waterline, starts: Array, ends: Array) -> Array:
    """Whether each straight line keeps to the water. The two sides of a fine bow must not mix."""
    import shapely

    shore = shapely.multilinestrings(np.stack([waterline.starts, waterline.ends], axis=1)[..., :2])
    shapely.prepare(shore)
    lines = shapely.linestrings(np.stack([starts, ends], axis=1))
    return ~shapely.intersects(shore, lines)


def cell_interpolation(centroids: Array, waterline: Waterline, points: Array) -> Any:
    """The sparse matrix (points, cells) of a quadratic fitted by moving least squares."""
    from scipy.sparse import csr_array
    from scipy.spatial import cKDTree

    count = min(_NEIGHBOURS, len(centroids))
    distances, near = cKDTree(centroids[:, :2]).query(points[:, :2], range(1, count + 1))
    # The furthest has no weight, so that the fit does not jump as cells come and go.
    reach = distances[:, -1:] * (1 + 1e-9)
    weights = (1 - (distances / reach) ** 2) / (0.05 + (distances / reach) ** 2)
    if len(waterline):
        starts, ends = points[:, :2].repeat(count, axis=0), centroids[near.ravel(), :2]
        seen = _in_sight(waterline, starts, ends).reshape(near.shape)
        weights *= seen | ~seen.any(axis=1, keepdims=True)
    weights /= weights.max(axis=1, keepdims=True)
    offsets = (centroids[near, :2] - points[:, None, :2]) / reach[..., None]
    design = (offsets[:, :, None] ** _POWERS).prod(axis=3) * weights[..., None]
    normal = design.swapaxes(1, 2) @ design + np.diag(_RIDGE**2)
    fit = np.linalg.solve(normal, design.swapaxes(1, 2))[:, 0] * weights
    rows = np.arange(len(points)).repeat(count)
    return csr_array((fit.ravel(), (rows, near.ravel())), shape=(len(points), len(centroids)))
