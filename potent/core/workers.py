"""Threads that each take a band of matrix rows, for the Green function and for BLAS alike."""

import math
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
# Enough rows for BLAS to run at full speed, and few enough that a band lies at one depth.
_ROWS_PER_BAND, _FEWEST_ROWS = 150, 48


def thread_count() -> int:
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        if (value := os.environ.get(name, "")).isdigit() and int(value) > 0:
            return int(value)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def bands(rows: int) -> list[range]:
    """The same on every machine, so that the results are too. The last rows come first."""
    count = 1 if rows < 2 * _FEWEST_ROWS else 2 * math.ceil(rows / (2 * _ROWS_PER_BAND))
    return [range(rows * i // count, rows * (i + 1) // count) for i in reversed(range(count))]


class Workers:
    def __init__(self, pool: ThreadPoolExecutor) -> None:
        self._pool = pool

    def each(
        self, work: Callable[[Item], Any], items: Sequence[Item], is_large: bool = True
    ) -> list[Any]:
        """Work that is not large is quicker done here than handed over."""
        return list((self._pool.map if is_large and len(items) > 1 else map)(work, items))


@cache
def _libraries(has_scipy: bool) -> ThreadpoolController:
    """They are sought again once scipy, which has a BLAS of its own, has been imported."""
    return ThreadpoolController()


@contextmanager
def workers() -> Iterator[Workers]:
    """BLAS is held to one thread inside the block, so that it does not fight with ours."""
    pool = ThreadPoolExecutor(thread_count())
    try:
        with _libraries("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas"):
            yield Workers(pool)
    finally:
        pool.shutdown(cancel_futures=True)
