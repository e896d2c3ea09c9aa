"""What a wave adds by carrying the hull's steady disturbance along with it.

The manual linearises the hull's condition about the basis flow, but the free surface about the
uniform stream. A body that merely rides a long wave then feels m-terms that ought to cancel, and
its heave does not tend to 1. The missing forcing of the free surface is put back by moving the
disturbance with the water at the waterline, and cancelling the flow through the hull that results.
"""

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.solution import (
    FIELD_QUANTITIES,
    VELOCITIES,
    Fields,
    ImpulsiveFields,
    Quantity,
    Setting,
    Solution,
)
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.regular import WaveTrain
from respon.forces.loads import impulse_response
from respon.forces.probes import Flow, Probe, without_slides
from respon.transforms.spectra import SuddenProblems


def _moved_disturbance(
    solution: Solution, normal_velocities: Array, with_velocities: bool
) -> Fields:
    """For each rigid mode. The convection lacks what the basis flow's restoring already counts."""
    setting, flow = solution.setting, solution.basis_flow.velocity
    disturbance = -setting.speed * (flow + setting.course)
    potential = dot(solution.modes.displacements[setting.rigid_rows], disturbance)
    turning = np.zeros((len(setting.bodies), 6, len(flow)))
    for index, frame in enumerate(setting.bodies):
        turning[index, 3:] = frame.axes @ np.cross(flow, disturbance).T * setting.on_body(index)
    fields = {Quantity.POTENTIAL: potential, Quantity.CONVECTION: turning.reshape(potential.shape)}
    if with_velocities:
        panels = setting.hull.panels
        gradient = SurfaceCalculus(panels).gradient(potential)
        gradient += normal_velocities[..., None] * panels.normals
        fields |= dict(zip(VELOCITIES, np.moveaxis(gradient, 2, 0), strict=True))
    if (points := solution.field_points) and points.moved is not None:
        assert points.disturbance is not None
        convection = dot(points.moved[..., 1:], points.disturbance / setting.speed - setting.course)
        fields |= dict(
            zip(FIELD_QUANTITIES, [*np.moveaxis(points.moved, 2, 0), convection], strict=True)
        )
    return fields


def water_motion(setting: Setting, train: WaveTrain, wavenumbers: Array) -> Array:
    """(wavenumbers, rigid modes): the motion nearest to the water's, round each waterline."""
    waterline, motions = setting.hull.waterline, []
    for index, frame in enumerate(setting.bodies):
        own = setting.on_body(index)[waterline.panels]
        points = np.repeat((waterline.starts + waterline.ends)[own] / 2, 3, axis=0)
        axes, shares = (
            np.tile(np.eye(3), (own.sum(), 1)),
            np.repeat(np.sqrt(waterline.lengths[own]), 3),
        )
        fit = (
            np.linalg.pinv(shares * dot(frame.rigid_displacements(points), axes)) * shares[:, None]
        )
        velocities = train.velocity_along(wavenumbers, points, axes)
        motions.append(velocities @ fit)
    motion = np.hstack(motions) / (1j * wave_frequency(wavenumbers, setting.depth))[:, None]
    # Rounding must not excite a mode that symmetry leaves alone.
    return motion * (np.abs(motion) > 1e-12 * np.abs(motion).max(axis=1, keepdims=True))


class CarriedFlow:
    def __init__(self, probe: Probe, fields: ImpulsiveFields) -> None:
        solution = probe.solution
        self._setting = setting = solution.setting
        jumps = (
            setting.speed
            * (solution.modes.m_terms - solution.modes.stream_m_terms)[setting.rigid_rows]
        )
        problems = SuddenProblems.forced_by(solution, fields.steps, 0 * jumps, jumps)
        self._cancelling = impulse_response(probe, fields, problems, setting.rigid_rows)
        moved = _moved_disturbance(solution, jumps, isinstance(probe, Flow))
        self._moved = probe.read_pointwise(moved).swapaxes(1, 2)
        if probe.is_off_hull:
            # Water that has slid past a held hull leaves its steady waves where they were.
            sliding = np.eye(len(jumps)) - without_slides(solution, setting.rigid_rows)
            self._moved[1] += (self._cancelling.restoring - self._moved[1]) @ sliding

    def readings(self, train: WaveTrain, wavenumbers: Array) -> Array:
        frequencies = train.encounter.frequency(wavenumbers)
        per_motion = self._cancelling.reaction_to_displacement(frequencies)
        per_motion -= 1j * frequencies[:, None, None] * self._moved[0] + self._moved[1]
        return np.einsum("wjk,wk->wj", per_motion, water_motion(self._setting, train, wavenumbers))
