"""Solving a run's problems by the potential formulation or by sources."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from common.geometry.panels import dot
from common.solution import VELOCITIES, Quantity
from common.units import Array
from potent.divergence import DivergenceWatch
from potent.equations import Discretisation, PotentialEquation, SourceEquation
from potent.influence import derivative_rows, value_rows
from potent.kernel_store import KernelStore
from potent.marching import march
from potent.problems import Answers, Problems
from potent.sampling import Signal, convolve, opening_blocks


@dataclass(frozen=True, eq=False)
class _Marched:
    """For each class: the factor of delta(t), the limit at t = 0+, and the samples."""

    impulses: list[Array]
    onsets: list[Array]
    records: list[Array]

    def answers(self, problems: Problems, axis: int = 2) -> Answers:
        records = [record.copy() for record in self.records]
        for record, onset in zip(records, self.onsets, strict=True):
            record[0, : len(onset)] = onset
        return problems.join(self.impulses, records, axis)


def _sudden_part(
    instantaneous: Array, at_zero: Array, pulses: Array, jumps: Array
) -> tuple[Array, Array]:
    """The impulse and the onset of one class, from the impulse and the onset of its forcing."""
    if not len(pulses):
        return pulses, jumps
    if not at_zero.any():
        impulse, onset = np.split(np.linalg.solve(instantaneous, np.vstack([pulses, jumps]).T).T, 2)
        return impulse, onset
    inverse = np.linalg.inv(instantaneous)
    impulse = pulses @ inverse.T
    return impulse, (jumps - impulse @ at_zero.T) @ inverse.T


def _solve(
    grid: Discretisation,
    equation: PotentialEquation | SourceEquation,
    signals: Sequence[Signal],
    kept_lags: int,
) -> _Marched:
    instantaneous = equation.instantaneous()
    at_zero, current = opening_blocks(equation.blocks, grid.size)
    current = instantaneous + current
    kernel = KernelStore(lambda lag, rows: equation.blocks(lag, rows)[0], kept_lags)

    def known_blocks(lag: float, rows: range) -> Array:
        blocks = equation.blocks(lag, rows)
        kernel.offer(int(lag), rows, blocks[0])
        return blocks[1:]

    forcing = [(signal.pulses, signal.jumps) for signal in signals]
    if len(instantaneous) == 1:
        records = [signal.samples(grid.step) for signal in signals]
    else:
        (records,) = convolve(current[1:], known_blocks, signals, grid.step, "Green function")
        known = zip(forcing, instantaneous[1], strict=True)
        forcing = [(pulses @ matrix.T, jumps @ matrix.T) for (pulses, jumps), matrix in known]
    sudden = [
        _sudden_part(instantaneous[0, kind], at_zero[0, kind] / grid.step, *forcing[kind])
        for kind in range(len(signals))
    ]
    inverses = np.linalg.inv(current[0]).astype(np.float32)
    del instantaneous, at_zero, current
    watch = DivergenceWatch(grid, records, [len(signal.pulses) for signal in signals])
    steps = march(inverses, kernel, records, equation.label, watch.is_sound)
    impulses, onsets = (list(part) for part in zip(*sudden, strict=True))
    return _Marched(impulses, onsets, [record[: max(steps, 1)] for record in records])


def solve_potentials(grid: Discretisation, problems: Problems, kept_lags: int) -> Answers:
    marched = _solve(grid, PotentialEquation(grid), problems.signals(grid.size), kept_lags)
    return marched.answers(problems)


def convection_of_potential(
    grid: Discretisation, problems: Problems, potential: Answers, flow: Array
) -> Answers:
    """`flow` (panels, 3) dotted with the gradient, from differences along the hull."""
    normal = problems.normal_velocity(potential.histories.shape[1])
    through = dot(flow, grid.surface.hull.panels.normals).astype(np.float32)
    return Answers(
        grid.calculus.along(flow, potential.impulses)
        + through * normal.impulses.astype(np.float32),
        grid.calculus.along(flow, potential.histories) + through * normal.histories,
    )


def solve_sources(
    grid: Discretisation,
    problems: Problems,
    kept_lags: int,
    wanted: Sequence[Quantity],
    flow: Array,
) -> dict[Quantity, Answers]:
    """The source strengths, and from them the `wanted` quantities."""
    strengths = _solve(grid, SourceEquation(grid), problems.signals(grid.size), kept_lags)
    answers = {Quantity.SOURCE_STRENGTH: strengths.answers(problems)}
    if not wanted:
        return answers
    directions = dict(zip(VELOCITIES, np.eye(3), strict=True))
    directions[Quantity.CONVECTION] = flow[: grid.hull_size]
    surface = grid.surface
    rows = [
        derivative_rows(surface, directions[name]) if name in directions else value_rows(surface)
        for name in wanted
    ]
    matrices = grid.matrices(*map(grid.of_sources, rows))

    def blocks(lag: float, band: range) -> Array:
        return matrices.memory(lag * grid.step, band, grid.step)

    instantaneous = matrices.instantaneous()
    current = instantaneous + opening_blocks(blocks, grid.size)[1]
    signals = [Signal.of_record(record) for record in strengths.records]
    records = convolve(current, blocks, signals, grid.step, "Flow from the sources")
    for name, by_class, record in zip(wanted, instantaneous, records, strict=True):
        impulses, onsets = (
            [values @ matrix.T for values, matrix in zip(part, by_class, strict=True)]
            for part in (strengths.impulses, strengths.onsets)
        )
        axis = VELOCITIES.index(name) if name in VELOCITIES else 2
        answers[name] = _Marched(impulses, onsets, record).answers(problems, axis)
    return answers
