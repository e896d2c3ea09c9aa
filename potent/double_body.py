"""The steady flow past the hull under a rigid free surface, with its m-terms."""

import numpy as np

from common.modes import BasisFlow, rigid_normals
from common.solution import Setting
from potent.equations import Discretisation, PotentialEquation
from potent.green.function import GreenFunction
from potent.influence import Surface


def double_body_flow(setting: Setting) -> BasisFlow:
    """The m-terms are the surface divergence of n_j W, which needs no second derivatives."""
    hull, course = setting.hull, setting.course
    normals, symmetry = hull.panels.normals, hull.symmetry
    forcing = symmetry.split(normals @ course)
    classes = np.nonzero(np.abs(forcing).max(axis=1) > 1e-9)[0]
    grid = Discretisation(Surface(hull), GreenFunction(rigid_surface=True), 1.0, classes, np.empty(0))
    solved = np.zeros_like(forcing)
    for kind, dipoles, sources in zip(classes, *PotentialEquation(grid).instantaneous(), strict=True):
        solved[kind] = np.linalg.solve(dipoles, sources @ forcing[kind])

    stream = (normals @ course)[:, None] * normals - course
    velocity = stream + grid.calculus.gradient(symmetry.join(solved))
    m_terms = grid.calculus.divergence(rigid_normals(hull), velocity)
    # The derivative along the normal is minus the first three m-terms.
    gradient = grid.calculus.gradient(velocity.T).swapaxes(0, 1)
    gradient -= m_terms[:3].T[:, :, None] * normals[:, None, :]
    return BasisFlow(velocity, (gradient + gradient.swapaxes(1, 2)) / 2, m_terms)
