"""Failures that reach the user as one message, never as a traceback."""

from dataclasses import dataclass
from pathlib import Path


class InputError(Exception):
    """The user's input is at fault: exit status 2."""


class RunError(Exception):
    """Sound input could not be carried through: exit status 1."""


@dataclass(frozen=True)
class Place:
    """A file, and the line in it, that a message is about."""

    path: Path
    line: int | None = None

    def __str__(self) -> str:
        return str(self.path) if self.line is None else f"{self.path}, line {self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")
