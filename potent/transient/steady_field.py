"""The double-body flow at field points, for a run with the transient Green function."""

import math

import numpy as np

from impulsea_common.field_points import FieldPoints
from impulsea_common.geometry.clearance import nearest_on
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.stand_off import stand_off
from impulsea_common.green.off_hull import rankine_weights
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.setup.double_body import double_body_potential

# Pairs of images between the surface and the bed, each way. The next adds under 0.1 % near a hull.
_IMAGES = 8
# Over a panel's length.
_STEP = 0.01
_POINTS_AT_ONCE = 200


def _reflections(depth: float) -> Array:
    shifts = 2 * depth * np.arange(-_IMAGES, _IMAGES + 1) if math.isfinite(depth) else [0.0]
    return np.array([(sign, shift, 1.0) for sign in (1.0, -1.0) for shift in shifts])


def steady_field(setting: Setting, points: Array, is_uniform: bool) -> FieldPoints:
    """Displacing the disturbance Phi by alpha changes the potential by -alpha . grad Phi."""
    if is_uniform:
        return FieldPoints(points, 0 * points)
    hull, panels = setting.hull, setting.hull.panels
    known = np.array([panels.normals @ setting.course, double_body_potential(setting)])
    standing, reflections = stand_off(hull, points, setting.depth), _reflections(setting.depth)

    def velocity(shift: Array) -> Array:
        batches = np.array_split(standing.samples + shift, 1 + len(points) // _POINTS_AT_ONCE)
        sums = [np.tensordot(rankine_weights(panels, at, reflections), known) for at in batches]
        return setting.speed / (4 * np.pi) * standing.gather(np.concatenate(sums))[:, 1:]

    step = _STEP * Resolution(hull).panel_length
    disturbance = velocity(np.zeros(3))
    gradient = np.stack([velocity(step * e) - velocity(-step * e) for e in np.eye(3)], axis=1)
    owners = setting.origins[nearest_on(panels, points)[1], 2]
    moved = np.zeros((len(setting.bodies), 6, len(points), 4))
    for index, frame in enumerate(setting.bodies):
        displacements = frame.rigid_displacements(points)
        moved[index, ..., 0] = -dot(displacements, disturbance)
        moved[index, ..., 1:] = -dot(gradient, displacements[:, :, None]) / (2 * step)
        moved[index, 3:, :, 1:] += np.cross(frame.axes[:, None], disturbance)
        moved[index, :, owners != index] = 0.0
    return FieldPoints(points, disturbance, moved=moved.reshape(-1, len(points), 4))
