"""The processor time that a run on one thread spends in some functions, and their work."""

import sys
import time
import timeit
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pkgutil import resolve_name, walk_packages
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.size import sized

REST = "The rest"


@dataclass(frozen=True)
class Limits:
    """Of one thread, each second: operations in single precision, and bytes read from memory."""

    flops: float
    bandwidth: float

    @classmethod
    def measured(cls):
        """On a large product, and on an array that no cache holds."""
        order, rows = sized((2000, 50_000), (200, 500))
        square, long = np.ones((order, order), np.float32), np.ones((rows, order), np.float32)
        with threadpool_limits(1):
            product, reading = (
                min(timeit.repeat(work, timer=time.process_time, number=1, repeat=5))
                for work in (lambda: square @ square, lambda: long @ square[0])
            )
        return cls(2 * order**3 / product, long.nbytes / reading)

    def seconds(self, operations, moved):
        """The least in which so many operations can be done, and so many bytes moved."""
        return max(operations / self.flops, moved / self.bandwidth)


@dataclass(frozen=True)
class Phase:
    """The calls of the function at `target`, which is "module:name" or "module:Class.name".

    `work` takes a call's result and arguments, and gives its "operations", "bytes" and "values".
    """

    name: str
    target: str
    work: Callable = lambda *_: {}


class Profile:
    """For each phase's name, its `tallies`: its work, its "seconds", and the "least" seconds.

    A phase that is called within another is taken out of that one's time.
    """

    def __init__(self, limits):
        self.tallies, self._limits = defaultdict(Counter), limits
        self._open, self._since = [REST], time.process_time()

    def _charge(self):
        before, self._since = self._since, time.process_time()
        self.tallies[self._open[-1]]["seconds"] += self._since - before

    def _watched(self, phase, original):
        def call(*arguments, **options):
            self._charge()
            self._open.append(phase.name)
            try:
                result = original(*arguments, **options)
            finally:
                self._charge()
                self._open.pop()
            work = Counter(phase.work(result, *arguments, *options.values()))
            least = self._limits.seconds(work["operations"], work["bytes"])
            self.tallies[phase.name].update(work, least=least)
            # The counting is no part of the run.
            self._since = time.process_time()
            return result

        return call

    def _patches(self, phase):
        """A method is replaced in its class, and a function in each module that has imported it."""
        original, (module, _, path) = resolve_name(phase.target), phase.target.partition(":")
        within, _, name = path.rpartition(".")
        owners = [resolve_name(f"{module}:{within}")] if within else _holders(name, original)
        return [patch.object(owner, name, self._watched(phase, original)) for owner in owners]

    @contextmanager
    def watching(self, phases):
        """Our pool then has one thread, for which the main one waits, so calls never overlap."""
        # All must be loaded before the functions are sought in them, and BLAS before it is held.
        for name in ("scipy.linalg", *_modules_of("potent")):
            import_module(name)
        with ExitStack() as stack:
            for each in (each for phase in phases for each in self._patches(phase)):
                stack.enter_context(each)
            stack.enter_context(patch.dict("os.environ", NUMBA_NUM_THREADS="1"))
            stack.enter_context(threadpool_limits(1))
            self._since = time.process_time()
            yield
            self._charge()


def _modules_of(package):
    found = walk_packages(import_module(package).__path__, f"{package}.")
    return [module.name for module in found if not module.name.endswith("__main__")]


def _holders(name, function):
    modules = [module for key, module in sys.modules.items() if key.startswith("potent.")]
    return [module for module in modules if vars(module).get(name) is function]
