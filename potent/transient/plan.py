"""What a run will cost, and where to keep its Green function so that it fits."""

import math
from collections.abc import Sequence
from pathlib import Path

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen, frozen_value
from potent.core.factoring import FEWEST_REAL
from potent.core.kernel_store import Keep
from potent.core.schedule import NODES_PER_PIECE, STEPS_PER_PRODUCT, Level, Piece
from potent.core.workers import bands, thread_count
from potent.costs import Shape, Sizes, Work
from potent.running.budget import memory_budget
from potent.running.machine import free_disk, scratch_folder

_SHARE_OF_FREE_DISK = 0.5
# A piece that is used this seldom is quicker to compute again than to write and read.
_FEW_USES = 2
# On one core of the reference machine. A scratch file is this many times slower than memory.
_SECONDS_PER_GREEN_VALUE, _SCRATCH_SLOWNESS = 12e-9, 8
# The interpreter's share of applying a piece and of solving a step, which rules on few panels.
_SECONDS_PER_PRODUCT, _SECONDS_PER_STEP = 25e-6, 60e-6
# To pose the problems, and to gather and write the results.
_SECONDS_PER_RESULT_BYTE = 4e-9


@frozen_value
class Workload:
    """`problems` counts them once, and `columns` once for each symmetry class that they are in.

    Of those, `wave_columns` are given step by step. There is one of `shapes` for each formulation.
    """

    control: PotentialControl
    sizes: Sizes
    shapes: Sequence[Shape]
    classes: int
    steps: int
    problems: int
    columns: int
    wave_columns: int
    green_terms: float

    @property
    def unknowns(self) -> int:
        return self.sizes.unknowns

    @property
    def _field_bytes(self) -> int:
        """One quantity of every problem, on the whole hull."""
        return 4 * self.steps * self.problems * self.sizes.images * self.sizes.points

    @property
    def results_bytes(self) -> int:
        control = self.control
        quantities = 1 + control.source_formulation + (control.speed > 0) + 3 * control.velocities
        return quantities * self._field_bytes

    def record_bytes(self, width: int) -> int:
        return 4 * self.steps * self.columns * width

    def kernel_bytes(self, entries: int) -> int:
        return 4 * self.classes * entries

    @property
    def _held(self) -> int:
        """Throughout: the mesh, the incident waves and the skeletons."""
        waves = self._field_bytes * self.wave_columns // max(self.columns, 1)
        skeletons = sum(shape.skeleton_bytes for shape in self.shapes)
        return self.sizes.start(self.control).memory + waves + skeletons

    def _reduced(self, shape: Shape) -> int:
        """Every class's records and matrices, as `ReducedClass` holds them."""
        rows, columns = shape.kept
        matrices = 4 * self.classes * rows * (self.unknowns + 2 * columns)
        return matrices + self.record_bytes(self.unknowns + rows + columns)

    def _reducing(self, shape: Shape) -> int:
        """The instantaneous matrices and the first lags, and the copies made of one class's."""
        size, (rows, columns) = self.unknowns, shape.kept
        matrices = (
            4 * self.classes * (1 + shape.has_dipoles) + 16 * (size < FEWEST_REAL)
        ) * size**2
        waves = 4 * self.steps * self.wave_columns * size
        copies = 8 * rows * (size + shape.whole[1] + 2 * columns) + 5 * waves // self.classes
        return matrices + self.kernel_bytes(2 * rows * columns) + 2 * waves + copies

    def _working(self, shape: Shape) -> int:
        """What the threads hold while they compute and apply their pieces."""
        every_band = bands(shape.kept[0])
        rows = NODES_PER_PIECE * len(every_band[0])
        products = 12 * rows * STEPS_PER_PRODUCT * self.columns // self.classes
        at_points = 32 * self.classes * len(every_band[0]) * (self.sizes.points - self.unknowns)
        each = self.kernel_bytes(rows * shape.kept[1]) + products + at_points
        return min(thread_count(), len(every_band)) * each

    @property
    def marching_memory(self) -> int:
        """Beside the kernel, and with the results so far being gathered for a checkpoint."""
        own = max(self._reduced(shape) + self._working(shape) for shape in self.shapes)
        return self._held + own + self.results_bytes

    @property
    def least_memory(self) -> int:
        stages = [2 * self.results_bytes]
        for index, shape in enumerate(self.shapes):
            earlier = index * self._field_bytes
            stages.append(shape.choosing_bytes)
            stages.append(earlier + self._reduced(shape) + self._reducing(shape))
            stages.append(self._reduced(shape) + 2 * self.results_bytes)
        return max(self.marching_memory, self._held + max(stages))

    def _reducing_work(self, shape: Shape) -> Work:
        """All but the convolution: before the march, at each step, and in recovering the rest."""
        size, (rows, columns), waves = self.unknowns, shape.kept, self.steps * self.wave_columns
        solves, derived = rows + waves / self.classes, shape.whole[0] // size - 1
        closing = Work(2 * columns**2 * (2 * rows + columns / 3 + waves / self.classes))
        each_class = self.sizes.factoring_work(solves) + shape.condensing_work(solves) + closing
        recovering = 2 * rows * (2 * columns + size) + 2 * derived * size * (size + rows)
        flops = self.steps * self.columns * recovering + 2 * shape.has_dipoles * waves * size**2
        stepping = Work(0, 4 * rows * columns, 0, _SECONDS_PER_STEP) * (self.steps * self.classes)
        rankine = self.sizes.rankine_work(1 + self.green_terms) * (1 + bool(derived))
        return shape.choosing_work + rankine + each_class * self.classes + stepping + Work(flops)

    def _marching_work(self, shape: Shape, schedule: list[Level], homes: dict[Piece, Keep]) -> Work:
        values, flops, streamed, products = 2.0 * math.prod(shape.kept), 0.0, 0.0, 0.0
        for level in schedule:
            uses, vectors = level.uses(self.steps), (self.steps - level.block) * self.columns
            flops += 3 * vectors * shape.narrowing_entries(level)
            for piece in level.every_piece:
                values += piece.entries * (uses if homes[piece] is Keep.NOWHERE else 1)
                flops += 2 * piece.entries * vectors * (1 + len(piece.lags) / piece.columns)
                slowness = 1 + _SCRATCH_SLOWNESS * (homes[piece] is Keep.SCRATCH)
                streamed += self.kernel_bytes(piece.entries) * uses * slowness
                products += (uses * self.classes + len(piece.nodes)) * _SECONDS_PER_PRODUCT
        values *= self.sizes.images * self.green_terms
        if shape.kept == shape.whole:
            # The kinds of term then share each value.
            values *= self.sizes.samples**2 / (shape.whole[0] * shape.whole[1])
        return Work(flops, streamed, values * _SECONDS_PER_GREEN_VALUE, products)

    def work(self, schedules: Sequence[list[Level]], homes: dict[Piece, Keep]) -> Work:
        total = self.sizes.start(self.control).work
        total += Work(interpreted=_SECONDS_PER_RESULT_BYTE * self.results_bytes)
        for shape, schedule in zip(self.shapes, schedules, strict=True):
            total += self._reducing_work(shape) + self._marching_work(shape, schedule, homes)
        return total


