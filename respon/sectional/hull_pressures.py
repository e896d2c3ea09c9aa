"""The whole pressure on the first body's panels, as a structural model needs it."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import Panels
from impulsea_common.modes import rigid_components
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.probes import Pressures
from respon.local import LocalResponse, WaveCase
from respon.sectional.still_water import sinking, steady_pressure


@frozen
class LoadCase:
    """`pressures` are uniform on each panel. `motion` (6,) is that of the body.

    A body of its mass that felt the pressures alone would have the `acceleration` (6,), of its
    origin and about that. So that is what an accelerometer would read, with gravity in it.
    """

    pressures: Array
    acceleration: Array
    motion: Array


@frozen
class HullPressures:
    """In the internal units and the body's own axes."""

    analysis: Analysis

    @cached_property
    def own(self) -> Array:
        """The body's panels, among all."""
        return np.nonzero(self.analysis.solution.setting.on_body(0))[0]

    @cached_property
    def panels(self) -> Panels:
        """Flat, as they are written."""
        setting = self.analysis.solution.setting
        return Panels(setting.bodies[0].local(setting.hull.panels.vertices[self.own]))

    @property
    def _rigid(self) -> slice:
        return self.analysis.solution.setting.bodies[0].rigid

    def _load(self, pressures: Array) -> Array:
        return rigid_components(self.panels.centroids, self.panels.vector_areas) @ pressures

    def _balanced(self, pressures: Array, motions: Array) -> LoadCase:
        """With the hydrostatic change that the `motions`, of all the modes, bring."""
        pressures = pressures - motions @ self.analysis.solution.modes.displacements[:, self.own, 2]
        mass = self.analysis.structure.mass[self._rigid, self._rigid]
        acceleration = np.linalg.pinv(mass, rcond=1e-13, hermitian=True) @ self._load(pressures)
        return LoadCase(pressures, acceleration, motions[self._rigid])

    def in_wave(self, case: WaveCase) -> LoadCase:
        """Complex amplitudes, at the analysis's first frequency."""
        response = LocalResponse(self.analysis, Pressures(self.analysis.solution, self.own))
        phase = self.analysis.phase_of_origin(case.heading)[0]
        return self._balanced(response.readings(case)[0], phase * case.motions[0])

    def in_calm_water(self) -> LoadCase:
        """A running hull is already sunk, trimmed and cut at its own wave profile, so the depth
        under that stands for its whole steady pressure.
        """
        solution, rigid = self.analysis.solution, self._rigid
        setting, motions = solution.setting, np.zeros(len(solution.modes))
        pressures, steady = -setting.hull.panels.centroids[self.own, 2], steady_pressure(solution)
        if steady is not None and solution.setting_at_rest is setting:
            pressures, load = pressures + steady[self.own], self._load(steady[self.own])
            restoring = self.analysis.structure.restoring[rigid, rigid]
            motions[rigid] = sinking(setting.body_hull(0), restoring, load)
        return self._balanced(pressures, motions)
