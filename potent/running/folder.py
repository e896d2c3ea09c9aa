"""Keeping a deck's folder to one run at a time, and tidy after runs that were killed."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from impulsea_common.errors import Place, RunError
from impulsea_common.p2r import P2R_NAME


def _lock(folder: Path) -> int:
    """The system lets go of either kind of lock however the process ends."""
    if sys.platform == "win32":
        return os.open(folder / f"{P2R_NAME}.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(handle)
        raise
    except OSError:
        # Some network file systems have no locks. Files are still replaced whole.
        return handle
    return handle


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    if not os.access(folder, os.W_OK) or (folder / P2R_NAME).is_dir():
        raise Place(folder / P2R_NAME).error("cannot be written; run in a folder of your own")
    try:
        handle = _lock(folder)
    except (BlockingIOError, FileExistsError):
        raise RunError(
            f"another potent is running in {folder.resolve()}; wait for it, or copy the deck"
        ) from None
    try:
        for leftover in folder.glob(f"{P2R_NAME}*.tmp"):
            leftover.unlink(missing_ok=True)
        yield
    finally:
        os.close(handle)


@contextmanager
def termination_as_interrupt() -> Iterator[None]:
    """SIGTERM, as a batch system sends it, then ends a run as tidily as Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
