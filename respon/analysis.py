"""Everything that can be worked out from a solution, each thing once and only when asked for."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import field
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from impulsea_common.decks.response_control import Integration
from impulsea_common.free_surface import SteadyLoads
from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import wavenumber
from respon.body import Structure, movable_modes
from respon.forces.any_heading import AnyHeading
from respon.forces.domains import diffraction_of, haskind_of, radiation_of
from respon.forces.excitation import Excitation
from respon.forces.loads import Response
from respon.forces.probes import Forces
from respon.forces.steady import steady_forces
from respon.linearising import (
    DampedWaves,
    Equivalents,
    in_random_sea,
    in_regular_waves,
    touched_modes,
)
from respon.motions import dynamic_stiffness
from respon.transforms.spectra import away_from_zero

# An encounter frequency, over the wave's own.
_IN_STEP = 0.1
# Terms of the inverted equations that are kept from heading to heading: about 300 MB.
_MOST_KEPT = 20_000_000
Kept = TypeVar("Kept")


@frozen
class Analysis:
    """`frequencies` are in internal units. Wave arrays are (headings, frequencies, modes).

    The structure's dampers are linearised for regular waves of the `wave_amplitude`, unless
    `in_sea` has given them `sea_equivalents`. With neither, they are left out.
    """

    solution: Solution
    structure: Structure
    frequencies: Array
    radiation_integration: Integration = Integration.DIRECT
    diffraction_integration: Integration = Integration.DIRECT
    haskind_headings: tuple[float, ...] = ()
    motions_by_haskind: bool = False
    wave_amplitude: float | None = None
    sea_equivalents: Equivalents = ()
    # The forces hold at any frequency and for any structure, so `replace` hands them on.
    forces_made: dict[tuple[object, ...], Any] = field(default_factory=dict, repr=False)

    @property
    def radiating_modes(self) -> tuple[int, ...]:
        return self.solution.radiation.modes if self.solution.radiation else ()

    @property
    def movable_modes(self) -> tuple[int, ...]:
        return movable_modes(self.solution, self.structure.held_modes)

    def _forces_by(self, make: Callable[[], Kept], *choices: object) -> Kept:
        if (key := (self.solution, *choices)) not in self.forces_made:
            self.forces_made[key] = make()
        return cast(Kept, self.forces_made[key])

    @property
    def radiation(self) -> Response:
        probe = Forces(self.solution, self.radiation_integration)
        return self._forces_by(lambda: radiation_of(probe), "radiation", probe.method)

    @property
    def diffraction(self) -> AnyHeading:
        probe = Forces(self.solution, self.diffraction_integration)
        return self._forces_by(lambda: diffraction_of(probe), "diffraction", probe.method)

    @property
    def haskind(self) -> Excitation:
        headings = self.haskind_headings
        return self._forces_by(lambda: haskind_of(self.solution, headings), "haskind", *headings)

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
        phases = np.array([self.phase_of_origin(heading) for heading in excitation.headings])
        return excitation.all_forces(self.frequencies) * phases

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
        return tuple(mode for mode in self.movable_modes if mode in self.driving.modes)

    @property
    def unrestored_modes(self) -> Array:
        """The free modes that have no stiffness, but for what keeps the course."""
        free, body = np.array(self.free_modes, int), self.structure
        return free[np.diag(body.restoring + body.given_stiffness)[free - 1] == 0]

    def excitation_at(self, heading: float) -> Excitation:
        """The Haskind relations, if they are asked for and this heading was not solved."""
        solved = self.solution.diffraction.headings if self.solution.diffraction else ()
        by_haskind = not solved or (self.haskind_headings and heading not in solved)
        return self.haskind if by_haskind else self.diffraction

    @cached_property
    def _kept(self) -> dict[tuple[str, float], Any]:
        """What does not depend on the sea state, and so is shared with `in_sea`'s copies."""
        return {}

    def _keep(self, name: str, key: float, make: Callable[[], Kept]) -> Kept:
        if (name, key) not in self._kept:
            if len(self._kept) * len(self.frequencies) * len(self.free_modes) ** 2 > _MOST_KEPT:
                self._kept.clear()
            self._kept[name, key] = make()
        return cast(Kept, self._kept[name, key])

    def receptance(self, heading: float) -> Array:
        """(frequencies, free modes, free modes): the motion under a unit force, with no dampers."""

        def make() -> Array:
            modes, met = (
                (self.radiating_modes, self.free_modes),
                self.encounter_frequencies(heading),
            )
            return np.linalg.inv(dynamic_stiffness(self.structure, self.radiation, *modes, met))

        drift = self.solution.setting.wave_train(heading).encounter.drift
        return self._keep("receptance", round(drift, 12), make)

    def rudder_forces(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, modes): of the waves on the rudders, from a crest at the hull's origin."""
        train = self.solution.setting.wave_train(heading)
        forces = np.zeros((len(wavenumbers), len(self.solution.modes)), complex)
        for rudder in self.structure.rudders:
            forces += np.outer(rudder.lift_in_waves(train, wavenumbers), rudder.lever)
        return forces

    def appendage_forces(self, heading: float) -> Array | None:
        """Those of the dampers, and of the waves on the rudders; or None, if there are neither."""
        if not (self.feels_dampers or self.structure.rudders):
            return None
        return self.damper_forces(heading) + self.rudder_forces(heading, self.wavenumbers)

    def _undamped(self, heading: float, forces: Array) -> Array:
        if self.structure.rudders:
            forces = forces + self.rudder_forces(heading, self.wavenumbers)
        motions, rows = np.zeros_like(forces), np.array(self.free_modes) - 1
        motions[:, rows] = np.einsum("wjk,wk->wj", self.receptance(heading), forces[:, rows])
        return motions

    @cached_property
    def _touched(self) -> Array:
        return touched_modes(self.structure.all_dampers, np.array(self.free_modes, int) - 1)

    @property
    def is_linear(self) -> bool:
        """Whether the motions are in proportion to the waves, however high those are."""
        return not (self.structure.all_dampers and len(self._touched))

    @property
    def feels_dampers(self) -> bool:
        return bool(self.sea_equivalents or self.wave_amplitude) and not self.is_linear

    def _waves_with(self, heading: float, forces: Array) -> DampedWaves:
        rows, dampers = np.array(self.free_modes) - 1, self.structure.all_dampers
        receptance = np.zeros((*forces.shape, len(self._touched)), complex)
        receptance[:, rows] = self.receptance(heading)[:, :, np.isin(rows, self._touched)]
        train = self.solution.setting.wave_train(heading)
        return DampedWaves(
            dampers,
            self._touched,
            away_from_zero(self.encounter_frequencies(heading)),
            self._undamped(heading, forces),
            receptance,
            [damper.water(train, self.wavenumbers) for damper in dampers],
        )

    def _waves(self, heading: float) -> DampedWaves:
        def make() -> DampedWaves:
            return self._waves_with(heading, self.driving.forces(heading, self.frequencies))

        return self._keep("waves", heading, make)

    def _equivalents(self, heading: float) -> Equivalents:
        return self.sea_equivalents or self._keep(
            "equivalents",
            heading,
            lambda: in_regular_waves(self._waves(heading), self.wave_amplitude or 0.0),
        )

    def in_sea(self, variances: Mapping[float, Array]) -> "Analysis":
        """The same analysis, with the dampers linearised once for a whole sea.

        For each heading, `variances` holds the sea's variance about each of the frequencies.
        """
        if self.is_linear:
            return self
        parts = [(self._waves(heading), own) for heading, own in variances.items()]
        return self.with_equivalents(in_random_sea(parts))

    def with_equivalents(self, equivalents: Equivalents) -> "Analysis":
        # A copy keeps all that has been worked out, of which only the motions change.
        damped = copy(self)
        vars(damped).update(sea_equivalents=equivalents)
        vars(damped).pop("motions", None)
        return damped

    def equivalent_damping(self, heading: float) -> Array:
        """(frequencies, modes, modes): what stands for the dampers, if they are felt."""
        shape = len(self.frequencies), *self.structure.damping.shape
        if not self.feels_dampers:
            return np.zeros(shape)
        return np.broadcast_to(self._waves(heading).damping(self._equivalents(heading)), shape)

    def damper_forces(self, heading: float) -> Array:
        """(frequencies, modes): the dampers' force on the body, in the motion of `motions_at`."""
        if not self.feels_dampers:
            return np.zeros((len(self.frequencies), len(self.solution.modes)), complex)
        return self._waves(heading).forces(self._equivalents(heading))

    def motions_under(self, heading: float, forces: Array) -> Array:
        """The forces of a unit wave, and the motions, have their phase from the earth's origin."""
        phase = self.phase_of_origin(heading)
        if not self.feels_dampers:
            return phase * self._undamped(heading, forces / phase)
        waves = self._waves_with(heading, forces / phase)
        own = self.sea_equivalents or in_regular_waves(waves, self.wave_amplitude or 0.0)
        return phase * waves.motions(own)

    def motions_at(self, heading: float) -> Array:
        """(frequencies, modes), with their phase from a crest at the hull's origin."""
        if self.feels_dampers:
            return self._waves(heading).motions(self._equivalents(heading))
        return self._undamped(heading, self.driving.forces(heading, self.frequencies))

    @cached_property
    def motions(self) -> Array:
        """Zero in the modes that are held."""
        forces = self.haskind_forces if self.motions_by_haskind else self.diffraction_forces
        return np.array(
            [self.motions_under(*pair) for pair in zip(self.driving.headings, forces, strict=True)]
        )
