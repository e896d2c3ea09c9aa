"""Tops that lie just under the surface, where the waves are shorter than the panels."""

import numpy as np

from impulsea_common.geometry.panels import Panels
from impulsea_common.units import Array

# Water this deep, over a panel's size, gave errors of a quarter of the peak or more in the heave
# coefficients of a flap and of a pontoon; at a tenth, their marching diverged.
_SHALLOW = 0.6
# A top is within 25 degrees of level. A steeper face soon leaves the shallow water.
_LEVEL = 0.9
# A bulb that is awash has a few such panels, but under this share of the ship's wetted area.
_LEAST_SHARE = 0.02

TOP_CURE = "refine the top until its panels are no wider than it is deep, or bring it to z = 0"


def shallow_top(panels: Panels) -> Array:
    """Which of one body's panels make such a top; none if they are too few to matter."""
    depths, areas = -panels.centroids[:, 2], panels.areas
    top = (panels.normals[:, 2] < -_LEVEL) & (depths < _SHALLOW * np.sqrt(areas))
    return top & (areas[top].sum() > _LEAST_SHARE * areas.sum())
