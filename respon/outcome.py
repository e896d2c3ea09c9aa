"""The costlier things that a request asks for, each worked out once for all that use it.

Each subject's modules are imported when it is first asked for, so that a short run starts quickly.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.decks.named_points import NamedPoint
from impulsea_common.frozen import frozen
from impulsea_common.solution import Quantity, Setting, Solution
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.diagnostics import Diagnostics
from respon.dimensions import Dimensions
from respon.forces.excitation import Excitation, WaveKernel
from respon.forces.probes import Flow, Pressures, Probe
from respon.handling.fitting_out import FittedOut
from respon.local import LocalResponse, WaveCase, moving_in, panel_labels, panel_numbers, wave_cases
from respon.readings import Reading
from respon.request import Request

if TYPE_CHECKING:
    from respon.drift.difference import DifferenceForces
    from respon.drift.mean_forces import MeanDrift
    from respon.drift.pressure import PressureDrift
    from respon.points.readings import PointReadings
    from respon.points.statistics import PointStatistics
    from respon.sea_statistics import SeaStatistics
    from respon.seas.slow_motion import SlowMotion
    from respon.sectional.cut_loads import CutLoads
    from respon.simulation.cummins import Simulation
    from respon.wave_field.points import FieldFlow

# Readings times samples that are worked on at once.
_BATCH = 4_000_000
# By heading, and by part in following seas.
WaveKernels = dict[tuple[float, int], WaveKernel]


def wave_kernels(excitation: Excitation) -> WaveKernels:
    """Headings that meet the waves alike are worked out together."""
    setting, found = excitation.solution.setting, WaveKernels()
    met = {heading: setting.wave_train(heading).encounter for heading in excitation.headings}
    for encounter in set(met.values()):
        headings = [heading for heading in met if met[heading] == encounter]
        for part in encounter.parts:
            kernels = zip(headings, excitation.kernels(headings, part), strict=True)
            found |= {(heading, part): kernel for heading, kernel in kernels}
    return {(h, part): found[h, part] for h in met for part in met[h].parts}


@frozen
class Outcome:
    """In the internal units. A flow quantity of None stands for the pressure."""

    request: Request
    analysis: Analysis
    fitted: FittedOut
    _local: dict[Quantity | None, Array] = field(default_factory=dict, init=False)
    _simulated: dict[Quantity | None, Array] = field(default_factory=dict, init=False)
    _loads: dict[int, CutLoads] = field(default_factory=dict, init=False)
    _raos: dict[Reading, Array] = field(default_factory=dict, init=False)
    _histories: dict[Reading, Array] = field(default_factory=dict, init=False)

    def asks(self, *names: str) -> bool:
        return self.request.asks(*names)

    @property
    def solution(self) -> Solution:
        return self.analysis.solution

    @property
    def setting(self) -> Setting:
        return self.solution.setting

    @cached_property
    def size(self) -> Dimensions:
        return Dimensions(self.setting, self.request.density)

    @cached_property
    def diagnostics(self) -> Diagnostics:
        return Diagnostics(self.analysis, self.request)

    @cached_property
    def coefficients(self) -> tuple[Array, Array]:
        """Added mass and damping."""
        return self.analysis.radiation.coefficients(self.analysis.frequencies)

    @cached_property
    def fitted_kernel(self) -> tuple[Array, ...]:
        """Times and the tail, or nothing if the kernel is no record."""
        return self.analysis.radiation.fitted_kernel() or ()

    @cached_property
    def haskind_kernels(self) -> WaveKernels:
        return wave_kernels(self.analysis.haskind)

    @cached_property
    def diffraction_kernels(self) -> WaveKernels:
        return wave_kernels(self.analysis.diffraction)

    @property
    def headings(self) -> tuple[float, ...]:
        """Those of the cases."""
        return self.solution.diffraction.headings if self.solution.diffraction else (0.0,)

    @cached_property
    def cases(self) -> list[WaveCase]:
        return list(wave_cases(self.analysis, self.asks("rao")))

    @cached_property
    def panels_in_order(self) -> Array:
        return np.lexsort(panel_labels(self.setting).T[::-1])

    def _probe(self, quantity: Quantity | None, panels: Array) -> Probe:
        if quantity is None:
            return Pressures(self.solution, panels)
        return Flow(self.solution, quantity, panels)

    def local_amplitudes(self, quantity: Quantity | None) -> Array:
        """(cases, frequencies, panels in order)."""
        if quantity not in self._local:
            response = LocalResponse(self.analysis, self._probe(quantity, self.panels_in_order))
            self._local[quantity] = np.array([response.readings(case) for case in self.cases])
        return self._local[quantity]

    @cached_property
    def field_flow(self) -> FieldFlow:
        from respon.field.at_speed import solved_points
        from respon.wave_field.points import at_solved_points

        return at_solved_points(self.analysis, np.arange(len(solved_points(self.solution))))

    @cached_property
    def field_amplitudes(self) -> Array:
        """(cases, frequencies, field points, 4): the pressure and the velocity."""
        return self.field_flow.amplitudes(self.cases)

    @cached_property
    def simulated_field(self) -> Array:
        """(times, field points, 4), likewise."""
        pressure = self.simulation.history(self.field_flow.pressure)
        velocity = self.simulation.history(self.field_flow.velocity)
        return np.dstack([pressure, velocity.reshape(*pressure.shape, 3)])

    @cached_property
    def drift(self) -> MeanDrift:
        from respon.drift.mean_forces import MeanDrift

        drift = MeanDrift(self.analysis, self.cases)
        self.diagnostics.far_field(drift)
        return drift

    @property
    def momentum_drift(self) -> Array:
        return self.drift.total

    @cached_property
    def _by_pressure(self) -> PressureDrift:
        from respon.drift.pressure import PressureDrift

        return PressureDrift(self.analysis)

    @cached_property
    def difference_forces(self) -> list[DifferenceForces]:
        from respon.drift.difference import DifferenceForces

        return [DifferenceForces(self._by_pressure, [case]) for case in self.cases]

    @cached_property
    def slow_motions(self) -> list[SlowMotion]:
        from respon.seas.slow_motion import SlowMotion

        return [SlowMotion(response, self.request) for response in self.statistics.responses]

    @cached_property
    def pressure_drift(self) -> Array:
        """(cases, frequencies, bodies, 9): the last three are moments about the moving origin."""
        if self.asks("difference_force"):
            return np.array([forces.means for forces in self.difference_forces])
        return self._by_pressure.mean_forces(self.cases)

    def loads(self, axis: int = 0) -> CutLoads:
        """At the transverse cuts, or with `axis` 1 at the lengthwise ones."""
        from respon.sectional.cut_loads import CutLoads, sections_of

        if axis not in self._loads:
            sections = sections_of(self.analysis, self.request, axis)
            self._loads[axis] = CutLoads(self.analysis, sections, lambda: self.simulation)
        return self._loads[axis]

    @cached_property
    def statistics(self) -> SeaStatistics:
        from respon.sea_statistics import SeaStatistics

        return SeaStatistics(self.analysis, self.request)

    @cached_property
    def points(self) -> PointReadings:
        return self.readings_at(self.request.named_points)

    def readings_at(self, points: Sequence[NamedPoint]) -> PointReadings:
        from respon.points.readings import PointReadings
        from respon.wave_field.open_water import open_water

        return PointReadings(self.solution, points, partial(open_water, self.analysis))

    @cached_property
    def point_statistics(self) -> list[PointStatistics]:
        from respon.points.statistics import PointStatistics

        statistics = self.statistics
        return [PointStatistics(self.points, r, statistics.duration) for r in statistics.responses]

    def raos_of(self, reading: Reading) -> Array:
        """(headings that drive the motions, frequencies, readings)."""
        if reading not in self._raos:
            cases = (moving_in(self.analysis, each) for each in self.analysis.driving.headings)
            self._raos[reading] = np.array([reading.in_case(self.analysis, c) for c in cases])
        return self._raos[reading]

    def history_of(self, reading: Reading) -> Array:
        """(times, readings)."""
        if reading not in self._histories:
            self._histories[reading] = self.simulation.history(reading)
        return self._histories[reading]

    @cached_property
    def simulation(self) -> Simulation:
        from respon.simulation.from_request import run_simulation

        return run_simulation(self.analysis, self.request)

    @cached_property
    def listed_panels(self) -> Array:
        numbers, chosen = panel_numbers(self.setting), []
        for number in self.request.listed_panels:
            if not len(found := np.nonzero(numbers == number)[0]):
                raise self.request.error(
                    "listed_panels",
                    f"{number} is not a wetted panel: it is a lid, above the water, or past the "
                    f"last, which is {numbers.max()}",
                )
            chosen.append(found[0])
        return np.array(chosen, int)

    def simulated_readings(self, quantity: Quantity | None) -> Array:
        """(times, listed panels)."""
        if quantity not in self._simulated:
            panels, simulation = self.listed_panels, self.simulation
            count = 1 + len(panels) * 6 * (simulation.motion.shape[1] + 20_000) // _BATCH
            batches = np.array_split(panels, min(len(panels), count))
            self._simulated[quantity] = np.hstack(
                [simulation.readings(self._probe(quantity, batch)) for batch in batches]
            )
        return self._simulated[quantity]
