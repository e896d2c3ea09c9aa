"""Integrals of 1 / r and its normal derivative over curved elements.

Each result is a weight for one Gauss point of an element. Far away it is Gauss's own; nearer, it is
the integral of the kernel times the polynomial that is 1 at that point and 0 at the others.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit, inlined_njit
from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.elements import NODES, to_powers
from impulsea_common.geometry.panels import norm
from impulsea_common.green.vectors import Vector, cross, dot, minus
from impulsea_common.units import Array

DIPOLES, SOURCES = 0, 1
# An element, or a box of one, is taken by one rule from this many of its radii away.
_FAR, _APART = 3.5, 1.7
# The derivative that a plate needs is more singular, and needs this much more room.
_PLATE_ROOM = 1.7
_SMALLEST_BOX, _MOST_BOXES, _TERMS = 1e-7, 128, len(NODES)
_RAYS, _ALONG_RAY = 8, 8
_compiled = cached_njit(nogil=True, error_model="numpy", fastmath=True)


class CurvedSources(NamedTuple):
    """`shapes` are the elements' coefficients, and `lagrange` those of the Gauss polynomials.

    `spheres` (elements, 4) enclose them. `cells` (elements, 7, cells) holds each Gauss point, its
    vector area and its area. Each rule is (nodes, weights).
    """

    shapes: Array
    senses: Array
    spheres: Array
    cells: Array
    lagrange: Array
    box_rule: Array
    fan_rule: Array
    ray_rule: Array
    finite_part: Array


def curved_sources(panels: CurvedPanels) -> CurvedSources:
    elements, powers, gauss = panels.elements, to_powers(NODES), np.polynomial.legendre.leggauss
    nodes = elements.nodes.reshape(len(elements), -1, 3)
    centres = nodes.mean(axis=1)
    cells = np.column_stack([panels.centroids, panels.vector_areas, panels.areas])
    along = gauss(_ALONG_RAY)[0]
    # Hadamard's finite part of t^(n - 2) from -1 to 1.
    moments = [0.0 if n % 2 else 2 / (n - 1) for n in range(_ALONG_RAY)]
    return CurvedSources(
        np.ascontiguousarray(np.einsum("ai,eijx,bj->eabx", powers, elements.nodes, powers)),
        elements.senses.astype(float),
        np.column_stack([centres, norm(nodes - centres[:, None]).max(axis=1)]),
        np.ascontiguousarray(cells.reshape(len(elements), -1, 7).swapaxes(1, 2)),
        np.ascontiguousarray(to_powers(elements.rule[0])),
        np.array(gauss(elements.points_per_side + 1)),
        np.array(gauss(_RAYS)),
        np.array(gauss(_ALONG_RAY)),
        moments @ to_powers(along) * along**2,
    )


@_compiled
def _surface(shapes: Array, element: int, u: float, v: float) -> tuple[Vector, Vector, Vector]:
    """The point, and its derivatives in u and v, by Horner's rule."""
    x = y = z = xu = yu = zu = xv = yv = zv = 0.0
    for i in range(_TERMS - 1, -1, -1):
        a = b = c = da = db = dc = 0.0
        for j in range(_TERMS - 1, -1, -1):
            da, db, dc = da * v + a, db * v + b, dc * v + c
            a, b = a * v + shapes[element, i, j, 0], b * v + shapes[element, i, j, 1]
            c = c * v + shapes[element, i, j, 2]
        xu, yu, zu = xu * u + x, yu * u + y, zu * u + z
        x, y, z = x * u + a, y * u + b, z * u + c
        xv, yv, zv = xv * u + da, yv * u + db, zv * u + dc
    return (x, y, z), (xu, yu, zu), (xv, yv, zv)


@inlined_njit(error_model="numpy", fastmath=True)
def _kernels(offset: Vector, normal: Vector, area: float, lift: Vector) -> Vector:
    """The dipole's kernel, its derivative along `lift`, and the source's with its derivative."""
    inverse = 1 / math.sqrt(dot(offset, offset))
    cubed, facing, rising = inverse**3, dot(normal, offset), dot(lift, offset)
    slope = (dot(normal, lift) - 3 * facing * rising * inverse**2) * cubed
    return -facing * cubed, slope, area * (inverse + rising * cubed)


@_compiled
def _add_node(work: Any, u: float, v: float, weight: float, singular_weight: float) -> None:
    shapes, lagrange, element, sense, point, lift, sums, basis = work
    at, a, b = _surface(shapes, element, u, v)
    normal = cross(a, b)
    dipole, slope, source = _kernels(minus(at, point), normal, math.sqrt(dot(normal, normal)), lift)
    dipole, source = sense * (weight * dipole + singular_weight * slope), weight * source
    side = len(lagrange)
    for i in range(side):
        along = across = 0.0
        for power in range(side - 1, -1, -1):
            along, across = along * u + lagrange[power, i], across * v + lagrange[power, i]
        basis[0, i], basis[1, i] = along, across
    for i in range(side):
        for j in range(side):
            share = basis[0, i] * basis[1, j]
            sums[DIPOLES, i * side + j] += share * dipole
            sums[SOURCES, i * side + j] += share * source


@inlined_njit()
def _put(boxes: Array, at: int, u: float, v: float, half_u: float, half_v: float) -> int:
    boxes[at, 0], boxes[at, 1], boxes[at, 2], boxes[at, 3] = u, v, half_u, half_v
    return at + 1


