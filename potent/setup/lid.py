"""The absorbing lid: a few source panels inside the body that drain its interior sloshing.

The flow outside does not depend on them, so they need be neither fine nor complete. They stand on
a lattice centred on each piece of the waterplane, which keeps every symmetry that the hull has.
"""

import math
from dataclasses import field, replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.potential_control import Switch
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull, Waterline
from impulsea_common.geometry.resolution import Resolution, weighted_quantile
from impulsea_common.geometry.waterplane import clearance, depth_of_hull_below, pieces
from impulsea_common.units import Array

# Spacing and depth as shares of the piece's inner radius, and depth as a share of the hull's below.
_SPACING, _DEPTH, _SHARE_OF_DRAFT = 0.28, 0.12, 0.35
# The lid may add this share to the hull's panels, or have this many on each piece.
_SHARE_OF_PANELS, _PANELS_PER_PIECE = 0.12, 52
# Rounding a lattice up to even counts may overrun that by this factor.
_SLACK = 1.5
# A wall thinner than this share of its panels' length sloshes only in waves that they cannot carry.
_NARROWEST = 0.75
_POINTS_AT_ONCE = 2000
_SQUARE = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]]) / 2


@frozen
class Lid:
    """The panels in the hull's sector. On each, potential + `drain` x integral of strength = 0."""

    vertices: Array = field(default_factory=lambda: np.empty((0, 4, 3)))
    drain: Array = field(default_factory=lambda: np.empty(0))

    def panel_count(self, hull: Hull) -> int:
        """In the whole hull."""
        return len(self.drain) * hull.symmetry.order

    def summary_line(self, hull: Hull, filter_text: str = "off") -> str:
        count = self.panel_count(hull)
        return f"Lid: {f'{count} panels' if count else 'off'}. Short-wave filter: {filter_text}"


def _lattice(corners: Array, spacing: Array | float) -> tuple[Array, Array]:
    """Cell centres over the points' bounding box, an even number each way, and the cell's sides."""
    low, size = corners.min(axis=0), np.ptp(corners, axis=0)
    counts = 2 * np.ceil(size / (2 * spacing) - 0.013).clip(1).astype(int)
    cells = np.stack(np.meshgrid(*map(np.arange, counts)), axis=-1).reshape(-1, 2)
    return low + (cells + 0.5) * size / counts, size / counts


def _inner_radius(piece: Waterline) -> float:
    """A lattice can miss a thin wall, so the middle of one is also tried from each edge."""
    corners = piece.starts[:, :2]
    middles = (piece.starts + piece.ends)[:, :2] / 2
    inward = piece.vector_lengths[:, :2] / piece.lengths[:, None]
    in_walls = middles + piece.area / piece.lengths.sum() * inward
    on_lattice = clearance(piece, _lattice(corners, np.ptp(corners, axis=0) / 24)[0]).max()
    in_wall = clearance(piece, in_walls[:: -(-len(piece) // 200)]).max()
    return float(on_lattice if on_lattice > 0.8 * in_wall else in_wall)


def _thinned(offsets: Array, budget: float) -> Array:
    """Which points to keep, by their `offsets` from the middle: evenly, and with their images."""
    folded = np.abs(offsets / np.abs(offsets).max()).round(6)
    groups = np.unique(folded, axis=0, return_inverse=True)[1].ravel()
    every = math.ceil(len(offsets) / budget)
    return groups % every == min(every // 2, groups.max())


def _cover(hull: Hull, piece: Waterline, budget: float) -> Lid:
    corners, radius = piece.starts[:, :2], _inner_radius(piece)
    if 2 * radius < _NARROWEST * weighted_quantile(piece.lengths, piece.lengths, 0.6):
        return Lid()
    crowded = math.sqrt(max(piece.area, 0.0) / budget)
    centres, cell = _lattice(corners, min(max(_SPACING * radius, crowded), 0.9 * radius))
    middle = centres.mean(axis=0)
    batches = np.array_split(centres, -(-len(centres) // _POINTS_AT_ONCE))
    room = np.concatenate([clearance(piece, batch) for batch in batches])
    inside = room > 0.21 * radius
    if inside.sum() > _SLACK * budget:
        inside[inside] = _thinned(centres[inside] - middle, budget)
    centres, room = centres[inside], room[inside]
    if not len(centres):
        return Lid()
    below = np.minimum(depth_of_hull_below(hull.panels, centres), hull.draft)
    wanted = max(_DEPTH * radius, min(Resolution(hull).centroid_depth, 0.4 * radius))
    depths = np.minimum(wanted, _SHARE_OF_DRAFT * below)
    keep = depths > 0.45 * depths.max()
    # A panel no wider than twice its depth is small enough for the centroid rule.
    sides = np.minimum(np.minimum(2 * depths, 0.9 * cell.min()), 0.8 * room)[keep]
    vertices = np.empty((len(sides), 4, 3))
    vertices[..., :2] = centres[keep, None] + sides[:, None, None] * _SQUARE
    vertices[..., 2] = -depths[keep, None]

    wavenumber = 2.0 / radius
    sloshing = math.sqrt(wavenumber / math.tanh(wavenumber * below.max()))
    # Match the lid's impedance: a dense lid's to the free surface's, a sparse one's to its own.
    drain = 4 * math.pi * sides**2 / cell.prod() / sloshing + 2.5 * sides * sloshing
    return Lid(vertices, drain)


def absorbing_lid(hull: Hull) -> Lid:
    """Empty for a submerged body. Moonpools stay open, and plates hold no water."""
    if hull.on_plates.all():
        return Lid()
    if hull.on_plates.any():
        hull = replace(hull, sector=hull.sector.where(~hull.on_plates))
    parts = pieces(hull.waterline)
    if not parts:
        return Lid()
    budget = max(_PANELS_PER_PIECE, _SHARE_OF_PANELS * len(hull.panels) / len(parts))
    covers = [_cover(hull, piece, budget) for piece in parts]
    vertices = np.concatenate([cover.vertices for cover in covers])
    drain = np.concatenate([cover.drain for cover in covers])
    side = np.sign(hull.sector.centroids.mean(axis=0)[:2]) * [hull.symmetry.x, hull.symmetry.y]
    in_sector = (vertices[:, :, :2] * side >= 0).all(axis=(1, 2))
    return Lid(vertices[in_sector], drain[in_sector])


def chosen_lid(hull: Hull, switch: Switch) -> Lid:
    lid = Lid() if switch is Switch.OFF else absorbing_lid(hull)
    if switch is Switch.ON and not len(lid.drain):
        log.warning("LID = on, but the body has no waterplane wide enough to put a lid in.")
    return lid
