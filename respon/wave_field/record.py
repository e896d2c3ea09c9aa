"""The surface during a stretch of a simulation, as a Fourier series in time.

The series is of the recorded waves and the simulated motions, over the stretch and a margin on each
side of it, in which the waves cross the area.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity, wavenumber
from impulsea_common.waves.impulsive import smooth_step
from impulsea_common.waves.regular import WaveTrain
from respon.band import encounter_limit
from respon.simulation.cummins import Simulation
from respon.wave_field.surface import SurfaceWaves, Waves

# The share of the energy that may be left out of the incident waves, and of the disturbance.
_LEFT_OUT, _LEFT_OUT_OF_DISTURBANCE = 1e-4, 5e-3
# In periods: the stretch that is shown unless another is asked for, and the bounds on the margin.
_SHOWN, _LEAST_MARGIN, _MOST_MARGIN = 5.0, 2.0, 8.0


@frozen
class SurfaceRecord:
    """`amplitudes` (frequencies, points) have their phases from the time `start`."""

    start: float
    frequencies: Array
    amplitudes: Array

    def at(self, time: float) -> Array:
        return (np.exp(1j * self.frequencies * (time - self.start)) @ self.amplitudes).real


def _speeds(simulation: Simulation) -> Array:
    """(times, modes), with each rotation's as at the end of the hull."""
    setting = simulation.analysis.solution.setting
    return simulation.sampled[1] * np.where(setting.is_rotation, setting.hull.panels.extent / 2, 1)


def typical_period(simulation: Simulation) -> float:
    """Of the waves as they are met, or in calm water of the motion."""
    seaway = simulation.seaway
    record = _speeds(simulation) if seaway.is_calm else seaway.elevation[:, None]
    energy = (np.abs(np.fft.rfft(record, axis=0)) ** 2).sum(axis=1)
    frequencies = np.fft.rfftfreq(len(record), seaway.step)
    if not energy[1:].any():
        return seaway.duration / _SHOWN
    return float(energy.sum() / (energy @ frequencies))


def margin_for(simulation: Simulation, reach: float) -> float:
    """The time in which waves of half the typical period travel this far, at rest."""
    depth, period = simulation.analysis.solution.setting.depth, typical_period(simulation)
    slowest = float(group_velocity(wavenumber(4 * np.pi / period, depth), depth))
    return float(np.clip(reach / slowest, _LEAST_MARGIN * period, _MOST_MARGIN * period))


def usual_span(simulation: Simulation, margin: float) -> tuple[float, float]:
    """A few periods round the highest crest, away from the record's ends; or a decay's start."""
    times = simulation.times
    length = min(_SHOWN * typical_period(simulation), float(times[-1]))
    if simulation.seaway.is_calm:
        return 0.0, length
    edge = min(length / 2 + margin, times[-1] / 2)
    clear = np.abs(times - times[-1] / 2) <= times[-1] / 2 - edge + simulation.seaway.step
    middle = times[clear][simulation.seaway.elevation[: len(times)][clear].argmax()]
    start = float(np.clip(middle - length / 2, 0, times[-1] - length))
    return start, start + length


def _strongest(energy: Array, left_out: float) -> Array:
    """Which to keep, so that no more than that share of the energy is lost."""
    order, kept = np.argsort(energy), np.zeros(len(energy), bool)
    kept[order] = np.cumsum(energy[order]) > left_out * energy.sum()
    return kept


def _wavenumbers(train: WaveTrain, part: int, frequencies: Array, shortest: float) -> Array:
    """Those of one part that are met at `frequencies`, or NaN where it has none."""
    low, high = train.encounter.wavenumber_range(part)
    if low >= shortest:
        return np.full(len(frequencies), np.nan)
    roots = np.linspace(np.sqrt(low), np.sqrt(min(high, shortest)), 4000)[1:-1]
    met = np.abs(train.encounter.frequency(roots**2))
    order = np.argsort(met)
    # A short record spills a little past the highest frequency at which a following sea is met.
    spills = part in (1, 2) and high < shortest
    return np.interp(frequencies, met[order], roots[order], np.nan, None if spills else np.nan) ** 2


