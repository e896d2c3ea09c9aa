"""The waterplane: its separate pieces, and what lies inside and beneath it."""

import numpy as np

from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.panels import Panels, distances_to_segments, dot, norm
from impulsea_common.units import Array

_EDGES_TRIED = 300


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
    return [np.nonzero(label == value)[0] for value in np.unique(label)]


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
    starts, ends = (part[:, :2] - points[:, None] for part in (waterline.starts, waterline.ends))
    turns = np.arctan2(_cross(ends, starts), dot(starts, ends)).sum(axis=1) / (2 * np.pi)
    distances = distances_to_segments(points, waterline.starts[:, :2], waterline.ends[:, :2])
    return np.where(turns > 0.5, 1, -1) * distances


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
    depths = np.full(len(points), np.inf)
    for index, point in enumerate(points):
        hit = (_cross(point - corners, sides) * np.sign(normals[:, 2:]) > -slack).all(axis=1)
        rise = dot(normals[hit, :2], centroids[hit, :2] - point) / normals[hit, 2]
        depths[index] = np.min(-centroids[hit, 2] - rise, initial=np.inf)
    return depths
