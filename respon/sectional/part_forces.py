"""The water's forces on the parts of a hull, made in the same way as those on the whole.

Tuck's theorem takes the integral of n_j W . grad phi over the hull to minus that of m_j phi. Over a
part it leaves a term along the cut: the flux of n_j phi W across it. Each panel is therefore given
the flux through its own edges. Those between two panels of a part cancel, and those at the cut
remain. For the whole hull all cancel, so its forces are exactly those that moved it.
"""

from dataclasses import KW_ONLY, replace
from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.decks.response_control import Integration
from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.solution import Fields, Quantity, Solution
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from respon.forces.probes import Forces
from respon.forces.wave_sums import PressureSums
from respon.sectional.parts import PartWeights
from respon.sectional.rudder_lift import RudderLift


def convection_by_tuck(solution: Solution) -> list[Any]:
    """For each of the first body's rigid modes, a sparse matrix from the potential to each
    panel's integral of n_j W . grad phi, at unit speed.
    """
    from scipy.sparse import diags_array

    setting, flow, modes = solution.setting, solution.basis_flow, solution.modes
    panels, frame = setting.hull.panels, setting.bodies[0]
    # The steady flow passes through a transom, which is marked by having no m-terms.
    transom = (np.abs(flow.m_terms).sum(axis=0) == 0) & bool(solution.surface)
    calculus = SurfaceCalculus(panels, parted=transom)
    if (flow.velocity + setting.course).any():
        fluxes = calculus.fluxes(modes.normals[frame.rigid], flow.velocity * ~transom[:, None])
    else:
        # A uniform stream is not along the hull, so Stokes's theorem gives the flux.
        edges = calculus.edges
        swept = np.cross(frame.rigid_displacements(edges.midpoints), setting.course)
        fluxes = dot(swept, edges.vectors) * setting.on_body(0)[edges.panel]
    return [
        calculus.outflow(flux) - diags_array(m_terms * panels.areas)
        for flux, m_terms in zip(fluxes, modes.m_terms[frame.rigid], strict=True)
    ]


@frozen
class PartForces(Forces):
    """Each reading is one of the `sums` (readings, 6 parts) of the forces on the first body's
    `parts`. `method` is for the waves' forces, which include their lift on a `rudder`.
    """

    _: KW_ONLY
    radiation_method: Integration
    parts: PartWeights
    sums: Array
    rudder: RudderLift | None

    @property
    def in_radiation(self) -> "PartForces":
        same = self.method is self.radiation_method
        return self if same else replace(self, method=self.radiation_method)

    def _summed(self, weights: Array) -> Array:
        return self.sums @ weights.reshape(6 * len(weights), -1)

    @cached_property
    def _uniform_weights(self) -> Array:
        return self._summed(self.parts.uniform)

    @cached_property
    def _froude_krylov(self) -> PressureSums:
        setting = self.solution.setting
        return PressureSums(setting.hull, setting.depth, self._summed(self.parts.at_gauss))

    @cached_property
    def _tuck_weights(self) -> Array:
        weights = [self.parts.shares @ matrix for matrix in convection_by_tuck(self.solution)]
        return self.solution.setting.speed * self._summed(np.stack(weights, axis=1))

    def _undisturbed(self, train: WaveTrain, wavenumbers: Array) -> Array:
        forces = super()._undisturbed(train, wavenumbers)
        if self.rudder:
            lift = self.rudder.rudder.lift_in_waves(train, wavenumbers)
            forces += np.outer(lift, self.sums @ self.rudder.on_parts)
        return forces

    def read(self, fields: Fields) -> Array:
        if self.method is Integration.DIRECT or self.solution.setting.speed == 0:
            return self.read_pointwise(fields)
        potential, hull = fields[Quantity.POTENTIAL], self.solution.setting.hull
        return np.array([self._gather(potential), hull.integrate(potential, self._tuck_weights)])
