"""Collapsing and flipping the edges of a closed triangulation, in numba.

Side h of face h // 3 leaves `origin[h]`, which is -1 once the face is gone. The last vertex is a
ghost that is joined to every border, so that no side lacks a twin. Nothing walks round the ghost.
"""

import math
from typing import NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.panelling.triangles import ON_X, ON_Y, RIM, WATERLINE
from impulsea_common.units import Array

_compiled = cached_njit(error_model="numpy")
Vector = tuple[float, float, float]

_PLANES = ON_X | ON_Y | WATERLINE
_BORDERS = _PLANES | RIM
_MOST_SECTORS = 8
# A face thinner than this has no normal to speak of.
_SLIVER = 2e-3


class HalfEdges(NamedTuple):
    points: Array
    densities: Array
    borders: Array
    origin: Array
    twin: Array
    marks: Array
    leaving: Array


@_compiled
def _next(side: int) -> int:
    return side - 2 if side % 3 == 2 else side + 1


@_compiled
def _previous(side: int) -> int:
    return side + 2 if side % 3 == 0 else side - 1


@_compiled
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_compiled
def _step(points: Array, start: int, end: int) -> Vector:
    return (
        points[end, 0] - points[start, 0],
        points[end, 1] - points[start, 1],
        points[end, 2] - points[start, 2],
    )


@_compiled
def _area(points: Array, a: int, b: int, c: int) -> Vector:
    u, v = _step(points, a, b), _step(points, a, c)
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@_compiled
def _facing(points: Array, a: int, b: int, c: int, normal: Vector) -> float:
    """The cosine between a face's normal and `normal`, falling to zero for a sliver."""
    area, side = _area(points, a, b, c), _step(points, b, c)
    size = math.sqrt(_dot(area, area)) + _SLIVER * _dot(side, side)
    return _dot(area, normal) / (size * math.sqrt(_dot(normal, normal)) + 1e-300)


@_compiled
def _length(points: Array, densities: Array, start: int, end: int, one: int, other: int) -> float:
    """In panels' sides, by the mean density at two vertices."""
    step, total = _step(points, start, end), 0.0
    for row in range(3):
        part = 0.0
        for column in range(3):
            part += (densities[one, row, column] + densities[other, row, column]) * step[column]
        total += part * part
    return math.sqrt(total) / 2


@_compiled
def _valence(twin: Array, first: int) -> int:
    side, count = twin[_previous(first)], 1
    while side != first:
        side, count = twin[_previous(side)], count + 1
    return count


@_compiled
def _joined(origin: Array, twin: Array, first: int, vertex: int) -> bool:
    """Whether an edge joins `vertex` to the origin of `first`."""
    side = first
    while origin[_next(side)] != vertex:
        side = twin[_previous(side)]
        if side == first:
            return False
    return True


@_compiled
def _keeps_topology(mesh: HalfEdges, side: int, longest: float) -> bool:
    """The link condition; and no new edge may be too long, or lie in a plane off its border."""
    points, densities, borders, origin, twin, marks, leaving = mesh
    gone, kept = origin[side], origin[_next(side)]
    for far in (origin[_previous(side)], origin[_previous(twin[side])]):
        if far != len(points) - 1 and _valence(twin, leaving[far]) <= 3:
            return False
    spoke, last = twin[_previous(twin[_previous(side)])], _next(twin[side])
    if twin[_previous(side)] == last:
        return False
    while spoke != last:
        far = origin[_next(spoke)]
        if _joined(origin, twin, leaving[kept], far):
            return False
        if far != len(points) - 1:
            if borders[far] & borders[kept] & _PLANES & ~(borders[gone] & borders[far]):
                return False
            if borders[far] & borders[kept] & _PLANES and not marks[spoke] and marks[side]:
                return False
            new = _length(points, densities, kept, far, kept, far)
            if new > longest and new > 1.05 * _length(points, densities, gone, far, kept, far):
                return False
        spoke = twin[_previous(spoke)]
    return True


@_compiled
def _keeps_shape(mesh: HalfEdges, side: int, least: float, normals: Array) -> bool:
    """Whether each new face stays near the mean normal of its part of the fan, between lines."""
    points, origin, twin, marks = mesh.points, mesh.origin, mesh.twin, mesh.marks
    gone, kept, ghost = origin[side], origin[_next(side)], len(points) - 1
    first = side
    while not marks[first]:
        first = twin[_previous(first)]
        if first == side:
            break
    normals[:] = 0.0
    before = after = 1.0
    for judging in range(2):
        spoke, sector = first, 0
        while True:
            b, c = origin[_next(spoke)], origin[_previous(spoke)]
            if marks[spoke]:
                sector = (sector + 1) % _MOST_SECTORS
            if b != ghost and c != ghost and not judging:
                area = _area(points, gone, b, c)
                for axis in range(3):
                    normals[sector, axis] += area[axis]
            elif b != ghost and c != ghost:
                normal = normals[sector, 0], normals[sector, 1], normals[sector, 2]
                before = min(before, _facing(points, gone, b, c, normal))
                if b != kept and c != kept:
                    after = min(after, _facing(points, kept, b, c, normal))
            spoke = twin[_previous(spoke)]
            if spoke == first:
                break
    return after >= min(least, before)


