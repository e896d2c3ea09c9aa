"""Saving a run's state now and then, so that it can be carried on after any interruption."""

import time
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.files import replacing
from impulsea_common.units import Array

CHECKPOINT_NAME = "TIMIT.P2R.checkpoint"
# Saving is held to about this share of the run's time. Less work than these seconds is not worth
# saving, so a short run writes nothing.
_SHARE_OF_TIME, _SOONEST = 0.04, 5.0
# Until a save has been timed: the bytes of records saved each second, with the unfinished P2R file.
_SAVING_RATE = 100e6


def _interval(saving_seconds: float) -> float:
    return max(_SOONEST, saving_seconds / _SHARE_OF_TIME)


class Checkpoints:
    """Each stage has a count of work done and some records. With no path, none is saved."""

    def __init__(self, path: Path | None = None, fingerprint: str = "") -> None:
        self._path, self._fingerprint = path, fingerprint
        self._stages: dict[str, tuple[int, Sequence[Array]]] = {}
        self._next: float | None = None
        self._warned = False

    def load(self) -> None:
        assert self._path is not None
        place = Place(self._path)
        try:
            with self._path.open("rb") as stream, np.load(stream) as saved:
                if str(saved["fingerprint"]) != self._fingerprint:
                    raise place.error(
                        "the inputs, or the release, have changed since this run was stopped; put "
                        "them back, or run potent without --resume to start again"
                    )
                for stage, (done, count) in zip(
                    saved["stages"].tolist(), saved["counts"].tolist(), strict=True
                ):
                    self._stages[stage] = done, [saved[f"{stage}/{i}"] for i in range(count)]
        except (OSError, EOFError, KeyError, ValueError, TypeError, zipfile.BadZipFile):
            raise place.error(
                "the file is damaged; run potent without --resume to start again"
            ) from None

    def resumed(self, stage: str, fresh: Callable[[], list[Array]]) -> tuple[int, list[Array]]:
        done, records = self._stages.get(stage) or (0, fresh())
        if done:
            log.info(f"{stage}: carrying on from the checkpoint.")
        return done, list(records)

    def reached(
        self, stage: str, done: int, records: Sequence[Array], also: Callable[[], None]
    ) -> None:
        """Note a state that can be carried on from. If it is time, save it and call `also`."""
        if self._path is None:
            return
        self._stages[stage], now = (done, records), time.monotonic()
        if self._next is None:
            self._next = now + _interval(sum(record.nbytes for record in records) / _SAVING_RATE)
        if now < self._next:
            return
        try:
            self._save(self._path)
            also()
        except OSError as error:
            if not self._warned:
                log.info(f"A checkpoint could not be saved ({error.strerror}); the run goes on.")
            self._warned = True
        self._next = now + _interval(time.monotonic() - now)

    def _save(self, path: Path) -> None:
        arrays = {
            "fingerprint": np.array(self._fingerprint),
            "stages": np.array(list(self._stages)),
            "counts": np.array([(done, len(records)) for done, records in self._stages.values()]),
        }
        for stage, (_, records) in self._stages.items():
            arrays |= {f"{stage}/{i}": record for i, record in enumerate(records)}
        with replacing(path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, **arrays)  # type: ignore[arg-type]
