"""The wave part of the pulsating Green function, by plain quadrature of its defining integral."""

import math

import numpy as np
from scipy import special

from impulsea_common.green.pulsating import evaluate, waves_at
from impulsea_common.quadrature import gauss_rule
from impulsea_common.waves.dispersion import wavenumber


def _path(poles, distance, decay, depth):
    """Along the real axis, but for a low arch over the poles."""
    end, height = 2 * max(poles), min(min(poles) / 2, 1 / (distance + decay), 2 / min(depth, 1))
    arch = np.concatenate(
        [[0], np.linspace(height, end, int(end / height) + 2) + 1j * height, [end]]
    )
    count = int(40 / decay * (distance + decay) / 4) + 1
    rest = np.union1d(
        np.geomspace(end, end + 40 / decay, 60), np.linspace(end, end + 40 / decay, count + 1)
    )
    return gauss_rule(np.concatenate([arch, rest[1:]]))


def slow_wave_part(frequency, depth, distance, z, zeta):
    """The value and its derivatives in R, z and zeta, less 1/r, 1/r' and the bed's image."""
    nu = frequency**2
    k, weights = _path([nu, float(wavenumber(frequency, depth))], distance, -(z + zeta), depth)
    # Heights of the four exponentials, and their slopes in z and zeta.
    terms, fall = [(z + zeta, 1, 1)], 0.0
    if math.isfinite(depth):
        terms += [
            (-z - zeta - 4 * depth, -1, -1),
            (z - zeta - 2 * depth, 1, -1),
            (zeta - z - 2 * depth, -1, 1),
        ]
        fall = np.exp(-2 * k * depth)
    factor, total = (k + nu) / (k - nu - (k + nu) * fall), np.zeros(4, complex)
    plain, radial = special.jv(0, k * distance), -k * special.jv(1, k * distance)
    for index, (height, by_z, by_zeta) in enumerate(terms):
        own = weights * (factor - (index == 0)) * np.exp(k * height)
        total += [own @ plain, own @ radial, by_z * (own * k) @ plain, by_zeta * (own * k) @ plain]
    return total


def pulsating_error(frequency, depth, pairs):
    """For rows (R, z, zeta). The value's error is over its size or 1 / r', whichever is larger.

    The gradient's is over that, times the wavenumber or 1 / r', whichever is larger.
    """
    pairs = np.asarray(pairs, float)
    waves = waves_at(frequency, depth, pairs[:, 0].max(), -pairs[:, 1:].min())
    slow = np.array([slow_wave_part(frequency, depth, *pair) for pair in pairs])
    inverse = 1 / np.hypot(pairs[:, 0], pairs[:, 1] + pairs[:, 2])
    sizes, rates = (
        np.maximum(np.abs(slow[:, 0]), inverse),
        np.maximum(wavenumber(frequency, depth), inverse),
    )
    gaps = np.abs(evaluate(waves, pairs) - slow) / sizes[:, None]
    return max(gaps[:, 0].max(), (gaps[:, 1:] / rates[:, None]).max())
