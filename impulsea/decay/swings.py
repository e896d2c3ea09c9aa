"""Finding the free decay in a record, which may also hold the wait, the release and the capture."""

import math
from dataclasses import dataclass

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.units import Array

_FEWEST_CYCLES, _FEWEST_SAMPLES = 2, 5
# The decay ends at this share of its first amplitude, or at this many times an amplitude's error.
_DIED_AWAY, _IN_THE_NOISE = 0.03, 5
# Or where a cycle's logarithmic decrement departs from those before it by this much and half of
# theirs, as it does when the model is caught or pushed again.
_DISTURBED = 0.08


@dataclass(frozen=True, eq=False)
class FreeSwings:
    """The record's free part, with first estimates. There is an amplitude for each cycle."""

    times: Array
    angles: Array
    level: float
    frequency: float
    amplitudes: Array
    noise: float


def _frequency(times: Array, heights: Array) -> float:
    """Of the highest peak in the spectrum, without the offset and its drift."""
    even = np.linspace(times[0], times[-1], len(times))
    size = 16 * len(even)
    frequencies = 2 * math.pi * np.fft.rfftfreq(size, even[1] - even[0])
    level = np.polynomial.Polynomial.fit(times, heights, 1)(even)
    spectrum = np.abs(np.fft.rfft(np.interp(even, times, heights) - level, size))
    return float(frequencies[np.argmax(spectrum * (frequencies * np.ptp(times) > 2 * math.pi))])


def _cycles(times: Array, angles: Array, frequency: float) -> Array:
    """(cycles, 3): the amplitude, the level and the amplitude's error in each."""
    phases, found = frequency * (times - times[0]), []
    for cycle in range(int(phases[-1] / (2 * math.pi))):
        own = slice(*np.searchsorted(phases, 2 * math.pi * np.array([cycle, cycle + 1])))
        if len(turn := phases[own]) < _FEWEST_SAMPLES:
            break
        shapes = np.column_stack([np.cos(turn), np.sin(turn), np.ones(len(turn))])
        parts = np.linalg.lstsq(shapes, angles[own])[0]
        noise = np.sqrt(((angles[own] - shapes @ parts) ** 2).sum() / (len(turn) - 3))
        found.append((np.hypot(*parts[:2]), parts[2], noise * math.sqrt(2 / len(turn))))
    return np.reshape(found, (-1, 3))


def _free_cycles(amplitudes: Array, error: float) -> int:
    decrements = -np.diff(np.log(amplitudes + 1e-300))
    for count in range(_FEWEST_CYCLES, len(amplitudes)):
        usual = float(np.median(decrements[max(count - 6, 0) : count - 1]))
        allowed = _DISTURBED + abs(usual) / 2 + 6 * error / amplitudes[count - 1]
        if abs(decrements[count - 1] - usual) > allowed:
            # The trouble may have begun within the cycle before.
            return max(count - 1, _FEWEST_CYCLES)
        if amplitudes[count] < max(_DIED_AWAY * amplitudes[0], _IN_THE_NOISE * error):
            return count
    return len(amplitudes)


def _spikes(angles: Array) -> Array:
    """The samples that lie far outside both their neighbours."""
    around = np.pad(angles, 1, mode="reflect")
    middle = np.median([around[:-2], angles, around[2:]], axis=0)
    return np.abs(angles - middle) > 3 * np.percentile(np.abs(np.diff(angles)), 98)


def _noise(times: Array, angles: Array, frequency: float) -> float:
    """The scatter from sample to sample, by a difference that no roll of this frequency passes."""
    middle = 2 * math.cos(frequency * np.median(np.diff(times)))
    left = np.convolve(angles, [1, -middle, 1], "valid")
    return float(left[len(left) // 2 :].std()) / math.sqrt(2 + middle**2)


def free_swings(times: Array, angles: Array, place: Place) -> FreeSwings:
    """From where the ship first comes upright after her greatest heel, as she is then let go."""
    too_short = place.error(
        f"expected a free roll of at least {_FEWEST_CYCLES} cycles after the greatest heel, with "
        f"{_FEWEST_SAMPLES} samples or more in each; check the column, and the start and the end"
    )
    if len(times) < _FEWEST_CYCLES * _FEWEST_SAMPLES:
        raise too_short
    sound = ~_spikes(angles)
    times, angles = times[sound], angles[sound]
    heights = angles - np.median(angles[len(angles) // 2 :])
    greatest = int(np.abs(heights).argmax())
    start = greatest + int(np.argmax(heights[greatest:] * heights[greatest] < 0))
    if start == greatest or len(times) - start < _FEWEST_CYCLES * _FEWEST_SAMPLES:
        raise too_short
    times, angles = times[start:], angles[start:]
    frequency = _frequency(times, angles)
    if len(cycles := _cycles(times, angles, frequency)) < _FEWEST_CYCLES:
        raise too_short
    cycles = cycles[: _free_cycles(cycles[:, 0], float(np.median(cycles[:, 2])))]
    amplitudes, levels, errors = cycles.T
    if not amplitudes[-1] < amplitudes[0] - 3 * np.median(errors):
        raise place.error("the roll does not die away after the greatest heel; is it a free decay?")
    free = times <= times[0] + 2 * math.pi * len(cycles) / frequency
    times, angles, level = times[free], angles[free], float(np.median(levels))
    return FreeSwings(times, angles, level, frequency, amplitudes, _noise(times, angles, frequency))
