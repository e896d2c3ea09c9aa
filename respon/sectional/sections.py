"""The first body divided by cuts: each part's mass, weight and buoyancy, in the internal units.

A load is the sum of the forces on the part beyond a cut, less its inertia, in axes that turn with
the body. Arrays over parts end with the whole body. What its balance leaves over is the sum of the
forces that are neither pressure nor weight. They are spread like the mass: each part takes the
share that the acceleration they would give the whole body asks of it.
"""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.loading.blocks import MassBlocks
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.modes import rigid_components
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array
from respon.sectional.parts import Cut, PartWeights, part_weights

_UP = np.array([0.0, 0.0, 1.0])
# (3, 6): the change of the earth's vertical, in the body's axes, for a unit motion in each mode.
TILT = np.hstack([np.zeros((3, 3)), np.cross(_UP, np.eye(3)).T])


def _upward(size: float, point: Array) -> tuple[Array, Array]:
    """The load (6,) of a vertical force at a point of the body, and its change (6, modes)."""
    return (
        size * rigid_components(point, _UP),
        size * rigid_components(np.tile(point, (6, 1)), TILT.T),
    )


def _still_pressure(setting: Setting, cuts: list[Cut]) -> tuple[Array, Array]:
    """The load (parts, 6) of still water, and its change (parts, 6, modes) as the hull moves."""
    panels, frame = setting.closed_body(0), setting.bodies[0]
    points = panels.gauss_points.reshape(-1, 3)
    weights = part_weights(panels, frame, cuts).at_gauss.reshape(len(cuts) + 1, 6, -1)
    return -weights @ points[:, 2], -weights @ frame.rigid_displacements(points)[..., 2].T


@frozen
class Sections:
    """`restoring` (6, 6) is the whole body's, as its equations of motion have it."""

    solution: Solution
    blocks: MassBlocks
    restoring: Array
    cuts: list[Cut]

    @cached_property
    def tolerance(self) -> float:
        return ROUNDING * self.solution.setting_at_rest.closed_body(0).extent

    @cached_property
    def masses(self) -> Array:
        """(parts, 6, 6)."""
        blocks, sides = self.blocks, (self.blocks.forward_of, self.blocks.to_port_of)
        parts = (sides[cut.axis](cut.point[cut.axis], self.tolerance) for cut in self.cuts)
        return np.array([part.matrix() for part in (*parts, blocks)])

    @cached_property
    def to_loads(self) -> Array:
        """(6 cuts, 6 parts): from the parts' balances about the origin to the loads at the cuts."""
        shares = self.masses[:-1] @ np.linalg.pinv(self.masses[-1], rcond=1e-13, hermitian=True)
        spreading = np.hstack([np.eye(6 * len(self.cuts)), -shares.reshape(-1, 6)])
        transfers = np.array([cut.transfer for cut in self.cuts])
        return (transfers @ spreading.reshape(len(self.cuts), 6, -1)).reshape(spreading.shape)

    def loads(self, balances: Array) -> Array:
        """(..., parts, 6) to (..., cuts, 6)."""
        others = balances.shape[:-2]
        return (balances.reshape(*others, -1) @ self.to_loads.T).reshape(*others, -1, 6)

    def at_points(self, points: Array) -> Array:
        """(parts, 6, points, 3): the loads of unit forces at these points, in the body's axes.

        One in the plane of a cut goes with the side that has the centre of gravity.
        """
        sides = []
        for cut in self.cuts:
            heights, middle = cut.heights(points), cut.heights(self.blocks.centre)
            sides.append(np.where(np.abs(heights) > self.tolerance, heights, middle) > 0)
        levers = np.stack([rigid_components(points, 0 * points + axis) for axis in np.eye(3)], -1)
        return np.array([*sides, np.ones(len(points))])[:, None, :, None] * levers

    def weights_on(self, setting: Setting) -> PartWeights:
        return part_weights(setting.hull.panels, setting.bodies[0], self.cuts, setting.on_body(0))

    @cached_property
    def weights(self) -> PartWeights:
        """On the hull that was solved."""
        return self.weights_on(self.solution.setting)

    @cached_property
    def _at_rest(self) -> tuple[Array, Array]:
        return _still_pressure(self.solution.setting_at_rest, self.cuts)

    @property
    def in_still_water(self) -> Array:
        """(parts, 6): buoyancy and weight."""
        return self._at_rest[0] - self.masses[:, :, 2]

    def _tilted_weight(self) -> Array:
        """(parts, 6, modes): gravity's share along the body's axes under roll and pitch."""
        return -self.masses[:, :, :3] @ TILT

    @property
    def displaced_at_rest(self) -> Array:
        """(parts, 6, modes): the change of buoyancy and weight as the hull at rest is moved."""
        return self._at_rest[1] + self._tilted_weight()

    @cached_property
    def tilted_support(self) -> Array:
        """(6, modes): the change, in the body's axes, of the steady loads that hold it in place.

        One makes up for a weight that the buoyancy does not match. The other is the lift of the
        steady flow, which makes up the buoyancy of a running hull.
        """
        rest, setting = self.solution.setting_at_rest, self.solution.setting
        statics = hydrostatics(rest.body_hull(0))
        centre = statics.centre_of_buoyancy
        left = _upward(statics.volume, centre)[0] - self.masses[-1, :, 2]
        change = np.zeros((6, 6))
        change[:, 3:] = np.hstack([np.cross(np.eye(3), half) for half in np.split(left, 2)]).T
        if rest is not setting:
            running = hydrostatics(setting.hull)
            level = np.append(centre[:2], running.centre_of_buoyancy[2])
            change += _upward(statics.volume, level)[1]
            change -= _upward(running.volume, running.centre_of_buoyancy)[1]
        return change

    @cached_property
    def displaced(self) -> Array:
        """(parts, 6, modes): the change of buoyancy and weight as the solved hull moves."""
        setting = self.solution.setting
        runs = setting is not self.solution.setting_at_rest
        pressure = _still_pressure(setting, self.cuts) if runs else self._at_rest
        change = pressure[1] + self._tilted_weight()
        change[-1] = -self.restoring - self.tilted_support
        return change
