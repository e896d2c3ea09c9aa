"""The lift of the first body's rudder on its parts, which acts at the rudder's centre."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.rudder import Rudder
from respon.sectional.sections import Sections


@frozen
class RudderLift:
    sections: Sections
    rudder: Rudder

    @cached_property
    def on_parts(self) -> Array:
        """(6 parts,): the load of a unit lift, about the origin."""
        frame = self.sections.solution.setting.bodies[0]
        levers = self.sections.at_points(frame.local(self.rudder.point[None]))[:, :, 0]
        return (levers @ (frame.axes @ self.rudder.across)).ravel()

    def of_motion(self, sums: Array) -> Array:
        """(2, readings, modes): these `sums` of its loads, for a unit displacement and velocity."""
        return np.einsum("r,om->orm", sums @ self.on_parts, self.rudder.lift)
