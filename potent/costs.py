"""What the steps that both domains of the Green function share will cost, in time and memory."""

from dataclasses import astuple

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.frozen import frozen_value
from potent.core.factoring import FEWEST_REAL
from potent.core.schedule import Level
from potent.core.workers import thread_count
from potent.integrals.skeletons import expected_shape
from potent.integrals.surface import Surface
from potent.running.machine import program_memory
from potent.running.rates import Rates

# On one core of the reference machine (see `Rates`), measured on ships and platforms.
_SECONDS_PER_RANKINE_VALUE, _SECONDS_PER_WAVE_PRODUCT = 7e-9, 6e-9
# A curved element's own integrals, for each pair of Gauss points.
_SECONDS_PER_CURVED_VALUE = 60e-9
_START_SECONDS, _SCIPY_SECONDS, _SECONDS_PER_PANEL, _PANEL_BYTES = 0.3, 0.3, 60e-6, 3000
# The share of the rate of large matrix products that a run's own reach.
_SHARE_OF_PEAK = 0.6
# A further thread is worth this share of the first.
_SHARE_OF_THREAD = 0.8


@frozen_value
class Work:
    """Single-precision `flops`, bytes `streamed` from memory, and seconds of the reference core.

    Threads share all but the `interpreted` seconds.
    """

    flops: float = 0.0
    streamed: float = 0.0
    compiled: float = 0.0
    interpreted: float = 0.0

    def __add__(self, other: "Work") -> "Work":
        return Work(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def __mul__(self, count: float) -> "Work":
        return Work(*(count * part for part in astuple(self)))

    def seconds(self, rates: Rates, threads: int | None = None) -> float:
        shared = self.flops / (_SHARE_OF_PEAK * rates.flops) + self.streamed / rates.bandwidth
        shared += self.compiled / rates.compiled
        team = 1 + _SHARE_OF_THREAD * ((threads or thread_count()) - 1)
        return shared / team + self.interpreted / rates.interpreted


@frozen_value
class Need:
    """The work of one stage, and its most memory."""

    work: Work
    memory: int


NO_NEED = Need(Work(), 0)


@frozen_value
class Sizes:
    """Of a sector. `points` are its panels, or its Gauss points if the `unknowns` are B-splines.

    The waves' part of the Green function is taken at `samples` of them.
    """

    unknowns: int
    points: int
    samples: int
    images: int

    @classmethod
    def of(cls, surface: Surface) -> "Sizes":
        unknowns, images = surface.unknowns, surface.hull.symmetry.order
        return cls(unknowns.size, len(surface.sector), len(unknowns.samples), images)

    def rankine_work(self, reflections: float) -> Work:
        is_flat = self.points == self.unknowns
        each = _SECONDS_PER_RANKINE_VALUE if is_flat else _SECONDS_PER_CURVED_VALUE
        return Work(compiled=self.images * self.points**2 * reflections * each)

    def factoring_work(self, solves: float) -> Work:
        """Of one real matrix, with so many right-hand sides."""
        precision = 1 + (self.unknowns < FEWEST_REAL)
        return Work(precision * self.unknowns**2 * (2 / 3 * self.unknowns + 2 * solves))

    def start(self, control: PotentialControl) -> Need:
        """Starting the program and taking in the mesh. A large or curved one needs scipy."""
        has_scipy = self.unknowns >= FEWEST_REAL or self.points > self.unknowns or control.speed > 0
        panels = self.images * self.points
        seconds = _START_SECONDS + has_scipy * _SCIPY_SECONDS + panels * _SECONDS_PER_PANEL
        return Need(Work(interpreted=seconds), program_memory(has_scipy) + panels * _PANEL_BYTES)


@frozen_value
class Shape:
    """Of one formulation's wave matrix: the `whole` of it, and what is `kept` as its skeleton."""

    whole: tuple[int, int]
    kept: tuple[int, int]
    has_dipoles: bool

    @property
    def _weights(self) -> tuple[int, int]:
        if self.kept == self.whole:
            return 0, 0
        return self.whole[0] * self.kept[0], self.whole[1] * self.kept[1]

    @property
    def skeleton_bytes(self) -> int:
        return 4 * sum(self._weights)

    @property
    def choosing_bytes(self) -> int:
        """The Cholesky factor, and the three matrices that give the weights from it."""
        return 10 * max(self._weights) + 32 * max(self.kept) ** 2 * any(self._weights)

    @property
    def choosing_work(self) -> Work:
        """In double precision. Each pivot takes some Python."""
        pairs = zip(self._weights, self.kept, strict=True)
        flops = sum(6 * weights * rank + 6 * rank**3 for weights, rank in pairs if weights)
        products = _SECONDS_PER_WAVE_PRODUCT * sum(self._weights)
        return Work(flops, 0.0, products, 40e-6 * sum(self.kept) * any(self._weights))

    def narrowing_entries(self, level: Level) -> int:
        """Of the weights between the skeleton and a level that keeps only a part of it."""
        rows = sum(len(band[0].rows) for band in level.pieces if band)
        columns = max((piece.columns for piece in level.every_piece), default=self.kept[1])
        return (columns < self.kept[1]) * (rows * self.kept[0] + columns * self.kept[1])

    def condensing_work(self, count: float) -> Work:
        """Of so many sets of strengths."""
        return Work(2 * count * self._weights[1])


def formulation_shapes(
    control: PotentialControl, unknowns: int, rank: int | None, edges: int = 0
) -> list[Shape]:
    """As expected for a skeleton of that `rank`, or with none. `edges` are the waterline's."""
    shapes, velocities = [], 3 if control.velocities else int(control.speed > 0)
    if control.potential_formulation:
        whole = unknowns, 2 * unknowns + edges
        rows, columns = expected_shape(rank or 0, True, 0)
        shapes.append(Shape(whole, (rows, columns + edges) if rank else whole, True))
    if control.source_formulation:
        derived = velocities + (not control.potential_formulation)
        whole = (1 + derived) * unknowns, unknowns
        shapes.append(Shape(whole, expected_shape(rank, False, derived) if rank else whole, False))
    return shapes
