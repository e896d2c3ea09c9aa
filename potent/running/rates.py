"""How fast one core of this machine is, for the estimates of a run's time."""

import time
from collections.abc import Callable
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from impulsea_common.frozen import frozen_value

# Whatever else the machine is doing can only slow a trial, so the quickest of a few is taken.
# Each lasts a few tenths of a millisecond, which is seldom long enough to be interrupted.
_TRIALS = 5
# A product of this order runs within a tenth of the rate of a large one.
_ORDER = 224
# Arrays of this length stay in the cache, and dwarf the cost of a call.
_LENGTH, _PASSES, _LOOPS = 8192, 20, 3000
# What those trials take on the reference core: an idle AMD EPYC (Zen 4), with Python 3.11.
_REFERENCE_COMPILED, _REFERENCE_INTERPRETED = 115e-6, 170e-6
# To measure this takes arrays larger than any cache, and so too long. One core of a laptop, a
# workstation or a server reads 8 to 25 GB a second.
_BYTES_PER_SECOND = 14e9


@frozen_value
class Rates:
    """Of one core.

    `flops` is the operations a second in a product of single-precision matrices; double precision
    runs at half of it. `bandwidth` is the bytes a second read from memory. `compiled` and
    `interpreted` are the speeds of vectorised loops and of Python, over those of the reference
    core: a time that was measured there is to be divided by them.
    """

    flops: float
    bandwidth: float
    compiled: float
    interpreted: float


def _quickest(trial: Callable[[], object]) -> float:
    laps = []
    for _ in range(_TRIALS):
        began = time.perf_counter()
        trial()
        laps.append(time.perf_counter() - began)
    return min(laps)


def _product_seconds() -> float:
    left, right, product = np.ones((3, _ORDER, _ORDER), np.float32)
    with threadpool_limits(1, "blas"):
        return _quickest(lambda: np.matmul(left, right, out=product))


def _compiled_seconds() -> float:
    """Sums, products and roots, which numpy vectorises on every processor, unlike exponentials."""
    values, work = np.full((2, _LENGTH), 1.5, np.float32)

    def trial() -> None:
        for _ in range(_PASSES):
            np.multiply(values, values, out=work)
            np.add(work, values, out=work)
            np.sqrt(work, out=work)

    return _quickest(trial)


def _interpreted_seconds() -> float:
    return _quickest(lambda: sum(abs(count % 7 - 3) for count in range(_LOOPS)))


@cache
def machine_rates() -> Rates:
    """Measured once in a process, in about 6 ms. They vary, so no result may depend on them."""
    return Rates(
        flops=2 * _ORDER**3 / _product_seconds(),
        bandwidth=_BYTES_PER_SECOND,
        compiled=_REFERENCE_COMPILED / _compiled_seconds(),
        interpreted=_REFERENCE_INTERPRETED / _interpreted_seconds(),
    )
