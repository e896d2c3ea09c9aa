"""Volume, buoyancy and restoring coefficients of the wetted hull (manual 7.2)."""

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.hull import Hull
from impulsea_common.units import Array


@frozen_value
class Hydrostatics:
    """In the body's own coordinates. `waterplane` holds the moments of (1, y, -x), two by two."""

    volumes: Array
    wetted_area: float
    centre_of_buoyancy: Array
    waterplane: Array

    @property
    def volume(self) -> float:
        # The median ignores the one estimate that an open bottom spoils.
        return float(np.sort(self.volumes)[1])

    def restoring(self, mass: float, centre_of_gravity: Array) -> Array:
        """The 6 x 6 stiffness from buoyancy and weight."""
        stiffness = np.zeros((6, 6))
        stiffness[2:5, 2:5] = self.waterplane
        lever = self.volume * self.centre_of_buoyancy - mass * centre_of_gravity
        stiffness[3, 3] += lever[2]
        stiffness[4, 4] += lever[2]
        stiffness[3:5, 5] = -lever[:2]
        return stiffness


def hydrostatics(hull: Hull) -> Hydrostatics:
    points = hull.panels.gauss_points.reshape(-1, 3)
    elements = hull.panels.gauss_vector_areas.reshape(-1, 3)
    x, y, z = points.T
    volumes = -(elements * points).sum(axis=0)
    # The two faces of a plate leave only rounding.
    volumes[np.abs(volumes) < 1e-12 * (np.abs(elements * points)).sum()] = 0.0
    # Each moment goes through a horizontal normal, so the waterplane and an open bottom drop out.
    moments = -np.array(
        [elements[:, 0] @ x**2 / 2, elements[:, 1] @ y**2 / 2, elements[:, 1] @ (y * z)]
    )
    median = np.sort(volumes)[1]
    centre = moments / median - hull.origin if median else np.zeros(3)
    lift = np.array([np.ones_like(x), y, -x])
    waterplane = (lift * elements[:, 2]) @ lift.T
    if len(hull.waterline) == 0 and abs(waterplane[0, 0]) < 1e-6 * hull.panels.areas.sum():
        waterplane[:] = 0.0
    for axis, mirrored, row in ((0, hull.symmetry.x, 2), (1, hull.symmetry.y, 1)):
        if mirrored:
            centre[axis] = 0.0
            others = np.arange(3) != row
            waterplane[row, others] = waterplane[others, row] = 0.0
    return Hydrostatics(volumes, float(hull.panels.areas.sum()), centre, waterplane)
