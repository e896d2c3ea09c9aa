"""Cells on the calm surface: Voronoi polygons that fit any waterline, and grow away from it."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.shore import sector_of, shore_of, waterplanes
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

# Round the longest waterline. On a ship this is a seventieth of her length.
_CELLS_ROUND = 146
# A cell grows by this share of its distance from the hull, and by more beyond the hull's extent.
# At 0.12 they would reflect enough of a short wave to ripple the damping by 1 %.
_GROWTH, _FAR_GROWTH = 0.10, 0.18
# Over a sea bed the far cells reflect long waves several times as strongly, so they grow slower.
_FAR_GROWTH_OVER_BED = 0.06
# Over the hull's extent.
REACH = 60.0
# The innermost cells are split at this share of their width, for the corner at the waterline.
_FIRST_ROW = 0.3
_LLOYD_STEPS = 2
# Over a cell's nominal area. Any smaller piece that the waterline cuts off joins its neighbour.
_SLIVER = 0.06


@frozen
class Cells:
    """`polygons` cover the hull's sector. Arrays go on through the images, as a hull's do."""

    polygons: Array
    symmetry: Symmetry
    shore: Any
    size: float

    def __len__(self) -> int:
        return len(self.polygons)

    @cached_property
    def whole(self) -> Array:
        return np.concatenate(
            [shapely.transform(self.polygons, s[:2].__mul__) for s in self.symmetry.mirrors]
        )

    @cached_property
    def centroids(self) -> Array:
        """(whole cells, 3)."""
        return np.pad(shapely.get_coordinates(shapely.centroid(self.whole)), [(0, 0), (0, 1)])

    @cached_property
    def areas(self) -> Array:
        return shapely.area(self.whole)

    @cached_property
    def distances(self) -> Array:
        """Of the centroids from the waterline."""
        own = shapely.distance(self.shore, shapely.points(self.centroids[: len(self)]))
        return np.tile(own, self.symmetry.order)

    @cached_property
    def spacings(self) -> Array:
        """The side of a square cell; a thin one counts as the cell that it was split from."""
        return np.maximum(np.sqrt(self.areas), 0.8 * self.size)

    @cached_property
    def neighbours(self) -> tuple[Array, Array]:
        """The pairs that touch, each cell with itself among them. The first is in the sector."""
        grown = shapely.buffer(self.polygons, 1e-4 * self.size, quad_segs=1)
        first, second = shapely.STRtree(self.whole).query(grown, predicate="intersects")
        return first, second


def automatic_size(hull: Hull) -> float:
    """Of the cells at the waterline; over a submerged body, of those above it."""
    outline = shapely.multipoints(hull.panels.vertices.reshape(-1, 3)[:, :2]).convex_hull
    if not (planes := waterplanes(hull)):
        return max(outline.length / _CELLS_ROUND, -hull.panels.vertices[..., 2].max() / 4)
    # Thin columns on a wide body need no finer cells than its own waves do.
    return float(max(*(plane.length for plane in planes), outline.length / 2) / _CELLS_ROUND)


def _along(lines: Any, spacing: float) -> Array:
    """Points spread along them, half a space from their ends."""
    parts = [np.empty((0, 2))]
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))):
        count = max(round(line.length / spacing), 1)
        shares = (np.arange(count) + 0.5) / count
        parts.append(shapely.get_coordinates(line.interpolate(shares, normalized=True)))
    return np.concatenate(parts)


def _mirrored(points: Array, symmetry: Symmetry) -> Array:
    return np.concatenate([points * signs[:2] for signs in symmetry.mirrors])


def _seeds(
    shore: Any, sector: Any, hull: Hull, size: float, far_growth: float
) -> tuple[Array, Array, float]:
    """On offsets of the waterline. Also each one's spacing, and how far out they reach."""
    from scipy.spatial import cKDTree

    extent, rings, distance = hull.panels.extent, [], 0.0
    fineness = automatic_size(hull) / size
    while distance < REACH * extent:
        growth = _GROWTH * distance + far_growth * max(distance - extent, 0)
        spacing = size + growth / fineness
        rings.append((distance + spacing / 2, spacing))
        distance += spacing
    if not len(hull.waterline):
        rings += [(-inward, size) for inward in np.arange(size / 2, extent, size)]
    seeds, spacings = [], []
    for offset, spacing in rings:
        lines = shapely.get_parts(shore.buffer(offset).boundary.intersection(sector))
        seeds.append(_along(lines[shapely.get_type_id(lines) == 1], spacing))
        spacings += [spacing] * len(seeds[-1])
    points, widths = np.concatenate(seeds), np.array(spacings)
    # Where the offsets of two hulls meet, the later of two close seeds goes.
    near = cKDTree(points).query_ball_point(points, 0.55 * widths)
    kept = np.ones(len(points), bool)
    for index, others in enumerate(near):
        kept[index] = not any(kept[other] for other in others if other < index)
    return points[kept], widths[kept], distance


