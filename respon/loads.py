"""Pressure integrated over the hull, and the impulse responses made from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.decks.response_control import Integration
from common.solution import Fields, ImpulsiveFields, Quantity, Radiation, Solution
from common.units import Array
from respon.filon import derivative
from respon.spectra import SuddenProblems, away_from_zero


def integrate(solution: Solution, fields: Fields, method: Integration) -> Array:
    """P and Q, as (2, ..., modes), where the force on the body is -(dP/dt + Q)."""
    setting, modes = solution.setting, solution.modes
    hull, potential = setting.hull, fields[Quantity.POTENTIAL]
    weights = modes.normals * hull.panels.areas
    momentum = hull.integrate(potential, weights)
    if setting.speed == 0:
        convection = np.zeros_like(momentum)
    elif method is Integration.TUCK:
        convection = -hull.integrate(potential, modes.m_terms * hull.panels.areas)
    else:
        convection = hull.integrate(fields[Quantity.CONVECTION], weights)
    return np.array([momentum, setting.speed * convection])


@dataclass(frozen=True, eq=False)
class ImpulseResponse:
    """The reaction a x'' + b x' + c x + (K * x') to a motion x of each problem (manual (1)).

    Matrices are (force, problem). `impulse` and `history` (times first) hold P and Q of
    `integrate`, and `of_unit_potential` those of a uniform potential.
    """

    problems: SuddenProblems
    impulse: Array
    history: Array
    of_unit_potential: Array
    basis_flow_restoring: Array
    slides: Array

    @property
    def times(self) -> Array:
        return self.problems.asymptotics.times

    @property
    def added_mass(self) -> Array:
        return self.impulse[0]

    @property
    def damping(self) -> Array:
        return self.impulse[1] + self.history[0, 0]

    @cached_property
    def _limits(self) -> Array:
        return self.problems.limit(self.history)

    @property
    def settled_restoring(self) -> Array:
        """The part of c that comes from the m-terms' own flow."""
        return self._limits[1]

    @property
    def restoring(self) -> Array:
        """For a sliding mode the two parts cancel by symmetry, so what is left would be error."""
        return np.where(self.slides, 0.0, self.settled_restoring + self.basis_flow_restoring)

    @cached_property
    def kernel(self) -> Array:
        """(times, force, problem)."""
        rate = derivative(self.history[:, 0], self.times[1])
        return rate + self.history[:, 1] - self.settled_restoring

    def reaction_to_velocity(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): B + i omega A, without the restoring."""
        frequencies = away_from_zero(frequencies)
        # The potential is transformed, not its rate: the rate would lose the record's last value.
        both = self.impulse + self.problems.transforms(
            frequencies, self.history, self.of_unit_potential
        )
        return 1j * frequencies[:, None, None] * both[:, 0] + both[:, 1] + self._limits[0]

    def reaction_to_displacement(self, frequencies: Array) -> Array:
        """(frequencies, force, problem): c + i omega B - omega^2 A."""
        rates = 1j * away_from_zero(frequencies)[:, None, None]
        return rates * self.reaction_to_velocity(frequencies) + self.restoring

    def coefficients(self, frequencies: Array) -> tuple[Array, Array]:
        """Added mass, with the restoring folded in as a tank test would find it, and damping."""
        reaction = self.reaction_to_displacement(frequencies)
        column = away_from_zero(frequencies)[:, None, None]
        return -reaction.real / column**2, reaction.imag / column


def impulse_response(
    solution: Solution,
    fields: ImpulsiveFields,
    method: Integration,
    problems: SuddenProblems,
    displaced: Array | None = None,
) -> ImpulseResponse:
    """If the problems are displacements in modes, `displaced` gives the index of each."""
    ones = np.ones(len(solution.setting.hull.panels))
    uniform = {Quantity.POTENTIAL: ones, Quantity.CONVECTION: 0 * ones}
    restoring, slides = np.zeros((len(solution.modes), len(fields))), np.zeros(len(fields), bool)
    if displaced is not None:
        restoring = solution.setting.speed**2 * solution.modes.basis_flow_restoring[:, displaced]
        slides = solution.modes.slides[displaced]
    return ImpulseResponse(
        problems,
        integrate(solution, fields.impulse, method).transpose(0, 2, 1),
        integrate(solution, fields.history, method).transpose(2, 0, 3, 1),
        integrate(solution, uniform, method),
        restoring,
        slides,
    )


def radiation_problems(solution: Solution, radiation: Radiation) -> SuddenProblems:
    rows, modes = np.array(radiation.modes) - 1, solution.modes
    jumps = solution.setting.speed * modes.m_terms[rows]
    return SuddenProblems.forced_by(solution, radiation.fields.steps, modes.normals[rows], jumps)


def radiation_response(
    solution: Solution, radiation: Radiation, method: Integration
) -> ImpulseResponse:
    problems, rows = radiation_problems(solution, radiation), np.array(radiation.modes) - 1
    return impulse_response(solution, radiation.fields, method, problems, rows)
