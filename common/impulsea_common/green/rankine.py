"""Integrals of 1 / r and its gradient over flat panels (Hess and Smith 1964)."""

import math

import numpy as np

from impulsea_common.compiling import cached_njit, inlined_njit
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.green.elementary import (
    BATCH,
    aligned_zeros,
    argument,
    inlined,
    log_ratio,
    vectorised,
    whole_vectors,
)
from impulsea_common.green.multipoles import (
    COMPONENTS_FROM,
    IS_NEAR,
    ROWS,
    TERMS,
    add_far_sources,
    expansions,
)
from impulsea_common.green.vectors import Vector, cross, dot
from impulsea_common.units import Array

# Rows of a panel's frame: four vertices, each side's outward normal, then these.
NORMAL, CENTROID, LENGTHS = 8, 9, 10
# Then, along two axes in its plane, the vertices and those normals; the axes; and its multipoles.
_CORNERS, _OUTWARD, _ALONG, _ACROSS, _EXPANSION = 11, 13, 15, 16, 17
# The near panels of a batch lie in one array, at fixed offsets, so that the loop vectorises. First
# come three rows for the point, and last the five components of all the batch, and their sum.
_SIDES, _XS, _YS, _OUT_XS, _OUT_YS, _POTENTIAL = ((3 + 4 * row) * BATCH for row in range(6))
_EXACT, _SUM = _POTENTIAL + BATCH, _POTENTIAL + 6 * BATCH
_inlined = inlined_njit(error_model="numpy")


def panel_frames(panels: Panels) -> Array:
    """(panels, rows, 4): what the kernels need of each panel, side by side in memory."""
    vertices, normals = panels.flat_vertices, panels.normals
    sides = np.roll(vertices, -1, axis=1) - vertices
    lengths = norm(sides)
    outward = np.cross(normals[:, None], sides) / (lengths[..., None] + 1e-300)
    along = outward[np.arange(len(panels)), lengths.argmax(axis=1)]
    axes = np.stack([along, np.cross(normals, along)], axis=1)
    corners = axes @ (vertices - panels.centroids[:, None]).swapaxes(1, 2)
    frames = np.zeros((len(panels), _EXPANSION + math.ceil(TERMS / 4), 4))
    frames[:, :4, :3], frames[:, 4:8, :3] = vertices, outward
    frames[:, NORMAL, :3], frames[:, CENTROID, :3] = normals, panels.centroids
    frames[:, LENGTHS], frames[:, _CORNERS:_OUTWARD] = lengths, corners
    frames[:, _OUTWARD:_ALONG] = axes @ outward.swapaxes(1, 2)
    frames[:, _ALONG:_EXPANSION, :3] = axes
    rows, places = np.divmod(np.arange(TERMS), 4)
    frames[:, _EXPANSION + rows, places] = expansions(panels, axes, corners)
    return frames


@_inlined
def from_point(frames: Array, panel: int, row: int, point: Vector) -> Vector:
    return (
        frames[panel, row, 0] - point[0],
        frames[panel, row, 1] - point[1],
        frames[panel, row, 2] - point[2],
    )


@_inlined
def half_solid_angle(a: Vector, b: Vector, c: Vector, ra: float, rb: float, rc: float) -> complex:
    """A number whose argument is half a triangle's solid angle (Van Oosterom and Strackee 1983)."""
    return complex(
        ra * rb * rc + dot(a, b) * rc + dot(a, c) * rb + dot(b, c) * ra, dot(a, cross(b, c))
    )


@_inlined
def source_panel(frames: Array, panel: int, point: Vector) -> tuple[float, float, float, float]:
    """The potential and its gradient. On the panel's own centroid, the limit from the fluid."""
    origin = (0.0, 0.0, 0.0)
    a, b = from_point(frames, panel, 0, point), from_point(frames, panel, 1, point)
    c, d = from_point(frames, panel, 2, point), from_point(frames, panel, 3, point)
    ra, rb = math.sqrt(dot(a, a)), math.sqrt(dot(b, b))
    rc, rd = math.sqrt(dot(c, c)), math.sqrt(dot(d, d))
    normal = from_point(frames, panel, NORMAL, origin)
    to_centroid = from_point(frames, panel, CENTROID, point)
    if dot(to_centroid, to_centroid) < 1e-18 * (ra + rb) ** 2:
        solid_angle = 2 * math.pi
    else:
        both = half_solid_angle(a, c, b, ra, rc, rb) * half_solid_angle(a, d, c, ra, rd, rc)
        solid_angle = 2 * math.atan2(both.imag, both.real)
    potential = -solid_angle * dot(to_centroid, normal)
    x, y, z = solid_angle * normal[0], solid_angle * normal[1], solid_angle * normal[2]
    corners, reaches = (a, b, c, d), (ra + rb, rb + rc, rc + rd, rd + ra)
    for side in range(4):
        length = frames[panel, LENGTHS, side]
        outward = from_point(frames, panel, 4 + side, origin)
        line = math.log((reaches[side] + length) / max(reaches[side] - length, 1e-16 * length))
        potential += line * dot(corners[side], outward)
        x, y, z = x - line * outward[0], y - line * outward[1], z - line * outward[2]
    return potential, x, y, z


