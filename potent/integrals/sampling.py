"""Turning the integral operators, and the data they act on, into sums over time steps.

A convolution is the trapezoidal rule with its Euler-Maclaurin end term, which is of fourth order.
An impulse is a first sample of 1 / step, and a jump has half its height in the first sample.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from impulsea_common.units import Array
from potent.core.schedule import Piece
from potent.core.workers import bands, workers

# The kernel's first slope is taken over this share of a step. A chord stays bounded for waves
# that are too short for the step, where the true slope would not.
CHORD = 1 / 8

# (lag in steps, rows) to (operators, classes, rows, unknowns), already multiplied by the step.
LagBlocks = Callable[[float, range], Array]


def add_opening(blocks: LagBlocks, matrices: Array) -> None:
    """Add to the instantaneous `matrices` the weight that convolution gives to the current step."""

    def add(rows: range) -> None:
        at_zero = blocks(0.0, rows)
        matrices[:, :, rows.start : rows.stop] += at_zero / 2 + (blocks(CHORD, rows) - at_zero) / (
            12 * CHORD
        )

    with workers() as team:
        team.each(add, bands(matrices.shape[2]))


def through(values: Array, matrix: Array) -> Array:
    """(..., unknowns) through (rows, unknowns), as one matrix product."""
    flat = values.reshape(-1, values.shape[-1]).astype(matrix.dtype, copy=False) @ matrix.T
    return flat.reshape(*values.shape[:-1], len(matrix))


@dataclass(frozen=True, eq=False)
class Signal:
    """One class's data. Its first problems are `pulses` x delta(t) + `jumps` for t > 0.

    `pulses` and `jumps` are (problems, unknowns). The later problems are given step by step, in
    `record` (steps, problems, unknowns).
    """

    pulses: Array
    jumps: Array
    record: Array

    def samples(self, step: float, matrix: Array | None = None) -> Array:
        """(steps, problems, unknowns), through `matrix` if there is one."""
        parts = (self.pulses, self.jumps, self.record)
        pulses, jumps, record = (
            parts if matrix is None else (through(part, matrix) for part in parts)
        )
        samples = np.empty(
            (len(record), len(pulses) + record.shape[1], record.shape[2]), np.float32
        )
        samples[:, : len(pulses)], samples[:, len(pulses) :] = jumps, record
        samples[0, : len(pulses)] = pulses / step + jumps / 2
        return samples

    def add_convolution(self, piece: Piece, stack: Array, step: float, target: Array) -> None:
        """Add to `target` all that one piece of an operator makes of the whole signal."""
        sudden, lags = len(self.pulses), piece.lags
        piece.add_effect(stack, self.record, 0, target[:, sudden:])
        # Pulses and jumps need no sum over steps.
        shapes = np.concatenate([self.pulses, self.jumps], dtype=np.float32)
        answers = through(shapes, stack.reshape(-1, stack.shape[2])).reshape(
            2 * sudden, *stack.shape[:2]
        )
        to_pulses, to_jumps = np.split(piece.at_every_lag(answers.swapaxes(0, 1)), 2, axis=1)
        running = np.cumsum(to_jumps, axis=0, dtype=float)
        own = target[:, :sudden, piece.rows.start : piece.rows.stop]
        own[lags.start : lags.stop] += to_pulses / step + running - to_jumps / 2
        if self.jumps.any():
            own[lags.stop :] += running[-1]
