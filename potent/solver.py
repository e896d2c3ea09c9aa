"""Choosing the solver of a run."""

from impulsea_common.solution import Solution
from potent.frequency.solver import FrequencySolver
from potent.setup.run import Run
from potent.solver_interface import Solver
from potent.transient.solver import TransientSolver


def solver_of(run: Run) -> Solver:
    if run.control.surface_panels:
        # Imported late, so that the other solvers do not wait for its libraries.
        from potent.rankine.solver import RankineSolver

        return RankineSolver(run)
    return FrequencySolver(run) if run.control.frequencies else TransientSolver(run)


def solve(run: Run) -> Solution:
    return solver_of(run).solve()
