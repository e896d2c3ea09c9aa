"""Threads that each take a band of matrix rows, for the Green function and for BLAS alike."""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

# Enough rows for BLAS to run at full speed, and few enough to stay in the processor's cache.
_MOST_ROWS = 256
_FEWEST_ROWS = 32


def thread_count() -> int:
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        if (value := os.environ.get(name, "")).isdigit() and int(value) > 0:
            return int(value)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    pool: ThreadPoolExecutor
    bands: tuple[range, ...]

    def each_band(self, work: Callable[[range], None]) -> None:
        if len(self.bands) == 1:
            work(self.bands[0])
        else:
            list(self.pool.map(work, self.bands))


@contextmanager
def workers(rows: int) -> Iterator[Workers]:
    """BLAS is held to one thread inside the block, so that it does not fight with ours."""
    threads = min(thread_count(), math.ceil(rows / _FEWEST_ROWS))
    count = threads * math.ceil(rows / (threads * _MOST_ROWS))
    bands = tuple(range(rows * i // count, rows * (i + 1) // count) for i in range(count))
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(threads) as pool:
        yield Workers(pool, bands)
