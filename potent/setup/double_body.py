"""The steady flow past the hull under a rigid free surface, with its m-terms."""

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.modes import BasisFlow, rigid_normals
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.green.function import GreenFunction, bed_tables
from potent.integrals.equations import Discretisation, PotentialEquation
from potent.integrals.surface import Surface

# Below this speed squared the flow is near stagnation, and its direction means little.
_STAGNANT = 1e-2


def _with_acceleration(gradient: Array, velocity: Array, acceleration: Array) -> Array:
    """The symmetric tensor nearest to `gradient` that turns `velocity` into `acceleration`."""
    gradient = (gradient + gradient.swapaxes(1, 2)) / 2
    along = velocity / np.maximum(dot(velocity, velocity), _STAGNANT)[:, None]
    missing = acceleration - dot(gradient, velocity[:, None])
    missing -= dot(missing, velocity)[:, None] * along / 2
    change = missing[:, :, None] * along[:, None, :]
    return gradient + change + change.swapaxes(1, 2)


def double_body_potential(setting: Setting) -> Array:
    """Of the hull's disturbance, on its panels and at unit speed."""
    hull, symmetry = setting.hull, setting.hull.symmetry
    forcing = symmetry.split(hull.panels.normals @ setting.course)
    classes = np.nonzero(np.abs(forcing).max(axis=1) > 1e-9)[0]
    green = GreenFunction(bed=bed_tables(setting, 0.0), rigid_surface=True)
    grid = Discretisation(Surface(hull), green, 1.0, classes, np.empty(0))
    dipoles, sources = PotentialEquation(grid).instantaneous()
    potential = np.zeros_like(forcing)
    potential[classes] = np.linalg.solve(
        dipoles.astype(float), sources @ forcing[classes, :, None]
    )[..., 0]
    return symmetry.join(potential)


def double_body_flow(setting: Setting) -> BasisFlow:
    """The m-terms are the surface divergence of n_j W, which needs no second derivatives."""
    hull, course, calculus = setting.hull, setting.course, SurfaceCalculus(setting.hull.panels)
    normals, along = hull.panels.normals, calculus.gradient(double_body_potential(setting))
    velocity = (normals @ course)[:, None] * normals - course + along
    m_terms = calculus.divergence(rigid_normals(hull), velocity)
    gradient = calculus.gradient(velocity.T).swapaxes(0, 1)
    # The derivative along the normal is minus the first three m-terms.
    gradient -= m_terms[:3].T[:, :, None] * normals[:, None, :]
    # The restoring terms use only the acceleration, which must count the turn at a stem or keel.
    acceleration = calculus.advection(velocity.T, velocity).T
    return BasisFlow(velocity, _with_acceleration(gradient, velocity, acceleration), m_terms)
