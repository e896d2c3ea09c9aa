"""Cutting polygons of more than four corners into triangles."""

import numpy as np

from impulsea_common.units import Array

# A corner that turns less than this, in radians, is straight.
_STRAIGHT = 1e-6


def _cross(first: Array, second: Array) -> Array:
    return (first.conj() * second).imag


def _in_their_planes(corners: Array) -> Array:
    """(polygons, corners, 3) to x + iy, anticlockwise."""
    spokes = corners - corners.mean(axis=1, keepdims=True)
    normals = np.cross(spokes, np.roll(spokes, -1, axis=1)).sum(axis=1)
    rows, axis = np.arange(len(corners)), np.abs(normals).argmax(axis=1)
    sense = np.where(normals[rows, axis] < 0, -1j, 1j)[:, None]
    return spokes[rows, :, (axis + 1) % 3] + sense * spokes[rows, :, (axis + 2) % 3]


def _turns_left(outline: Array) -> Array:
    arriving = outline - np.roll(outline, 1, axis=-1)
    leaving = np.roll(arriving, -1, axis=-1)
    return _cross(arriving, leaving) > _STRAIGHT * np.abs(arriving * leaving)


def _is_ear(outline: Array, tip: int) -> bool:
    """Whether no other corner lies in the triangle at a corner, or on its sides."""
    ear = outline.take([tip - 1, tip, tip + 1], mode="wrap")[:, None]
    sides = np.roll(ear, -1, axis=0) - ear
    within = (_cross(sides, outline - ear) >= -_STRAIGHT * np.abs(sides) ** 2).all(axis=0)
    return not (within & (outline != ear).all(axis=0)).any()


def _clipped(outline: Array) -> list[Array]:
    """The corners of triangles that fill any simple polygon. The shortest cuts are made first."""
    left, triangles = np.arange(len(outline)), []
    while len(left) > 2:
        ring = outline[left]
        tips = np.argsort(np.abs(np.roll(ring, 1) - np.roll(ring, -1)))
        ears = (tip for tip in tips[_turns_left(ring)[tips]] if _is_ear(ring, tip))
        tip = next(ears, tips[0])
        triangles.append(left.take([tip - 1, tip, tip + 1, tip + 1], mode="wrap"))
        left = np.delete(left, tip)
    return triangles


def split_polygons(points: Array, nodes: Array, starts: Array, sizes: Array) -> Array:
    """(facets, 4) nodes, in the polygons' order. A triangle repeats its last."""
    corners = nodes[starts[:, None] + np.minimum(np.arange(4), sizes[:, None] - 1)]
    if sizes.max() <= 4:
        return corners
    counts = np.where(sizes > 4, sizes - 2, 1)
    corners, firsts = np.repeat(corners, counts, axis=0), np.cumsum(counts) - counts
    for size in np.unique(sizes[sizes > 4]):
        chosen, steps = np.flatnonzero(sizes == size), np.arange(size - 2)
        rings = nodes[starts[chosen, None] + np.arange(size)]
        outlines = _in_their_planes(points[rings])
        fans = rings[:, np.column_stack([0 * steps, steps + 1, steps + 2, steps + 2])]
        for index in np.flatnonzero(~_turns_left(outlines).all(axis=1)):
            fans[index] = rings[index][np.array(_clipped(outlines[index]))]
        corners[firsts[chosen, None] + steps] = fans
    return corners
