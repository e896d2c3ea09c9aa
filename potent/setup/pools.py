"""The water that hulls trap: in their moonpools, and in the gaps between them."""

import math
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from impulsea_common.decks.gap_keys import GapDamping
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.shore import shore_of
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# A gap ends where it has opened to this many times its least width.
_OPENING = 3.0
# Over a panel's length: the thickness given to the waterline, so that a plate bounds a pool too.
_SHORE_WIDTH = 1e-3
# The water under a pool moves with it, to a depth of this many of its hydraulic radii, which is
# twice its area over its perimeter. For a round moonpool Fukuda's 0.41 sqrt(area) gives 0.73.
_ADDED_DEPTH = 0.73


@frozen
class Pool:
    """`surface` is a polygon, and `wall_depth` the draft of the shallowest hull that bounds it."""

    surface: Any
    wall_depth: float
    ratio: float
    frequency: float


def _pieces(figure: Any, least: float = 0.0) -> list[Any]:
    """In an order that rounding does not change."""
    parts = [part for part in shapely.get_parts(figure) if part.area > least]
    return sorted(parts, key=lambda part: np.round(part.centroid.coords[0], 6).tolist())


def _land(hull: Hull) -> Any:
    waterline, size = hull.waterline, Resolution(hull).panel_length
    edges = shapely.multilinestrings(np.stack([waterline.starts, waterline.ends], axis=1)[..., :2])
    return shore_of(hull, size).union(edges.buffer(_SHORE_WIDTH * size, quad_segs=1))


def _filled(piece: Any) -> Any:
    return shapely.Polygon(piece.exterior)


def _gaps_between(first: Any, second: Any) -> list[Any]:
    """Where no disc as wide as the opening fits, if that is longer than the gap is wide."""
    width, both = first.distance(second), first.union(second)
    radius = _OPENING * width / 2
    narrow = both.buffer(radius).buffer(-1.01 * radius).buffer(0.01 * radius).difference(both)
    # Rounding leaves threads along the hulls, which would join a gap to any hollow in them.
    narrow = narrow.buffer(-0.05 * width).buffer(0.05 * width, join_style="mitre")
    return [
        part
        for part in _pieces(narrow, width**2)
        if max(part.distance(first), part.distance(second)) < 0.01 * width
    ]


def _trapped(land: Any) -> Any:
    hulls = [_filled(piece) for piece in _pieces(land)]
    apart = (pair for pair in combinations(hulls, 2) if pair[0].disjoint(pair[1]))
    return shapely.union_all([*hulls, *(gap for pair in apart for gap in _gaps_between(*pair))])


def _hydraulic_radius(surface: Any) -> float:
    return float(2 * surface.area / surface.length)


def _wall_depth(hull: Hull, land: Any, surface: Any) -> float:
    """Each panel near the pool counts for the piece of the waterplane that is nearest to it."""
    pieces, places = np.array(_pieces(land)), shapely.points(hull.panels.centroids[:, :2])
    size = Resolution(hull).panel_length
    near = shapely.dwithin(surface, places, max(hull.draft / 2, size))
    owners = shapely.distance(pieces[:, None], places[near]).argmin(axis=0)
    depths = -hull.panels.vertices[near, :, 2].min(axis=1)
    walls = np.intersect1d(np.nonzero(shapely.dwithin(surface, pieces, size))[0], owners)
    return float(min((depths[owners == wall].max() for wall in walls), default=hull.draft))


def _outlines(asked: GapDamping, length: float, shift: Array) -> list[Any]:
    return [shapely.Polygon(outline / length - shift[:2]) for outline in asked.outlines]


def symmetry_of_outlines(asked: GapDamping | None, length: float, shift: Array) -> Symmetry:
    """The planes that the lid leaves usable. `shift` is as in `Setting`."""
    if not (asked and asked.outlines):
        return Symmetry(True, True)
    outlines = np.array(_outlines(asked, length, shift))
    kinds = np.unique(np.column_stack([asked.ratios, asked.periods]), axis=0, return_inverse=True)
    figures = [shapely.union_all(outlines[kinds[1].ravel() == i]) for i in range(len(kinds[0]))]

    def is_mirrored(signs: Array) -> bool:
        images = shapely.transform(figures, signs.__mul__)
        unmatched = shapely.area(shapely.symmetric_difference(figures, images))
        return bool((unmatched < 1e-4 * shapely.area(figures)).all())

    return Symmetry(*map(is_mirrored, 1 - 2 * np.eye(2)))


def _surfaces(asked: GapDamping, setting: Setting, land: Any) -> list[list[Any]]:
    """Those within each outline; or, as one list, those that are found."""
    least = (0.1 * Resolution(setting.hull).panel_length) ** 2
    if not asked.outlines:
        if not (found := _pieces(_trapped(land).difference(land), least)):
            raise asked.place.error(
                "GAP_DAMPING finds no moonpool, and no gap between hulls that is longer than it "
                "is wide; mark the water to be damped with GAP_OUTLINE"
            )
        return [found]
    plan = shapely.multipoints(setting.hull.panels.vertices.reshape(-1, 3)[:, :2]).convex_hull
    water, surfaces = plan.difference(land), []
    for number, outline in enumerate(_outlines(asked, setting.scales.length, setting.shift), 1):
        surfaces.append(_pieces(water.intersection(outline), max(least, 1e-3 * outline.area)))
        water = water.difference(outline)
        if not surfaces[-1]:
            axes = "earth's" if len(setting.bodies) > 1 else "body's own"
            raise asked.outline_place.error(
                f"outline {number} in GAP_OUTLINE holds no water of its own within or between the "
                f"hulls; give its corners in the {axes} axes"
            )
    return surfaces


def pools_of(asked: GapDamping, setting: Setting) -> list[Pool]:
    """With no period given, a pool's is that of a column of water: 2 pi sqrt(its height / g)."""
    hull, pools = setting.hull, []
    if not len(hull.waterline):
        raise asked.place.error("GAP_DAMPING is for hulls that float, and this one is submerged")
    land = _land(hull)
    listed = zip(_surfaces(asked, setting, land), asked.ratios, asked.periods, strict=True)
    for surfaces, ratio, period in listed:
        for surface in surfaces if ratio else ():
            depth = _wall_depth(hull, land, surface)
            frequency = (depth + _ADDED_DEPTH * _hydraulic_radius(surface)) ** -0.5
            if period:
                frequency = 2 * math.pi * setting.scales.time / period
            pools.append(Pool(surface, depth, ratio, frequency))
    return pools