class _Series:
    def __init__(self, simulation: Simulation, span: tuple[float, float], margin: float) -> None:
        self._simulation, step = simulation, simulation.seaway.step
        self._samples = np.arange(
            *np.round((span + np.array([-1.5, 1.5]) * margin) / step), dtype=int
        )
        times = step * self._samples
        self._window = smooth_step(2 * np.minimum(times - times[0], times[-1] - times) / margin)
        self.start, self.frequencies = (
            float(times[0]),
            2 * np.pi * np.fft.rfftfreq(len(times), step)[1:],
        )

    def of(self, record: Array) -> Array:
        """(frequencies, columns), of a record (times, columns) that is zero beyond its ends."""
        known = (self._samples >= 0) & (self._samples < len(record))
        values = record[self._samples.clip(0, len(record) - 1)] * (self._window * known)[:, None]
        return 2 / len(values) * np.fft.rfft(values, axis=0)[1:]

    def sea(self, shortest: float) -> list[Waves]:
        setting, found = self._simulation.analysis.solution.setting, []
        for own in self._simulation.seaway.directions:
            train = setting.wave_train(own.heading)
            for part, amplitudes in zip(
                train.encounter.parts, self.of(own.elevations).T, strict=True
            ):
                k = _wavenumbers(train, part, self.frequencies, shortest)
                (slots,) = np.nonzero(np.isfinite(k) & (amplitudes != 0))
                # For several bodies the record is at the earth's origin.
                journey = np.sign(train.encounter.frequency(k[slots])) * (
                    setting.shift @ train.direction
                )
                at_hull = amplitudes[slots] * np.exp(-1j * k[slots] * journey)
                found.append(Waves(own.heading, k[slots], at_hull, slots))
        return found


def _energy(sea: list[Waves], count: int) -> Array:
    return sum(
        (np.bincount(w.slots, np.abs(w.amplitudes) ** 2, count) for w in sea), np.zeros(count)
    )


def _only(sea: list[Waves], kept: Array, shortest: float = np.inf) -> list[Waves]:
    """The waves at the frequencies that are `kept`, with their slots counted among those."""
    places, found = np.cumsum(kept) - 1, []
    for waves in sea:
        if (own := kept[waves.slots] & (waves.wavenumbers < shortest)).any():
            parts = waves.wavenumbers[own], waves.amplitudes[own], places[waves.slots[own]]
            found.append(Waves(waves.heading, *parts))
    return found


def surface_record(
    simulation: Simulation, points: Array, spacing: float, span: tuple[float, float], margin: float
) -> SurfaceRecord:
    """At `points`, which are `spacing` apart. The bodies disturb only waves in the trusted band."""
    analysis, series = simulation.analysis, _Series(simulation, span, margin)
    frequencies, sea = series.frequencies, series.sea(np.pi / (1.5 * spacing))
    energy, top = (
        _energy(sea, len(frequencies)),
        encounter_limit(analysis.solution, False).frequency,
    )
    moving = (np.abs(series.of(_speeds(simulation))) ** 2).sum(axis=1)
    # Slow drift makes no waves, though its energy may be the larger.
    disturbed = _strongest(
        energy if energy.any() else moving * frequencies**2, _LEFT_OUT_OF_DISTURBANCE
    )
    disturbed &= frequencies < top
    shown = _strongest(energy, _LEFT_OUT) | disturbed
    amplitudes = SurfaceWaves(analysis, points, frequencies[shown]).incident(_only(sea, shown))
    if disturbed.any():
        motions = series.of(simulation.sampled[1])[disturbed] / (1j * frequencies[disturbed, None])
        trusted = _only(sea, disturbed, float(wavenumber(top, analysis.solution.setting.depth)))
        waves = SurfaceWaves(analysis, points, frequencies[disturbed])
        amplitudes[disturbed[shown]] += waves.disturbance(trusted, motions)
    return SurfaceRecord(series.start, frequencies[shown], amplitudes)
