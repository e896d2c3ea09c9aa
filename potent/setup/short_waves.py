"""How much of the short-wave filter a hull needs."""

import math

import numpy as np

from common.decks.potential_control import Switch
from common.geometry.curved import CurvedPanels
from common.geometry.hull import Hull
from common.geometry.panels import norm
from common.geometry.resolution import Resolution
from common.units import Array
from potent.green.filters import Filter, LateFade, NoFilter, ShortWaveFilter, SteepLateFade

_STEEPEST_SAFE_FLARE = math.radians(25)
# A panel's effect on itself through the surface, by the centroid rule; its own jump is 2 pi.
_LARGEST_SAFE_ECHO = 1.0
_SINKING = 0.05


def _troublesome(hull: Hull) -> Array:
    """Panels that lie wide and shallow, and so stir up waves shorter than themselves."""
    panels = hull.panels
    slopes = np.abs(panels.normals[:, 2])
    chosen = slopes * panels.areas / (2 * panels.centroids[:, 2] ** 2) > _LARGEST_SAFE_ECHO
    chosen[hull.waterline.panels] |= slopes[hull.waterline.panels] > math.sin(_STEEPEST_SAFE_FLARE)
    return chosen


def choose_filter(hull: Hull, speed: float, switch: Switch) -> Filter:
    if switch is Switch.OFF:
        return NoFilter()
    panels, length = hull.panels, Resolution(hull).panel_length
    # At speed short waves are left behind, and later sinking would only harm the tau = 1/4 tail.
    passing = panels.extent / speed if speed > 0 else math.inf
    troublesome = _troublesome(hull)
    if switch is Switch.ON or troublesome.any():
        widths = norm(panels.sides[..., :2]).max(axis=1) + 4 * panels.centroids[:, 2]
        length = float(np.max(widths[troublesome], initial=length))
        return ShortWaveFilter(length / 2, _SINKING * math.sqrt(length), passing)
    if not len(hull.waterline):
        return NoFilter()
    # By this time, the shortest trusted waves have crossed the whole hull.
    crossing = 2 * panels.extent * math.sqrt(Resolution(hull).wavenumber)
    if isinstance(panels, CurvedPanels):
        return SteepLateFade(0.02 * length, crossing, passing)
    return LateFade(0.1 * length, crossing, passing)
