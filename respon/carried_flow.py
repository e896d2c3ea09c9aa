"""The force that a wave adds by carrying the hull's steady disturbance along with it.

The manual linearises the hull's condition about the basis flow, but the free surface about the
uniform stream. A body that merely rides a long wave then feels m-terms that ought to cancel, and
its heave does not tend to 1. The missing forcing of the free surface is put back by moving the
disturbance with the water at the waterline, and cancelling the flow through the hull that results.
"""

import numpy as np

from common.decks.response_control import Integration
from common.modes import rigid_components, uniform_flow
from common.solution import ImpulsiveFields, Solution
from common.units import Array
from common.waves.dispersion import wave_frequency
from common.waves.regular import WaveTrain
from respon.loads import impulse_response
from respon.spectra import SuddenProblems


class CarriedFlow:
    def __init__(self, solution: Solution, fields: ImpulsiveFields, method: Integration) -> None:
        setting, flow = solution.setting, solution.basis_velocity
        hull, speed = setting.hull, setting.speed
        weights = solution.modes.normals * hull.panels.areas
        jumps = speed * (solution.modes.m_terms[:6] - uniform_flow(hull, setting.course).m_terms)
        problems = SuddenProblems.forced_by(solution, fields.steps, 0 * jumps, jumps)
        self._cancelling = impulse_response(solution, fields, method, problems, np.arange(6))

        moved = -speed * rigid_components(
            hull.panels.centroids - hull.origin, flow + setting.course
        )
        self._momentum = hull.integrate(moved, weights).T
        self._turning = np.zeros_like(self._momentum)
        self._turning[:, 3:] = (
            speed**2 * hull.integrate(np.cross(flow, setting.course).T, weights).T
        )

        waterline = hull.waterline
        self._points = np.repeat((waterline.starts + waterline.ends) / 2, 3, axis=0)
        self._axes = np.tile(np.eye(3), (len(waterline), 1))
        shares = np.repeat(np.sqrt(waterline.lengths), 3)
        rigid = rigid_components(self._points - hull.origin, self._axes)
        self._fit = np.linalg.pinv(shares * rigid) * shares[:, None]

    def water_motion(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """(wavenumbers, 6): the rigid motion nearest to the water's, all round the waterline."""
        rates = 1j * wave_frequency(wavenumbers, train.encounter.depth)
        velocities = train.velocity_along(wavenumbers, self._points, self._axes)
        return velocities @ self._fit / rates[:, None]

    def force(self, train: WaveTrain, wavenumbers: Array) -> Array:
        frequencies = train.encounter.frequency(wavenumbers)
        per_motion = self._cancelling.reaction_to_displacement(frequencies) + self._turning
        per_motion -= 1j * frequencies[:, None, None] * self._momentum
        return np.einsum("wjk,wk->wj", per_motion, self.water_motion(train, wavenumbers))
