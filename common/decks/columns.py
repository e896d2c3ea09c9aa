"""Tables of numbers in columns, as text or CSV, with or without a header."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common.decks.numbers import decimal_comma_cause, leading_numbers
from common.decks.records import HASH_COMMENT, RecordReader
from common.errors import Place
from common.limits import MAX_MAGNITUDE
from common.units import Array

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_NUMERIC = re.compile(r"(?i)[-+\u2212(]?\.?\d[\d.,ed+\s)-]*|[-+]?(?:nan|inf)|n/a|#.*")


@dataclass(frozen=True, eq=False)
class Columns:
    """`names` is the last line above the numbers, in lower case, if it has one word for each."""

    path: Path
    names: list[str]
    values: Array
    lines: list[int]

    def place(self, row: int) -> Place:
        return Place(self.path, self.lines[row])

    def require_rising(self, name: str) -> None:
        falls = np.nonzero(np.diff(self.values[:, 0]) <= 0)[0]
        if len(falls):
            raise self.place(falls[0] + 1).error(
                f"{name}, the first column, must rise from row to row"
            )


def split_cells(line: str) -> list[str]:
    line = re.split(f"(?<!/0)(?<![EFM])!|{HASH_COMMENT}", line)[0].strip()
    separator = next((mark for mark in "\t;," if mark in line), None)
    cells = [cell.strip().strip("\"'").strip() for cell in line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return [cell for cell in cells if cell] if separator == "\t" else cells


def cell_number(cell: str, name: str, place: Place) -> float:
    if _DECIMAL_COMMA.fullmatch(cell):
        raise place.error(decimal_comma_cause(cell))
    numbers, rest = leading_numbers(cell, place)
    if len(numbers) != 1 or rest:
        raise place.error(f"expected a number for {name}, found '{cell[:40]}'")
    return numbers[0].value


def plain_numbers(words: list[str]) -> list[float] | None:
    """The quick way through a long file, for the lines that need nothing more."""
    try:
        values = [float(word) for word in words]
    except ValueError:
        return None
    return values if all(abs(value) <= MAX_MAGNITUDE for value in values) else None


def _is_data(cells: list[str], header: list[str]) -> bool:
    """A first row with a bad cell must not pass for a header, or it would be lost in silence."""
    numeric = [bool(_NUMERIC.fullmatch(cell)) for cell in cells]
    return all(numeric) or (any(numeric) and len(cells) == len(header))


def read_columns(path: Path) -> Columns:
    header: list[str] = []
    rows: list[list[float]] = []
    lines = []
    for line, place in RecordReader(path).remaining_lines():
        values = plain_numbers(line.split())
        if values is None:
            cells = split_cells(line)
            if not rows and not _is_data(cells, header):
                header = cells
                continue
            values = [cell_number(cell, f"column {i}", place) for i, cell in enumerate(cells, 1)]
        if rows and len(values) != len(rows[0]):
            raise place.error(f"expected {len(rows[0])} columns, found {len(values)}")
        rows.append(values)
        lines.append(place.line or 0)
    if len(rows) < 2:
        raise Place(path).error("expected at least two rows of numbers")
    names = [name.lower() for name in header] if len(header) == len(rows[0]) else []
    return Columns(path, names, np.array(rows), lines)


def read_record(path: Path, name: str) -> tuple[Array, Array]:
    """Times and values. The times are evenly spaced, whatever digits they were printed to."""
    table = read_columns(path)
    if table.values.shape[1] != 2:
        raise table.place(0).error(f"expected two columns: the time in seconds, and the {name}")
    table.require_rising("the time")
    times, values = table.values.T
    gaps = np.diff(times) / np.median(np.diff(times))
    if (uneven := np.abs(gaps - 1) > 0.05).any():
        raise table.place(int(uneven.argmax()) + 1).error("the times are not evenly spaced here")
    return np.linspace(times[0], times[-1], len(times)), values


def _columns_named(cells: list[str], axes: str) -> list[int] | None:
    names = [re.split(r"[\s_(\[]", cell.lower())[0] for cell in cells]
    return [names.index(axis) for axis in axes] if set(axes) <= set(names) else None


def read_named_columns(path: Path, axes: str) -> Columns:
    """The columns that a header names by these letters, in any order and among any others.

    With no header they come in order, perhaps after a column of labels.
    """
    lines = [(split_cells(line), place) for line, place in RecordReader(path).remaining_lines()]
    lines = [(cells, place) for cells, place in lines if any(cells)]
    header = next((i for i, (cells, _) in enumerate(lines) if _columns_named(cells, axes)), None)
    if header is not None:
        columns, width = _columns_named(lines[header][0], axes) or [], len(lines[header][0])
        lines = [row for row in lines[header + 1 :] if row[0] != lines[header][0]]
    else:
        width = len(lines[-1][0]) if lines else 0
        if width - len(axes) not in (0, 1):
            named = f"{', '.join(axes[:-1])} and {axes[-1]}"
            raise Place(path).error(f"expected columns {named}, under a header that names them")
        columns = list(range(width - len(axes), width))
    rows = []
    for cells, place in lines:
        if len(cells) <= max(columns) or any(cells[width:]):
            raise place.error(f"expected {width} columns, found {len(cells)}; is a comma decimal?")
        rows.append([cell_number(cells[i], n, place) for i, n in zip(columns, axes, strict=True)])
    numbers = [place.line or 0 for _, place in lines]
    return Columns(path, list(axes), np.reshape(rows, (-1, len(axes))), numbers)
