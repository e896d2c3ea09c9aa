"""Wave exciting forces, from the diffraction problem or from the Haskind relations.

Phases here refer to a crest at the body's origin. Forces have one column for every mode.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.solution import Diffraction, Quantity, Radiation, Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from impulsea_common.waves.impulsive import ImpulsiveWave, smooth_step
from impulsea_common.waves.regular import WaveTrain
from respon.forces.carried_flow import CarriedFlow
from respon.forces.lid import LidInflow, haskind_share
from respon.forces.loads import (
    ImpulseResponse,
    impulse_response,
    radiation_problems,
    radiation_response,
)
from respon.forces.probes import Forces, Probe
from respon.transforms.asymptotics import Asymptotics, Forcing
from respon.transforms.filon import derivative
from respon.transforms.spectra import SuddenProblems, transform

_FREQUENCIES_PER_BATCH = 128
# Following-sea kernels decay as 1 / t, so they are written for this many periods of that tail.
_LINGERING_PERIODS = 24
_MOST_LINGERING_STEPS = 20_000


def in_batches(compute: Callable[[Array], Array], values: Array) -> Array:
    """Keep arrays of (frequencies, panels) small."""
    batches = np.array_split(values, max(1, math.ceil(len(values) / _FREQUENCIES_PER_BATCH)))
    return np.concatenate([compute(batch) for batch in batches])


@dataclass(frozen=True, eq=False)
class WaveKernel:
    """One impulse response: the whole force and its scattered part, each (times, modes)."""

    times: Array
    total: Array
    scattered: Array


class Excitation(ABC):
    """A probe's readings with the bodies held. `modes` are those whose forces can be trusted."""

    by_haskind = False

    def __init__(self, probe: Probe, modes: tuple[int, ...], headings: tuple[float, ...]):
        self.probe, self.solution, self.modes, self.headings = (
            probe,
            probe.solution,
            modes,
            headings,
        )
        self._setting, self._hull = self.solution.setting, self.solution.setting.hull

    @property
    def continued_by(self) -> Asymptotics | None:
        """What carries the diffraction record on past its end, if there is such a record."""
        return None

    def _normal_flux(self, train: WaveTrain, wavenumbers: Array) -> Array:
        panels = self._hull.panels
        return train.velocity_along(wavenumbers, panels.centroids, panels.vector_areas)

    def _wave(self, heading: float, part: int) -> ImpulsiveWave:
        train = self._setting.wave_train(heading)
        return ImpulsiveWave(train, part, self._hull.panels.centroids, self.solution.step)

    @abstractmethod
    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, modes)."""

    @abstractmethod
    def kernel(self, heading: float, part: int) -> WaveKernel: ...

    def amplitudes(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, readings), in the incident and the scattered wave together."""
        train = self._setting.wave_train(heading)
        return in_batches(
            lambda k: self.probe.incident(train, k) + self.scattered(heading, k), wavenumbers
        )

    def forces(self, heading: float, frequencies: Array) -> Array:
        """`amplitudes` at the waves' own frequencies."""
        return self.amplitudes(heading, wavenumber(frequencies, self._setting.depth))


def lingering_steps(wave: ImpulsiveWave) -> int:
    """How far to each side of t = 0 the kernel of a following sea is written."""
    encounter = wave.train.encounter
    join = float(encounter.frequency(encounter.wavenumber_range(1)[1]))
    return round(min(_LINGERING_PERIODS * 2 * math.pi / join / wave.step, _MOST_LINGERING_STEPS))


def diffraction_times(solution: Solution, diffraction: Diffraction) -> Array:
    return solution.step * np.arange(diffraction.first_step, diffraction.last_step + 1)


