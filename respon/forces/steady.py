"""Calm-water resistance, sinkage force and trim moment after a sudden start (manual 7.9)."""

from dataclasses import dataclass

import numpy as np

from common.geometry.panels import dot
from common.geometry.surface_calculus import SurfaceCalculus
from common.solution import Fields, Quantity, Solution
from common.units import Array
from respon.transforms.asymptotics import Asymptotics, Forcing


@dataclass(frozen=True, eq=False)
class SteadyForces:
    """Forces over the speed squared, with one column for each mode.

    `history` and `linear_limit` come from the pressure U dphi/dx, as in the manual. `full_limit`
    adds the quadratic term of Bernoulli's equation, which a thick or submerged body needs.
    """

    asymptotics: Asymptotics
    history: Array
    linear_limit: Array
    full_limit: Array


def steady_forces(solution: Solution, fields: Fields) -> SteadyForces:
    setting = solution.setting
    hull, course = setting.hull, setting.course
    panels, calculus = hull.panels, SurfaceCalculus(hull.panels)
    potential = fields[Quantity.POTENTIAL].astype(float) / setting.speed
    weights, facing = solution.modes.normals * panels.areas, panels.normals @ course
    history = hull.integrate(calculus.along(course, potential) + facing**2, weights)

    asymptotics = Asymptotics(setting, solution.step * np.arange(len(potential)))
    settled = asymptotics.continuation(Forcing.LASTING).limit(potential)
    velocity = calculus.gradient(settled) + facing[:, None] * panels.normals
    linear, quadratic = velocity @ course, -dot(velocity, velocity) / 2
    limits = hull.integrate(np.array([linear, linear + quadratic]), weights)
    return SteadyForces(asymptotics, history, *limits)
