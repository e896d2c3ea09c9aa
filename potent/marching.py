"""The one marching core: A x[n] + sum over lags l >= 1 of K[l] x[n - l] = f[n].

A lag from B to 2B - 1 reaches only steps at least B ahead, so it can wait until B more steps are
known and then act on all of them in one matrix product. That is the step-by-step sum, reordered:
the kernel is read about log2(steps) times in all, instead of once for every step.
"""

from collections.abc import Callable, Iterator, Sequence

from common.units import Array
from potent.kernel_store import KernelStore
from potent.progress import progress
from potent.workers import workers

# A kernel block costs about as much to fetch as to apply to this many steps.
_STEPS_PER_FETCH = 8
Product = tuple[int, int, int]


def due_products(step: int, steps: int) -> Iterator[Product]:
    """(lag, first known step, count of steps) for each product that waits for `step`."""
    block = 1
    while (step + 1) % block == 0:
        first = step + 1 - block
        for lag in range(block, min(2 * block, steps - first)):
            yield lag, first, min(block, steps - first - lag)
        block *= 2


def apply_block(history: Array, block: Array) -> Array:
    """(steps, problems, unknowns) through (rows, unknowns), to (steps, problems, rows)."""
    flat = history.reshape(-1, history.shape[2]) @ block.T
    return flat.reshape(*history.shape[:2], len(block))


def _cost(products: Sequence[Product]) -> float:
    return sum(count + _STEPS_PER_FETCH for _, _, count in products)


def march(
    inverses: Array,
    kernel: KernelStore,
    records: Sequence[Array],
    label: str,
    is_sound: Callable[[int], bool] = lambda _: True,
) -> int:
    """Turn each class's forcing, (steps, problems, unknowns), into its solution in place.

    Return the number of steps solved, which is short if `is_sound` rejects a step.
    """
    steps, _, size = records[0].shape
    total = sum(_cost(list(due_products(step, steps))) for step in range(steps))
    products: list[Product] = []

    def push_forward(rows: range) -> None:
        band = slice(rows.start, rows.stop)
        for lag, first, count in products:
            for record, block in zip(records, kernel.block(lag, rows), strict=True):
                effect = apply_block(record[first : first + count], block)
                record[first + lag : first + lag + count, :, band] -= effect

    with workers(size) as team, progress(label, total) as advance:
        for step in range(steps):
            for record, inverse in zip(records, inverses, strict=True):
                record[step] = record[step] @ inverse.T
            if not is_sound(step):
                return step
            due = list(due_products(step, steps))
            # Short batches keep the progress report, and Ctrl-C, prompt.
            for start in range(0, len(due), 32):
                products = due[start : start + 32]
                team.each_band(push_forward)
                advance(_cost(products))
    return steps