@inlined
def _corner(near: Array, at: int, x: float, y: float, z: float) -> Vector:
    """From the point to a vertex: the two steps in the panel's plane, and the distance."""
    along, across = near[_XS + at] - x, near[_YS + at] - y
    return along, across, math.sqrt(along * along + (across * across + z * z))


@inlined
def _triangle(a: Vector, b: Vector, c: Vector, z: float) -> complex:
    """`half_solid_angle` for three of `_corner`."""
    ab = a[0] * b[0] + (a[1] * b[1] + z * z)
    ac = a[0] * c[0] + (a[1] * c[1] + z * z)
    bc = b[0] * c[0] + (b[1] * c[1] + z * z)
    twice_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    return complex((a[2] * b[2] + ab) * c[2] + ac * b[2] + bc * a[2], -z * twice_area)


@inlined
def _add_side(near: Array, at: int, start: Vector, end: Vector, sums: Vector) -> Vector:
    """One side's part of the potential, and of its two derivatives in the panel's plane."""
    length, reach = near[_SIDES + at], start[2] + end[2] + 1e-300
    line = log_ratio(reach + length, max(reach - length, 1e-16 * length))
    x, y = line * near[_OUT_XS + at], line * near[_OUT_YS + at]
    return sums[0] + x * start[0] + y * start[1], sums[1] - x, sums[2] - y


@vectorised
def _integrate_exactly(count: int, near: Array) -> None:
    """`source_panel` in the panels' own axes. The gradient takes the place of the point."""
    for j in range(count):
        x, y, z = near[j], near[BATCH + j], near[2 * BATCH + j]
        a, b = _corner(near, j, x, y, z), _corner(near, BATCH + j, x, y, z)
        c, d = _corner(near, 2 * BATCH + j, x, y, z), _corner(near, 3 * BATCH + j, x, y, z)
        both = _triangle(a, c, b, z) * _triangle(a, d, c, z)
        solid_angle = 2 * argument(both.real, both.imag)
        is_centroid = x * x + y * y + z * z < 1e-18 * (a[2] + b[2]) ** 2
        solid_angle = 2 * math.pi if is_centroid else solid_angle
        sums = _add_side(near, j, a, b, (solid_angle * z, 0.0, 0.0))
        sums = _add_side(near, BATCH + j, b, c, sums)
        sums = _add_side(near, 2 * BATCH + j, c, d, sums)
        near[_POTENTIAL + j], near[j], near[BATCH + j] = _add_side(near, 3 * BATCH + j, d, a, sums)
        near[2 * BATCH + j] = solid_angle


@vectorised
def _add_near_sources(
    point: Vector, sign: float, weight: float, frames: Array, chosen: Array, near: Array
) -> None:
    """Gather the `chosen` of a batch's panels, and add their exact integrals to its components."""
    origin = (0.0, 0.0, 0.0)
    for j in range(len(chosen)):
        panel = chosen[j]
        to_centroid = from_point(frames, panel, CENTROID, point)
        near[j] = -dot(to_centroid, from_point(frames, panel, _ALONG, origin))
        near[BATCH + j] = -dot(to_centroid, from_point(frames, panel, _ACROSS, origin))
        near[2 * BATCH + j] = -dot(to_centroid, from_point(frames, panel, NORMAL, origin))
        for row in range(5):
            for side in range(4):
                near[_SIDES + (4 * row + side) * BATCH + j] = frames[panel, LENGTHS + row, side]
    _integrate_exactly(whole_vectors(len(chosen), 8), near)
    for j in range(len(chosen)):
        panel, at = chosen[j], _EXACT + chosen[j]
        along, across, normal = (
            weight * near[j],
            weight * near[BATCH + j],
            weight * near[2 * BATCH + j],
        )
        near[at] += weight * near[_POTENTIAL + j]
        for k in range(3):
            slope = along * frames[panel, _ALONG, k] + across * frames[panel, _ACROSS, k]
            slope += normal * frames[panel, NORMAL, k]
            near[at + (k + 1) * BATCH] += sign * slope if k == 2 else slope
        near[at + 4 * BATCH] -= slope


