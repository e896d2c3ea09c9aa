"""How much of the short-wave filter a hull needs."""

import math
from dataclasses import replace

import numpy as np

from impulsea_common.decks.potential_control import Switch
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import norm
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.units import Array
from potent.green.filters import Filter, NoFilter, PatientFilter, ShortWaveFilter
from potent.integrals.schemes import scheme_of
from potent.integrals.surface import Surface

_STEEPEST_SAFE_FLARE = math.radians(25)
# A panel's effect on itself through the surface, by the centroid rule; its own jump is 2 pi.
_LARGEST_SAFE_ECHO = 1.0
_SINKING = 0.05
# With fewer panels than this along the hull, sinking from the start costs several per cent.
_FINE_MESH = 64
# In sqrt(extent / g): until the hull's own waves have left, or less if it would ring meanwhile.
_WAIT, _WAIT_IF_RINGING = 7.0, 5.0


def wide_and_shallow(hull: Hull) -> Array:
    """Panels that lie wide and shallow, and so stir up waves shorter than themselves."""
    panels = hull.panels
    slopes = np.abs(panels.normals[:, 2])
    chosen = slopes * panels.areas / (2 * panels.centroids[:, 2] ** 2) > _LARGEST_SAFE_ECHO
    chosen[hull.waterline.panels] |= slopes[hull.waterline.panels] > math.sin(_STEEPEST_SAFE_FLARE)
    return chosen


def _is_sampled_too_high(surface: Surface) -> bool:
    """Whether some patch along the waterline is too shallow to be sampled from below."""
    hull, samples = surface.hull, surface.unknowns.samples
    own = hull.waterline.panels % len(hull.sector)
    high = np.isin(own, samples) & (-hull.sector.centroids[own, 2] < surface.least_depth / 2)
    return bool(hull.waterline.lengths[high].sum() > 0.1 * hull.waterline.lengths.sum())


def _filter(hull: Hull, speed: float, switch: Switch) -> Filter:
    if switch is Switch.OFF:
        return NoFilter()
    panels, length = hull.panels, Resolution(hull).panel_length
    # At speed short waves are left behind, and later sinking would only harm the tau = 1/4 tail.
    passing = panels.extent / speed if speed > 0 else math.inf
    troublesome = wide_and_shallow(hull)
    if switch is Switch.ON or troublesome.any():
        widths = norm(panels.sides[..., :2]).max(axis=1) + 4 * panels.centroids[:, 2]
        length = float(np.max(widths[troublesome], initial=length))
        return ShortWaveFilter(length / 2, _SINKING * math.sqrt(length), passing)
    if not len(hull.waterline):
        return NoFilter()
    # By this time, the shortest trusted waves have crossed the whole hull.
    crossing = 2 * panels.extent * math.sqrt(Resolution(hull).wavenumber)
    return scheme_of(hull).late_fade(length, crossing, passing)


def with_patience(chosen: Filter, hull: Hull, speed: float) -> Filter:
    """On a coarse hull at zero speed, a filter that waits before it sinks."""
    fine = _FINE_MESH * Resolution(hull).panel_length < hull.panels.extent
    if speed > 0 or fine or not isinstance(chosen, ShortWaveFilter):
        return chosen
    flared = hull.panels.normals[hull.waterline.panels, 2] > math.sin(_STEEPEST_SAFE_FLARE)
    rings = flared.any() and scheme_of(hull).rings_under_flare
    wait = (_WAIT_IF_RINGING if rings else _WAIT) * math.sqrt(hull.panels.extent)
    return PatientFilter(chosen.depth, chosen.sinking, chosen.limit, wait)


def without_short_waves(surface: Surface, speed: float, switch: Switch) -> tuple[Filter, Surface]:
    """The filter, and the surface to march on.

    An upright curved hull needs no filter if its highest Gauss points can follow from lower ones.
    """
    hull = surface.hull
    chosen, depth = _filter(hull, speed, switch), scheme_of(hull).least_sample_depth(hull)
    if not depth or isinstance(chosen, ShortWaveFilter) or wide_and_shallow(hull).any():
        return chosen, surface
    lowered = replace(surface, least_depth=depth)
    if switch is Switch.AUTO and _is_sampled_too_high(lowered):
        return _filter(hull, speed, Switch.ON), surface
    return chosen, lowered
