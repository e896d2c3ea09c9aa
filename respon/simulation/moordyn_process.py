"""MoorDyn, in a process of its own, as it prints, writes files, and may end that process.

It is run as a script, in a folder that holds `lines.txt`, and imports nothing of ours. Its
arguments are the number of coordinates, the duration of a step, and the parts that this is taken in
while the lines are taut and when they may not be. Each message in is the fairleads' positions and
velocities after a step; the first gives the start. Each answer is the fairleads' forces, and the
tension at each line's two ends. All are doubles, in SI units.
"""

import os
import sys
from array import array
from math import hypot
from typing import Any, BinaryIO

NO_MOORDYN = 3
# A line is surely taut if the level part of the pull at each end, carried on for two more steps, is
# over this share of its whole pull at the start. It must have been so for `_WARY` steps.
_TAUT, _WARY = 0.1, 20


class _Lines:
    def __init__(self, moordyn: Any, start: list[float], channel: BinaryIO) -> None:
        self._moordyn, self._state, self._channel = moordyn, start, channel
        self._system, self._time = moordyn.Create("lines.txt"), 0.0
        moordyn.SetVerbosity(self._system, moordyn.LEVEL_ERR)
        positions, still = start[: len(start) // 2], start[len(start) // 2 :]
        if moordyn.Init(self._system, positions, still):
            sys.exit("it could not find the lines' shape at rest")
        count = moordyn.GetNumberLines(self._system)
        lines = [moordyn.GetLine(self._system, 1 + index) for index in range(count)]
        self._ends = [(line, node) for line in lines for node in (0, moordyn.GetLineN(line))]
        pulls = self._answer(moordyn.Step(self._system, positions, still, 0.0, 0.0))
        self._least = [_TAUT * hypot(*pull) for pull in pulls]
        self._level, self._wary = [hypot(*pull[:2]) for pull in pulls], _WARY

    def _answer(self, forces: Any) -> list[Any]:
        pulls = [self._moordyn.GetLineNodeForce(line, node) for line, node in self._ends]
        self._channel.write(array("d", [*forces, *(hypot(*pull) for pull in pulls)]).tobytes())
        self._channel.flush()
        return pulls

    def step(self, end: list[float], duration: float, taut: int, slack: int) -> None:
        """MoorDyn moves a fairlead in a straight line, so it is led along a cubic in short ones."""
        count, parts = len(end) // 2, slack if self._wary else taut
        here, step = self._state[:count], duration / parts
        corners = list(zip(here, self._state[count:], end[:count], end[count:], strict=True))
        for part in range(1, parts + 1):
            s = part / parts
            a, b, c = s * s * (3 - 2 * s), duration * s * (1 - s) ** 2, duration * s * s * (s - 1)
            there = [x + a * (y - x) + b * u + c * v for x, u, y, v in corners]
            rates = [(y - x) / step for x, y in zip(here, there, strict=True)]
            forces = self._moordyn.Step(self._system, here, rates, self._time, step)
            here, self._time = there, self._time + step
        level = [hypot(*pull[:2]) for pull in self._answer(forces)]
        each = zip(level, self._level, self._least, strict=True)
        is_taut = all(min(now, 3 * now - 2 * before) > least for now, before, least in each)
        self._state, self._level = end, level
        self._wary = max(self._wary - 1, 0) if is_taut else _WARY


def main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        import moordyn
    except ImportError:
        sys.exit(NO_MOORDYN)
    count, duration, taut, slack = sys.argv[1:]

    def read() -> list[float]:
        return array("d", sys.stdin.buffer.read(16 * int(count))).tolist()

    lines = _Lines(moordyn, read(), channel)
    while end := read():
        lines.step(end, float(duration), int(taut), int(slack))


if __name__ == "__main__":
    main()
