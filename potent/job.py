"""One run of `potent` in a folder."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from common.console import collected_warnings, log
from common.decks.file_names import find_potential_control
from common.decks.potential_control import Switch, read_potential_control
from common.errors import InputError, RunError
from common.meshes.shallow_tops import TOP_CURE, shallow_top
from common.p2r import P2R_NAME, UNFINISHED_NAME, read_p2r, write_p2r
from common.solution import Solution
from common.version import __version__
from potent.frequency.solver import FrequencySolver
from potent.green.filters import ShortWaveFilter
from potent.running.checkpoints import CHECKPOINT_NAME, Checkpoints
from potent.running.folder import sole_use_of, termination_as_interrupt
from potent.running.machine import free_disk
from potent.running.plan import size_text
from potent.running.summary import run_summary
from potent.setup.run import Run, prepare_run
from potent.setup.time_grid import automatic_step
from potent.solver import Solver, solver_of

# A step this many times the automatic one has lost the waves between the shallowest panels.
_COARSE_STEP = 2.5


def _remedies(run: Run) -> list[str]:
    step = automatic_step(run.setting, run.filter.depth)
    remedies = []
    bodies = (run.setting.body_hull(index).panels for index in range(len(run.setting.bodies)))
    if any(shallow_top(panels).any() for panels in bodies):
        remedies.append(f"{TOP_CURE}, as the water over it is shallower than its panels are wide")
    if run.times.step > 1.2 * step:
        remedies.append(f"set DELT = 0, which gives {step * run.setting.scales.time:.3g} s")
    if not isinstance(run.filter, ShortWaveFilter):
        remedies.append("set FILTER = on")
    if run.control.lid is Switch.OFF:
        remedies.append("set LID = auto")
    nearest = "waterline" if len(run.setting.hull.waterline) else "shallowest"
    return remedies or [f"halve DELT, and make the {nearest} panels nearer to squares of one size"]


def divergence_cause(run: Run, solution: Solution) -> str:
    reached = solution.provenance.steps_solved * run.times.step * run.setting.scales.time
    return (
        f"the solution began to diverge, and was stopped {reached:.4g} s into its record. To cure "
        f"it, {'; or '.join(_remedies(run))}"
    )


def planned_solver(run: Run) -> Solver | FrequencySolver:
    """Plan the run, and say what it will do."""
    solver, advised = solver_of(run), automatic_step(run.setting, run.filter.depth)
    for line in run_summary(solver):
        log.info(line)
    if run.frequencies is None and run.times.step > _COARSE_STEP * advised:
        log.warning(
            f"{run.control.times.place}: DELT is coarse for this mesh, so results may be poor; "
            f"DELT = 0 gives {advised * run.setting.scales.time:.3g} s."
        )
    return solver


def with_warnings(solution: Solution, warnings: list[str]) -> Solution:
    return replace(solution, provenance=replace(solution.provenance, warnings=tuple(warnings)))


def solve_in_memory(run: Run, warnings: list[str]) -> Solution:
    """With no checkpoints and no P2R file. `warnings` are those of the run so far."""
    solution = planned_solver(run).solve()
    if not solution.provenance.finished:
        raise RunError(divergence_cause(run, solution))
    return with_warnings(solution, warnings)


def is_finished(folder: Path, run: Run) -> bool:
    try:
        return read_p2r(folder / P2R_NAME).provenance.fingerprint == run.fingerprint
    except InputError:
        return False


def _solve_in(folder: Path, run: Run, resume: bool, warnings: list[str]) -> None:
    checkpoint, unfinished = folder / CHECKPOINT_NAME, folder / UNFINISHED_NAME
    checkpoints = Checkpoints(checkpoint, run.fingerprint)
    if resume and checkpoint.exists():
        checkpoints.load()
    elif resume and is_finished(folder, run):
        log.info(f"{folder / P2R_NAME} already holds the finished run of these inputs.")
        unfinished.unlink(missing_ok=True)
        return
    elif resume:
        log.info("There is no checkpoint, so the run starts from the beginning.")
    solver = planned_solver(run)
    needed = run.workload.results_bytes
    if free_disk(folder) < needed:
        raise RunError(
            f"the disk of {folder.resolve()} has no room for a P2R file of {size_text(needed)}"
        )
    if not resume:
        for stale in (checkpoint, unfinished):
            stale.unlink(missing_ok=True)

    def keep(path: Path, solution: Solution) -> None:
        write_p2r(path, with_warnings(solution, warnings))

    solution = solver.solve(checkpoints, partial(keep, unfinished))
    if not solution.provenance.finished:
        keep(unfinished, solution)
        checkpoint.unlink(missing_ok=True)
        raise RunError(
            f"{divergence_cause(run, solution)}. The steps so far are in {unfinished}, which "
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
        try:
            with sole_use_of(folder):
                _solve_in(folder, run, resume, warnings)
        except KeyboardInterrupt:
            raise RunError(f"interrupted; {carry_on}") from None
        except OSError as error:
            raise RunError(
                f"{error.filename or folder}: {error.strerror or error}; {carry_on}"
            ) from None
