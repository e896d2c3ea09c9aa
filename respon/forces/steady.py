"""Calm-water resistance, sinkage force and trim moment after a sudden start (manual 7.9)."""

import numpy as np

from impulsea_common.free_surface import SteadyLoads
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.solution import Quantity, Solution
from respon.transforms.asymptotics import Asymptotics, Forcing


def steady_forces(solution: Solution) -> SteadyLoads:
    if solution.surface and solution.surface.steady:
        return solution.surface.steady
    assert solution.steady is not None
    setting, fields = solution.setting, solution.steady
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
    return SteadyLoads(asymptotics.times, history, *limits)
