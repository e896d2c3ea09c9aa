"""The loads at a set of cuts: in calm water, in waves and in a simulation."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.local import WaveCase, wave_cases
from respon.readings import Reading
from respon.request import Request
from respon.sectional.line_pulls import LinePulls
from respon.sectional.part_forces import PartForces
from respon.sectional.parts import Cut
from respon.sectional.rudder_lift import RudderLift
from respon.sectional.sections import Sections
from respon.sectional.still_water import steady_flow_loads

if TYPE_CHECKING:
    from respon.simulation.cummins import Simulation


@frozen
class CutLoads:
    """In the internal units. Each load ends with the axes (cuts, 6).

    The `simulation` is run only when it is called for.
    """

    analysis: Analysis
    sections: Sections
    simulation: Callable[[], "Simulation"]

    @cached_property
    def of_steady_flow(self) -> Array:
        return steady_flow_loads(self.sections)

    @cached_property
    def lines(self) -> LinePulls | None:
        station = self.analysis.structure.station
        if not (station and station.moorings and station.pull):
            return None
        return LinePulls(self.sections, station.moorings.fairleads, station.pull)

    @cached_property
    def rudder(self) -> RudderLift | None:
        own = (rudder for rudder in self.analysis.structure.rudders if rudder.body == 0)
        return next((RudderLift(self.sections, rudder) for rudder in own), None)

    @cached_property
    def _on_station(self) -> Array | float:
        """(parts, 6): what the mean position and the lines' pull there add to the balances."""
        if not (station := self.analysis.structure.station):
            return 0.0
        return self.sections.displaced @ station.mean[:6] + (self.lines.mean if self.lines else 0)

    @cached_property
    def in_still_water(self) -> Array:
        balances = self.sections.in_still_water + self._on_station
        return self.sections.loads(balances) + self.of_steady_flow

    def _probe(self, sums: Array) -> PartForces:
        analysis = self.analysis
        return PartForces(
            analysis.solution,
            analysis.diffraction_integration,
            radiation_method=analysis.radiation_integration,
            parts=self.sections.weights,
            sums=sums,
            rudder=self.rudder,
        )

    def reading_of(self, sums: Array, with_lines: bool = True) -> Reading:
        """Of these `sums` (readings, 6 parts) of the parts' forces, less their inertia."""
        sections, solution = self.sections, self.analysis.solution
        of_motion = np.zeros((3, len(sums), len(solution.modes)))
        rigid = solution.setting.bodies[0].rigid
        of_motion[0, :, rigid] = sums @ sections.displaced.reshape(-1, 6)
        of_motion[2, :, rigid] = -sums @ sections.masses.reshape(-1, 6)
        if self.lines and with_lines:
            of_motion[0] += sums @ self.lines.slopes.reshape(-1, len(solution.modes))
        if self.rudder:
            of_motion[:2] += self.rudder.of_motion(sums)
        return Reading(self._probe(sums), of_motion)

    @cached_property
    def reading(self) -> Reading:
        """The six loads at each cut in turn."""
        return self.reading_of(self.sections.to_loads)

    @cached_property
    def cases(self) -> list[WaveCase]:
        return list(wave_cases(self.analysis, moving=True))

    @cached_property
    def _in_waves(self) -> Array:
        loads = self.sections.to_loads
        whole = np.eye(loads.shape[1])[-6:]
        reading = self.reading_of(np.vstack([loads, -whole]))
        values = np.array([reading.in_case(self.analysis, case) for case in self.cases])
        return values.reshape(*values.shape[:2], -1, 6)

    @property
    def in_waves(self) -> Array:
        """(headings, frequencies, cuts, 6)."""
        return self._in_waves[:, :, :-1]

    @property
    def spread(self) -> Array:
        """(headings, frequencies, 6): what is spread like the mass, about the origin."""
        return self._in_waves[:, :, -1]

    def simulated_balances(self) -> Array:
        """(times, parts, 6): the forces on each part less its inertia, about the origin."""
        simulation = self.simulation()
        pulls = self.lines.simulated(simulation) if self.lines else 0.0
        return self._of_water_and_mass(simulation) + pulls - self._on_station

    def _of_water_and_mass(self, simulation: "Simulation") -> Array:
        each = np.eye(self.sections.to_loads.shape[1])
        reading = self.reading_of(each, with_lines=False)
        if not len(simulation.hull.triangles):
            return simulation.history(reading).reshape(len(simulation.times), -1, 6)
        # Imported late, so that only a simulation waits for numba to load.
        from respon.sectional.nonlinear import exact_balances

        steering = None
        if self.rudder:
            steering = np.pad(self.rudder.of_motion(each), [(0, 1), (0, 0), (0, 0)])
        linear = simulation.history(replace(reading, of_motion=steering))
        return exact_balances(simulation, self.sections, linear.reshape(len(linear), -1, 6))

    @cached_property
    def simulated(self) -> Array:
        """(times, cuts, 6), without the loads in still water."""
        return self.sections.loads(self.simulated_balances())


def sections_of(analysis: Analysis, request: Request, axis: int) -> Sections:
    """At the request's cuts that are square to the x or the y `axis`.

    A transverse cut takes its moments about the centreplane y = 0, and a lengthwise one about the
    x of the centre of gravity.
    """
    solution, given = analysis.solution, request.mass_blocks
    assert given is not None
    length, rigid = solution.setting.scales.length, solution.setting.bodies[0].rigid
    blocks, height = given.in_units(length, request.density * length**3), request.cuts.height
    points = [(x, 0.0, height) for x in request.cuts.transverse]
    if axis:
        points = [(given.centre[0], y, height) for y in request.cuts.lengthwise]
    cuts = [Cut(axis, np.array(point) / length) for point in points]
    return Sections(solution, blocks, analysis.structure.restoring[rigid, rigid], cuts)
