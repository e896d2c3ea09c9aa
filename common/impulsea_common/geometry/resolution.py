"""The sizes of the panels nearest the surface, which limit the waves that a mesh can carry."""

import math
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array

PANELS_PER_WAVE = 8
# A short-wave filter of depth d takes (k d)^2 from a wave, about 5 % at this k d.
MOST_FILTERED = 0.25


def surface_wavenumber(cell_size: float) -> float:
    """That of the shortest wave to be trusted on a panelled free surface."""
    return 2 * math.pi / (PANELS_PER_WAVE * cell_size)


def weighted_quantile(values: Array, weights: Array, share: float) -> float:
    """The mean of a band of the sorted values about `share`, so that rounding cannot flip it."""
    order = np.argsort(values)
    running = np.concatenate([[0], np.cumsum(weights[order])]) / weights.sum()
    overlap = np.diff(np.clip(running, share - 0.1, share + 0.1))
    return float(overlap @ values[order] / overlap.sum())


@frozen
class Resolution:
    hull: Hull

    @cached_property
    def panel_length(self) -> float:
        """The length of a typical waterline edge; for a submerged body, of a typical panel."""
        waterline, panels = self.hull.waterline, self.hull.panels
        if len(waterline):
            return weighted_quantile(waterline.lengths, waterline.lengths, 0.6)
        return weighted_quantile(norm(panels.sides).max(axis=1), panels.areas, 0.6)

    @cached_property
    def centroid_depth(self) -> float:
        """The depth of the shallow centroids, leaving aside a few slivers."""
        waterline, depths = self.hull.waterline, -self.hull.panels.centroids[:, 2]
        if len(waterline):
            return weighted_quantile(depths[waterline.panels], waterline.lengths, 0.2)
        return float(depths.min())

    @property
    def wavenumber(self) -> float:
        """That of the shortest wave to be trusted."""
        return 2 * math.pi / (PANELS_PER_WAVE * self.panel_length)
