"""Running a Python file that a deck names. It may fail in any way, and every way is bad input."""

import runpy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from impulsea_common.errors import Place, Source
from impulsea_common.frozen import frozen_value


@frozen_value
class UserFunction:
    """A force of time, displacement and velocity. `update` is told of each sample, in order."""

    source: Source
    function: Callable[..., Any]
    update: Callable[..., Any] | None = None

    @classmethod
    def of(cls, given: Any, source: Source, update: Any = None) -> "UserFunction":
        update = getattr(given, "update", update)
        for name, function in (("force", given), ("update", update)):
            if not callable(function) and (name == "force" or function is not None):
                raise Place(source).error(
                    f"expected a function {name}(t, displacement, velocity), found {function!r:.40}"
                )
        return cls(source, given, update)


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


def force_in(path: Path) -> UserFunction:
    if "force" not in (names := names_in(path)):
        raise Place(path).error("this file must define force(t, displacement, velocity)")
    return UserFunction.of(names["force"], path, names.get("update"))
