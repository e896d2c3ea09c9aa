"""Stepping under forces that depend on the motion, which cannot be compiled with the rest.

The waves and the radiation's memory keep the plain step. Within it, the equations are integrated
by Merson's Runge-Kutta rule, which is of fourth order and estimates its own error, and the step is
divided as finely as that asks.
"""

import math
from collections.abc import Sequence

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError, RunError
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.simulation.external import Clock, ForceRecord, StateForce
from respon.simulation.kernels import (
    DECK_WET,
    RAN_AWAY,
    SOUND,
    Equations,
    RigidHull,
    rates_within,
    step_loads,
)

_NODES = (0.0, 1 / 3, 1 / 3, 1 / 2, 1.0)
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0],
        [1 / 3, 0, 0, 0, 0],
        [1 / 6, 1 / 6, 0, 0, 0],
        [1 / 8, 0, 3 / 8, 0, 0],
        [1 / 2, 0, -3 / 2, 2, 0],
    ]
)
# The weights of the step itself, and of its error.
_ENDS = np.array([[1, 0, 0, 4, 1], [2 / 5, 0, -9 / 5, 8 / 5, -1 / 5]]) / 6

# A step's error in a mode's velocity, over the greatest that this has had. A mode that hardly
# moves is judged as if it had `_QUIET` of the liveliest one's, and a body at rest by `_STILL`,
# which is a Froude number.
_TOLERANCE, _QUIET, _STILL = 1e-5, 1e-3, 1e-6
# The shortest part of a step. One that short is let through with these larger errors, as a force
# that jumps would meet no tolerance.
_SHORTEST, _LOOSE, _LOOSE_FROUDE = 2.0**-12, 1e-3, 1e-5
# Each step earns so many trials, and no more than `_RESERVE` can be saved for an impact.
_ALLOWANCE, _RESERVE = 300, 20_000
# A force chatters if it jumps `_JUMPS` times more in a step that has already taken `_LABOURING`
# trials. The tolerance then becomes `_CHATTER` of the velocity that the jump gives in one step.
_LABOURING, _JUMPS, _CHATTER = 60, 8, 3e-3


