"""The middle of the hull, about which anything that is only approximate is taken.

An error in a force would otherwise grow into one in a moment with the distance of the origin, and
the results would depend on where a mesh happens to have that.
"""

import numpy as np

from impulsea_common.solution import Setting
from impulsea_common.units import Array


def middle_of(setting: Setting) -> Array:
    """On the still water's surface, in the hull's axes."""
    corners = setting.hull.panels.vertices.reshape(-1, 3)
    return (corners.min(axis=0) + corners.max(axis=0)) / 2 * np.array([1, 1, 0])


def slides_of_middle(setting: Setting) -> Array:
    """(6, 2): how far it moves along x and y, in each of the first body's rigid modes."""
    return setting.bodies[0].rigid_displacements(middle_of(setting)[None])[:, 0, :2]


def yaw_arms(setting: Setting) -> Array:
    """The moment about the origin of a unit force at the middle, along x and along y."""
    x, y, _ = middle_of(setting)
    return np.array([-y, x])
