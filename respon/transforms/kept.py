"""Keeping arrays that several headings or results need, within a bound on their memory."""

from collections.abc import Callable, Hashable

from impulsea_common.units import Array

# Enough for the forces at every heading, or for a batch of frequencies on a few thousand panels.
_MOST_BYTES = 32_000_000


class KeptArrays:
    """The oldest are let go first, and the newest is always kept. They cannot be written to."""

    def __init__(self) -> None:
        self._arrays: dict[Hashable, Array] = {}
        self._bytes = 0

    def get(self, key: Hashable, make: Callable[[], Array]) -> Array:
        if key not in self._arrays:
            made = make()
            made.flags.writeable = False
            self._bytes += made.nbytes
            while self._arrays and self._bytes > _MOST_BYTES:
                self._bytes -= self._arrays.pop(next(iter(self._arrays))).nbytes
            self._arrays[key] = made
        return self._arrays[key]
