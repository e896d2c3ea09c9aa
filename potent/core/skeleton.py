"""The interpolative decomposition: a few vectors of a set, of which the rest are weighted sums.

Only the vectors' inner products are needed. The few are the pivots of a Cholesky factoring of
those (Harbrecht, Peters and Schneider 2012), picked a block at a time so that nearly all the work
is in matrix products.
"""

import math
from typing import Protocol

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.factoring import Factored
from potent.core.workers import Workers, bands, workers

# A block's pivots are sought among a scattered few of the vectors that are worst fitted.
_CANDIDATES, _PIVOTS_PER_BLOCK = 200, 100
# A pivot's misfit must be this share of the worst one's, or the weights would grow large.
_LEAST_SHARE = 0.2

# Room is made for this many times the pivots that are expected, and more if they come.
_ROOM = 1.25


class Products(Protocol):
    def __call__(self, first: Array, second: Array) -> Array:
        """The inner products of two lists of the vectors."""

    def squares(self) -> Array:
        """Each vector's with itself."""


@frozen
class Skeleton:
    """Of `count` vectors: each is `weights` (count, chosen) times the `chosen` ones.

    With no weights every one is chosen.
    """

    count: int
    chosen: Array
    weights: Array | None = None

    @classmethod
    def whole(cls, count: int) -> "Skeleton":
        return cls(count, np.arange(count))

    def __len__(self) -> int:
        return len(self.chosen)

    def weights_of(self, some: slice) -> Array:
        """(those vectors, chosen)."""
        if self.weights is None:
            return np.equal.outer(self.chosen[some], self.chosen).astype(np.float32)
        return np.ascontiguousarray(self.weights[some])

    def expand(self, values: Array) -> Array:
        """For a matrix's rows: (..., chosen) to (..., count)."""
        if self.weights is None:
            return values
        flat = values.reshape(-1, len(self)) @ self.weights.T
        return flat.reshape(*values.shape[:-1], self.count)

    def condense(self, strengths: Array) -> Array:
        """For a matrix's columns: (..., count) to the (..., chosen) that have the same effect.

        Any strengths past `count` are of columns that stand only for themselves.
        """
        if self.weights is None:
            return strengths
        own = strengths[..., : self.count].reshape(-1, self.count) @ self.weights
        own = own.reshape(*strengths.shape[:-1], len(self))
        return np.concatenate([own, strengths[..., self.count :]], axis=-1)


@frozen
class Skeletons:
    """Of a matrix K = U K[rows, columns] V. The weights of the `rows` are U, and those of the
    `columns` are V transposed. Its last `extra` columns stand only for themselves.
    """

    rows: Skeleton
    columns: Skeleton
    extra: int

    @classmethod
    def whole(cls, rows: int, columns: int, extra: int) -> "Skeletons":
        return cls(Skeleton.whole(rows), Skeleton.whole(columns - extra), extra)

    @property
    def chosen_columns(self) -> Array:
        return np.append(self.columns.chosen, self.columns.count + np.arange(self.extra))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns) + self.extra

    def loads(self, strengths: Array) -> Array:
        """The most that each chosen column's strength can be, if none is over `strengths`."""
        weights, count = self.columns.weights, self.columns.count
        if weights is None:
            return strengths
        return np.append(strengths[:count].astype(np.float32) @ np.abs(weights), strengths[count:])


def scattered(count: int, seed: int = 0) -> Array:
    """Numbers in (0, 1] with no pattern that a mesh could share, the same on every machine.

    They are Steele, Lea and Flood's (2014) SplitMix64. numpy's own are slow to import.
    """
    bits = (np.arange(1, count + 1, dtype=np.uint64) + (seed << 32)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> shift)) * np.uint64(factor)
    return ((bits >> 11) + 1) / 2**53


def _block_pivots(products: Array, least: float) -> tuple[list[int], Array]:
    """Pivots whose squares are over `least`, and their lower triangle of the Cholesky factor."""
    squares = products.diagonal().copy()
    factor = np.empty((min(_PIVOTS_PER_BLOCK, len(products)), len(products)))
    pivots: list[int] = []
    for count in range(len(factor)):
        pivot = int(squares.argmax())
        if pivots and squares[pivot] <= least:
            break
        row = products[pivot] - factor[:count, pivot] @ factor[:count]
        factor[count] = row = row / math.sqrt(squares[pivot])
        squares -= row * row
        pivots.append(pivot)
    return pivots, factor[: len(pivots), pivots].T


class _Cholesky:
    """The factor's `columns` so far, and the `squares` of what they leave of each vector."""

    def __init__(self, products: Products, expected: int) -> None:
        self._products, self.squares, self.pivots = products, products.squares(), np.empty(0, int)
        self._room = np.empty((len(self.squares), round(_ROOM * expected)))

    @property
    def columns(self) -> Array:
        return self._room[:, : len(self.pivots)]

    def add_block(self, candidates: Array, least: float, team: Workers) -> None:
        known, done = self.columns[candidates], len(self.pivots)
        left = self._products(candidates, candidates) - known @ known.T
        pivots, triangle = _block_pivots(left, least)
        if done + len(pivots) > self._room.shape[1]:
            self._room = np.pad(self.columns, [(0, 0), (0, done // 2 + len(pivots))])
        known, mixture = known[pivots].T, np.linalg.solve(triangle, np.eye(len(pivots))).T

        def extend(band: range) -> None:
            own = self._room[band.start : band.stop]
            fresh = self._products(np.arange(band.start, band.stop), candidates[pivots])
            fresh = own[:, done : done + len(pivots)] = (fresh - own[:, :done] @ known) @ mixture
            self.squares[band.start : band.stop] -= np.einsum("ij,ij->i", fresh, fresh)

        team.each(extend, bands(len(self.squares)))
        self.pivots = np.append(self.pivots, candidates[pivots])
        self.squares[self.pivots] = 0.0


def choose_skeleton(products: Products, sizes: Array, tolerance: float, expected: int) -> Skeleton:
    """Vectors that give every one, times its size, within `tolerance`.

    The `products` are of the vectors times their `sizes`. About `expected` will be needed.
    """
    cholesky = _Cholesky(products, expected)
    with workers() as team:
        while (worst := cholesky.squares.max()) > tolerance**2 or not len(cholesky.pivots):
            least = max(_LEAST_SHARE**2 * worst, min(tolerance**2, worst / 2))
            # The very worst are mostly neighbours, of which one would do.
            eligible = np.nonzero(cholesky.squares > least)[0]
            luck = scattered(len(eligible), len(cholesky.pivots))
            merits = cholesky.squares[eligible] / luck
            cholesky.add_block(eligible[np.argsort(-merits)[:_CANDIDATES]], least, team)
    chosen, weights = np.sort(cholesky.pivots), cholesky.columns.astype(np.float32)
    del cholesky
    # The factor's columns fall steadily in size, so single precision now loses nothing.
    weights /= sizes[:, None].astype(np.float32)
    others = np.delete(np.arange(len(weights)), chosen)
    weights[others] = Factored(weights[chosen].T.copy()).solve(weights[others])
    weights[chosen] = np.eye(len(chosen), dtype=np.float32)
    return Skeleton(len(weights), chosen, weights)
