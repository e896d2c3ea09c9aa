"""The special functions of an ordinary run. scipy's take longer to import than to use."""

import math
from functools import cache

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array

_compiled = cached_njit(nogil=True, error_model="numpy")
# Here the power series has lost as many digits as Hankel's expansion still lacks.
_LARGE = 13.0
# The trapezoidal rule errs by exp(-2 pi sqrt(2 x) / step), which is 1e-11 at x = 0.15.
_STEP, _LAST = 0.135, 5.2
_FADDEEVA_TERMS = 44


@_compiled
def _hankel_by_series(order: int, x: float) -> complex:
    """Abramowitz and Stegun's 9.1.10 and 9.1.11."""
    term, harmonics = x / 2 if order else 1.0, 1.0 * order
    first, second, n = term, term * harmonics, 0
    while abs(term) > 1e-17:
        n += 1
        term *= -x * x / (4 * n * (n + order))
        harmonics += 1 / n + 1 / (n + order)
        first, second = first + term, second + term * harmonics
    second = 2 * (math.log(x / 2) + np.euler_gamma) * first - second - 2 * order / x
    return complex(first, -second / math.pi)


@_compiled
def _hankel_by_expansion(order: int, x: float) -> complex:
    """Abramowitz and Stegun's 9.2.8, cut off at its least term."""
    term, real, imaginary = 1.0, 1.0, 0.0
    for n in range(1, int(2 * _LARGE), 2):
        term *= ((2 * n - 1) * (2 * n - 1) - 4 * order) / (8 * n * x)
        imaginary += term
        term *= (4 * order - (2 * n + 1) * (2 * n + 1)) / (8 * (n + 1) * x)
        real += term
        if abs(term) < 1e-13:
            break
    size, phase = math.sqrt(2 / (math.pi * x)), math.pi * (order + 0.5) / 2 - x
    return complex(real, imaginary) * complex(size * math.cos(phase), size * math.sin(phase))


@_compiled
def _fill_hankels(x: Array, out: Array) -> None:
    for order in range(2):
        for i in range(len(x)):
            if x[i] < _LARGE:
                out[order, i] = _hankel_by_series(order, x[i])
            else:
                out[order, i] = _hankel_by_expansion(order, x[i])


def hankels(x: Array) -> Array:
    """(2, ...): J - i Y of orders 0 and 1, for x > 0, to 1e-10."""
    _fill_hankels(np.ravel(x).astype(float), out := np.empty((2, x.size), complex))
    return out.reshape(2, *x.shape)


def modified_bessels(x: Array) -> Array:
    """(2, ...): K0 and K1, for x >= 0.15, to 1e-10.

    K0 is exp(-x) times the integral of exp(-u^2) / sqrt(2 x + u^2) over all u. K1 has a further
    factor 1 + u^2 / x.
    """
    squares = np.arange(_STEP / 2, _LAST, _STEP) ** 2
    weights = 2 * _STEP * np.exp(-squares)
    out, felt = np.zeros((2, *x.shape)), x < _LAST**2
    inverses = 1 / np.sqrt(2 * x[felt, None] + squares)
    zeroth = inverses @ weights
    out[:, felt] = np.exp(-x[felt]) * [zeroth, zeroth + inverses @ (weights * squares) / x[felt]]
    return out


@cache
def _faddeeva_series() -> tuple[float, Array]:
    """The scale and the coefficients of Weideman (1994), with the highest power first."""
    count, scale = 2 * _FADDEEVA_TERMS, math.sqrt(_FADDEEVA_TERMS / math.sqrt(2))
    angles = np.pi * np.arange(1 - count, count) / count
    squares = (scale * np.tan(angles / 2)) ** 2
    cosines = np.cos(np.outer(np.arange(_FADDEEVA_TERMS, 0, -1), angles))
    return scale, cosines @ (np.exp(-squares) * (scale**2 + squares)) / (2 * count)


@_compiled
def _sum_powers(coefficients: Array, z: Array, out: Array) -> None:
    # In a short stretch the sums stay in the cache, and none waits for another.
    for start in range(0, len(z), 64):
        own, total = z[start : start + 64], out[start : start + 64]
        for coefficient in coefficients:
            for i in range(len(own)):
                total[i] = total[i] * own[i] + coefficient


def faddeeva(z: Array) -> Array:
    """exp(-z^2) erfc(-i z), on and above the real axis, to 1e-14."""
    scale, coefficients = _faddeeva_series()
    inverse, total = 1 / (scale - 1j * z), np.zeros(z.shape, complex)
    _sum_powers(coefficients, np.ravel((scale + 1j * z) * inverse), total.reshape(-1))
    return (2 * total * inverse + 1 / math.sqrt(math.pi)) * inverse
