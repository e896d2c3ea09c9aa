"""A mooring at rest, with its fairleads at given places. All is in SI units.

MoorPy gives each line's catenary. The lines are joined here, as MoorPy's own system gives no
slopes of the tensions, and finds its free points too slowly for a simulation.
"""

from typing import NamedTuple

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.frozen import frozen
from impulsea_common.mooring import Hold, Mooring
from impulsea_common.units import Array
from respon.station.one_line import NUDGE, HangingLine, quietly
from respon.station.si import SIUnits

_MOST_ITERATIONS, _MOST_SHORTENINGS = 300, 12
# Shares of the shortest line at a free point: its longest move, and the one that ends the search.
_LONGEST, _SETTLED = 0.3, 1e-6


@frozen
class LineState:
    """`forces` (fairleads, 3) and `tensions` (lines, ends), with their slopes along a last axis of
    the fairleads' coordinates. `positions` are those of all the points.
    """

    forces: Array
    tensions: Array
    force_slopes: Array
    tension_slopes: Array
    positions: Array


class _Pulls(NamedTuple):
    """The forces (lines, ends, 3) on the lines' ends, and those along all the points' coordinates.
    The slopes of each have a last axis of those coordinates.
    """

    ends: Array
    end_slopes: Array
    forces: Array
    slopes: Array


class StaticLines:
    """`mooring` has its points in one set of axes, and its depth among its options."""

    def __init__(self, mooring: Mooring, si: SIUnits) -> None:
        self._path, self._depth = mooring.path, mooring.options["WtrDpth"]
        self._lines = [HangingLine(line, si, self._depth) for line in mooring.lines]
        self._ends = np.array([line.ends for line in mooring.lines])
        self._fixed = np.isin(self._ends, mooring.held_by(Hold.ANCHOR))
        self._fairleads = np.array(mooring.held_by(Hold.FAIRLEAD))
        self._free = np.array(mooring.held_by(Hold.FREE), int)
        free = [mooring.points[index] for index in self._free]
        steady = [point.force - [0, 0, point.mass * si.gravity] for point in free]
        self._steady = np.reshape(steady, (-1, 3))
        volumes = np.array([point.volume for point in free])
        # A float that reaches the surface is taken as a cube.
        self._buoyancy, self._heights = si.density * si.gravity * volumes, np.cbrt(volumes) + 1e-9
        lengths = np.array([line.length for line in mooring.lines])
        joined = [lengths[(self._ends == index).any(axis=1)] for index in self._free]
        self._sizes = np.repeat([each.min() for each in joined], 3)
        self._clearances = NUDGE * np.repeat([each.max() for each in joined], 3)
        self._own, self._led = _coordinates(self._free), _coordinates(self._fairleads)
        self._positions = np.array([point.position for point in mooring.points])
        # How the free points follow the fairleads, from which the next search starts.
        self._following = np.zeros((3 * len(free), 3 * len(self._fairleads)))

    def _pulls(self, positions: Array) -> _Pulls:
        count, lines = len(positions), len(self._ends)
        ends, end_slopes = np.zeros((lines, 2, 3)), np.zeros((lines, 2, 3, count, 3))
        forces, slopes = np.zeros((count, 3)), np.zeros((count, 3, count, 3))
        for index, (line, own) in enumerate(zip(self._lines, self._ends, strict=True)):
            ends[index], slope = line.between(positions[own], self._fixed[index])
            end_slopes[index][:, :, own] = slope
            forces[own] += ends[index]
            slopes[own] += end_slopes[index]
        if len(free := self._free):
            wet = 0.5 - positions[free, 2] / self._heights
            forces[free] += self._steady
            forces[free, 2] += self._buoyancy * wet.clip(0, 1)
            slopes[free, 2, free, 2] -= self._buoyancy / self._heights * (np.abs(wet - 0.5) < 0.5)
        return _Pulls(
            ends, end_slopes.reshape(lines, 2, 3, -1), forces.ravel(), slopes.reshape(3 * count, -1)
        )

    def _newton(self, positions: Array, pulls: _Pulls) -> tuple[Array, Array]:
        """The free points' step towards their balance, and how they follow the fairleads.

        A point on the sea bed stays there unless it would rise clear. A spring that fades with the
        load keeps the step short where the lines are slack.
        """
        own, led = self._own, self._led
        load, stiffness = pulls.forces[own], -pulls.slopes[np.ix_(own, own)]
        pushes = np.column_stack([load, pulls.slopes[np.ix_(own, led)]])
        lying = (own % 3 == 2) & (positions.ravel()[own] <= -self._depth)
        moves = ~lying | (load > 0)
        while True:
            answers = np.zeros_like(pushes)
            springs = np.abs(load[moves]).max() / (_LONGEST * self._sizes)
            held = stiffness + np.diag(springs + 1e-12 * (1 + stiffness.max()))
            answers[moves] = np.linalg.solve(held[np.ix_(moves, moves)], pushes[moves])
            if not (stays := moves & lying & (answers[:, 0] < self._clearances)).any():
                return answers[:, 0], answers[:, 1:]
            moves &= ~stays

    def _shifted(self, positions: Array, step: Array) -> Array:
        """A free point that comes to the sea bed lies on it."""
        moved = positions.copy()
        moved[self._free] += step.reshape(-1, 3)
        landed = moved[self._free, 2] < self._clearances[::3] / 2 - self._depth
        moved[self._free[landed], 2] = -self._depth
        return moved

    def _settled(self, positions: Array) -> tuple[Array, _Pulls, Array]:
        """The points at their balance but for a last small step, the pulls there, and that step.

        The lines' energy is convex, so a step is shortened until it does not overshoot by much.
        """
        pulls, own = self._pulls(positions), self._own
        if not len(own):
            return positions, pulls, np.zeros(0)
        for _ in range(_MOST_ITERATIONS):
            step, self._following = self._newton(positions, pulls)
            if (np.abs(step) < _SETTLED * self._sizes).all():
                return positions, pulls, step
            for _ in range(_MOST_SHORTENINGS):
                tried = self._pulls(moved := self._shifted(positions, step))
                taken = (moved - positions).ravel()[own]
                before, after = pulls.forces[own] @ taken, tried.forces[own] @ taken
                if before > 0 and after > -0.8 * before:
                    break
                step = step * (max(before / (before - after), 0.2) if before > 0 else 0.3)
            positions, pulls = moved, tried
        raise RunError(
            f"{self._path}: the free points find no position of balance; check their masses and "
            "volumes, and give them places nearer to where they lie"
        )

    def at(self, fairleads: Array) -> LineState:
        own, led = self._own, self._led
        move = (fairleads - self._positions[self._fairleads]).ravel()
        positions = self._shifted(self._positions, self._following @ move)
        positions[self._fairleads] = fairleads
        with quietly():
            self._positions, pulls, step = self._settled(positions)
        ends = pulls.ends + pulls.end_slopes[..., own] @ step
        end_slopes, slopes = (
            each[..., led] + each[..., own] @ self._following
            for each in (pulls.end_slopes, pulls.slopes[led])
        )
        tensions = np.linalg.norm(ends, axis=-1)
        along = ends / np.where(tensions, tensions, 1.0)[..., None]
        return LineState(
            (pulls.forces + pulls.slopes[:, own] @ step)[led].reshape(-1, 3),
            tensions,
            slopes.reshape(-1, 3, len(led)),
            np.einsum("lei,leik->lek", along, end_slopes),
            self._positions,
        )


def _coordinates(points: Array) -> Array:
    return (3 * points[:, None] + np.arange(3)).ravel()
