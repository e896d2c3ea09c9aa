"""A mooring's pull in a simulation, with the lines' own dynamics by MoorDyn.

At the start of each step the bodies' motion is carried on to its end, and the lines are stepped to
there while the bodies are. Their pull within the step is the parabola through the last three.
"""

import math
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import RunError
from impulsea_common.mooring import Hold
from impulsea_common.units import Array
from respon.simulation import moordyn_process
from respon.simulation.external import RADIANS_PER_STEP, Clock, StateForce
from respon.simulation.moordyn_input import fastest_stretching, moordyn_text, stable_steps
from respon.station.moorings import Moorings, Pull
from respon.station.one_line import NO_EXTRA

# The file's dtM is usually far shorter than it need be, so the step may be this many times it.
_MOST_OF_DTM = 10
# MoorDyn's steps along each straight piece of a fairlead's path.
_STEPS_IN_PART = 4
# The most of them that a line may need in one of the bodies' steps.
_MOST_STEPS = 5000
# The step follows this frequency, over sqrt(g / the bodies' size), whatever the waves' is.
_LEAST_RATE = 5.0
# The most that the lag may feed a line's waves of stretch, over their damping.
_FEEDING = 0.15
# MoorDyn's tensions at rest are remarked on if they are further than this from MoorPy's.
_NOTED_GAP = 0.03


