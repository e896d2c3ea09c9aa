"""A measured spectrum: its checks, and the wave system that it makes."""

import math
from collections.abc import Callable

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.units import Array
from impulsea_common.waves.random_sea import DirectionalSystem, WaveSystem
from impulsea_common.waves.spectrum import TabulatedSpectrum

_FEWEST_FREQUENCIES, _FEWEST_DIRECTIONS = 3, 3
# Over the largest density. An estimate of a directional spectrum may dip a little below zero.
_DIP = 0.02
# Below this share of the energy, the directions' mean is set by rounding.
_NO_MEAN = 0.01

# Says where a row of the table came from.
Places = Callable[[int], Place]


def in_rising_order(frequencies: Array, densities: Array, place: Places) -> tuple[Array, Array]:
    """`densities` has a row for each frequency. Both are checked."""
    if len(frequencies) < _FEWEST_FREQUENCIES:
        raise place(0).error(f"a spectrum needs at least {_FEWEST_FREQUENCIES} frequencies")
    if frequencies.min() < 0:
        raise place(int(frequencies.argmin())).error("a frequency must not be negative")
    lowest = densities.reshape(len(frequencies), -1).min(axis=1)
    if lowest.min() < -_DIP * densities.max():
        raise place(int(lowest.argmin())).error(
            "a spectral density is negative; if that marks a gap, fill it"
        )
    if not densities[frequencies > 0].max() > 0:
        raise place(0).error("the spectrum holds no energy")
    order = np.argsort(frequencies, kind="stable")
    if (twice := np.diff(frequencies[order]) == 0).any():
        raise place(int(order[twice.argmax() + 1])).error("this frequency is listed twice")
    return frequencies[order], densities[order].clip(0)


def round_the_circle(directions: Array, densities: Array, place: Place) -> tuple[Array, Array]:
    """Rising, from the far side of their widest gap. 0 and 360 degrees are one direction."""
    turns, first = np.unique(np.round(directions, 6) % 360, return_index=True)
    if len(np.unique(directions)) < len(directions):
        raise place.error("a direction is listed twice")
    if len(turns) < _FEWEST_DIRECTIONS:
        raise place.error(f"a directional spectrum needs at least {_FEWEST_DIRECTIONS} directions")
    start = (int(np.diff(turns, append=turns[0] + 360).argmax()) + 1) % len(turns)
    turns[:start] += 360
    return np.roll(turns, -start), densities[:, np.roll(first, -start)]


def mean_direction(system: DirectionalSystem) -> float:
    """Of the energy, in degrees; or that with the most energy, if they cancel."""
    directions, energies = system.energy_by_offset
    resultant = energies @ np.exp(1j * np.radians(directions))
    if abs(resultant) < _NO_MEAN * energies.sum():
        return float(directions[energies.argmax()])
    return math.degrees(np.angle(resultant))


def system_of(
    frequencies: Array,
    densities: Array,
    directions: Array | None,
    spreading: float | None,
    offset: float,
) -> WaveSystem | DirectionalSystem:
    """Its mean direction lies `offset` from the heading."""
    if directions is None:
        return WaveSystem(TabulatedSpectrum(frequencies, densities), spreading, offset)
    mean = mean_direction(DirectionalSystem(frequencies, directions, densities))
    return DirectionalSystem(frequencies, directions - mean + offset, densities)