class AdaptiveStepper:
    """`advance` is as `kernels.advance`. Its own arrays are over all the modes."""

    def __init__(
        self, forces: Sequence[StateForce], setting: Setting, clock: Clock, free: Array
    ) -> None:
        modes, self._seconds = len(setting.is_rotation), setting.scales.time
        self._forces, self._clock, self._free = forces, clock, free
        # With these a rotation compares with a translation.
        self._arms = np.where(setting.is_rotation, setting.hull.panels.extent, 1.0)
        self._wave_speed = math.sqrt(setting.hull.panels.extent)
        self._motion, self._loads = np.zeros((3, modes)), np.empty((3, len(free)))
        self._states, self._slopes = np.zeros((5, 2, modes)), np.zeros((5, 2, modes))
        self._applied = np.zeros((5, len(forces), modes))
        self._history = np.zeros((clock.steps + 1, len(forces), modes))
        self._work = np.zeros((clock.steps + 1, len(forces)))
        self._readings: list[Array] = []
        self._peaks, self._fastest = np.zeros((len(forces), modes)), np.zeros(modes)
        self._floor = _TOLERANCE * _STILL * self._wave_speed * np.ones(modes)
        self._part, self._trials, self._chatters = 1.0, _RESERVE, False

    def _evaluate(self, stage: int, index: int, fraction: float) -> int:
        state, applied = self._states[stage], self._applied[stage]
        time, displacement, velocity = (index + fraction) * self._clock.step, state[0], state[1]
        for row, force in enumerate(self._forces):
            applied[row] = force(time, displacement, velocity)
        slope = self._slopes[stage]
        return rates_within(*self._system, self._loads, index, fraction, state, applied, slope)

    def _begin(self, index: int) -> int:
        for force in self._forces:
            force.begin_step(index, self._motion)
        self._states[0] = self._motion[:2]
        status = self._evaluate(0, index, 0.0)
        self._history[index] = self._applied[0]
        for row, force in enumerate(self._forces):
            readings = force.readings()
            if not index:
                self._readings.append(np.zeros((self._clock.steps + 1, *readings.shape)))
            self._readings[row][index] = readings
        return status

    def _trial(self, index: int, start: float, part: float) -> tuple[Array, Array, int]:
        """The state that it ends in, each mode's error as a velocity, and the worst status."""
        states, slopes = self._states.reshape(5, -1), self._slopes.reshape(5, -1)
        step, status = part * self._clock.step, SOUND
        weights = step * _STAGES
        for stage in range(1, 5):
            np.add(states[0], weights[stage, :stage] @ slopes[:stage], out=states[stage])
            status = max(status, self._evaluate(stage, index, start + part * _NODES[stage]))
        change, error = (step * _ENDS @ slopes).reshape(2, 2, -1)
        return self._states[0] + change, np.abs(error[1]) * self._arms, status

    def _jump(self, index: int, start: float, part: float) -> Array | None:
        """The step in each mode's acceleration, if the forces jump within the last trial."""
        gaps = np.abs(self._applied - self._applied[0]).sum(axis=1) @ (1 / self._arms)
        far = int(gaps.argmax())
        ends = [(start + part * _NODES[s], self._states[s].copy()) for s in (0, far)]
        slopes = [self._slopes[s, 1].copy() for s in (0, far)]
        whole = np.abs(slopes[1] - slopes[0]) @ self._arms
        for _ in range(12):
            middle = (ends[0][0] + ends[1][0]) / 2, (ends[0][1] + ends[1][1]) / 2
            self._states[1] = middle[1]
            self._evaluate(1, index, middle[0])
            slope = self._slopes[1, 1].copy()
            nearer = int(np.argmin([np.abs(slope - each) @ self._arms for each in slopes]))
            ends[nearer], slopes[nearer] = middle, slope
        left = np.abs(slopes[1] - slopes[0]) * self._arms
        return left if left.sum() > whole / 2 else None

    def _allow_chatter(self, index: int, jump: Array) -> None:
        self._floor = np.maximum(self._floor, _CHATTER * self._clock.step * jump)
        if not self._chatters:
            log.warning(
                f"from t = {index * self._clock.step * self._seconds:.5g} s a force switches back "
                "and forth, as dry friction does where it sticks. The motion is followed, but the "
                "samples of that force and of the acceleration are not their means. Smooth it, as "
                "with tanh(v / v0) for the sign of v."
            )
        self._chatters = True

    def _too_stiff(self, index: int, part: float) -> InputError | RunError:
        spread = np.nan_to_num(np.ptp(self._applied, axis=0), nan=np.inf) @ (1 / self._arms)
        step = self._clock.step * self._seconds
        return self._forces[int(spread.argmax())].too_stiff(
            f"{index * step:.5g} s", f"{part * step:.1g} s"
        )

    def _excess(self, end: Array, error: Array, is_shortest: bool) -> float:
        """The worst error, over what is allowed."""
        speeds = np.maximum(self._fastest, np.abs(end[1]) * self._arms)
        if is_shortest:
            allowed = _LOOSE * self._fastest.max() + _LOOSE_FROUDE * self._wave_speed
        else:
            allowed = _TOLERANCE * (speeds + _QUIET * speeds.max())
        excess = float((error / (allowed + self._floor)).max())
        if excess <= 1:
            self._fastest = speeds
        return excess if math.isfinite(excess) else math.inf

    def _step(self, index: int) -> int:
        """From the state that `_begin` left. Return the worst status on the way."""
        done, worst, trials, jumps = 0.0, SOUND, 0, 0
        self._work[index + 1] = self._work[index]
        self._trials = min(self._trials + _ALLOWANCE, _RESERVE)
        while True:
            parts = math.ceil((1 - done) / self._part - 1e-9)
            part, is_shortest = (1 - done) / parts, self._part <= _SHORTEST
            trials, self._trials = trials + 1, self._trials - 1
            try:
                end, error, status = self._trial(index, done, part)
                excess = self._excess(end, error, is_shortest)
            except (InputError, RunError):
                # A trial that is too long may have asked for a force at an absurd state.
                if is_shortest:
                    raise
                excess = math.inf
            if self._trials < 0 or (is_shortest and excess > 1):
                raise self._too_stiff(index, part)
            growth = min(max(0.85 * (excess + 1e-9) ** -0.25, 0.2), 4.0)
            self._part = min(max(part * growth, _SHORTEST), 1.0)
            if excess > 1:
                if trials > _LABOURING and excess < math.inf:
                    jump = self._jump(index, done, part)
                    if jump is not None and (jumps := jumps + 1) >= _JUMPS:
                        self._allow_chatter(index, jump)
                continue
            powers = (self._applied @ self._states[:, 1, :, None])[..., 0]
            self._work[index + 1] += part * self._clock.step * _ENDS[0] @ powers
            self._states[0], done, worst = end, done + part, max(worst, status)
            if parts == 1 or worst > DECK_WET:
                # A step that passed whole is tried whole again.
                self._part = 1.0 if part == 1 else self._part
                return worst
            self._evaluate(0, index, done)
            np.maximum(self._peaks, np.abs(self._applied[0]), out=self._peaks)

    def advance(
        self,
        equations: Equations,
        hull: RigidHull,
        forces: Array,
        memory: Array,
        motion: Array,
        first: int,
        last: int,
    ) -> tuple[int, int, int]:
        self._system, free, wetted = (equations, hull), self._free, -1
        self._motion[:, free] = motion[:, first]
        with np.errstate(over="ignore", invalid="ignore"):
            for index in range(first, last):
                step_loads(equations, forces, memory, motion, index, self._loads)
                status = self._begin(index)
                motion[2, index] = self._slopes[0, 1, free]
                if status <= DECK_WET:
                    status = max(status, self._step(index))
                if status == DECK_WET and not hull.deck_is_open:
                    wetted = index if wetted < 0 else wetted
                elif status != SOUND:
                    return index, status, wetted
                self._motion[:2], self._motion[2] = self._states[0], self._slopes[4, 1]
                motion[:, index + 1] = self._motion[:, free]
                if not (np.abs(motion[0, index + 1]) < equations.bounds).all():
                    return index, RAN_AWAY, wetted
            if last == self._clock.steps:
                self._loads[:] = self._loads[2].copy()
                self._begin(last)
                motion[2, last] = self._slopes[0, 1, free]
        return last, SOUND, wetted

    def records(self, reached: int) -> dict[str, ForceRecord]:
        history, work = self._history[: reached + 1], self._work[: reached + 1]
        peaks = np.maximum(self._peaks, np.abs(history).max(axis=0))
        return {
            force.name: ForceRecord(
                history[:, row], work[:, row], self._readings[row][: reached + 1], peaks[row]
            )
            for row, force in enumerate(self._forces)
        }
