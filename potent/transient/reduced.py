"""One symmetry class's equations, reduced to the skeleton so that a step costs little.

With A the instantaneous matrix and f the forcing, the equations at a step are A x + U y = f. The
memory y is the kernel's convolution with the strengths z, which are linear in x and in the data.
So x = x0 - W y, where x0 = A^-1 f is the answer with no memory and W = A^-1 U. Only z and y are
marched, and x is recovered afterwards for many steps at once.

The lids' own terms act on single unknowns. These follow the skeleton's in both z and y.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.factoring import Factored
from potent.core.marching import Records
from potent.core.products import applied
from potent.core.skeleton import Skeletons
from potent.integrals.equations import Discretisation, Equation
from potent.integrals.sampling import CHORD, Signal, opening, through
from potent.integrals.skeletons import unit_forcings


@frozen
class ClassProblems:
    """The normal `velocity` of one class's problems, and the `forcing` that it makes.

    The first `brief` of them are wanted only for `brief_steps`.
    """

    kind: int
    velocity: Signal
    forcing: Signal
    brief: int
    brief_steps: int


def _reduced_strengths(
    equation: Equation, skeletons: Skeletons, kind: int, unknown: Array, velocity: Array | None
) -> Array:
    """z, from x and the normal velocity: (..., the skeleton's columns and then the lids')."""
    on_lids = unknown[..., equation.terms.surface.unknowns.hull_size :]
    condensed = skeletons.columns.condense(equation.strengths(kind, unknown, velocity))
    return np.concatenate([condensed, on_lids], axis=-1)


def _with_lids(block: Array, diagonal: Array) -> Array:
    rows, columns = block.shape
    whole = np.pad(block, [(0, len(diagonal))] * 2)
    whole[rows:, columns:] = np.diag(diagonal)
    return whole


class ReducedClass:
    """`first_lags` holds the kernel at the lags 0 and `CHORD`.

    `impulses` and `onsets` are (sudden problems, unknowns): the factor of delta(t), and the limit
    at t = 0+. `unknowns` (steps, problems, unknowns) holds x0 until `recover` makes it x.
    """

    def __init__(
        self,
        grid: Discretisation,
        equation: Equation,
        skeletons: Skeletons,
        problems: ClassProblems,
        factored: Factored,
        first_lags: Array,
    ) -> None:
        self._grid, (self._rows, self._columns) = grid, skeletons.shape
        *direct, self._response = factored.solve_each(
            *problems.forcing.parts, unit_forcings(equation.terms, skeletons)
        )
        pairs = zip([*direct, self._response], [*problems.velocity.parts, None], strict=True)
        *strengths, feedback = (
            _reduced_strengths(equation, skeletons, problems.kind, *pair) for pair in pairs
        )
        at_zero, at_chord = map(_with_lids, first_lags, map(grid.drain, (0.0, CHORD)))
        self.impulses = direct[0].copy()
        # The lid and the waterline answer an impulse at once.
        self.onsets = direct[1] - through(strengths[0], at_zero) @ self._response / grid.step
        self.unknowns = Signal(*direct).samples(grid.step)
        self._response = self._response.copy()

        # z = z0 - T (y + C z), with y from the earlier steps and C the current step's weight.
        self._opening = opening(at_zero, at_chord)
        closure = feedback.T @ self._opening.astype(np.float32)
        closure[np.diag_indices_from(closure)] += 1
        *free, self._feedback = Factored(closure, grid.surface.is_delicate).solve_each(
            *strengths, feedback
        )
        self._strengths = Signal(*free).samples(grid.step)
        self._feedback = self._feedback.T.copy()
        self.memory = np.zeros((*self._strengths.shape[:2], len(feedback)), np.float32)
        brief = problems.brief, problems.brief_steps
        self.unknowns[brief[1] :, : brief[0]] = self._strengths[brief[1] :, : brief[0]] = 0.0
        self.records = Records(
            self._strengths[..., : self._columns], self.memory[..., : self._rows], *brief
        )
        # The lids' strengths summed over the earlier steps, and the same with each times its lag.
        self._sums = np.zeros((2, self.memory.shape[1], grid.size - grid.hull_size))

    def solve_step(self, step: int) -> None:
        """Find z from y. The steps must come in order."""
        grid, (plain, by_lag) = self._grid, self._sums
        memory, strengths = self.memory[step], self._strengths[step]
        if plain.size:
            by_lag += plain
            drained = grid.lid_terms[1] * plain + grid.step * grid.lid_terms[2] * by_lag
            memory[:, self._rows :] = grid.step * drained
        memory[: self.records.wanted_from(step).start] = 0.0
        strengths -= applied(self._feedback, memory).T
        plain += strengths[:, self._columns :]

    def whole_memory(self, steps: slice) -> Array:
        """y at some solved steps, with the current step's share."""
        return self.memory[steps] + through(self._strengths[steps], self._opening)

    def recover(self, steps: slice) -> None:
        """Turn x0 into x, once, at some solved steps."""
        self.unknowns[steps] -= through(self.whole_memory(steps), self._response.T)
