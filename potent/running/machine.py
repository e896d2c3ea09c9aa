"""What this machine has to offer a run."""

import os
import shutil
import sys
from pathlib import Path

_FALLBACK_BYTES = 8 * 2**30
_PROGRAM_BYTES = 210 * 2**20


def _fields(name: str) -> list[str]:
    try:
        return Path(name).read_text().split()
    except OSError:
        return []


def _container_room() -> int:
    """Its limit, less what its processes hold that is not just the file cache."""
    for folder, limit_name, used_name in (
        ("", "memory.max", "anon"),
        ("memory/", "memory.limit_in_bytes", "total_rss"),
    ):
        limit, usage = (
            _fields(f"/sys/fs/cgroup/{folder}{limit_name}"),
            _fields(f"/sys/fs/cgroup/{folder}memory.stat"),
        )
        if limit and limit[0].isdigit():
            return int(limit[0]) - (
                int(usage[usage.index(used_name) + 1]) if used_name in usage else 0
            )
    return sys.maxsize


def free_memory() -> int:
    fields = _fields("/proc/meminfo")
    if "MemAvailable:" in fields:
        return min(int(fields[fields.index("MemAvailable:") + 1]) * 1024, _container_room())
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") * 3 // 4
    except (AttributeError, OSError, ValueError):
        return _FALLBACK_BYTES


def program_memory() -> int:
    """What Python, numba and the Green function's table take before any run."""
    return _PROGRAM_BYTES


def scratch_folder(deck_folder: Path) -> Path:
    """TMPDIR if it is set, as in the manual. The usual /tmp is often memory in disguise."""
    named = os.environ.get("TMPDIR", "")
    return Path(named) if named and Path(named).is_dir() else deck_folder


def free_disk(folder: Path) -> int:
    return shutil.disk_usage(folder).free if os.access(folder, os.W_OK) else 0
