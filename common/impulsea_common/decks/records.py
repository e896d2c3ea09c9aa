"""Records of Fortran list input, with errors that name the file, the line and the cause."""

import re
from collections import deque
from collections.abc import Collection, Iterator
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.numbers import (
    Number,
    decimal_comma_cause,
    leading_numbers,
    limit_repeats,
)
from impulsea_common.decks.text import read_lines, search_file
from impulsea_common.errors import InputError, Place
from impulsea_common.frozen import frozen_value

KEY_LINE = re.compile(r"\s*([A-Za-z][\w-]*)\s*(?:\(\s*(?P<body>\d{1,9})\s*\))?\s*=(?P<value>.*)")
# A spreadsheet's error is a bad value, not a comment.
HASH_COMMENT = r"#(?!DIV/0!|N/A|VALUE!|REF!|NUM!|NAME\?)"
_BLANK = re.compile(rf"[\s,;]*(?:$|[!%]|{HASH_COMMENT}|//)")
_QUOTES = {"'": "'", '"': '"', "\u201c": "\u201d", "\u2018": "\u2019"}


@frozen_value
class FileName:
    """A line that names a file."""

    line: str
    place: Place

    @property
    def candidates(self) -> list[str]:
        """Longest first: the name may hold spaces, or be followed by a bare comment."""
        text = self.line.strip()
        if text[0] in _QUOTES:
            return [text[1:].partition(_QUOTES[text[0]])[0].strip()]
        ends = [gap.start() for gap in re.finditer(r"[\s,;!#]+|$", text)]
        return [text[:end] for end in reversed(ends) if end]

    def search(self) -> Path | None:
        """The file, looked for beside the one that names it."""
        for name in self.candidates:
            if path := search_file(self.place.folder, name, self.place):
                return path
        return None

    def find(self, role: str) -> Path:
        path = self.search()
        if path is None:
            name = re.split(r"\s{2,}|\t|\s[!#]", self.candidates[0])[0]
            raise self.place.error(f"the {role} '{name}' does not exist; check its name and folder")
        return path


@frozen_value
class GivenFile:
    """A file whose path came from a command line or a Python call, and needs no search."""

    path: Path
    place: Place

    def search(self) -> Path | None:
        return self.path if self.path.is_file() else None

    def find(self, role: str) -> Path:
        if self.search() is None:
            raise self.place.error(f"the {role} '{self.path}' does not exist")
        return self.path


NamedFile = FileName | GivenFile


@frozen_value
class Value:
    """One named number of a record."""

    name: str
    number: Number
    reader: "RecordReader"

    @property
    def real(self) -> float:
        return self.number.value

    @property
    def place(self) -> Place:
        return Place(self.reader.path, self.number.line)

    def error(self, cause: str) -> InputError:
        return self.reader.error(f"{self.name} = {self.number.text} {cause}", self.number.line)

    def whole(self, least: int, most: int) -> int:
        if not (self.real.is_integer() and least <= self.real <= most):
            raise self.error(f"is not allowed; give a whole number from {least} to {most}")
        return int(self.real)

    def flag(self, allowed: Collection[int] = (0, 1)) -> int:
        if self.real not in allowed:
            raise self.error(f"is not allowed; give {' or '.join(map(str, allowed))}")
        return int(self.real)

    def positive(self) -> float:
        if self.real <= 0:
            raise self.error("is not allowed; give a number above zero")
        return self.real

    def not_negative(self, remedy: str = "give zero or more") -> float:
        if self.real < 0:
            raise self.error(f"is negative; {remedy}")
        return self.real


