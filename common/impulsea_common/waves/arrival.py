"""When each length of the impulsive wave is at the hull, which the record has to cover."""

import math

import numpy as np

from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity

# The wave is faded in, and its answer faded out, over about this share of each half of the record.
FADED_SHARE = 0.175


def arrival_times(setting: Setting, heading: float, wavenumber: Array | float) -> Array:
    """(2, ...): how long before t = 0 these waves reach the hull, and how long after they leave."""
    train, panels = setting.wave_train(heading), setting.hull.panels
    along = panels.centroids @ train.direction
    # Following waves that keep pace with the hull are handled apart, as lingering shapes.
    closing = group_velocity(wavenumber, setting.depth) + max(0.0, -train.encounter.drift)
    # A group of waves is not a point: it is spread over about this time.
    spread = 1.5 * math.sqrt(panels.extent)
    ahead, behind = max(-along.min(), 0.0), max(along.max(), 0.0) + np.ptp(along) / 4
    return np.array([ahead / closing + spread, behind / closing + spread])
