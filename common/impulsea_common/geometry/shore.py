"""The waterplane as a figure of plane geometry."""

from typing import Any

import numpy as np
import shapely

from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.nearest import nearest
from impulsea_common.geometry.neighbours import connected_groups


def waterplanes(hull: Hull) -> list[Any]:
    """One polygon for each loop of the waterline."""
    waterline = hull.waterline
    count, starts = len(waterline), waterline.starts[:, :2]
    if not count:
        return []
    following = nearest(waterline.starts, waterline.ends)[1]
    loops, polygons = connected_groups(count, np.arange(count), following), []
    for first in np.unique(loops, return_index=True)[1]:
        order = [first]
        while following[order[-1]] not in order:
            order.append(following[order[-1]])
        ring = order[order.index(following[order[-1]]) :]
        if len(ring) > 2:
            polygons.append(shapely.make_valid(shapely.Polygon(starts[ring])).buffer(0))
    return polygons


def shore_of(hull: Hull, size: float) -> Any:
    """Empty for a submerged body. `size` is a length such as a panel's."""
    shore = shapely.Polygon()
    # A loop within another is a moonpool. Areas are rounded so that twin hulls keep their order.
    for plane in sorted(waterplanes(hull), key=lambda plane: -round(plane.area / size**2, 3)):
        inside = shore.intersection(plane).area > 0.9 * plane.area
        shore = shore.difference(plane) if inside else shore.union(plane)
    return shore


def sector_of(hull: Hull, far: float) -> Any:
    """The part of the surface, out to `far`, of which the rest is the mirror images."""
    planes = [hull.symmetry.x, hull.symmetry.y]
    signs = np.where(planes, np.sign(hull.sector.centroids.mean(axis=0)[:2]), 0)
    return shapely.box(*np.where(signs > 0, 0, -far), *np.where(signs < 0, 0, far))
