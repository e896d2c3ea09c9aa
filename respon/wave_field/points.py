"""The pressure and the velocity at field points, in the whole flow, whichever way it was solved.

Velocities are in the earth's axes, and a reading of them has three for each point in turn.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity, wave_frequency
from respon.analysis import Analysis
from respon.drift.far_field import FarField
from respon.field.at_rest import Disturbance, with_pressure
from respon.field.at_speed import FieldPressures, FieldVelocities, solved_points, steady_pressures
from respon.field.sampled import SampledDisturbance
from respon.forces.excitation import in_batches
from respon.forces.probes import Probe
from respon.local import LocalResponse, WaveCase
from respon.readings import OfCase, Reading
from respon.wave_field.beyond_cells import FarFlow, share_of_cells, source_spacing

# The share of a record that is not faded out or fitted.
_USABLE = 0.8


class FieldFlow(ABC):
    """At `points`, which are in the hull's axes."""

    # What to do about points whose waves cannot be trusted, and why.
    remedy = ""

    def __init__(self, analysis: Analysis, points: Array) -> None:
        self._analysis, self._solution, self.points = analysis, analysis.solution, points
        self._setting = analysis.solution.setting

    @abstractmethod
    def whole(self, analysis: Analysis, case: WaveCase) -> Array:
        """(frequencies, points, 4), with their phase from a crest at the hull's origin."""

    def _part(self, parts: slice, analysis: Analysis, case: WaveCase) -> Array:
        return self.whole(analysis, case)[..., parts].reshape(len(case.motions), -1)

    def _readers(self) -> Sequence[Probe | OfCase]:
        """Of the pressure and of the velocity."""
        return partial(self._part, slice(1)), partial(self._part, slice(1, None))

    @cached_property
    def pressure(self) -> Reading:
        return Reading(self._readers()[0], surface_points=self.points)

    @cached_property
    def velocity(self) -> Reading:
        return Reading(self._readers()[1])

    def _in_cases(self, cases: Sequence[WaveCase]) -> Array:
        return np.array([self.whole(self._analysis, case) for case in cases])

    def amplitudes(self, cases: Sequence[WaveCase]) -> Array:
        """(cases, frequencies, points, 4), with their phase from a crest at the earth's origin."""
        flows = self._in_cases(cases)
        for case, flow in zip(cases, flows, strict=True):
            flow *= self._analysis.phase_of_origin(case.heading)[..., None] if case.in_waves else 1
        return flows

    @property
    def steady_pressure(self) -> Array:
        return np.zeros(len(self.points))

    @property
    def highest_frequencies(self) -> Array:
        """For each point: that of encounter up to which the bodies' waves reach it."""
        return np.full(len(self.points), np.inf)


class AtRest(FieldFlow):
    """At any points in the water."""

    def _with_incident(self, analysis: Analysis, case: WaveCase, flow: Array) -> Array:
        if case.in_waves:
            train, k = self._setting.wave_train(case.heading), analysis.wavenumbers
            flow[..., 0] += train.pressure(k, self.points)
            for index, axis in enumerate(np.eye(3), 1):
                along = np.broadcast_to(axis, self.points.shape)
                flow[..., index] += train.velocity_along(k, self.points, along)
        flow[..., 1:] = flow[..., 1:] @ self._setting.axes
        return flow

    @cached_property
    def _sampled(self) -> SampledDisturbance:
        return SampledDisturbance(self._analysis, self.points)

    def whole(self, analysis: Analysis, case: WaveCase) -> Array:
        return self._with_incident(analysis, case, self._sampled.of(case))

    def _in_cases(self, cases: Sequence[WaveCase]) -> Array:
        """With nothing interpolated: each frequency has its own integral over the hull."""
        analysis, disturbance = self._analysis, Disturbance(self._analysis, self.points)
        flows = in_batches(
            lambda chosen: disturbance.of(cases, chosen).swapaxes(0, 1),
            np.arange(len(analysis.frequencies)),
        )
        pairs = zip(cases, with_pressure(flows.swapaxes(0, 1), analysis.frequencies), strict=True)
        return np.array([self._with_incident(analysis, *pair) for pair in pairs])


