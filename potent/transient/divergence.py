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
        strongest = self._sizes_of(direct, slice(None)).max(axis=0)
        is_wave = [np.arange(r.shape[1]) >= count for r, count in zip(direct, sudden, strict=True)]
        # A wave starts from nothing, so its direct answer sets the scale instead.
        self._floor = 2 * np.pi * strongest * np.concatenate(is_wave)
        self._sizes = np.empty((0, len(strongest)))

    def _sizes_of(self, records: Sequence[Array], steps: slice) -> Array:
        """(those steps, every class's problems)."""
        on_hull = (record[steps, :, : len(self._areas)] for record in records)
        squares = [np.einsum("tpi,tpi,i->tp", each, each, self._areas) for each in on_hull]
        return np.sqrt(np.concatenate(squares, axis=1))

    def sound_steps(self, records: Sequence[Array], solved: int) -> int:
        """How many of the first `solved` steps come before any divergence."""
        fresh = self._sizes_of(records, slice(len(self._sizes), solved))
        self._sizes = sizes = np.concatenate([self._sizes, fresh])
        # For each step, the largest size so far, leaving out the first step's impulse.
        largest = np.maximum.accumulate(np.vstack([self._floor, sizes[1:]]))
        steps = np.arange(solved)
        early, is_settled = largest[steps // 3], steps[:, None] + 1 > max(self._settled, 10)
        at_first = _SUDDEN_GROWTH * np.maximum(early, sizes[0])
        is_sound = (sizes <= np.where(is_settled, _SLOW_GROWTH * early, at_first)).all(axis=1)
        return solved if is_sound.all() else int(is_sound.argmin())
