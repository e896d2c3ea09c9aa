"""Joining loose facets into sheets: welding their vertices, and closing the seams of patches."""

import numpy as np

from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.triangles import Triangles, following, summed, unit
from impulsea_common.units import Array

# Three coordinates of this many bits make one sortable number.
_BITS = 21
# Over the surface's extent. The narrowest gaps close first, so that each edge finds its own mate
# (Borodin, Novotni and Klein's progressive gap closing).
_GAPS = (2e-6, 2e-5, 1e-4, 4e-4, 1.5e-3)
WIDEST_GAP = _GAPS[-1]
# Each round halves the vertices still to be let into a long edge.
_MOST_ROUNDS = 14
_CANDIDATES = 12


def _distinct(surface: Triangles) -> Triangles:
    """Without faces that repeat a vertex, and with one of each set that share all three."""
    ordered = np.sort(surface.faces, axis=1)
    keys = ordered[:, 0] * len(surface.points) + ordered[:, 1]
    order = np.lexsort((ordered[:, 2], keys))
    keep = (ordered[:, 0] < ordered[:, 1]) & (ordered[:, 1] < ordered[:, 2])
    keep[order[1:]] &= (np.diff(keys[order]) != 0) | (np.diff(ordered[order, 2]) != 0)
    return surface.where(keep)


def welded(facets: Array) -> Triangles:
    """From (facets, 3, 3)."""
    points = facets.reshape(-1, 3)
    low, cell = points.min(axis=0), np.ptp(points, axis=0).max() / (2**_BITS - 2) or 1.0
    keys = np.zeros(len(points), np.int64)
    for axis in range(3):
        keys = keys << _BITS | ((points[:, axis] - low[axis]) / cell + 0.5).astype(np.int64)
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return _distinct(Triangles.plain(points[firsts], numbers.reshape(-1, 3)))


def _joined(surface: Triangles, sides: Array, first: Array, second: Array) -> Array:
    """Whether one of `sides` runs between each pair of vertices."""
    count, starts, ends = len(surface.points), surface.starts[sides], surface.ends[sides]
    return np.isin(first * count + second, [starts * count + ends, ends * count + starts])


def _between(surface: Triangles, vertices: Array) -> Array:
    """The sides with both ends among `vertices`."""
    chosen = np.zeros(len(surface.points), bool)
    chosen[vertices] = True
    return np.nonzero(chosen[surface.starts] & chosen[surface.ends])[0]


def _merged(surface: Triangles, first: Array, second: Array) -> Triangles | None:
    if not len(first):
        return None
    groups = connected_groups(len(surface.points), first, second).astype(int)
    points = summed(groups, surface.points, groups.max() + 1) / np.bincount(groups)[:, None]
    return _distinct(Triangles.plain(points, groups[surface.faces]))


def _on_rim(surface: Triangles, rim: Array) -> tuple[Array, Array, Array]:
    """Its vertices, and for each the shortest and the longest of its edges, as vectors."""
    ends = np.append(surface.starts[rim], surface.ends[rim])
    vectors = np.tile(surface.vectors(rim), (2, 1))
    order = np.lexsort((norm(vectors), ends))
    own, firsts, counts = np.unique(ends[order], return_index=True, return_counts=True)
    return own, vectors[order[firsts]], vectors[order[firsts + counts - 1]]


def _copies_merged(surface: Triangles, rim: Array, gap: float) -> Triangles | None:
    """Vertices that are much nearer to each other than to the next along the rim are one."""
    from scipy.spatial import cKDTree

    own, shortest, _ = _on_rim(surface, rim)
    reach = np.minimum(gap, 0.3 * norm(shortest))
    distances, near = cKDTree(surface.points[own]).query(surface.points[own], k=[1, 2, 3])
    close = (distances <= np.minimum(reach[:, None], reach[near])) & (own[near] != own[:, None])
    return _merged(surface, own[np.nonzero(close)[0]], own[near[close]])