class RecordReader:
    """Reads a file from top to bottom. A record may run over lines; it ends its last line."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = read_lines(path)
        limit_repeats(
            (line, Place(path, number)) for number, line in enumerate(self.lines, 1) if "*" in line
        )
        self._next = 0
        self._short_record = ""

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def error(self, cause: str, line: int) -> InputError:
        return Place(self.path, line).error(cause + self._short_record)

    def _peek(self) -> tuple[str, Place] | None:
        while self._next < len(self.lines) and _BLANK.match(self.lines[self._next]):
            self._next += 1
        if self._next == len(self.lines):
            return None
        return self.lines[self._next], Place(self.path, self._next + 1)

    def _take(self, wanted: str) -> tuple[str, Place]:
        found = self._peek()
        if found is None:
            raise self.error(f"the file ends where {wanted} should be", len(self.lines))
        self._next += 1
        return found

    def title(self) -> str:
        """The first line, which may be blank, or may have blank lines above it."""
        first = next(index for index, line in enumerate(self.lines) if line.strip())
        numbers, _ = leading_numbers(self.lines[first], Place(self.path)) if first else ([], "")
        self._next = first if len(numbers) > 1 else first + 1
        return self.lines[self._next - 1].strip()

    def has_record(self) -> bool:
        """Whether anything comes before the keys or the end of the file."""
        found = self._peek()
        return found is not None and KEY_LINE.match(found[0]) is None

    def upcoming_numbers(self) -> list[Number]:
        found = self._peek()
        return leading_numbers(*found)[0] if found else []

    def record(
        self, *names: str, optional: str = "", counted: str = "", row_length: int = 0
    ) -> list[Value]:
        """The next record.

        `optional` names a last value that is read only if it stands on the record's last line.
        `counted` names a list that follows the values, with the last of them as its length.
        `row_length` says where a matrix is expected to break its lines.
        """
        wanted = list(names)
        values: list[Value] = []
        spare: deque[Number] = deque()
        while len(values) < len(wanted):
            name = wanted[len(values)]
            if not spare:
                row_ends = row_length and len(values) % row_length == 0
                if values and not row_ends and len(values) != len(names):
                    self._note_short_line(values[-1], name)
                spare = deque(self._numbers_for(name))
            values.append(Value(name, spare.popleft(), self))
            if counted and len(values) == len(names):
                wanted += [f"{counted}({i + 1})" for i in range(values[-1].whole(0, 100_000))]
        if optional and spare and not spare[0].after_bare_comma:
            values.append(Value(optional, spare.popleft(), self))
        self._drop(spare, values[-1])
        return values

    def _note_short_line(self, last: Value, missing: str) -> None:
        """A short line takes values from the next, so its fault shows later: keep a hint."""
        _, word = leading_numbers(self.lines[last.number.line - 1], last.place)
        if word:
            raise last.place.error(f"expected a number for {missing}, found '{word[:40]}'")
        self._short_record = self._short_record or (
            f". Line {last.number.line} may be short: it stops after {last.name}, "
            f"so {missing} was sought further down"
        )

    def _numbers_for(self, name: str) -> list[Number]:
        line, place = self._take(name)
        numbers, word = leading_numbers(line, place)
        if not numbers:
            found = word or line.strip()
            raise self.error(f"expected a number for {name}, found '{found[:40]}'", place.line or 0)
        return numbers

    def _drop(self, spare: deque[Number], last: Value) -> None:
        if spare and spare[0].after_bare_comma:
            raise last.place.error(decimal_comma_cause(f"{last.number.text},{spare[0].text}"))
        if spare:
            log.warning(f"{last.place}: {len(spare)} more value(s) after {last.name} are not read.")

    def file_name(self, role: str) -> FileName:
        line, place = self._take(f"the name of the {role}")
        name = FileName(line, place)
        if not name.candidates[0]:
            raise place.error(f"the name of the {role} is empty")
        if not leading_numbers(line, place)[1] and name.search() is None:
            cause = f"expected the name of the {role}, found '{line.strip()[:40]}'"
            raise self.error(cause, place.line or 0)
        return name

    def remaining_lines(self) -> Iterator[tuple[str, Place]]:
        while found := self._peek():
            self._next += 1
            yield found
