"""Mean drift by integrating the second-order pressure over the moving hull (manual 7.17).

The pressure is -(phi_t + |grad Phi|^2 / 2 + z). It is expanded about each point's mean position,
and the strip between the mean and the real waterline adds half its height squared. As in the
manual, the steady flow in that pressure is the uniform stream, whatever the basis flow, since that
is the flow in which the waves' elevation is defined. The steady second-order potential is left out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from impulsea_common.geometry.curved_calculus import calculus_on
from impulsea_common.geometry.panels import dot
from impulsea_common.modes import rigid_components
from impulsea_common.solution import VELOCITIES, Quantity
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.excitation import in_batches
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase

# Frequencies times cases times panels, whose flow is held at once.
_HELD = 1_000_000


def _mean(first: Array, second: Array) -> Array:
    return (first * second.conj()).real / 2


def _mean_cross(first: Array, second: Array) -> Array:
    return np.cross(first, second.conj()).real / 2


def second_order_rotation(angles: Array) -> Array:
    """(frequencies, 3, 3): the mean quadratic part of yaw x pitch x roll."""
    turns = np.cross(np.eye(3)[None], np.eye(3)[:, None])
    order = np.tril(np.ones((3, 3)), -1) + np.eye(3) / 2
    products = _mean(angles[:, :, None], angles[:, None, :]) * order
    return np.einsum("wab,aij,bjk->wik", products, turns, turns)


@dataclass(frozen=True, eq=False)
class _FirstOrder:
    """On the panels, for each frequency: the velocity, the dynamic pressure and its gradient."""

    velocity: Array
    pressure: Array
    gradient: Array


class PressureDrift:
    def __init__(self, analysis: Analysis) -> None:
        solution = analysis.solution
        self._analysis, self._setting, self._modes = analysis, solution.setting, solution.modes
        self._panels = panels = self._setting.hull.panels
        self._calculus = calculus_on(panels)
        everywhere = np.arange(len(panels))
        self._potential = LocalResponse(analysis, Flow(solution, Quantity.POTENTIAL, everywhere))
        self._velocities = [
            LocalResponse(analysis, Flow(solution, name, everywhere)) for name in VELOCITIES
        ]
        self._stream = -self._setting.speed * self._setting.course

    def _first_order(self, case: WaveCase, chosen: Array) -> _FirstOrder:
        """The disturbance's velocity is differenced along the hull, and known through it."""
        normals, speed = self._panels.normals, self._setting.speed
        rates, motions = 1j * case.encounter_frequencies[chosen, None], case.motions[chosen]
        incident = np.stack([part.incident(case, chosen) for part in self._velocities], axis=-1)
        disturbance = self._potential.disturbance(case, chosen)
        through = rates * (motions @ self._modes.normals) + speed * motions @ self._modes.m_terms
        velocity = incident + self._calculus.gradient(disturbance)
        velocity += (through - dot(incident, normals))[..., None] * normals
        potential = self._potential.incident(case, chosen) + disturbance
        gradient = -rates[..., None] * velocity
        if speed > 0:
            along = self._calculus.gradient(velocity.swapaxes(1, 2)).swapaxes(1, 2)
            # The flow is irrotational and has no divergence, which gives the normal derivative.
            outward = np.einsum("wnij,ni->wnj", along, normals) - np.einsum(
                "wnii,nj->wnj", along, normals
            )
            hessian = along + outward[..., None] * normals[:, None, :]
            gradient -= hessian.swapaxes(2, 3) @ self._stream
        return _FirstOrder(velocity, -rates * potential - velocity @ self._stream, gradient)

    def _waterline_load(self, index: int, flow: _FirstOrder, motions: Array) -> Array:
        waterline, frame = self._setting.hull.waterline, self._setting.bodies[index]
        own = self._setting.on_body(index)[waterline.panels]
        points, normals, lengths = (part[own] for part in self._calculus.waterline_rule(waterline))
        moved = np.tensordot(motions, frame.rigid_displacements(points), axes=1)
        height = self._calculus.on_waterline(waterline, flow.pressure, flow.gradient)[:, own]
        height -= moved[..., 2]
        normals = normals @ frame.axes.T
        strips = lengths / np.hypot(*normals[:, :2].T)
        return (
            _mean(height, height) / 2 @ (rigid_components(frame.local(points), normals) * strips).T
        )

    def _on_body(self, index: int, flow: _FirstOrder, motions: Array) -> Array:
        frame, panels = self._setting.bodies[index], self._panels
        weights, gauss_weights = (
            self._modes.normals[frame.rigid] * panels.areas,
            self._modes.gauss_weights[frame.rigid],
        )
        points, shifts, angles = panels.gauss_points.reshape(-1, 3), motions[:, :3], motions[:, 3:]
        moved = np.tensordot(motions, self._modes.displacements[frame.rigid], axes=1)
        rotation = second_order_rotation(angles)

        # Forces and moments in the moving axes: at rest, at first order, and the mean at second.
        at_rest = -gauss_weights @ points[:, 2]
        first = flow.pressure @ weights.T
        first -= motions @ self._modes.buoyancy[frame.rigid, frame.rigid]
        second = (
            -(
                _mean(flow.velocity, flow.velocity).sum(axis=2) / 2
                - _mean(moved, flow.gradient).sum(axis=2)
            )
            @ weights.T
        )
        second -= rotation[:, 2] @ (gauss_weights @ frame.local(points)).T
        second += self._waterline_load(index, flow, motions)

        force, moment = (
            second[:, part] + _mean_cross(angles, first[:, part]) + rotation @ at_rest[part]
            for part in (slice(3), slice(3, 6))
        )
        moment += _mean_cross(shifts, first[:, :3] + np.cross(angles, at_rest[:3]))
        return np.hstack([force, moment, second[:, 3:]])

    def forces(self, case: WaveCase) -> Array:
        """(frequencies, bodies, 9): the force, and its moment in fixed and in moving axes."""

        def batch(chosen: Array) -> Array:
            flow, bodies = self._first_order(case, chosen), enumerate(self._setting.bodies)
            return np.stack(
                [self._on_body(i, flow, case.motions[chosen, f.rigid]) for i, f in bodies], axis=1
            )

        return in_batches(batch, np.arange(len(case.motions)))

    def _pairs_at_frequency(self, parts: Sequence[Array]) -> Array:
        """`parts` are those of `_FirstOrder` and then the motions, with a row for each case.

        The force is quadratic. So two waves together, in phase and a quarter of a period apart,
        give the real and the imaginary part of their term.
        """

        def loads(*arrays: Array) -> Array:
            flow, bodies = _FirstOrder(*arrays[:3]), enumerate(self._setting.bodies)
            return np.stack([self._on_body(i, flow, arrays[3][:, f.rigid]) for i, f in bodies], 1)

        alone = loads(*parts)
        pairs = np.zeros((len(alone), *alone.shape), complex)
        for i in range(1, len(alone)):
            for phase in (1, 1j):
                together = loads(*(part[i] + phase * part[:i] for part in parts))
                pairs[i, :i] += phase * (together - alone[i] - alone[:i]) / 2
        pairs += pairs.swapaxes(0, 1).conj()
        pairs[np.diag_indices(len(alone))] = alone
        return pairs

    def pair_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(frequencies, cases, cases, bodies, 9) at zero speed, as `MomentumDrift.pair_forces`."""
        count = len(self._analysis.frequencies)
        pairs: list[Array] = []
        batches = min(count, math.ceil(count * len(cases) * len(self._panels) / _HELD))
        for chosen in np.array_split(np.arange(count), batches):
            flows = [
                (*vars(self._first_order(case, chosen)).values(), case.motions[chosen])
                for case in cases
            ]
            parts = [np.stack(part, axis=1) for part in zip(*flows, strict=True)]
            pairs += map(self._pairs_at_frequency, zip(*parts, strict=True))
        return np.array(pairs)
