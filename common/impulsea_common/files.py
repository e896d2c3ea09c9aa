"""Writing files so that a failure leaves the earlier ones whole."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch name that takes the place of `path` only if the block succeeds."""
    scratch = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        if error.filename == str(scratch):
            error.filename = str(path)
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_texts(folder: Path, texts: Mapping[str, str]) -> None:
    """Write every file, or none of them."""
    with ExitStack() as stack:
        for name, text in texts.items():
            stack.enter_context(replacing(folder / name)).write_text(text, encoding="utf-8")


def csv_text(header: Iterable[str], rows: Iterable[Iterable[float]]) -> str:
    lines = (",".join(f"{value + 0.0:.7g}" for value in row) for row in rows)
    return "\n".join([",".join(header), *lines, ""])
