"""The wave forces as kernels on the elevation at the earth's origin, wherever the bodies lie."""

import math

import numpy as np
from scipy.fft import ifft, next_fast_len

from impulsea.exchange.coefficients import Coefficients
from impulsea_common.console import log
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import group_velocity, wavenumber
from impulsea_common.waves.impulsive import END_OF_BAND, band_taper, smooth_step
from respon.band import encounter_limit

# The kernels hold the file's frequencies and the trusted ones, and fade out by so many times the
# highest of those. The shortest waves are the slowest, so they set the kernels' length.
_FADED_OUT = 1.5
# Of the largest force, or of the largest moment over the hull's size.
_TOLERANCE = 0.02


def _band(data: Coefficients) -> tuple[float, float]:
    """The highest frequency that is held whole, and the end of the fade."""
    solution = data.analysis.solution
    top = max(data.analysis.frequencies[-1], encounter_limit(solution, checked=False).frequency)
    return top, min(_FADED_OUT * top, END_OF_BAND * math.pi / solution.step)


def _duration(data: Coefficients) -> float:
    """A wave group takes this long between the origin and the hulls, and to die away there."""
    points, depth = data.on_earth(data.setting.hull.panels.centroids), data.setting.depth
    reach = max(np.abs(points @ direction(heading)).max() for heading in data.headings)
    slowest = group_velocity(wavenumber(np.array(_band(data)[1]), depth), depth)
    return float(reach / slowest + data.analysis.radiation.times[-1])


def _kernel(data: Coefficients, heading: float, samples: Array, step: float) -> Array:
    """(samples, modes): (1 / pi) Re of the integral of the force times exp(i omega t).

    The midpoint rule repeats it in time, so its period is made twice the record's length.
    """
    count, (top, end) = next_fast_len(2 * len(samples)), _band(data)
    spacing = 2 * np.pi / (count * step)
    frequencies = spacing * np.arange(0.5, end / spacing)
    weights = band_taper(frequencies, data.analysis.solution.step) * spacing / np.pi
    weights *= smooth_step((_FADED_OUT - frequencies / top) / (_FADED_OUT - 1))
    forces = data.wave_force(heading, wavenumber(frequencies, data.setting.depth))
    sums = ifft(weights[:, None] * forces, count, axis=0, norm="forward")[samples]
    return (sums * np.exp(1j * np.pi * samples / count)[:, None]).real


def _warn_unless_faithful(data: Coefficients, times: Array, kernels: Array) -> None:
    forces, step = data.wave_forces(), times[1] - times[0]
    found = np.array([np.exp(-1j * each * times) @ kernels * step for each in data.frequencies])
    lever = max(
        data.setting.body_hull(index).panels.extent for index in range(len(data.setting.bodies))
    )
    arms = np.where(data.setting.is_rotation, lever * data.size.length, 1)
    errors = (np.abs(found - forces) / arms).max(axis=(1, 2)) / np.abs(forces / arms).max()
    if errors.max() > _TOLERANCE:
        log.warning(
            f"from {data.frequencies[errors > _TOLERANCE][0]:.3g} rad/s, the wave kernels miss the "
            f"wave forces by up to {errors.max():.0%} of the largest. They are used only for an "
            "imported elevation; for that, lengthen MAXTR, or shorten DELT for high frequencies."
        )


def wave_kernels(data: Coefficients, step: float) -> tuple[Array, Array]:
    """Times, at `step` seconds and alike on both sides of 0; and (headings, times, modes)."""
    seconds = data.size.time
    last = math.ceil(_duration(data) * seconds / step)
    samples = np.arange(-last, last + 1)
    kernels = np.array([_kernel(data, h, samples, step / seconds) for h in data.headings]) / seconds
    _warn_unless_faithful(data, samples * step, kernels)
    return samples * step, kernels
