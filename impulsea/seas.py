"""Long-crested seas as sums of regular waves, and their record at a moving body's origin."""

import math
from dataclasses import dataclass

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.incident_wave_file import Passage, WaveRecord
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from impulsea_common.waves.spectrum import SHORTEST_RECORDED, jonswap

# A spectrum holds all but 0.1 % of its energy between these shares of its peak frequency.
_LOWEST, _HIGHEST = 0.5, SHORTEST_RECORDED
_PERIODS_ONWARD, _MOST_ONWARD = 30, 100_000
_BLOCK, _WAVES_PER_BATCH = 512, 2048


@dataclass(frozen=True, eq=False)
class Sea:
    """The elevation at the earth's origin is Re sum of `amplitudes` exp(i `frequencies` t)."""

    frequencies: Array
    amplitudes: Array


def random_sea(
    significant_height: float, peak_period: float, gamma: float, duration: float, seed: int
) -> Sea:
    """With random phases, and frequencies close enough that the sea does not repeat."""
    spacing, peak = 2 * np.pi / max(duration, 20 * peak_period), 2 * np.pi / peak_period
    frequencies = spacing * np.arange(
        math.ceil(_LOWEST * peak / spacing), _HIGHEST * peak / spacing
    )
    sizes = np.sqrt(2 * spacing * jonswap(frequencies, significant_height, peak_period, gamma))
    return Sea(
        frequencies, sizes * np.exp(2j * np.pi * np.random.default_rng(seed).random(len(sizes)))
    )


def measured_sea(step: float, elevations: Array) -> Sea:
    """The record, less its mean, taken as one period of a repeating sea."""
    amplitudes = 2 * np.fft.rfft(elevations)[1:] / len(elevations)
    if len(elevations) % 2 == 0:
        amplitudes[-1] /= 2
    return Sea(2 * np.pi * np.fft.rfftfreq(len(elevations), step)[1:], amplitudes)


def _sum_of_waves(frequencies: Array, amplitudes: Array, step: float, count: int) -> Array:
    """Each time is a block's start plus an offset, which turns the sum into a matrix product."""
    starts, offsets = step * np.arange(0, count, _BLOCK), step * np.arange(_BLOCK)
    total = np.zeros((len(starts), _BLOCK))
    for first in range(0, len(frequencies), _WAVES_PER_BATCH):
        batch = slice(first, first + _WAVES_PER_BATCH)
        at_starts = amplitudes[batch] * np.exp(1j * np.outer(starts, frequencies[batch]))
        total += (at_starts @ np.exp(1j * np.outer(frequencies[batch], offsets))).real
    return total.ravel()[:count]


def onward_count(period: float, step: float) -> int:
    """The samples that a sea of this period is made for beyond its record."""
    return min(math.ceil(_PERIODS_ONWARD * period / step), _MOST_ONWARD)


def warn_of_fast_waves(share: float, step: float) -> None:
    if share > 0.005:
        log.warning(
            f"{share:.0%} of the sea's energy is met too fast for a step of {step:g} s, and is "
            "left out; use a shorter step."
        )


def grown(elevations: Array, step: float, ramp: float | None) -> Array:
    """(samples, columns), grown from nothing over the first `ramp` seconds."""
    if not ramp:
        return elevations
    return smooth_step(step * np.arange(len(elevations)) / ramp)[:, None] * elevations


def record_at_body(
    passage: Passage, sea: Sea, step: float, count: int, ramp: float = 0.0
) -> WaveRecord:
    """Manual (65). The waves grow from nothing over the first `ramp` seconds."""
    encounter, k = passage.encounter, passage.wavenumbers(sea.frequencies)
    met, parts = passage.met_at(k), encounter.part_of(k)
    sampled, energy = np.abs(met) * step <= np.pi * (1 + 1e-9), np.abs(sea.amplitudes) ** 2
    warn_of_fast_waves(energy[~sampled].sum() / (energy.sum() or 1), step)
    chosen = [sampled & (parts == part) for part in encounter.parts]
    columns = [_sum_of_waves(met[own], sea.amplitudes[own], step, count) for own in chosen]
    return WaveRecord(
        passage.speed, passage.heading, step, grown(np.column_stack(columns), step, ramp)
    )
