"""The Green function of one run: its speed, its depth and its short-wave filter."""

from dataclasses import dataclass, field

import numpy as np

from common.units import Array
from potent.green.bicubic import CELL_SIZE
from potent.green.deep_table import deep_water_table
from potent.green.memory_kernel import COMPONENTS, Instant, assemble_memory

_NO_BED = (np.zeros((0, 0, 0, CELL_SIZE), np.float32), np.zeros((3, 2)))


@dataclass(frozen=True)
class ShortWaveFilter:
    """Puts waves shorter than a panel under a rigid lid.

    Each wavenumber is weighted by 1 - (1 - exp(-k d))^2, with d = `depth` + `sinking` t. That is
    twice the plain function taken d deeper, less once the function 2 d deeper.
    """

    depth: float
    sinking: float

    def sinks(self, time: float) -> Array:
        depth = self.depth + self.sinking * time
        return np.array([[depth, self.sinking, 2.0], [2 * depth, 2 * self.sinking, -1.0]])


@dataclass(frozen=True, eq=False)
class GreenFunction:
    """G = (instantaneous part) delta(t) + (memory part)(t), seen from a body with `velocity`."""

    velocity: Array = field(default_factory=lambda: np.zeros(3))
    filter: ShortWaveFilter | None = None
    rigid_surface: bool = False

    def _sinks(self, time: float) -> Array:
        return self.filter.sinks(time) if self.filter else np.array([[0.0, 0.0, 1.0]])

    @property
    def reflections(self) -> Array:
        """The Rankine sources of the instantaneous part, as `assemble_rankine` takes them."""
        terms = [(1.0, 0.0, 1.0)]
        terms.append((-1.0, 0.0, 1.0 if self.filter or self.rigid_surface else -1.0))
        if self.filter:
            terms += [(-1.0, depth, -2 * weight) for depth, _, weight in self._sinks(0.0)]
        return np.array(terms)

    def at(self, time: float) -> Instant:
        travel_x, travel_y, _ = self.velocity * time
        return Instant(
            float(time), travel_x, travel_y, deep_water_table(), self._sinks(time), *_NO_BED
        )

    def memory(self, time: float, points: Array, sources: Array) -> Array:
        """(components, points, sources): the memory part and its derivatives."""
        identity = np.eye(COMPONENTS, dtype=np.float32)
        out = np.empty((COMPONENTS, 1, len(points), len(sources)), np.float32)
        assemble_memory(
            self.at(time),
            np.ascontiguousarray(points, float),
            np.ascontiguousarray(sources.T, float),
            np.tile(identity, (len(points), 1, 1)),
            np.ones((COMPONENTS, COMPONENTS, len(sources)), np.float32),
            np.ones((1, 1), np.float32),
            out,
        )
        return out[:, 0]
