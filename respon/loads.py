"""Pressure integrated over the hull: the records that every impulse response is made from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.decks.response_control import Integration
from common.solution import Fields, ImpulsiveFields, Quantity, Radiation, Solution
from common.units import Array
from respon.asymptotics import Asymptotics, Forcing, forcing_of_pulses
from respon.filon import derivative
from respon.tails import Continuation


def integrate(solution: Solution, fields: Fields, method: Integration) -> tuple[Array, Array]:
    """P and Q, each (..., modes), where the force on the body is -(dP/dt + Q)."""
    setting, modes = solution.setting, solution.modes
    hull, potential = setting.hull, fields[Quantity.POTENTIAL]
    weights = modes.normals * hull.panels.areas
    momentum = hull.integrate(potential, weights)
    if setting.speed == 0:
        return momentum, np.zeros_like(momentum)
    if method is Integration.TUCK:
        return momentum, -setting.speed * hull.integrate(potential, modes.m_terms * hull.panels.areas)
    return momentum, setting.speed * hull.integrate(fields[Quantity.CONVECTION], weights)


def transform(weights: Array, record: Array) -> Array:
    """Complex `weights` (frequencies, times) on a real record, without a complex copy of it."""
    real, imaginary = (np.ascontiguousarray(part) for part in (weights.real, weights.imag))
    return np.tensordot(real, record, axes=1) + 1j * np.tensordot(imaginary, record, axes=1)


@dataclass(frozen=True, eq=False)
class ImpulseResponse:
    """The reaction a x'' + b x' + c x + (K * x') to a motion x of each problem (manual (1)).

    Matrices are (force, problem), and records (times, force, problem).
    """

    asymptotics: Asymptotics
    added_mass: Array
    damping: Array
    basis_flow_restoring: Array
    slides: Array
    momentum: Array
    convection: Array
    forcings: list[Forcing]

    @property
    def times(self) -> Array:
        return self.asymptotics.times

    @cached_property
    def _continuations(self) -> list[tuple[Array, Continuation]]:
        return [
            (np.array([own is kind for own in self.forcings]), self.asymptotics.continuation(kind))
            for kind in dict.fromkeys(self.forcings)
        ]

    def _limit(self, record: Array) -> Array:
        limit = np.zeros_like(self.added_mass)
        for chosen, continuation in self._continuations:
            limit[:, chosen] = continuation.limit(record[:, :, chosen])
        return limit

    @cached_property
    def restoring(self) -> Array:
        """For a sliding mode the two parts cancel by symmetry, so what is left would be error."""
        return np.where(self.slides, 0.0, self._limit(self.convection) + self.basis_flow_restoring)

    @cached_property
    def kernel(self) -> Array:
        rate = derivative(self.momentum, self.times[1])
        return rate + self.convection - self._limit(self.convection)

    @cached_property
    def tail_misfit(self) -> Array:
        """The largest part of the kernel's end that the continuation does not carry on."""
        misfit = np.zeros_like(self.added_mass)
        for chosen, continuation in self._continuations:
            misfit[:, chosen] = continuation.misfit(self.kernel[:, :, chosen])
        return misfit

    def reaction_to_velocity(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): B + i omega A, without the restoring."""
        rate = 1j * frequencies[:, None, None]
        total = rate * self.added_mass + self.damping - self.momentum[0] + self._limit(self.momentum)
        # The potential is transformed, not its rate: the rate would lose the record's last value.
        for chosen, continuation in self._continuations:
            weights = continuation.weights(frequencies)
            total[:, :, chosen] += rate * transform(weights, self.momentum[:, :, chosen])
            total[:, :, chosen] += transform(weights, self.convection[:, :, chosen])
        return total

    def reaction_to_displacement(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): c + i omega B - omega^2 A."""
        return 1j * frequencies[:, None, None] * self.reaction_to_velocity(frequencies) + self.restoring

    def coefficients(self, frequencies: Array) -> tuple[Array, Array]:
        """Added mass, with the restoring folded in as a tank test would find it, and damping."""
        reaction, column = self.reaction_to_displacement(frequencies), frequencies[:, None, None]
        return -reaction.real / column**2, reaction.imag / column


def impulse_response(
    solution: Solution,
    fields: ImpulsiveFields,
    method: Integration,
    forcings: list[Forcing],
    displaced: Array | None = None,
) -> ImpulseResponse:
    """If the problems are displacements in modes, `displaced` gives the index of each."""
    added_mass, damping = (part.T for part in integrate(solution, fields.impulse, method))
    momentum, convection = (
        part.transpose(1, 2, 0) for part in integrate(solution, fields.history, method)
    )
    asymptotics = Asymptotics(solution.setting, solution.step * np.arange(len(momentum)))
    restoring, slides = np.zeros_like(added_mass), np.zeros(len(fields), bool)
    if displaced is not None:
        restoring = solution.setting.speed**2 * solution.modes.basis_flow_restoring[:, displaced]
        slides = solution.modes.slides[displaced]
    damping = damping + momentum[0]
    return ImpulseResponse(
        asymptotics, added_mass, damping, restoring, slides, momentum, convection, forcings
    )


def radiation_forcings(solution: Solution, radiation: Radiation) -> list[Forcing]:
    rows, setting = np.array(radiation.modes) - 1, solution.setting
    lasting = (setting.speed * solution.modes.m_terms[rows]).any(axis=1)
    pulses = forcing_of_pulses(solution.modes.normals[rows], setting.hull.panels.areas)
    return [Forcing.LASTING if flag else kind for flag, kind in zip(lasting, pulses, strict=True)]


def radiation_response(
    solution: Solution, radiation: Radiation, method: Integration
) -> ImpulseResponse:
    forcings = radiation_forcings(solution, radiation)
    rows = np.array(radiation.modes) - 1
    return impulse_response(solution, radiation.fields, method, forcings, rows)
