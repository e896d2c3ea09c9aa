"""Elementary functions in plain arithmetic, since a loop that calls the library's cannot vectorise.

Each brings its argument into a short range without a branch, and sums a Taylor series there.
"""

import math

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
_MANTISSA_BITS = 52


@inlined
def entry(batch: Array, row: int, j: int) -> float:
    """The index is unsigned, since the test for a negative one stops a loop from vectorising."""
    return batch[np.uint64(row * BATCH + j)]


@inlined
def whole_vectors(count: int, lanes: int) -> int:
    """`count` rounded up. Working on spare places is quicker than finishing one by one."""
    return (count + lanes - 1) // lanes * lanes


@inlined
def to_cache_line(room: Array) -> int:
    """How many items to skip, at most 16, so that no vector straddles two cache lines."""
    return (64 - int(np.int64(room.ctypes.data)) % 64) // room.itemsize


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
def damped_phase(damping: float, phase: float) -> complex:
    """exp(-damping + i phase), for a damping up to 40, as the 64th power of a Taylor series."""
    turns = phase * (0.5 / math.pi)
    small = complex(-damping / 64, (turns - np.floor(turns + 0.5)) * (2 * math.pi / 64))
    total = complex(1.0, 0.0)
    for n in range(10, 0, -1):
        product = total * small
        total = complex(1.0 + product.real * (1.0 / n), product.imag * (1.0 / n))
    for _ in range(6):
        total = total * total
    return total
