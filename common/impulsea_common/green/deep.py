"""The wave part of the pulsating source in deep water, for the time factor exp(+i omega t).

G = 1/r + 1/r' + 2 nu F(X, Y), where X = nu R and Y = -nu (z + zeta), and F is the integral of
exp(-k Y) J0(k X) / (k - 1) over k, passing above the pole. Its distance is rho = hypot(X, Y).
"""

import math
from functools import cache

import numpy as np

from impulsea_common.green.quintic_tables import (
    Triple,
    compiled,
    look_up,
    patch_nodes,
    patches,
)
from impulsea_common.units import Array

# Here the series has lost as many digits as the asymptotic form still lacks.
FAR = 20.0
NEAREST = 1e-9
# A quintic errs by h^6 / 1.5e6 over h radians, and a wave turns by this much at most across a cell.
_RADIANS = 0.65
_TERMS = 80


def _in_distance(rho: Array) -> tuple[Array, Array]:
    """(distances, terms): (-rho)^n / n! times its logarithm, then alone; and the imaginary part."""
    n = np.arange(1, _TERMS)
    sizes = np.outer(np.log(rho), np.append(0, n)) - np.append(0, np.log(n).cumsum())
    ratios = np.column_stack([np.ones_like(rho), -rho[:, None] / n])
    # Terms that cannot matter would end as subnormal numbers, which are very slow.
    terms = np.cumprod(np.where(sizes > -50, ratios, 0.0), axis=1)
    logarithms = (np.log(rho) + np.euler_gamma)[:, None] - np.append(0, np.cumsum(1 / n))
    return np.hstack([terms * logarithms, terms]), np.pi * terms


def _in_angle(tangents: Array) -> Array:
    """(2, terms, angles): what multiplies `_in_distance` in F, and in rho dF/dX."""
    cosine, sine = np.array([1 - tangents**2, 2 * tangents]) / (1 + tangents**2)
    # P_n, its derivative d in the degree, and the slopes of both in the cosine.
    p, d, p_slope, d_slope = np.zeros((4, _TERMS, len(tangents)))
    p[0], d[0], d_slope[0] = 1.0, np.log((1 + cosine) / 2), 1 / (1 + cosine)
    for n in range(_TERMS - 1):
        p[n + 1] = ((2 * n + 1) * cosine * p[n] - n * p[n - 1]) / (n + 1)
        earlier = n * d[n - 1] + p[n - 1] if n else 1.0
        d[n + 1] = (cosine * ((2 * n + 1) * d[n] + 2 * p[n]) - p[n + 1] - earlier) / (n + 1)
        p_slope[n + 1] = cosine * p_slope[n] + (n + 1) * p[n]
        d_slope[n + 1] = cosine * d_slope[n] + (n + 1) * d[n] + p[n]
    degrees = np.arange(_TERMS)[:, None]
    radial = sine * np.vstack([degrees * p - cosine * p_slope, degrees * d + p - cosine * d_slope])
    return -np.array([np.vstack([p, d]), radial])


def _distances(stretched: Array) -> Array:
    """rho from rho + log(rho). Newton's method comes down on the root from above."""
    logarithm = np.minimum(stretched, math.log(FAR))
    for _ in range(12):
        logarithm -= (np.exp(logarithm) + logarithm - stretched) / (np.exp(logarithm) + 1)
    return np.exp(logarithm)


@compiled
def _asymptotic(x: float, y: float, rho: float) -> Triple:
    cosine, term, p, p_before, p_slope = y / rho, 1 / rho, 1.0, 0.0, 0.0
    value = radial = 0j
    for n in range(int(FAR)):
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
        size, phase = math.sqrt(2 * math.pi / x) * math.exp(-y), math.pi / 4 - x
        wave = complex(size * math.cos(phase), size * math.sin(phase))
        value, radial = value - 1j * wave * sum_first, radial - wave * sum_second
    return value, radial, -value - 1 / rho


@cache
def deep_table() -> tuple[Array, Array]:
    """F, and rho times its derivatives in X and Y, to 1e-7.

    The table is over rho + log(rho) and tan(half the angle from the vertical); F is smooth in both.
    It is a series of solid harmonics rho^n P_n, and of their derivatives in the degree n.
    """
    stretched, first = patch_nodes(math.log(NEAREST), FAR + math.log(FAR), _RADIANS)
    tangents, second = patch_nodes(0.0, 1.0, _RADIANS / FAR)
    rho = _distances(stretched)
    (real, imaginary), in_angle = _in_distance(rho), _in_angle(tangents)
    samples = np.empty((3, len(rho), len(tangents)), complex)
    samples[:2].real, samples[:2].imag = real @ in_angle, imaginary @ in_angle[:, :_TERMS]
    samples[2] = -rho[:, None] * samples[0] - 1
    return patches(samples), np.array([first, second])


@compiled
def deep_wave(cells: Array, axes: Array, nu: float, distance: float, height: float) -> Triple:
    """2 nu F, and its derivatives in R and in `height`, which is z + zeta."""
    x, y = nu * distance, -nu * height
    rho = math.sqrt(x * x + y * y)
    if rho >= FAR:
        value, radial, vertical = _asymptotic(x, y, rho)
        return 2 * nu * value, 2 * nu * nu * radial, -2 * nu * nu * vertical
    stretched = rho + math.log(max(rho, NEAREST))
    value, radial, vertical = look_up(cells, axes, stretched, x / (rho + y))
    scale = 2 * nu * nu / rho
    return 2 * nu * value, scale * radial, -scale * vertical