def _mates_merged(surface: Triangles, rim: Array, gap: float) -> Triangles | None:
    """So are two that face each other across a seam, if each is the other's nearest."""
    from scipy.spatial import cKDTree

    own, _, longest = _on_rim(surface, rim)
    points, rows = surface.points[own], np.arange(len(own))
    distances, near = cKDTree(points).query(points, k=list(range(1, min(8, len(own)) + 1)))
    along = np.abs(dot(unit(points[near] - points[:, None]), unit(longest)[:, None]))
    fits = (distances < 0.3 * norm(longest)[:, None]) | (along < 0.7)
    fits &= (distances < gap) & (near != rows[:, None])
    fits &= ~_joined(surface, _between(surface, own), own[:, None], own[near])
    mates = np.where(fits.any(axis=1), near[rows, fits.argmax(axis=1)], rows)
    mutual = (mates[mates] == rows) & (mates > rows)
    return _merged(surface, own[mutual], own[mates[mutual]])


def _let_in(surface: Triangles, rim: Array, gap: float) -> Triangles | None:
    """With each edge of the rim split at one vertex of another rim that lies along it."""
    from scipy.spatial import cKDTree

    own = np.unique([surface.starts[rim], surface.ends[rim]])
    starts, vectors = surface.points[surface.starts[rim]], surface.vectors(rim)
    ranks = list(range(1, min(_CANDIDATES, len(own)) + 1))
    near = own[cKDTree(surface.points[own]).query(starts + vectors / 2, k=ranks)[1]]
    offsets, lengths = surface.points[near] - starts[:, None], norm(vectors)[:, None]
    along = dot(offsets, unit(vectors)[:, None])
    across = norm(offsets - along[..., None] * unit(vectors)[:, None])
    fits = (across < gap) & (across < np.minimum(along, lengths - along))
    fits &= (near[:, :, None] != surface.faces[rim // 3][:, None]).all(axis=2)
    # No new edge may fall on one that is closed already.
    sides = _between(surface, np.append(own, surface.faces[rim // 3]))
    for ends in (surface.starts, surface.ends):
        fits &= ~_joined(surface, sides[surface.sharers[sides] > 1], ends[rim, None], near)
    fits &= ~_joined(surface, sides, surface.starts[following(rim, 2), None], near)
    across[~fits] = np.inf
    # A vertex goes into the nearest edge only.
    least = np.full(len(surface.points), np.inf)
    np.minimum.at(least, near, across)
    fits &= across == least[near]
    if not len(chosen := np.nonzero(fits.any(axis=1))[0]):
        return None
    middles = np.full(len(surface.starts), -1)
    middles[rim[chosen]] = near[chosen, fits[chosen].argmax(axis=1)]
    return _distinct(surface.bisected(middles, np.empty((0, 3))))


def _seams(surface: Triangles, extent: float) -> Array:
    """The free edges, but for a level top: the two sides of a fine bow must not be sewn up."""
    rim, heights = np.nonzero(surface.sharers == 1)[0], surface.points[:, 2]
    on_top = heights > heights.max() - _GAPS[0] * extent
    level = on_top[surface.starts[rim]] & on_top[surface.ends[rim]]
    # The seams of a flat deck lie on top too.
    upright = ~on_top[surface.faces[rim // 3]].all(axis=1)
    return rim[~(level & upright)]


def stitched(surface: Triangles) -> Triangles:
    extent = float(np.ptp(surface.points, axis=0).max())
    for closers in ([_copies_merged], [_mates_merged, _let_in]):
        for gap in _GAPS:
            for _ in range(_MOST_ROUNDS):
                before = surface
                for closer in closers:
                    if len(rim := _seams(surface, extent)) < 3:
                        return surface
                    surface = closer(surface, rim, gap * extent) or surface
                if surface is before:
                    break
    return surface
