"""The impulse response of a probe's readings."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import ImpulsiveFields, Quantity, Radiation, Solution
from impulsea_common.units import Array
from respon.forces.probes import Probe
from respon.transforms.asymptotics import Asymptotics
from respon.transforms.filon import derivative
from respon.transforms.kept import KeptArrays
from respon.transforms.spectra import SuddenProblems, away_from_zero

_POTENTIALS = (Quantity.POTENTIAL, Quantity.FIELD_POTENTIAL)


class Response(ABC):
    """The reaction a x'' + b x' + c x + (K * x') to a motion x of each problem (manual (1)).

    Matrices are (force, problem), and the kernel K is (times, force, problem).
    """

    @property
    @abstractmethod
    def times(self) -> Array: ...

    @property
    @abstractmethod
    def added_mass(self) -> Array: ...

    @property
    @abstractmethod
    def damping(self) -> Array: ...

    @property
    @abstractmethod
    def restoring(self) -> Array: ...

    @property
    @abstractmethod
    def kernel(self) -> Array: ...

    @abstractmethod
    def continued_kernel(self, duration: float, longest: float) -> tuple[Array, Array]:
        """Times and kernel, carried on by the tail up to `duration`, or to fade by `longest`."""

    @abstractmethod
    def reaction_to_velocity(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): B + i omega A, without the restoring."""

    @property
    def continued_by(self) -> Asymptotics | None:
        """What carries the record on past its end, if it is a record."""
        return None

    def fitted_kernel(self) -> tuple[Array, Array] | None:
        """Times and the kernel's fitted tail around the end of the record, if it has one."""
        return None

    def undecayed(self, forces: Array) -> Array:
        """For each problem and its own force: what the record's end leaves out, over the peak."""
        return np.zeros(len(forces))

    def roughness(self, forces: Array) -> Array:
        """Likewise, what would be lost with every second solved frequency left out."""
        return np.zeros(len(forces))

    def reaction_to_displacement(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): c + i omega B - omega^2 A."""
        rates = 1j * away_from_zero(frequencies)[:, None, None]
        return rates * self.reaction_to_velocity(frequencies) + self.restoring

    def reaction_to(self, motions: Array, frequencies: Array) -> Array:
        """(frequencies, force), for the displacements `motions` (frequencies, problem)."""
        velocities = 1j * away_from_zero(frequencies)[:, None] * motions
        moving = self.reaction_to_velocity(frequencies) @ velocities[..., None]
        return moving[..., 0] + motions @ self.restoring.T

    def coefficients(self, frequencies: Array) -> tuple[Array, Array]:
        """Added mass, with the restoring folded in as a tank test would find it, and damping."""
        reaction = self.reaction_to_displacement(frequencies)
        column = away_from_zero(frequencies)[:, None, None]
        return -reaction.real / column**2, reaction.imag / column


@frozen
class ImpulseResponse(Response):
    """From records in time. `impulse` and `history` (times first) hold the probe's P and Q, and
    `of_unit_potential` those of a uniform potential. Where the solver gives their `settled`
    values, the history is what is left over from those.
    """

    problems: SuddenProblems
    impulse: Array
    history: Array
    of_unit_potential: Array
    basis_flow_restoring: Array
    without_slides: Array
    settled: Array
    precision: type = float

    @property
    def times(self) -> Array:
        return self.problems.asymptotics.times

    @property
    def added_mass(self) -> Array:
        return self.impulse[0]

    @property
    def damping(self) -> Array:
        return self.impulse[1] + self.history[0, 0] + self.settled[0]

    @cached_property
    def _limits(self) -> Array:
        return self.problems.limit(self.history) + self.settled

    @property
    def settled_restoring(self) -> Array:
        """The part of c that comes from the m-terms' own flow."""
        return self._limits[1]

    @property
    def restoring(self) -> Array:
        """For a sliding mode the two parts cancel by symmetry, so what is left would be error."""
        return (self.settled_restoring + self.basis_flow_restoring) @ self.without_slides

    @cached_property
    def kernel(self) -> Array:
        rate = derivative(self.history[:, 0], self.times[1])
        return rate + self.history[:, 1] + self.settled[1] - self.settled_restoring

    def continued_kernel(self, duration: float, longest: float) -> tuple[Array, Array]:
        times, history = self.problems.continued(
            self.history, self.of_unit_potential, duration, longest
        )
        return times, derivative(history[:, 0], times[1]) + history[:, 1]

    @property
    def continued_by(self) -> Asymptotics | None:
        return None if self.problems.asymptotics.absorbed else self.problems.asymptotics

    def undecayed(self, forces: Array) -> Array:
        diagonal = forces, np.arange(len(forces))
        peaks = np.abs(self.kernel).max(axis=0)[diagonal]
        # The slow ringing at tau = 1/4 is no fault, whether or not it is continued.
        open_sea = replace(self.problems.asymptotics, absorbed=False)
        return replace(self.problems, asymptotics=open_sea).misfit(self.kernel)[
            diagonal
        ] / np.maximum(peaks, 1e-300)

    def fitted_kernel(self) -> tuple[Array, Array]:
        count = len(self.times) // 2
        times = self.times[-1] + self.times[1] * np.arange(-(count // 2), count + 1)
        history = self.problems.fitted_tail(self.history, times)
        return times, derivative(history[:, 0], self.times[1]) + history[:, 1] + self.settled[
            1
        ] - self.settled_restoring

    @cached_property
    def _kept(self) -> KeptArrays:
        """At rest, every heading asks at the same frequencies."""
        return KeptArrays()

    @cached_property
    def _records(self) -> list[Array | None]:
        """Of P and of Q, or None for one that is nil, as either is for most probes."""
        parts = zip(self.history.swapaxes(0, 1), self.of_unit_potential, strict=True)
        return [
            p.astype(self.precision, "C") if p.any() or unit.any() else None for p, unit in parts
        ]

    def _transformed(self, frequencies: Array, part: int) -> Array:
        if (record := self._records[part]) is None:
            return self.impulse[part]
        memory = self.problems.transforms(frequencies, record, self.of_unit_potential[part])
        return self.impulse[part] + memory

    def reaction_to_velocity(self, frequencies: Array) -> Array:
        def make() -> Array:
            # The potential is transformed, not its rate, which would lose the record's last value.
            momentum, rest = (self._transformed(frequencies, part) for part in range(2))
            return 1j * frequencies[:, None, None] * momentum + rest + self._limits[0]

        frequencies = away_from_zero(frequencies)
        return self._kept.get(frequencies.tobytes(), make)


def impulse_response(
    probe: Probe, fields: ImpulsiveFields, problems: SuddenProblems, displaced: Array | None = None
) -> ImpulseResponse:
    """If the problems are displacements in modes, `displaced` gives the index of each."""
    uniform = {
        quantity: np.full(values.shape[-1], float(quantity in _POTENTIALS))
        for quantity, values in fields.impulse.items()
    }
    impulse = probe.read(fields.impulse).transpose(0, 2, 1)
    restoring, kept = np.zeros(impulse.shape[1:]), np.eye(len(fields))
    if displaced is not None:
        restoring, kept = probe.displaced(displaced)
    history = probe.read(fields.history).transpose(2, 0, 3, 1)
    settled = probe.read(fields.settled).transpose(0, 2, 1) if fields.settled else 0 * impulse
    for part in np.flatnonzero(settled.any(axis=(1, 2))):
        history[:, part] -= settled[part]
    return ImpulseResponse(
        problems, impulse, history, probe.read(uniform), restoring, kept, settled, probe.precision
    )


def radiation_problems(solution: Solution, radiation: Radiation) -> SuddenProblems:
    rows, modes = np.array(radiation.modes) - 1, solution.modes
    jumps = solution.setting.speed * modes.m_terms[rows]
    return SuddenProblems.forced_by(solution, radiation.fields.steps, modes.normals[rows], jumps)


def radiation_response(probe: Probe, radiation: Radiation) -> ImpulseResponse:
    problems, rows = radiation_problems(probe.solution, radiation), np.array(radiation.modes) - 1
    return impulse_response(probe, radiation.fields, problems, rows)
