"""Fourier integrals and derivatives of evenly sampled records, through local quintics."""

import math
from functools import cache

import numpy as np
from numpy.typing import DTypeLike

from impulsea_common.units import Array

_STENCIL = 6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def cosines_and_sines(angles: Array, precision: DTypeLike) -> Array:
    """(2, ...). In single precision they are ten times quicker, and whole turns are first taken
    off, so that a large angle is as good as a small one.
    """
    if precision == np.float32:
        turns = angles * (0.5 / np.pi)
        turns -= np.rint(turns)
        angles = turns.astype(np.float32)
        angles *= 2 * np.pi
    both = np.empty((2, *angles.shape), precision)
    np.cos(angles, out=both[0])
    np.sin(angles, out=both[1])
    return both


def even_phases(frequencies: Array, start: float, step: float, count: int) -> Array:
    """(frequencies, count): exp(-i omega t) at evenly spaced times.

    Each is the product of a coarse and a fine factor, so few exponentials are needed.
    """
    steps = np.arange(math.isqrt(count) + 1)
    fine = np.exp(-1j * np.outer(frequencies, step * steps))
    coarse = np.exp(-1j * np.outer(frequencies, start + step * np.arange(0, count, len(steps))))
    phases = coarse[:, :, None] * fine[:, None]
    return phases.reshape(len(frequencies), coarse.shape[1] * len(steps))[:, :count]


@cache
def _lagrange_powers(width: int, behind: int) -> Array:
    """(power, sample): the polynomial through `width` samples, of which `behind` lie before 0."""
    return np.linalg.inv(np.vander(np.arange(width, dtype=float) - behind, increasing=True))


def _moments(angles: Array, count: int) -> Array:
    """(angles, powers): the integrals of u^p exp(-i angle u) from 0 to 1."""
    nodes, powers = (1 + _NODES) / 2, np.arange(count)
    moments = np.exp(-1j * np.outer(angles, nodes)) @ (_WEIGHTS / 2 * nodes ** powers[:, None]).T
    # Integration by parts is exact, but loses digits at small angles.
    large = np.abs(angles) > 6
    rate, at_end = 1j * angles[large], np.exp(-1j * angles[large])
    moments[large, 0] = (1 - at_end) / rate
    for power in powers[1:]:
        moments[large, power] = (power * moments[large, power - 1] - at_end) / rate
    return moments


def _shares(angles: Array, count: int) -> Array:
    """(angles, count): each sample's weight at a unit step, over its own phase."""
    width = min(_STENCIL, count)
    moments = _moments(angles, width)
    phases = even_phases(angles, 0.0, 1.0, count)
    weights = np.zeros((len(angles), count), complex)
    for interval in range(count - 1):
        first = min(max(interval - (width // 2 - 1), 0), count - width)
        factors = moments @ _lagrange_powers(width, interval - first)
        weights[:, first : first + width] += phases[:, interval, None] * factors
    return weights * phases.conj()


def filon_weights(times: Array, frequencies: Array) -> Array:
    """(frequencies, times): weights that give the integral of a record times exp(-i omega t).

    Beyond a stencil from the ends every sample has the same share, so a short record gives all.
    """
    count, step = len(times), (times[-1] - times[0]) / (len(times) - 1)
    shares = step * _shares(frequencies * step, min(count, 2 * _STENCIL + 1))
    repeats = np.ones(shares.shape[1], int)
    repeats[len(repeats) // 2] += count - len(repeats)
    weights = np.repeat(shares, repeats, axis=1)
    weights *= even_phases(frequencies, times[0], step, count)
    return weights


def derivative(record: Array, step: float) -> Array:
    """Along the first axis, by differences of sixth order."""
    count = len(record)
    width = min(_STENCIL + 1, count)
    slope, half = np.zeros_like(record), width // 2
    inner = count - width + 1
    for sample, factor in enumerate(_lagrange_powers(width, half)[1]):
        slope[half : half + inner] += factor / step * record[sample : sample + inner]
    rules = np.array([_lagrange_powers(width, behind)[1] for behind in range(width)]) / step
    slope[:half] = np.tensordot(rules[:half], record[:width], axes=1)
    slope[half + inner :] = np.tensordot(rules[half + 1 :], record[-width:], axes=1)
    return slope


# scipy has the next two, but importing its versions takes longer than all the rest of respon.
def interpolate(record: Array, step: float, times: Array) -> Array:
    """A record that starts at 0, at other times within it."""
    first = np.clip((times // step).astype(int) - (_STENCIL // 2 - 1), 0, len(record) - _STENCIL)
    powers = np.vander(times / step - first, _STENCIL, increasing=True)
    samples = record[first[:, None] + np.arange(_STENCIL)]
    return np.sum(powers @ _lagrange_powers(_STENCIL, 0) * samples, axis=1)


def running_integral(record: Array, step: float) -> Array:
    """The trapezoidal rule with its Euler-Maclaurin end terms."""
    slope = derivative(record, step)
    return step * (np.cumsum(record) - (record + record[0]) / 2 - step * (slope - slope[0]) / 12)
