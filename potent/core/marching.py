"""The one marching core: the memory y[n] = sum over lags l >= 1 of K[l] z[n - l], step by step.

The strengths z[n] depend on y[n], so the sum cannot be made all at once. It is reordered by the
levels of a schedule into large matrix products.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.schedule import Level, Piece
from potent.core.workers import workers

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
        level.matrix_rows
        * (
            min(level.block, steps - solved)
            + _STEPS_PER_FETCH
            + _STEPS_PER_EVALUATION * (solved == level.block)
        )
        for level in _due(schedule, solved, steps)
    )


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

    def push_forward(end: int, levels: list[Level], band: int) -> None:
        for level in levels:
            first = end - level.block
            for piece in level.pieces[band]:
                if first + piece.lags.start >= steps:
                    continue
                for record, stack in zip(records, stacks(piece), strict=True):
                    wanted = record.wanted_from(first + piece.lags.start)
                    known = record.strengths[first:end, wanted]
                    piece.add_effect(stack, known, first, record.memory[:, wanted])

    with workers() as team:
        for step in range(solved, steps):
            team.each(partial(solve_step, step), range(len(records)), entries > _FEWEST_TO_SHARE)
            if levels := _due(schedule, step + 1, steps):
                is_large = entries * levels[-1].block ** 2 > _FEWEST_TO_SHARE
                push = partial(push_forward, step + 1, levels)
                team.each(push, range(len(levels[0].pieces)), is_large)
            yield step + 1
