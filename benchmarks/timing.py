"""Timing whole processes on two threads."""

import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_THREADS = dict.fromkeys(("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "2")


@dataclass(frozen=True)
class Timing:
    seconds: float
    memory: int
    printed: str

    @property
    def estimated_memory(self):
        size, unit = re.search(r"([\d.]+) ([GM])B of memory", self.printed).groups()
        return float(size) * 2 ** (30 if unit == "G" else 20)


def start(*arguments, **options):
    environment = os.environ | _THREADS | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(list(map(str, arguments)), env=environment, text=True, **options)


def program(name):
    return Path(sys.executable).with_name(name)


def timed(*arguments):
    # A fresh go-between, since a child's peak memory starts from its parent's.
    process = start(sys.executable, __file__, *arguments, stdout=subprocess.PIPE)
    *lines, last = process.communicate()[0].splitlines()
    if process.returncode:
        raise RuntimeError("\n".join(lines))
    seconds, memory = last.split()
    return Timing(float(seconds), int(memory), "\n".join(lines))


def best(*arguments, repeats=3):
    """The first of the repeats warms the caches."""
    return min((timed(*arguments) for _ in range(repeats)), key=lambda timing: timing.seconds)


def peer(name, vertices, frequencies, count, **options):
    """Seconds for `count` frequencies: one start-up, and the rate over a sample of them."""
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job"
        job.write_bytes(pickle.dumps((name, vertices, frequencies, options)))
        timing = timed(sys.executable, "-m", "benchmarks.peer", job)
    solving = float(timing.printed.split()[-1])
    return timing.seconds + solving * (count / len(frequencies) - 1)


if __name__ == "__main__":
    began = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stderr=sys.stdout).pid, 0)
    print(time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    sys.exit(bool(status))