def _voronoi(seeds: Array, symmetry: Symmetry, water: Any) -> Array:
    from scipy.spatial import Voronoi

    whole = _mirrored(seeds, symmetry)
    # Far points close the outermost cells.
    guards = whole.mean(axis=0) + 3 * np.ptp(whole) * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
    # The seeds' images would only cut the cells at the planes of symmetry, as the `water` does.
    diagram = Voronoi(np.vstack([seeds, guards]))
    regions = [diagram.regions[index] for index in diagram.point_region[: len(seeds)]]
    owners = np.repeat(np.arange(len(seeds)), [len(region) for region in regions])
    corners = shapely.linestrings(diagram.vertices[np.concatenate(regions)], indices=owners)
    polygons = shapely.convex_hull(corners)
    cut = ~shapely.contains_properly(water, polygons)
    polygons[cut] = shapely.intersection(polygons[cut], water)
    return polygons


def _pieces(polygons: Array) -> Array:
    parts = shapely.get_parts(polygons)
    return parts[(shapely.get_type_id(parts) == 3) & (shapely.area(parts) > 0)]


def _compact(polygons: Array) -> Array:
    """A cell that wraps round a stem would have its centroid in the hull, so it is halved."""
    for _ in range(3):
        centres = shapely.centroid(polygons)
        bent = shapely.area(polygons) < 0.75 * shapely.area(shapely.convex_hull(polygons))
        bent |= ~shapely.contains(polygons, centres)
        halves = []
        for polygon, centre in zip(polygons[bent], centres[bent], strict=True):
            corners = shapely.get_coordinates(polygon.convex_hull)
            along, across = 1e3 * polygon.length * np.linalg.svd(corners - corners.mean(0))[2]
            side = shapely.Polygon(centre.coords[0] + np.array([across, along, -across]))
            halves += [polygon.intersection(side), polygon.difference(side)]
        polygons = _pieces(np.append(polygons[~bent], halves))
    return polygons


def _without_slivers(polygons: Array, least: float) -> Array:
    polygons, tree = polygons.copy(), shapely.STRtree(polygons)
    small = shapely.area(polygons) < least
    for index in np.nonzero(small)[0]:
        grown = polygons[index].buffer(1e-3 * np.sqrt(least))
        near = tree.query(grown, predicate="intersects")
        if len(near := near[~small[near]]):
            host = near[shapely.area(shapely.intersection(polygons[near], grown)).argmax()]
            joined = shapely.union(polygons[host], polygons[index], grid_size=1e-9 * np.sqrt(least))
            polygons[host] = max(shapely.get_parts(joined), key=lambda part: part.area)
    return polygons[~small]


def cells_round(hull: Hull, size: float, depth: float = np.inf) -> Cells:
    """`size` is that of the innermost; all the others scale with it."""
    shore, symmetry = shore_of(hull, size), hull.symmetry
    floats = not shore.is_empty
    if not floats:
        shore = shapely.multipoints(hull.panels.vertices.reshape(-1, 3)[:, :2]).convex_hull
    far = 3 * REACH * hull.panels.extent + np.abs(shore.bounds).max()
    sector = sector_of(hull, far)
    far_growth = _FAR_GROWTH if depth > hull.panels.extent else _FAR_GROWTH_OVER_BED
    seeds, spacings, reach = _seeds(shore, sector, hull, size, far_growth)
    water = shore.buffer(reach, quad_segs=4).intersection(sector)
    water = water.difference(shore) if floats else water
    shapely.prepare(water)
    for _ in range(_LLOYD_STEPS):
        polygons = _voronoi(seeds, symmetry, water)
        # The innermost seeds stay on their offset, which keeps that row even.
        moves = (spacings > size) & ~shapely.is_empty(polygons)
        seeds[moves] = shapely.get_coordinates(shapely.centroid(polygons[moves]))
    polygons = _pieces(_voronoi(seeds, symmetry, water))
    if floats:
        band = shore.buffer(_FIRST_ROW * size, quad_segs=2)
        inner = shapely.intersects(polygons, band)
        parts = [
            operation(polygons[inner], band)
            for operation in (shapely.intersection, shapely.difference)
        ]
        polygons = _pieces(np.concatenate([*parts, polygons[~inner]]))
    polygons = _without_slivers(_compact(polygons), _SLIVER * size**2)
    return Cells(polygons, symmetry, shore, size)
