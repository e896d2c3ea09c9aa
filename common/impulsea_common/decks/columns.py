"""Tables of numbers in columns, as text, CSV or a workbook, with or without a header."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from impulsea_common.decks.cells import (
    Row,
    Sheet,
    cell_number,
    is_numeric,
    plain_numbers,
    read_sheet,
)
from impulsea_common.decks.stated_units import (
    SECOND,
    Heading,
    Unit,
    conversion,
    heading,
    is_row_of_units,
    stated_unit,
    title_unit,
)
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.units import Array


@frozen
class Columns:
    """`headings` has one entry for each column, with no name where the table gives none."""

    path: Path
    headings: list[Heading]
    values: Array
    lines: list[int]
    titles: list[str]

    def place(self, row: int) -> Place:
        return Place(self.path, self.lines[row])

    def require_rising(self, name: str) -> None:
        falls = np.nonzero(np.diff(self.values[:, 0]) <= 0)[0]
        if len(falls):
            raise self.place(falls[0] + 1).error(
                f"{name}, the first column, must rise from row to row"
            )

    def unit(self, column: int, kind: str) -> Unit | None:
        """As stated by the column's heading, or else by the title."""
        own = stated_unit(self.headings[column], kind, Place(self.path))
        return own or title_unit(self.titles, kind, Place(self.path))


@frozen
class Header:
    """A table's headings, the text round it, and the rows under the headings.

    `written` has each heading as it stands, followed by its cell in a row of units.
    """

    headings: list[Heading]
    titles: list[str]
    rows: list[Row]
    written: list[str]

    def full_rows(self, needed: int) -> list[Row]:
        """The rows, none wider than the headings or with fewer cells than are `needed`."""
        width = len(self.headings)
        for cells, place, _ in self.rows:
            if not needed <= len(cells) <= width:
                hint = "; is a comma decimal?" if len(cells) > width else ""
                raise place.error(f"expected {width} columns, found {len(cells)}{hint}")
        return self.rows


def _with_units(names: list[str], units: list[str]) -> list[tuple[str, str]]:
    if len(units) < len(names) and units and units[0]:
        # Between spaces, a first column of labels leaves no blank in the row of units.
        units = [""] * (len(names) - len(units)) + units
    return list(zip_longest(names, units, fillvalue=""))


def _headings(names: list[str], units: list[str]) -> list[Heading]:
    return [heading(*pair) for pair in _with_units(names, units)]


def _header(names: list[str], units: list[str], titles: list[str], rows: list[Row]) -> Header:
    written = [" ".join(pair) for pair in _with_units(names, units)]
    return Header(_headings(names, units), titles, rows, written)


def find_header(sheet: Sheet, wanted: Callable[[list[Heading]], bool]) -> Header | None:
    """At the last row above the numbers whose headings are `wanted`. It may be repeated below."""
    found = None
    for index, row in enumerate(sheet.rows):
        if sum(map(is_numeric, row.cells)) > len(row.cells) / 2:
            if found is not None:
                break
        elif wanted([heading(cell) for cell in row.cells]):
            found = index
    if found is None:
        return None
    names, rows = sheet.rows[found].cells, sheet.rows[found + 1 :]
    units = rows[0].cells if rows and is_row_of_units(rows[0].cells) else []
    rows = [row for row in rows if row.cells not in (names, units)]
    titles = [row.text for row in sheet.rows[:found]]
    while rows and len(rows[-1].cells) == 1 and not is_numeric(rows[-1].cells[0].split()[0]):
        titles.append(rows.pop().text)
    return _header(names, units, [*sheet.comments, *titles], rows)


def unheaded(sheet: Sheet) -> Header:
    """The rows of a table without headings, after any title and row of units."""
    start = 0
    while start < len(sheet.rows) and not any(map(is_numeric, sheet.rows[start].cells)):
        start += 1
    above, rows = sheet.rows[:start], sheet.rows[start:]
    width = len(rows[-1].cells) if rows else 0
    units = above.pop().cells if above and is_row_of_units(above[-1].cells) else []
    names = above.pop().cells if above and len(above[-1].cells) == width else [""] * width
    return _header(names, units, [*sheet.comments, *(row.text for row in above)], rows)


def _is_data(cells: list[str], header: list[str]) -> bool:
    """A first row with a bad cell must not pass for a header, or it would be lost in silence."""
    numeric = [is_numeric(cell) for cell in cells]
    return all(numeric) or (any(numeric) and len(cells) == len(header))


def read_columns(path: Path) -> Columns:
    sheet = read_sheet(path)
    above: list[Row] = []
    rows: list[list[float]] = []
    lines = []
    for row in sheet.rows:
        cells, place, _ = row
        if (values := plain_numbers(cells)) is None:
            if not rows and not _is_data(cells, above[-1].cells if above else []):
                above.append(row)
                continue
            values = [cell_number(cell, f"column {i}", place) for i, cell in enumerate(cells, 1)]
        if rows and len(values) != len(rows[0]):
            raise place.error(f"expected {len(rows[0])} columns, found {len(values)}")
        rows.append(values)
        lines.append(place.line or 0)
    if len(rows) < 2:
        raise Place(path).error("expected at least two rows of numbers")
    width = len(rows[0])
    units = above.pop().cells if above and is_row_of_units(above[-1].cells) else []
    names = above.pop().cells if above and len(above[-1].cells) == width else [""] * width
    headings = _headings(names, units + [""] * (width - len(units)))
    titles = [*sheet.comments, *(row.text for row in above)]
    return Columns(path, headings, np.array(rows), lines, titles)


def read_time_series(path: Path, name: str) -> Columns:
    """Times in seconds, and values. The times are even, whatever digits they were printed to."""
    table = read_columns(path)
    if table.values.shape[1] != 2:
        raise table.place(0).error(f"expected two columns: the time in seconds, and the {name}")
    table.require_rising("the time")
    times, values = table.values.T
    gaps = np.diff(times) / np.median(np.diff(times))
    if (uneven := np.abs(gaps - 1) > 0.05).any():
        raise table.place(int(uneven.argmax()) + 1).error("the times are not evenly spaced here")
    factor = conversion(table.unit(0, "time"), SECOND, "the time", Place(path))
    even = factor * np.linspace(times[0], times[-1], len(times))
    return replace(table, values=np.column_stack([even, values]))


def read_named_columns(path: Path, axes: str) -> Columns:
    """The columns that a header names by these letters, in any order and among any others.

    With no header they come in order, perhaps after a column of labels.
    """

    def letters(headings: list[Heading]) -> list[str]:
        return [re.split(r"[\s_]", column.name)[0] for column in headings]

    sheet = read_sheet(path)
    if header := find_header(sheet, lambda headings: set(axes) <= set(letters(headings))):
        columns = [letters(header.headings).index(axis) for axis in axes]
    else:
        header = unheaded(sheet)
        width = len(header.headings)
        if width - len(axes) not in (0, 1) or any(column.name for column in header.headings):
            named = f"{', '.join(axes[:-1])} and {axes[-1]}"
            raise Place(path).error(f"expected columns {named}, under a header that names them")
        columns = list(range(width - len(axes), width))
    rows = header.full_rows(max(columns) + 1)
    values = [
        [cell_number(cells[i], axis, place) for i, axis in zip(columns, axes, strict=True)]
        for cells, place, _ in rows
    ]
    headings = [header.headings[column] for column in columns]
    lines = [row.place.line or 0 for row in rows]
    return Columns(path, headings, np.reshape(values, (-1, len(axes))), lines, header.titles)
