"""A simulation as a request asks for it: its inputs checked, and its outcome reported."""

from dataclasses import replace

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
from respon.band import heading_gap, heading_lack, wave_limit
from respon.dimensions import Dimensions
from respon.forces.headings import turn_between
from respon.handling.fitting_out import held_against_drift
from respon.handling.telling import tell_of_restraint
from respon.request import Request
from respon.seas.heading_error import HeadingErrors
from respon.simulation.applied import external_forces, report_peaks, report_yaw
from respon.simulation.cummins import Simulation, choose_substeps, simulate
from respon.simulation.kernels import RigidHull
from respon.simulation.making import check_making, passage_of
from respon.simulation.seaway import LongCrested, Seaway
from respon.simulation.whole_hull import (
    check_against_wetted_hull,
    in_waves,
    linear_hull,
    rigid_hull,
)

_UNTRUSTED_ENERGY = 0.02
# Springs against drift are so many times slower than the waves, but for this share of their energy.
# They then shift a phase by under one degree. A record shorter than their period gets none.
_SLOWER, _LONGEST_WAVES = 100, 0.05
# In degrees. A long-crested sea is interpolated across no wider gap, as its heading can be solved.
_WIDEST_FOR_ONE = 30.1


def _solved_heading(analysis: Analysis, record: WaveRecord) -> float:
    """The record's, or one that was solved and differs only by rounding or by whole turns."""
    diffraction = analysis.solution.diffraction
    solved = *(diffraction.headings if diffraction else ()), *analysis.haskind_headings
    return next((h for h in solved if abs(turn_between(h, record.heading)) < 1e-3), record.heading)


def _check_directions(
    analysis: Analysis, heading: float, directions: list[float], request: Request
) -> None:
    solution, named = analysis.solution, f"{request.wording('BETA', 'heading')} = {heading:g}"
    solved = (
        *(solution.diffraction.headings if solution.diffraction else ()),
        *analysis.haskind_headings,
    )
    by_haskind = analysis.excitation_at(heading) is analysis.haskind
    alone = directions == [heading] and heading not in solved
    if (directions and not solved) or (
        alone and (by_haskind or heading_gap(solution, heading) > _WIDEST_FOR_ONE)
    ):
        listed = ", ".join(f"{each:g}" for each in dict.fromkeys(solved)) or "none"
        raise request.error("waves", f"{named} was not solved; the headings solved are: {listed}")
    for direction in () if by_haskind else directions:
        if lack := heading_lack(solution, direction):
            raise request.error(
                "waves", f"with {named} this sea has waves at {direction:g}, but {lack}"
            )


def _variances_within(waves: LongCrested, edges: Array) -> Array:
    """In proportion, between these frequencies of the waves' own."""
    encounter, total = waves.train.encounter, np.zeros(len(edges) - 1)
    for part, spectrum in zip(encounter.parts, waves.spectra.T, strict=True):
        own = wavenumber(edges, encounter.depth).clip(*encounter.wavenumber_range(part))
        met, below = np.abs(encounter.frequency(own)), np.cumsum(np.abs(spectrum) ** 2)
        total += np.abs(np.diff(np.interp(met, waves.frequencies, below)))
    return total


def _check_headings(analysis: Analysis, seaway: Seaway) -> None:
    if analysis.excitation_at(seaway.heading) is not analysis.haskind:
        errors, felt = HeadingErrors(analysis), (w for w in seaway.directions if w.elevations.any())
        errors.warn(seaway.heading, {w.heading: _variances_within(w, errors.edges) for w in felt})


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
    heading, scales = _solved_heading(analysis, record), setting.scales
    step, columns = record.step / scales.time, replace(record, heading=heading).by_direction()
    _check_directions(analysis, heading, [each for each, own, _ in columns if own.any()], request)
    seaway = Seaway(
        heading,
        tuple(
            LongCrested(
                analysis.solution,
                each,
                step,
                own / scales.length,
                None if onward is None else onward / scales.length,
            )
            for each, own, onward in columns
        ),
    )
    if record.step < (least := seaway.kernel_length * scales.time / MAX_MEMORY_STEPS):
        named = request.wording("the wave record's step, DLTSIM", "the time between samples, step")
        raise request.error(
            "waves",
            f"{named} = {record.step:g} s, is too short for this body; the least is {least:.2g} s, "
            f"and {analysis.solution.step * scales.time:.2g} s is enough",
        )
    return seaway


