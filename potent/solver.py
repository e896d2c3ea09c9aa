"""From a prepared run to its solution."""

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
from potent.influence import Surface
from potent.mode_data import modes_on_panels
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


def _pose(run: Run, modes: Modes, incident: IncidentWaves) -> tuple[Problems, dict[str, slice]]:
    """All the problems, and where each group of them stands."""
    setting = run.setting
    radiating = np.array(run.control.radiating_modes, int) - 1
    steady = (setting.speed * setting.hull.panels.normals @ setting.course)[None]
    steady = steady[: int(setting.speed > 0)]
    carried = setting.speed * (modes.m_terms - modes.stream_m_terms)[setting.rigid_rows]
    if not (incident.waves and len(setting.hull.waterline) and np.abs(carried).max() > 1e-5):
        carried = carried[:0]
    groups = {
        "radiation": (modes.normals[radiating], setting.speed * modes.m_terms[radiating]),
        "steady": (0 * steady, steady),
        "shapes": (incident.shapes, 0 * incident.shapes),
        "carried": (0 * carried, carried),
    }
    places, count = {}, 0
    for name, (group, _) in groups.items():
        places[name] = slice(count, count + len(group))
        count += len(group)
    places["waves"] = slice(count, None)
    pulses, jumps = map(np.concatenate, zip(*groups.values(), strict=True))
    classes = _scattering_classes(run, modes)
    return Problems(setting.hull.symmetry, pulses, jumps, incident.velocities, classes), places


def _convection_of_velocities(answers: dict[Quantity, Answers], flow: Array) -> Answers:
    weights = flow.T.astype(np.float32)
    parts = [(answers[name], weight) for name, weight in zip(VELOCITIES, weights, strict=True)]
    return Answers(
        np.sum([part.impulses * weight for part, weight in parts], axis=0),
        np.sum([part.histories * weight for part, weight in parts], axis=0),
    )


def _answer(
    run: Run, grid: Discretisation, problems: Problems, flow: Array
) -> dict[Quantity, Answers]:
    control, moving = run.control, run.setting.speed > 0
    kept_lags = run.plan.kept_lags
    answers = {}
    if control.potential_formulation:
        answers[Quantity.POTENTIAL] = solve_potentials(grid, problems, kept_lags)
    diverged = any(answer.histories.shape[1] < problems.steps for answer in answers.values())
    by_sources = control.source_formulation and not diverged
    if by_sources:
        wanted = [] if control.potential_formulation else [Quantity.POTENTIAL]
        wanted += VELOCITIES if control.velocities else [Quantity.CONVECTION] * moving
        answers |= solve_sources(grid, problems, kept_lags, wanted, flow)
    if moving and by_sources and control.velocities:
        answers[Quantity.CONVECTION] = _convection_of_velocities(answers, flow)
    elif moving and not by_sources:
        potential = answers[Quantity.POTENTIAL]
        answers[Quantity.CONVECTION] = convection_of_potential(grid, problems, potential, flow)
    return answers


def _provenance(run: Run, solved: int) -> Provenance:
    return Provenance(
        version=__version__,
        created=datetime.now().astimezone().isoformat(timespec="seconds"),
        mesh_title=run.mesh_title,
        control_title=run.control.title,
        control_text=run.control.text,
        formulation="potential" if run.control.potential_formulation else "source",
        basis_flow=run.basis_flow_name,
        lid_panels=len(run.lid.vertices) * run.setting.hull.symmetry.order,
        filter_depth=run.filter.depth,
        steps_solved=solved,
        finished=solved == run.times.steps,
    )


def solve(run: Run) -> Solution:
    """The solution is unfinished if the marching diverged; it then holds the sound steps."""
    control, setting, times = run.control, run.setting, run.times
    flow = run.basis_flow()
    modes = modes_on_panels(setting, flow, run.mode_shapes)
    incident = incident_waves(setting, control.headings, times)
    problems, places = _pose(run, modes, incident)
    surface = Surface(setting.hull, run.lid.vertices)
    grid = Discretisation(
        surface, run.green_function(), times.step, problems.classes, run.lid.drain
    )
    answers = _answer(run, grid, problems, flow.velocity)
    solved = min(answer.histories.shape[1] for answer in answers.values())

    def histories(group: str, steps: int) -> Fields:
        return {
            name: a.histories[places[group], : min(steps, solved)] for name, a in answers.items()
        }

    def impulsive(group: str, steps: int) -> ImpulsiveFields:
        impulses = {name: answer.impulses[places[group]] for name, answer in answers.items()}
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
    if incident.waves:
        carried = impulsive("carried", times.steps)
        diffraction = Diffraction(
            modes=control.excited_modes,
            whole=bool(problems.scattering_classes.all()),
            waves=incident.waves,
            first_step=times.diffraction_start,
            scattered=histories("waves", len(times.diffraction_times)),
            shapes=incident.shapes,
            shape_fields=impulsive("shapes", times.steps),
            carried=carried if len(carried) else None,
        )
    provenance = _provenance(run, solved)
    return Solution(provenance, setting, times.step, modes, flow, radiation, diffraction, steady)
