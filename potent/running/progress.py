"""A bar on a terminal; plain lines, with the time left, anywhere else."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from impulsea_common.console import log

_SECONDS_BETWEEN_LINES = 5.0


def duration_text(seconds: float) -> str:
    if seconds < 120:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


@contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes each amount of work as it is done."""
    if sys.stdout.isatty() and log.handlers:
        from tqdm import tqdm

        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        with tqdm(total=total, desc=label, file=sys.stdout, bar_format=layout, smoothing=0) as bar:
            yield lambda amount: bar.update(min(amount, total - bar.n))
        return
    started = shown = time.monotonic()
    done = 0.0

    def advance(amount: float) -> None:
        nonlocal done, shown
        done += amount
        now = time.monotonic()
        if now - shown > max(_SECONDS_BETWEEN_LINES, (now - started) / 4) and 0 < done < total:
            shown = now
            left = duration_text((now - started) * (total - done) / done)
            log.info(f"{label}: {done / total:.0%}, about {left} left")

    yield advance
    log.info(f"{label}: done in {time.monotonic() - started:.1f} s")