@frozen
class Plan:
    """`kept` gives the most bytes of a kernel that are kept in each way at one time.

    `share` is the kernels' size over what it would be with no compression.
    """

    homes: dict[Piece, Keep]
    kept: dict[Keep, int]
    share: float
    scratch_folder: Path
    memory: int
    disk: int
    work: Work


def _homes(
    work: Workload, schedule: list[Level], room: dict[Keep, float]
) -> tuple[dict[Piece, Keep], dict[Keep, int]]:
    """Early lags are used most, so they have first call on memory."""
    homes, kept = {}, dict.fromkeys(Keep, 0)
    for level in schedule:
        uses = 1 if work.control.recompute_green_function else level.uses(work.steps)
        choices = [Keep.MEMORY] * (uses > 1) + [Keep.SCRATCH] * (uses > _FEW_USES)
        for piece in level.every_piece:
            size = work.kernel_bytes(piece.entries)
            homes[piece] = next(
                (home for home in choices if kept[home] + size <= room[home]), Keep.NOWHERE
            )
            kept[homes[piece]] += size
    return homes, kept


def make_plan(work: Workload, schedules: Sequence[list[Level]]) -> Plan:
    """There is one of `schedules` for each formulation. They are marched in turn."""
    folder = scratch_folder(Place(work.control.path).folder)
    checkpoint = sum(work.record_bytes(shape.kept[0]) for shape in work.shapes)
    files = 2 * work.results_bytes + 2 * checkpoint
    pairs = list(zip(work.shapes, schedules, strict=True))
    weights = 4 * sum(shape.narrowing_entries(level) for shape, own in pairs for level in own)
    room = {
        Keep.MEMORY: memory_budget(work) - work.marching_memory - weights,
        Keep.SCRATCH: _SHARE_OF_FREE_DISK * free_disk(folder) - files,
    }
    homes: dict[Piece, Keep] = {}
    kept, entries, whole = dict.fromkeys(Keep, 0), 0, 0
    for shape, schedule in pairs:
        own_homes, own = _homes(work, schedule, room)
        homes |= own_homes
        kept = {home: max(kept[home], own[home]) for home in Keep}
        entries += sum(level.entries for level in schedule)
        whole += (work.steps - 1) * shape.whole[0] * shape.whole[1]
    memory = weights + max(work.least_memory, work.marching_memory + kept[Keep.MEMORY])
    disk = files + kept[Keep.SCRATCH]
    return Plan(homes, kept, entries / whole, folder, memory, disk, work.work(schedules, homes))
