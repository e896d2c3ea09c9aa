"""Where points lie against a hull: in it or in the water, and how near."""

import numpy as np

from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array

_PAIRS_AT_ONCE = 1_000_000
# A column stands on the bed if its foot is within this share of the depth from it.
_ON_THE_BED = 0.01
# Over the root of a panel's area.
_ON_THE_HULL = 0.1


def _batches(count: int, width: int) -> list[Array]:
    return np.array_split(np.arange(count), 1 + count * width // _PAIRS_AT_ONCE)


def _section(panels: Panels, height: float) -> tuple[Array, Array]:
    """The two ends (segments, 2) of each segment in which a level plane cuts the panels."""
    triangles = panels.vertices[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    above = triangles[..., 2] > height
    starts = triangles[above.any(axis=1) & ~above.all(axis=1)]
    ends = np.roll(starts, -1, axis=1)

    def crossings(low: Array, high: Array) -> Array:
        cut = (low[..., 2] <= height) & (high[..., 2] > height)
        low, high = low[cut], high[cut]
        return (low + (height - low[:, 2:]) / (high - low)[:, 2:] * (high - low))[:, :2]

    return crossings(starts, ends), crossings(ends, starts)


def inside(hull: Hull, points: Array, depth: float = np.inf) -> Array:
    """Whether each point is in a body, by the winding number of the section at its height.

    That needs no waterplane, and no foot to a column on the bed. A plate encloses nothing.
    """
    waterline, panels = hull.waterline, hull.panels
    top = np.append(waterline.starts[:, 2], waterline.ends[:, 2]).min(initial=0.0)
    heights = points[:, 2].clip((_ON_THE_BED - 1) * depth, top - 1e-9 * panels.extent)
    low, high = (end(panels.vertices, axis=(0, 1))[:2] for end in (np.min, np.max))
    in_box = ((points[:, :2] >= low) & (points[:, :2] <= high)).all(axis=1)
    found = np.zeros(len(points), bool)
    for height in np.unique(heights[in_box]):
        (level,) = np.nonzero(in_box & (heights == height))
        starts, ends = (part @ [1, 1j] for part in _section(panels, height))
        for batch in _batches(len(level), len(starts)):
            at = points[level[batch], None, :2] @ [1, 1j]
            turns = np.angle((ends - at) * (starts - at).conj()).sum(axis=1) / (2 * np.pi)
            found[level[batch]] = np.abs(turns) > 0.5
    return found


def _nearest_in_panel(corners: Array, normals: Array, points: Array) -> Array:
    """For each flat panel (pairs, 4, 3) and its own point."""
    sides, offsets = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    shares = (dot(offsets, sides) / (dot(sides, sides) + 1e-300)).clip(0, 1)
    on_sides = corners + shares[..., None] * sides
    on_rim = on_sides[np.arange(len(points)), norm(on_sides - points[:, None]).argmin(axis=1)]
    beyond = dot(np.cross(normals[:, None], sides), offsets).max(axis=1, keepdims=True)
    under = points - dot(offsets[:, 0], normals)[:, None] * normals
    return np.where(beyond <= 0, under, on_rim)


def nearest_on(panels: Panels, points: Array) -> tuple[Array, Array]:
    """The place on the panels that is nearest to each point, and the index of its panel."""
    from scipy.spatial.distance import cdist

    flat = Panels(panels.vertices)
    radii = norm(flat.flat_vertices - flat.centroids[:, None]).max(axis=1)
    feet, owners = np.empty((len(points), 3)), np.empty(len(points), int)
    for batch in _batches(len(points), len(flat)) if len(points) else ():
        apart = cdist(points[batch], flat.centroids)
        rows, tried = np.nonzero(apart - radii <= apart.min(axis=1, keepdims=True))
        own = points[batch[rows]]
        found = _nearest_in_panel(flat.flat_vertices[tried], flat.normals[tried], own)
        order = np.lexsort([norm(found - own), rows])
        best = order[np.searchsorted(rows, np.arange(len(batch)))]
        feet[batch], owners[batch] = found[best], tried[best]
    return feet, owners


def within(hull: Hull, points: Array, depth: float) -> Array:
    """Whether each point is `inside`, and by more than flat panels depart from a curved surface."""
    found = inside(hull, points, depth)
    feet, owners = nearest_on(hull.panels, points[found])
    found[found] = norm(points[found] - feet) > _ON_THE_HULL * np.sqrt(
        hull.panels.typical_areas[owners]
    )
    return found