class DiffractionExcitation(Excitation):
    def __init__(self, probe: Probe, diffraction: Diffraction) -> None:
        super().__init__(probe, diffraction.modes, diffraction.headings)
        self._diffraction = diffraction
        self.times = diffraction_times(self.solution, diffraction)
        self.asymptotics = Asymptotics(self._setting, self.times)
        self._continuation = self.asymptotics.continuation(Forcing.WAVE)
        self._carried = CarriedFlow(probe, diffraction.carried) if diffraction.carried else None

    @property
    def continued_by(self) -> Asymptotics:
        return self.asymptotics

    def _records(self, heading: float, part: int) -> Array:
        """The probe's P and Q in one marched wave."""
        index = self._diffraction.waves.index((heading, part))
        return self.probe.read(
            {name: values[index] for name, values in self._diffraction.scattered.items()}
        )

    @cached_property
    def _shape_response(self) -> ImpulseResponse:
        shapes, fields = self._diffraction.shapes, self._diffraction.shape_fields
        problems = SuddenProblems.forced_by(self.solution, fields.steps, shapes)
        return impulse_response(self.probe, fields, problems)

    def _lingering(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """The scattered force that the marched wave leaves out: see `Diffraction`."""
        frequencies = train.encounter.frequency(wavenumbers)
        shares = self._hull.integrate(
            self._normal_flux(train, wavenumbers), self._diffraction.shapes
        )
        force = np.einsum(
            "wjs,ws->wj", self._shape_response.reaction_to_velocity(frequencies), shares
        )
        if self._carried:
            force += self._carried.readings(train, wavenumbers)
        return force

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        train = self._setting.wave_train(heading)
        frequencies, parts = (
            train.encounter.frequency(wavenumbers),
            train.encounter.part_of(wavenumbers),
        )
        weights = self._continuation.weights(frequencies)
        force = self._lingering(train, wavenumbers)
        for part in train.encounter.parts:
            if (chosen := parts == part).any():
                momentum, convection = self._records(heading, part)
                force[chosen] -= (
                    1j * frequencies[chosen, None] * transform(weights[chosen], momentum)
                )
                force[chosen] -= transform(weights[chosen], convection)
        return force

    def marched_kernel(self, heading: float, part: int) -> Array:
        """(times, modes): the scattered force of the problem as it was marched."""
        momentum, convection = self._records(heading, part)
        return -derivative(momentum, self.solution.step) - convection

    def kernel(self, heading: float, part: int) -> WaveKernel:
        wave, scattered = self._wave(heading, part), self.marched_kernel(heading, part)
        train, step = wave.train, self.solution.step
        first, before, after = self._diffraction.first_step, 0, 0
        if part:
            reach = lingering_steps(wave)
            before, after = max(0, reach + first), max(0, reach - (first + len(scattered) - 1))
        times = step * np.arange(first - before, first + len(scattered) + after)
        tail = self._continuation.fitted_tail(scattered, times[len(times) - after :])
        scattered = np.concatenate([np.zeros((before, scattered.shape[1])), scattered, tail])
        both = wave.synthesise(
            lambda k: np.hstack([self.probe.incident(train, k), self._lingering(train, k)]), times
        )
        incident, lingering = np.hsplit(both, 2)
        # Fading the added ends keeps the ripple of a cut-off tail close to the joins.
        fade = np.ones((len(times), 1))
        fade[:before, 0] = smooth_step(np.arange(before) / max(before, 1))
        fade[len(times) - after :, 0] = smooth_step(np.arange(after) / max(after, 1))[::-1]
        return WaveKernel(
            times, fade * (scattered + lingering + incident), fade * (scattered + lingering)
        )


class HaskindExcitation(Excitation):
    """At zero speed only (manual 7.12)."""

    by_haskind = True

    def __init__(self, solution: Solution, radiation: Radiation, headings: tuple[float, ...]):
        super().__init__(Forces(solution), radiation.modes, headings)
        self._impulse = radiation.fields.impulse[Quantity.POTENTIAL].T
        self._history = radiation.fields.history[Quantity.POTENTIAL].transpose(1, 2, 0)
        self._problems, steps = radiation_problems(solution, radiation), radiation.fields.steps
        self.times = solution.step * np.arange(1 - steps, steps)
        self._lid = (
            radiation_response(LidInflow(solution), radiation) if solution.damping_lid else None
        )
        if (
            solution.diffraction
            and solution.diffraction.first_step
            and solution.provenance.finished
        ):
            self.times = diffraction_times(solution, solution.diffraction)

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        train = self._setting.wave_train(heading)
        frequencies = train.encounter.frequency(wavenumbers)
        uniform = np.ones(len(self._impulse))
        potentials = self._impulse + self._problems.transforms(frequencies, self._history, uniform)
        fluxes = 1j * frequencies[:, None] * self._normal_flux(train, wavenumbers)
        force = np.zeros((len(wavenumbers), len(self.solution.modes)), complex)
        force[:, np.array(self.modes) - 1] = self._hull.total(
            potentials.swapaxes(1, 2) * fluxes[:, None]
        )
        if self._lid:
            inflow = -self._lid.reaction_to_velocity(frequencies).swapaxes(1, 2)
            force[:, np.array(self.modes) - 1] += haskind_share(
                self.solution, train, wavenumbers, inflow
            )
        return force

    def kernel(self, heading: float, part: int) -> WaveKernel:
        wave = self._wave(heading, part)
        both = wave.synthesise(
            lambda k: np.hstack([self.probe.incident(wave.train, k), self.scattered(heading, k)]),
            self.times,
        )
        incident, scattered = np.hsplit(both, 2)
        return WaveKernel(self.times, incident + scattered, scattered)
