"""Each frequency as a small update to one factoring of the Rankine matrix A.

The equations are A x + U y + N s = f, with s the singularities' strengths, z = V s and y = C z
(see `skeleton_waves`). Without N, Woodbury's identity leaves only the skeleton's equations to be
factored: with x0 = A^-1 f, W = A^-1 U and T = V W, they are (I + C T) y = C z0, and x = x0 - W y.
The entries of N that lie on the skeleton join C, and the little that is left is iterated on.

The lids' own terms act on single unknowns. These follow the skeleton's in both z and y.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from impulsea_common.green.pulsating import Waves
from impulsea_common.solution import Fields, Quantity
from impulsea_common.units import Array
from potent.core.factoring import Factored, by_parts, prepare_for_complex
from potent.core.skeleton import Skeletons
from potent.frequency.skeleton_waves import SkeletonWaves
from potent.frequency.systems import DIPOLES, NORMAL, Forcing, Named
from potent.integrals.equations import Equation, PotentialEquation, SourceEquation
from potent.integrals.sampling import through
from potent.integrals.skeletons import unit_forcings
from potent.integrals.wave_terms import WaveTerms

# The iteration ends when the next change would be this, which is under the skeleton's own error.
_SETTLED = 1e-4
# A change over the one before: the least that is counted on, and the most before giving up.
_QUICKEST, _SLOWEST = 0.04, 0.6


def _through(values: Array, matrix: Array) -> Array:
    """Complex (vectors, columns) through a real matrix, which BLAS takes quickest on the left."""
    parts = np.ascontiguousarray(values.T, np.complex64).view(np.float32)
    return (matrix @ parts).view(np.complex64).T


def _closure(
    core: Array, feedback: Array, is_delicate: bool
) -> Callable[[Array, Array], tuple[Array, Array]]:
    """From z0 and e to y and z, where y = C z + e and z = z0 - T y. `feedback` is T transposed.

    It factors I + C T or I + T C, whichever is smaller.
    """
    rows, columns = core.shape
    if rows <= columns:
        matrix = by_parts(partial(through, matrix=feedback), core)
    else:
        matrix = (feedback.T @ core.view(np.float32)).view(np.complex64)
    matrix[np.diag_indices_from(matrix)] += 1
    # A lid that is shut off has a huge term of its own, which must not decide the pivots.
    scales = 1 / np.abs(matrix.diagonal()).clip(1) if rows <= columns else np.float32(1)
    matrix *= np.reshape(scales, (-1, 1))
    factored = Factored(matrix, is_delicate)

    def solve(free: Array, extra: Array) -> tuple[Array, Array]:
        if rows <= columns:
            memory = factored.solve((free @ core.T + extra) * scales)
            return memory, free - _through(memory, feedback.T)
        strengths = factored.solve(free - _through(extra, feedback.T))
        return strengths @ core.T + extra, strengths

    return solve


class ReducedFormulation:
    """`rankine` holds each class's matrices. Any readings after the first are `derived`."""

    def __init__(
        self,
        terms: WaveTerms,
        skeletons: Skeletons,
        rankine: Sequence[Named],
        derived: Sequence[Quantity] = (),
    ) -> None:
        self._terms, self._skeletons, self._rankine = terms, skeletons, rankine
        self._derived, self._waves = derived, SkeletonWaves(terms, skeletons)
        self._equation: type[Equation] = PotentialEquation if terms.has_dipoles else SourceEquation
        self._is_delicate, name = (
            terms.surface.is_delicate,
            DIPOLES if terms.has_dipoles else NORMAL,
        )
        self._factored = [Factored(each[name].copy(), self._is_delicate, True) for each in rankine]
        forcings = unit_forcings(terms, skeletons)
        self._responses = [each.solve(forcings) for each in self._factored]
        self._feedbacks = [self._condensed(self._strengths(each)) for each in self._responses]
        prepare_for_complex(min(self._feedbacks[0].shape))

    def _strengths(self, unknown: Array, velocities: Array | None = None) -> Array:
        """s. Green's identity has the sources on its other side."""
        if not self._terms.has_dipoles:
            return unknown
        return np.hstack([unknown, np.zeros_like(unknown) if velocities is None else -velocities])

    def _condensed(self, strengths: Array) -> Array:
        """z."""
        unknowns = self._terms.surface.unknowns
        on_lids = strengths[..., unknowns.hull_size : unknowns.size]
        return np.concatenate([self._skeletons.columns.condense(strengths), on_lids], axis=-1)

    def solve(self, waves: Waves, forcings: Sequence[Forcing]) -> list[Fields] | None:
        """For each class, each quantity as (problems, unknowns). None if the iteration fails."""
        cores, found = self._waves.core(waves), []
        for kind, parts in enumerate(zip(cores, *self._waves.near_entries(waves), strict=True)):
            if (fields := self._solve_class(kind, forcings[kind], *parts)) is None:
                return None
            found.append(fields)
        return found

    def _solve_class(
        self, kind: int, forcing: Forcing, core: Array, near: Array, in_core: Array
    ) -> Fields | None:
        waves, (rows, columns), lids = self._waves, core.shape, len(forcing.diagonal)
        core = np.pad(core, [(0, lids), (0, lids)])
        core[rows + np.arange(lids), columns + np.arange(lids)] = forcing.diagonal
        np.add.at(core, (waves.in_core.rows, waves.in_core.columns), in_core)
        close = _closure(core, self._feedbacks[kind], self._is_delicate)

        known = velocities = forcing.velocities.astype(np.complex64)
        if self._terms.has_dipoles:
            known = _through(velocities, self._rankine[kind][Quantity.POTENTIAL])
        # In long waves the damping lid's forcing is huge, and nearly cancels its own term. So the
        # two are taken together, as that term times the unknown less an offset.
        offsets = forcing.with_lid(np.zeros((len(known), core.shape[1]), complex), self._equation)
        offsets[:, columns:] /= forcing.diagonal
        nearby = np.zeros((len(known), self._terms.shape[0]), np.complex64)
        extra = np.zeros((len(known), len(core)), np.complex64)
        unknown, change = np.zeros_like(known), np.inf
        while True:
            direct = self._factored[kind].solve(known - nearby[:, :: self._terms.reading_kinds])
            free = by_parts(self._condensed, self._strengths(direct, velocities))
            memory, condensed = close(free - offsets.astype(np.complex64), extra)
            earlier, unknown = unknown, direct - _through(memory, self._responses[kind].T)
            before, change = change, _largest_change(earlier, unknown)
            if change * max(change / before, _QUICKEST) <= _SETTLED:
                return self._fields(kind, forcing, unknown, memory[:, :rows], nearby)
            if not change <= _SLOWEST * before:
                return None
            nearby = waves.near.times(near, self._strengths(unknown, velocities))
            extra[:, :rows] = -waves.in_core.times(in_core, condensed)

    def _fields(
        self, kind: int, forcing: Forcing, unknown: Array, memory: Array, nearby: Array
    ) -> Fields:
        name = Quantity.POTENTIAL if self._terms.has_dipoles else Quantity.SOURCE_STRENGTH
        fields = {name: unknown, Quantity.LID_INFLOW: forcing.inflow(unknown, self._equation)}
        if self._derived:
            readings = nearby + by_parts(self._skeletons.rows.expand, memory)
            readings = readings.reshape(*unknown.shape, -1)
            for index, name in enumerate(self._derived, start=1):
                fields[name] = _through(unknown, self._rankine[kind][name]) + readings[..., index]
        return fields


def _largest_change(earlier: Array, later: Array) -> float:
    """Of any problem, over its own size."""
    changes, sizes = (np.abs(each).max(axis=1) for each in (later - earlier, later))
    return float((changes / sizes.clip(np.finfo(np.float32).tiny)).max(initial=0.0))
