"""What a run will cost, and where to keep its Green function so that it fits."""

from dataclasses import dataclass
from pathlib import Path

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import Place
from potent.core.kernel_store import Keep
from potent.core.schedule import NODES_PER_PIECE, STEPS_PER_PRODUCT, Level, Piece
from potent.core.workers import bands, thread_count
from potent.running.budget import memory_budget
from potent.running.machine import free_disk, program_memory, scratch_folder

_SHARE_OF_FREE_DISK = 0.5
# A piece that is used this seldom is quicker to compute again than to write and read.
_FEW_USES = 2
# Rough rates of one core of a recent workstation.
_SECONDS_PER_GREEN_VALUE, _SECONDS_PER_RANKINE_VALUE = 16e-9, 60e-9
_FLOPS, _BYTES_PER_SECOND = 55e9, 12e9
# The interpreter's share of applying one piece, which rules a long record on few panels.
_SECONDS_PER_PRODUCT = 80e-6


@dataclass(frozen=True)
class Workload:
    """`problems` counts them once, and `columns` once for each symmetry class that they are in.

    `points` are the panels of a sector, or its Gauss points if the `unknowns` are B-splines. The
    waves' part of the Green function is taken at `samples` of them.
    """

    control: PotentialControl
    unknowns: int
    points: int
    samples: int
    images: int
    classes: int
    steps: int
    problems: int
    columns: int
    green_terms: float

    @property
    def _derived(self) -> int:
        """How many quantities are worked out from the sources."""
        control = self.control
        velocities = 3 if control.velocities else int(control.speed > 0)
        return control.source_formulation * ((not control.potential_formulation) + velocities)

    @property
    def _formulations(self) -> int:
        return self.control.potential_formulation + self.control.source_formulation

    @property
    def results_bytes(self) -> int:
        quantities = (
            1
            + self.control.source_formulation
            + (self.control.speed > 0)
            + 3 * self.control.velocities
        )
        return 4 * quantities * self.steps * self.problems * self.images * self.points

    @property
    def record_bytes(self) -> int:
        return 4 * self.steps * self.columns * self.unknowns

    def row_bytes(self, rows: int) -> int:
        return 4 * self.classes * rows * self.unknowns

    def _working(self, operators: int) -> int:
        """What the threads hold while they compute and apply their pieces."""
        rows, threads = (
            NODES_PER_PIECE * len(bands(self.unknowns)[0]),
            min(thread_count(), len(bands(self.unknowns))),
        )
        products = 12 * rows * STEPS_PER_PRODUCT * self.columns // self.classes
        at_points = 32 * self.classes * rows // NODES_PER_PIECE * (self.points - self.unknowns)
        return threads * (operators * self.row_bytes(rows) + products + at_points)

    @property
    def _held(self) -> int:
        whole = 4 * self.steps * self.problems * self.images * self.points
        return program_memory() + 3000 * self.images * self.points + whole + 2 * self.record_bytes

    @property
    def marching_memory(self) -> int:
        """Beside the kernel, and with the results so far being gathered for a checkpoint."""
        return self._held + self.row_bytes(self.unknowns) + self._working(2) + self.results_bytes

    @property
    def least_memory(self) -> int:
        matrix, operators = self.row_bytes(self.unknowns), 1 + self.control.potential_formulation
        factoring = (operators + 1) * matrix + 32 * self.unknowns**2
        deriving = self._derived * self.record_bytes + max(
            self._derived * matrix, self._working(self._derived)
        )
        return max(
            self.marching_memory, self._held + max(factoring, deriving + 2 * self.results_bytes)
        )

    def seconds(self, schedule: list[Level], homes: dict[Piece, Keep]) -> float:
        values = flops = streamed = products = 0.0
        for level in schedule:
            uses, reach = level.uses(self.steps), self.steps - level.block
            for piece in (piece for band in level.pieces for piece in band):
                entries = len(piece.nodes) * len(piece.rows) * self.unknowns
                products += uses * self.classes * self._formulations
                evaluations = uses if homes[piece] is Keep.NOWHERE else 1
                values += (
                    entries * self.images * (self._formulations * evaluations + bool(self._derived))
                )
                flops += 2 * entries * reach * self.columns * (self._formulations + self._derived)
                streamed += (
                    4
                    * entries
                    * self.classes
                    * uses
                    * self._formulations
                    * (1 + 8 * (homes[piece] is Keep.SCRATCH))
                )
        pairs = self.images * self.points**2
        rankine = (self._formulations + bool(self._derived)) * pairs * (1 + self.green_terms)
        flops += self._formulations * 8 * self.classes * self.unknowns**3
        seconds = (
            values
            * (self.samples / self.unknowns) ** 2
            * self.green_terms
            * _SECONDS_PER_GREEN_VALUE
            + rankine * _SECONDS_PER_RANKINE_VALUE
        )
        shared = seconds + flops / _FLOPS + streamed / _BYTES_PER_SECOND
        return 1 + products * _SECONDS_PER_PRODUCT + shared / thread_count()


@dataclass(frozen=True, eq=False)
class Plan:
    """`kept` gives the bytes of the kernel that are kept in each way."""

    schedule: list[Level]
    homes: dict[Piece, Keep]
    kept: dict[Keep, int]
    scratch_folder: Path
    memory: int
    disk: int
    seconds: float


def make_plan(work: Workload, schedule: list[Level]) -> Plan:
    """Early lags are used most, so they have first call on memory."""
    folder = scratch_folder(Place(work.control.path).folder)
    files = 2 * work.results_bytes + 2 * work.record_bytes
    room = {
        Keep.MEMORY: memory_budget(work) - work.marching_memory,
        Keep.SCRATCH: _SHARE_OF_FREE_DISK * free_disk(folder) - files,
    }
    homes, kept = {}, dict.fromkeys(Keep, 0)
    for level in schedule:
        uses = 1 if work.control.recompute_green_function else level.uses(work.steps)
        choices = [Keep.MEMORY] * (uses > 1) + [Keep.SCRATCH] * (uses > _FEW_USES)
        for piece in (piece for band in level.pieces for piece in band):
            size = work.row_bytes(len(piece.nodes) * len(piece.rows))
            homes[piece] = next(
                (home for home in choices if kept[home] + size <= room[home]), Keep.NOWHERE
            )
            kept[homes[piece]] += size
    memory = max(work.least_memory, work.marching_memory + kept[Keep.MEMORY])
    return Plan(
        schedule,
        homes,
        kept,
        folder,
        memory,
        files + kept[Keep.SCRATCH],
        work.seconds(schedule, homes),
    )