@vectorised
def _sum_reflections(
    reflections: Array, point: Vector, frames: Array, far: Array, near: Array, chosen: Array
) -> None:
    """Leave the five components of a batch of panels in `near`, from `_EXACT` on."""
    for j in range(5 * BATCH):
        far[COMPONENTS_FROM * BATCH + j], near[_EXACT + j] = 0, 0
    for term in range(len(reflections)):
        sign, weight = reflections[term, 0], reflections[term, 2]
        image = (point[0], point[1], sign * point[2] + reflections[term, 1])
        if add_far_sources(image, sign, weight, len(frames), far):
            count = 0
            for j in range(len(frames)):
                chosen[count] = j
                count += far[IS_NEAR * BATCH + j] > 0
            _add_near_sources(image, sign, weight, frames, chosen[:count], near)
    for j in range(5 * BATCH):
        near[_EXACT + j] += far[COMPONENTS_FROM * BATCH + j]


@vectorised
def _weigh(row: Array, columns: Array, first: int, count: int, near: Array) -> None:
    for j in range(BATCH):
        near[_SUM + j] = 0.0
    for k in range(5):
        if row[k] != 0:
            weight, column = row[k], columns[k, first:]
            for j in range(count):
                near[_SUM + j] += weight * column[j] * near[_EXACT + k * BATCH + j]


@vectorised
def _assemble(
    reflections: Array,
    points: Array,
    frames: Array,
    row_weights: Array,
    column_weights: Array,
    characters: Array,
    out: Array,
    work: tuple[Array, Array, Array],
) -> None:
    size, (far, near, chosen) = out.shape[3], work
    for start in range(0, size, BATCH):
        count = min(BATCH, size - start)
        for image in range(characters.shape[1]):
            first = image * size + start
            batch = frames[first : first + count]
            for j in range(count):
                for term in range(TERMS):
                    far[term * BATCH + j] = batch[j, _EXPANSION + term // 4, term % 4]
            for i in range(len(points)):
                point = (points[i, 0], points[i, 1], points[i, 2])
                _sum_reflections(reflections, point, batch, far, near, chosen)
                for influence in range(len(out)):
                    _weigh(row_weights[i, influence], column_weights[influence], first, count, near)
                    for kind in range(len(characters)):
                        sign, target = characters[kind, image], out[influence, kind, i, start:]
                        for j in range(count):
                            target[j] += sign * near[_SUM + j]


def assemble_rankine(
    reflections: Array,
    points: Array,
    frames: Array,
    row_weights: Array,
    column_weights: Array,
    characters: Array,
    out: Array,
) -> None:
    """Add to `out` as `assemble_memory` fills it, for a sum of Rankine sources.

    Each row (sign, offset, weight) of `reflections` moves the point's z to sign z + offset. Near
    panels are integrated exactly, and far ones by their multipoles, to 1e-6 of a row's sum. `out`
    may be in single or double precision.
    """
    far, near = aligned_zeros(ROWS * BATCH, np.float32), aligned_zeros(_SUM + BATCH, np.float64)
    work = far, near, np.zeros(BATCH, np.uint32)
    _assemble(reflections, points, frames, row_weights, column_weights, characters, out, work)


@_inlined
def _vortex(a: Vector, b: Vector, along: Vector) -> float:
    """Biot and Savart's law for the segment from a to b, dotted with `along`."""
    ra, rb = math.sqrt(dot(a, a)), math.sqrt(dot(b, b))
    return dot(along, cross(a, b)) * (ra + rb) / max(ra * rb * (ra * rb + dot(a, b)), 1e-300)


@cached_njit(nogil=True, error_model="numpy")
def assemble_rings(
    reflections: Array, points: Array, lifts: Array, vertices: Array, characters: Array, out: Array
) -> None:
    """Add to `out` (classes, points, panels) the change of the dipoles' potential by `lifts`."""
    size = len(vertices) // characters.shape[1]
    for i in range(len(points)):
        for term in range(len(reflections)):
            sign, weight = reflections[term, 0], reflections[term, 2]
            point = (points[i, 0], points[i, 1], sign * points[i, 2] + reflections[term, 1])
            lift = (lifts[i, 0], lifts[i, 1], sign * lifts[i, 2])
            for panel in range(len(vertices)):
                total = 0.0
                for side in range(4):
                    start = from_point(vertices, panel, side, point)
                    total += _vortex(
                        start, from_point(vertices, panel, (side + 1) % 4, point), lift
                    )
                for kind in range(len(characters)):
                    out[kind, i, panel % size] += characters[kind, panel // size] * weight * total


def rigid_images(depth: float) -> Array:
    """The source and its images in the surface and the bed, as `assemble_rankine` takes them."""
    images = [(1.0, 0.0, 1.0), (-1.0, 0.0, 1.0), (-1.0, -2 * depth, 1.0)]
    return np.array(images[: 2 + math.isfinite(depth)])
