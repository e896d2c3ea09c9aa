"""Where the lags of the marching kernel are kept: in memory while there is room, else nowhere."""

import os
from collections.abc import Callable
from pathlib import Path

from common.units import Array

_FALLBACK_BYTES = 8 * 2**30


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


class KernelStore:
    """Lags up to `kept_lags` are computed once. Early lags are kept because they are used most."""

    def __init__(self, compute: Callable[[int, range], Array], kept_lags: int) -> None:
        self._compute = compute
        self.kept_lags = kept_lags
        self._blocks: dict[tuple[int, range], Array] = {}

    def offer(self, lag: int, rows: range, block: Array) -> None:
        """Keep a block that was computed for another purpose."""
        if lag <= self.kept_lags:
            self._blocks[lag, rows] = block if block.base is None else block.copy()

    def block(self, lag: int, rows: range) -> Array:
        """(classes, rows, unknowns)."""
        block = self._blocks.get((lag, rows))
        if block is None:
            block = self._compute(lag, rows)
            self.offer(lag, rows, block)
        return block
