"""The costlier things that an RCF asks for, worked out once for all the files that hold them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.decks.response_control import Output, ResponseControl
from impulsea_common.solution import VELOCITIES, Solution
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.drift.far_field import FarField, MeanForces
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.forces.excitation import Excitation, WaveKernel
from respon.forces.local import LocalResponse, WaveCase, panel_labels, panel_numbers, wave_cases
from respon.forces.probes import Flow, Pressures, Probe
from respon.output.diagnostics import Diagnostics

if TYPE_CHECKING:
    from respon.simulation.cummins import Simulation

# Readings times samples that are worked on at once.
_BATCH = 4_000_000
# By heading, and by part in following seas.
WaveKernels = dict[tuple[float, int], WaveKernel]


def _probes(
    solution: Solution, pressure: bool, velocity: bool
) -> dict[str, Callable[[Array], Probe]]:
    probes: dict[str, Callable[[Array], Probe]] = {}
    if pressure:
        probes["pressure"] = partial(Pressures, solution)
    if velocity:
        probes |= {name.value: partial(Flow, solution, name) for name in VELOCITIES}
    return probes


def wave_kernels(excitation: Excitation) -> WaveKernels:
    setting = excitation.solution.setting
    return {
        (heading, part): excitation.kernel(heading, part)
        for heading in excitation.headings
        for part in setting.wave_train(heading).encounter.parts
    }


@dataclass(frozen=True, eq=False)
class Outcome:
    control: ResponseControl
    analysis: Analysis

    def asks(self, *outputs: Output) -> bool:
        return any(output in self.control.outputs for output in outputs)

    @cached_property
    def haskind_kernels(self) -> WaveKernels:
        return wave_kernels(self.analysis.haskind)

    @cached_property
    def diffraction_kernels(self) -> WaveKernels:
        return wave_kernels(self.analysis.diffraction)

    @cached_property
    def cases(self) -> list[WaveCase]:
        return list(wave_cases(self.analysis, self.asks(Output.MOTIONS)))

    @cached_property
    def panels_in_order(self) -> Array:
        return np.lexsort(panel_labels(self.analysis.solution.setting).T[::-1])

    @cached_property
    def local_amplitudes(self) -> dict[str, Array]:
        """Each is (frequencies, cases, panels in order)."""
        control, amplitudes = self.control, {}
        probes = _probes(self.analysis.solution, control.pressure_raos, control.velocity_raos)
        for name, probe in probes.items():
            response = LocalResponse(self.analysis, probe(self.panels_in_order))
            amplitudes[name] = np.stack([response.readings(case) for case in self.cases], axis=1)
        return amplitudes

    @cached_property
    def _far_field(self) -> list[MeanForces]:
        forces = list(map(FarField(self.analysis).forces, self.cases))
        Diagnostics(self.analysis).short_waves(forces)
        Diagnostics(self.analysis).sliding(forces)
        return forces

    @property
    def added_resistance(self) -> Array:
        """(cases, frequencies): against the course."""
        return -self.momentum_drift[..., :2] @ self.analysis.solution.setting.course[:2]

    @property
    def short_wave_resistance(self) -> Array:
        """The part of that which comes from the short-wave asymptote, at speed."""
        forces = np.array([forces.from_asymptote for forces in self._far_field])
        return -forces[..., :2] @ self.analysis.solution.setting.course[:2]

    @cached_property
    def momentum_drift(self) -> Array:
        """(cases, frequencies, 3): surge, sway and yaw."""
        if self.analysis.solution.setting.speed:
            return np.array([forces.total for forces in self._far_field])
        return np.array(list(map(MomentumDrift(self.analysis).forces, self.cases)))

    @cached_property
    def pressure_drift(self) -> Array:
        """(cases, frequencies, bodies, 9): the last three are moments about the moving origin."""
        forces = np.array(list(map(PressureDrift(self.analysis).forces, self.cases)))
        Diagnostics(self.analysis).drift(forces, self.momentum_drift)
        return forces

    @cached_property
    def simulation(self) -> "Simulation":
        # Imported late, so that only a simulation waits for numba to load.
        from respon.simulation.from_deck import read_seaway, run_simulation

        return run_simulation(self.analysis, self.control, read_seaway(self.analysis, self.control))

    @cached_property
    def listed_panels(self) -> Array:
        numbers, chosen = panel_numbers(self.analysis.solution.setting), []
        for value in self.control.listed_panels:
            found = np.nonzero(numbers == value.whole(1, int(numbers.max())))[0]
            if not len(found):
                raise value.error("is not a wetted panel: it is a lid, or above the water")
            chosen.append(found[0])
        return np.array(chosen, int)

    @cached_property
    def simulated_readings(self) -> dict[str, Array]:
        """Each is (times, listed panels)."""
        panels, simulation = self.listed_panels, self.simulation
        wanted = map(self.asks, (Output.SIMULATED_PRESSURES, Output.SIMULATED_VELOCITIES))
        count = 1 + len(panels) * 6 * (simulation.motion.shape[1] + 20_000) // _BATCH
        return {
            name: np.hstack(
                [
                    simulation.readings(probe(batch))
                    for batch in np.array_split(panels, min(len(panels), count))
                ]
            )
            for name, probe in _probes(self.analysis.solution, *wanted).items()
        }
