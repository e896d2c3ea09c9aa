"""Offsets kept as a list, with a row for each point."""

import re

import numpy as np

from impulsea.meshing.offset_points import (
    OffsetPoints,
    doubt_waterline_numbers,
    layout_error,
    meaning,
    require_lengths,
    units_of,
)
from impulsea_common.decks.cells import Row, Sheet, cell_number
from impulsea_common.decks.columns import Header, find_header, unheaded
from impulsea_common.decks.stated_units import Heading
from impulsea_common.errors import Place

_PROFILE = re.compile(r"(?i).*\b(?:stem|stern|bow|keel|profile|contour|cl|cent(?:re|er) ?line)\b")
_MISSES = re.compile(r"[-\u2013\u2014]+")


def _columns(headings: list[Heading]) -> list[int] | None:
    """Those of x, y and z. A length wins over a number, and a bare letter over a word."""
    meanings = [meaning(column) for column in headings]
    chosen = []
    for wanted in (("x", "station"), ("y",), ("z", "waterline")):
        found = [i for name in wanted for i, meant in enumerate(meanings) if meant == name]
        if not found:
            return None
        chosen.append(next((i for i in found if headings[i].name == wanted[0]), found[0]))
    return chosen


def _filled_down(rows: list[Row], columns: list[int]) -> list[Row]:
    """A station's name and x may be given once, on its first row."""
    blank = [not row.cell(columns[0]) for row in rows]
    # A few blanks are more likely slips, and are refused as such.
    if 3 * sum(blank) < len(rows):
        return rows
    filled = rows[:1]
    for row in rows[1:]:
        cells = row.cells + [""] * (max(columns) + 1 - len(row.cells))
        if not any(cells[i] not in ("", filled[-1].cell(i)) for i in columns):
            cells = [filled[-1].cell(i) if i in columns else cell for i, cell in enumerate(cells)]
        filled.append(Row(cells, row.place))
    return filled


def _points(sheet: Sheet, header: Header, columns: list[int], labels: list[int]) -> OffsetPoints:
    rows = _filled_down(header.full_rows(max(columns[1:]) + 1), [columns[0], *labels])
    rows = [row for row in rows if not _MISSES.fullmatch(row.cell(columns[1]))]
    values = [
        [cell_number(row.cell(i), axis, row.place) for i, axis in zip(columns, "xyz", strict=True)]
        for row in rows
    ]
    return OffsetPoints(
        np.reshape(values, (-1, 3)),
        np.array([row.place.line for row in rows]),
        units_of([header.headings[i] for i in columns], header.titles, sheet.path),
        np.array([any(_PROFILE.match(row.cell(i)) for i in labels) for row in rows], bool),
    )


def headed_list(sheet: Sheet) -> OffsetPoints | None:
    """None if no row names the three columns."""
    header = find_header(sheet, lambda headings: _columns(headings) is not None)
    if header is None or (columns := _columns(header.headings)) is None:
        return None
    labels = [
        i
        for i, column in enumerate(header.headings)
        if i not in columns and (i == 0 or meaning(column) == "station")
    ]
    points = _points(sheet, header, columns, labels)
    require_lengths(header.headings[columns[0]], points, Place(sheet.path))
    if meaning(heights := header.headings[columns[2]]) == "waterline" and not heights.unit:
        doubt_waterline_numbers(points.values[:, 2], sheet.path)
    return points


def bare_list(sheet: Sheet) -> OffsetPoints:
    """Columns x, y and z in that order, perhaps after one of labels."""
    header = unheaded(sheet)
    width = len(header.headings)
    if names := [column.name for column in header.headings if column.name]:
        cause = f"the headings '{', '.join(names)[:80]}' do not show which are x, y and z"
        raise layout_error(Place(sheet.path), cause)
    # A matrix of three waterlines with a bad heading would pass for a list with labels.
    labelled = [bool(row.cells[0]) for row in header.rows]
    if width not in (3, 4) or (width == 4 and all(labelled[1:]) and not labelled[0]):
        raise layout_error(Place(sheet.path), "this is not laid out as a table of offsets")
    return _points(sheet, header, list(range(width - 3, width)), list(range(width - 3)))
