"""The waterplane: its separate pieces, and what lies inside and beneath it."""

import numpy as np

from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array

_EDGES_TRIED, _POINTS_AT_ONCE = 300, 100
# Of the extent: no point further than this outside a panel's bounding box is over it.
_MARGIN = 1e-6


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def all_loops(waterline: Waterline) -> list[Array]:
    """The edges of each outer boundary, and of each moonpool."""
    if len(waterline) == 0:
        return []
    following = [int(norm(waterline.starts - end).argmin()) for end in waterline.ends]
    label = np.arange(len(waterline))
    for edge, after in enumerate(following):
        label[label == label[after]] = label[edge]
    return [np.nonzero(label == value)[0] for value in sorted(set(label))]


def _part(waterline: Waterline, edges: Array) -> Waterline:
    return Waterline(waterline.panels[edges], waterline.starts[edges], waterline.ends[edges])


def outlines(waterline: Waterline) -> list[Array]:
    """The edges of each piece's outer boundary. The walls of moonpools are left out."""
    return [loop for loop in all_loops(waterline) if enclosed_area(waterline, loop) > 0]


def pieces(waterline: Waterline) -> list[Waterline]:
    """Each piece's outer boundary with its own moonpools, but not what stands in those."""
    loops = sorted(all_loops(waterline), key=lambda loop: abs(enclosed_area(waterline, loop)))
    found = [[loop] for loop in loops if enclosed_area(waterline, loop) > 0]
    for pool in (loop for loop in loops if enclosed_area(waterline, loop) <= 0):
        point = waterline.starts[pool[:1], :2]
        around = (own for own in found if clearance(_part(waterline, own[0]), point)[0] > 0)
        next(around, []).append(pool)
    found.sort(key=lambda own: own[0][0])
    return [_part(waterline, np.concatenate(own)) for own in found]


def enclosed_area(waterline: Waterline, edges: Array) -> float:
    middle = waterline.starts[edges].mean(axis=0)
    return float(_cross(waterline.ends[edges] - middle, waterline.starts[edges] - middle).sum() / 2)


def clearance(waterline: Waterline, points: Array) -> Array:
    """The distance from each point (points, 2) to the waterline; negative on open water."""
    # As complex numbers, turned so that each edge runs along the real axis from 0.
    starts, ends, at = (
        part[:, :2] @ [1, 1j] for part in (waterline.starts, waterline.ends, points)
    )
    lengths = np.abs(ends - starts)
    offsets = (at[:, None] - starts) * np.exp(-1j * np.angle(ends - starts))
    along, across = offsets.real.copy(), offsets.imag.copy()
    squares = across * across
    turns = np.arctan2(across * -lengths, along * (along - lengths) + squares).sum(axis=1)
    squares += (along - along.clip(0, lengths)) ** 2
    return np.where(turns > np.pi, 1, -1) * np.sqrt(squares.min(axis=1, initial=np.inf))


def share_in_thin_walls(waterline: Waterline) -> float:
    """Of its length, in edges that are longer than the waterplane behind them is wide."""
    if not len(waterline):
        return 0.0
    tried = _part(waterline, np.arange(0, len(waterline), len(waterline) // _EDGES_TRIED + 1))
    middles, steps = (tried.starts + tried.ends)[:, :2] / 2, tried.vector_lengths[:, :2]
    thin = np.any([clearance(waterline, middles + share * steps) < 0 for share in (0.5, 1)], axis=0)
    return float(np.average(thin, weights=tried.lengths))


def depth_of_hull_below(panels: Panels, points: Array) -> Array:
    """How far down from each point (points, 2) the first panel lies; infinite if none does."""
    facing_up = np.abs(panels.normals[:, 2]) > 1e-6
    corners, normals = panels.vertices[facing_up, :, :2], panels.normals[facing_up]
    sides, centroids = panels.sides[facing_up, :, :2], panels.centroids[facing_up]
    slack = 1e-9 * panels.extent**2
    (left, near), (right, far) = corners.min(axis=1).T, corners.max(axis=1).T
    depths, margin = np.full(len(points), np.inf), _MARGIN * panels.extent
    for first in range(0, len(points), _POINTS_AT_ONCE):
        x, y = points[first : first + _POINTS_AT_ONCE].T[..., None]
        in_box = (
            (x + margin > left) & (x - margin < right) & (y + margin > near) & (y - margin < far)
        )
        point, panel = np.nonzero(in_box)
        at = points[first + point]
        inward = _cross(at[:, None] - corners[panel], sides[panel]) * np.sign(normals[panel, 2:])
        rise = dot(normals[panel, :2], centroids[panel, :2] - at) / normals[panel, 2]
        hit = (inward > -slack).all(axis=1)
        np.minimum.at(depths, first + point[hit], (-centroids[panel, 2] - rise)[hit])
    return depths
