"""From a request to its outcome: what is refused, what is left out, and what is doubted."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.loading.checks import check_loading
from impulsea_common.solution import Solution
from respon.analysis import Analysis
from respon.body import Structure, movable_modes, structure_of, without_loading
from respon.forces.domains import diffraction_domain, radiation_domain
from respon.handling.fitting_out import FittedOut, fitted_out
from respon.handling.telling import tell_of
from respon.keeping_station import on_station
from respon.outcome import Outcome
from respon.request import Request
from respon.results import needs
from respon.results.axes import FREQUENCY
from respon.results.catalogue import GROUPS, group_named, groups_of
from respon.results.declaration import Problem
from respon.transforms.asymptotics import Asymptotics


def lack(name: str, request: Request, solution: Solution) -> str | None:
    """What a result needs that cannot be given, and the remedy; None if it can be."""
    return group_named(name).lack(request, solution)


def where_possible(
    request: Request, solution: Solution, names: Iterable[str], warn: bool = False
) -> Request:
    """The request, with those of these results added that the solution can give.

    With `warn`, a warning says why each of the others is left out.
    """
    added = {name: name for name in names if name not in request.results}
    hopeful = replace(request, results={**request.results, **added})
    for name in list(added):
        if missing := lack(name, hopeful, solution):
            del added[name]
            if warn:
                log.warning(f"{name} is left out, as it needs {missing}.")
    return replace(request, results={**request.results, **added})


def asked_by_inputs(request: Request) -> Request:
    """The request, with the groups added that its inputs ask for."""
    askers = {group.name: asker for group in GROUPS if (asker := group.asked_by(request))}
    return replace(request, results={**request.results, **askers})


def with_companions(request: Request, solution: Solution) -> Request:
    """The request, with the groups added that come with those that it asks for."""
    names = [group.name for group in GROUPS if request.asks(*group.comes_with)]
    return where_possible(request, solution, names)


def structure_for(request: Request, solution: Solution) -> Structure:
    return structure_of(solution, request.properties or without_loading(solution), request.density)


def modes_without_inertia(structure: Structure, solution: Solution) -> list[int]:
    movable = movable_modes(solution, structure.held_modes)
    return [mode for mode in movable if np.diag(structure.mass)[mode - 1] <= 0]


def _check_frequencies(request: Request, solution: Solution) -> None:
    domains = radiation_domain(solution), diffraction_domain(solution)
    highest = min(domain.highest_frequency for domain in domains) / solution.setting.scales.time
    if request.frequencies.max(initial=0) > highest * (1 + 1e-6):
        remedy = request.wording(
            "lower MAXFRQ, or raise FREQUENCIES in the PCF and run potent again",
            "ask for lower frequencies, or solve for higher ones",
        )
        raise request.error(
            "frequencies",
            f"these results reach {request.frequencies.max():.6g} rad/s, but the run stopped at "
            f"{highest:.6g}; {remedy}",
        )


def _check_inertia(request: Request, solution: Solution, structure: Structure) -> None:
    for mode in modes_without_inertia(structure, solution):
        rigid = mode - 1 in solution.setting.rigid_rows
        remedy = "give its radius of gyration, or hold it with IRAD = 0 and MODE"
        in_deck = remedy if rigid else "generalized modes need IMASS = 1"
        raise request.error(
            "properties",
            request.wording(
                f"this BPF gives mode {mode} no inertia; {in_deck}",
                f"the Loading gives {solution.setting.mode_name(mode)} no inertia; give it some, "
                "or solve without that mode",
            ),
        )


def _diagnose(outcome: Outcome) -> None:
    """A band is exceeded only by results that are listed by frequency: by that of the waves, if
    they rest on waves, and otherwise by that of the motion.
    """
    analysis, diagnostics = outcome.analysis, outcome.diagnostics
    used: set[Problem] = set()
    transformed: set[Problem] = set()
    for group in groups_of(outcome.request):
        used |= (own := group.problems(outcome.request, outcome.solution))
        if FREQUENCY in group.results[0].axes:
            transformed |= own - {Problem.RADIATION} or own
    if Problem.STEADY in used:
        diagnostics.continuation(Asymptotics(outcome.setting, analysis.steady.times), "MAXTR")
    if Problem.RADIATION in used:
        diagnostics.radiation(Problem.RADIATION in transformed)
    if Problem.HASKIND in used:
        diagnostics.waves(analysis.haskind, False, Problem.HASKIND in transformed)
    if Problem.DIFFRACTION in used:
        diagnostics.waves(analysis.diffraction, True, Problem.DIFFRACTION in transformed)


def _restrained(analysis: Analysis, request: Request, moves: bool) -> FittedOut:
    """Course keeping leaves alone what a mooring holds. With none, it sets the mean position."""
    if moored := bool(request.properties and request.site.mooring):
        analysis = on_station(analysis, request)
    if not moves:
        return FittedOut(analysis)
    fitted = fitted_out(analysis, request)
    return fitted if moored else replace(fitted, analysis=on_station(fitted.analysis, request))


def outcome_of(request: Request, solution: Solution) -> Outcome:
    """Refuses what the solution cannot give, and warns of what cannot be trusted."""
    _check_frequencies(request := asked_by_inputs(request), solution)
    for name, asker in request.results.items():
        if missing := lack(name, request, solution):
            raise InputError(f"{asker} asks for {missing}")
    request = with_companions(request, solution)
    groups, structure = groups_of(request), structure_for(request, solution)
    if moves := any(needs.INERTIA in group.needs for group in groups):
        _check_inertia(request, solution, structure)
    if request.properties:
        solved = movable_modes(solution, structure.held_modes)
        setting, moored = solution.setting_at_rest, request.site.moored_bodies
        check_loading(request.properties, setting, request.density, solved, moves, moored)
    analysis = Analysis(
        solution,
        structure,
        request.frequencies * solution.setting.scales.time,
        request.radiation_integration,
        request.diffraction_integration,
        request.haskind_headings,
        request.motions_by_haskind,
        request.wave_amplitude and request.wave_amplitude / solution.setting.scales.length,
    )
    fitted = _restrained(analysis, request, moves)
    _diagnose(outcome := Outcome(request, fitted.analysis, fitted))
    if moves:
        tell_of(fitted, request)
    for group in groups:
        group.report(outcome)
        for result in (each for each in group.results if each.name not in request.unasked):
            if result.when(outcome) and (doubt := result.doubt(outcome)):
                log.warning(doubt)
    return outcome
