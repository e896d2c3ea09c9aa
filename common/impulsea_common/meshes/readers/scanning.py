"""Millions of numbers from text or bytes at numpy's speed, with errors that name the line."""

import re
import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from impulsea_common.decks.text import plain_text, read_bytes
from impulsea_common.errors import InputError, Place
from impulsea_common.frozen import frozen
from impulsea_common.limits import MAX_MAGNITUDE, MAX_SURFACE_BYTES
from impulsea_common.units import Array

ByteOrder = Literal["<", ">"]
# Pieces of this size keep the scratch arrays small beside the result.
_PIECE = 2**22
_NEWLINE, _SPACE = ord("\n"), ord(" ")
_LOOK_ALIKES = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x2009: " ", 0x3000: " "}
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?")


def surface_bytes(path: Path) -> bytes:
    return read_bytes(path, MAX_SURFACE_BYTES)


def as_ascii(data: bytes, path: Path) -> bytes:
    """However the text was saved, with its lines kept in their places."""
    if not data.isascii() or b"\x00" in data or not data[:_PIECE].strip():
        data = plain_text(data, path).translate(_LOOK_ALIKES).encode("ascii", "replace")
    if b"\r" in data:
        data = data.replace(b"\r", b"" if b"\n" in data else b"\n")
    return data.rstrip(b"\x1a")


@frozen
class Rows:
    """The numbers on some lines: all the `values`, and each line's number and count of them."""

    path: Path
    values: Array
    lines: Array
    counts: Array

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def starts(self) -> Array:
        return np.cumsum(self.counts) - self.counts

    def place(self, row: int) -> Place:
        return Place(self.path, int(self.lines[row]))

    def require(self, sound: Array, cause: str) -> None:
        if not sound.all():
            raise self.place(int(sound.argmin())).error(cause)

    def part(self, first: int, count: float, things: str) -> "Rows":
        """`count` is as the file gives it."""
        if not 0 <= count <= len(self) - first or count % 1:
            raise (self.place(-1) if len(self) else Place(self.path)).error(
                f"the file ends early: it promises {count:.0f} {things}, and has lines for "
                f"{len(self) - first}"
            )
        rows = slice(first, first + int(count))
        start, counts = self.counts[:first].sum(), self.counts[rows]
        return Rows(self.path, self.values[start : start + counts.sum()], self.lines[rows], counts)

    def columns(self, count: int, wanted: str, exactly: bool = False) -> Array:
        """(rows, count): the first values of each row."""
        self.require(
            self.counts == count if exactly else self.counts >= count, f"expected {wanted}"
        )
        if len(self.values) == count * len(self):
            return self.values.reshape(-1, count)
        return self.values[self.starts[:, None] + np.arange(count)]


def joined(path: Path, parts: list[Rows]) -> Rows:
    parts = [Rows(path, np.empty(0), np.empty(0, int), np.empty(0, int)), *parts]
    fields = zip(*((part.values, part.lines, part.counts) for part in parts), strict=True)
    return Rows(path, *map(np.concatenate, fields))


def _slowly(path: Path, text: bytes, lines: Array) -> Array:
    """Take Fortran's exponents, or else find the word at fault."""
    values = []
    for line, number in zip(text.split(b"\n"), lines.tolist(), strict=False):
        for word in line.split():
            value = float(word.lower().replace(b"d", b"e")) if _NUMBER.fullmatch(word) else np.nan
            if not abs(value) <= MAX_MAGNITUDE:
                found = word[:40].decode("ascii", "replace")
                cure = "; write decimals with a point, and spaces between" * (b"," in word)
                raise Place(path, number).error(f"expected a number, found '{found}'{cure}")
            values.append(value)
    return np.array(values, float)


