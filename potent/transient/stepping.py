"""Marching one formulation through its record, with checkpoints and a watch for divergence."""

from collections.abc import Callable
from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from potent.core.factoring import Factored
from potent.core.kernel_store import KernelStore
from potent.core.marching import march, marching_work
from potent.core.schedule import Piece
from potent.core.workers import bands, workers
from potent.integrals.compression import Compressed
from potent.integrals.equations import Discretisation, Equation
from potent.integrals.sampling import CHORD
from potent.running.checkpoints import Checkpoints
from potent.running.progress import progress
from potent.transient.divergence import DivergenceWatch
from potent.transient.plan import Plan
from potent.transient.problems import Problems
from potent.transient.reduced import ClassProblems, ReducedClass

# The unknowns are recovered, and watched, for this many steps at once.
_STEPS_PER_RECOVERY = 32


class March:
    """Making one assembles and factors the instantaneous matrices; `run` then marches."""

    def __init__(
        self, grid: Discretisation, equation: Equation, compressed: Compressed, problems: Problems
    ) -> None:
        self.grid, self.skeletons, self._label = grid, compressed.skeletons, equation.label
        self._kernel, self._schedule = compressed.kernels[0], compressed.schedule
        self._kernels = {
            piece: kernel
            for level, kernel in zip(compressed.schedule, compressed.kernels, strict=True)
            for piece in level.every_piece
        }
        self._steps, self._recovered = problems.steps, 0
        self.classes = self._reduce(equation, problems)
        sudden = [len(each.impulses) for each in self.classes]
        self._watch = DivergenceWatch(grid, [each.unknowns for each in self.classes], sudden)

    def _first_lags(self) -> Array:
        """(classes, 2, rows, columns): the kernel at the lags 0 and `CHORD`."""
        both = np.empty((len(self.grid.classes), 2, *self.skeletons.shape), np.float32)

        def fill(rows: range) -> None:
            for index, lag in enumerate((0.0, CHORD)):
                both[:, index, rows.start : rows.stop] = self._kernel.block(lag, rows)

        with workers() as team:
            team.each(fill, bands(both.shape[2]))
        return both

    def _reduce(self, equation: Equation, problems: Problems) -> list[ReducedClass]:
        grid, first_lags, matrices = self.grid, self._first_lags(), equation.instantaneous()
        forcing = velocities = problems.signals()
        if len(matrices) > 1:
            forcing = [
                each.through(known) for each, known in zip(forcing, matrices[1], strict=True)
            ]
        problems.force_lid([each.record for each in forcing], equation.lid_forcing)
        brief_steps, brief = problems.brief

        def reduce(kind: int) -> ReducedClass:
            own = ClassProblems(kind, velocities[kind], forcing[kind], brief[kind], brief_steps)
            factored = Factored(matrices[0, kind], grid.surface.is_delicate)
            return ReducedClass(grid, equation, self.skeletons, own, factored, first_lags[kind])

        return [reduce(kind) for kind in range(len(velocities))]

    def _stack(self, store: KernelStore, piece: Piece) -> Array:
        stack = store.get(piece)
        if stack is None:
            stack = store.room_for(piece)
            for index, lag in enumerate(piece.nodes):
                stack[:, index] = self._kernels[piece].block(lag, piece.rows)
            store.put(piece, stack)
        return stack

    def _solve_step(self, step: int, kind: int) -> None:
        self.classes[kind].solve_step(step)

    def _sound_steps(self, solved: int) -> int:
        """Recover the unknowns up to there, and count the steps before any divergence."""
        for each in self.classes:
            each.recover(slice(self._recovered, solved))
        self._recovered = solved
        return self._watch.sound_steps([each.unknowns for each in self.classes], solved)

    def _state(self) -> list[Array]:
        """The memory is all that is needed to go on, but means nothing on another skeleton."""
        chosen = self.skeletons.rows.chosen, self.skeletons.chosen_columns
        return [*chosen, *(each.memory for each in self.classes)]

    def _resume(self, checkpoints: Checkpoints) -> int:
        state = self._state()
        start, saved = checkpoints.resumed(self._label, state.copy)
        if not all(map(np.array_equal, saved[:2], state[:2])):
            log.info(f"{self._label}: this machine compresses it otherwise, so it starts again.")
            return 0
        for kind, memory in enumerate(saved[2:] if start else ()):
            self.classes[kind].memory[...] = memory
            for step in range(start):
                self._solve_step(step, kind)
        return start

    def run(self, plan: Plan, checkpoints: Checkpoints, report: Callable[[int], None]) -> int:
        """Give the number of sound steps, which `report` also gets at each checkpoint."""
        steps, schedule, start = self._steps, self._schedule, self._resume(checkpoints)
        records, state = [each.records for each in self.classes], self._state()
        homes = {piece: plan.homes[piece] for piece in self._kernels}
        store = KernelStore(homes, len(records), plan.scratch_folder)
        work = [marching_work(schedule, solved, steps) for solved in range(1, steps + 1)]

        def report_sound(solved: int) -> None:
            report(self._sound_steps(solved))

        with store, progress(self._label, sum(work[start:])) as advance:
            stacks = partial(self._stack, store)
            for solved in march(self._solve_step, stacks, schedule, records, start):
                if solved % _STEPS_PER_RECOVERY == 0 and self._sound_steps(solved) < solved:
                    return self._sound_steps(solved)
                advance(work[solved - 1])
                checkpoints.reached(self._label, solved, state, partial(report_sound, solved))
        return self._sound_steps(steps)