class AtSpeed(FieldFlow):
    """At the solution's own field points, or those of them that are `chosen`."""

    remedy = "the records end before the waves arrive there; lengthen MAXTR and MAXTD"

    def __init__(self, analysis: Analysis, chosen: Array) -> None:
        super().__init__(analysis, solved_points(analysis.solution).positions[chosen])
        self._chosen = chosen
        self._probes = (
            FieldPressures(self._solution, chosen),
            FieldVelocities(self._solution, chosen),
        )

    @staticmethod
    def _joined(pressure: Array, velocity: Array) -> Array:
        return np.dstack([pressure, velocity.reshape(*pressure.shape, 3)])

    def _disturbance(self, analysis: Analysis, case: WaveCase) -> Array:
        every = np.arange(len(case.motions))
        found = (
            LocalResponse(analysis, probe).disturbance(case, every)
            + np.zeros((len(every), probe.count))
            for probe in self._probes
        )
        return self._joined(*found)

    def whole(self, analysis: Analysis, case: WaveCase) -> Array:
        flow, train = self._disturbance(analysis, case), self._setting.wave_train(case.heading)
        if case.in_waves:
            flow += self._joined(*(p.incident(train, analysis.wavenumbers) for p in self._probes))
        return flow

    def _readers(self) -> Sequence[Probe | OfCase]:
        """Probes have kernels, which make a simulation causal."""
        return self._probes

    @property
    def steady_pressure(self) -> Array:
        return steady_pressures(self._solution)[self._chosen]

    @property
    def highest_frequencies(self) -> Array:
        """Waves leave at their group velocity, or are left astern at half the speed at least."""
        solution, setting = self._solution, self._setting
        if solution.surface or solution.steady is None:
            return super().highest_frequencies
        steps = len(solution.steady[Quantity.POTENTIAL])
        steps = min(steps, solution.diffraction.last_step) if solution.diffraction else steps
        distances = np.hypot(*(self.points - setting.hull.panels.middle)[:, :2].T)
        needed = distances / (_USABLE * steps * solution.step)
        k = np.geomspace(1e3, 1e-3, 400) / setting.hull.panels.extent
        highest = np.interp(
            needed, group_velocity(k, setting.depth), wave_frequency(k, setting.depth)
        )
        return np.where(needed < setting.speed / 2, math.inf, highest)


class BeyondCells(AtSpeed):
    """On a panelled surface, where some of the points are far from the hull."""

    remedy = "the furthest point is too far off for the shortest waves; give only nearer ones"

    def __init__(self, analysis: Analysis, chosen: Array) -> None:
        super().__init__(analysis, chosen)
        shares = share_of_cells(self._solution, self.points)
        self._far, self._shares = np.nonzero(shares < 1)[0], 1 - shares[shares < 1]
        self._where = source_spacing(self._solution), self.points[self._far]
        self._flow = FarFlow(self._setting, FarField(analysis).source_points, *self._where)
        self._known: dict[tuple[float | None, float, bytes], Array] = {}

    def _far_flow(self, analysis: Analysis, case: WaveCase, chosen: Array) -> Array:
        """It is kept, since the pressure and the velocity are asked for in turn."""
        met, heading = case.encounter_frequencies, case.heading if case.in_waves else None
        own = analysis.frequencies if case.in_waves else met
        keys = [(heading, float(own[i]), case.motions[i].tobytes()) for i in chosen]
        if new := [n for n, key in enumerate(keys) if key not in self._known]:
            for n, strengths in zip(
                new, FarField(analysis).strengths(case, chosen[new]), strict=True
            ):
                self._known[keys[n]] = self._flow.of(float(met[chosen[n]]), strengths)
        return np.array([self._known[key] for key in keys])

    def _disturbance(self, analysis: Analysis, case: WaveCase) -> Array:
        flow = super()._disturbance(analysis, case)
        far = in_batches(partial(self._far_flow, analysis, case), np.arange(len(flow)))
        far[..., 1:] = far[..., 1:] @ self._setting.axes
        flow[:, self._far] += self._shares[:, None] * (far - flow[:, self._far])
        return flow

    def _readers(self) -> Sequence[Probe | OfCase]:
        return FieldFlow._readers(self)

    @property
    def steady_pressure(self) -> Array:
        solution, setting, pressure = self._solution, self._setting, super().steady_pressure.copy()
        wave, points = solution.surface and solution.surface.steady_wave, solved_points(solution)
        assert wave and points.disturbance is not None
        far = FarFlow(solution.setting_at_rest, wave.points, *self._where).of(0.0, wave.strengths)
        steady = points.disturbance[self._chosen[self._far]]
        head = dot(steady, setting.speed * setting.course - steady / 2)
        pressure[self._far] += self._shares * (far[:, 0].real + head - pressure[self._far])
        return pressure

    @property
    def highest_frequencies(self) -> Array:
        """The waves that leave abeam have the wavenumber of that frequency."""
        highest = np.full(len(self.points), np.inf)
        highest[self._far] = wave_frequency(1 / self._flow.waves.step, self._setting.depth)
        return highest


def at_solved_points(analysis: Analysis, chosen: Array) -> FieldFlow:
    solution = analysis.solution
    points = solved_points(solution).positions[chosen]
    if not solution.setting.speed:
        return AtRest(analysis, points)
    is_far = solution.surface and (share_of_cells(solution, points) < 1).any()
    return (BeyondCells if is_far else AtSpeed)(analysis, chosen)
