"""Run a command, and print its seconds, its peak memory and its largest use of scratch files.

This is a process of its own, and a small one, since a child's peak memory starts from its parent's.
"""

import os
import stat
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

_SECONDS_BETWEEN_LOOKS = 0.5


def _unnamed_bytes(pid):
    """In the files that a process holds open and that have no name. Only Linux shows them."""
    total = 0
    with suppress(OSError):
        for handle in Path(f"/proc/{pid}/fd").iterdir():
            with suppress(OSError):
                found = handle.stat()
                if int(handle.name) > 2 and stat.S_ISREG(found.st_mode) and not found.st_nlink:
                    total += found.st_size
    return total


def _watch(pid, sizes):
    while True:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        sizes.append(_unnamed_bytes(pid))


if __name__ == "__main__":
    began, scratch = time.perf_counter(), [0]
    child = subprocess.Popen(sys.argv[1:], stderr=sys.stdout)
    threading.Thread(target=_watch, args=(child.pid, scratch), daemon=True).start()
    _, status, usage = os.wait4(child.pid, 0)
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"\n{time.perf_counter() - began}", memory, max(scratch))
    sys.exit(bool(status))
