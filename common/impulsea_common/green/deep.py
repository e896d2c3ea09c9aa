"""The wave part of the pulsating source in deep water, for the time factor exp(+i omega t).

G = 1/r + 1/r' + 2 nu F(X, Y), where X = nu R and Y = -nu (z + zeta), and F is the integral of
exp(-k Y) J0(k X) / (k - 1) over k, passing above the pole. Its distance is rho = hypot(X, Y).
"""

import cmath
import math
from functools import cache

import numpy as np

from impulsea_common.green.quintic_tables import Triple, compiled, look_up, patch_nodes, patches
from impulsea_common.units import Array

# Here the series has lost as many digits as the asymptotic form still lacks.
_FAR = 20.0
_NEAREST = 1e-9


@compiled
def _series(rho: float, cosine: float, sine: float) -> Triple:
    """F, and rho times its derivatives in X and Y.

    F is a series of solid harmonics rho^n P_n, and of their derivatives in the degree n.
    """
    p, p_before, p_slope = 1.0, 0.0, 0.0
    d, d_before, d_slope = math.log((1 + cosine) / 2), 0.0, 1 / (1 + cosine)
    term, logarithm = 1.0, complex(math.log(rho) + np.euler_gamma, math.pi)
    value = outward = sideways = 0j
    for n in range(int(3 * rho) + 30):
        own = p * logarithm + d
        value -= term * own
        outward -= term * (n * own + p)
        sideways -= term * (p_slope * logarithm + d_slope)
        p_next = ((2 * n + 1) * cosine * p - n * p_before) / (n + 1)
        earlier = n * d_before + p_before if n else 1.0
        d_next = ((2 * n + 1) * cosine * d + 2 * cosine * p - p_next - earlier) / (n + 1)
        p_slope, d_slope = cosine * p_slope + (n + 1) * p, cosine * d_slope + (n + 1) * d + p
        p, p_before, d, d_before = p_next, p, d_next, d
        term *= -rho / (n + 1)
        logarithm -= 1 / (n + 1)
    return value, sine * (outward - cosine * sideways), -rho * value - 1


@compiled
def _asymptotic(x: float, y: float, rho: float) -> Triple:
    cosine, term, p, p_before, p_slope = y / rho, 1 / rho, 1.0, 0.0, 0.0
    value = radial = 0j
    for n in range(int(_FAR)):
        p_slope = cosine * p_slope + (n + 1) * p
        value -= term * p
        radial += term * p_slope * x / rho**2
        p, p_before = ((2 * n + 1) * cosine * p - n * p_before) / (n + 1), p
        term *= (n + 1) / rho
        if term * rho < 1e-11:
            break
    if x > 3 and y < 25:
        # Hankel's expansions of orders 0 and 1.
        first = second = sum_first = sum_second = 1 + 0j
        for n in range(1, min(int(2 * x), 12)):
            first *= 1j * (2 * n - 1) ** 2 / (8 * n * x)
            second *= 1j * ((2 * n - 1) ** 2 - 4) / (8 * n * x)
            sum_first, sum_second = sum_first + first, sum_second + second
        wave = math.sqrt(2 * math.pi / x) * cmath.exp(complex(-y, math.pi / 4 - x))
        value, radial = value - 1j * wave * sum_first, radial - wave * sum_second
    return value, radial, -value - 1 / rho


@compiled
def _samples(rhos: Array, tangents: Array) -> Array:
    out = np.empty((3, len(rhos), len(tangents)), np.complex128)
    for i, rho in enumerate(rhos):
        for j, t in enumerate(tangents):
            out[0, i, j], out[1, i, j], out[2, i, j] = _series(
                rho, (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
            )
    return out


@cache
def deep_table() -> tuple[Array, Array]:
    """Over rho + log(rho) and tan(half the angle from the vertical); F is smooth in both."""
    from scipy.special import wrightomega

    stretched, first = patch_nodes(math.log(_NEAREST), _FAR + math.log(_FAR), 0.4)
    tangents, second = patch_nodes(0.0, 1.0, 1 / 72)
    return patches(_samples(wrightomega(stretched).real, tangents)), np.array([first, second])


@compiled
def deep_wave(cells: Array, axes: Array, nu: float, distance: float, height: float) -> Triple:
    """2 nu F, and its derivatives in R and in `height`, which is z + zeta."""
    x, y = nu * distance, -nu * height
    rho = math.sqrt(x * x + y * y)
    if rho >= _FAR:
        value, radial, vertical = _asymptotic(x, y, rho)
        return 2 * nu * value, 2 * nu * nu * radial, -2 * nu * nu * vertical
    stretched = rho + math.log(max(rho, _NEAREST))
    value, radial, vertical = look_up(cells, axes, stretched, x / (rho + y))
    scale = 2 * nu * nu / rho
    return 2 * nu * value, scale * radial, -scale * vertical
