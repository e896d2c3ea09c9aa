"""Integrals of 1 / r and of its solid angle over polygons that lie in the free surface."""

import math

import numpy as np
import shapely

from impulsea_common.compiling import cached_njit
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


@cached_njit(error_model="numpy")
def _exact(corners: Array, x: float, y: float, z: float, out: Array) -> None:
    """Edge by edge (Hess and Smith 1964), from a point at a depth z under the plane.

    About the point, the offset over r is grad r, and z times the offset over r^3 is -z grad(1 / r).
    So the moments too are sums over the edges.
    """
    out[:] = 0.0
    for corner in range(len(corners) - 1):
        ax, ay = corners[corner, 0] - x, corners[corner, 1] - y
        bx, by = corners[corner + 1, 0] - x, corners[corner + 1, 1] - y
        ra, rb = math.sqrt(ax * ax + ay * ay + z * z), math.sqrt(bx * bx + by * by + z * z)
        length, swept = math.hypot(bx - ax, by - ay), ax * by - ay * bx
        out[1, 0] += 2 * math.atan2(swept, ra * rb + ax * bx + ay * by + z * (z + ra + rb))
        if length > 0:
            tx, ty, aside = (bx - ax) / length, (by - ay) / length, swept / length
            of_inverse = math.log((ra + rb + length) / max(ra + rb - length, 1e-300))
            at_ends = (bx * tx + by * ty) * rb - (ax * tx + ay * ty) * ra
            of_radius = (at_ends + (aside * aside + z * z) * of_inverse) / 2
            out[0, 0] += aside * of_inverse
            out[0, 1] += ty * of_radius
            out[0, 2] -= tx * of_radius
            out[1, 1] -= ty * z * of_inverse
            out[1, 2] += tx * z * of_inverse
    out[0, 0] -= z * out[1, 0]
    for kernel in range(2):
        out[kernel, 1] += x * out[kernel, 0]
        out[kernel, 2] += y * out[kernel, 0]


@cached_njit(nogil=True, error_model="numpy", fastmath={"contract", "arcp"})
def add_cells(
    points: Array, corners: Array, starts: Array, cells: Array, characters: Array, out: Array
) -> None:
    """Add the two integrals from `points` to `out` (2, 3, classes, points, cells of the sector):
    each plain, and times x and y from the cell's centroid. `characters` are (3, classes, images).
    """
    size, own = out.shape[4], np.empty((2, 3))
    for i in range(len(points)):
        z = abs(points[i, 2])
        for cell in range(len(cells)):
            x, y = points[i, 0] - cells[cell, 0], points[i, 1] - cells[cell, 1]
            square = x * x + y * y + z * z
            if square > cells[cell, 6]:
                inverse = 1 / math.sqrt(square)
                by_x = (cells[cell, 3] * x + cells[cell, 4] * y) / square
                by_y = (cells[cell, 4] * x + cells[cell, 5] * y) / square
                trace = (cells[cell, 3] + cells[cell, 5]) / square
                along, angle = (by_x * x + by_y * y) / square, z * inverse / square
                own[0, 0] = inverse * (cells[cell, 2] + 1.5 * along - 0.5 * trace)
                own[1, 0] = angle * (cells[cell, 2] + 7.5 * along - 1.5 * trace)
                own[0, 1], own[0, 2] = inverse * by_x, inverse * by_y
                own[1, 1], own[1, 2] = 3 * angle * by_x, 3 * angle * by_y
            else:
                _exact(corners[starts[cell] : starts[cell + 1]], x, y, z, own)
            image, column = divmod(cell, size)
            for power in range(3):
                for kind in range(characters.shape[1]):
                    sign = characters[power, kind, image]
                    out[0, power, kind, i, column] += sign * own[0, power]
                    out[1, power, kind, i, column] += sign * own[1, power]
