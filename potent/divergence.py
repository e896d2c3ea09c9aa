"""Noticing, while marching, that a solution has begun to grow without bound."""

import math
from collections.abc import Sequence

import numpy as np

from common.units import Array
from potent.equations import Discretisation

# A sound solution is largest early on. These are the most it may exceed its own first third by:
# at any time, and once the body's own waves have had time to leave.
_SUDDEN_GROWTH, _SLOW_GROWTH = 30.0, 4.0
_SETTLING_TIMES = 6.0


class DivergenceWatch:
    """`records` hold the forcing when this is made, and the solution as far as it is marched."""

    def __init__(self, grid: Discretisation, records: Sequence[Array], sudden: Sequence[int]):
        hull = grid.surface.hull
        self._records, self._areas = records, hull.sector.areas
        self._settled = _SETTLING_TIMES * math.sqrt(hull.panels.extent) / grid.step
        self._sizes = np.zeros((len(records[0]), sum(record.shape[1] for record in records)))
        forcing = np.max([self._size(step) for step in range(len(self._sizes))], axis=0)
        is_wave = [np.arange(r.shape[1]) >= count for r, count in zip(records, sudden, strict=True)]
        # A wave starts from nothing, so its forcing sets the scale instead.
        self._floor = forcing * np.concatenate(is_wave)

    def _size(self, step: int) -> Array:
        on_hull = np.concatenate([record[step, :, : len(self._areas)] for record in self._records])
        return np.sqrt(on_hull.astype(float) ** 2 @ self._areas)

    def is_sound(self, step: int) -> bool:
        size = self._sizes[step] = self._size(step)
        # The first sample holds the impulse, which would hide slow growth.
        first, most = (1, _SLOW_GROWTH) if step > max(self._settled, 9) else (0, _SUDDEN_GROWTH)
        early = self._sizes[first : step // 3 + 1].max(axis=0)
        return bool((size <= most * np.maximum(early, self._floor)).all())
