"""Where machine code is kept from run to run, and the check that a file of it is still good."""

import hashlib
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.files import replacing

# numba's other settings, such as NUMBA_BOUNDSCHECK, may change the code.
_HARMLESS_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
_CHECK_BYTES = hashlib.sha256().digest_size


def private_folder() -> Path:
    """Among the temporary files. Code is loaded from it, so no other user may write there."""
    import tempfile

    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"impulsea-kernels-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # On Windows the temporary files are already the user's own.
    is_ours = user is None or (found.st_uid == user and not found.st_mode & 0o022)
    if not (is_ours and stat.S_ISDIR(found.st_mode)):
        raise PermissionError(folder)
    return folder


def _usual_folders(source: Path) -> Iterator[Path]:
    """In the order in which numba tries them."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named)
    if source.is_file():
        yield source.parent / "__pycache__"
    with suppress(RuntimeError):
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "numba")


def _writable_folder(source: Path) -> Path | None:
    for folder in _usual_folders(source):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK | os.X_OK):
                return folder
    with suppress(OSError):
        return private_folder()
    return None


@cache
def _machine() -> str:
    """Computers of several kinds may share one folder, so each kind has its own files."""
    from llvmlite import binding

    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in _HARMLESS_SETTINGS
    )
    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    return repr((sys.implementation.cache_tag, processor, settings))


@cache
def _compiler() -> bytes:
    """The releases that made the code. numba's is read from its file, to spare the import."""
    import llvmlite

    numba, here = find_spec("numba"), Path(__file__)
    names = "calling", "dispatchers", "entry_point", "shortcuts"
    files = [here.with_name(f"{name}.py") for name in names]
    files.append(Path(numba.origin if numba and numba.origin else "").with_name("_version.py"))
    releases = repr((sys.version, np.__version__, llvmlite.__version__))
    return b"".join([releases.encode(), *(file.read_bytes() for file in files)])


class Slot:
    """The file of one kernel, for one set of argument types. It holds a checksum, then the code.

    The checksum also covers the kernel's `digest` and the compiler. So a file that is stale, like
    one that is damaged, is passed over and then replaced.
    """

    def __init__(self, function: Callable[..., Any], kinds: str, digest: str) -> None:
        self._path, self._key = None, b""
        source = Path(function.__code__.co_filename)
        with suppress(OSError, RuntimeError, ValueError):
            variant = repr((str(source), function.__qualname__, kinds, _machine())).encode()
            self._key = variant + digest.encode() + _compiler()
            name = f"{function.__name__}-{hashlib.sha256(variant).hexdigest()[:16]}.kernel"
            self._path = folder / name if (folder := _writable_folder(source)) else None

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(self._key + code).digest()

    def read(self) -> bytes | None:
        try:
            content = self._path.read_bytes() if self._path else b""
        except OSError:
            return None
        code = content[_CHECK_BYTES:]
        return code if content[:_CHECK_BYTES] == self._checksum(code) else None

    def write(self, code: bytes) -> None:
        """A full disk costs only the next run's time."""
        if self._path:
            with suppress(OSError), replacing(self._path) as scratch:
                scratch.write_bytes(self._checksum(code) + code)
