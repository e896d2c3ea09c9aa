"""How the lags of a kernel are grouped, and how one group acts on a record.

A lag from B to 2B - 1 reaches only steps at least B ahead, so it can wait until B more steps are
known and then act on all of them in one matrix product. Such a range of lags is a level.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.products import applied
from potent.core.skeleton import Skeletons
from potent.core.workers import bands

# These bound the size of what one thread works on at once.
NODES_PER_PIECE, STEPS_PER_PRODUCT = 16, 64


@frozen
class Piece:
    """Some `rows` of the kernel at the lags `nodes`, as one stack of matrices.

    With `weights` (lags, nodes), they stand for all of `lags`, each as a weighted sum of them.
    """

    rows: range
    lags: range
    columns: int
    nodes: tuple[int, ...]
    weights: Array | None = None

    @property
    def entries(self) -> int:
        """In each symmetry class."""
        return len(self.nodes) * len(self.rows) * self.columns

    def _spread(self, steps: int) -> Array:
        """(later steps, nodes, `steps`): the weight of each node's product with each known step."""
        assert self.weights is not None
        spread = np.zeros((len(self.lags) + steps - 1, len(self.nodes), steps), self.weights.dtype)
        known = np.arange(steps)
        spread[np.arange(len(self.lags))[:, None] + known, :, known] = self.weights[:, None]
        return spread

    def add_effect(self, stack: Array, known: Array, first: int, target: Array) -> None:
        """Add to `target` the convolution of `stack` (nodes, rows, columns) with `known`.

        `known` is (steps, problems, columns) and starts at the step `first` of `target`.
        """
        known = known[: max(0, len(target) - first - self.lags.start)]
        target = target[first + self.lags.start :, :, self.rows.start : self.rows.stop]
        for start in range(0, len(known) if known.size else 0, STEPS_PER_PRODUCT):
            part = known[start : start + STEPS_PER_PRODUCT]
            products = applied(stack.reshape(-1, stack.shape[2]), part.reshape(-1, part.shape[2]))
            # To (nodes, steps, problems, rows).
            products = products.reshape(*stack.shape[:2], *part.shape[:2]).transpose(0, 2, 3, 1)
            if self.weights is None:
                for node in range(len(stack)):
                    window = target[start + node : start + node + len(part)]
                    window += products[node, : len(window)]
                continue
            window = target[start : start + len(self.lags) + len(part) - 1]
            spread = self._spread(len(part))[: len(window)]
            by_node = products.reshape(len(stack) * len(part), -1)
            effect = spread.reshape(len(window), -1) @ by_node
            window += effect.reshape(window.shape)


@frozen
class Level:
    """`pieces` holds one list for each band of rows.

    With a `narrowing`, they hold only its rows and columns of the kernel.
    """

    lags: range
    pieces: list[list[Piece]]
    narrowing: Skeletons | None = None

    @property
    def block(self) -> int:
        return self.lags.start

    def uses(self, steps: int) -> int:
        """How many times the marching applies it."""
        return (steps - 1) // self.block

    @property
    def every_piece(self) -> list[Piece]:
        return [piece for band in self.pieces for piece in band]

    @cached_property
    def entries(self) -> int:
        return sum(piece.entries for piece in self.every_piece)


def level_lags(steps: int) -> Iterator[range]:
    block = 1
    while block < steps:
        yield range(block, min(2 * block, steps))
        block *= 2


def exact_pieces(rows: range, lags: range, columns: int) -> list[Piece]:
    parts = (lags[i : i + NODES_PER_PIECE] for i in range(0, len(lags), NODES_PER_PIECE))
    return [Piece(rows, part, columns, tuple(part)) for part in parts]


def weighted_pieces(
    rows: range, lags: range, columns: int, nodes: list[int], weights: Array
) -> list[Piece]:
    """`nodes` are places among the `lags`, and `weights` (lags, nodes) gives all from those."""
    groups = np.array_split(np.arange(len(nodes)), max(1, math.ceil(len(nodes) / NODES_PER_PIECE)))
    weights = weights.astype(np.float32)
    return [
        Piece(rows, lags, columns, tuple(lags[nodes[i]] for i in group), weights[:, group])
        for group in groups
        if len(group)
    ]


def exact_schedule(steps: int, rows: int, columns: int) -> list[Level]:
    return [
        Level(lags, [exact_pieces(band, lags, columns) for band in bands(rows)])
        for lags in level_lags(steps)
    ]
