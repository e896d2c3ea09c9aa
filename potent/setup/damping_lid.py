"""Laying the damping lid on the pools, and giving its panels their strength."""

from typing import Any

import numpy as np
import shapely

from impulsea_common.damping_lid import DampingLid
from impulsea_common.decks.gap_keys import GapDamping
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.shore import sector_of
from impulsea_common.geometry.waterplane import depth_of_hull_below
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.setup.pools import Pool, pools_of

# The lid's depth, over that of the pool's walls. At the surface itself, the Green function would
# hold waves that are too short for any step.
_DEPTH = 0.08
# The quality factor of the lid's band. It keeps half of its damping out to 4.2 times the pool's
# frequency, where the sloshing modes are. A wider band would be too quick for the time step.
_QUALITY = 0.25
# A pool has at least so many panels, and at most so many or this share of the hull's.
_FEWEST, _MOST, _SHARE_OF_PANELS = 16, 100, 0.2
# What is left of a cell is given up under this share of the largest.
_SLIVER = 0.15
# The sizes that a panel tries, over its cell's, until it is clear of the walls.
_SHRINKING = 0.9 * 0.8 ** np.arange(12)
_SQUARE = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]]) / 2


def _axes(surface: Any) -> Array:
    """As rows: along and across a long pool, and else the hull's own."""
    box = shapely.get_coordinates(shapely.oriented_envelope(surface))
    sides = sorted(np.diff(box[:3], axis=0), key=np.linalg.norm)
    width, length = map(np.linalg.norm, sides)
    x, y = sides[1] / length
    upright = surface.envelope.area < 1.1 * width * length
    return np.eye(2) if upright else np.array([[x, y], [-y, x]])


def _cells(water: Any, whole: Any, spacing: float) -> Array:
    """The pieces of `water` in a lattice over the `whole` pool, which keeps its symmetry."""
    low, high = np.reshape(whole.bounds, (2, 2))
    counts = 2 * np.ceil((high - low) / (2 * spacing) - 0.013).clip(1).astype(int)
    x, y = map(np.linspace, low, high, counts + 1)
    boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
    cells = shapely.get_parts(shapely.intersection(boxes, water))
    return cells[shapely.area(cells) > _SLIVER * shapely.area(cells).max(initial=0.0)]


def _rectangles(cells: Array, water: Any) -> Array:
    """(cells, 4, 2): one in each, well within the water."""
    middles = shapely.get_coordinates(shapely.centroid(cells))
    astray = ~shapely.contains_xy(cells, *middles.T)
    middles[astray] = shapely.get_coordinates(shapely.point_on_surface(cells[astray]))
    sides = np.diff(shapely.bounds(cells).reshape(-1, 2, 2), axis=1)
    tried = middles[:, None] + _SHRINKING[:, None, None, None] * sides * _SQUARE
    fits = shapely.contains(water, shapely.polygons(tried))
    fits[-1] = True
    return tried[fits.argmax(axis=0), np.arange(len(cells))]


def _cover(hull: Hull, pool: Pool) -> tuple[Array, Array]:
    """The vertices of the pool's panels in the hull's sector, and the area that each stands for."""
    area, axes = pool.surface.area, _axes(pool.surface)
    water = pool.surface.intersection(sector_of(hull, 2 * np.abs(pool.surface.bounds).max()))
    if water.area < 1e-3 * area:
        return np.empty((0, 4, 3)), np.empty(0)
    most = max(_MOST, _SHARE_OF_PANELS * hull.panels.element_count)
    spacing = np.clip(Resolution(hull).panel_length, *np.sqrt([area / most, area / _FEWEST]))
    water, whole = shapely.transform([water, pool.surface], lambda points: points @ axes.T)
    cells, depth = _cells(water, whole, spacing), _DEPTH * pool.wall_depth
    corners = _rectangles(cells, whole) @ axes
    # A wall that leans out, or a ledge, may reach under the surface that the waterline leaves.
    clear = depth_of_hull_below(hull.panels, corners.reshape(-1, 2)).reshape(-1, 4) > 1.5 * depth
    areas = shapely.area(cells[clear.all(axis=1)])
    vertices = np.insert(corners[clear.all(axis=1)], 2, -depth, axis=2)
    return vertices, areas * water.area / (areas.sum() or 1.0)


def _impedance(ratios: Array, frequencies: Array, depths: Array, shares: Array) -> Array:
    """For panels that each cover `shares` of the surface that they stand for.

    A surface that lets in 2 ratio omega of water for each unit of its elevation has that damping
    ratio. The pressure of a column falls with depth as 1 - omega^2 depth, and the power as the
    square of that. The other two terms cancel at the pool's frequency: they shut the lid to long
    waves, so that it loses no water, and to impulses, which would make its equations stiff.
    """
    felt = 1 - np.minimum(frequencies**2 * depths, 0.5)
    resistance = shares * felt**2 / (2 * ratios * frequencies)
    return resistance * np.array([_QUALITY / frequencies, frequencies**0, _QUALITY * frequencies])


def damping_lid(asked: GapDamping, setting: Setting) -> DampingLid:
    hull, pools = setting.hull, pools_of(asked, setting)
    covers = [_cover(hull, pool) for pool in pools]
    sector, areas = map(np.concatenate, zip(*covers, strict=True))
    vertices, areas = hull.symmetry.mirror_vertices(sector), np.tile(areas, hull.symmetry.order)
    surfaces = np.array([pool.surface for pool in pools])
    places = shapely.points(vertices.mean(axis=1)[:, :2])
    owners = shapely.distance(surfaces[:, None], places).argmin(axis=0)
    if len(np.unique(owners)) < len(pools):
        raise asked.place.error(
            "the water of a moonpool or gap is too shallow over the hull for a damping lid; mark "
            "the deep water with GAP_OUTLINE"
        )
    ratios, frequencies = np.array([(pool.ratio, pool.frequency) for pool in pools])[owners].T
    covered = shapely.area(shapely.polygons(vertices[..., :2]))
    impedance = _impedance(ratios, frequencies, -vertices[:, 0, 2], covered / areas)
    return DampingLid(vertices, owners, areas, ratios, frequencies, impedance)
