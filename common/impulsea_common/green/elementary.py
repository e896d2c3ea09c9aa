"""What loops over a batch need in order to vectorise, which a call to the library would prevent.

Each elementary function brings its argument into a short range without a branch, and sums a Taylor
series there.
"""

import math
from typing import Any

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array

# No sum may be reordered, which would undo the care taken over rounding. These kernels allocate
# nothing, and so are spared the counting of references.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract", "nsz", "nnan", "ninf"}}
# The code generator inlines these. It is quicker at it than numba, whose copies do not vectorise.
inlined = cached_njit(forceinline=True, **_OPTIONS)
vectorised = cached_njit(nogil=True, **_OPTIONS)
# Seven cache lines of single precision. Rows of a power of two would evict each other.
BATCH = 112
_MANTISSA_BITS, _SINGLE_MANTISSA_BITS, _SINGLE_BIAS = 52, 23, 127
single: Any = np.float32


def aligned_zeros(count: int, kind: type) -> Array:
    """They start on a cache line, so that no vector straddles two."""
    room: Array = np.zeros(count + 16, kind)
    first = -room.ctypes.data % 64 // room.itemsize
    return room[first : first + count]


@inlined
def entry(batch: Array, row: int, j: int) -> float:
    """The index is unsigned, since the test for a negative one stops a loop from vectorising."""
    return batch[np.uint64(row * BATCH + j)]


@inlined
def whole_vectors(count: int, lanes: int) -> int:
    """`count` rounded up. Working on spare places is quicker than finishing one by one."""
    return (count + lanes - 1) // lanes * lanes


@inlined
def _odd_series(square: float, terms: int) -> float:
    """1 + s / 3 + s^2 / 5 + ...: artanh(x) / x if s = x^2, and arctan(x) / x if s = -x^2."""
    total = 0.0
    for n in range(terms - 1, -1, -1):
        total = total * square + 1 / (2 * n + 1)
    return total


@inlined
def log_ratio(larger: float, smaller: float) -> float:
    """log(larger / smaller) to 1e-14, as n log 2 + 2 artanh(x) with |x| < 0.2."""
    top, bottom = np.float64(larger).view(np.int64), np.float64(smaller).view(np.int64)
    doublings = (top - bottom + (1 << (_MANTISSA_BITS - 1))) >> _MANTISSA_BITS
    scaled = np.int64(bottom + (doublings << _MANTISSA_BITS)).view(np.float64)
    x = (larger - scaled) / (larger + scaled)
    return np.int32(doublings) * math.log(2) + 2 * x * _odd_series(x * x, 9)


@inlined
def argument(real: float, imaginary: float) -> float:
    """atan2(imaginary, real) to 1e-12, from the nearest multiple of 45 degrees."""
    small, large = min(abs(real), abs(imaginary)), max(abs(real), abs(imaginary))
    is_diagonal = small > (math.sqrt(2) - 1) * large
    x = (small - large * is_diagonal) / max(large + small * is_diagonal, 1e-300)
    angle = x * _odd_series(-x * x, 14) + (math.pi / 4) * is_diagonal
    angle = math.pi / 2 - angle if abs(imaginary) > abs(real) else angle
    angle = math.pi - angle if real < 0 else angle
    return -angle if imaginary < 0 else angle


@inlined
def within_a_turn(phase: float) -> float:
    """From -pi to pi, where single precision is enough."""
    turns = phase * (0.5 / math.pi)
    return single((turns - np.floor(turns + 0.5)) * (2 * math.pi))


@inlined
def damped_phase(damping: float, angle: float) -> complex:
    """exp(-damping + i angle) in single precision, for a damping under 80 and `within_a_turn`."""
    halvings = np.floor(damping * single(1 / math.log(2)) + single(0.5))
    rest, half = halvings * single(math.log(2)) - damping, single(0.5) * angle
    size = cosine = sine = single(1)
    for n in range(6, 0, -1):
        size = single(1) + size * (rest * single(1 / n))
        cosine = single(1) - cosine * (half * half * single(1 / (2 * n * (2 * n - 1))))
        sine = single(1) - sine * (half * half * single(1 / (2 * n * (2 * n + 1))))
    size *= np.int32((_SINGLE_BIAS - np.int32(halvings)) << _SINGLE_MANTISSA_BITS).view(np.float32)
    sine *= half
    return complex(size * (cosine * cosine - sine * sine), size * single(2) * sine * cosine)
