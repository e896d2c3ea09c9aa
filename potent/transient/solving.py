"""Marching a run's problems, and gathering their answers into a solution."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from impulsea_common.decks.potential_control import BasisFlowKind
from impulsea_common.solution import (
    VELOCITIES,
    Diffraction,
    Fields,
    ImpulsiveFields,
    Provenance,
    Quantity,
    Radiation,
    Solution,
)
from impulsea_common.units import Array
from potent.costs import Shape
from potent.green.function import GreenFunction
from potent.integrals.compression import Compressed, compress
from potent.integrals.differentiation import velocity_along
from potent.integrals.equations import Discretisation
from potent.integrals.surface import Surface
from potent.running.checkpoints import Checkpoints
from potent.setup.run import Run
from potent.setup.time_grid import TimeGrid
from potent.solver_interface import Report
from potent.transient.field_points import field_answers
from potent.transient.formulations import Formulation, Results
from potent.transient.plan import Plan, Workload, make_plan
from potent.transient.posing import pose
from potent.transient.problems import Answers
from potent.transient.steady_field import steady_field
from potent.transient.stepping import March


class PlannedMarch:
    """Making one poses the problems, `plan` compresses the kernels, and `solve` marches."""

    def __init__(
        self,
        run: Run,
        surface: Surface,
        drain: Array,
        green: GreenFunction,
        times: TimeGrid,
        workload: Workload,
    ) -> None:
        self.run, self._times, self._posed = run, times, pose(run, surface.unknowns, times)
        problems = self._posed.problems
        self._grid = Discretisation(surface, green, times.step, problems.classes, drain)
        self._workload = replace(
            workload,
            classes=len(problems.classes),
            problems=problems.count,
            columns=problems.columns,
            wave_columns=problems.wave_columns,
        )

    @cached_property
    def _formulations(self) -> list[Formulation]:
        control, grid = self.run.control, self._grid
        chosen = [Formulation.of_potential(grid)] if control.potential_formulation else []
        if control.source_formulation:
            derived = [] if control.potential_formulation else [Quantity.POTENTIAL]
            derived += (
                VELOCITIES if control.velocities else [Quantity.CONVECTION] * (control.speed > 0)
            )
            chosen.append(Formulation.of_sources(grid, derived, self._posed.flow.velocity))
        return chosen

    @cached_property
    def _compressed(self) -> list[Compressed]:
        steps, switch = self._times.steps, self.run.control.compression
        terms = [each.equation.terms for each in self._formulations]
        return [compress(self._grid, each, steps, switch) for each in terms]

    @cached_property
    def plan(self) -> Plan:
        terms = [each.equation.terms for each in self._formulations]
        shapes = [
            Shape(own.shape, each.skeletons.shape, own.has_dipoles)
            for own, each in zip(terms, self._compressed, strict=True)
        ]
        work = replace(self._workload, shapes=shapes)
        return make_plan(work, [each.schedule for each in self._compressed])

    def solve(
        self,
        provenance: Callable[[int, bool], Provenance],
        checkpoints: Checkpoints,
        report: Report | None,
    ) -> Solution:
        """`provenance` takes the steps solved, and whether they are all.

        At each checkpoint, `report` gets the unfinished solution, once that has a potential.
        """
        problems, results, plan = self._posed.problems, Results(), self.plan

        def report_steps(formulation: Formulation, march: March, steps: int) -> None:
            if report and Quantity.POTENTIAL in (formulation.unknown, *results):
                known = results or formulation.results(march, problems, steps)
                report(self._solution(known, False, provenance))

        for formulation, compressed in zip(self._formulations, self._compressed, strict=True):
            march = March(self._grid, formulation.equation, compressed, problems)
            solved = march.run(plan, checkpoints, partial(report_steps, formulation, march))
            results |= formulation.results(march, problems, solved)
            del march
            if solved < problems.steps:
                break
        return self._solution(results, solved == problems.steps, provenance)

    def _differentiated(self, potential: Answers, directions: Array) -> Answers:
        normal = self._posed.problems.normal_velocity(potential.histories.shape[1])
        component = velocity_along(self._grid.surface, directions)
        return Answers(
            component(potential.impulses, normal.impulses),
            component(potential.histories, normal.histories),
        )

    def _convection(self, results: Results) -> Answers:
        flow = self._posed.flow.velocity
        if Quantity.VELOCITY_X not in results:
            return self._differentiated(results[Quantity.POTENTIAL], flow)
        parts = list(
            zip(map(results.__getitem__, VELOCITIES), flow.T.astype(np.float32), strict=True)
        )
        return Answers(
            np.add.reduce([part.impulses * weight for part, weight in parts]),
            sum(
                (part.histories * weight for part, weight in parts[1:]),
                parts[0][0].histories * parts[0][1],
            ),
        )

    def _solution(
        self, results: Results, finished: bool, provenance: Callable[[int, bool], Provenance]
    ) -> Solution:
        control, setting = self.run.control, self.run.setting
        times, posed = self._times, self._posed
        if setting.speed > 0 and Quantity.CONVECTION not in results:
            results = results | {Quantity.CONVECTION: self._convection(results)}
        if control.velocities and not control.source_formulation:
            results = results | {
                name: self._differentiated(results[Quantity.POTENTIAL], axis)
                for name, axis in zip(VELOCITIES, np.eye(3), strict=True)
            }
        field_points = None
        if finished and setting.speed > 0 and len(self.run.field_points):
            is_uniform = self.run.basis_flow_name == BasisFlowKind.UNIFORM.value
            field_points = steady_field(setting, self.run.field_points, is_uniform)
            results = results | field_answers(
                setting, self._grid, posed.problems, results[Quantity.POTENTIAL], field_points
            )
        solved = _steps(results, times.steps)

        def histories(group: str, steps: int) -> Fields:
            return {
                name: a.histories[posed.places[group], : min(steps, solved)]
                for name, a in results.items()
            }

        def impulsive(group: str, steps: int) -> ImpulsiveFields:
            impulses = {
                name: answer.impulses[posed.places[group]] for name, answer in results.items()
            }
            return ImpulsiveFields(impulses, histories(group, steps))

        radiation = diffraction = steady = None
        if control.radiating_modes:
            radiation = Radiation(
                control.radiating_modes, impulsive("radiation", times.radiation_end + 1)
            )
        if setting.speed > 0:
            steady = {
                name: part[0] for name, part in histories("steady", times.radiation_end + 1).items()
            }
        if posed.incident.waves:
            diffraction = Diffraction(
                modes=control.excited_modes,
                whole=bool(posed.problems.scattering_classes.all()),
                waves=posed.incident.waves,
                first_step=times.diffraction_start,
                scattered=histories("waves", len(times.diffraction_times)),
                shapes=posed.incident.shapes,
                shape_fields=impulsive("shapes", times.steps),
                carried=impulsive("carried", times.steps) or None,
            )
        origin = provenance(solved, finished)
        return Solution(
            origin,
            setting,
            times.step,
            posed.modes,
            posed.flow,
            radiation,
            diffraction,
            steady,
            damping_lid=self.run.damping_lid,
            field_points=field_points,
        )


def _steps(results: Results, most: int) -> int:
    return min((answer.histories.shape[1] for answer in results.values()), default=most)
