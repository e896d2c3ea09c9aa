"""A record of any random sea at the moving body's origin.

Waves from two directions that are met at one frequency would stand, and their chance phase would
then set the variance of every response. So each frequency of encounter is given one wave, with all
the energy that is met at it. Going up the frequencies, it takes the direction that is then owed
most energy, so that each direction has its share within any narrow band. The phases are random.
"""

import numpy as np

from impulsea.seas import grown, onward_count, random_sea, record_at_body, warn_of_fast_waves
from impulsea_common.decks.incident_wave_file import Passage, WaveRecord
from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_WAVE_SAMPLES, MAX_WAVE_VALUES
from impulsea_common.units import Array
from impulsea_common.waves.random_sea import RandomSea, WaveSystem
from impulsea_common.waves.spectrum import Spectrum

# A shorter record is the start of one that lasts this many peak periods.
_LEAST_PERIODS = 100
_OWN_FREQUENCIES = 8000


def _energy_met(passage: Passage, edges: Array, variances: Array, lines: Array) -> list[Array]:
    """For each part of the sea: the variance met between `lines`, from that between the `edges`
    of the waves' own frequencies.
    """
    wavenumbers, found = passage.wavenumbers(edges), []
    below = np.append(0, np.cumsum(variances))
    for part in passage.encounter.parts:
        ends = np.clip(passage.encounter.wavenumber_range(part), *wavenumbers[[0, -1]])
        own = np.unique(wavenumbers.clip(*ends))[:: -1 if part == 2 else 1]
        met = np.abs(passage.met_at(own))
        found.append(np.abs(np.diff(np.interp(lines, met, np.interp(own, wavenumbers, below)))))
    return found


def _dealt(energies: Array) -> Array:
    """For each frequency, the one column of `energies` (frequencies, columns) that takes it."""
    owed, chosen = np.zeros(energies.shape[1]), np.zeros(len(energies), int)
    for line in np.nonzero(energies.any(axis=1))[0]:
        owed += (own := energies[line])
        chosen[line] = column = np.where(own > 0, owed, -np.inf).argmax()
        owed[column] -= own.sum()
    return chosen


def _spread_record(
    passage: Passage, sea: RandomSea, step: float, count: int, seed: int
) -> tuple[Array, tuple[float, ...]]:
    """One whole period of the sea, of at least `count` samples; and its directions."""
    from scipy.fft import irfft, next_fast_len

    edges = np.geomspace(sea.span[0], sea.highest_recorded, _OWN_FREQUENCIES + 1)
    densities = sea.by_direction(passage.heading, (edges[1:] + edges[:-1]) / 2)
    passages = [Passage(passage.speed, each, passage.depth, passage.gravity) for each in densities]
    columns = sum(len(each.encounter.parts) for each in passages)
    size = max(count, int(_LEAST_PERIODS * 2 * np.pi / sea.peak_frequency / step))
    if size * columns > MAX_WAVE_VALUES:
        raise InputError(
            f"this sea needs {columns} records of {size} samples, which is over {MAX_WAVE_VALUES} "
            "values in all; lengthen the step, or shorten the duration"
        )
    size = next_fast_len(size, real=True)
    lines = 2 * np.pi / (size * step) * np.append(0, np.arange(1.5, (size + 1) // 2))
    pairs = zip(passages, densities.values(), strict=True)
    energies = np.column_stack(
        [e for p, own in pairs for e in _energy_met(p, edges, own * np.diff(edges), lines)]
    )
    warn_of_fast_waves(1 - energies.sum() / sea.variance, step)
    chosen, turns = _dealt(energies), np.random.default_rng(seed).random(len(energies))
    amplitudes = np.sqrt(2 * energies.sum(axis=1)) * np.exp(2j * np.pi * turns)
    records = [irfft(np.append(0, amplitudes * (chosen == i)), size) for i in range(columns)]
    return size / 2 * np.column_stack(records), tuple(densities)


def record_of_sea(
    passage: Passage,
    sea: RandomSea,
    duration: float,
    step: float,
    count: int,
    seed: int,
    ramp: float,
) -> WaveRecord:
    """`count` samples, which last the `duration`. The waves grow over the first `ramp` seconds."""
    if duration * sea.peak_frequency / (2 * np.pi) > MAX_WAVE_SAMPLES / 20:
        raise InputError(f"the duration is over {MAX_WAVE_SAMPLES // 20} peak periods; shorten it")
    whole = count + onward_count(2 * np.pi / sea.peak_frequency, step)
    first, *others = sea.systems
    plain = isinstance(first, WaveSystem) and not (others or first.spreading or first.offset)
    if plain and isinstance(spectrum := first.spectrum, Spectrum):
        waves = random_sea(
            spectrum.significant_height, spectrum.peak_period, spectrum.gamma, duration, seed
        )
        return record_at_body(passage, waves, step, whole, ramp).ending_after(count)
    elevations, directions = _spread_record(passage, sea, step, count, seed)
    if np.allclose(directions, passage.heading % 360):
        directions = ()
    elevations = grown(elevations.take(np.arange(whole), axis=0, mode="wrap"), step, ramp)
    record = WaveRecord(passage.speed, passage.heading, step, elevations, directions=directions)
    return record.ending_after(count)
