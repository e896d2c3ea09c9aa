"""The steady flow along the hull under a rigid surface. It passes through a transom."""

from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.modes import BasisFlow, rigid_normals, uniform_flow
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.green.function import GreenFunction, bed_tables
from potent.integrals.equations import Discretisation, PotentialEquation
from potent.integrals.surface import Surface
from potent.rankine.stern import transom_panels


@frozen
class Stream:
    """At unit speed. `potential` and `normal_velocity` are those of the hull's disturbance."""

    setting: Setting
    transom: Array
    potential: Array
    normal_velocity: Array

    @cached_property
    def _calculus(self) -> SurfaceCalculus:
        return SurfaceCalculus(self.setting.hull.panels, parted=self.transom)

    @cached_property
    def slopes(self) -> list[Any]:
        return [self._calculus.derivative(axis) for axis in np.eye(3)]

    @cached_property
    def convection(self) -> Any:
        """The sparse matrix of the steady velocity dotted with the gradient."""
        return self._calculus.derivative(self.flow.velocity)

    @cached_property
    def flow(self) -> BasisFlow:
        """With no velocity gradient: the restoring force comes from an identity instead."""
        hull = self.setting.hull
        if not self.setting.speed:
            return uniform_flow(hull, self.setting.course)
        velocity = self._calculus.gradient(self.potential) - self.setting.course
        velocity += self.normal_velocity[:, None] * hull.panels.normals
        m_terms = self._calculus.divergence(rigid_normals(hull), velocity) * ~self.transom
        return BasisFlow(velocity, np.zeros((len(velocity), 3, 3)), m_terms)


def stream_past(setting: Setting) -> Stream:
    hull, still = setting.hull, np.zeros(len(setting.hull.panels))
    if not setting.speed:
        return Stream(setting, still > 0, still, still)
    transom = transom_panels(hull, setting.course)
    normal_velocity = (hull.panels.normals @ setting.course) * ~transom
    green = GreenFunction(bed=bed_tables(setting, 0.0), rigid_surface=True)
    grid = Discretisation(Surface(hull), green, 1.0, np.zeros(1, int), np.empty(0))
    dipoles, sources = PotentialEquation(grid).instantaneous()
    potential = np.linalg.solve(
        dipoles[0].astype(float), sources[0] @ hull.symmetry.split(normal_velocity)[0]
    )
    return Stream(setting, transom, np.tile(potential, hull.symmetry.order), normal_velocity)
