"""How many pieces of a hull enclose the water side of each panel, found by level rays.

A level ray cannot leave through the waterplane or the sea bed, where the hull is open.
"""

import math
from collections.abc import Iterator

import numpy as np

from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.units import Array, direction

# In no special direction, so that rays do not run along the mesh's lines; the first is nearly
# abeam, where a ship's panels hide each other least.
_BEARINGS = (83.7, 31.3)
# Rays start this share of a panel's width off it, which is inside a face that it touches.
_STAND_OFF = 1e-3
_PAIRS_AT_ONCE = 1_000_000


def _runs(counts: Array) -> tuple[Array, Array]:
    """For runs of these lengths, laid end to end: each entry's run, and its place in the run."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _candidates(points: Array, low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Pairs of a point (points, 2) and a box that may hold it, in batches.

    The points are cut into strips by their first coordinate, and sorted in each by their second.
    """
    count = len(points)
    per_strip = math.isqrt(count) // 2 + 1
    orders = np.argsort(points, axis=0)
    ranks = np.argsort(orders, axis=0)
    keys = ranks[:, 0] // per_strip * count + ranks[:, 1]
    order = np.argsort(keys)
    keys = keys[order]
    (left, right), (bottom, top) = (
        (np.searchsorted(values, low[:, axis]), np.searchsorted(values, high[:, axis], "right"))
        for axis, values in enumerate(np.take_along_axis(points, orders, axis=0).T)
    )
    box, place = _runs(((right - 1) // per_strip - left // per_strip + 1) * (right > left))
    strips = (left[box] // per_strip + place) * count
    first = np.searchsorted(keys, strips + bottom[box])
    counts = np.searchsorted(keys, strips + top[box]) - first
    for batch in np.array_split(np.arange(len(box)), 1 + counts.sum() // _PAIRS_AT_ONCE):
        run, place = _runs(counts[batch])
        yield order[first[batch][run] + place], box[batch][run]


def _windings(points: Array, triangles: Array, bearing: float) -> Array:
    """The times that the triangles enclose each point; 0 if its ray finds a gap in them."""
    axes = np.array([direction(bearing + 90), [0, 0, 1], direction(bearing)])
    points, triangles = points @ axes.T, triangles @ axes.T
    behind, ahead = np.zeros((2, len(points)))
    outlines = triangles[..., :2]
    for point, own in _candidates(points[:, :2], outlines.min(axis=1), outlines.max(axis=1)):
        corners = triangles[own] - points[point, None]
        after, before = corners[:, [1, 2, 0]], corners[:, [2, 0, 1]]
        shares = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]
        leaving = (shares > 0).all(axis=1).astype(float) - (shares < 0).all(axis=1)
        is_ahead = leaving * dot(shares, corners[..., 2]) > 0
        ahead += np.bincount(point, leaving * is_ahead, len(points))
        behind -= np.bincount(point, leaving * ~is_ahead, len(points))
    return np.where(ahead == behind, ahead, 0.0)


def water_side_windings(panels: Panels, order: int = 1) -> Array:
    """For each panel: 0 in water, above 0 within a piece, and below 0 within one turned inside out.

    The panels may be a sector and then its images, `order` in all, which share their answer.
    """
    triangles = panels.vertices[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    outward = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    owners = np.arange(len(triangles)) // 2
    real = norm(outward) > 1e-3 * panels.areas[owners]
    own = np.nonzero(real & (owners < len(panels) // order))[0]
    widths = panels.widths[owners[own], None]
    gaps = np.clip(ROUNDING * panels.extent, _STAND_OFF * widths, 10 * _STAND_OFF * widths)
    # Off the triangle's middle, which in a regular mesh is level with other panels' edges.
    points = np.array([0.309, 0.337, 0.354]) @ triangles[own]
    points += gaps * outward[own] / norm(outward[own])[:, None]
    first = _windings(points, triangles, _BEARINGS[0])
    windings = np.zeros(len(panels) // order)
    if len(found := np.nonzero(first)[0]):
        found = found[_windings(points[found], triangles, _BEARINGS[1]) == first[found]]
        windings[owners[own[found]]] = first[found]
    return np.tile(windings, order)
