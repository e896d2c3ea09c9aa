"""Closing the holes and slits that are left in a surface once its seams are stitched."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.geometry.panels import norm
from impulsea_common.panelling.skin import manifold
from impulsea_common.panelling.triangles import PLANES, RIM, Triangles, summed
from impulsea_common.units import Array

Point = list[float]
Ear = tuple[int, int, int]


def _loops(surface: Triangles) -> list[list[int]]:
    rim = np.nonzero(surface.twins < 0)[0]
    onward = dict(zip(surface.starts[rim].tolist(), surface.ends[rim].tolist(), strict=True))
    loops: list[list[int]] = []
    while onward:
        loops.append([next(iter(onward))])
        while (after := onward.pop(loops[-1][-1])) != loops[-1][0]:
            loops[-1].append(after)
    return loops


def _diagonal(before: Point, _: Point, after: Point) -> float:
    return math.dist(before, after)


def _width(before: Point, tip: Point, after: Point) -> float:
    """Across the wedge at `tip`; infinite if its angle is not acute."""
    short, long = sorted([math.dist(before, tip), math.dist(after, tip)])
    along = (short**2 + long**2 - math.dist(before, after) ** 2) / (2 * long + 1e-300)
    return math.sqrt(max(short**2 - along**2, 0)) if along >= 0 else math.inf


def _ears(
    loop: list[int],
    points: Array,
    edges: set[frozenset[int]],
    cost: Callable[..., float],
    most: float,
) -> list[Ear]:
    """Triangles cut off the hole, the cheapest first, as long as they cost no more than `most`."""
    at, ears = dict(zip(loop, points[loop].tolist(), strict=True)), []
    after = dict(zip(loop, loop[1:] + loop[:1], strict=True))
    before = {second: first for first, second in after.items()}

    def offer(tip: int) -> tuple[float, int, int, int]:
        return cost(at[before[tip]], at[tip], at[after[tip]]), before[tip], tip, after[tip]

    heap = sorted(map(offer, loop))
    while heap and heap[0][0] <= most and len(after) > 2:
        _, first, tip, last = heapq.heappop(heap)
        taken = len(after) > 3 and frozenset((first, last)) in edges
        if after.get(tip) == last and before[tip] == first and not taken:
            ears.append((last, tip, first))
            after[first], before[last] = after.pop(tip), first
            for end in (first, last):
                heapq.heappush(heap, offer(end))
    return ears


def with_slits_closed(surface: Triangles, largest: float, gap: float) -> tuple[Triangles, Array]:
    """Holes up to the `largest` area are closed, and the areas under water of each are returned.

    A larger one, such as an open deck, loses only the slits that run off it, up to `gap` wide.
    """
    if not (loops := _loops(surface)):
        return surface, np.empty(0)
    on_rim = np.isin(np.arange(len(surface.points)), surface.starts[surface.twins < 0])
    pairs = np.column_stack([surface.starts, surface.ends])
    edges = set(map(frozenset, pairs[on_rim[pairs].all(axis=1)].tolist()))
    faces, areas = [surface.faces], []
    for loop in loops:
        for cost, most in ((_diagonal, math.inf), (_width, gap)):
            ears = np.array(_ears(loop, surface.points, edges, cost, most), int).reshape(-1, 3)
            patch = Triangles.plain(surface.points, ears)
            if patch.areas.sum() <= largest:
                break
        faces.append(ears)
        areas.append(patch.areas[surface.points[ears, 2].mean(axis=1) < -gap].sum())
    closed = manifold(Triangles.plain(surface.points, np.concatenate(faces)))
    return closed, np.array([area for area in areas if area > 0])


def with_holes_filled(surface: Triangles, largest: float) -> tuple[Triangles, Array]:
    """Fans close the holes up to the `largest` area, whose areas are returned.

    A hole that a plane cuts, such as a missing transom, is closed up to that plane.
    """
    rim = np.nonzero(surface.marks.ravel() == RIM)[0]
    if not len(rim):
        return surface, np.empty(0)
    starts, ends = surface.starts[rim], surface.ends[rim]
    groups = connected_groups(len(surface.points), starts, ends)[starts]
    holes = np.unique(groups, return_inverse=True)[1]
    count, lengths = holes.max() + 1, norm(surface.vectors(rim)) + 1e-300
    middles = summed(holes, lengths[:, None] * surface.midpoints(rim), count)
    middles /= np.bincount(holes, lengths)[:, None]
    planes = (surface.vertex_marks[starts] | surface.vertex_marks[ends])[:, None] & PLANES
    middles[summed(holes, planes, count) > 0] = 0.0
    spokes = surface.points[starts] - middles[holes]
    areas = np.bincount(holes, norm(np.cross(spokes, surface.vectors(rim))) / 2)
    filled = (areas <= largest)[holes]
    fans = np.column_stack([ends, starts, len(surface.points) + holes])[filled]
    closed = Triangles.plain(np.vstack([surface.points, middles]), np.vstack([surface.faces, fans]))
    closed = manifold(closed.where(np.arange(len(closed))))
    return closed.with_borders_marked(), areas[areas <= largest]
