"""Any reading's history, from the waves and a motion that is already known."""

from functools import partial

import numpy as np

from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from impulsea_common.waves.impulsive import smooth_step
from respon.analysis import Analysis
from respon.band import encounter_limit, wave_limit
from respon.forces.probes import Probe
from respon.readings import Reading, ripple_wavenumber
from respon.seas.transfer import radiated_curve
from respon.simulation.memory import DiscreteMemory
from respon.simulation.seaway import Seaway

# A flow that is known only by frequency is faded out between the trusted band's top and this
# multiple of it.
_FADED = 1.5


def _with_short_waves(reading: Reading, analysis: Analysis, seaway: Seaway) -> Array:
    """The held part of an elevation, which goes on above each direction's band: see `Reading`."""
    solution, setting = analysis.solution, analysis.solution.setting
    limits = {
        each.heading: wave_limit(solution, each.heading, True, False) for each in seaway.directions
    }
    tops = {h: float(wavenumber(limit.frequency, setting.depth)) for h, limit in limits.items()}
    ripples = ripple_wavenumber(solution)

    def amplitudes(heading: float, wavenumbers: Array) -> Array:
        kept = smooth_step(10.5 - 10 * wavenumbers / max(ripples, 1.1 * tops[heading]))
        return reading.held_beyond(analysis, heading, wavenumbers, tops[heading]) * kept[:, None]

    return seaway.history(amplitudes, sparing=True, shortest=1.2 * max(ripples, *tops.values()))


def _radiated_by_transform(
    reading: Reading, analysis: Analysis, seaway: Seaway, motions: Array
) -> Array:
    """The body is still before the start, as the stepping has it. The motion is continued smoothly
    past its end, so that the end does not ring.
    """
    from scipy.fft import irfft, next_fast_len, rfft

    margin = min(int(seaway.kernel_length / seaway.step) + 8, len(motions) - 1)
    padded = np.pad(motions - motions[0], [(0, margin), (0, 0)], "reflect", reflect_type="odd")
    edge = np.arange(len(padded))[::-1]
    size = next_fast_len(len(padded) + int(4 * seaway.kernel_length / seaway.step), real=True)
    spectrum = rfft(padded * smooth_step(edge / max(margin, 1))[:, None], size, axis=0)
    top = encounter_limit(analysis.solution, checked=False).frequency
    met = 2 * np.pi * np.fft.rfftfreq(size, seaway.step)
    met, curve = met[met < _FADED * top], radiated_curve(analysis, reading, _FADED * top)
    spectrum = spectrum[: len(met)] * smooth_step((_FADED - met / top) / (_FADED - 1))[:, None]
    batches = np.array_split(np.arange(len(met)), 1 + len(met) // 1000)
    values = np.concatenate([np.einsum("wjk,wk->wj", curve(met[i]), spectrum[i]) for i in batches])
    return irfft(values, size, axis=0)[: len(motions)] + (curve(met[:1])[0] @ motions[0]).real


def history_of(
    reading: Reading, analysis: Analysis, seaway: Seaway, motion: Array, substeps: int
) -> Array:
    """(times, readings). `motion` is as in a `Simulation`."""
    sampled, rows = motion[:, ::substeps], np.array(analysis.radiating_modes) - 1
    values: Array = np.zeros((sampled.shape[1], 1))
    if reading.of_motion is not None:
        values = (sampled @ reading.of_motion.swapaxes(1, 2)).sum(axis=0)
    if reading.flow is None:
        return values
    if isinstance(reading.flow, Probe):
        memory = DiscreteMemory.of(reading.radiation, seaway.step / substeps, seaway.duration)
        values = values - memory.reaction(*motion[:, :, rows])[::substeps]
    else:
        values = values + _radiated_by_transform(reading, analysis, seaway, sampled[0][:, rows])
    if seaway.is_calm:
        return values
    if reading.surface_points is not None:
        return values + _with_short_waves(reading, analysis, seaway)[: len(values)]
    costly = not isinstance(reading.flow, Probe)
    return values + seaway.history(partial(reading.held, analysis), sparing=costly)[: len(values)]
