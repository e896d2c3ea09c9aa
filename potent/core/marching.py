"""The one marching core: A x[n] + sum over lags l >= 1 of K[l] x[n - l] = f[n].

It is the step-by-step sum, reordered by the levels of a schedule into large matrix products.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from impulsea_common.units import Array
from potent.core.schedule import Level, Piece
from potent.core.workers import workers

# A stack costs about as much to fetch as to apply to this many steps, and to compute, to the next.
_STEPS_PER_FETCH, _STEPS_PER_EVALUATION = 4, 200
# (a piece, whether this is its first use) to its stack (classes, nodes, rows, unknowns).
Stacks = Callable[[Piece, bool], Array]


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
    inverses: Array,
    stacks: Stacks,
    schedule: Sequence[Level],
    records: Sequence[Array],
    solved: int = 0,
    brief: tuple[int, Sequence[int]] | None = None,
) -> Iterator[int]:
    """Turn each class's forcing, (steps, problems, unknowns), into its solution in place.

    Yield the number of steps solved after each. `records` are then all that is needed to go on.
    `brief` is a number of steps, and how many of each class's first problems need no more.
    """
    steps = len(records[0])
    enough, counts = brief or (steps, [0] * len(records))
    lasting = [record[:, count:] for record, count in zip(records, counts, strict=True)]

    def push_forward(end: int, levels: list[Level], band: int) -> None:
        for level in levels:
            first = end - level.block
            for piece in level.pieces[band]:
                if first + piece.lags.start < steps:
                    wanted = records if first + piece.lags.start < enough else lasting
                    for record, stack in zip(wanted, stacks(piece, first == 0), strict=True):
                        piece.add_effect(stack, record[first:end], first, record, -1)

    def solve_class(step: int, kind: int) -> None:
        if step >= enough:
            records[kind][step, : counts[kind]] = 0.0
        records[kind][step] = records[kind][step] @ inverses[kind].T

    with workers() as team:
        for step in range(solved, steps):
            if inverses.shape[1] > 700:
                team.each(partial(solve_class, step), range(len(records)))
            else:
                for kind in range(len(records)):
                    solve_class(step, kind)
            if levels := _due(schedule, step + 1, steps):
                team.each(partial(push_forward, step + 1, levels), range(len(levels[0].pieces)))
            yield step + 1
