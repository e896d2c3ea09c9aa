"""Solving a run's problems by the potential formulation or by sources."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from impulsea_common.solution import VELOCITIES, Quantity
from impulsea_common.units import Array
from potent.core.kernel_store import KernelStore
from potent.core.marching import march, marching_work
from potent.core.schedule import Piece
from potent.core.workers import bands, workers
from potent.integrals.equations import Discretisation, Equation, PotentialEquation, SourceEquation
from potent.integrals.influence import derivative_rows, value_rows
from potent.integrals.sampling import LagBlocks, Signal, add_opening, through
from potent.running.checkpoints import Checkpoints
from potent.running.progress import progress
from potent.transient.divergence import DivergenceWatch
from potent.transient.plan import Plan
from potent.transient.problems import Answers, Problems

Results = dict[Quantity, Answers]
_FLOW_STAGE = "Flow from the sources"


@dataclass(frozen=True, eq=False)
class _Marched:
    """For each class: the factor of delta(t), the limit at t = 0+, and the samples."""

    impulses: list[Array]
    onsets: list[Array]
    records: list[Array]

    def answers(
        self,
        problems: Problems,
        steps: int,
        axis: int = 2,
        on_panels: Callable[[Array], Array] | None = None,
    ) -> Answers:
        records = [record[: max(steps, 1)] for record in self.records]
        return problems.join(self.impulses, self.onsets, records, axis, on_panels)


class _Spare(threading.local):
    """A buffer for each thread. Fresh memory would cost more to touch than to fill."""

    _buffer: Array = np.empty(0, np.float32)

    def like(self, stack: Array) -> Array:
        if self._buffer.size < stack.size:
            self._buffer = np.empty(stack.size, np.float32)
        return self._buffer[: stack.size].reshape(stack.shape)


def _fill_stacks(blocks: LagBlocks, piece: Piece, stacks: Sequence[Array]) -> None:
    """One stack (classes, nodes, rows, unknowns) for each of the first operators."""
    for index, lag in enumerate(piece.nodes):
        for stack, block in zip(stacks, blocks(lag, piece.rows), strict=False):
            stack[:, index] = block


@dataclass(frozen=True, eq=False)
class Formulations:
    """`report` is called, at each checkpoint, with the results so far."""

    grid: Discretisation
    problems: Problems
    plan: Plan
    checkpoints: Checkpoints
    report: Callable[[Results], None]

    def _sudden_parts(
        self, equation: Equation, matrices: Array, signals: Sequence[Signal]
    ) -> _Marched:
        """The impulses and the onsets, which the instantaneous `matrices` settle alone."""
        impulses, onsets, grid = [], [], self.grid
        for kind, signal in enumerate(signals):
            forcing = np.concatenate([signal.pulses, signal.jumps])
            if len(forcing):
                forcing = through(forcing, matrices[1, kind]) if len(matrices) > 1 else forcing
                forcing = np.linalg.solve(matrices[0, kind].astype(float), forcing.T).T
            impulses.append(forcing[: len(signal.pulses)])
            onsets.append(forcing[len(signal.pulses) :])
        # The lid and the waterline answer an impulse at once.
        echoes = [np.zeros_like(impulse) for impulse in impulses]
        for rows in bands(grid.size) if equation.answers_at_once else ():
            for echo, impulse, block in zip(
                echoes, impulses, equation.blocks(0.0, rows)[0], strict=True
            ):
                echo[:, rows.start : rows.stop] = through(impulse, block) / grid.step
        for onset, echo, matrix in zip(onsets, echoes, matrices[0], strict=True):
            if echo.any():
                onset -= np.linalg.solve(matrix.astype(float), echo.T).T
        return _Marched(impulses, onsets, [])

    def _march(
        self, equation: Equation, report: Callable[[_Marched, int], None]
    ) -> tuple[_Marched, int]:
        grid, schedule, steps = self.grid, self.plan.schedule, self.problems.steps
        signals, matrices = self.problems.signals(), equation.instantaneous()
        marched, has_known = self._sudden_parts(equation, matrices, signals), len(matrices) > 1
        add_opening(equation.blocks, matrices)
        known = list(matrices[1]) if has_known else [None] * len(signals)
        forcing = [
            signal.samples(grid.step, matrix) for signal, matrix in zip(signals, known, strict=True)
        ]
        self.problems.force_lid(forcing, equation.lid_forcing)
        start, records = self.checkpoints.resumed(equation.label, forcing.copy)
        marched.records.extend(records)
        inverses = np.empty_like(matrices[0])
        for inverse, matrix in zip(inverses, matrices[0], strict=True):
            inverse[:] = np.linalg.inv(matrix.astype(float))
        del matrices, matrix, known
        sudden = [len(signal.pulses) for signal in signals]
        watch = DivergenceWatch(grid, list(map(through, forcing, inverses)), sudden)
        del forcing
        store = KernelStore(self.plan.homes, len(signals), grid.size, self.plan.scratch_folder)

        spare = _Spare()

        def stacks(piece: Piece, first_use: bool) -> Array:
            stack = store.get(piece)
            if stack is None:
                stack = store.room_for(piece)
                others = [spare.like(stack)] if first_use and has_known else []
                _fill_stacks(equation.blocks, piece, [stack, *others])
                store.put(piece, stack)
                for signal, record, other in (
                    zip(signals, records, *others, strict=True) if others else ()
                ):
                    signal.add_convolution(piece, other, grid.step, record)
            return stack

        work = [marching_work(schedule, solved, steps) for solved in range(1, steps + 1)]
        with store, progress(equation.label, sum(work[start:])) as advance:
            for solved in march(inverses, stacks, schedule, records, start, self.problems.brief):
                if not watch.is_sound(records, solved):
                    return marched, solved - 1
                advance(work[solved - 1])
                self.checkpoints.reached(
                    equation.label, solved, records, partial(report, marched, solved)
                )
        return marched, steps

    def _on_lid(self, marched: _Marched, solved: int, inflow: float) -> Results:
        if not (size := self.grid.surface.damping_size):
            return {}
        answers = marched.answers(self.problems, solved, 2, lambda own: inflow * own[..., -size:])
        return {Quantity.LID_INFLOW: answers}

    def potentials(self) -> Results:
        def results(marched: _Marched, solved: int) -> Results:
            on_lid = self._on_lid(marched, solved, PotentialEquation.inflow)
            return {Quantity.POTENTIAL: marched.answers(self.problems, solved), **on_lid}

        return results(
            *self._march(PotentialEquation(self.grid), lambda *state: self.report(results(*state)))
        )

    def sources(self, wanted: Sequence[Quantity], flow: Array) -> Results:
        """The source strengths, and from them the `wanted` quantities."""
        strengths, solved = self._march(SourceEquation(self.grid), lambda *_: self.report({}))
        results = self._flow_from(strengths, solved, wanted, flow) if wanted else {}
        if Quantity.POTENTIAL in wanted:
            results |= self._on_lid(strengths, solved, SourceEquation.inflow)
        return results | {Quantity.SOURCE_STRENGTH: strengths.answers(self.problems, solved)}

    def _flow_from(
        self, strengths: _Marched, solved: int, wanted: Sequence[Quantity], flow: Array
    ) -> Results:
        """Each piece of these operators is used once, on the whole record, and is not stored."""
        grid, sources = self.grid, [record[: max(solved, 1)] for record in strengths.records]
        directions = {
            **dict(zip(VELOCITIES, np.eye(3), strict=True)),
            Quantity.CONVECTION: flow[: grid.hull_size],
        }
        rows = [
            derivative_rows(grid.surface, directions[q])
            if q in directions
            else value_rows(grid.surface)
            for q in wanted
        ]
        influences = grid.matrices(*map(grid.of_sources, rows))

        def blocks(lag: float, band: range) -> Array:
            return influences.memory(lag * grid.step, band, grid.step)

        matrices = influences.instantaneous()
        sudden = [
            [list(map(through, part, by_class)) for part in (strengths.impulses, strengths.onsets)]
            for by_class in matrices
        ]
        add_opening(blocks, matrices)
        done, records = self.checkpoints.resumed(
            _FLOW_STAGE,
            partial(
                lambda current: [
                    r for by_class in current for r in map(through, sources, by_class)
                ],
                matrices,
            ),
        )
        del matrices
        count = len(sources)
        flows = [
            _Marched(parts[0], parts[1], records[i * count : (i + 1) * count])
            for i, parts in enumerate(sudden)
        ]

        def add(pieces: list[Piece]) -> None:
            for piece in pieces:
                stacks = np.empty(
                    (len(wanted), count, len(piece.nodes), len(piece.rows), grid.size), np.float32
                )
                _fill_stacks(blocks, piece, list(stacks))
                for index, (stack, record) in enumerate(
                    zip(stacks.reshape(-1, *stacks.shape[2:]), records, strict=True)
                ):
                    piece.add_effect(stack, sources[index % count], 0, record)

        def results(steps: int) -> Results:
            axes = [VELOCITIES.index(name) if name in VELOCITIES else 2 for name in wanted]
            return {
                name: each.answers(self.problems, steps, axis)
                for name, each, axis in zip(wanted, flows, axes, strict=True)
            }

        levels = [level for level in self.plan.schedule[done:] if level.block < solved]
        with (
            workers() as team,
            progress(_FLOW_STAGE, sum(level.matrix_rows for level in levels)) as advance,
        ):
            for index, level in enumerate(levels, start=done + 1):
                team.each(add, level.pieces)
                advance(level.matrix_rows)
                if solved == self.problems.steps:
                    self.checkpoints.reached(
                        _FLOW_STAGE,
                        index,
                        records,
                        partial(lambda end: self.report(results(end)), level.lags.stop),
                    )
        return results(solved)
