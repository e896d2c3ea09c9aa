"""A bar on a terminal; plain lines, with the time left, anywhere else."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from impulsea_common.console import log

_SECONDS_BETWEEN_LINES = 5.0
# A shorter stage needs no bar, and is spared the import of one.
_SECONDS_BEFORE_BAR = 2.0


def duration_text(seconds: float) -> str:
    """From half a second up, rounding changes it by no more than a tenth."""
    if seconds < 300:
        return f"{max(seconds, 0.1):.1f} s" if seconds < 5 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def _bar(label: str, total: float, done: float, elapsed: float) -> Any:
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    bar = tqdm(total=total, desc=label, file=sys.stdout, bar_format=layout, smoothing=0)
    bar.start_t -= elapsed
    bar.update(min(done, total))
    return bar


@contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes each amount of work as it is done."""
    on_terminal = sys.stdout.isatty() and bool(log.handlers)
    started = shown = time.monotonic()
    done, bar = 0.0, None

    def advance(amount: float) -> None:
        nonlocal done, shown, bar
        done += amount
        now = time.monotonic()
        if bar is not None:
            bar.update(min(amount, total - bar.n))
        elif on_terminal and now - started > _SECONDS_BEFORE_BAR:
            bar = _bar(label, total, done, now - started)
        elif now - shown > max(_SECONDS_BETWEEN_LINES, (now - started) / 4) and 0 < done < total:
            shown = now
            left = duration_text((now - started) * (total - done) / done)
            log.info(f"{label}: {done / total:.0%}, about {left} left")

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
    if bar is None:
        log.info(f"{label}: done in {time.monotonic() - started:.1f} s")
