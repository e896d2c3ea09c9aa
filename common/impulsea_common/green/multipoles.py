"""The integral of 1 / r over a distant flat panel, by its multipoles up to the fourth order.

Let a be the radius of the panel about its centroid, A its area, and (x, y) the point's place along
two axes in its plane. With u = a x / r^2, v = a y / r^2 and s = a^2 / r^2, Legendre's series is
(A / r) F(u, v, s) for a polynomial F.

What is left out is of the order (a / r)^5. From `FAR` radii on, it is at most 1e-6 of A / r in the
potential and 5e-6 of A / r^2 in its gradient, even for a sliver. Further off only the rounding of
single precision remains, so a row of a matrix errs by under 1e-6 of its sum.
"""

import math

import numpy as np

from impulsea_common.geometry.panels import Panels
from impulsea_common.green.elementary import (
    BATCH,
    entry,
    inlined,
    single,
    vectorised,
    whole_vectors,
)
from impulsea_common.green.vectors import Vector, dot
from impulsea_common.units import Array

FAR = 8.0
# The columns of `expansions`. In a batch each is a row, and the rows of the results follow them.
_CENTROID, _REMAINDER, _FIRST_AXIS, _SECOND_AXIS, _RADIUS_SQUARED, _AREA = 0, 3, 6, 9, 12, 13
_PLAIN, _TIMES_S, _TIMES_S2, TERMS = 14, 26, 32, 33
IS_NEAR, COMPONENTS_FROM, ROWS = TERMS, TERMS + 1, TERMS + 6
# Three points each way are exact for the fourth moments of any flat quadrilateral.
_NODES, _WEIGHTS = 0.5 + np.array([-1, 0, 1]) * math.sqrt(0.15), np.array([5, 8, 5]) / 18


def _moments(x: Array, y: Array) -> dict[tuple[int, int], Array]:
    """The means of x^i y^j over quadrilaterals, whose vertices are (panels, 4)."""
    p, q = np.repeat(_NODES, 3), np.tile(_NODES, 3)
    shape = np.array([(1 - p) * (1 - q), p * (1 - q), p * q, (1 - p) * q])
    by_p, by_q = np.array([q - 1, 1 - q, q, -q]), np.array([p - 1, -p, p, 1 - p])
    areas = ((x @ by_p) * (y @ by_q) - (x @ by_q) * (y @ by_p)) * np.outer(
        _WEIGHTS, _WEIGHTS
    ).ravel()
    xs, ys = [areas / areas.sum(axis=1, keepdims=True)], [np.ones_like(areas)]
    for _ in range(4):
        xs.append(xs[-1] * (x @ shape))
        ys.append(ys[-1] * (y @ shape))
    return {(i, j): np.einsum("pn,pn->p", xs[i], ys[j]) for i in range(5) for j in range(5 - i)}


def expansions(panels: Panels, axes: Array, corners: Array) -> Array:
    """(panels, `TERMS`), from two `axes` in each panel and its `corners` (panels, 2, 4) on them."""
    radii = np.sqrt((corners**2).sum(axis=1).max(axis=1))
    m = _moments(*corners.swapaxes(0, 1) / radii[:, None])
    # The coefficients of F, as `_polynomial` reads them.
    plain = [
        leading * math.comb(order, j) * m[order - j, j]
        for order, leading in ((2, 3 / 2), (3, 5 / 2), (4, 35 / 8))
        for j in range(order + 1)
    ]
    times_s = [
        leading * math.comb(order, j) * (m[order - j + 2, j] + m[order - j, j + 2])
        for order, leading in ((0, -1 / 2), (1, -3 / 2), (2, -30 / 8))
        for j in range(order + 1)
    ]
    times_s2 = 3 / 8 * (m[4, 0] + 2 * m[2, 2] + m[0, 4])
    # Two single-precision numbers hold a centroid, so that a hull may lie far from the origin.
    rounded = panels.centroids.astype(single)
    place = rounded, panels.centroids - rounded, radii[:, None] * axes.reshape(-1, 6)
    return np.column_stack([*place, radii**2, panels.areas, *plain, *times_s, times_s2])


