"""From amplitudes in regular waves to the kernel of an impulsive wave, at evenly spaced times."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from impulsea_common.units import Array
from impulsea_common.waves.impulsive import ImpulsiveWave
from respon.transforms.filon import even_phases

# They bound the table of phases, at 17 MB.
_RULES_PER_BATCH, _TIMES_PER_BLOCK = 128, 512


def synthesise(
    wave: ImpulsiveWave,
    amplitudes: Callable[[Array], ArrayLike],
    times: Array,
    shortest: float = math.inf,
) -> Array:
    """(..., times, readings), where `amplitudes` gives (..., wavenumbers, readings).

    It is the integral of `ImpulsiveWave.synthesise`, for readings that are few. One table of phases
    serves each block of times in turn, as the amplitudes are moved on to that block's start.
    """
    edges = wave.rule_edges(float(np.abs(times).max()), shortest)
    if not len(edges):
        return np.repeat(np.zeros(np.shape(amplitudes(np.ones(1)))), len(times), axis=-2)
    records = []
    for first in range(0, len(edges) - 1, _RULES_PER_BATCH):
        wavenumbers, weights = wave.rule(edges[first : first + _RULES_PER_BATCH + 1])
        frequencies = wave.train.encounter.frequency(wavenumbers)
        values = np.moveaxis(np.asarray(amplitudes(wavenumbers)), -2, 0)
        phases = even_phases(frequencies, 0.0, wave.step, min(len(times), _TIMES_PER_BLOCK))
        table, blocks = np.vstack([phases.real, phases.imag]).T, []
        for start in times[::_TIMES_PER_BLOCK]:
            moved = (weights * np.exp(1j * frequencies * start))[:, None] * values.reshape(
                len(values), -1
            )
            blocks.append(table @ np.vstack([moved.real, moved.imag]))
        records.append(np.vstack(blocks)[: len(times)].reshape(-1, *values.shape[1:]))
    return np.moveaxis(np.sum(records, axis=0), 0, -2)
