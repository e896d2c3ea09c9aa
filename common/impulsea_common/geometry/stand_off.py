"""Where the flow is sampled, for points that are closer to a hull than its panels are wide.

There the velocity feels the edges of the panels. So it is taken at two places further out, and
carried back along a straight line. The potential is smoother, and is taken from much nearer.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.clearance import inside, nearest_on
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.units import Array

# From the hull, over the root of the nearest panel's area: where a point on it is put, the least
# distance at which the potential is taken, and the nearer of the two for the velocity.
_JUST_OFF, _FOR_POTENTIAL, _FOR_VELOCITY = 0.002, 0.1, 0.3


@frozen
class StandOff:
    """`places` are the points, with any that were on the hull or in it put just outside.

    `samples` has a row for each, and then two for each of those listed in `close`. `shares` say how
    far those lie from their nearer sample towards the hull, over the distance between the two.
    """

    places: Array
    samples: Array
    close: Array
    shares: Array

    def gather(self, flow: Array) -> Array:
        """The potential and the velocity (..., samples, 4), carried to (..., points, 4)."""
        count, close = len(self.places), self.close
        own, nearer, further = np.split(flow, [count, count + len(close)], axis=-2)
        own, velocity = own.copy(), (nearer + self.shares[:, None] * (nearer - further))[..., 1:]
        own[..., close, 0] += dot(velocity, self.places[close] - self.samples[close])
        own[..., close, 1:] = velocity
        return own


def stand_off(hull: Hull, points: Array, depth: float) -> StandOff:
    panels = hull.panels
    feet, owners = nearest_on(panels, points)
    sizes = np.sqrt(panels.typical_areas[owners])
    gaps = norm(points - feet) * ~inside(hull, points, depth) / sizes
    (near,) = np.nonzero(gaps < _FOR_VELOCITY)
    feet, gaps, sizes = feet[near], gaps[near, None], sizes[near, None]
    outward = np.where(gaps > 1e-6, points[near] - feet, -panels.normals[owners[near]])
    outward *= sizes / norm(outward)[:, None]

    def out_to(least: float) -> Array:
        moved = (feet + least * outward).clip([-np.inf, -np.inf, -depth], [np.inf, np.inf, 0.0])
        return np.where(gaps < least, moved, points[near])

    places, further = points.copy(), out_to(2 * _FOR_VELOCITY)
    places[near] = out_to(_JUST_OFF)
    # In a narrow gap, or a sharp corner, there is no room further out.
    room = norm(further - nearest_on(panels, further)[0]) / sizes[:, 0]
    kept = (room > _FOR_VELOCITY / 2) & ~inside(hull, further, depth)
    own = places.copy()
    own[near[kept]] = out_to(_FOR_POTENTIAL)[kept]
    samples = np.vstack([own, out_to(_FOR_VELOCITY)[kept], further[kept]])
    return StandOff(places, samples, near[kept], 1 - gaps[kept, 0] / _FOR_VELOCITY)
