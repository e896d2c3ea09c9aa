"""Exact integrals of 1 / r and its gradient over flat panels (Hess and Smith 1964)."""

import math

import numpy as np

from impulsea_common.compiling import cached_njit, inlined_njit
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.green.vectors import Vector, cross, dot
from impulsea_common.units import Array

# Rows of a panel's frame: four vertices, each side's outward normal, then these.
NORMAL, CENTROID, LENGTHS = 8, 9, 10
_inlined = inlined_njit(error_model="numpy")


def panel_frames(panels: Panels) -> Array:
    """(panels, 11, 4): what the kernel needs of each panel, side by side in memory."""
    vertices = panels.flat_vertices
    sides = np.roll(vertices, -1, axis=1) - vertices
    lengths = norm(sides)
    frames = np.zeros((len(panels), 11, 4))
    frames[:, :4, :3] = vertices
    frames[:, 4:8, :3] = np.cross(panels.normals[:, None], sides) / (lengths[..., None] + 1e-300)
    frames[:, NORMAL, :3] = panels.normals
    frames[:, CENTROID, :3] = panels.centroids
    frames[:, LENGTHS] = lengths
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


@cached_njit(nogil=True, error_model="numpy")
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

    Each row (sign, offset, weight) of `reflections` moves the point's z to sign z + offset.
    """
    size = out.shape[3]
    for i in range(len(points)):
        for panel in range(len(frames)):
            value, by_x, by_y, by_z, by_source_z = 0.0, 0.0, 0.0, 0.0, 0.0
            for term in range(len(reflections)):
                sign, weight = reflections[term, 0], reflections[term, 2]
                point = (points[i, 0], points[i, 1], sign * points[i, 2] + reflections[term, 1])
                potential, x, y, z = source_panel(frames, panel, point)
                value, by_x, by_y = value + weight * potential, by_x + weight * x, by_y + weight * y
                by_z, by_source_z = by_z + weight * sign * z, by_source_z - weight * z
            components = (value, by_x, by_y, by_z, by_source_z)
            image, column = divmod(panel, size)
            for influence in range(len(out)):
                total = 0.0
                for k in range(5):
                    weight = row_weights[i, influence, k] * column_weights[influence, k, panel]
                    total += weight * components[k]
                for kind in range(len(characters)):
                    out[influence, kind, i, column] += characters[kind, image] * total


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
