"""Noticing, while marching, that a solution has begun to grow without bound."""

import math
from collections.abc import Sequence

import numpy as np

from impulsea_common.units import Array
from potent.integrals.equations import Discretisation

# A sound solution is largest early on. These are the most it may exceed its own first third by:
# at any time, and once the body's own waves have had time to leave.
_SUDDEN_GROWTH, _SLOW_GROWTH = 30.0, 4.0
_SETTLING_TIMES = 6.0


class DivergenceWatch:
    """`sudden` gives, for each class, how many of its problems are impulsive.

    `direct` is the answer to the forcing without the memory part.
    """

    def __init__(self, grid: Discretisation, direct: Sequence[Array], sudden: Sequence[int]):
        hull = grid.surface.hull
        self._areas = grid.surface.unknowns.areas
        self._settled = _SETTLING_TIMES * math.sqrt(hull.panels.extent) / grid.step
        self._sizes: list[Array] = []
        # For each step, the largest size so far, leaving out the first step's impulse.
        self._largest: list[Array] = []
        strongest = np.max([self._size(direct, step) for step in range(len(direct[0]))], axis=0)
        is_wave = [np.arange(r.shape[1]) >= count for r, count in zip(direct, sudden, strict=True)]
        # A wave starts from nothing, so its direct answer sets the scale instead.
        self._floor = 2 * np.pi * strongest * np.concatenate(is_wave)

    def _size(self, records: Sequence[Array], step: int) -> Array:
        on_hull = np.concatenate([record[step, :, : len(self._areas)] for record in records])
        return np.sqrt(on_hull.astype(float) ** 2 @ self._areas)

    def is_sound(self, records: Sequence[Array], solved: int) -> bool:
        for step in range(len(self._sizes), solved):
            self._sizes.append(self._size(records, step))
            self._largest.append(
                np.maximum(self._largest[-1], self._sizes[-1]) if step else self._floor
            )
        early = self._largest[(solved - 1) // 3]
        if solved > max(self._settled, 10):
            return bool((self._sizes[-1] <= _SLOW_GROWTH * early).all())
        return bool((self._sizes[-1] <= _SUDDEN_GROWTH * np.maximum(early, self._sizes[0])).all())
