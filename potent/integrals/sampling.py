"""Turning the integral operators, and the data they act on, into sums over time steps.

A convolution is the trapezoidal rule with its Euler-Maclaurin end term, which is of fourth order.
An impulse is a first sample of 1 / step, and a jump has half its height in the first sample.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array

# The kernel's first slope is taken over this share of a step. A chord stays bounded for waves
# that are too short for the step, where the true slope would not.
CHORD = 1 / 8


def opening(at_zero: Array, at_chord: Array) -> Array:
    """The weight that convolution gives to the current step, from the kernel times the step."""
    return at_zero / 2 + (at_chord - at_zero) / (12 * CHORD)


def through(values: Array, matrix: Array) -> Array:
    """(..., unknowns) through (rows, unknowns), as one matrix product."""
    flat = values.reshape(-1, values.shape[-1]).astype(matrix.dtype, copy=False) @ matrix.T
    return flat.reshape(*values.shape[:-1], len(matrix))


@frozen
class Signal:
    """One class's data. Its first problems are `pulses` x delta(t) + `jumps` for t > 0.

    `pulses` and `jumps` are (problems, unknowns). The later problems are given step by step, in
    `record` (steps, problems, unknowns).
    """

    pulses: Array
    jumps: Array
    record: Array

    @property
    def parts(self) -> tuple[Array, Array, Array]:
        return self.pulses, self.jumps, self.record

    def through(self, matrix: Array) -> "Signal":
        return Signal(*(through(part, matrix) for part in self.parts))

    def samples(self, step: float) -> Array:
        """(steps, problems, unknowns)."""
        pulses, jumps, record = self.parts
        samples = np.empty(
            (len(record), len(pulses) + record.shape[1], record.shape[2]), np.float32
        )
        samples[:, : len(pulses)], samples[:, len(pulses) :] = jumps, record
        samples[0, : len(pulses)] = pulses / step + jumps / 2
        return samples
