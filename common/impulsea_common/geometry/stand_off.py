"""Where the flow is sampled, for points that are closer to a hull than its panels are wide.

There the potential is still good, but the velocity feels the edges of the panels. So it is taken at
two places further out, and carried back along a straight line.
"""

from dataclasses import dataclass

import numpy as np

from impulsea_common.geometry.clearance import inside, nearest_on
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array

# From the hull, over the root of the nearest panel's area: the least distance at which the
# potential is taken, and the nearer of the two for the velocity. The other is twice that.
_FOR_POTENTIAL, _FOR_VELOCITY = 0.01, 0.3


@dataclass(frozen=True, eq=False)
class StandOff:
    """`samples` has a row for each point, and then two for each of those listed in `close`.

    `shares` say how far each of those lies from its nearer sample towards the hull, over the
    distance between the two.
    """

    samples: Array
    close: Array
    shares: Array

    def gather(self, flow: Array) -> Array:
        """The potential and the velocity (..., samples, 4), carried to (..., points, 4)."""
        count = len(self.samples) - 2 * len(self.close)
        own, nearer, further = np.split(flow, [count, count + len(self.close)], axis=-2)
        own = own.copy()
        own[..., self.close, 1:] = (nearer + self.shares[:, None] * (nearer - further))[..., 1:]
        return own


def stand_off(hull: Hull, points: Array, depth: float) -> StandOff:
    """A point that is in the hull is taken as on it, at the nearest place."""
    panels = hull.panels
    feet, owners = nearest_on(panels, points)
    sizes = np.sqrt(panels.areas[owners])
    gaps = norm(points - feet) * ~inside(hull, points, depth) / sizes
    (near,) = np.nonzero(gaps < _FOR_VELOCITY)
    feet, gaps, sizes = feet[near], gaps[near, None], sizes[near, None]
    outward = np.where(gaps > 1e-6, points[near] - feet, -panels.normals[owners[near]])
    outward *= sizes / norm(outward)[:, None]

    def out_to(gap: Array | float) -> Array:
        return (feet + gap * outward).clip([-np.inf, -np.inf, -depth], [np.inf, np.inf, 0.0])

    own, nearer, further = points.copy(), out_to(_FOR_VELOCITY), out_to(2 * _FOR_VELOCITY)
    own[near] = np.where(gaps < _FOR_POTENTIAL, out_to(_FOR_POTENTIAL), points[near])
    # In a narrow gap, or a sharp corner, there is no room further out.
    room = norm(further - nearest_on(panels, further)[0]) / sizes[:, 0]
    kept = (room > _FOR_VELOCITY / 2) & ~inside(hull, further, depth)
    samples = np.vstack([own, nearer[kept], further[kept]])
    return StandOff(samples, near[kept], 1 - gaps[kept, 0] / _FOR_VELOCITY)
