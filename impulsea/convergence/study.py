"""Solving a deck at several panel sizes, in memory, and reporting how its curves converge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from impulsea.comparison import shared_curves
from impulsea.convergence.richardson import estimate
from impulsea.decks import deck_folder
from impulsea.runs import DRIFTS, LINEAR, asking_for, loose_request, trusted_frequencies
from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.potential_control import PotentialControl, read_potential_control
from impulsea_common.decks.response_control import ResponseControl, read_response_control
from impulsea_common.errors import InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.meshes.formats import mesh_of
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import critical_frequency, wavenumber
from potent.job import solve_in_memory
from potent.setup.run import prepare_run
from potent.solver import solver_of
from potent.solver_interface import Solver
from respon.answering import outcome_of
from respon.labelling import labelled

# Factors on the panels along each side. A body of few panels cannot be made coarser.
_ABOUT_THE_DECK, _FINER, _OF_FLAT_PANELS = (0.7, 1.0, 1.4), (1.0, 1.5, 2.25), (1.0, 2.0, 3.0)
# Sizes nearer than this ratio tell nothing of the order.
_LEAST_RATIO = 1.1


@dataclass(frozen=True, eq=False)
class _Level:
    name: str
    solver: Solver
    warnings: list[str]

    @property
    def size(self) -> float:
        """The side of a square of a panel's mean area, in the deck's units."""
        setting = self.solver.run.setting
        panels = setting.hull.sector
        return math.sqrt(panels.areas.sum() / panels.element_count) * setting.scales.length


def _level(control: PotentialControl, name: str, **changes: float) -> _Level:
    keys = replace(control.subdivision, **changes)  # type: ignore[arg-type]
    with held_back(), collected_warnings() as warnings:
        return _Level(name, solver_of(prepare_run(replace(control, subdivision=keys))), warnings)


def _are_apart(levels: Sequence[_Level]) -> bool:
    sizes = np.array([level.size for level in levels])
    return bool((sizes[:-1] > _LEAST_RATIO * sizes[1:]).all())


def _levels(control: PotentialControl, sizes: Sequence[float] | None) -> list[_Level]:
    """Coarsest first. All are prepared before any is solved, so that a refusal comes at once."""
    with held_back():
        flat = not all(body.panels or mesh_of(body)[0].patches for body in control.bodies)
    if flat:
        log.warning(
            "flat panels are only split, so the estimates leave out the error of their shape. To "
            "count it, use a higher-order GDF, or `impulsea compare` on two meshes."
        )
    if control.surface_panels:
        log.warning(
            "the free surface's cells are not refined, so the estimates leave out their error. To "
            "count it, use `impulsea compare` on runs with two values of CELL_SIZE."
        )
    if sizes:
        if len(falling := sorted(set(sizes), reverse=True)) < 3:
            raise InputError("--sizes needs three or more different sizes to give an order")
        levels = [_level(control, f"size {size:g}", panel_size=size) for size in falling]
        if not _are_apart(levels):
            means = ", ".join(f"{level.size:.3g}" for level in levels)
            raise InputError(
                f"--sizes gives panels of mean size {means}, which are too alike; give smaller "
                "sizes, or ones further apart"
            )
        return levels
    for factors in (_OF_FLAT_PANELS,) if flat else (_ABOUT_THE_DECK, _FINER):
        levels = [
            _level(control, "the deck" if f == 1 else f"x {f:g}", refinement=f) for f in factors
        ]
        if _are_apart(levels):
            break
    return levels


def _solve(level: _Level) -> Solution:
    unknowns = level.solver.unknowns
    log.info(f"Solving {level.name}: mean panel size {level.size:.3g}, {unknowns} unknowns")
    with held_back():
        return solve_in_memory(level.solver.run, level.warnings)


def _frequencies(asked: Array, solutions: Sequence[Solution], highest: float | None) -> Array:
    """The RCF's if it has any, within the band of the three finest runs."""
    trusted = min((trusted_frequencies(each) for each in solutions[-3:]), key=max)
    listed = asked if len(asked) else trusted_frequencies(solutions[-1]) if highest else trusted
    top = highest or trusted[-1]
    if not len(kept := listed[listed <= top * (1 + 1e-6)]):
        raise InputError(f"no frequency is below {top:.3g} rad/s; lower DLTFRQ, or raise --max")
    return kept


def _results(control: ResponseControl, solution: Solution) -> Results:
    with held_back(), collected_warnings() as warnings:
        warnings += solution.provenance.warnings
        request = asking_for(loose_request(control, solution), solution, LINEAR, DRIFTS)
        return labelled(outcome_of(request, solution), warnings)


def _regular(solver: Solver, curve: str, frequencies: Array) -> Array:
    """Which frequencies of a curve are clear of the critical one, at which nothing converges."""
    setting = solver.run.setting
    met = frequencies * setting.scales.time
    if setting.speed == 0:
        return np.ones(len(met), bool)
    if not curve.startswith(("added_mass", "damping")):
        encounter = setting.wave_train(float(curve.split()[1])).encounter
        met = np.abs(encounter.frequency(wavenumber(met, setting.depth)))
    width = 2 * np.pi / solver.record_length
    return np.abs(met - critical_frequency(setting.speed, setting.depth)) > width


def _report(levels: Sequence[_Level], results: Sequence[Results]) -> None:
    sizes, frequencies = np.array([level.size for level in levels]), results[-1]["frequency"].values
    curves = [shared_curves(each, results[-1])[1] for each in results]
    log.info(
        f"Observed order, and each run's estimated error over the curve's peak, from "
        f"{frequencies[0]:.3g} to {frequencies[-1]:.3g} rad/s:"
    )
    log.info(f"  {'curve':40}{'order':>8}" + "".join(f"{level.name:>12}" for level in levels))
    unsteady = 0
    for name in (name for name in curves[-1] if all(name in each for each in curves)):
        if not (kept := _regular(levels[-1].solver, name, frequencies)).any():
            log.info(f"  {name:40} lies wholly at the critical frequency")
            continue
        found = estimate(sizes, np.array([each[name][0][kept] for each in curves]))
        order = f"{found.order:.1f}" if found.order else "settled" if found.settled else "none"
        unsteady += order == "none"
        log.info(f"  {name:40}{order:>8}" + "".join(f"{error:12.3%}" for error in found.errors))
    if unsteady:
        log.warning(
            f"{unsteady} curve(s) do not converge steadily, so their errors are taken as three "
            "times their spread. If that matters, try smaller sizes."
        )
    for warning in results[-1].warnings:
        log.warning(f"in the finest run, {warning}")


def converge(path: Path, sizes: Sequence[float] | None, highest: float | None) -> None:
    if (folder := deck_folder(path)) is None:
        raise Place(path).error("expected the folder of a deck")
    potential = read_potential_control(find_potential_control(folder))
    response = read_response_control(find_response_control(folder))
    if not (potential.radiating_modes or potential.headings):
        raise Place(potential.path).error("there are no curves to compare; set IRAD or IDIF to 1")
    levels = _levels(potential, sizes)
    solutions = [_solve(level) for level in levels]
    response = replace(response, frequencies=_frequencies(response.frequencies, solutions, highest))
    _report(levels, [_results(response, solution) for solution in solutions])
