"""Wave exciting forces, from the diffraction problem or from the Haskind relations.

Phases here refer to a crest at the body's origin. Forces have one column for every mode.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from impulsea_common.frozen import frozen
from impulsea_common.solution import Diffraction, Quantity, Radiation, Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency, wavenumber
from impulsea_common.waves.impulsive import ImpulsiveWave, smooth_step
from impulsea_common.waves.regular import WaveTrain
from respon.forces.carried_flow import CarriedFlow
from respon.forces.haskind_sums import HaskindSums
from respon.forces.lid import LidInflow, haskind_share
from respon.forces.loads import (
    ImpulseResponse,
    impulse_response,
    radiation_problems,
    radiation_response,
)
from respon.forces.probes import Forces, Probe
from respon.forces.wave_sums import VelocitySums
from respon.transforms.asymptotics import Asymptotics, Forcing
from respon.transforms.filon import derivative
from respon.transforms.kept import KeptArrays
from respon.transforms.spectra import SuddenProblems, transform
from respon.transforms.synthesis import synthesise

_FREQUENCIES_PER_BATCH = 128
# Following-sea kernels decay as 1 / t, so they are written for this many periods of that tail.
_LINGERING_PERIODS = 24
_MOST_LINGERING_STEPS = 20_000


def batches_of(values: Array) -> list[Array]:
    """They keep arrays of (frequencies, panels) small."""
    return np.array_split(values, max(1, math.ceil(len(values) / _FREQUENCIES_PER_BATCH)))


def in_batches(compute: Callable[[Array], Array], values: Array) -> Array:
    return np.concatenate([compute(batch) for batch in batches_of(values)])


@frozen
class WaveKernel:
    """One impulse response: the whole force and its scattered part, each (times, modes)."""

    times: Array
    total: Array
    scattered: Array


def wave_kernels_of(times: Array, total: Array, scattered: Array) -> list[WaveKernel]:
    """The forces are (headings, times, modes)."""
    return [WaveKernel(times, *pair) for pair in zip(total, scattered, strict=True)]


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

    def _wave(self, headings: Sequence[float], part: int) -> ImpulsiveWave:
        """Of the heading along which the hull reaches farthest, whose rule serves them all."""
        points = self._hull.panels.centroids
        trains = map(self._setting.wave_train, headings)
        train = max(trains, key=lambda each: np.abs(points @ each.direction).max())
        return ImpulsiveWave(train, part, points, self.solution.step)

    def _incident(self, heading: float, wavenumbers: Array) -> Array:
        return self.probe.incident(self._setting.wave_train(heading), wavenumbers)

    @abstractmethod
    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, modes)."""

    @abstractmethod
    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        """For headings at which each wave is met at the same frequency, as all are at rest."""

    def kernel(self, heading: float, part: int) -> WaveKernel:
        return self.kernels([heading], part)[0]

    def amplitudes(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, readings), in the incident and the scattered wave together."""
        return in_batches(
            lambda k: self._incident(heading, k) + self.scattered(heading, k), wavenumbers
        )

    def forces(self, heading: float, frequencies: Array) -> Array:
        """`amplitudes` at the waves' own frequencies."""
        return self.amplitudes(heading, wavenumber(frequencies, self._setting.depth))

    def all_forces(self, frequencies: Array) -> Array:
        """(headings, frequencies, readings)."""
        return np.array([self.forces(heading, frequencies) for heading in self.headings])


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
        self._read = KeptArrays()

    @property
    def continued_by(self) -> Asymptotics:
        return self.asymptotics

    def _records(self, heading: float, part: int) -> Array:
        """The probe's P and Q in one marched wave."""
        index = self._diffraction.waves.index((heading, part))
        fields = {name: values[index] for name, values in self._diffraction.scattered.items()}
        return self._read.get(index, lambda: self.probe.read(fields))

    @cached_property
    def _shares_of_shapes(self) -> VelocitySums:
        shapes, areas = self._diffraction.shapes, self._hull.panels.vector_areas
        return VelocitySums(self._hull, self._setting.depth, shapes, areas)

    @cached_property
    def _shape_response(self) -> ImpulseResponse:
        shapes, fields = self._diffraction.shapes, self._diffraction.shape_fields
        problems = SuddenProblems.forced_by(self.solution, fields.steps, shapes)
        return impulse_response(self.probe, fields, problems)

    def _lingering(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """The scattered force that the marched wave leaves out: see `Diffraction`."""
        frequencies = train.encounter.frequency(wavenumbers)
        shares = self._shares_of_shapes(train, wavenumbers)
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
                if momentum.any():
                    rates = 1j * frequencies[chosen, None]
                    force[chosen] -= transform(rates * weights[chosen], momentum)
                if convection.any():
                    force[chosen] -= transform(weights[chosen], convection)
        return force

    def marched_kernel(self, heading: float, part: int) -> Array:
        """(times, modes): the scattered force of the problem as it was marched."""
        momentum, convection = self._records(heading, part)
        return -derivative(momentum, self.solution.step) - convection

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        wave, step = self._wave(headings, part), self.solution.step
        marched = np.stack([self.marched_kernel(heading, part) for heading in headings], axis=1)
        first, before, after = self._diffraction.first_step, 0, 0
        if part:
            reach = lingering_steps(wave)
            before, after = max(0, reach + first), max(0, reach - (first + len(marched) - 1))
        times = step * np.arange(first - before, first + len(marched) + after)
        tail = self._continuation.fitted_tail(marched, times[len(times) - after :])
        marched = np.concatenate([np.zeros((before, *marched.shape[1:])), marched, tail])
        trains = [self._setting.wave_train(heading) for heading in headings]

        def amplitudes(k: Array) -> ArrayLike:
            return [
                [own(train, k) for train in trains]
                for own in (self.probe.incident, self._lingering)
            ]

        incident, lingering = synthesise(wave, amplitudes, times)
        scattered = marched.swapaxes(0, 1) + lingering
        # Fading the added ends keeps the ripple of a cut-off tail close to the joins.
        fade = np.ones((len(times), 1))
        fade[:before, 0] = smooth_step(np.arange(before) / max(before, 1))
        fade[len(times) - after :, 0] = smooth_step(np.arange(after) / max(after, 1))[::-1]
        return wave_kernels_of(times, fade * (scattered + incident), fade * scattered)


class HaskindExcitation(Excitation):
    """At zero speed only (manual 7.12)."""

    by_haskind = True

    def __init__(self, solution: Solution, radiation: Radiation, headings: tuple[float, ...]):
        super().__init__(Forces(solution), radiation.modes, headings)
        self._radiation, steps = radiation, radiation.fields.steps
        self._sums = HaskindSums(self._setting, solution.modes.normals[np.array(self.modes) - 1])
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

    @cached_property
    def _problems(self) -> SuddenProblems:
        """One for each part of a mode. The bed's echo is uniform, so it is in the even part."""
        whole, parts = radiation_problems(self.solution, self._radiation), self._sums.parts
        return replace(
            whole,
            forcings=[whole.forcings[row] for row in parts.rows],
            fluxes=whole.fluxes[parts.rows] * (parts.classes == 0)[:, None],
        )

    @cached_property
    def _fields(self) -> tuple[Array, Array]:
        """The impulses and the histories, as `HaskindSums` arranges them."""
        fields, arranged = self._radiation.fields, self._sums.arranged
        return arranged(fields.impulse[Quantity.POTENTIAL]), arranged(
            fields.history[Quantity.POTENTIAL]
        )

    def _on_hull(self, headings: Sequence[float], wavenumbers: Array) -> Array:
        impulses, histories = self._fields
        rules = list(self._problems.rules(wave_frequency(wavenumbers, self._setting.depth)))

        def potentials(chosen: Array, count: int) -> Array:
            values = np.empty((len(chosen), len(histories), count), np.result_type(histories, 1j))
            for parts, weights, echoes in rules:
                own = weights[chosen].astype(values.dtype)
                for part in np.flatnonzero(parts):
                    values[:, part] = transform(own, histories[part, :, :count])
                if echoes is not None:
                    values[:, parts] += echoes[chosen, :, None]
            values += impulses[:, :count]
            return values

        return self._sums.forces(headings, wavenumbers, potentials)

    def _scattered(self, headings: Sequence[float], wavenumbers: Array) -> Array:
        """(headings, wavenumbers, modes)."""
        own = self._on_hull(headings, wavenumbers)
        if self._lid:
            frequencies = wave_frequency(wavenumbers, self._setting.depth)
            for chosen in batches_of(np.arange(len(wavenumbers))):
                inflow = -self._lid.reaction_to_velocity(frequencies[chosen]).swapaxes(1, 2)
                for force, train in zip(own, map(self._setting.wave_train, headings), strict=True):
                    force[chosen] += haskind_share(
                        self.solution, train, wavenumbers[chosen], inflow
                    )
        forces = np.zeros((*own.shape[:2], len(self.solution.modes)), complex)
        forces[..., np.array(self.modes) - 1] = own
        return forces

    def _both(self, headings: Sequence[float], wavenumbers: Array) -> Array:
        """(whole or scattered, headings, wavenumbers, modes)."""
        scattered = self._scattered(headings, wavenumbers)
        incident = np.array([self._incident(heading, wavenumbers) for heading in headings])
        return np.array([scattered + incident, scattered])

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        return self._scattered([heading], wavenumbers)[0]

    def all_forces(self, frequencies: Array) -> Array:
        batches = batches_of(wavenumber(frequencies, self._setting.depth))
        return np.hstack([self._both(self.headings, k)[0] for k in batches])

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        both = synthesise(self._wave(headings, part), partial(self._both, headings), self.times)
        return wave_kernels_of(self.times, *both)
