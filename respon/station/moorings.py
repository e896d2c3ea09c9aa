"""A mooring on the bodies: its pull, stiffness and tensions at any displacement of theirs."""

import math
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.mooring import Hold, Mooring, Point
from impulsea_common.solution import Solution
from impulsea_common.units import Array, direction
from respon.request import Request
from respon.station.attachments import Attachments
from respon.station.si import SIUnits, si_units
from respon.station.static_lines import StaticLines

# Shares of the depth: two sea beds that differ by more are remarked on, and an anchor is on the
# bed if it is this close.
_OTHER_BED, _ON_THE_BED = 0.05, 1e-3
# A fairlead further outside its body than this share of the body's size is remarked on.
_FAR_OUTSIDE = 0.5
# Radians, for the change of the lines' moments as their arms turn.
_NUDGE = 1e-6


@frozen
class Pull:
    """At one `displacement`, in the internal units. `tensions` are (lines, ends), and `forces`
    (fairleads, 3) in the hull's axes. Each of the `slopes` has a last axis over the modes.
    """

    displacement: Array
    load: Array
    tensions: Array
    forces: Array
    stiffness: Array
    tension_slopes: Array
    force_slopes: Array


def _depth(mooring: Mooring, solved: float) -> float:
    """The file's, or else the run's, or else in deep water that of the deepest anchor."""
    heights = [p.position[2] for p in mooring.points if p.hold is Hold.ANCHOR]
    deepest = -np.nanmin([*heights, 0.0])
    depth = mooring.options.get("WtrDpth") or (solved if math.isfinite(solved) else deepest)
    if not depth and np.isnan(heights).any():
        raise Place(mooring.path).error("an anchor is on the sea bed, so give WtrDpth")
    if math.isfinite(solved) and abs(depth / solved - 1) > _OTHER_BED:
        log.warning(
            f"{mooring.path}: the lines lie in {depth:g} m of water, but the hull was solved in "
            f"{solved:g} m."
        )
    # With no anchor in deep water, no line can reach the bed.
    return depth or 2 * sum(line.length for line in mooring.lines)


class Moorings:
    """`mooring` has every point in the hull's axes, in metres, and its depth among its options."""

    def __init__(self, request: Request, solution: Solution) -> None:
        given, setting = request.site.mooring, solution.setting
        assert given is not None
        self.si: SIUnits = si_units(request, setting)
        self._setting, self._turns = setting, np.nonzero(setting.is_rotation)[0]
        depth = _depth(given, setting.depth * self.si.length)
        points = tuple(self._in_hull_axes(point, depth) for point in given.points)
        self.mooring = replace(given, points=points, options=given.options | {"WtrDpth": depth})
        fairleads = [points[index] for index in given.held_by(Hold.FAIRLEAD)]
        local = [setting.bodies[p.body].local(p.position / self.si.length) for p in fairleads]
        self.fairleads = Attachments(
            solution, np.array([p.body for p in fairleads]), np.array(local)
        )
        self._check_fairleads(fairleads)
        self.lines = StaticLines(self.mooring, self.si)

    def _in_hull_axes(self, point: Point, depth: float) -> Point:
        setting, length = self._setting, self.si.length
        if point.hold is Hold.FAIRLEAD and point.body >= len(setting.bodies):
            raise point.place.error(
                f"this point is on body {point.body + 1}, but the run has {len(setting.bodies)}"
            )
        if point.in_body_axes:
            frame = setting.bodies[point.body]
            return replace(point, position=length * frame.origin + point.position @ frame.axes)
        place = setting.placement
        axes = np.array([direction(place.turn), direction(place.turn + 90), [0, 0, 1]])
        origin = np.array([place.x, place.y, 0]) * length / setting.scales.length
        position = axes @ (np.nan_to_num(point.position, nan=-depth) - origin)
        if point.hold is Hold.ANCHOR and position[2] < -depth * (1 + _ON_THE_BED):
            raise point.place.error(
                f"this anchor is at z = {position[2]:g} m, under the sea bed at {-depth:g} m; move "
                "it, or give WtrDpth"
            )
        if position[2] < -depth * (1 - _ON_THE_BED):
            position[2] = -depth
        return replace(point, position=position, force=axes @ point.force)

    def _check_fairleads(self, points: list[Point]) -> None:
        for point, place in zip(points, self.fairleads.at_rest, strict=True):
            panels = self._setting.closed_body(point.body)
            corners = panels.vertices.reshape(-1, 3)
            gap = np.abs(place - np.clip(place, corners.min(axis=0), corners.max(axis=0))).max()
            if gap > _FAR_OUTSIDE * panels.extent:
                log.warning(
                    f"{point.place}: this fairlead is {gap * self.si.length:.3g} m outside its "
                    "body. A Vessel point is in the body's own axes, and a body of the file is "
                    "placed in the earth's."
                )

    def at(self, displacement: Array, by_angles: bool = False) -> Pull:
        """The moments are about each body's axes at rest or, `by_angles`, about the axes of its
        roll, pitch and yaw, as the equations of large motions have them.
        """
        si, which = self.si, 1 if by_angles else 2
        moved = self.fairleads.moved(displacement)
        state = self.lines.at(si.length * moved[0])
        forces, rates = state.forces / si.force, moved[1].reshape(-1, len(displacement))
        force_slopes = state.force_slopes @ rates * (si.length / si.force)
        load = np.tensordot(forces, moved[which], 2)
        stiffness = -np.tensordot(moved[which], force_slopes, ((0, 1), (0, 1)))
        for turn in self._turns:
            nudged = displacement.copy()
            nudged[turn] += _NUDGE
            turned = np.tensordot(forces, self.fairleads.moved(nudged)[which], 2)
            stiffness[:, turn] -= (turned - load) / _NUDGE
        return Pull(
            displacement.copy(),
            load,
            state.tensions / si.force,
            forces,
            stiffness,
            state.tension_slopes @ rates * (si.length / si.force),
            force_slopes,
        )