def _parsed(path: Path, text: bytes, lines: Array) -> Rows:
    """`lines` numbers the lines of the text."""
    codes = np.frombuffer(b" " + text, np.uint8)
    words = np.flatnonzero((codes[:-1] <= _SPACE) & (codes[1:] > _SPACE))
    ends = np.searchsorted(words, np.flatnonzero(codes == _NEWLINE))
    counts = np.diff(ends, prepend=0, append=len(words))[: len(lines)]
    try:
        # Older numpy only warns of a word that is no number.
        with warnings.catch_warnings(action="error"):
            values = np.fromstring(text, sep=" ") if len(words) else np.empty(0)
    except (ValueError, DeprecationWarning):
        values = np.full(1, np.nan)
    if len(values) != len(words) or not (np.abs(values) <= MAX_MAGNITUDE).all():
        values = _slowly(path, text, lines)
    if len(values) != len(words):
        raise Place(path, int(lines[0])).error("there are control characters from here on")
    return Rows(path, values, lines, counts)


def _pieces(text: bytes, first_line: int) -> Iterator[tuple[bytes, int]]:
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + _PIECE) + 1 or len(text)
        yield text[start:end], first_line
        start, first_line = end, first_line + text.count(b"\n", start, end)


def all_rows(path: Path, text: bytes, first_line: int = 1) -> Rows:
    """Of text that holds only numbers. Blank lines are passed over."""
    parts = []
    for piece, line in _pieces(text, first_line):
        rows = _parsed(path, piece, line + np.arange(piece.count(b"\n") + 1))
        parts.append(
            Rows(path, rows.values, *(a[rows.counts > 0] for a in (rows.lines, rows.counts)))
        )
    return joined(path, parts)


def keyword_rows(path: Path, text: bytes, keyword: bytes, ignored: bytes = b"") -> Rows:
    """Of the lines that start with a keyword, in any case. `ignored` is a pattern to cut out."""
    pattern, parts = re.compile(rb"\n[ \t]*" + keyword + rb"(?![^\s])([^\n#]*)"), []
    for piece, line in _pieces(text, first_line=1):
        piece = b"\n" + piece.lower()
        found = [(match.start(), match[1]) for match in pattern.finditer(piece)]
        if found:
            offsets, tails = zip(*found, strict=True)
            breaks = np.flatnonzero(np.frombuffer(piece, np.uint8) == _NEWLINE)
            numbers = re.sub(ignored, b"", b"\n".join(tails)) if ignored else b"\n".join(tails)
            parts.append(_parsed(path, numbers, line + np.searchsorted(breaks, offsets)))
    return joined(path, parts)


def line_at(text: bytes, offset: int) -> int:
    return text.count(b"\n", 0, offset) + 1


class TextStream:
    """Numbers taken in turn, for a format that has a binary form too."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self.position = rows, 0

    def error(self, cause: str) -> InputError:
        rows = self._rows
        row = int(np.searchsorted(rows.starts, self.position, "right")) - 1
        return (rows.place(row) if len(rows) else Place(rows.path)).error(cause)

    @property
    def finished(self) -> bool:
        return self.position == len(self._rows.values)

    def take(self, kind: str, count: int) -> Array:
        values = self._rows.values[self.position : self.position + max(count, 0)]
        if len(values) != count:
            self.position = len(self._rows.values)
            raise self.error("the numbers end early; the file is cut short, or a count is wrong")
        if np.dtype(kind).kind != "f":
            if (broken := (values % 1 != 0) | (np.abs(values) > 2**53)).any():
                self.position += int(broken.argmax())
                raise self.error("expected a whole number; a value is missing or a count is wrong")
            values = values.astype(np.int64)
        self.position += count
        return values


class ByteStream:
    def __init__(self, path: Path, data: bytes, position: int, order: ByteOrder) -> None:
        self._path, self._data, self.position, self._order = path, data, position, order

    def error(self, cause: str) -> InputError:
        return Place(self._path).error(f"at byte {self.position}, {cause}")

    def records(self, layout: np.dtype, count: int) -> Array:
        if not 0 <= count * layout.itemsize <= len(self._data) - self.position:
            raise self.error("the numbers end early; the file is cut short, or a count is wrong")
        values = np.frombuffer(self._data, layout.newbyteorder(self._order), count, self.position)
        self.position += values.nbytes
        return values

    def take(self, kind: str, count: int) -> Array:
        values = self.records(np.dtype(kind), count)
        return values.astype(float if values.dtype.kind == "f" else np.int64)


Stream = TextStream | ByteStream
