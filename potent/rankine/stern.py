"""Where the steady flow leaves the hull: off a flat stern, and off the edge of a transom."""

import numpy as np

from impulsea_common.free_surface import Outflow
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.neighbours import connected_groups, find_edges
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.units import Array

# Panels that turn by under 35 degrees are of one face. A transom is a face that looks astern: to
# within 30 degrees on the whole, and within 60 everywhere.
_SMOOTH, FACES_ASTERN, _NEVER_BELOW = np.cos(np.radians([35, 30, 60]))
# Over the hull's draft.
_SHALLOW = 0.25
# Each edge sheds its flow at this many points, as it may be longer than a cell.
_POINTS_PER_EDGE = 4


def transom_panels(hull: Hull, course: Array) -> Array:
    panels, edges = hull.panels, find_edges(hull.panels)
    edges = edges.where(edges.across >= 0)
    facing = panels.normals @ course
    # A panel that bevels the edge must not join the transom to the bottom.
    astern = facing > _NEVER_BELOW
    smooth = dot(panels.normals[edges.panel], panels.normals[edges.across]) > _SMOOTH
    joined = smooth & astern[edges.panel] & astern[edges.across]
    faces = connected_groups(len(panels), edges.panel[joined], edges.across[joined])
    flat = np.bincount(faces, facing * panels.areas) > FACES_ASTERN * np.bincount(
        faces, panels.areas
    )
    rim = faces[edges.panel] != faces[edges.across]
    rounded, whole = (
        np.bincount(faces[edges.panel], norm(edges.vectors) * chosen, len(flat))
        for chosen in (rim & smooth, rim)
    )
    reaches_surface = np.isin(np.arange(len(flat)), faces[hull.waterline.panels])
    depths = np.zeros(len(flat))
    np.maximum.at(depths, faces, -panels.vertices[..., 2].min(axis=1))
    # Water leaves a shallow face however its edge is rounded.
    shallow = np.bincount(faces, astern) * (depths < _SHALLOW * hull.draft) > 0
    return ((flat & (rounded < 0.5 * whole) | shallow) & reaches_surface)[faces]


def outflow_of(hull: Hull, transom: Array, velocity: Array) -> Outflow:
    """The flux is weighted by the square of n_z, so that none leaves an upright side."""
    edges, waterline = find_edges(hull.panels), hull.waterline
    edges = edges.where((edges.across >= 0) & transom[edges.across])
    panel, starts, ends = (
        np.concatenate(pair)
        for pair in (
            (edges.panel, waterline.panels),
            (edges.starts, waterline.starts),
            (edges.ends, waterline.ends),
        )
    )
    normals = hull.panels.normals[panel]
    fluxes = dot(velocity[panel], np.cross(normals, ends - starts)) * normals[:, 2] ** 2
    # A stream that runs off the top of a bulb is not a stern's.
    leaves = (fluxes > 0) & ~transom[panel] & (normals[:, 2] > 0)
    shares = (np.arange(_POINTS_PER_EDGE)[:, None] + 0.5) / _POINTS_PER_EDGE
    points = starts[leaves, None] + shares * (ends - starts)[leaves, None]
    panel, fluxes = (each[leaves].repeat(_POINTS_PER_EDGE) for each in (panel, fluxes))
    return Outflow(points.reshape(-1, 3), panel, fluxes / _POINTS_PER_EDGE)
