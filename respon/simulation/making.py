"""Whether a wave record was made for the run that it is given to."""

from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.incident_wave_file import Passage
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.request import Request
from respon.simulation.seaway import Seaway

# A shift of frequency that moves a response by about a tenth, beside a lightly damped resonance.
_NOTED_SHIFT = 0.01
# Waves' own frequencies in rad/s, from a tide's to a ripple's.
_EVERY_WAVE = np.geomspace(1e-4, 1e3, 20_000)


def passage_of(setting: Setting, heading: float) -> Passage:
    scales = setting.scales
    speed, depth = setting.speed * scales.speed, setting.depth * scales.length
    return Passage(speed, heading, depth, scales.gravity)


def _shift(made_for: Passage, run: Passage, met: Array, energy: Array) -> float:
    """The errors in the frequencies `met`, summed with the weights `energy` (met, parts)."""
    wavenumbers, error = made_for.wavenumbers(_EVERY_WAVE), 0.0
    given = made_for.met_at(wavenumbers)
    errors = np.abs(run.met_at(run.wavenumbers(_EVERY_WAVE)) - given)
    parts = made_for.encounter.part_of(wavenumbers)
    for part, weights in zip(made_for.encounter.parts, energy.T, strict=False):
        (chosen,) = np.nonzero(parts == part)
        if len(chosen := chosen[np.argsort(np.abs(given[chosen]))]):
            error += weights @ np.interp(met, np.abs(given[chosen]), errors[chosen])
    return error


def check_making(request: Request, seaway: Seaway) -> None:
    """Gravity, depth, speed and heading count only so far as they change the waves that are met."""
    record, setting = request.waves, seaway.solution.setting
    if record is None or record.made_for is None:
        return
    run, faults = passage_of(setting, seaway.heading), []
    met, errors = seaway.frequencies / setting.scales.time, 0.0
    for waves in seaway.directions:
        given = record.made_for.heading + (waves.heading - seaway.heading)
        pair = replace(record.made_for, heading=given), replace(run, heading=waves.heading)
        errors += _shift(*pair, met, np.abs(waves.spectra) ** 2)
    if (shift := errors / float(seaway.energies @ met)) > _NOTED_SHIFT:
        faults.append(f"its encounter frequencies are out by {shift:.0%}")
    if record.unit and (unit := length_unit_for(run.gravity)) and unit.symbol != record.unit:
        faults.append(f"its elevations are in {record.unit}, but are read as {unit.symbol}")
    if faults:
        cause = f"this record was made with {record.made_for.options}, so {' and '.join(faults)}"
        log.warning(request.about("waves", f"{cause}. Make it again with {run.options}."))
