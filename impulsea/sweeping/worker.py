"""One case of a sweep, as a Dask worker solves it."""

import os
import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from impulsea_common.console import collected_warnings
from impulsea_common.errors import InputError
from impulsea_common.solution import Solution
from potent.job import solve_in_memory
from potent.running.budget import size_text
from potent.running.machine import free_memory, program_memory, with_free_memory

# Dask pauses a worker at this share of its limit, and kills it soon after.
_SHARE_BEFORE_PAUSE = 0.8
# A case plans for all of its worker's memory and threads, and hears every warning in its process.
_one_at_a_time = threading.Lock()


@contextmanager
def _with_threads(count: int) -> Iterator[None]:
    """Dask sets OMP_NUM_THREADS to 1, as it expects a task for each thread."""
    before = os.environ.get("OMP_NUM_THREADS")
    os.environ["OMP_NUM_THREADS"] = str(count)
    try:
        yield
    finally:
        del os.environ["OMP_NUM_THREADS"]
        os.environ.update({} if before is None else {"OMP_NUM_THREADS": before})


@contextmanager
def _within_memory_of(worker: Any) -> Iterator[None]:
    if not (limit := worker.memory_manager.memory_limit):
        yield
        return
    room = max(0, int(_SHARE_BEFORE_PAUSE * limit) - program_memory())
    try:
        with with_free_memory(min(room, free_memory())):
            yield
    except InputError as error:
        raise InputError(f"{error}. Its worker's memory limit is {size_text(limit)}") from None


def solve_packed(packed: bytes) -> Solution:
    """`packed` holds the run and its warnings so far."""
    import distributed

    worker = distributed.get_worker()
    with _one_at_a_time, _with_threads(worker.state.nthreads), _within_memory_of(worker):
        run, earlier = pickle.loads(packed)
        with collected_warnings() as warnings:
            warnings += earlier
            return solve_in_memory(run, warnings)
