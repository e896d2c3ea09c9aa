"""Compiling kernels with numba, and keeping them for the next run wherever that can be done."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba


def _private_folder() -> Path:
    """Among the temporary files. Code is loaded from it, so no other user may write there."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"impulsea-kernels-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # On Windows the temporary files are already the user's own.
    is_ours = user is None or (found.st_uid == user and not found.st_mode & 0o022)
    if not (is_ours and stat.S_ISDIR(found.st_mode)):
        raise PermissionError(folder)
    return folder


def cached_njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """As `njit(cache=True)`, which fails if the install and the home folder are both read-only."""

    def compiled(kernel: Callable[..., Any]) -> Any:
        with suppress(RuntimeError):
            return numba.njit(cache=True, **options)(kernel)
        with suppress(OSError, RuntimeError):
            # numba reads its settings again whenever its environment changes, so both are set.
            os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = str(_private_folder())
            return numba.njit(cache=True, **options)(kernel)
        return numba.njit(**options)(kernel)

    return compiled
