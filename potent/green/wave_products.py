"""How alike two readings of the water are, over all the waves that it can hold.

The waves' part of every Green function is a sum of the fields exp(k z + i k . x). A reading takes
a weighted sum of such a field's value and gradient at one point. The inner product of two is the
mean of their product over the waves' directions, integrated with the same weight dk / k for each
factor of e in the wavenumber. For two values that is

    integral of (1 - exp(-k D)) exp(-k Z) J0(k R) dk / k = log((Z + D + r_D) / (Z + r)),

where Z is the sum of their depths, r^2 = R^2 + Z^2, and r_D is r with Z + D for Z. The length D
ends the spectrum at long waves.
"""

import math

from impulsea_common.green.elementary import inlined, log_ratio, vectorised
from impulsea_common.units import Array

# The columns of an array of readings: the place, and the weights of the value and the gradient.
X, Y, DEPTH, OF_VALUE, BY_X, BY_Y, BY_DEPTH = range(7)


@inlined
def _derivative_terms(first: Array, i: int, second: Array, j: int, z: float) -> tuple[float, float]:
    """Z + r, and the two readings of -log(Z + r) but for the product of their values."""
    x, y = first[i, X] - second[X, j], first[i, Y] - second[Y, j]
    r = math.sqrt(x * x + y * y + z * z)
    over_r, over_sum = 1 / r, 1 / (z + r)
    # The second point's horizontal derivatives change sign.
    along = x * first[i, BY_X] + y * first[i, BY_Y]
    back = -(x * second[BY_X, j] + y * second[BY_Y, j])
    crossed = first[i, BY_X] * second[BY_X, j] + first[i, BY_Y] * second[BY_Y, j]
    down, other_down = first[i, BY_DEPTH], second[BY_DEPTH, j]
    once = first[i, OF_VALUE] * (other_down + back * over_sum)
    once += second[OF_VALUE, j] * (down + along * over_sum)
    twice = z * down * other_down + along * other_down + back * down
    twice += along * back * (z + 2 * r) * over_sum * over_sum
    return z + r, over_r * (crossed * over_sum - once + twice * over_r * over_r)


@vectorised
def add_wave_products(first: Array, second: Array, longest: float, out: Array) -> None:
    """Add to `out` (first, second) the readings' inner products, with `longest` for D.

    `first` has a row for each reading, and `second` a column.
    """
    for i in range(len(first)):
        for j in range(second.shape[1]):
            z = first[i, DEPTH] + second[DEPTH, j]
            near, near_terms = _derivative_terms(first, i, second, j, z)
            far, far_terms = _derivative_terms(first, i, second, j, z + longest)
            values = first[i, OF_VALUE] * second[OF_VALUE, j]
            out[i, j] += values * log_ratio(far, near) + near_terms - far_terms
