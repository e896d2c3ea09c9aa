"""Solving runs on Dask workers. A run travels whole, so the workers need no shared disk."""

import logging
import pickle
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from impulsea_common.console import collected_warnings
from impulsea_common.errors import InputError, Place, RunError
from impulsea_common.solution import Solution
from impulsea_common.version import __version__
from potent.core.workers import thread_count
from potent.job import solve_in_memory
from potent.running.machine import free_memory
from potent.setup.run import Run

_SECONDS_TO_CONNECT = 10


def _solve(packed: bytes, version: str) -> Solution:
    if version != __version__:
        raise RunError(f"a worker has impulsea {__version__}, and this sweep {version}")
    run, earlier = pickle.loads(packed)
    with collected_warnings() as warnings:
        warnings += earlier
        return solve_in_memory(run, warnings)


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise RunError('a sweep needs Dask; install it with `pip install ".[cluster]"`') from None
    with ExitStack() as stack:
        target = scheduler or stack.enter_context(
            distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # The planner keeps to each worker's share, and knows better than a watchdog.
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                env={"NUMBA_NUM_THREADS": str(max(1, thread_count() // workers))},
            )
        )
        try:
            client = distributed.Client(target, timeout=_SECONDS_TO_CONNECT)
        except (OSError, ValueError):
            raise InputError(f"no Dask scheduler answers at '{scheduler}'") from None
        yield stack.enter_context(client)


def _with_share_of_memory(run: Run, workers: int) -> Run:
    share = int(0.75 * free_memory() / workers), Place(run.control.path)
    control = replace(run.control, memory=run.control.memory or share)
    return replace(run, control=control)


def solve_all(
    runs: Mapping[str, tuple[Run, list[str]]], scheduler: str | None, workers: int | None
) -> Iterator[tuple[str, Solution | str]]:
    """Each run, with its warnings so far, gives a solution or the reason why not, as it ends.

    Dask hands a lost worker's run to another, and gives up on a run that has killed several.
    """
    count = min(workers or thread_count(), len(runs))
    with _client(scheduler, count) as client:
        import cloudpickle
        import distributed

        names = {}
        for name, (run, warnings) in runs.items():
            run = run if scheduler else _with_share_of_memory(run, count)
            packed = cloudpickle.dumps((run, warnings))
            names[client.submit(_solve, packed, __version__, pure=False)] = name
        for future in distributed.as_completed(list(names)):
            try:
                yield names[future], future.result()
            except (InputError, RunError, OSError, MemoryError, ImportError) as error:
                yield names[future], str(error) or "out of memory"
            except distributed.KilledWorker:
                yield names[future], "every worker that tried it died; it may need more memory"
            except distributed.CancelledError:
                yield names[future], "the scheduler was lost"
            future.release()