def _energy_above(waves: LongCrested, highest: float) -> float:
    """In the waves whose own frequency is above the `highest`."""
    encounter, untrusted = waves.train.encounter, 0.0
    shortest = float(wavenumber(highest, encounter.depth))
    for part, own in zip(encounter.parts, (np.abs(waves.spectra) ** 2).T, strict=True):
        low, high = encounter.wavenumber_range(part)
        met = abs(encounter.frequency(shortest))
        if shortest < high:
            beyond = (waves.frequencies < met) if part == 2 else (waves.frequencies > met)
            untrusted += own[beyond | (shortest <= low)].sum()
    return untrusted


def _check_wave_band(analysis: Analysis, seaway: Seaway) -> None:
    solution = analysis.solution
    from_record = analysis.excitation_at(seaway.heading) is not analysis.haskind
    tops = [wave_limit(solution, each.heading, from_record).frequency for each in seaway.directions]
    untrusted = sum(map(_energy_above, seaway.directions, tops)) / seaway.energies.sum()
    if untrusted > _UNTRUSTED_ENERGY:
        log.warning(
            f"{untrusted:.0%} of the wave record's energy lies above the trusted "
            f"band, whose top is {min(tops) / solution.setting.scales.time:.3g} rad/s."
        )


def _report_prediction(seaway: Seaway) -> None:
    if seaway.directions[0].onward is None:
        seconds = seaway.kernel_length * seaway.solution.setting.scales.time
        log.info(
            "The hull feels waves before they arrive, so the record is continued past its end by "
            f"prediction. In a random sea, do not rely on the last {seconds:.3g} s."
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
    if request.froude_krylov is FroudeKrylov.NONLINEAR and not seaway.is_calm:
        return in_waves(hull, seaway, min(substeps, max(1, 150_000 // seaway.samples)))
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
    # A rudder's own stiffness may be negative, and the whole has been checked before the run.
    for rudder in structure.rudders:
        moved &= rudder.command[0, rows] == 0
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
            f"there is no restoring force in {named(drifting)}, so that motion may drift. "
            f"{remedy}. In surge, sway and yaw, COURSE_KEEPING = on holds it gently."
        )


def _without_drift(analysis: Analysis, request: Request, seaway: Seaway) -> Analysis:
    """The start of the waves leaves a free body with a little way on, which in hours takes it far
    off. The springs that stop it are so soft that the RAOs, which have none, still hold.
    """
    energy = np.cumsum(np.abs(np.fft.rfft(seaway.elevation)[1:]) ** 2)
    cycles = 1 + np.searchsorted(energy, _LONGEST_WAVES * energy[-1])
    if cycles < _SLOWER:
        return analysis
    fitted = held_against_drift(analysis, request, 2 * np.pi * cycles / seaway.duration / _SLOWER)
    tell_of_restraint(fitted, request)
    return fitted.analysis


def run_simulation(analysis: Analysis, request: Request) -> Simulation:
    seaway, free = _seaway(analysis, request), analysis.movable_modes
    if not seaway.is_calm:
        free = tuple(mode for mode in free if mode in analysis.excitation_at(seaway.heading).modes)
        check_making(request, seaway)
        _check_wave_band(analysis, seaway)
        _check_headings(analysis, seaway)
        _report_prediction(seaway)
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
    if not (external or seaway.is_calm or analysis.solution.setting.speed):
        analysis = _without_drift(analysis, request, seaway)
    substeps = choose_substeps(analysis, seaway, free, external)
    simulation = simulate(
        analysis, seaway, free, _whole_hull(analysis, request, seaway, substeps), substeps, external
    )
    _report(simulation)
    if external:
        report_yaw(simulation.motion[0], seaway.solution.setting)
    report_peaks(simulation.records, substeps, Dimensions(seaway.solution.setting, request.density))
    return simulation
