"""The one marching core: the memory y[n] = sum over lags l >= 1 of K[l] z[n - l], step by step.

The strengths z[n] depend on y[n], so the sum cannot be made all at once. It is reordered by the
levels of a schedule into large matrix products.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.schedule import Level, Piece
from potent.core.workers import Workers, workers

# A stack costs about as much to fetch as to apply to this many steps, and to compute, to the next.
_STEPS_PER_FETCH, _STEPS_PER_EVALUATION = 4, 200
# Work on fewer entries of the kernel, times steps, than this is not worth a second thread.
_FEWEST_TO_SHARE = 500_000
# From a piece to its stack (classes, nodes, rows, columns).
Stacks = Callable[[Piece], Array]


@frozen
class Records:
    """One symmetry class's z, (steps, problems, columns), and y, (steps, problems, rows).

    Its first `brief` problems are wanted only for `brief_steps`, after which y is left incomplete.
    """

    strengths: Array
    memory: Array
    brief: int = 0
    brief_steps: int = 0

    def wanted_from(self, step: int) -> slice:
        return slice(self.brief if step >= self.brief_steps else 0, None)


def _due(schedule: Sequence[Level], solved: int, steps: int) -> list[Level]:
    return [level for level in schedule if solved % level.block == 0 and solved < steps]


def marching_work(schedule: Sequence[Level], solved: int, steps: int) -> float:
    """Roughly the work that follows the solution of `solved` steps, for the progress report."""
    return sum(
        level.entries
        * (
            min(level.block, steps - solved)
            + _STEPS_PER_FETCH
            + _STEPS_PER_EVALUATION * (solved == level.block)
        )
        for level in _due(schedule, solved, steps)
    )


def _push_forward(
    stacks: Stacks, levels: list[Level], known: list[Array], later: list[Array], band: int
) -> None:
    """Add to each class's `later` memory what one band makes of the `known` steps just before."""
    for level in levels:
        for piece in level.pieces[band]:
            if piece.lags.start - level.block < len(later[0]):
                for stack, strengths, memory in zip(stacks(piece), known, later, strict=True):
                    piece.add_effect(stack, strengths[-level.block :], -level.block, memory)


def _apply(
    stacks: Stacks, levels: list[Level], records: Sequence[Records], solved: int, team: Workers
) -> None:
    """Of rising `levels` that have the same narrowing, to the steps that have just been solved."""
    block, narrowing = levels[-1].block, levels[-1].narrowing
    known = [each.strengths[solved - block : solved, each.wanted_from(solved)] for each in records]
    targets = [
        each.memory[solved : solved + 2 * block, each.wanted_from(solved)] for each in records
    ]
    later, is_large = targets, len(records) * levels[-1].entries * block > _FEWEST_TO_SHARE
    if narrowing:
        known = team.each(narrowing.columns.condense, known, is_large)
        later = [np.zeros((*each.shape[:2], len(narrowing.rows)), each.dtype) for each in targets]
    push = partial(_push_forward, stacks, levels, known, later)
    team.each(push, range(len(levels[0].pieces)), is_large)
    if narrowing:
        for target, effect in zip(
            targets, team.each(narrowing.rows.expand, later, is_large), strict=True
        ):
            target += effect


def march(
    solve_step: Callable[[int, int], None],
    stacks: Stacks,
    schedule: Sequence[Level],
    records: Sequence[Records],
    solved: int = 0,
) -> Iterator[int]:
    """Fill in the `records`, yielding the number of steps solved after each.

    `solve_step`(step, class) must set that step's strengths from its memory.
    """
    steps, _, columns = records[0].strengths.shape
    entries = len(records) * records[0].memory.shape[2] * columns

    with workers() as team:
        for step in range(solved, steps):
            team.each(partial(solve_step, step), range(len(records)), entries > _FEWEST_TO_SHARE)
            for _, levels in groupby(_due(schedule, step + 1, steps), attrgetter("narrowing")):
                _apply(stacks, list(levels), records, step + 1, team)
            yield step + 1