@_compiled
def _glue(twin: Array, marks: Array, one: int, other: int) -> None:
    twin[one], twin[other] = other, one
    mark = marks[one] | marks[other]
    marks[one] = marks[other] = mark & _BORDERS if mark & _BORDERS else mark


@_compiled
def _collapse(mesh: HalfEdges, side: int) -> None:
    origin, twin, leaving = mesh.origin, mesh.twin, mesh.leaving
    gone, kept, spoke = origin[side], origin[_next(side)], side
    while origin[spoke] == gone:
        origin[spoke], spoke = kept, twin[_previous(spoke)]
    leaving[gone] = -1
    for own in (side, twin[side]):
        one, other = twin[_next(own)], twin[_previous(own)]
        _glue(twin, mesh.marks, one, other)
        leaving[origin[one]], leaving[kept] = one, other
        origin[own] = origin[_next(own)] = origin[_previous(own)] = -1


@_compiled
def _lines_at(twin: Array, marks: Array, first: int) -> int:
    """0 for a vertex on no line, 1 for one within a line, and 2 for an end or a junction."""
    side, count, seen = first, 0, 0
    while True:
        count, seen = count + (marks[side] > 0), seen | marks[side]
        side = twin[_previous(side)]
        if side == first:
            return 0 if count == 0 else 1 if count == 2 and not seen & (seen - 1) else 2


@_compiled
def collapse_edges(
    mesh: HalfEdges, reach: Array, longest: float, least_facing: float, forced: bool
) -> int:
    """Merge each vertex into its nearest fit neighbour within its `reach`, and count them.

    A vertex on a line slides only along it, unless `forced`: then it may merge into any vertex
    that is on at least as many lines, and on all its borders.
    """
    points, densities, borders, origin, twin, marks, leaving = mesh
    normals, count = np.empty((_MOST_SECTORS, 3)), 0
    for vertex in range(len(points) - 1):
        if leaving[vertex] < 0 or reach[vertex] <= 0:
            continue
        side = first = leaving[vertex]
        best, shortest, rank = -1, reach[vertex], _lines_at(twin, marks, first)
        while True:
            far = origin[_next(side)]
            if far != len(points) - 1:
                length = _length(points, densities, vertex, far, vertex, far)
                allowed = rank == 0 or (rank == 1 and marks[side] > 0)
                if forced and length < shortest and not borders[vertex] & ~borders[far]:
                    allowed |= borders[far] != borders[vertex]
                    allowed |= _lines_at(twin, marks, leaving[far]) >= rank
                if (
                    allowed
                    and length < shortest
                    and _keeps_topology(mesh, side, longest)
                    and _keeps_shape(mesh, side, least_facing, normals)
                ):
                    best, shortest = side, length
            side = twin[_previous(side)]
            if side == first:
                break
        if best >= 0:
            _collapse(mesh, best)
            count += 1
    return count


@_compiled
def _cosine(opposite: float, one: float, other: float) -> float:
    return (one * one + other * other - opposite * opposite) / (2 * one * other + 1e-300)


@_compiled
def _gains_by_flip(mesh: HalfEdges, a: int, b: int, c: int, d: int) -> bool:
    """Whether the faces abc and bad are better as cad and dbc."""
    points, densities, borders = mesh.points, mesh.densities, mesh.borders
    if borders[c] & borders[d] & _PLANES:
        return False
    one, other = _area(points, a, b, c), _area(points, b, a, d)
    normal = one[0] + other[0], one[1] + other[1], one[2] + other[2]
    before = min(_facing(points, a, b, c, normal), _facing(points, b, a, d, normal))
    after = min(_facing(points, c, a, d, normal), _facing(points, d, b, c, normal))
    if borders[a] & borders[b] & _PLANES:
        return after > min(before, 0.3)
    # A fold is worse than any thinness, and is neither made nor kept.
    if min(before, after) < 0.75 and abs(after - before) > 0.1:
        return after > before
    ab = _length(points, densities, a, b, a, b)
    at_c = _cosine(
        ab, _length(points, densities, a, c, a, b), _length(points, densities, b, c, a, b)
    )
    at_d = _cosine(
        ab, _length(points, densities, a, d, a, b), _length(points, densities, b, d, a, b)
    )
    # Delaunay's rule, with a margin, as the two diagonals of a square cell tie.
    return at_c + at_d < -0.05


@_compiled
def flip_edges(mesh: HalfEdges) -> int:
    origin, twin, marks, leaving = mesh.origin, mesh.twin, mesh.marks, mesh.leaving
    count = 0
    for side in range(len(origin)):
        back = twin[side]
        if origin[side] < 0 or marks[side] or back < side:
            continue
        a, b, c, d = origin[side], origin[back], origin[_previous(side)], origin[_previous(back)]
        if max(a, b, c, d) == len(leaving) - 1 or c == d or not _gains_by_flip(mesh, a, b, c, d):
            continue
        if _joined(origin, twin, leaving[c], d):
            continue
        inner = _next(side), _previous(side), _next(back), _previous(back)
        bc, ca, ad, db = twin[inner[0]], twin[inner[1]], twin[inner[2]], twin[inner[3]]
        origin[side], origin[back] = d, c
        for own, vertex, outer in zip(inner, (c, a, d, b), (ca, ad, db, bc)):  # noqa: B905
            origin[own], twin[own], twin[outer], marks[own] = vertex, outer, own, marks[outer]
            leaving[vertex] = own
        count += 1
    return count
