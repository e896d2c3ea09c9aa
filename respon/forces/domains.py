"""How a solution's fields are sampled, and what follows from it. Nothing else in respon asks.

The radiation and the diffraction of one solution need not be sampled alike.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Diffraction, Radiation, Solution
from impulsea_common.units import Array
from impulsea_common.waves.arrival import FADED_SHARE, arrival_times
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.impulsive import FULL_BAND
from respon.forces.any_heading import AnyHeading, scattered_fields
from respon.forces.excitation import DiffractionExcitation, Excitation, HaskindExcitation
from respon.forces.loads import Response, radiation_response
from respon.forces.probes import Probe
from respon.forces.sampled_waves import SampledDiffraction
from respon.forces.spectral import SpectralDiffraction, SpectralHaskind, SpectralResponse

_RADIANS_PER_STEP = min(1.2, FULL_BAND * math.pi)
_FEWEST_STEPS = 8


@frozen_value
class Limit:
    """The highest frequency to be trusted, in the internal units, and what sets it."""

    frequency: float
    cause: str
    remedy: str
    # Even the longest wave fails.
    leaves_none: bool = False


class Domain(ABC):
    """Only `stopped_early` and the makers of responses need the problem to have been solved."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution

    @property
    def highest_frequency(self) -> float:
        """Above it there are no results at all, trusted or not."""
        return math.inf

    @property
    def stopped_early(self) -> bool:
        """Whether the run ended too soon to give any result."""
        return False

    @abstractmethod
    def wave_limits(self, heading: float, met: Limit) -> list[Limit]:
        """On the waves' own frequency, if `met` is the limit on the frequency of encounter."""


class RadiationDomain(Domain):
    @property
    def radiation(self) -> Radiation:
        assert self.solution.radiation is not None
        return self.solution.radiation

    @property
    @abstractmethod
    def description(self) -> str: ...

    @property
    @abstractmethod
    def limit(self) -> Limit:
        """On the frequency at which the body oscillates."""

    @abstractmethod
    def response(self, probe: Probe) -> Response: ...

    @abstractmethod
    def haskind(self, headings: tuple[float, ...]) -> Excitation: ...


class DiffractionDomain(Domain):
    @property
    def diffraction(self) -> Diffraction:
        assert self.solution.diffraction is not None
        return self.solution.diffraction

    @abstractmethod
    def excitation(self, probe: Probe) -> Excitation: ...


def _wavenumbers(solution: Solution) -> Array:
    """Up to that of a wave two panels long."""
    highest = math.pi / Resolution(solution.setting.hull).panel_length
    return np.linspace(0, math.sqrt(highest), 2001)[1:] ** 2


def _first_failure(
    solution: Solution, wavenumbers: Array, fails: Array, cause: str, remedy: str
) -> list[Limit]:
    first = float(wave_frequency(wavenumbers[fails.argmax()], solution.setting.depth))
    return [Limit(first, cause, remedy, bool(fails[0]))] if fails.any() else []


class _InTime(Domain):
    def wave_limits(self, heading: float, met: Limit) -> list[Limit]:
        wavenumbers = _wavenumbers(self.solution)
        encounter = self.solution.setting.wave_train(heading).encounter
        fast = np.abs(encounter.frequency(wavenumbers)) > met.frequency
        return _first_failure(self.solution, wavenumbers, fast, met.cause, met.remedy)


class RadiationInTime(_InTime, RadiationDomain):
    @property
    def description(self) -> str:
        step = self.solution.step * self.solution.setting.scales.time
        return f"time, {self.solution.provenance.steps_solved} steps of {step:.4g} s"

    @property
    def limit(self) -> Limit:
        return Limit(_RADIANS_PER_STEP / self.solution.step, "the time step", "shorten DELT")

    @property
    def stopped_early(self) -> bool:
        return self.radiation.fields.steps < _FEWEST_STEPS

    def response(self, probe: Probe) -> Response:
        return radiation_response(probe, self.radiation)

    def haskind(self, headings: tuple[float, ...]) -> Excitation:
        return HaskindExcitation(self.solution, self.radiation, headings)


class DiffractionInTime(_InTime, DiffractionDomain):
    @property
    def stopped_early(self) -> bool:
        return self.diffraction.last_step < _FEWEST_STEPS

    def wave_limits(self, heading: float, met: Limit) -> list[Limit]:
        solution, limits = self.solution, super().wave_limits(heading, met)
        if not (diffraction := solution.diffraction):
            return limits
        wavenumbers = _wavenumbers(solution)
        span = solution.step * np.array([[-diffraction.first_step], [diffraction.last_step]])
        # The faded ends still hold most of the wave, so half of them count.
        cut = arrival_times(solution.setting, heading, wavenumbers) > span * (1 - FADED_SHARE / 2)
        cause, remedy = "the diffraction record, MINTD to MAXTD", "widen that record"
        return limits + _first_failure(solution, wavenumbers, cut.any(axis=0), cause, remedy)

    def excitation(self, probe: Probe) -> Excitation:
        return DiffractionExcitation(probe, self.diffraction)


class DiffractionByWave(_InTime, DiffractionDomain):
    def wave_limits(self, heading: float, met: Limit) -> list[Limit]:
        limits, diffraction = super().wave_limits(heading, met), self.solution.diffraction
        if not diffraction or (fields := scattered_fields(self.solution)).known.lack(heading):
            return limits
        shortest = fields.nodes(heading)[-1]
        highest = float(wave_frequency(shortest, self.solution.setting.depth))
        return [*limits, Limit(highest, "the shortest wave that was solved", "use a finer mesh")]

    def excitation(self, probe: Probe) -> Excitation:
        return SampledDiffraction(probe, self.diffraction)


class _ByFrequency(Domain):
    """At zero speed, where waves are met at their own frequency."""

    @property
    def highest_frequency(self) -> float:
        assert self.solution.frequencies is not None
        return float(self.solution.frequencies[-1])

    def wave_limits(self, heading: float, met: Limit) -> list[Limit]:
        return [met]


class RadiationByFrequency(_ByFrequency, RadiationDomain):
    @property
    def description(self) -> str:
        return "frequency"

    @property
    def limit(self) -> Limit:
        return Limit(self.highest_frequency, "FREQUENCIES", "raise their maximum")

    def response(self, probe: Probe) -> Response:
        return SpectralResponse(probe, self.radiation)

    def haskind(self, headings: tuple[float, ...]) -> Excitation:
        return SpectralHaskind(self.solution, self.radiation, headings)


class DiffractionByFrequency(_ByFrequency, DiffractionDomain):
    def excitation(self, probe: Probe) -> Excitation:
        return SpectralDiffraction(probe, self.diffraction)


def radiation_domain(solution: Solution) -> RadiationDomain:
    return RadiationInTime(solution) if solution.in_time else RadiationByFrequency(solution)


def diffraction_domain(solution: Solution) -> DiffractionDomain:
    if solution.surface:
        return DiffractionByWave(solution)
    return DiffractionInTime(solution) if solution.in_time else DiffractionByFrequency(solution)


def radiation_of(probe: Probe) -> Response:
    return radiation_domain(probe.solution).response(probe.in_radiation)


def diffraction_of(probe: Probe) -> AnyHeading:
    return AnyHeading(diffraction_domain(probe.solution).excitation(probe))


def haskind_of(solution: Solution, headings: tuple[float, ...]) -> Excitation:
    return radiation_domain(solution).haskind(headings)
