"""`impulsea sweep`: solve the cases that are not yet solved, and gather them all."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from impulsea.commands.arguments import check_new
from impulsea.sweeping.cases import Case, gather, make_cases
from impulsea.sweeping.cluster import checking_for, solve_all
from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import ResponseControl, read_response_control
from impulsea_common.errors import InputError, RunError
from impulsea_common.files import replacing
from impulsea_common.labelled import Results
from impulsea_common.netcdf import read_netcdf, write_netcdf
from impulsea_common.p2r import P2R_NAME, read_p2r, write_p2r
from impulsea_common.solution import Solution
from potent.job import is_finished
from potent.running.folder import sole_use_of, termination_as_interrupt
from potent.setup.run import prepare_run
from potent.solver import solver_of
from respon.answering import outcome_of
from respon.deck import asked_in, request_of
from respon.labelling import RESULTS_NAME, labelled, with_zeros_at_rest
from respon.request import Request
from respon.results import needs
from respon.results.catalogue import group_named, groups_of

CASES_FOLDER = "sweep"


@contextmanager
def about(case: Case) -> Iterator[list[str]]:
    """Warnings are collected rather than shown, and errors name the case."""
    with held_back(), collected_warnings() as warnings:
        try:
            yield warnings
        except InputError as error:
            raise InputError(f"{case.name}: {error}") from None


def _response_control(folder: Path, cases: Sequence[Case]) -> ResponseControl:
    control = read_response_control(find_response_control(folder))
    asked = asked_in(control, simulating=False)
    for name, flag in asked.items():
        if needs.HASKIND in group_named(name).needs and any(case.control.speed for case in cases):
            raise InputError(f"{flag} holds only at zero speed")
    if asked != asked_in(control):
        log.info("A sweep leaves out the RCF's simulation, whose IWF is for one case.")
    return control


def _solve(cases: Sequence[Case], root: Path, scheduler: str | None, workers: int | None) -> None:
    runs, failures = {}, []
    for case in cases:
        with about(case) as warnings, checking_for(scheduler):
            run = prepare_run(case.control)
            # The worker makes the solver again, and so repeats the solver's own warnings.
            earlier = list(warnings)
            solver = solver_of(run)
        if is_finished(root / case.name, solver):
            log.info(f"{case.name}: already solved")
        elif is_finished(root.parent, solver):
            (root / case.name).mkdir(exist_ok=True)
            with replacing(root / case.name / P2R_NAME) as scratch:
                shutil.copyfile(root.parent / P2R_NAME, scratch)
            log.info(f"{case.name}: already solved, as the deck itself")
        else:
            runs[case.name] = run, earlier
    for name, ending in solve_all(runs, scheduler, workers) if runs else ():
        if isinstance(ending, str):
            failures.append(f"{name}: {ending}")
            log.info(f"{name}: failed")
            continue
        (root / name).mkdir(exist_ok=True)
        write_p2r(root / name / P2R_NAME, ending)
        log.info(f"{name}: solved")
    if failures:
        raise RunError(
            f"{len(failures)} of the cases failed, and any others are kept. {failures[0]}"
        )


@contextmanager
def solved_cases(
    folder: Path, cases: Sequence[Case], scheduler: str | None, workers: int | None
) -> Iterator[Path]:
    """Yields the folder that holds each case's own, which no other sweep may use meanwhile."""
    root = folder / CASES_FOLDER
    root.mkdir(exist_ok=True)
    with sole_use_of(root), termination_as_interrupt():
        _solve(cases, root, scheduler, workers)
        yield root


def _at_rest(request: Request, solution: Solution, warnings: list[str]) -> Results:
    """A sweep gathers only what every case has, so what vanishes with the speed is put in."""
    kept = {
        name: flag
        for name, flag in request.results.items()
        if needs.SPEED not in group_named(name).needs
    }
    outcome = outcome_of(replace(request, results=kept), solution)
    groups = groups_of(request) + groups_of(outcome.request)
    return with_zeros_at_rest(labelled(outcome, warnings), outcome, groups)


def _results(case: Case, folder: Path, control: ResponseControl) -> Results:
    solution = read_p2r(folder / P2R_NAME)
    with about(case) as warnings:
        warnings += solution.provenance.warnings
        request = request_of(control, solution, simulating=False)
        if case.control.speed:
            results = labelled(outcome_of(request, solution), warnings)
        else:
            results = _at_rest(request, solution, warnings)
    write_netcdf(folder / RESULTS_NAME, results)
    return results


def _is_a_sweep(path: Path) -> bool:
    try:
        return "highest_trusted_frequency" in read_netcdf(path)
    except InputError:
        return False


def sweep(
    folder: Path,
    lists: Mapping[str, Sequence[float]],
    output: Path,
    scheduler: str | None,
    workers: int | None,
    force: bool,
) -> None:
    cases = list(make_cases(read_potential_control(find_potential_control(folder)), lists))
    control = _response_control(folder, cases)
    check_new(output, force or _is_a_sweep(output))
    with solved_cases(folder, cases, scheduler, workers) as root:
        results = {case.name: _results(case, root / case.name, control) for case in cases}
    gathered = gather(results, lists, next(iter(results.values()))["volume"].units == "m3")
    every = {n: v for case in results.values() for n, v in case.items()}
    if apart := [name for name, own in every.items() if name not in (*gathered, *own.axes)]:
        log.info(
            "These differ in their axes from case to case, so each case's own file alone has them: "
            f"{', '.join(apart)}."
        )
    for warning in gathered.warnings:
        log.warning(warning)
    write_netcdf(output, gathered)
    log.info(f"Wrote {output}: {len(cases)} cases. Each one's own files are in {root}.")