@_compiled
def _add_boxes(work: Any, rule: Array, boxes: Array, count: int, apart: float) -> None:
    """Halve each box, a row (u, v, half its sides), until it is small for its distance."""
    shapes, element, point = work[0], work[2], work[4]
    while count:
        count -= 1
        u, v, half_u, half_v = boxes[count, 0], boxes[count, 1], boxes[count, 2], boxes[count, 3]
        at, a, b = _surface(shapes, element, u, v)
        offset, along, across = minus(at, point), half_u**2 * dot(a, a), half_v**2 * dot(b, b)
        reach = along + across + 2 * half_u * half_v * abs(dot(a, b))
        if dot(offset, offset) > apart**2 * reach or min(half_u, half_v) < _SMALLEST_BOX:
            for i in range(rule.shape[1]):
                for j in range(rule.shape[1]):
                    weight = half_u * half_v * rule[1, i] * rule[1, j]
                    _add_node(
                        work, u + half_u * rule[0, i], v + half_v * rule[0, j], weight, weight
                    )
            continue
        step_u, step_v = (half_u / 2, 0.0) if along > across else (0.0, half_v / 2)
        count = _put(boxes, count, u - step_u, v - step_v, half_u - step_u, half_v - step_v)
        count = _put(boxes, count, u + step_u, v + step_v, half_u - step_u, half_v - step_v)


@_compiled
def _add_own_square(work: Any, hull: CurvedSources, u: float, v: float, boxes: Array) -> int:
    """A square about the point itself, by rays through it. The four boxes round it are left.

    Along a whole ray, the odd singular terms cancel and the rest is smooth but for 1 / t^2.
    """
    _, a, b = _surface(hull.shapes, work[2], u, v)
    along, across = math.sqrt(dot(a, a)), math.sqrt(dot(b, b))
    size = 0.6 * min(along * (1 - abs(u)), across * (1 - abs(v)))
    half_u, half_v = size / along, size / across
    fan, ray = hull.fan_rule, hull.ray_rule
    # On a skewed element the kernel is peaked across the rays, so each side is taken in pieces.
    skew = dot(a, b) / (along * across)
    pieces = min(int(1.5 / math.sqrt(max(1 - skew * skew, 1e-4))), 24)
    for piece in range(pieces):
        for i in range(fan.shape[1]):
            slant = (2 * piece + 1 + fan[0, i]) / pieces - 1
            for j in range(ray.shape[1]):
                t = ray[0, j]
                area = half_u * half_v * abs(t) * fan[1, i] / pieces
                weight, singular = area * ray[1, j], area * hull.finite_part[j]
                _add_node(work, u + half_u * t, v + half_v * t * slant, weight, singular)
                _add_node(work, u + half_u * t * slant, v + half_v * t, weight, singular)
    count = 0
    for sign in (-1.0, 1.0):
        rest_u, rest_v = (1 - sign * u - half_u) / 2, (1 - sign * v - half_v) / 2
        count = _put(boxes, count, sign * (1 - rest_u), 0.0, rest_u, 1.0)
        count = _put(boxes, count, u, sign * (1 - rest_v), half_u, rest_v)
    return count


@_compiled
def _add_gauss(cells: Array, element: int, point: Vector, lift: Vector, sums: Array) -> None:
    for k in range(cells.shape[2]):
        at = (cells[element, 0, k], cells[element, 1, k], cells[element, 2, k])
        normal = (cells[element, 3, k], cells[element, 4, k], cells[element, 5, k])
        dipole, slope, source = _kernels(minus(at, point), normal, cells[element, 6, k], lift)
        sums[DIPOLES, k], sums[SOURCES, k] = dipole + slope, source


@_compiled
def assemble_curved(
    hull: CurvedSources,
    reflections: Array,
    points: Array,
    lifts: Array,
    homes: Array,
    places: Array,
    characters: Array,
    out: Array,
) -> None:
    """Add to `out` (dipoles and sources, classes, points, cells) the principal values.

    Each is the value at a point, plus the derivative along its lift. `homes` (points, 2) are the
    elements that it lies on, or -1, and `places` its (u, v) there.
    """
    shapes, cells, spheres, lagrange = hull.shapes, hull.cells, hull.spheres, hull.lagrange
    count, in_sector = cells.shape[2], len(shapes) // characters.shape[1]
    sums, basis, boxes = np.zeros((2, count)), np.zeros((2, count)), np.zeros((_MOST_BOXES, 4))
    for i in range(len(points)):
        room = _PLATE_ROOM if lifts[i].any() else 1.0
        for term in range(len(reflections)):
            sign, weight = reflections[term, 0], reflections[term, 2]
            point = (points[i, 0], points[i, 1], sign * points[i, 2] + reflections[term, 1])
            lift = (lifts[i, 0], lifts[i, 1], sign * lifts[i, 2])
            for element in range(len(shapes)):
                centre = (spheres[element, 0], spheres[element, 1], spheres[element, 2])
                offset = minus(centre, point)
                if dot(offset, offset) > (room * _FAR * spheres[element, 3]) ** 2:
                    _add_gauss(cells, element, point, lift, sums)
                else:
                    sums[:] = 0.0
                    work = (
                        shapes,
                        lagrange,
                        element,
                        hull.senses[element],
                        point,
                        lift,
                        sums,
                        basis,
                    )
                    left = _put(boxes, 0, 0.0, 0.0, 1.0, 1.0)
                    if sign > 0 and (element == homes[i, 0] or element == homes[i, 1]):
                        left = _add_own_square(work, hull, places[i, 0], places[i, 1], boxes)
                    _add_boxes(work, hull.box_rule, boxes, left, room * _APART)
                image, first = element // in_sector, element % in_sector * count
                for kind in range(len(characters)):
                    factor = weight * characters[kind, image]
                    for k in range(count):
                        out[DIPOLES, kind, i, first + k] += factor * sums[DIPOLES, k]
                        out[SOURCES, kind, i, first + k] += factor * sums[SOURCES, k]