class DynamicLines(StateForce):
    """Its readings are the tensions, and then the forces at the fairleads."""

    name = "mooring"

    def __init__(self, moorings: Moorings, mean: Pull, by_angles: bool, size: float) -> None:
        self._moorings, self._mean, self.stiffness = moorings, mean, mean.stiffness
        self._si, self._path = moorings.si, moorings.mooring.path
        # No line survives being stretched to twice its length.
        self._absurd = max(max(n.kind.stiffness) for n in moorings.mooring.lines) / self._si.force
        self._levers, self._size = 1 if by_angles else 2, size

    def fastest(self, mobility: Array) -> float:
        """The lines' stretch, and their impedance sqrt(EA m), are a step behind the bodies.

        That lag also feeds a line's own waves of stretch, at the rate 2 (omega step)^3 EA / (L M
        omega) on a mass M, which must stay far under their damping, omega^2 BA / (2 EA).
        """
        mooring, si = self._moorings.mooring, self._si
        levers = self._moorings.fairleads.moved(self._mean.displacement)[1]
        fairleads, matrices = mooring.held_by(Hold.FAIRLEAD), np.zeros((3, *mobility.shape))
        for line in mooring.lines:
            stiffness, (frequency, share) = max(line.kind.stiffness[:2]), fastest_stretching(line)
            spring, impedance = stiffness / line.length, math.sqrt(stiffness * line.kind.mass)
            own = spring, impedance / si.time, 2 * spring * frequency * si.time / max(share, 0.01)
            for row in (fairleads.index(end) for end in line.ends if end in fairleads):
                along = self._mean.forces[row] / (np.linalg.norm(self._mean.forces[row]) or 1.0)
                arms = along @ levers[row]
                matrices += np.multiply.outer(own, np.outer(arms, arms)) * si.length / si.force
        stiff, damped, fed = np.abs(np.linalg.eigvals(mobility @ matrices)).max(axis=1)
        ringing = RADIANS_PER_STEP * (fed / _FEEDING) ** (1 / 3)
        return max(2 * math.sqrt(stiff), 2 * damped, ringing, _LEAST_RATE / math.sqrt(self._size))

    def _failure(self) -> RunError:
        if self._process.wait() == moordyn_process.NO_MOORDYN:
            return RunError(f"{self._path}: {NO_EXTRA}")
        printed = self._log.read_text(errors="replace").split("\n")
        said = [line.strip() for line in printed if line.strip()][-1:] or ["it gave no cause"]
        return self._stopped(said[0][:120])

    def _stopped(self, cause: str) -> RunError:
        return RunError(
            f"{self._path}: MoorDyn stopped at t = {self._time * self._si.time:.5g} s ({cause}). "
            f"Its step was {self._line_step:.2g} s; give the lines more damping, or a dtM under "
            f"{self._line_step / _MOST_OF_DTM:.2g}"
        )

    def _send(self, displacement: Array, velocity: Array) -> None:
        """Have the lines stepped to this state, after any that they have yet to reach."""
        si, moved = self._si, self._moorings.fairleads.moved(displacement)
        self._sent.append(moved[self._levers].reshape(moved[0].size, -1))
        message = si.length * np.array([moved[0], moved[1] @ velocity / si.time])
        assert self._process.stdin
        try:
            self._process.stdin.write(message.tobytes())
            self._process.stdin.flush()
        except OSError:
            raise self._failure() from None

    def _receive(self) -> Array:
        """Their load in the earliest state that was sent and is not yet answered."""
        count = len(arms := self._sent.popleft())
        size = 8 * (count + self._mean.tensions.size)
        assert self._process.stdout
        if len(answer := self._process.stdout.read(size)) < size:
            raise self._failure()
        values = np.frombuffer(answer) / self._si.force
        if not values[count:].max() < self._absurd:
            raise self._stopped("the lines' motion grew without bound")
        self._readings = np.concatenate([values[count:], values[:count]])
        return values[:count] @ arms

    def _command(self, duration: float) -> list[str]:
        """Each part is one call of MoorDyn, whose step is the file's or that part, if shorter."""
        mooring = self._moorings.mooring
        longest = _MOST_OF_DTM * (mooring.options.get("dtM") or math.inf)
        stable = stable_steps(mooring)
        taut, slack = (math.ceil(duration / min(step, longest)) for step in stable.min(axis=0))
        if duration > _MOST_STEPS * stable.min():
            raise mooring.lines[int(stable[:, 1].argmin())].place.error(
                f"MoorDyn would need a step of {stable.min():.1g} s for this line, and would "
                "hardly finish; give it fewer segments, or less damping"
            )
        parts = math.ceil(taut / _STEPS_IN_PART)
        steps = parts * math.ceil(taut / parts)
        self._line_step, wary = duration / steps, slack if slack > steps else parts
        arguments = self._mean.forces.size, duration, parts, wary
        return [sys.executable, "-P", moordyn_process.__file__, *map(str, arguments)]

    def _write_input(self, folder: Path, displacement: Array) -> Array:
        """Return the tensions at the start, by MoorPy."""
        moorings, mooring = self._moorings, self._moorings.mooring
        at_rest = moorings.lines.at(self._si.length * moorings.fairleads.moved(displacement)[0])
        for point, place in zip(mooring.points, at_rest.positions, strict=True):
            if point.hold is Hold.FREE and point.volume and place[2] > -np.cbrt(point.volume) / 2:
                raise point.place.error(
                    "this float is at the surface, but MoorDyn keeps a point's whole buoyancy in "
                    "the air; leave out the line dynamics, or solve the float as a body"
                )
        # A little more, so that rounding leaves MoorDyn no sliver of a step to take.
        text = moordyn_text(mooring, at_rest.positions, self._si, self._line_step * (1 + 1e-6))
        (folder / "lines.txt").write_text(text)
        return at_rest.tensions.ravel() / self._si.force

    @contextmanager
    def running(self, clock: Clock, displacement: Array) -> Iterator[None]:
        self._clock, self._time, self._motion = clock, 0.0, np.zeros((4, len(displacement)))
        self._sent: deque[Array] = deque()
        with tempfile.TemporaryDirectory() as folder:
            command = self._command(clock.step * self._si.time)
            static = self._write_input(Path(folder), displacement)
            self._log, pipe = Path(folder, "errors.txt"), subprocess.PIPE
            with self._log.open("w") as errors:
                self._process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=errors, cwd=folder
                )
            try:
                self._send(displacement, 0 * displacement)
                self._loads = np.tile(self._receive(), (3, 1))
                self._compare(self._readings[: len(static)], static)
                yield
            finally:
                self._process.kill()
                with suppress(OSError):
                    self._process.communicate()

    def _compare(self, found: Array, static: Array) -> None:
        gaps = np.abs(found - static) / (static.max() or 1.0)
        if gaps.max() > _NOTED_GAP:
            line = self._moorings.mooring.lines[int(gaps.argmax()) // 2]
            log.warning(
                f"{line.place}: at the start, MoorDyn's tension in this line differs from MoorPy's "
                f"by {gaps.max():.0%} of the greatest; give it more segments."
            )

    def begin_step(self, index: int, motion: Array) -> None:
        step, self._time = self._clock.step, index * self._clock.step
        # The first step has no acceleration to go by, and the second no change of it.
        self._motion[3] = motion[2] - self._motion[2] if index > 1 else 0.0
        self._motion[:3] = motion
        onward = (1, step, step**2 / 2, step**2 / 6), (0, 1, step, step / 2)
        # The next state goes before the last is answered, so that MoorDyn never waits.
        self._send(*(onward @ self._motion))
        if index:
            self._loads[:2], self._loads[2] = self._loads[1:].copy(), self._receive()

    def __call__(self, time: float, displacement: Array, velocity: Array) -> Array:
        s = (time - self._time) / self._clock.step
        return (s * (s + 1) / 2, -s * (s + 2), (s + 1) * (s + 2) / 2) @ self._loads

    def readings(self) -> Array:
        return self._readings
