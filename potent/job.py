"""One run of `potent` in a folder."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from impulsea_common.console import collected_warnings, log
from impulsea_common.decks.file_names import find_potential_control
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.errors import InputError, RunError
from impulsea_common.p2r import P2R_NAME, UNFINISHED_NAME, read_p2r, write_p2r
from impulsea_common.solution import Solution
from impulsea_common.version import __version__
from potent.attempts import announce, attempts, resumed, see_through
from potent.running.budget import size_text
from potent.running.checkpoints import CHECKPOINT_NAME
from potent.running.folder import sole_use_of, termination_as_interrupt
from potent.running.machine import free_disk
from potent.setup.run import Run, prepare_run
from potent.solver import solver_of
from potent.solver_interface import Solver


def divergence_cause(solver: Solver, solution: Solution) -> str:
    reached = solution.provenance.steps_solved * solution.step * solution.setting.scales.time
    return (
        f"the solution began to diverge, and was stopped {reached:.4g} s into its record. To cure "
        f"it, {'; or '.join(solver.remedies())}"
    )


def with_warnings(solution: Solution, warnings: list[str]) -> Solution:
    return replace(solution, provenance=replace(solution.provenance, warnings=tuple(warnings)))


def solve_in_memory(run: Run, warnings: list[str], checkpoint: Path | None = None) -> Solution:
    """With no P2R file. `warnings` are those of the run so far.

    The run carries on from a `checkpoint` that exists, saves to it, and removes it at the end.
    """
    solver, checkpoints = solver_of(run), None
    if checkpoint and checkpoint.exists():
        solver, checkpoints = resumed(solver, checkpoint)
    announce(solver)
    solver, solution = see_through(solver, checkpoint, checkpoints)
    if checkpoint:
        checkpoint.unlink(missing_ok=True)
    if not solution.provenance.finished:
        raise RunError(divergence_cause(solver, solution))
    return with_warnings(solution, warnings)


def is_finished(folder: Path, solver: Solver) -> bool:
    try:
        found = read_p2r(folder / P2R_NAME).provenance.fingerprint
        return any(attempt.fingerprint == found for attempt in attempts(solver))
    except InputError:
        return False


def _solve_in(folder: Path, solver: Solver, resume: bool, warnings: list[str]) -> None:
    checkpoint, unfinished = folder / CHECKPOINT_NAME, folder / UNFINISHED_NAME
    checkpoints = None
    if resume and checkpoint.exists():
        solver, checkpoints = resumed(solver, checkpoint)
    elif resume and is_finished(folder, solver):
        log.info(f"{folder / P2R_NAME} already holds the finished run of these inputs.")
        unfinished.unlink(missing_ok=True)
        return
    elif resume:
        log.info("There is no checkpoint, so the run starts from the beginning.")
    announce(solver)
    needed = solver.results_bytes
    if free_disk(folder) < needed:
        raise RunError(
            f"the disk of {folder.resolve()} has no room for a P2R file of {size_text(needed)}"
        )
    if not resume:
        for stale in (checkpoint, unfinished):
            stale.unlink(missing_ok=True)

    def keep(path: Path, solution: Solution) -> None:
        write_p2r(path, with_warnings(solution, warnings))

    solver, solution = see_through(solver, checkpoint, checkpoints, partial(keep, unfinished))
    if not solution.provenance.finished:
        keep(unfinished, solution)
        checkpoint.unlink(missing_ok=True)
        raise RunError(
            f"{divergence_cause(solver, solution)}. The steps so far are in {unfinished}, which "
            f"`respon --partial` reads; {P2R_NAME} is untouched"
        )
    keep(folder / P2R_NAME, solution)
    for spent in (unfinished, checkpoint):
        spent.unlink(missing_ok=True)
    log.info(f"Wrote {folder / P2R_NAME}")


def run_potent(folder: Path, resume: bool = False) -> None:
    log.info(f"potent, impulsea {__version__}")
    carry_on = f"{P2R_NAME} is untouched, and `potent --resume` carries on"
    with collected_warnings() as warnings, termination_as_interrupt():
        run = prepare_run(read_potential_control(find_potential_control(folder)))
        solver = solver_of(run)
        try:
            with sole_use_of(folder):
                _solve_in(folder, solver, resume, warnings)
        except KeyboardInterrupt:
            raise RunError(f"interrupted; {carry_on}") from None
        except OSError as error:
            raise RunError(
                f"{error.filename or folder}: {error.strerror or error}; {carry_on}"
            ) from None
