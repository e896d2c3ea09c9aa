"""Seeing a run through: from any checkpoint, again if it diverges, and to its check."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.field_points import FieldPoints
from impulsea_common.solution import Solution
from potent.costs import NO_NEED
from potent.frequency.checking import PlannedCheck
from potent.running.checkpoints import Checkpoints
from potent.solver_interface import Report, Solver


def attempts(first: Solver) -> Iterator[Solver]:
    """Each is for when the one before has diverged."""
    solver: Solver | None = first
    while solver:
        yield solver
        solver = solver.steadier()


def resumed(first: Solver, path: Path) -> tuple[Solver, Checkpoints]:
    """The attempt that saved the checkpoint at `path`, and its state."""
    refusals = []
    for solver in attempts(first):
        checkpoints = Checkpoints(path, solver.fingerprint)
        try:
            checkpoints.load()
        except InputError as refusal:
            refusals.append(refusal)
        else:
            return solver, checkpoints
    raise refusals[-1]


def _planned_check(solver: Solver) -> PlannedCheck | None:
    depth = solver.checked_filter_depth
    return None if depth is None else PlannedCheck(solver.run, depth)


def summary(solver: Solver, is_rough: bool = False) -> Iterator[str]:
    """The solver's own, with the closing check counted in its estimate."""
    check = _planned_check(solver)
    return solver.summary(is_rough, check.need if check else NO_NEED)


def announce(solver: Solver) -> None:
    for line in summary(solver):
        log.info(line)
    for warning in solver.warnings():
        log.warning(warning)


def _with_field_points(solver: Solver, solution: Solution) -> Solution:
    """At rest respon finds their flow from the hull's, so they need only be kept."""
    if solution.setting.speed or not len(points := solver.run.field_points):
        return solution
    return replace(solution, field_points=FieldPoints(points))


def _checked(solver: Solver, solution: Solution) -> Solution:
    check = _planned_check(solver)
    return replace(solution, cross_check=check.solve()) if check else solution


def see_through(
    solver: Solver,
    path: Path | None = None,
    checkpoints: Checkpoints | None = None,
    report: Report | None = None,
) -> tuple[Solver, Solution]:
    """The last attempt and its solution. `solver` has been announced.

    Checkpoints are saved at `path`, and `checkpoints` are any that were loaded from there.
    """
    while True:
        solution = solver.solve(checkpoints or Checkpoints(path, solver.fingerprint), report)
        if solution.provenance.finished:
            return solver, _with_field_points(solver, _checked(solver, solution))
        if (steadier := solver.steadier()) is None:
            return solver, solution
        del solution
        log.info("The solution began to diverge, so the run starts again.")
        solver, checkpoints = steadier, None
        announce(solver)
