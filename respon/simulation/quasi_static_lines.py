"""A mooring's quasi-static pull in a simulation, with few calls of MoorPy.

The pull and its slopes are found where the bodies are and where they will be some steps on, and
the two linear forms are blended in between. Each form's error at the other's place is four times
the blend's greatest, so the span is shortened until that is small. Where even one step is too
long, as when a line snaps taut, MoorPy is called at every stage.
"""

import math
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.units import Array
from respon.simulation.external import Clock, StateForce
from respon.station.moorings import Moorings, Pull

# The error of the forces at the fairleads, over the greatest tension.
_TOLERANCE = 3e-4
_LONGEST_SPAN = 64


def _linear_form(pull: Pull) -> tuple[Array, Array]:
    """The load and then the readings, as a matrix times the displacement plus a vector."""
    modes = len(pull.load)
    slopes = -pull.stiffness, pull.tension_slopes, pull.force_slopes
    matrix = np.concatenate([each.reshape(-1, modes) for each in slopes])
    values = np.concatenate([pull.load, pull.tensions.ravel(), pull.forces.ravel()])
    return matrix, values - matrix @ pull.displacement


class QuasiStaticLines(StateForce):
    """Its readings are the tensions, and then the forces at the fairleads."""

    name = "mooring"

    def __init__(self, moorings: Moorings, mean: Pull, by_angles: bool) -> None:
        self._moorings, self._by_angles, self.stiffness = moorings, by_angles, mean.stiffness
        self._levers = moorings.fairleads.moved(mean.displacement)[1].reshape(-1, len(mean.load))

    def running(self, clock: Clock, displacement: Array) -> AbstractContextManager[object]:
        self._step, self._first, self._span, self._reach = clock.step, -1, 1, 0.0
        self._behind = self._ahead = self._moorings.at(displacement, self._by_angles)
        self._is_exact = False
        return nullcontext()

    def _distance(self, displacement: Array) -> float:
        return float(np.abs(self._levers @ displacement).max())

    def _excess(self, ahead: Pull) -> float:
        behind, move = self._behind, ahead.displacement - self._behind.displacement
        change = ahead.forces - behind.forces
        gap = max(np.abs(change - each.force_slopes @ move).max() for each in (behind, ahead))
        return gap / 4 / (_TOLERANCE * max(behind.tensions.max(), ahead.tensions.max()) or 1.0)

    def _look_ahead(self, motion: Array, span: int) -> None:
        while True:
            time = span * self._step
            place = np.array([1, time, time**2 / 2]) @ motion
            try:
                self._ahead = self._moorings.at(place, self._by_angles)
                excess = self._excess(self._ahead)
            except RunError:
                # The bodies may never get there.
                self._ahead, excess = self._behind, math.inf
            if excess <= 1 or span == 1:
                break
            span = max(int(span * max(0.8 / math.sqrt(excess), 0.25)), 1)
        distance = self._distance(place - self._behind.displacement)
        # How far from the way between the two the bodies may stray, for the same error.
        self._reach = min(distance / math.sqrt(4 * excess + 1e-12), max(distance, self._reach))
        self._span, self._is_exact = span, excess > 1
        self._growth = min(0.8 / math.sqrt(excess + 1e-12), 1.5)

    def begin_step(self, index: int, motion: Array) -> None:
        share = (index - self._first) / self._span
        expected = (1 - share) * self._behind.displacement + share * self._ahead.displacement
        strayed = self._distance(motion[0] - expected) > self._reach
        if share < 1 and not strayed:
            return
        span = self._span // 2 if strayed else math.ceil(self._span * self._growth) if index else 1
        self._behind = self._moorings.at(motion[0], self._by_angles) if strayed else self._ahead
        self._first = index
        self._look_ahead(motion, min(max(span, 1), _LONGEST_SPAN))
        (first, start), (second, end) = _linear_form(self._behind), _linear_form(self._ahead)
        self._matrices = np.array([first, second - first])
        self._vectors = np.array([start, end - start])

    def __call__(self, time: float, displacement: Array, velocity: Array) -> Array:
        if self._is_exact:
            matrix, vector = _linear_form(self._moorings.at(displacement, self._by_angles))
            self._values = matrix @ displacement + vector
        else:
            forms = self._matrices @ displacement + self._vectors
            self._values = forms[0] + (time / self._step - self._first) / self._span * forms[1]
        return self._values[: len(displacement)]

    def readings(self) -> Array:
        return self._values[self._levers.shape[1] :]
