"""Timing whole processes on two threads."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks.size import sized

ROOT = Path(__file__).resolve().parents[1]
CORES = 2
RUNS = sized(3, 1)

_THREADS = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS")
_UNITS = {"s": 1, "min": 60, "h": 3600, "MB": 2**20, "GB": 2**30}


@dataclass(frozen=True)
class Timing:
    """`memory` and `scratch` are peaks, in bytes."""

    seconds: float
    memory: int
    scratch: int
    printed: str

    @property
    def estimate(self):
        """The seconds and the memory that `potent` said that it would need."""
        need = r"Estimated need: ([\d.]+) (\w+), ([\d.]+) (\w+) of memory"
        time, time_unit, size, size_unit = re.search(need, self.printed).groups()
        return float(time) * _UNITS[time_unit], float(size) * _UNITS[size_unit]


def start(*arguments, variables=None, **options):
    source = os.pathsep.join(map(str, (ROOT, ROOT / "common")))
    environment = os.environ | dict.fromkeys(_THREADS, str(CORES)) | {"PYTHONPATH": source}
    # An installed program has its bytecode, as the peers do.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment |= variables or {}
    return subprocess.Popen(list(map(str, arguments)), env=environment, text=True, **options)


def program(name):
    return Path(sys.executable).with_name(name)


def timed(*arguments, variables=None):
    stopwatch = sys.executable, Path(__file__).with_name("stopwatch.py")
    process = start(*stopwatch, *arguments, variables=variables, stdout=subprocess.PIPE)
    *lines, last = process.communicate()[0].splitlines()
    if process.returncode:
        raise RuntimeError("\n".join(lines))
    seconds, memory, scratch = last.split()
    return Timing(float(seconds), int(memory), int(scratch), "\n".join(lines))


def middle(runs):
    """The run whose `seconds` are the median."""
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def median(*arguments, warm=False):
    """Unless the caches are known to be `warm`, a run that is not counted comes first."""
    if not warm:
        timed(*arguments)
    return middle([timed(*arguments) for _ in range(RUNS)])
