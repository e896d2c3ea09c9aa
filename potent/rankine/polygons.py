"""Integrals of 1 / r and of its solid angle over polygons that lie in the free surface."""

import math

import numpy as np
import shapely
from numba import njit

from impulsea_common.units import Array
from potent.rankine.cells import Cells

# Beyond this many of its radii, a cell's area and second moments give 1 / r to 1e-4.
_FAR = 7.0


def outlines_of(cells: Cells) -> tuple[Array, Array, Array]:
    """Corners from each centroid, anticlockwise and closed; where each cell's start; and rows of
    the centroid, the area, the second moments xx, xy and yy, and the square of the far distance.
    """
    rings = shapely.get_exterior_ring(cells.whole)
    rings = np.where(shapely.is_ccw(rings), rings, shapely.reverse(rings))
    corners, owners = shapely.get_coordinates(rings, return_index=True)
    corners -= cells.centroids[owners, :2]
    starts = np.searchsorted(owners, np.arange(len(rings) + 1))
    a, b = corners, np.roll(corners, -1, axis=0)
    fans = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) * (owners == np.roll(owners, -1)) / 24
    moments = [
        np.bincount(
            owners, fans * ((a + b)[:, i] * (a + b)[:, j] + a[:, i] * a[:, j] + b[:, i] * b[:, j])
        )
        for i, j in ((0, 0), (0, 1), (1, 1))
    ]
    far = _FAR**2 * np.maximum.reduceat((corners**2).sum(axis=1), starts[:-1])
    return corners, starts, np.column_stack([cells.centroids[:, :2], cells.areas, *moments, far])


@njit(inline="always", error_model="numpy")
def _exact(
    corners: Array, first: int, last: int, x: float, y: float, z: float
) -> tuple[float, float]:
    """Edge by edge (Hess and Smith 1964), from a point at a depth z under the plane."""
    source = angle = 0.0
    for corner in range(first, last - 1):
        ax, ay = corners[corner, 0] - x, corners[corner, 1] - y
        bx, by = corners[corner + 1, 0] - x, corners[corner + 1, 1] - y
        ra, rb = math.sqrt(ax * ax + ay * ay + z * z), math.sqrt(bx * bx + by * by + z * z)
        length, swept = math.hypot(bx - ax, by - ay), ax * by - ay * bx
        if length > 0:
            source += swept / length * math.log((ra + rb + length) / max(ra + rb - length, 1e-300))
        angle += 2 * math.atan2(swept, ra * rb + ax * bx + ay * by + z * (z + ra + rb))
    return source - z * angle, angle


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "arcp"})
def add_cells(
    points: Array, corners: Array, starts: Array, cells: Array, characters: Array, out: Array
) -> None:
    """Add to `out` (2, classes, points, cells of the sector) the two integrals from `points`."""
    size = out.shape[3]
    for i in range(len(points)):
        z = abs(points[i, 2])
        for cell in range(len(cells)):
            x, y = points[i, 0] - cells[cell, 0], points[i, 1] - cells[cell, 1]
            square = x * x + y * y + z * z
            if square > cells[cell, 6]:
                inverse = 1 / math.sqrt(square)
                trace = (cells[cell, 3] + cells[cell, 5]) / square
                along = cells[cell, 3] * x * x + 2 * cells[cell, 4] * x * y + cells[cell, 5] * y * y
                along /= square * square
                source = inverse * (cells[cell, 2] + 1.5 * along - 0.5 * trace)
                angle = z * inverse / square * (cells[cell, 2] + 7.5 * along - 1.5 * trace)
            else:
                source, angle = _exact(corners, starts[cell], starts[cell + 1], x, y, z)
            image, column = divmod(cell, size)
            for kind in range(len(characters)):
                out[0, kind, i, column] += characters[kind, image] * source
                out[1, kind, i, column] += characters[kind, image] * angle
