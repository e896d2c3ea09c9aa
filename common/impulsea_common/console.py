"""Messages and exit statuses, the same for every command."""

import argparse
import atexit
import gc
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from impulsea_common.errors import InputError, RunError
from impulsea_common.version import __version__

log = logging.getLogger("impulsea")
log.setLevel(logging.INFO)
# For what concerns this process and not its results. No journal or list of warnings takes it.
aside = logging.getLogger("impulsea_aside")
aside.setLevel(logging.INFO)


class _Listener(logging.Handler):
    def __init__(self, receive: Callable[[str], None], level: int) -> None:
        super().__init__(level)
        self._receive = receive

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        self._receive(prefix + record.getMessage())


@contextmanager
def listening(
    receive: Callable[[str], None], level: int = logging.INFO, to: logging.Logger = log
) -> Iterator[None]:
    """Pass each message logged inside the block to `receive`."""
    listener = _Listener(receive, level)
    to.addHandler(listener)
    try:
        yield
    finally:
        to.removeHandler(listener)


@contextmanager
def held_back() -> Iterator[None]:
    """Messages logged inside the block reach only the listeners that start inside it."""
    outer, log.handlers = log.handlers, [logging.NullHandler()]
    try:
        yield
    finally:
        log.handlers = outer


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    warnings: list[str] = []
    with listening(lambda text: warnings.append(text.removeprefix("Warning: ")), logging.WARNING):
        yield warnings


def _show(line: str) -> None:
    # A title in another script must not stop a run whose journal is ASCII.
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "replace").decode(encoding), flush=True)


def _show_aside(line: str) -> None:
    if sys.stdout.isatty():
        from tqdm import tqdm

        # It may come while a progress bar is being drawn.
        tqdm.write(line)
    else:
        _show(line)


def _collect_garbage_seldom() -> None:
    """Sweeping the libraries' objects, at import and at exit, takes up to a third of a second."""
    gc.set_threshold(200_000)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)


def _let_blas_rest() -> None:
    """OpenBLAS's idle threads spin for 2^28 cycles, on the cores that our own threads need.

    2^21 cycles, under a millisecond, still bridge two calls. It reads this as numpy is imported.
    """
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "21")


def run_command(name: str, work: Callable[[], None]) -> int:
    """Do a command's work with its messages on stdout, and return the exit status."""
    _collect_garbage_seldom()
    _let_blas_rest()
    try:
        with listening(_show), listening(_show_aside, to=aside):
            work()
    except InputError as error:
        status, cause = 2, str(error)
    except RunError as error:
        status, cause = 1, str(error)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        status, cause = 1, f"{where}{error.strerror or error}"
    except MemoryError:
        status, cause = 1, "out of memory; ask for fewer panels, steps, frequencies or headings"
    except KeyboardInterrupt:
        status, cause = 1, "interrupted; earlier results are untouched"
    else:
        return 0
    print(f"{name}: error: {cause}", file=sys.stderr)
    return status


def deck_parser(name: str, description: str) -> argparse.ArgumentParser:
    """The command line that `potent` and `respon` share."""
    parser = argparse.ArgumentParser(prog=name, description=description)
    parser.add_argument(
        "folder", nargs="?", default=".", type=Path, help="where FNAMES.TD is (default: here)"
    )
    parser.add_argument("--version", action="version", version=f"impulsea {__version__}")
    return parser
