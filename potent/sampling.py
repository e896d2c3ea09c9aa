"""Turning the integral operators, and the data they act on, into sums over time steps.

A convolution is the trapezoidal rule with its Euler-Maclaurin end term, which is of fourth order.
An impulse is a first sample of 1 / step, and a jump has half its height in the first sample.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from common.units import Array
from potent.marching import apply_block
from potent.progress import progress
from potent.workers import workers

# The kernel's first slope is taken over this share of a step. A chord stays bounded for waves
# that are too short for the step, where the true slope would not.
_CHORD = 1 / 8
_LAGS_PER_BATCH = 8

# (lag in steps, rows) to (operators, classes, rows, unknowns), already multiplied by the step.
LagBlocks = Callable[[float, range], Array]


def opening_blocks(blocks: LagBlocks, size: int) -> tuple[Array, Array]:
    """The kernel at lag 0, and the weight that the convolution gives to the current step."""
    at_zero: dict[range, Array] = {}
    weights: dict[range, Array] = {}

    def fill(rows: range) -> None:
        at_zero[rows] = blocks(0.0, rows)
        weights[rows] = at_zero[rows] / 2 + (blocks(_CHORD, rows) - at_zero[rows]) / (12 * _CHORD)

    with workers(size) as team:
        team.each_band(fill)
    first, second = (
        np.concatenate([part[rows] for rows in team.bands], axis=2) for part in (at_zero, weights)
    )
    return first, second


@dataclass(frozen=True, eq=False)
class Signal:
    """One class's data. Its first problems are `pulses` x delta(t) + `jumps` for t > 0.

    `pulses` and `jumps` are (problems, unknowns). The later problems are given step by step, in
    `record` (steps, problems, unknowns).
    """

    pulses: Array
    jumps: Array
    record: Array

    @classmethod
    def of_record(cls, record: Array) -> "Signal":
        return cls(record[0, :0], record[0, :0], record)

    def samples(self, step: float) -> Array:
        sudden = np.tile(self.jumps, (len(self.record), 1, 1))
        sudden[0] = self.pulses / step + self.jumps / 2
        return np.concatenate([sudden, self.record], axis=1, dtype=np.float32)


class _Convolution:
    """One operator acting on one signal. Pulses and jumps need no sum over steps."""

    def __init__(self, signal: Signal, current: Array, step: float) -> None:
        self._signal, self._step, self._sudden = signal, step, len(signal.pulses)
        self._shapes = np.concatenate([signal.pulses, signal.jumps], dtype=np.float32)
        self._answers = np.zeros((len(signal.record), *self._shapes.shape), np.float32)
        self._total = apply_block(signal.samples(step), current.astype(np.float32))

    def add(self, lag: int, rows: range, block: Array) -> None:
        band = slice(rows.start, rows.stop)
        self._answers[lag, :, band] = self._shapes @ block.T
        self._total[lag:, self._sudden :, band] += apply_block(self._signal.record[:-lag], block)

    def result(self) -> Array:
        to_pulses, to_jumps = np.split(self._answers, 2, axis=1)
        running = np.cumsum(to_jumps, axis=0, dtype=float)
        self._total[:, : self._sudden] += to_pulses / self._step + running - to_jumps / 2
        return self._total


def convolve(
    current: Array, blocks: LagBlocks, signals: Sequence[Signal], step: float, label: str
) -> list[list[Array]]:
    """[operator][class] of (steps, problems, unknowns): operators acting on known signals.

    `current` (operators, classes, unknowns, unknowns) weights the current step. Each lag is used
    once, on the whole record, and is not stored.
    """
    steps, _, size = signals[0].record.shape
    sums = [
        [
            _Convolution(signal, matrix, step)
            for signal, matrix in zip(signals, by_class, strict=True)
        ]
        for by_class in current
    ]
    lags = range(0)

    def add_lags(rows: range) -> None:
        for lag in lags:
            for by_class, matrices in zip(sums, blocks(lag, rows), strict=True):
                for total, block in zip(by_class, matrices, strict=True):
                    total.add(lag, rows, block)

    with workers(size) as team, progress(label, steps - 1) as advance:
        for first in range(1, steps, _LAGS_PER_BATCH):
            lags = range(first, min(first + _LAGS_PER_BATCH, steps))
            team.each_band(add_lags)
            advance(len(lags))
    return [[total.result() for total in by_class] for by_class in sums]
