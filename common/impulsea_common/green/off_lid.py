"""The flow that a damping lid's sinks make at points in the water."""

from functools import cached_property

import numpy as np

from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.green.field_kernels import NORMAL_VELOCITY, SLOPES, add_rankine, add_waves
from impulsea_common.green.pulsating import source_rules, waves_at
from impulsea_common.green.rankine import panel_frames, rigid_images
from impulsea_common.units import Array

_PAIRS_AT_ONCE = 100_000


class OffLid:
    """It is to be added to `OffHull`'s flow."""

    def __init__(self, panels: Panels, depth: float, points: Array) -> None:
        self._panels, self._depth, self._points = panels, depth, np.array(points, float)
        count = 1 + len(points) * len(panels) // _PAIRS_AT_ONCE
        self._bands = np.array_split(self._points, count)
        self._rules = source_rules(panels), norm(panels.sides).max(axis=1), panels.normals

    @cached_property
    def _rankine(self) -> list[Array]:
        panels, weights = self._panels, []
        frames, images = panel_frames(panels), rigid_images(self._depth)
        for points in self._bands:
            terms = np.zeros((len(points), 4, SLOPES + 3, len(panels)))
            add_rankine(images, points, frames, panels.areas, terms)
            weights.append(terms[:, :, :SLOPES].astype(np.float32))
        return weights

    def flow(self, frequency: float, inflows: Array) -> Array:
        """(flows, points, 4): the potential and the velocity, from (flows, the lid's panels)."""
        both = np.vstack([self._points, self._panels.vertices.reshape(-1, 3)])
        span, lowest = float(norm(np.ptp(both[:, :2], axis=0))), float(-both[:, 2].min())
        waves, parts = waves_at(frequency, self._depth, span, min(lowest, self._depth)), []
        for points, rankine in zip(self._bands, self._rankine, strict=True):
            add_waves(waves, points, *self._rules, weights := rankine.astype(np.complex64))
            parts.append(np.tensordot(inflows, weights[:, :, NORMAL_VELOCITY], (1, 2)))
        return np.hstack(parts) / (4 * np.pi)
