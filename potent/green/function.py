"""The Green function of one run: its speed, its depth and its short-wave filter."""

import math
from dataclasses import field

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.green.rankine import rigid_images
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.green.bed_tables import BedTables
from potent.green.bicubic import CELL_SIZE
from potent.green.deep_table import deep_water_table
from potent.green.filters import Filter, NoFilter
from potent.green.memory_kernel import COMPONENTS, Instant, assemble_memory

_NO_DEEP = np.zeros((0, 0, CELL_SIZE), np.float32)
_NO_BED = (np.zeros((0, 0, 0, CELL_SIZE), np.float32), np.zeros((3, 2)))


def bed_tables(setting: Setting, duration: float) -> BedTables | None:
    if math.isinf(setting.depth):
        return None
    hull = setting.hull
    span = float(np.hypot(*np.ptp(hull.panels.vertices.reshape(-1, 3), axis=0)[:2]))
    return BedTables(setting.depth, hull.draft, span, setting.speed, duration)


@frozen
class GreenFunction:
    """G = (instantaneous part) delta(t) + (memory part)(t), seen from a body with `velocity`.

    With `rigid_surface` there are no waves, and only the instantaneous part has a meaning.
    """

    velocity: Array = field(default_factory=lambda: np.zeros(3))
    filter: Filter = field(default_factory=NoFilter)
    bed: BedTables | None = None
    rigid_surface: bool = False

    @property
    def rigid_reflections(self) -> Array:
        return rigid_images(self.bed.depth if self.bed else math.inf)

    @property
    def fading_reflections(self) -> Array:
        """The further images of the instantaneous part, which the memory part in time cancels."""
        sinks = () if self.rigid_surface else self.filter.sinks(0.0)
        return np.array([(-1.0, depth, -2 * weight) for depth, _, weight in sinks]).reshape(-1, 3)

    @property
    def reflections(self) -> Array:
        """All the Rankine sources of the instantaneous part."""
        rigid, fading = self.rigid_reflections, self.fading_reflections
        if self.filter.depth:
            return np.concatenate([rigid, fading])
        rigid[1, 2] += fading[:, 2].sum()
        return rigid

    def smooth_instantaneous(self) -> Instant | None:
        """The rest of the instantaneous part, which is taken at the centroids."""
        if self.bed is None:
            return None
        table = self.bed.instantaneous(self.rigid_surface)
        return Instant(0.0, 0.0, 0.0, _NO_DEEP, np.empty((0, 3)), *table)

    def at(self, time: float) -> Instant:
        travel_x, travel_y, _ = self.velocity * time
        table = self.bed.memory(time) if self.bed else _NO_BED
        sinks = self.filter.sinks(time)
        return Instant(float(time), travel_x, travel_y, deep_water_table(), sinks, *table)


def evaluate(instant: Instant, points: Array, sources: Array) -> Array:
    """(components, points, sources): the function and its derivatives, pair by pair."""
    out = np.empty((COMPONENTS, 1, len(points), len(sources)), np.float32)
    assemble_memory(
        instant,
        np.ascontiguousarray(points, float),
        np.ascontiguousarray(sources.T, float),
        np.tile(np.eye(COMPONENTS, dtype=np.float32), (len(points), 1, 1)),
        np.ones((COMPONENTS, COMPONENTS, len(sources)), np.float32),
        np.ones((1, 1), np.float32),
        out,
    )
    return out[:, 0]
