"""A rudder under an autopilot, as a linear foil in the undisturbed stream."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain


def lift_slope(aspect_ratio: float) -> float:
    """The lift coefficient for each radian of attack, by the formula of Fujii and Tuda (1961)."""
    return 6.13 * aspect_ratio / (aspect_ratio + 2.25)


@frozen
class Rudder:
    """At the `point` of a `body`, with its lift along `across`, which is to port of the course.

    Those are in the hull's axes. `lever` is how far each mode moves the point that way, and `yaw`
    how far it turns the ship. The rudder's angle is `command[0] @ x + command[1] @ x'`, and is
    positive where it turns her to starboard. `lifting` is half the area times the lift slope.
    """

    body: int
    point: Array
    across: Array
    lever: Array
    yaw: Array
    lifting: float
    speed: float
    gains: tuple[float, ...]
    command: Array

    @property
    def lift(self) -> Array:
        """(2, modes): for a unit displacement and a unit velocity, in calm water.

        The angle of attack is the rudder's, plus the yaw, less the drift of the point.
        """
        attack = self.speed * self.command + np.array([self.speed * self.yaw, -self.lever])
        return self.lifting * self.speed * attack

    @property
    def matrices(self) -> Array:
        """(2, modes, modes): the stiffness and the damping that it adds."""
        return -self.lever[:, None] * self.lift[:, None]

    def lift_in_waves(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """From the orbital velocity of a unit wave, whose crest is at the hull's origin."""
        flow = train.velocity_along(wavenumbers, self.point[None], self.across[None])[:, 0]
        return self.lifting * self.speed * flow
