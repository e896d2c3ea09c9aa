"""Where the marching kernel is kept: in memory, in a scratch file, or nowhere."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from enum import Enum
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from impulsea_common.units import Array
from potent.core.schedule import Piece


class Keep(Enum):
    MEMORY = "in memory"
    SCRATCH = "in a scratch file"
    NOWHERE = "recomputed"


class KernelStore(ExitStack):
    """Stacks (classes, nodes, rows, columns). A piece that is not in `homes` is not kept."""

    def __init__(
        self,
        homes: Mapping[Piece, Keep],
        classes: int,
        scratch_folder: Path | None = None,
    ):
        super().__init__()
        self._homes, self._classes = dict(homes), classes
        self._offsets: dict[Piece, int] = {}
        self._stored: set[Piece] = set()
        used = dict.fromkeys(Keep, 0)
        for piece, home in self._homes.items():
            self._offsets[piece] = used[home]
            used[home] += int(np.prod(self._shape(piece)))
        # One block, unlike many small ones, goes back to the system when it is freed.
        self._memory = np.empty(used[Keep.MEMORY], np.float32)
        self._lock = Lock()
        # The file has no name, so it is gone however the run ends.
        self._file: Any = None
        if used[Keep.SCRATCH]:
            self._file = self.enter_context(tempfile.TemporaryFile(dir=scratch_folder))  # noqa: SIM115

    def _shape(self, piece: Piece) -> tuple[int, int, int, int]:
        return self._classes, len(piece.nodes), len(piece.rows), piece.columns

    def _in_memory(self, piece: Piece) -> Array:
        start, shape = self._offsets[piece], self._shape(piece)
        return self._memory[start : start + int(np.prod(shape))].reshape(shape)

    def get(self, piece: Piece) -> Array | None:
        if piece not in self._stored:
            return None
        if self._homes[piece] is Keep.MEMORY:
            return self._in_memory(piece)
        stack = np.empty(self._shape(piece), np.float32)
        with self._lock:
            self._file.raw.seek(4 * self._offsets[piece])
            return stack if self._file.raw.readinto(stack) == stack.nbytes else None

    def room_for(self, piece: Piece) -> Array:
        """An array to compute the stack in, and then to hand to `put`."""
        if self._homes.get(piece) is Keep.MEMORY:
            return self._in_memory(piece)
        return np.empty(self._shape(piece), np.float32)

    def put(self, piece: Piece, stack: Array) -> None:
        home = self._homes.get(piece, Keep.NOWHERE)
        if home is Keep.SCRATCH and not self._write(piece, stack):
            # On a full disk the piece is simply computed again each time.
            self._homes[piece] = Keep.NOWHERE
        elif home is not Keep.NOWHERE:
            self._stored.add(piece)

    def _write(self, piece: Piece, stack: Array) -> bool:
        try:
            with self._lock:
                self._file.raw.seek(4 * self._offsets[piece])
                return bool(self._file.raw.write(stack) == stack.nbytes)
        except OSError:
            return False
