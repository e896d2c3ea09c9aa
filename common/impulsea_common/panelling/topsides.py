"""Panels above the water, which meet the wetted ones vertex to vertex."""

import numpy as np

from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.fitting import Fit
from impulsea_common.panelling.parts import Part
from impulsea_common.panelling.sector import Sector
from impulsea_common.panelling.sizing import applied
from impulsea_common.panelling.triangles import WATERLINE, Triangles
from impulsea_common.panelling.wetted_hull import Wetted, tight_radius
from impulsea_common.units import Array

# Panels double in size over this many of their own heights, up to this many times.
_DOUBLING, _COARSEST = 8.0, 3.0
# The most dry panels for each wetted one, as on a light hull with a tall house.
_MOST_PER_WETTED = 2.0


def _meeting(dry: Triangles, wet: Triangles) -> Triangles:
    """With its waterline on that of the wetted panels: at a vertex, or failing that on an edge."""
    from scipy.spatial import cKDTree

    own, sides = np.nonzero(dry.vertex_marks & WATERLINE)[0], wet.marks.ravel() == WATERLINE
    if not (len(own) and sides.any()):
        return dry
    points, starts = dry.points.copy(), wet.points[wet.starts[sides]]
    steps = wet.vectors()[sides]
    ranks = list(range(1, min(4, len(starts)) + 1))
    near = cKDTree(starts + steps / 2).query(points[own], k=ranks)[1]
    offsets, lengths = points[own, None] - starts[near], norm(steps[near])
    shares = (dot(offsets, steps[near]) / lengths**2).clip(0, 1)
    gaps = norm(offsets - shares[..., None] * steps[near])
    best = np.arange(len(own)), gaps.argmin(axis=1)
    feet = starts[near[best]] + shares[best][:, None] * steps[near[best]]
    ends = wet.points[wet.vertex_marks & WATERLINE > 0]
    distances, nearest = cKDTree(feet).query(ends)
    matched = distances < 0.45 * lengths[best][nearest]
    feet[nearest[matched]] = ends[matched]
    # An island that the wetted panels have closed over has no waterline to meet.
    meets = gaps[best] < lengths[best]
    points[own[meets]] = feet[meets]
    return dry.moved_to(points)


def topsides(sector: Sector, wetted: Wetted, stretch: float) -> Array:
    """(panels, 4, 3)."""
    dry, wet = sector.dry, wetted.surface
    if not len(dry):
        return np.empty((0, 4, 3))
    # The wetted panels' sides where they are longest: flat, and at the top.
    sites = wetted.sizing.sites
    shallow = sites.points[:, 2] >= np.quantile(sites.points[:, 2], 0.7)
    across = np.cross(sites.normals, wetted.sizing.rows)
    size = 1 / np.quantile(norm(applied(wetted.sizing.densities, across))[shallow], 0.2)

    def on_flat(sites: Cloud) -> Array:
        growth = (1 + sites.points[:, 2:] / (_DOUBLING * size)).clip(max=_COARSEST)
        return np.array([1 / stretch, 1, 1]) / (size * growth)

    most = _MOST_PER_WETTED * len(wetted.corners)
    count = min(dry.areas.sum() / sector.wet.areas.sum() * len(wetted.corners), most)
    part = Part.of(dry, count, tight_radius(sector), on_flat)
    part = part.for_count(min(part.sizing.panels, most))
    surface = part.triangulated(part.sizing, wet.points[wet.vertex_marks & WATERLINE > 0])
    height = dry.points[:, 2].max()
    fit = Fit(_meeting(surface, wet), part.sizing, sector.mirrors, height, under_water=False)
    fit.straddle(part.shape)
    return fit.vertices
