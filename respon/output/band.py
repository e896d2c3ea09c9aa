"""The frequencies that a run's mesh, step and records can be trusted for."""

import math
from dataclasses import dataclass

import numpy as np

from common.geometry.resolution import PANELS_PER_WAVE, Resolution
from common.solution import Solution
from common.waves.arrival import FADED_SHARE, arrival_times
from common.waves.dispersion import wave_frequency
from common.waves.impulsive import FULL_BAND

# The filter takes (k d)^2 from a wave, about 5 % at this k d.
_FILTERED = 0.25
_RADIANS_PER_STEP = min(1.2, FULL_BAND * math.pi)


@dataclass(frozen=True)
class Limit:
    """The highest frequency to be trusted, in the internal units, and what sets it."""

    frequency: float
    cause: str


def _lowest(*limits: Limit) -> Limit:
    return min(limits, key=lambda limit: limit.frequency)


def _mesh_limit(solution: Solution) -> Limit:
    setting, filter_depth = solution.setting, solution.provenance.filter_depth
    wavenumber, cause = (
        Resolution(setting.hull).wavenumber,
        f"the mesh, at {PANELS_PER_WAVE} panels to a wave",
    )
    if filter_depth * wavenumber > _FILTERED:
        wavenumber, cause = _FILTERED / filter_depth, "the mesh, through its short-wave filter"
    return Limit(float(wave_frequency(wavenumber, setting.depth)), cause)


def encounter_limit(solution: Solution) -> Limit:
    """For the frequency at which the body oscillates."""
    if solution.frequencies is not None:
        return _lowest(_mesh_limit(solution), Limit(float(solution.frequencies[-1]), "FREQUENCIES"))
    return _lowest(_mesh_limit(solution), Limit(_RADIANS_PER_STEP / solution.step, "the time step"))


def wave_limit(solution: Solution, heading: float, from_record: bool) -> Limit:
    """For the waves' own frequency. `from_record` counts the length of the diffraction record."""
    setting, mesh, met = solution.setting, _mesh_limit(solution), encounter_limit(solution)
    if not solution.in_time:
        return met
    encounter = setting.wave_train(heading).encounter
    wavenumbers = (
        np.linspace(0, math.sqrt(math.pi / Resolution(setting.hull).panel_length), 2001)[1:] ** 2
    )
    frequencies = wave_frequency(wavenumbers, setting.depth)
    failures = [(np.abs(encounter.frequency(wavenumbers)) > met.frequency, met.cause)]
    if from_record and solution.diffraction:
        span = solution.step * np.array(
            [[-solution.diffraction.first_step], [solution.diffraction.last_step]]
        )
        # The faded ends still hold most of the wave, so half of them count.
        cut = arrival_times(setting, heading, wavenumbers) > span * (1 - FADED_SHARE / 2)
        failures.append((cut.any(axis=0), "the diffraction record, MINTD to MAXTD"))
    limits = [
        Limit(float(frequencies[fails.argmax()]), cause) for fails, cause in failures if fails.any()
    ]
    return _lowest(mesh, *limits)
