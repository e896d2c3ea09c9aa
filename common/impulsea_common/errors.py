"""Failures that reach the user as one message, never as a traceback."""

from pathlib import Path

from impulsea_common.frozen import frozen_value


class InputError(Exception):
    """The user's input is at fault: exit status 2."""


class RunError(Exception):
    """Sound input could not be carried through: exit status 1."""


@frozen_value
class Argument:
    """What a message names in place of a file, where the input came from a Python call."""

    name: str

    def __str__(self) -> str:
        return self.name


Source = Path | Argument


@frozen_value
class Place:
    """A file and the line in it, or an argument, that a message is about."""

    path: Source
    line: int | None = None

    def __str__(self) -> str:
        return str(self.path) if self.line is None else f"{self.path}, line {self.line}"

    @property
    def folder(self) -> Path:
        """Where the files that it names are looked for."""
        return self.path.parent if isinstance(self.path, Path) else Path()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")
