"""Where the lags of the marching kernel are kept: in memory while there is room, else nowhere."""

from collections.abc import Callable

from common.units import Array


class KernelStore:
    """Lags up to `kept_lags` are computed once. Early lags are kept because they are used most."""

    def __init__(self, compute: Callable[[int, range], Array], kept_lags: int) -> None:
        self._compute = compute
        self.kept_lags = kept_lags
        self._blocks: dict[tuple[int, range], Array] = {}

    def offer(self, lag: int, rows: range, block: Array) -> None:
        """Keep a block that was computed for another purpose."""
        if lag <= self.kept_lags:
            self._blocks[lag, rows] = block if block.base is None else block.copy()

    def block(self, lag: int, rows: range) -> Array:
        """(classes, rows, unknowns)."""
        block = self._blocks.get((lag, rows))
        if block is None:
            block = self._compute(lag, rows)
            self.offer(lag, rows, block)
        return block
