"""Integrals of 1 / r and of its solid angle over polygons that lie in the free surface."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from impulsea_common.compiling import cached_njit
from impulsea_common.green.elementary import (
    BATCH,
    argument,
    inlined,
    log_ratio,
    whole_vectors,
)
from impulsea_common.units import Array
from potent.rankine.cells import Cells
from potent.rankine.stencils import Stencils

# Beyond this many of its radii, a cell's area and second moments give 1 / r to 1e-4.
_FAR = 7.0
# Where each row of a batch of points starts: the place, and then the integrals of 1 / r and of
# z / r^3, each plain and times x and y. Near a cell there is also a complex product.
_X, _Y, _Z, _SOURCE, _SOURCE_X, _SOURCE_Y, _DIPOLE, _DIPOLE_X, _DIPOLE_Y, _REAL, _IMAGINARY = (
    row * BATCH for row in range(11)
)
_LANES = 8


class Outlines(NamedTuple):
    """`corners` are from each centroid, anticlockwise and closed, and each cell's begin at its
    `starts`. `cells` has rows of the centroid, the area, the second moments xx, xy and yy, and the
    square of the far distance.
    """

    corners: Array
    starts: Array
    cells: Array


class Spread(NamedTuple):
    """By compressed rows: the `weights` (entries, 3) with which the values on some `neighbours`
    make up each cell's value, and its slopes along x and y.
    """

    starts: Array
    neighbours: Array
    weights: Array


def spread_of(stencils: Stencils) -> Spread:
    from scipy.sparse import eye_array

    parts = eye_array(stencils.by_x.shape[0], format="csr"), stencils.by_x, stencils.by_y
    pattern = abs(parts[0]) + abs(parts[1]) + abs(parts[2])
    rows, columns = pattern.tocoo().coords
    weights = np.column_stack([part[rows, columns] for part in parts])
    return Spread(pattern.indptr.astype(np.int64), columns.astype(np.int64), weights)


def outlines_of(cells: Cells) -> Outlines:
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
    rows = np.column_stack([cells.centroids[:, :2], cells.areas, *moments, far])
    return Outlines(corners, starts, rows)


@inlined
def _from_afar(cell: Array, batch: Array, count: int) -> None:
    """By the cell's area and second moments."""
    centre_x, centre_y, area, xx, xy, yy = cell[0], cell[1], cell[2], cell[3], cell[4], cell[5]
    for j in range(count):
        x, y, z = batch[_X + j] - centre_x, batch[_Y + j] - centre_y, batch[_Z + j]
        # The value is not used within the far distance.
        inverse = 1 / math.sqrt(max(x * x + y * y + z * z, area))
        square = inverse * inverse
        by_x, by_y = (xx * x + xy * y) * square, (xy * x + yy * y) * square
        trace, along = (xx + yy) * square, (by_x * x + by_y * y) * square
        angle = z * inverse * square
        batch[_SOURCE + j] = inverse * (area + 1.5 * along - 0.5 * trace)
        batch[_SOURCE_X + j], batch[_SOURCE_Y + j] = inverse * by_x, inverse * by_y
        batch[_DIPOLE + j] = angle * (area + 7.5 * along - 1.5 * trace)
        batch[_DIPOLE_X + j], batch[_DIPOLE_Y + j] = 3 * angle * by_x, 3 * angle * by_y


@inlined
def _add_edge(start: Array, end: Array, near: Array, count: int) -> None:
    """Hess and Smith (1964), from points at a depth z under the plane.

    About the point, the offset over r is grad r, and z times the offset over r^3 is -z grad(1 / r).
    So the moments too are sums over the edges. Half the solid angle is the argument of a product.
    """
    start_x, start_y, end_x, end_y = start[0], start[1], end[0], end[1]
    length = math.sqrt((end_x - start_x) ** 2 + (end_y - start_y) ** 2)
    if length == 0:
        return
    tx, ty = (end_x - start_x) / length, (end_y - start_y) / length
    for j in range(count):
        x, y, z = near[_X + j], near[_Y + j], near[_Z + j]
        ax, ay, bx, by = start_x - x, start_y - y, end_x - x, end_y - y
        ra, rb = math.sqrt(ax * ax + ay * ay + z * z), math.sqrt(bx * bx + by * by + z * z)
        aside = ax * ty - ay * tx
        of_inverse = log_ratio(ra + rb + length, max(ra + rb - length, 1e-300))
        at_ends = (bx * tx + by * ty) * rb - (ax * tx + ay * ty) * ra
        of_radius = (at_ends + (aside * aside + z * z) * of_inverse) / 2
        near[_SOURCE + j] += aside * of_inverse
        near[_SOURCE_X + j] += ty * of_radius
        near[_SOURCE_Y + j] -= tx * of_radius
        near[_DIPOLE_X + j] -= ty * z * of_inverse
        near[_DIPOLE_Y + j] += tx * z * of_inverse
        # Scaled so that many edges cannot overflow.
        scale = 1 / ((ra + z) * (rb + z))
        cosine, sine = 1 + (ax * bx + ay * by) * scale, aside * length * scale
        real, imaginary = near[_REAL + j], near[_IMAGINARY + j]
        near[_REAL + j] = real * cosine - imaginary * sine
        near[_IMAGINARY + j] = real * sine + imaginary * cosine


