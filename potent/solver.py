"""From a prepared run to its solution."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from common.modes import Modes
from common.solution import (
    VELOCITIES,
    Diffraction,
    Fields,
    ImpulsiveFields,
    Provenance,
    Quantity,
    Radiation,
    Solution,
)
from common.units import Array
from common.version import __version__
from potent.equations import Discretisation
from potent.formulations import convection_of_potential, solve_potentials, solve_sources
from potent.incident import IncidentWaves, incident_waves
from potent.problems import Answers, Problems
from potent.run import Run


def _scattering_classes(run: Run, modes: Modes) -> Array:
    """The symmetry classes that the wanted exciting forces depend on."""
    symmetry = run.setting.hull.symmetry
    if run.control.whole_diffraction or not run.control.excited_modes:
        return np.ones(symmetry.order, bool)
    normals = modes.normals[np.array(run.control.excited_modes) - 1]
    shares = np.abs(symmetry.split(normals)).max(axis=2)
    return (shares > 1e-6 * shares.max(axis=0)).any(axis=1)


def _pose(run: Run, modes: Modes, incident: IncidentWaves) -> Problems:
    """In order: the radiation modes, the lingering shapes, the steady flow, and the waves."""
    setting = run.setting
    radiating = np.array(run.control.radiating_modes, int) - 1
    steady = (setting.speed * setting.hull.panels.normals @ setting.course)[None]
    steady = steady[: int(setting.speed > 0)]
    return Problems(
        setting.hull.symmetry,
        np.concatenate([modes.normals[radiating], incident.shapes, 0 * steady]),
        np.concatenate([setting.speed * modes.m_terms[radiating], 0 * incident.shapes, steady]),
        incident.velocities,
        _scattering_classes(run, modes),
    )


def _convection_of_velocities(answers: dict[Quantity, Answers], flow: Array) -> Answers:
    weights = flow.T.astype(np.float32)
    parts = [(answers[name], weight) for name, weight in zip(VELOCITIES, weights, strict=True)]
    return Answers(
        np.sum([part.impulses * weight for part, weight in parts], axis=0),
        np.sum([part.histories * weight for part, weight in parts], axis=0),
    )


def _answer(run: Run, problems: Problems, flow: Array) -> dict[Quantity, Answers]:
    control, moving = run.control, run.setting.speed > 0
    grid = Discretisation(run.surface, run.green, run.times.step, problems.classes, run.lid_drain)
    kept_lags = run.kept_lags(len(problems.classes))
    answers = {}
    if control.potential_formulation:
        answers[Quantity.POTENTIAL] = solve_potentials(grid, problems, kept_lags)
    if control.source_formulation:
        wanted = [] if control.potential_formulation else [Quantity.POTENTIAL]
        wanted += VELOCITIES if control.velocities else [Quantity.CONVECTION] * moving
        answers |= solve_sources(grid, problems, kept_lags, wanted, flow)
    if moving and control.velocities:
        answers[Quantity.CONVECTION] = _convection_of_velocities(answers, flow)
    elif moving and not control.source_formulation:
        potential = answers[Quantity.POTENTIAL]
        answers[Quantity.CONVECTION] = convection_of_potential(grid, problems, potential, flow)
    return answers


def _provenance(run: Run, finished: bool) -> Provenance:
    return Provenance(
        version=__version__,
        created=datetime.now().astimezone().isoformat(timespec="seconds"),
        mesh_title=run.mesh_title,
        control_title=run.control.title,
        control_text=run.control.text,
        formulation="potential" if run.control.potential_formulation else "source",
        basis_flow=run.basis_flow_name,
        lid_panels=len(run.surface.panels) - len(run.setting.hull.panels),
        filter_depth=run.green.filter.depth if run.green.filter else 0.0,
        finished=finished,
    )


def solve(run: Run) -> Solution:
    """The solution is unfinished if the marching diverged; it then holds the sound steps."""
    control, times = run.control, run.times
    flow, modes = run.basis_flow_and_modes()
    incident = incident_waves(run.setting, control.headings, times)
    problems = _pose(run, modes, incident)
    answers = _answer(run, problems, flow.velocity)
    solved = min(answer.histories.shape[1] for answer in answers.values())

    def histories(which: slice | int, steps: int) -> Fields:
        return {name: a.histories[which, : min(steps, solved)] for name, a in answers.items()}

    def impulsive(which: slice, steps: int) -> ImpulsiveFields:
        impulses = {name: answer.impulses[which] for name, answer in answers.items()}
        return ImpulsiveFields(impulses, histories(which, steps))

    radiating, sudden = len(control.radiating_modes), len(problems.pulses)
    solution = Solution(
        _provenance(run, solved == times.steps), run.setting, times.step, modes, flow.velocity, None, None, None
    )
    if radiating:
        fields = impulsive(slice(radiating), times.radiation_end + 1)
        solution = replace(solution, radiation=Radiation(control.radiating_modes, fields))
    if run.setting.speed > 0:
        solution = replace(solution, steady=histories(sudden - 1, times.radiation_end + 1))
    if incident.waves:
        diffraction = Diffraction(
            modes=control.excited_modes,
            whole=bool(problems.scattering_classes.all()),
            waves=incident.waves,
            first_step=times.diffraction_start,
            scattered=histories(slice(sudden, None), len(times.diffraction_times)),
            shapes=incident.shapes,
            shape_fields=impulsive(slice(radiating, radiating + len(incident.shapes)), times.steps),
        )
        solution = replace(solution, diffraction=diffraction)
    return solution
