"""What one frequency asks, and its plain solution: every matrix assembled whole, and factored."""

from collections.abc import Mapping

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Fields, Quantity
from impulsea_common.units import Array
from potent.core.factoring import Factored
from potent.integrals.equations import Equation, PotentialEquation, SourceEquation

# The matrices are under the name of the quantity that they give from sources, or under these.
DIPOLES, NORMAL = "dipoles", "normal"
Named = Mapping[str | Quantity, Array]


@frozen
class Forcing:
    """One symmetry class's problems at one frequency.

    `velocities` is (problems, unknowns), with zeros on the lids. `on_lid` (problems, the damping
    lid's panels) is the incident potential. `diagonal` holds both lids' own terms.
    """

    velocities: Array
    on_lid: Array
    diagonal: Array

    def with_lid(self, forcing: Array, equation: type[Equation]) -> Array:
        """The right-hand sides of an `equation`, from those that the velocities alone make."""
        forcing = forcing.copy()
        forcing[:, forcing.shape[1] - self.on_lid.shape[1] :] += equation.lid_forcing * self.on_lid
        return forcing

    def inflow(self, unknown: Array, equation: type[Equation]) -> Array:
        return equation.inflow * unknown[:, unknown.shape[1] - self.on_lid.shape[1] :]


def solve_whole(matrices: Named, forcing: Forcing, is_delicate: bool) -> Fields:
    """Each quantity as (problems, unknowns), for one class. The `matrices` may be spoilt."""
    velocities, found = forcing.velocities.astype(matrices[Quantity.POTENTIAL].dtype), {}
    lids = np.arange(velocities.shape[1] - len(forcing.diagonal), velocities.shape[1])

    def solve(name: str, known: Array, equation: type[Equation]) -> Array:
        matrices[name][lids, lids] += forcing.diagonal
        unknown = Factored(matrices[name], is_delicate).solve(forcing.with_lid(known, equation))
        found[Quantity.LID_INFLOW] = forcing.inflow(unknown, equation)
        return unknown

    if NORMAL in matrices:
        found[Quantity.SOURCE_STRENGTH] = strengths = solve(NORMAL, velocities, SourceEquation)
        for name, matrix in matrices.items():
            if isinstance(name, Quantity):
                found[name] = strengths @ matrix.T
    if DIPOLES in matrices:
        known = velocities @ matrices[Quantity.POTENTIAL].T
        found[Quantity.POTENTIAL] = solve(DIPOLES, known, PotentialEquation)
    return found