@inlined
def _three(batch: Array, row: int, j: int) -> Vector:
    return entry(batch, row, j), entry(batch, row + 1, j), entry(batch, row + 2, j)


@inlined
def _homogeneous(batch: Array, row: int, j: int, order: int, u: float, v: float) -> Vector:
    """The sum of c_n u^(order - n) v^n, with c_0 in `row`, and its derivatives in u and v."""
    value, by_u, by_v, power = entry(batch, row, j), single(0), single(0), single(1)
    # A loop of fixed length is unrolled, which lets the loop around it vectorise.
    for n in range(1, 5):
        if n <= order:
            term = entry(batch, row + n, j) * power
            value, by_u, by_v = value * u + term * v, by_u * u + value, by_v * u + single(n) * term
            power *= v
    return value, by_u, by_v


@inlined
def _polynomial(batch: Array, j: int, u: float, v: float, s: float) -> tuple[float, Vector]:
    """F; then F + 2 (u F_u + v F_v + s F_s), F_u and F_v, which make up the gradient."""
    two = _homogeneous(batch, _PLAIN, j, 2, u, v)
    three = _homogeneous(batch, _PLAIN + 3, j, 3, u, v)
    four = _homogeneous(batch, _PLAIN + 7, j, 4, u, v)
    s_three = _homogeneous(batch, _TIMES_S + 1, j, 1, u, v)
    s_four = _homogeneous(batch, _TIMES_S + 3, j, 2, u, v)
    second, third = two[0] + s * entry(batch, _TIMES_S, j), three[0] + s * s_three[0]
    fourth = four[0] + s * (s_four[0] + s * entry(batch, _TIMES_S2, j))
    by_u = two[1] + three[1] + four[1] + s * (s_three[1] + s_four[1])
    by_v = two[2] + three[2] + four[2] + s * (s_three[2] + s_four[2])
    in_s = s * (entry(batch, _TIMES_S, j) + s_three[0] + s_four[0])
    in_s += single(2) * s * s * entry(batch, _TIMES_S2, j)
    radial = single(5) * second + single(7) * third + single(9) * fourth - single(2) * in_s
    return single(1) + (second + third + fourth), (single(1) + radial, by_u, by_v)


@vectorised
def add_far_sources(point: Vector, sign: float, weight: float, count: int, batch: Array) -> int:
    """Add the far panels to the batch's five components. Mark the rest, and count them."""
    high = single(point[0]), single(point[1]), single(point[2])
    low = single(point[0] - high[0]), single(point[1] - high[1]), single(point[2] - high[2])
    near = np.int32(0)
    for j in range(whole_vectors(count, 16)):
        centroid, remainder = _three(batch, _CENTROID, j), _three(batch, _REMAINDER, j)
        x = (high[0] - centroid[0]) + (low[0] - remainder[0])
        y = (high[1] - centroid[1]) + (low[1] - remainder[1])
        z = (high[2] - centroid[2]) + (low[2] - remainder[2])
        first, second = _three(batch, _FIRST_AXIS, j), _three(batch, _SECOND_AXIS, j)
        square, radius_squared = x * x + y * y + z * z, entry(batch, _RADIUS_SQUARED, j)
        is_near = square < single(FAR**2) * radius_squared
        inverse = single(0) if is_near else single(1) / square
        u, v = dot((x, y, z), first) * inverse, dot((x, y, z), second) * inverse
        value, (radial, by_u, by_v) = _polynomial(batch, j, u, v, radius_squared * inverse)
        monopole = single(weight) * entry(batch, _AREA, j) * np.sqrt(inverse)
        scale, at = monopole * inverse, COMPONENTS_FROM * BATCH + j
        by_z = scale * (by_u * first[2] + by_v * second[2] - radial * z)
        batch[at] += monopole * value
        batch[at + BATCH] += scale * (by_u * first[0] + by_v * second[0] - radial * x)
        batch[at + 2 * BATCH] += scale * (by_u * first[1] + by_v * second[1] - radial * y)
        batch[at + 3 * BATCH] += single(sign) * by_z
        batch[at + 4 * BATCH] -= by_z
        batch[IS_NEAR * BATCH + j] = is_near
        near = np.int32(near + is_near)
    return int(near)
