"""Solving runs on Dask workers. A run travels whole, so the workers need no shared disk."""

import logging
import queue
import sys
import threading
import time
from asyncio import CancelledError
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.errors import InputError, Place, RunError
from impulsea_common.solution import Solution
from impulsea_common.version import __version__
from potent.core.workers import thread_count
from potent.job import solve_in_memory
from potent.running.machine import free_memory, with_free_memory
from potent.setup.run import Run

_SECONDS_TO_CONNECT, _SECONDS_BETWEEN_LOOKS = 10, 1
_LOST = "the scheduler was lost; run the same command again to solve the rest"
_TLS_SETTINGS = (
    "needs certificates, which Dask's configuration names under "
    "distributed.comm.tls as ca-file, client.cert and client.key"
)


def checking_for(scheduler: str | None) -> AbstractContextManager[None]:
    """For the checks of a case. On a cluster, its worker judges whether it fits in memory."""
    return with_free_memory(sys.maxsize) if scheduler else nullcontext()


def _task() -> Callable[[bytes], Solution | str]:
    """An inner function travels as code, so the scheduler has no need of impulsea."""
    ours = __version__

    # The annotation travels too, so it is in quotes.
    def solve(packed: bytes) -> "Solution | str":
        try:
            import impulsea

            if (theirs := impulsea.__version__) != ours:
                return f"a worker has impulsea {theirs}, and this sweep {ours}"
            from impulsea.sweeping.worker import solve_packed
        except ImportError as error:
            return f"a worker cannot run it ({error}); install impulsea {ours} on every worker"
        return solve_packed(packed)

    return solve


@contextmanager
def _without_logs_of_dask() -> Iterator[None]:
    """It logs a traceback for each failure that is put in words here."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


def _refusal(scheduler: str | None, cause: str) -> Exception:
    if scheduler is None:
        return RunError(f"the workers could not be started ({cause:.120})")
    if "ssl_context" in cause:
        return InputError(f"'{scheduler}' {_TLS_SETTINGS}")
    hint = f"; it {_TLS_SETTINGS}" if scheduler.startswith(("tls://", "wss://")) else ""
    return InputError(f"no Dask scheduler answers at '{scheduler}' ({cause:.120}){hint}")


def _connected(target: Any, scheduler: str | None) -> Any:
    """In a thread, as Dask waits for ever on a port that listens but is not a scheduler's."""
    import distributed

    answers: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def connect() -> None:
        try:
            answers.put(
                distributed.Client(target, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            )
        # Dask reports a wrong address or wrong settings by whatever exception it happens to meet.
        except Exception as error:
            answers.put(error)

    threading.Thread(target=connect, daemon=True).start()
    try:
        answer = answers.get(timeout=2 * _SECONDS_TO_CONNECT if scheduler else None)
    except queue.Empty:
        raise _refusal(scheduler, "something else listens there, perhaps its dashboard") from None
    if isinstance(answer, Exception):
        raise _refusal(scheduler, " ".join(str(answer).split()))
    return answer


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise RunError('workers need Dask; install it with `pip install ".[cluster]"`') from None
    with ExitStack() as stack:
        stack.enter_context(_without_logs_of_dask())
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
        client = _connected(target, scheduler)
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close()


def _with_share_of_memory(run: Run, workers: int) -> Run:
    share = int(0.75 * free_memory() / workers), Place(run.control.path)
    control = replace(run.control, memory=run.control.memory or share)
    return replace(run, control=control)


def _is_idle(client: Any) -> bool:
    """Whether the scheduler answers, and has no workers."""
    try:
        return client.status == "running" and not client.nthreads()
    except (OSError, AttributeError, RuntimeError):
        # A client that has just lost its scheduler may be at any stage of closing.
        return False


def _as_they_end(client: Any, futures: list[Any], scheduler: str | None) -> Iterator[Any]:
    """A cluster's workers may wait in a batch queue for hours, so the sweep waits too."""
    was_idle, next_look = False, time.monotonic() + _SECONDS_BETWEEN_LOOKS
    while futures:
        time.sleep(_SECONDS_BETWEEN_LOOKS / 20)
        ended = {future for future in futures if future.done() or client.status == "closed"}
        yield from (future for future in futures if future in ended)
        futures = [future for future in futures if future not in ended]
        if scheduler and futures and time.monotonic() > next_look:
            if (is_idle := _is_idle(client)) and not was_idle:
                log.info(
                    f"The scheduler has no workers, so the sweep waits. Start some with `dask "
                    f"worker {scheduler}`, or stop with Ctrl-C; the solved cases are kept."
                )
            was_idle, next_look = is_idle, time.monotonic() + _SECONDS_BETWEEN_LOOKS


def _ending(client: Any, future: Any) -> Solution | str:
    import distributed

    try:
        ending: Solution | str = future.result()
    except distributed.KilledWorker:
        return "every worker that tried it died; it may need more memory"
    except (InputError, RunError, MemoryError) as error:
        return str(error) or "out of memory"
    # Whatever stops one case, the others must be kept.
    except (Exception, CancelledError) as error:
        if future.status != "error" or client.status != "running":
            return _LOST
        return f"Dask reports {type(error).__name__}: {' '.join(str(error).split()):.200}"
    return ending


def _one_by_one(runs: Mapping[str, tuple[Run, list[str]]]) -> Iterator[tuple[str, Solution | str]]:
    """In this process, on all its threads."""
    for name, (run, earlier) in runs.items():
        ending: Solution | str
        try:
            with held_back(), collected_warnings() as warnings:
                warnings += earlier
                ending = solve_in_memory(run, warnings)
        except (InputError, RunError, MemoryError) as error:
            ending = str(error) or "out of memory"
        yield name, ending


def solve_all(
    runs: Mapping[str, tuple[Run, list[str]]], scheduler: str | None, workers: int | None
) -> Iterator[tuple[str, Solution | str]]:
    """Each run, with its warnings so far, gives a solution or the reason why not, as it ends.

    Dask hands a lost worker's run to another, and gives up on a run that has killed several.
    """
    count = min(workers or thread_count(), len(runs))
    if scheduler is None and (count == 1 or not (workers or find_spec("distributed"))):
        yield from _one_by_one(runs)
        return
    with _client(scheduler, count) as client:
        import cloudpickle

        names, task = {}, _task()
        for name, (run, warnings) in runs.items():
            run = run if scheduler else _with_share_of_memory(run, count)
            packed = cloudpickle.dumps((run, warnings))
            try:
                names[client.submit(task, packed, pure=False)] = name
            # A closed client raises a bare Exception.
            except Exception:
                if client.status == "running":
                    raise
                yield name, _LOST
        for future in _as_they_end(client, list(names), scheduler):
            yield names[future], _ending(client, future)
            future.release()
