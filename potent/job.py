"""One run of `potent` in a folder."""

import logging
import os
from dataclasses import replace
from pathlib import Path

from common.console import listening, log
from common.decks.file_names import find_potential_control
from common.decks.potential_control import Switch, read_potential_control
from common.errors import Place, RunError
from common.p2r import P2R_NAME, UNFINISHED_NAME, write_p2r
from common.solution import Solution
from common.version import __version__
from potent.green.filters import ShortWaveFilter
from potent.run import Run, prepare_run
from potent.solver import solve
from potent.summary import run_summary
from potent.time_grid import automatic_step

# A step this many times the automatic one has lost the waves between the shallowest panels.
_COARSE_STEP = 2.5


def _remedies(run: Run) -> list[str]:
    step = automatic_step(run.setting, run.filter.depth)
    remedies = []
    if run.times.step > 1.2 * step:
        remedies.append(f"set DELT = 0, which gives {step * run.setting.scales.time:.3g} s")
    if not isinstance(run.filter, ShortWaveFilter):
        remedies.append("set FILTER = on")
    if run.control.lid is Switch.OFF:
        remedies.append("set LID = auto")
    return remedies or ["halve DELT, and make the waterline panels nearer to squares of one size"]


def solve_and_note(run: Run, warnings: list[str]) -> Solution:
    """Solve, adding the warnings logged so far to the solution's provenance."""
    for line in run_summary(run):
        log.info(line)
    advised = automatic_step(run.setting, run.filter.depth)
    if run.times.step > _COARSE_STEP * advised:
        log.warning(
            f"{run.control.times.place}: DELT is coarse for this mesh, so results may be poor; "
            f"DELT = 0 gives {advised * run.setting.scales.time:.3g} s."
        )
    solution = solve(run)
    return replace(solution, provenance=replace(solution.provenance, warnings=tuple(warnings)))


def run_potent(folder: Path) -> None:
    log.info(f"potent, impulsea {__version__}")
    warnings: list[str] = []
    with listening(lambda text: warnings.append(text.removeprefix("Warning: ")), logging.WARNING):
        run = prepare_run(read_potential_control(find_potential_control(folder)))
        if not os.access(folder, os.W_OK) or (folder / P2R_NAME).is_dir():
            raise Place(folder / P2R_NAME).error("cannot be written; run in a folder of your own")
        solution = solve_and_note(run, warnings)
    if not solution.provenance.finished:
        write_p2r(folder / UNFINISHED_NAME, solution)
        reached = solution.provenance.steps_solved * run.times.step * run.setting.scales.time
        raise RunError(
            f"the solution began to diverge, and was stopped {reached:.4g} s into its record. To "
            f"cure it, {'; or '.join(_remedies(run))}. The steps so far are in "
            f"{folder / UNFINISHED_NAME}, which `respon --partial` reads; {P2R_NAME} is untouched"
        )
    write_p2r(folder / P2R_NAME, solution)
    (folder / UNFINISHED_NAME).unlink(missing_ok=True)
    log.info(f"Wrote {folder / P2R_NAME}")
