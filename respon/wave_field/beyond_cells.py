"""The flow at speed away from the hull, where the cells of a panelled surface lose its waves.

It is that of the singularities of the far waves, on the hull and on the cells near it, in the
uniform stream.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.wave_field.fourier import FourierWaves

# Over the hull's extent: the cells' own flow gives way to the singularities' between these.
_ON_CELLS, _OFF_CELLS = 0.1, 0.22
# The most steps of the Fourier grid out to the furthest point.
_MOST_STEPS = 256
# Pairs of images between the surface and the bed, each way. They alternate, and are faded out.
_IMAGES = 8


def source_spacing(solution: Solution) -> float:
    """The waves that are kept are over three times this long."""
    if solution.surface:
        return 1.6 * solution.surface.cell_size
    return Resolution(solution.setting.hull).panel_length


def share_of_cells(solution: Solution, points: Array) -> Array:
    from scipy.spatial import cKDTree

    panels = solution.setting.hull.panels
    reach = cKDTree(panels.centroids[:, :2]).query(points[:, :2])[0] / panels.extent
    return smooth_step((_OFF_CELLS - reach) / (_OFF_CELLS - _ON_CELLS))


def _zero_on_surface(depth: float) -> Array:
    """The reflections whose potential is zero on the surface, and level at the bed."""
    if math.isinf(depth):
        return np.array([(1.0, 0.0, 1.0), (-1.0, 0.0, -1.0)])
    orders = np.arange(-_IMAGES, _IMAGES + 1)
    weights = (-1.0) ** orders * smooth_step((_IMAGES + 1 - np.abs(orders)) / _IMAGES)
    pairs = list(zip(2 * depth * orders, weights, strict=True))
    return np.array([(sign, shift, sign * weight) for sign in (1, -1) for shift, weight in pairs])


class FarFlow:
    """At `points`, from singularities at `sources`, which start with the hull's centroids."""

    def __init__(self, setting: Setting, sources: Array, spacing: float, points: Array) -> None:
        self._setting, self._points = setting, points
        self.waves = FourierWaves(setting, sources, spacing, points, _MOST_STEPS)

    @cached_property
    def _without_waves(self) -> Array:
        # Imported late, so that only those who ask for this wait for numba to load.
        from impulsea_common.green.off_hull import rankine_weights

        panels, reflections = self._setting.hull.panels, _zero_on_surface(self._setting.depth)
        return rankine_weights(panels, self._points, reflections) / (4 * np.pi)

    def of(self, frequency: float, strengths: Array) -> Array:
        """(points, 4): the pressure and the velocity, from `strengths` as `FarField` gives them."""
        setting, panels = self._setting, self._setting.hull.panels
        own = strengths[: len(panels), 0] / panels.areas[:, None]
        known = np.array([own[:, 0], -dot(own[:, 1:], panels.normals)])
        flow = self.waves.flow(frequency, strengths) + np.tensordot(self._without_waves, known)
        flow[:, 0] = setting.speed * flow[:, 1:] @ setting.course - 1j * frequency * flow[:, 0]
        return flow