@inlined
def _exactly(corners: Array, near: Array, count: int) -> None:
    """The places are from the cell's centroid."""
    for j in range(count):
        near[_SOURCE + j] = near[_SOURCE_X + j] = near[_SOURCE_Y + j] = 0.0
        near[_DIPOLE_X + j] = near[_DIPOLE_Y + j] = near[_IMAGINARY + j] = 0.0
        near[_REAL + j] = 1.0
    for corner in range(len(corners) - 1):
        _add_edge(corners[corner], corners[corner + 1], near, count)
    for j in range(count):
        angle = 2 * argument(near[_REAL + j], abs(near[_IMAGINARY + j]))
        source = near[_SOURCE + j] - near[_Z + j] * angle
        near[_SOURCE + j], near[_DIPOLE + j] = source, angle
        near[_SOURCE_X + j] += near[_X + j] * source
        near[_SOURCE_Y + j] += near[_Y + j] * source
        near[_DIPOLE_X + j] += near[_X + j] * angle
        near[_DIPOLE_Y + j] += near[_Y + j] * angle


@inlined
def _integrate(
    cell: Array, corners: Array, batch: Array, count: int, near: Array, chosen: Array
) -> None:
    """Every point is taken as far, and then the near ones are gathered and done again."""
    _from_afar(cell, batch, count)
    found = 0
    for j in range(count):
        x, y, z = batch[_X + j] - cell[0], batch[_Y + j] - cell[1], batch[_Z + j]
        if x * x + y * y + z * z <= cell[6]:
            near[_X + found], near[_Y + found], near[_Z + found], chosen[found] = x, y, z, j
            found += 1
    if found:
        _exactly(corners, near, whole_vectors(found, _LANES))
    for row in range(_SOURCE, _REAL, BATCH):
        for j in range(found):
            batch[row + chosen[j]] = near[row + j]


@inlined
def _add_spread(integrals: Array, weights: Array, out: Array) -> None:
    """In the precision of `out`."""
    narrow = out.dtype.type
    plain, by_x, by_y = narrow(weights[0]), narrow(weights[1]), narrow(weights[2])
    for row in range(0, 6 * BATCH, 3 * BATCH):
        for j in range(BATCH):
            own = plain * integrals[row + j] + by_x * integrals[row + BATCH + j]
            out[row // 3 + j] += own + by_y * integrals[row + 2 * BATCH + j]


@cached_njit(nogil=True, error_model="numpy")
def _add_cells(
    points: Array, outlines: Outlines, spread: Spread, weight: float, out: Array
) -> None:
    """`out` is (cells, 2 x BATCH)."""
    batch, near = np.zeros(_REAL), np.ones(_IMAGINARY + BATCH)
    chosen, integrals = np.zeros(BATCH, np.int64), np.zeros(6 * BATCH, out.dtype)
    for j in range(len(points)):
        batch[_X + j], batch[_Y + j], batch[_Z + j] = points[j, 0], points[j, 1], abs(points[j, 2])
    for cell in range(len(outlines.cells)):
        corners = outlines.corners[outlines.starts[cell] : outlines.starts[cell + 1]]
        _integrate(outlines.cells[cell], corners, batch, len(points), near, chosen)
        for j in range(6 * BATCH):
            integrals[j] = weight * batch[_SOURCE + j]
        for entry in range(spread.starts[cell], spread.starts[cell + 1]):
            _add_spread(integrals, spread.weights[entry], out[spread.neighbours[entry]])


def cell_influences(
    reflections: Array, points: Array, outlines: Outlines, spread: Spread, precision: type
) -> Array:
    """(cells, 2, points): the integrals of 1 / r and of z / r^3 times a value that is 1 on one
    cell, and varies across each by its fitted slopes. There are at most `BATCH` points.

    Each row (sign, offset, weight) of `reflections` moves the point's z to sign z + offset.
    """
    assert len(points) <= BATCH
    out: Array = np.zeros((len(spread.starts) - 1, 2 * BATCH), precision)
    for sign, offset, weight in reflections.tolist():
        images = np.ascontiguousarray(points * [1, 1, sign] + [0, 0, offset])
        _add_cells(images, outlines, spread, weight, out)
    return out.reshape(-1, 2, BATCH)[..., : len(points)]
