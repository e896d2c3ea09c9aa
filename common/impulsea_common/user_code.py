"""Running a Python file that a deck names. It may fail in any way, and every way is bad input."""

import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from impulsea_common.errors import Place, Source


@contextmanager
def blaming(path: Source) -> Iterator[None]:
    """Turn a failure inside the block into an error that names the file's line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        trace, line = error.__traceback__, getattr(error, "lineno", None)
        while trace:
            line = trace.tb_lineno if trace.tb_frame.f_code.co_filename == str(path) else line
            trace = trace.tb_next
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        raise Place(path, line).error(cause) from None


def names_in(path: Path) -> dict[str, Any]:
    with blaming(path):
        return runpy.run_path(str(path))
