"""The hull as it runs: sunk, trimmed, and cut at its own wave profile.

Each section is then sheared up or down so that the cut lies on z = 0, where the cells are. The hull
so made has the flare and the wetted stern that the waves really meet.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea_common.console import collected_warnings, held_back
from impulsea_common.errors import InputError
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import FEWEST_PANELS
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.panelling.repanel import repanelled
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.rankine.cells import Cells
from potent.rankine.stern import FACES_ASTERN

# Beyond these, linear theory's sinkage and trim are not to be believed: each end's movement over
# the draft, and the change in volume, which the wave profile should nearly make good.
_MOST_MOVEMENT, _MOST_SWELLING = 0.6, 0.12
# The profile is kept this far up the side of a hull with a deck.
_UP_THE_SIDE = 0.9
_STATIONS = 40
# A transom wet by less than this share of the draft is too thin for panels, and runs dry anyway.
# The stern is eased up to its foot, over the second share of the hull's length.
_SLIVER, _EASED = 0.1, 0.04


class UnsoundError(Exception):
    """Why the running hull cannot be made."""


def _profile(points: Array, cells: Cells, elevation: Array) -> Array:
    """For each point, the elevation at the nearest waterline, smoothed over a cell."""
    shore = cells.distances < cells.size
    x, y, _ = cells.centroids[shore].T
    squares = (points[:, :1] - x) ** 2 + (points[:, 1:2] - y) ** 2
    nearest = squares.min(axis=1, keepdims=True)
    weights = np.exp(-(squares - nearest) / (2 * cells.size**2 + nearest)) * cells.areas[shore]
    return weights @ elevation[shore] / weights.sum(axis=1)


def _carried_up(vertices: Array, symmetry: Symmetry, height: float) -> Array:
    """Open topsides go on upright, in case a wave is higher than they are."""
    edges = find_edges(Panels(symmetry.mirror_vertices(vertices)))
    rim = edges.where(
        (edges.across < 0) & (edges.panel < len(vertices)) & (edges.midpoints[:, 2] > 0)
    )
    up = np.array([0, 0, height])
    return np.concatenate(
        [vertices, np.stack([rim.ends, rim.starts, rim.starts + up, rim.ends + up], 1)]
    )


def _sheer(points: Array) -> Array:
    """The height of the hull's top near each point's station."""
    stations, spacing = np.linspace(points[:, 0].min(), points[:, 0].max(), _STATIONS, retstep=True)
    tops = [points[np.abs(points[:, 0] - x) < spacing, 2].max(initial=0) for x in stations]
    return np.interp(points[:, 0], stations, tops)


def _depth_at(facets: Panels, course: Array, station: float) -> float:
    """Of the section at this distance along the course."""
    starts, ends = facets.vertices, np.roll(facets.vertices, -1, axis=1)
    first, second = starts @ course - station, ends @ course - station
    cut = (first <= 0) & (second > 0)
    share = first[cut] / (first[cut] - second[cut])
    return float(-(starts[cut, 2] + share * (ends - starts)[cut, 2]).min(initial=0))


def without_sliver(points: Array, hull: Hull, course: Array) -> Array:
    facets, along = Panels(points.reshape(-1, 4, 3)), points @ course
    end, reach = along[points[:, 2] < 0].min(), _EASED * hull.panels.extent
    astern = (facets.normals @ course > FACES_ASTERN) & (
        facets.centroids @ course < end + reach / 4
    )
    depth = -facets.vertices[astern, :, 2].min(initial=0)
    if depth > _SLIVER * hull.draft:
        return points
    # The mesh may have bevelled its foot, but the line of the bottom still shows the whole depth.
    near, far = (_depth_at(facets, course, end + share * reach) for share in (0.25, 0.5))
    if 2 * near - far < 2 * _SLIVER * hull.draft:
        depth = max(depth, 2 * near - far)
    return points + np.outer(depth * np.exp(-(((along - end).clip(0) / reach) ** 2)), [0, 0, 1])


def _panelled(mesh: Mesh, panels: int) -> Mesh:
    try:
        with held_back(), collected_warnings() as warnings:
            made = repanelled(
                mesh, max(panels, FEWEST_PANELS), Path("the running hull"), with_topsides=False
            )
    except InputError as error:
        raise UnsoundError(str(error).partition(": ")[2].split(". ")[0]) from None
    if warnings:
        raise UnsoundError(warnings[0].partition(": ")[2].split(". ")[0].rstrip("."))
    return made


def running_setting(
    setting: Setting, mesh: Mesh, displacement: Array, cells: Cells, elevation: Array
) -> Setting:
    """`mesh` is the one body's, with its topsides, in the hull's own coordinates."""
    hull, (heave, pitch) = setting.hull, displacement
    if not np.abs(heave - pitch * hull.waterline.starts[:, 0]).max() < _MOST_MOVEMENT * hull.draft:
        raise UnsoundError("an end of the hull would move by most of its draft")
    vertices = Symmetry(x=mesh.symmetry.x).mirror_vertices(mesh.vertices)
    symmetry = Symmetry(y=mesh.symmetry.y)
    points = _carried_up(vertices, symmetry, hull.draft + setting.speed**2).reshape(-1, 3)
    arms = points - hull.origin
    points = points + np.column_stack(
        [pitch * arms[:, 2], 0 * arms[:, 1], heave - pitch * arms[:, 0]]
    )
    profile = np.minimum(_profile(points, cells, elevation), _UP_THE_SIDE * _sheer(points))
    # The shear dies away towards the bed, so that the clearance under the keel stays true.
    points[:, 2] -= profile * (1 + points[:, 2].clip(max=0) / setting.depth)
    points = without_sliver(points, hull, setting.course)
    made = _panelled(
        Mesh(mesh.title, mesh.scales, symmetry, points.reshape(-1, 4, 3)), len(hull.panels)
    )
    wet = made.vertices[made.vertices[..., 2].min(axis=1) < 0]
    level = np.average(
        _profile(hull.waterline.starts, cells, elevation), weights=hull.waterline.lengths
    )
    running = Hull(Panels(wet), made.symmetry, hull.origin_height + heave - level).keeping(
        hull.symmetry
    )
    if running.draft >= setting.depth:
        raise UnsoundError("she would touch the sea bed")
    if (
        abs((swelling := hydrostatics(running).volume / hydrostatics(hull).volume) - 1)
        > _MOST_SWELLING
    ):
        raise UnsoundError(
            f"her volume under her own waves would be {swelling:.2f} of that at rest"
        )
    count, order = len(running.sector), running.symmetry.order
    images, numbers = np.divmod(np.arange(count * order), count)
    frame = replace(setting.bodies[0], origin=running.origin, listed_panels=count)
    return replace(
        setting,
        hull=running,
        bodies=(frame,),
        origins=np.column_stack([numbers + 1, images, 0 * images]),
    )
