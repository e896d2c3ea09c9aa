"""A simulation as a request asks for it: its inputs checked, and its outcome reported."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.incident_wave_file import WaveRecord
from impulsea_common.decks.response_control import FroudeKrylov
from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_MEMORY_STEPS
from impulsea_common.loading.inertia import rigid_mass
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from respon.analysis import Analysis
from respon.band import wave_limit
from respon.dimensions import Dimensions
from respon.request import Request
from respon.simulation.applied import external_forces, report_peaks
from respon.simulation.cummins import Simulation, choose_substeps, simulate
from respon.simulation.kernels import RigidHull
from respon.simulation.making import check_making, passage_of
from respon.simulation.seaway import Seaway
from respon.simulation.whole_hull import (
    check_against_wetted_hull,
    in_waves,
    linear_hull,
    rigid_hull,
)

_UNTRUSTED_ENERGY = 0.02


def _solved_heading(analysis: Analysis, record: WaveRecord, request: Request) -> float:
    diffraction = analysis.solution.diffraction
    solved: Sequence[float] = [
        *(diffraction.headings if diffraction else ()),
        *analysis.haskind_headings,
    ]
    for heading in solved:
        if abs((heading - record.heading + 180) % 360 - 180) < 1e-3:
            return heading
    if not record.elevations.any():
        return record.heading
    listed = ", ".join(f"{heading:g}" for heading in dict.fromkeys(solved)) or "none"
    named = f"{request.wording('BETA', 'heading')} = {record.heading:g}"
    raise request.error("waves", f"{named} was not solved; the headings solved are: {listed}")


def _seaway(analysis: Analysis, request: Request) -> Seaway:
    setting, record = analysis.solution.setting, request.waves
    assert record is not None
    run = passage_of(setting, record.heading)
    if abs(record.speed - run.speed) > 2e-3 * run.speed:
        raise request.error(
            "waves",
            f"U = {record.speed:g}, but potent was run at U = {run.speed:g}; make the record again "
            f"with `impulsea waves` and {run.options}",
        )
    heading, scales = _solved_heading(analysis, record, request), setting.scales
    seaway = Seaway(
        analysis.solution, heading, record.step / scales.time, record.elevations / scales.length
    )
    if record.step < (least := seaway.kernel_length * scales.time / MAX_MEMORY_STEPS):
        named = request.wording("the wave record's step, DLTSIM", "the time between samples, step")
        raise request.error(
            "waves",
            f"{named} = {record.step:g} s, is too short for this body; the least is {least:.2g} s, "
            f"and {analysis.solution.step * scales.time:.2g} s is enough",
        )
    return seaway


def _check_wave_band(analysis: Analysis, seaway: Seaway) -> None:
    solution, encounter = analysis.solution, seaway.train.encounter
    limit = wave_limit(
        solution, seaway.heading, analysis.excitation_at(seaway.heading) is not analysis.haskind
    )
    shortest = float(wavenumber(limit.frequency, solution.setting.depth))
    energy, untrusted = np.abs(seaway.spectra) ** 2, 0.0
    for part, own in zip(encounter.parts, energy.T, strict=True):
        low, high = encounter.wavenumber_range(part)
        met = abs(encounter.frequency(shortest))
        if shortest < high:
            beyond = (seaway.frequencies < met) if part == 2 else (seaway.frequencies > met)
            untrusted += own[beyond | (shortest <= low)].sum()
    if untrusted > _UNTRUSTED_ENERGY * energy.sum():
        log.warning(
            f"{untrusted / energy.sum():.0%} of the wave record's energy lies above the trusted "
            f"band, whose top is {limit.frequency / solution.setting.scales.time:.3g} rad/s."
        )


def _whole_hull(analysis: Analysis, request: Request, seaway: Seaway, substeps: int) -> RigidHull:
    if request.whole_hull is None:
        return linear_hull()
    setting, structure = analysis.solution.setting_at_rest, analysis.structure
    vertices = request.whole_hull / setting.scales.length
    centre = structure.centres_of_gravity[0]
    inertia = rigid_mass(structure.mass[2, 2], centre, np.zeros((3, 3)))
    inertia[3:, 3:] = structure.mass[3:, 3:]
    hull = rigid_hull(vertices, setting.hull.origin_height, inertia, centre)
    check_against_wetted_hull(hull, structure.statics[0].volume, request)
    if request.froude_krylov is FroudeKrylov.NONLINEAR and seaway.elevations.any():
        return in_waves(hull, seaway, min(substeps, max(1, 150_000 // len(seaway.elevations))))
    return hull


def _report(simulation: Simulation) -> None:
    analysis, setting = simulation.analysis, simulation.analysis.solution.setting
    structure, rows = analysis.structure, np.array(simulation.free_modes) - 1
    displacements: Array = simulation.sampled[0]

    def named(chosen: Array) -> str:
        return ", ".join(setting.mode_name(row + 1) for row in rows[chosen])

    hydrodynamic = analysis.radiation.restoring[
        rows, [analysis.radiating_modes.index(row + 1) for row in rows]
    ]
    stiffness = np.diag(structure.restoring + structure.stiffness)[rows] + hydrodynamic
    moved = np.abs(displacements[:, rows]).max(axis=0) > 1e-9 * np.abs(displacements).max()
    if users := simulation.records.get("user"):
        # The user's force may be all that holds a mode.
        moved &= users.peak[rows] == 0
    remedy = "Give it a stiffness with ISTIFF, or hold it with IRAD = 0 and MODE"
    if simulation.ending:
        log.warning(f"the simulation {simulation.ending}. The output ends there.")
    if simulation.deck_wet_from is not None:
        log.warning(
            "the deck goes under water, first at t = "
            f"{simulation.deck_wet_from * setting.scales.time:.5g} s. Its buoyancy is exact, but "
            "the linear wave forces no longer hold."
        )
    if (unstable := moved & (stiffness < -1e-12)).any():
        log.warning(
            f"the restoring force is negative in {named(unstable)}, so that motion is unstable. "
            f"{remedy}."
        )
    if (drifting := moved & (np.abs(stiffness) <= 1e-12)).any():
        log.warning(
            f"there is no restoring force in {named(drifting)}, so that motion may drift. {remedy}."
        )


def run_simulation(analysis: Analysis, request: Request) -> Simulation:
    seaway, free = _seaway(analysis, request), analysis.radiating_modes
    if seaway.elevations.any():
        free = tuple(mode for mode in free if mode in analysis.excitation_at(seaway.heading).modes)
        check_making(request, seaway)
        _check_wave_band(analysis, seaway)
    starts = np.abs(analysis.structure.initial_displacement) + np.abs(
        analysis.structure.initial_velocity
    )
    if held := set(np.nonzero(starts)[0] + 1) - set(free):
        name = analysis.solution.setting.mode_name(int(min(held)))
        cause = f"starts {name} moving, but that mode is held"
        if not request.from_deck:
            raise InputError(f"initial_displacement or initial_velocity {cause}")
        raise request.error("properties", f"this BPF {cause}")
    external = external_forces(analysis, request, seaway)
    substeps = choose_substeps(analysis, seaway, free, external)
    simulation = simulate(
        analysis, seaway, free, _whole_hull(analysis, request, seaway, substeps), substeps, external
    )
    _report(simulation)
    report_peaks(simulation.records, substeps, Dimensions(seaway.solution.setting, request.density))
    return simulation
