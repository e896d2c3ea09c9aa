"""Everything that can be worked out from a solution, each thing once and only when asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.decks.response_control import Integration
from impulsea_common.free_surface import SteadyLoads
from impulsea_common.solution import Solution
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import wavenumber
from respon.body import Structure
from respon.forces.domains import diffraction_of, haskind_of, radiation_of
from respon.forces.excitation import Excitation
from respon.forces.loads import Response
from respon.forces.probes import Forces
from respon.forces.steady import steady_forces
from respon.motions import solve_motions

# An encounter frequency, over the wave's own.
_IN_STEP = 0.1


@dataclass(frozen=True, eq=False)
class Analysis:
    """`frequencies` are in internal units. Wave arrays are (headings, frequencies, modes)."""

    solution: Solution
    structure: Structure
    frequencies: Array
    radiation_integration: Integration = Integration.DIRECT
    diffraction_integration: Integration = Integration.DIRECT
    haskind_headings: tuple[float, ...] = ()
    motions_by_haskind: bool = False

    @property
    def radiating_modes(self) -> tuple[int, ...]:
        return self.solution.radiation.modes if self.solution.radiation else ()

    @cached_property
    def radiation(self) -> Response:
        return radiation_of(Forces(self.solution, self.radiation_integration))

    @cached_property
    def diffraction(self) -> Excitation:
        return diffraction_of(Forces(self.solution, self.diffraction_integration))

    @cached_property
    def haskind(self) -> Excitation:
        return haskind_of(self.solution, self.haskind_headings)

    @cached_property
    def steady(self) -> SteadyLoads:
        return steady_forces(self.solution)

    @cached_property
    def wavenumbers(self) -> Array:
        return wavenumber(self.frequencies, self.solution.setting.depth)

    def encounter_frequencies(self, heading: float) -> Array:
        return self.solution.setting.wave_train(heading).encounter.frequency(self.wavenumbers)

    def keeps_pace(self, heading: float) -> Array:
        """Whether each wave is met at almost no frequency."""
        return np.abs(self.encounter_frequencies(heading)) < _IN_STEP * self.frequencies

    def phase_of_origin(self, heading: float) -> Array:
        """(frequencies, 1): the wave at the body's origin when a crest is at the earth's."""
        setting = self.solution.setting
        offset = direction(heading)[:2] @ [setting.placement.x, setting.placement.y]
        return np.exp(-1j * self.wavenumbers * offset / setting.scales.length)[:, None]

    def _forces(self, excitation: Excitation) -> Array:
        return np.array(
            [
                excitation.forces(h, self.frequencies) * self.phase_of_origin(h)
                for h in excitation.headings
            ]
        )

    @cached_property
    def diffraction_forces(self) -> Array:
        return self._forces(self.diffraction)

    @cached_property
    def haskind_forces(self) -> Array:
        return self._forces(self.haskind)

    @property
    def driving(self) -> Excitation:
        return self.haskind if self.motions_by_haskind else self.diffraction

    @property
    def free_modes(self) -> tuple[int, ...]:
        return tuple(mode for mode in self.radiating_modes if mode in self.driving.modes)

    @property
    def unrestored_modes(self) -> Array:
        """The free modes that have no stiffness."""
        free, body = np.array(self.free_modes, int), self.structure
        return free[np.diag(body.restoring + body.stiffness)[free - 1] == 0]

    def excitation_at(self, heading: float) -> Excitation:
        """The diffraction problem if it was solved at this heading; else the Haskind relations."""
        solved = self.solution.diffraction and heading in self.solution.diffraction.headings
        return self.diffraction if solved else self.haskind

    def motions_under(self, heading: float, forces: Array) -> Array:
        motions = np.zeros_like(forces)
        motions[:, np.array(self.free_modes) - 1] = solve_motions(
            self.structure,
            self.radiation,
            self.radiating_modes,
            self.free_modes,
            self.encounter_frequencies(heading),
            forces,
        )
        return motions

    def motions_at(self, heading: float) -> Array:
        """(frequencies, modes), with their phase from a crest at the hull's origin."""
        return self.motions_under(heading, self.driving.forces(heading, self.frequencies))

    @cached_property
    def motions(self) -> Array:
        """Zero in the modes that are held."""
        forces = self.haskind_forces if self.motions_by_haskind else self.diffraction_forces
        return np.array(
            [self.motions_under(*pair) for pair in zip(self.driving.headings, forces, strict=True)]
        )
