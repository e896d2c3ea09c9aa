"""Calm-water resistance, sinkage force and trim moment after a sudden start (manual 7.9)."""

import numpy as np

from impulsea_common.free_surface import SteadyLoads
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.solution import Quantity, Setting, Solution
from impulsea_common.units import Array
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
    return SteadyLoads(asymptotics.times, history, limits[0], limits[1], linear + quadratic)


def along_course(loads: Array, setting: Setting) -> Array:
    """(..., bodies, 3) of (..., modes): the force ahead, the force upwards and the moment bow down.

    They are in the earth's axes, so they keep their meaning however XBODY turns a body.
    """
    parts = []
    for frame in setting.bodies:
        ahead, upward = frame.axes @ setting.course, np.array([0.0, 0.0, 1.0])
        force, moment = np.split(loads[..., frame.rigid], 2, axis=-1)
        parts.append(
            np.stack([force @ ahead, force @ upward, moment @ np.cross(upward, ahead)], -1)
        )
    return np.stack(parts, axis=-2)
