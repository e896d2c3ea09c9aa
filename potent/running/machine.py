"""What this machine has to offer a run."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

_PROGRAM_BYTES, _SCIPY_BYTES = 120 * 2**20, 90 * 2**20
_MEMORY, _OWN_STATUS = Path("/proc/meminfo"), Path("/proc/self/status")
_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# For each version of Linux's control groups: the controller, its limit, and the memory in use.
_VERSIONS = (("", "memory.max", "anon"), ("memory", "memory.limit_in_bytes", "total_rss"))
_granted: ContextVar[int | None] = ContextVar("granted", default=None)


def _fields(path: Path) -> list[str]:
    try:
        return path.read_text("utf-8", "replace").split()
    except OSError:
        return []


def _size_in(path: Path, name: str) -> int | None:
    """In bytes, from one of Linux's lists in kilobytes."""
    words = _fields(path)
    return 1024 * int(words[words.index(f"{name}:") + 1]) if f"{name}:" in words else None


def _available() -> int:
    if size := _size_in(_MEMORY, "MemAvailable"):
        return size
    # Imported late, so that a run on Linux does not wait for it.
    import psutil

    return int(psutil.virtual_memory().available)


def _control_groups(controller: str) -> set[Path]:
    """This process's, and all above it. A container is limited at the top; a batch job lower."""
    folders = {_GROUPS / controller}
    for line in _fields(_OWN_GROUPS):
        controllers, _, name = line.partition(":")[2].partition(":")
        if controller in controllers.split(","):
            own = PurePosixPath(name.lstrip("/"))
            folders |= {_GROUPS / controller / each for each in (own, *own.parents)}
    return folders


def _rooms_under_limits() -> Iterator[int]:
    """Each limit on this process, less what is held against it that is not just the file cache."""
    for controller, limit_name, used_name in _VERSIONS:
        for folder in _control_groups(controller):
            limit, usage = _fields(folder / limit_name), _fields(folder / "memory.stat")
            if limit and limit[0].isdigit():
                used = int(usage[usage.index(used_name) + 1]) if used_name in usage else 0
                yield int(limit[0]) - used
    if sys.platform == "linux":
        import resource

        if (addresses := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            yield addresses - (_size_in(_OWN_STATUS, "VmSize") or 0)


def free_memory() -> int:
    if (granted := _granted.get()) is not None:
        return granted
    return max(0, min([_available(), *_rooms_under_limits()]))


@contextmanager
def with_free_memory(size: int) -> Iterator[None]:
    """Runs inside the block plan for this much, whatever this machine has."""
    token = _granted.set(size)
    try:
        yield
    finally:
        _granted.reset(token)


def program_memory(has_scipy: bool = True) -> int:
    """What Python, its libraries and the Green function's tables take before any run."""
    return _PROGRAM_BYTES + has_scipy * _SCIPY_BYTES


def scratch_folder(deck_folder: Path) -> Path:
    """TMPDIR if it is set, as in the manual. The usual /tmp is often memory in disguise."""
    named = os.environ.get("TMPDIR", "")
    return Path(named) if named and Path(named).is_dir() else deck_folder


def free_disk(folder: Path) -> int:
    return shutil.disk_usage(folder).free if os.access(folder, os.W_OK) else 0
