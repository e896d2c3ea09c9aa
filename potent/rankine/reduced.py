"""A long march of a few states, made on a small model of each.

With A the free rates, R = (shift - A)^-1 is applied to a state again and again, and Arnoldi's
method makes the results orthonormal (van den Eshof and Hochbruck, 2006, do so for exp(A t)). In
that basis R is a small matrix H, and a step of the trapezoidal rule is

    (2 / dt - A)^-1 (2 / dt + A) = (4 / dt) (1 + (2 / dt - shift) H)^-1 H - 1.

The basis grows until the whole record stops changing, which takes 100 to 170 vectors where there
may be a thousand steps. The shift is that of the waves' march, so one factoring serves both. It is
also kinder to single precision than the short step's own, beside which slow waves are lost.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.rankine.dynamics import Resolvent
from potent.rankine.grid import Grid
from potent.rankine.growth import GrowthError, has_grown

# The change in a record that ends the search, over its largest state so far.
_TOLERANCE = 1e-5
# Between two comparisons the basis grows by this share, and by at least this many vectors.
_GROWTH, _FEWEST_ADDED = 0.15, 12


@frozen
class ReducedRecord:
    """The states are `coordinates` (steps, vectors) times `basis` (vectors, state)."""

    coordinates: Array
    basis: Array


class _Arnoldi:
    """For each problem, a basis of weighted states and the resolvent's matrix in it."""

    def __init__(self, resolvent: Resolvent, weights: Array, starts: Array) -> None:
        self._resolvent, self._weights = resolvent, weights
        self.bases = (starts / np.linalg.norm(starts, axis=1, keepdims=True))[:, None]
        self.matrices = np.zeros((len(starts), 1, 0))

    def extend(self, added: int) -> None:
        known = self.matrices.shape[2]
        self.bases = np.pad(self.bases, [(0, 0), (0, added), (0, 0)])
        self.matrices = np.pad(self.matrices, [(0, 0), (0, added), (0, added)])
        for last in range(known, known + added):
            made = self._resolvent((self.bases[:, last] / self._weights).T).T * self._weights
            for basis, matrix, new in zip(self.bases, self.matrices, made, strict=True):
                # Once is not enough to keep them orthogonal in single precision.
                for _ in range(2):
                    shares = basis[: last + 1] @ new
                    new = new - shares @ basis[: last + 1]
                    matrix[: last + 1, last] += shares
                matrix[last + 1, last] = size = np.linalg.norm(new)
                basis[last + 1] = new / size


def _coordinates(matrices: Array, shift: float, grid: Grid) -> Array:
    """(problems, steps, vectors), from the first vector. Squaring doubles the steps each time."""
    unit, rate = np.eye(matrices.shape[2]), 2 * grid.substeps / grid.step
    substep = 2 * rate * np.linalg.solve(unit + (rate - shift) * matrices, matrices) - unit
    leap = np.linalg.matrix_power(substep, grid.substeps).swapaxes(1, 2)
    record = np.tile(unit[0], (len(matrices), 1, 1))
    while (done := record.shape[1]) < grid.steps:
        record = np.concatenate([record, record[:, : grid.steps - done] @ leap], axis=1)
        leap = leap @ leap
    return record


def _is_settled(record: Array, earlier: Array) -> bool:
    """Whether the two agree throughout. A small model may grow where the surface does not, so
    growth counts only as far as they agree.
    """
    sizes, shared = (record**2).sum(axis=2), earlier.shape[2]
    changes = ((record[..., :shared] - earlier) ** 2).sum(axis=2)
    changes += (record[..., shared:] ** 2).sum(axis=2)
    agrees = np.logical_and.accumulate(
        changes < _TOLERANCE**2 * np.maximum.accumulate(sizes, axis=1), axis=1
    )
    if any(
        has_grown(own[sound], False) for own, sound in zip(sizes, agrees, strict=True) if sound[0]
    ):
        raise GrowthError
    return bool(agrees.all())


def reduced_records(
    resolvent: Resolvent, weights: Array, starts: Array, grid: Grid
) -> list[ReducedRecord]:
    """Of the free states that begin at `starts` (state, problems), at each step of the `grid`.

    Errors are measured on the state times its `weights`.
    """
    weights = weights.astype(np.float32)
    weighted = np.ascontiguousarray(starts.T * weights, np.float32)
    arnoldi, size = _Arnoldi(resolvent, weights, weighted), 0
    record = np.zeros((len(weighted), grid.steps, 0))
    while size < len(weights):
        added = min(max(round(_GROWTH * size), _FEWEST_ADDED), len(weights) - size)
        arnoldi.extend(added)
        size, earlier = size + added, record
        with np.errstate(over="ignore", invalid="ignore"):
            record = _coordinates(arnoldi.matrices[:, :-1], resolvent.shift, grid)
            if _is_settled(record, earlier):
                break
    return [
        ReducedRecord(np.linalg.norm(start) * own, basis[:-1] / weights)
        for start, own, basis in zip(weighted, record, arnoldi.bases, strict=True)
    ]
