"""The outer skin among sheets that face any way: which the sea sees, and from which side."""

from dataclasses import replace

import numpy as np

from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.geometry.panels import norm
from impulsea_common.panelling.triangles import Triangles, following, unit
from impulsea_common.units import Array

# Level and downward, as a hull with no deck is open to the sky. None lies along an axis, so none
# runs down a seam.
_AZIMUTHS = np.radians(np.arange(8) * 45 + 11.0)
_RAYS = unit(
    np.column_stack([np.cos(_AZIMUTHS), np.sin(_AZIMUTHS), np.tile([-0.01, -0.9], 4)])[
        [0, 2, 4, 6, 1, 3, 5, 7]
    ]
)
_GRAZING = 0.1
# Rays start from this many faces over the whole area, and from at least three on each sheet.
_SOURCES, _MOST_SHEETS = 40, 300
# A sheet whose lesser side gets this share of the other's view has water on both.
_TWO_SIDED = 0.6
# So has one with this share of its border free, if it is no larger than this share of the hull.
_FREE_EDGED, _LARGEST_PLATE = 0.4, 0.1


def _agreeing(surface: Triangles) -> Triangles:
    """With faces turned over so that each runs its edges against its neighbours."""
    count, sides = len(surface), surface.edges[surface.twins[surface.edges] >= 0]
    twins = surface.twins[sides]
    if not (alike := surface.starts[sides] == surface.starts[twins]).any():
        return surface
    # Node f is face f as it is, and node f + count is the same face turned over.
    first = np.concatenate([sides // 3, sides // 3 + count])
    second = np.concatenate([twins // 3 + count * alike, twins // 3 + count * ~alike])
    groups = connected_groups(2 * count, first, second)
    return _turned(surface, groups[:count] > groups[count:])


def _turned(surface: Triangles, chosen: Array) -> Triangles:
    if not chosen.any():
        return surface
    return replace(surface, faces=np.where(chosen[:, None], surface.faces[:, ::-1], surface.faces))


def _escapes(surface: Triangles, sources: Array, ray: Array) -> Array:
    """Whether the ray from the middle of each of the faces `sources` meets no other."""
    across = unit(np.cross(ray, [0.3, 0.1, 1.0]))
    seen = surface.points @ np.array([across, np.cross(ray, across), ray]).T
    u, v = (seen[surface.faces.T, axis] for axis in (0, 1))
    low, high, free = u.min(axis=0), u.max(axis=0), np.ones(len(sources), bool)
    for index, source in enumerate(sources):
        start = seen[surface.faces[source]].mean(axis=0)
        near = np.nonzero((low <= start[0]) & (high >= start[0]))[0]
        near = near[near != source]
        du, dv = u[:, near] - start[0], v[:, near] - start[1]
        weights = du[[1, 2, 0]] * dv[[2, 0, 1]] - du[[2, 0, 1]] * dv[[1, 2, 0]]
        hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
        heights = seen[surface.faces[near[hit]].T, 2] - start[2]
        free[index] = not ((weights[:, hit] * heights).sum(0) * weights[0, hit] > 0).any()
    return free


def _views(surface: Triangles, rays: Array, sheets: Array) -> Array:
    """(all sheets, 2): how many rays get away from the front and from the back of `sheets`."""
    order = np.argsort(surface.pieces, kind="stable")
    running = np.cumsum(surface.areas[order]) / surface.areas.sum()
    shares = np.bincount(surface.pieces, surface.areas) / surface.areas.sum()
    spots = [
        np.cumsum(shares)[sheet] - shares[sheet] * (np.arange(count) + 0.5) / count
        for sheet in sheets
        for count in [3 + int(_SOURCES * shares[sheet])]
    ]
    sources = order[np.searchsorted(running, np.concatenate(spots)).clip(max=len(order) - 1)]
    views = np.zeros((len(shares), 2))
    for ray in rays:
        facing = unit(surface.vector_areas[sources]) @ ray
        free = _escapes(surface, sources, ray) & (np.abs(facing) > _GRAZING)
        np.add.at(views, (surface.pieces[sources[free]], (facing[free] < 0).astype(int)), 1)
    return views


def _end_in_water(surface: Triangles) -> Array:
    """The lesser sheets whose border is largely a free edge between the surface and the bed."""
    border = np.nonzero(surface.twins < 0)[0]
    heights = surface.midpoints(border)[:, 2] / (surface.points[:, 2].min() or 1.0)
    free = (surface.sharers[border] == 1) & (np.abs(heights - 0.5) < 0.49)
    areas, lengths = np.bincount(surface.pieces, surface.areas), norm(surface.vectors(border))
    loose, whole = (
        np.bincount(surface.pieces[border // 3], lengths * k, len(areas)) for k in (free, 1)
    )
    return (loose > _FREE_EDGED * whole) & (areas < _LARGEST_PLATE * areas.max())


def outer_skin(surface: Triangles) -> tuple[Triangles, float, float]:
    """Facing the sea. Also the areas under water of the hidden sheets and the plates left out."""
    surface = _agreeing(surface)
    areas = np.bincount(surface.pieces, surface.areas)
    sheets = np.argsort(-areas)[:_MOST_SHEETS]
    views = _views(surface, _RAYS, sheets)
    under = surface.points[surface.faces, 2].mean(axis=1) < 0
    wet = np.bincount(surface.pieces, surface.areas * under)
    if len(decks := sheets[(views[sheets].sum(axis=1) == 0) & (wet[sheets] == 0)]):
        views += _views(surface, unit(np.array([[0.02, 0.01, 1.0]])), decks)
    hidden = views.sum(axis=1) == 0
    plates = (views.min(axis=1) > _TWO_SIDED * views.max(axis=1)) | _end_in_water(surface)
    plates &= ~hidden
    keep = ~(hidden | plates)[surface.pieces]
    surface = _turned(surface, (views[:, 1] > views[:, 0])[surface.pieces])
    return surface if keep.all() else surface.where(keep), wet[hidden].sum(), wet[plates].sum()


def manifold(surface: Triangles) -> Triangles:
    """With two faces at most on an edge, running it both ways, and one fan round each vertex."""
    while True:
        sides = np.nonzero(surface.twins >= 0)[0]
        clash = surface.sharers > 2
        clash[sides] = surface.starts[sides] == surface.starts[surface.twins[sides]]
        if not clash.any():
            break
        surface = surface.where(clash.reshape(-1, 3).sum(axis=1) == 0)
    fans = connected_groups(len(surface.starts), sides, following(surface.twins[sides]))
    if fans.max(initial=-1) + 1 == len(surface.points):
        return surface
    old = np.zeros(fans.max(initial=-1) + 1, int)
    old[fans] = surface.starts
    faces = fans.reshape(-1, 3).astype(int)
    return Triangles(surface.points[old], faces, surface.marks, surface.pinned[old])
