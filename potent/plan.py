"""What a run will cost, and how much of the Green function to keep in memory."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

from common.decks.potential_control import PotentialControl
from potent.workers import thread_count

_FALLBACK_BYTES = 8 * 2**30
_SHARE_OF_FREE_MEMORY = 0.7
_PROGRAM_BYTES = 250 * 2**20
# Rough rates of one core of a recent workstation.
_SECONDS_PER_GREEN_VALUE, _SECONDS_PER_RANKINE_VALUE, _FLOPS = 14e-9, 90e-9, 45e9


def free_memory() -> int:
    """Bytes that this process could still use, counting a container's limit."""
    try:
        fields = Path("/proc/meminfo").read_text().split()
        free = int(fields[fields.index("MemAvailable:") + 1]) * 1024
    except (OSError, ValueError):
        try:
            free = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") * 3 // 4
        except (AttributeError, OSError, ValueError):
            free = _FALLBACK_BYTES
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        limit = Path("/sys/fs/cgroup", name)
        if limit.is_file() and (text := limit.read_text().strip()).isdigit():
            free = min(free, int(text))
    return free


def size_text(size: float) -> str:
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{size / 2**20:.0f} MB"


@dataclass(frozen=True)
class Workload:
    """`problems` counts right-hand sides; `green_terms` is 2 with the full filter."""

    unknowns: int
    images: int
    steps: int
    problems: int
    green_terms: int


@dataclass(frozen=True)
class Plan:
    kept_lags: int
    least_memory: int
    memory: int
    budget: int
    seconds: float


def make_plan(control: PotentialControl, work: Workload) -> Plan:
    pairs = work.images * work.unknowns**2
    moving = control.speed > 0
    derived = 0
    if control.source_formulation:
        derived = (not control.potential_formulation) + (3 if control.velocities else moving)
    record = 4 * work.steps * work.problems * work.images * work.unknowns
    quantities = 1 + control.source_formulation + moving + 3 * control.velocities
    fixed = _PROGRAM_BYTES + (2 + quantities) * record
    least = fixed + 28 * pairs * max(2, derived)
    budget = int(_SHARE_OF_FREE_MEMORY * free_memory())
    room = (budget - least) // (4 * pairs)
    kept = 0 if control.recompute_green_function else max(0, min(work.steps - 1, room))

    formulations = control.potential_formulation + control.source_formulation
    fetches = work.steps if kept >= work.steps - 1 else _fetches(work.steps, kept)
    evaluations = formulations * fetches + bool(derived) * work.steps
    products = (formulations + derived) * work.problems * work.steps**2 * work.unknowns**2
    seconds = (
        evaluations * pairs * work.green_terms * _SECONDS_PER_GREEN_VALUE
        + (formulations + bool(derived)) * pairs * 2 * work.green_terms * _SECONDS_PER_RANKINE_VALUE
        + (products + formulations * 12 * pairs * work.unknowns) / _FLOPS
    )
    return Plan(kept, least, least + 4 * pairs * kept, budget, 1 + seconds / thread_count())


def _fetches(steps: int, kept: int) -> int:
    """How many blocks the marching computes, if only the first `kept` lags are stored."""
    blocks = (2 ** int(math.log2(lag)) for lag in range(kept + 1, steps))
    return kept + sum(math.ceil((steps - lag) / size) for lag, size in enumerate(blocks, kept + 1))
