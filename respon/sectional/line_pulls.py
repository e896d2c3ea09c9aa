"""The mooring lines' pulls on the parts of the first body, which act at their fairleads."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.sectional.sections import Sections
from respon.station.attachments import Attachments
from respon.station.moorings import Pull

if TYPE_CHECKING:
    from respon.simulation.cummins import Simulation


@frozen
class LinePulls:
    """Each load is (parts, 6), about the origin and in axes that turn with the body.

    `pull` is that at the mean position.
    """

    sections: Sections
    fairleads: Attachments
    pull: Pull

    @cached_property
    def _to_parts(self) -> Array:
        """(parts, 6, fairleads, 3)."""
        own = self.fairleads.bodies == 0
        return self.sections.at_points(self.fairleads.points) * own[:, None]

    def _of(self, forces: Array, displacements: Array) -> Array:
        """(times, parts, 6), of `forces` (times, fairleads, 3) in the hull's axes."""
        from scipy.spatial.transform import Rotation

        axes = self.sections.solution.setting.bodies[0].axes
        turned = forces @ axes.T @ Rotation.from_euler("xyz", displacements[:, 3:6]).as_matrix()
        return np.tensordot(turned, self._to_parts, ((1, 2), (2, 3)))

    @cached_property
    def mean(self) -> Array:
        return self._of(self.pull.forces[None], self.pull.displacement[None])[0]

    @cached_property
    def slopes(self) -> Array:
        """(parts, 6, modes). The mean pull turns in the body's axes as the body does."""
        axes = self.sections.solution.setting.bodies[0].axes
        slopes = axes @ self.pull.force_slopes
        turning = np.cross((self.pull.forces @ axes.T)[:, None], np.eye(3))
        slopes[:, :, 3:6] += turning.swapaxes(1, 2)
        return np.tensordot(self._to_parts, slopes, 2)

    def simulated(self, simulation: "Simulation") -> Array:
        """(times, parts, 6)."""
        readings = simulation.records["mooring"].readings[:: simulation.substeps]
        forces = readings[:, self.pull.tensions.size :].reshape(len(readings), -1, 3)
        return self._of(forces, simulation.sampled[0])
