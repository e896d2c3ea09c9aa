"""Modes of motion as data on the panels, and the steady flow that they disturb."""

from dataclasses import dataclass

import numpy as np

from common.geometry.hull import Hull
from common.geometry.panels import dot
from common.units import Array

MODE_NAMES = {1: "surge", 2: "sway", 3: "heave", 4: "roll", 5: "pitch", 6: "yaw"}


@dataclass(frozen=True, eq=False)
class BasisFlow:
    """The steady flow past the whole hull at unit speed (manual 7.3).

    `velocity` is (panels, 3), `velocity_gradient` (panels, 3, 3) and `m_terms` (6, panels).
    """

    velocity: Array
    velocity_gradient: Array
    m_terms: Array


@dataclass(frozen=True, eq=False)
class Modes:
    """One row for each mode, numbered from 1.

    `normals` and `m_terms` are (modes, panels), at the centroids. `gauss_weights` is
    (modes, 4 x panels): the normal times dS at the Gauss points. `basis_flow_restoring` is
    (modes, modes). The m-terms are for unit speed, and the restoring for unit speed squared.
    `slides` marks the modes that move everything horizontally, which nothing can restore.
    """

    normals: Array
    gauss_weights: Array
    m_terms: Array
    basis_flow_restoring: Array
    slides: Array

    def __len__(self) -> int:
        return len(self.normals)


def rigid_components(arms: Array, vectors: Array) -> Array:
    """(6, points): each vector, and its moment about the origin of `arms`."""
    return np.concatenate([vectors, np.cross(arms, vectors)], axis=-1).T


def rigid_normals(hull: Hull) -> Array:
    return rigid_components(hull.panels.centroids - hull.origin, hull.panels.normals)


def uniform_flow(hull: Hull, course: Array) -> BasisFlow:
    """The Neumann-Kelvin basis flow, for a body that moves along the unit vector `course`."""
    count = len(hull.panels)
    m_terms = np.concatenate([np.zeros((3, count)), np.cross(hull.panels.normals, course).T])
    return BasisFlow(np.tile(-course, (count, 1)), np.zeros((count, 3, 3)), m_terms)


def rigid_modes(hull: Hull, flow: BasisFlow) -> Modes:
    panels = hull.panels
    normals = rigid_normals(hull)
    gauss_weights = rigid_components(
        panels.gauss_points.reshape(-1, 3) - hull.origin, panels.gauss_vector_areas.reshape(-1, 3)
    )
    # Moving through the steady pressure field changes the pressure by -(displacement . this).
    acceleration = dot(flow.velocity_gradient, flow.velocity[:, None])
    suction = rigid_components(panels.centroids - hull.origin, acceleration)
    restoring = hull.integrate(suction, normals * panels.areas).T
    return Modes(normals, gauss_weights, flow.m_terms, restoring, np.arange(6) < 2)
