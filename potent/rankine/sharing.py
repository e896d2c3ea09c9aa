"""Sharing work, such as that of each class of symmetry, among the cores."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from potent.core.workers import thread_count, workers

Item = TypeVar("Item")
Result = TypeVar("Result")


def working_at_once(count: int) -> int:
    """If a thread for each would leave half the cores idle, they go in turn, with all of BLAS's."""
    return min(thread_count(), count) if thread_count() < 2 * count else 1


def side_by_side(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Threads of our own share out the sparse products and numpy's other work, as BLAS cannot."""
    if working_at_once(len(items)) == 1:
        return [work(item) for item in items]
    with workers() as pool:
        return pool.each(work, items)


def at_once(*works: Callable[[], Any]) -> list[Any]:
    with workers() as pool:
        return pool.each(lambda work: work(), works)
