"""The patch of water that a picture of the waves shows."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.geometry.clearance import inside
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# At speed, shares of the reach astern: that ahead, and that to each side.
_AHEAD, _ABEAM = 0.25, 0.55


@dataclass(frozen=True, eq=False)
class Patch:
    """A square grid at `xs` and `ys`, in the earth's axes and the internal units."""

    setting: Setting
    xs: Array
    ys: Array

    @classmethod
    def round(cls, setting: Setting, reach: float, count: int) -> "Patch":
        """Of about `count` points, out to `reach` beyond the bodies. It keeps their symmetry."""
        corners = setting.to_earth(setting.hull.panels.vertices.reshape(-1, 3))[:, :2]
        shares = np.array([[1, _ABEAM], [_AHEAD, _ABEAM]]) if setting.speed else np.ones((2, 2))
        low, high = corners.min(axis=0) - reach * shares[0], corners.max(axis=0) + reach * shares[1]
        step = math.sqrt((high - low).prod() / count)
        halves = np.round((high - low) / (2 * step)).astype(int)
        pairs = zip((low + high) / 2, halves, strict=True)
        return cls(setting, *(middle + step * (np.arange(-n, n) + 0.5) for middle, n in pairs))

    @property
    def step(self) -> float:
        return float(self.xs[1] - self.xs[0])

    @cached_property
    def grid(self) -> Array:
        """(xs, ys, 3)."""
        return np.stack(np.meshgrid(self.xs, self.ys, 0.0, indexing="ij"), axis=-1)[:, :, 0]

    @cached_property
    def is_wet(self) -> Array:
        flat = self.setting.from_earth(self.grid.reshape(-1, 3))
        return ~inside(self.setting.hull, flat).reshape(self.grid.shape[:2])

    @cached_property
    def points(self) -> Array:
        """Those on the water, in the hull's axes."""
        return self.setting.from_earth(self.grid[self.is_wet])

    @cached_property
    def _nearest_wet(self) -> Array:
        from scipy.ndimage import distance_transform_edt

        nearest = distance_transform_edt(~self.is_wet, return_distances=False, return_indices=True)
        return (np.cumsum(self.is_wet) - 1).reshape(self.is_wet.shape)[tuple(nearest)]

    def filled(self, values: Array) -> Array:
        """From `points` to the grid. Within a body it takes the nearest, which hides the edge."""
        return values[self._nearest_wet]
