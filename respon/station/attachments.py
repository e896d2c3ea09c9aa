"""Points that the bodies carry, such as fairleads. All is in the hull's axes and internal units."""

import math

import numpy as np

from impulsea_common.solution import Solution
from impulsea_common.units import Array

# The cross product of a with b is _CROSS @ b @ a.
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(2, 0, 1)


def _turning(angles: Array) -> tuple[Array, Array]:
    """The rotation by roll, then pitch, then yaw; and, as columns, the axis of each of those."""
    roll, pitch, yaw = angles.tolist()
    c4, c5, c6 = math.cos(roll), math.cos(pitch), math.cos(yaw)
    s4, s5, s6 = math.sin(roll), math.sin(pitch), math.sin(yaw)
    rotation = (
        (c6 * c5, c6 * s5 * s4 - s6 * c4, c6 * s5 * c4 + s6 * s4),
        (s6 * c5, s6 * s5 * s4 + c6 * c4, s6 * s5 * c4 - c6 * s4),
        (-s5, c5 * s4, c5 * c4),
    )
    return np.array(rotation), np.array(((c6 * c5, -s6, 0.0), (s6 * c5, c6, 0.0), (-s5, 0.0, 1.0)))


class Attachments:
    """`points` are each in the axes of their own body, whose index is in `bodies`.

    A generalized mode moves a point as it moves the nearest wetted panel of that body.
    """

    def __init__(self, solution: Solution, bodies: Array, points: Array) -> None:
        setting, self.bodies, self.points = solution.setting, bodies, points
        self.at_rest = np.zeros_like(points)
        # (points, 3, modes), for the modes that move them in straight lines.
        self._straight = np.zeros((len(points), 3, len(solution.modes)))
        self._carriers = []
        for index, frame in enumerate(setting.bodies):
            if not len(own := np.nonzero(bodies == index)[0]):
                continue
            first, axes = frame.first_mode, frame.axes.T
            self.at_rest[own] = frame.origin + points[own] @ frame.axes
            self._straight[own, :, first : first + 3] = axes
            self._carriers.append((own, slice(first + 3, first + 6), axes, points[own]))
            if frame.generalized:
                from scipy.spatial import cKDTree

                panels, modes = np.nonzero(setting.on_body(index))[0], first + 6
                tree = cKDTree(setting.hull.panels.centroids[panels])
                nearest = panels[tree.query(self.at_rest[own])[1]]
                shapes = solution.modes.displacements[modes : modes + frame.generalized, nearest]
                self._straight[own, :, modes : modes + frame.generalized] = shapes.transpose(
                    1, 2, 0
                )

    @property
    def levers(self) -> Array:
        """(points, 3, modes): their displacements in a small motion of each mode."""
        return self.moved(np.zeros(self._straight.shape[2]))[2]

    def moved(self, displacement: Array) -> tuple[Array, Array, Array]:
        """Their positions, after rotations of any size, and two arrays (points, 3, modes).

        The first gives their velocities from the modes' rates. The second gives the forces and
        moments on the bodies, in the axes that these have at rest, from forces at the points.
        """
        positions = self.at_rest + self._straight @ displacement
        rates, levers = self._straight.copy(), self._straight.copy()
        for own, turns, axes, points in self._carriers:
            rotation, spins = _turning(displacement[turns])
            arms = points @ rotation.T
            positions[own] += (arms - points) @ axes.T
            levers[own, :, turns] = about = axes @ (_CROSS @ arms.T).transpose(2, 0, 1)
            rates[own, :, turns] = about @ spins
        return positions, rates, levers
