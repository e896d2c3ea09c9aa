"""The seas that a model can be put in, and their records at the moving body."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import flag, numbers, of_type, positive, positive_or_none
from impulsea.api.random_seas import MeasuredSpectrum, Seas, SeaState, random_sea_of
from impulsea.measured import check_height, check_samples
from impulsea.seas import Sea, grown, measured_sea, onward_count, record_at_body
from impulsea.synthesis import record_of_sea
from impulsea_common.decks.incident_wave_file import Passage, WaveRecord
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.limits import MAX_WAVE_SAMPLES
from impulsea_common.units import direction

_USUAL_STEP, _PERIODS_OF_RAMP = 0.1, 3


def _keep_positive(conditions: Any, *names: str) -> None:
    for name in names:
        object.__setattr__(conditions, name, positive(name, getattr(conditions, name)))


@dataclass(frozen=True)
class RegularWave:
    """One wave, of its own `period` in seconds, with a crest at the body's origin at t = 0."""

    amplitude: float
    period: float

    def __post_init__(self) -> None:
        _keep_positive(self, "amplitude", "period")


@dataclass(frozen=True, eq=False)
class RecordedWaves:
    """`elevations` every `step` seconds, at the fixed point where the body's origin starts.

    With `at_body` they are at the moving origin, and are used as they stand, like an IWF's. In
    following seas at speed they then have three columns, one for each part.
    """

    elevations: ArrayLike
    step: float
    _: KW_ONLY
    at_body: bool = False

    def __post_init__(self) -> None:
        _keep_positive(self, "step")
        shapes = [(-1,), (-1, 1), *[(-1, 3)] * flag("at_body", self.at_body)]
        values = numbers("elevations", self.elevations, *shapes)
        if not 2 <= len(values) <= MAX_WAVE_SAMPLES:
            raise InputError(
                f"elevations holds {len(values)} samples; give 2 to {MAX_WAVE_SAMPLES}"
            )
        object.__setattr__(self, "elevations", values)


Waves = Seas | RegularWave | RecordedWaves | None


def _sample_count(duration: float, step: float) -> int:
    count = int(duration / step + 1e-6) + 1
    if not 2 <= count <= MAX_WAVE_SAMPLES:
        raise InputError(f"duration / step gives {count} samples; give 2 to {MAX_WAVE_SAMPLES}")
    return count


def _duration(sea: Waves, duration: float | None) -> float:
    if not isinstance(sea, RecordedWaves):
        if duration is None:
            raise InputError("give the duration of the simulation, in seconds")
        return duration
    length = sea.step * (len(np.asarray(sea.elevations)) - 1)
    if (duration or 0) > length * (1 + 1e-6):
        raise InputError(f"duration is longer than the recorded waves, which last {length:g} s")
    return duration or length


def _sum_of_waves(sea: RegularWave | RecordedWaves | None, gravity: float) -> tuple[Sea, float]:
    """And the time that they grow over, unless the caller says otherwise."""
    if isinstance(sea, RegularWave):
        wave = Sea(np.array([2 * np.pi / sea.period]), np.array([complex(sea.amplitude)]))
        return wave, _PERIODS_OF_RAMP * sea.period
    if sea is None:
        return Sea(np.empty(0), np.empty(0, complex)), 0.0
    elevations = np.ravel(sea.elevations)
    check_samples(elevations, lambda row: Place(Argument(f"elevations[{row}]")))
    check_height(Argument("elevations"), sea.step, elevations, gravity)
    return measured_sea(sea.step, elevations), 0.0


def _as_recorded(
    sea: RecordedWaves, passage: Passage, duration: float, step: float | None, ramp: float | None
) -> WaveRecord:
    if step is not None and abs(step / sea.step - 1) > 1e-9:
        raise InputError(f"waves recorded at the body set the step, {sea.step:g} s; leave step out")
    count = _sample_count(duration, sea.step)
    elevations = np.asarray(sea.elevations)[:count].reshape(count, -1)
    following = passage.speed * direction(passage.heading)[0] > 0
    if elevations.shape[1] != (3 if following else 1):
        wanted = "three columns, as the seas are following" if following else "one column"
        raise InputError(f"elevations at the body must have {wanted}")
    return WaveRecord(passage.speed, passage.heading, sea.step, grown(elevations, sea.step, ramp))


def record_of(
    sea: Waves, passage: Passage, duration: Any, step: Any, ramp: Any, seed: Any
) -> WaveRecord:
    """From the arguments of `Model.simulate`."""
    if not (sea is None or isinstance(sea, list | tuple)):
        of_type("sea", sea, SeaState, MeasuredSpectrum, RegularWave, RecordedWaves)
    duration = _duration(sea, positive_or_none("duration", duration))
    step, seed = positive_or_none("step", step), int(positive("seed", seed, or_zero=True))
    ramp = None if ramp is None else positive("ramp", ramp, or_zero=True)
    if isinstance(sea, RecordedWaves) and sea.at_body:
        return _as_recorded(sea, passage, duration, step, ramp)
    count = _sample_count(duration, step := step or _USUAL_STEP)
    if not (sea is None or isinstance(sea, RegularWave | RecordedWaves)):
        random = random_sea_of(sea)
        ramp = _PERIODS_OF_RAMP * 2 * np.pi / random.peak_frequency if ramp is None else ramp
        return record_of_sea(passage, random, duration, step, count, seed, ramp)
    waves, usual_ramp = _sum_of_waves(sea, passage.gravity)
    more = onward_count(sea.period, step) if isinstance(sea, RegularWave) else 0
    record = record_at_body(
        passage, waves, step, count + more, usual_ramp if ramp is None else ramp
    )
    return record.ending_after(count)
