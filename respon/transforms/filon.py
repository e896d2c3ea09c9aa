"""Fourier integrals and derivatives of evenly sampled records, through local quintics."""

import numpy as np

from impulsea_common.units import Array

_STENCIL = 6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def _lagrange_powers(offsets: Array) -> Array:
    """(power, sample): the polynomial through samples at `offsets`."""
    return np.linalg.inv(np.vander(offsets.astype(float), increasing=True))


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


def filon_weights(times: Array, frequencies: Array) -> Array:
    """(frequencies, times): weights that give the integral of a record times exp(-i omega t)."""
    count, step = len(times), times[1] - times[0]
    width = min(_STENCIL, count)
    moments = step * _moments(frequencies * step, width)
    intervals = np.arange(count - 1)
    behind = intervals - np.clip(intervals - (width // 2 - 1), 0, count - width)
    weights = np.zeros((len(frequencies), count), complex)
    for shift in np.unique(behind):
        chosen = intervals[behind == shift]
        phases = np.exp(-1j * np.outer(frequencies, times[chosen]))
        for sample, factor in enumerate((moments @ _lagrange_powers(np.arange(width) - shift)).T):
            first = chosen[0] - shift + sample
            weights[:, first : first + len(chosen)] += factor[:, None] * phases
    return weights


def derivative(record: Array, step: float) -> Array:
    """Along the first axis, by differences of sixth order."""
    count = len(record)
    width = min(_STENCIL + 1, count)
    samples = np.arange(count)
    behind = samples - np.clip(samples - width // 2, 0, count - width)
    slope = np.zeros_like(record)
    for shift in np.unique(behind):
        chosen = samples[behind == shift]
        for sample, factor in enumerate(_lagrange_powers(np.arange(width) - shift)[1]):
            slope[chosen] += factor / step * record[chosen - shift + sample]
    return slope


# scipy has the next two, but importing its versions takes longer than all the rest of respon.
def interpolate(record: Array, step: float, times: Array) -> Array:
    """A record that starts at 0, at other times within it."""
    first = np.clip((times // step).astype(int) - (_STENCIL // 2 - 1), 0, len(record) - _STENCIL)
    powers = np.vander(times / step - first, _STENCIL, increasing=True)
    samples = record[first[:, None] + np.arange(_STENCIL)]
    return np.sum(powers @ _lagrange_powers(np.arange(_STENCIL)) * samples, axis=1)


def running_integral(record: Array, step: float) -> Array:
    """The trapezoidal rule with its Euler-Maclaurin end terms."""
    slope = derivative(record, step)
    return step * (np.cumsum(record) - (record + record[0]) / 2 - step * (slope - slope[0]) / 12)
