"""Offsets kept as a matrix of half-breadths, stations by waterlines, either way round."""

import re
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from impulsea.meshing.offset_points import (
    OffsetPoints,
    doubt_waterline_numbers,
    layout_error,
    meaning,
    require_lengths,
    units_of,
)
from impulsea_common.console import log
from impulsea_common.decks.cells import Row, Sheet, cell_number, is_numeric, plain_numbers
from impulsea_common.decks.stated_units import Heading, heading, unit_named
from impulsea_common.errors import Place
from impulsea_common.units import Array

_NUMBER = r"([-+]?(?:\d+[.,]?\d*|\.\d+))"
_WL = r"(?:w\.?l\.?|water ?line|z|height)"
_WATERLINE = re.compile(rf"{_WL}[\s_=:]*{_NUMBER}|{_NUMBER}\s*([a-z]*?)[\s_]*{_WL}")
_STATION = re.compile(rf"(?:(x)|station|stn?|sta|section|frame|fr)[\s_=:.]*{_NUMBER}")
_BASELINE = re.compile(r"b\.?l\.?|base ?(?:line)?")
_MISSES = re.compile(r"[-\u2013\u2014\s]*")
# Where nothing names the axes, the length must be this many times the depth and the beam.
_SLENDER = 2.0
# A matrix has at most this many rows, or columns, of names, units and positions.
_MOST_LABELS = 4
# A list without headings has at most these: a label, x, y and z.
_LIST_COLUMNS = 4


class _Cell(NamedTuple):
    text: str
    place: Place


class _Key(NamedTuple):
    """A station's x or a waterline's height, with what its own cell says of it."""

    value: float
    column: Heading


_Grid = list[list[_Cell]]


def _waterline(text: str) -> _Key | None:
    """From a name such as `WL1.5`, `WL 1500 mm` or `1.5 m WL`."""
    name, unit, _ = heading(text)
    if found := _WATERLINE.fullmatch(name):
        value = float((found[1] or found[2]).replace(",", "."))
        named = "z" if name.startswith(("z", "h")) else "waterline"
        return _Key(value, Heading(named, unit or unit_named(found[3] or "")))
    return _Key(0.0, Heading("waterline")) if _BASELINE.fullmatch(name) else None


def _station(text: str) -> _Key | None:
    """From a name such as `St 3` or `x = -35`."""
    name, unit, _ = heading(text)
    if found := _STATION.fullmatch(name):
        return _Key(float(found[2].replace(",", ".")), Heading(found[1] or "station", unit))
    return None


def _number(text: str) -> _Key | None:
    """A bare number, perhaps with its unit."""
    name, unit, _ = heading(text.replace("\u2212", "-"))
    found = plain_numbers([name])
    return _Key(found[0], Heading("", unit)) if found else None


def _grid(sheet: Sheet) -> tuple[_Grid, list[str]]:
    """The cells of the matrix, and the text round it."""

    def keys(row: Row) -> int:
        return sum(bool(_waterline(c) or _station(c) or _number(c)) for c in row.cells)

    def is_note(row: Row) -> bool:
        return sum(map(bool, row.cells)) == 1 and not keys(row)

    rows = [row for row in sheet.rows if not is_note(row)]
    width = max((len(row.cells) for row in rows if 2 * keys(row) >= len(row.cells)), default=0)

    def is_title(row: Row) -> bool:
        named = {meaning(heading(cell)) for cell in row.cells[:2]} & {"x", "station"}
        return not named and (len(row.cells) < max(3, width - 1) or 2 * keys(row) < width - 2)

    above = list(takewhile(is_title, rows))
    titles = [*sheet.comments, *(row.text for row in sheet.rows if is_note(row) or row in above)]
    rows = rows[len(above) :]
    if rows and len(rows[0].cells) == width - 1 and keys(rows[0]) == width - 1:
        # Between spaces, an empty corner leaves no cell.
        rows[0] = Row(["", *rows[0].cells], rows[0].place)
    width = max((len(row.cells) for row in rows), default=0)
    return [[_Cell(row.cell(i), row.place) for i in range(width)] for row in rows], titles


def _transposed(grid: _Grid) -> _Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def _named_stations_down(grid: _Grid) -> bool:
    for row in grid[:_MOST_LABELS]:
        meanings = {meaning(heading(cell.text)) for cell in row if not _station(cell.text)}
        if sum(bool(_waterline(cell.text)) for cell in row) > 1 or {"x", "station"} <= meanings:
            return True
    return sum(bool(_station(row[0].text)) for row in grid) > 1


def _span(cells: list[_Cell]) -> float | None:
    """Of cells that are all numbers, and all different."""
    values = [key.value for cell in cells if (key := _number(cell.text))]
    return float(np.ptp(values)) if 1 < len(cells) == len(set(values)) else None


def _with_stations_down(grid: _Grid, place: Place) -> _Grid | None:
    """None if it is no matrix."""
    turned = _transposed(grid)
    for candidate in (grid, turned):
        if _named_stations_down(candidate):
            return candidate
    across, down = _span(grid[0][1:]), _span(turned[0][1:])
    if not grid[0][0].text and len(grid[0]) > _LIST_COLUMNS and (across is None) != (down is None):
        # The empty corner marks a matrix, so the fault is in one of its positions.
        for text, at in (turned if down is None else grid)[0][1:]:
            if not _number(text):
                raise layout_error(at, f"expected an x or a height, found '{text[:40]}'")
    if across is None or down is None or is_numeric(grid[0][0].text):
        return None
    corner = [meaning(heading(part)) for part in grid[0][0].text.split("\\")]
    if len(corner) == 2 and corner[0] and corner[1]:
        return grid if corner[0] in ("x", "station") else turned
    keys = [key for row in grid[1:] for cell in row[1:] if (key := _number(cell.text))]
    beam = 2 * max((key.value for key in keys), default=0.0)
    if max(across, down) < _SLENDER * max(min(across, down), beam):
        raise layout_error(
            place,
            "this looks like a matrix, but it does not show which way the stations run, or "
            "gives their numbers and not their x",
        )
    return grid if down > across else turned


def _label(cells: list[_Cell], wanted: tuple[str, ...]) -> Heading:
    """What the cells that head a row or a column call it, if that is `wanted`, and its unit."""
    parts = [part.strip() for cell in cells for part in cell.text.split("\\")]
    columns = [column for column in map(heading, parts) if meaning(column) in wanted]
    units = [column.unit for column in columns] + [unit_named(part) for part in parts]
    return (columns[0] if columns else Heading(""))._replace(unit=next(filter(None, units), None))


def _without_remarks(grid: _Grid) -> _Grid:
    """Columns of words may follow the last waterline."""
    while len(grid[0]) > 2 and not any(
        is_numeric(row[-1].text) or _waterline(row[-1].text) for row in grid
    ):
        grid = [row[:-1] for row in grid]
    return grid


def _with_stations_first(grid: _Grid) -> _Grid:
    """The stations' names and x may stand to the right of the waterlines."""
    if not _waterline(grid[0][0].text):
        return grid
    labels = [
        i for i, cell in enumerate(grid[0]) if meaning(heading(cell.text)) in ("x", "station")
    ]
    order = labels + [i for i in range(len(grid[0])) if i not in labels]
    return [[row[i] for i in order] for row in grid]


def _first_waterline(grid: _Grid) -> int:
    """The column at which the half-breadths begin."""
    if _waterline(grid[0][0].text):
        raise layout_error(grid[0][0].place, "no column is headed x")
    for read in (_waterline, _number):
        for row in grid[:_MOST_LABELS]:
            if found := [i for i, cell in enumerate(row) if i and read(cell.text)]:
                return found[0]
    raise layout_error(grid[0][0].place, "the heights of the waterlines are not given")


def _heights(top: _Grid, first: int, place: Place) -> tuple[Array, Heading]:
    """From a row headed z, or else from the waterlines' own names."""
    rows = [row for row in top if any(_waterline(c.text) or _number(c.text) for c in row[first:])]
    given = [row for row in rows if _label(row[:first], ("z",)).name]
    if not rows or (len(rows) > 1 and not given):
        if not rows:
            raise layout_error(place, "the waterlines' heights are not given")
        found = ", ".join(cell.text for cell in rows[1][:first])
        raise layout_error(rows[1][0].place, f"expected a station's x, found '{found[:40]}'")
    row, keys = (given or rows)[-1], []
    for cell in row[first:]:
        if (key := _waterline(cell.text) or _number(cell.text)) is None:
            cause = f"'{cell.text[:40]}' does not give the height of its waterline"
            raise layout_error(cell.place, cause if cell.text else "a waterline has no heading")
        keys.append(key)
    label = _label(row[:first], ("z", "waterline"))
    unit = next((key.column.unit for key in keys if key.column.unit), label.unit)
    heights = np.array([key.value for key in keys])
    _require_order(heights, row[first:], "the waterline at")
    return heights, Heading(label.name or keys[-1].column.name, unit)


def _require_order(values: Array, cells: list[_Cell], name: str) -> None:
    steps = np.sign(np.diff(values))
    if (wrong := steps != (1 if steps.sum() >= 0 else -1)).any():
        at = int(wrong.argmax())
        raise cells[at + 1].place.error(
            f"{name} {values[at + 1]:g} follows that at {values[at]:g}; they must rise or fall "
            "through the table, so one of the two is wrong or out of place"
        )


def _stations(grid: _Grid, first: int) -> tuple[int, Array, Heading]:
    """The row at which they begin, the x of each, and its heading."""
    columns = _transposed(grid)[:first]
    labels = [_label(cells[:_MOST_LABELS], ("x",)) for cells in columns]
    at = next((i for i, label in enumerate(labels) if label.name), None)
    if at is None and first > 1:
        raise layout_error(grid[0][0].place, "no column before the waterlines is headed x")
    cells = columns[at or 0]
    keys = [_station(cell.text) or _number(cell.text) for cell in cells]
    start = next((i for i, key in enumerate(keys) if key), 0)
    for cell, key in zip(cells[start:], keys[start:], strict=True):
        if key is None:
            raise layout_error(cell.place, f"expected a station's x, found '{cell.text[:40]}'")
    found = [key for key in keys if key]
    label = _label(cells[:start], ("x", "station"))
    x = np.array([key.value for key in found])
    _require_order(x, cells[start:], "the station at")
    own = found[0].column
    return start, x, Heading(own.name or label.name, own.unit or label.unit, label.unknown)


def _half_breadths(body: _Grid, x: Array, heights: Array) -> Array:
    """(stations, waterlines), NaN where a waterline passes under or over the section."""
    values = np.full((len(x), len(heights)), np.nan)
    for station, row in enumerate(body):
        for level, (text, place) in enumerate(row):
            if not _MISSES.fullmatch(text):
                values[station, level] = cell_number(text, "a half-breadth", place)
    given, wide = ~np.isnan(values), values > 0
    tops = np.where(given, heights, -np.inf).max(axis=1, keepdims=True)
    keels = np.where(given, heights, np.inf).min(axis=1, keepdims=True)
    amid = np.maximum.accumulate(wide) & np.maximum.accumulate(wide[::-1])[::-1]
    holes = ~given & amid & ((heights < tops) | ~given.any(axis=1, keepdims=True))
    for station, level in np.argwhere(holes)[:1]:
        raise body[station][level].place.error(
            f"there is no half-breadth at x = {x[station]:g} and height {heights[level]:g}, "
            "though that waterline meets the hull both fore and aft of it; give one, or 0"
        )
    # Between a bulb and the stem above it, the section runs along the centreline.
    return np.where(~given & (keels < heights) & (heights < tops), 0.0, values)


def matrix(sheet: Sheet) -> OffsetPoints | None:
    """None if the sheet is not laid out as one."""
    place = Place(sheet.path)
    cells, titles = _grid(sheet)
    if len(cells) < 3 or len(cells[0]) < 3 or not (grid := _with_stations_down(cells, place)):
        return None
    grid = _with_stations_first(_without_remarks(grid))
    first = _first_waterline(grid)
    start, x, along = _stations(grid, first)
    heights, up = _heights(grid[:start], first, place)
    body = [row[first:] for row in grid[start:]]
    breadths = _half_breadths(body, x, heights)
    for height in heights[np.isnan(breadths).all(axis=0) & (heights > heights.min())]:
        log.warning(f"{place}: the waterline at {height:g} has no half-breadths, and is left out.")
    over = [cell for row in grid[:start] for cell in row[first:]]
    across = Heading("y", _label(over, ("y",)).unit or _label(grid[0][:1], ("y",)).unit)
    stations, levels = np.nonzero(~np.isnan(breadths))
    points = OffsetPoints(
        np.column_stack([x[stations], breadths[stations, levels], heights[levels]]),
        np.array([body[i][j].place.line for i, j in zip(stations, levels, strict=True)]),
        units_of([along, across, up], titles, sheet.path),
        np.zeros(len(stations), bool),
    )
    require_lengths(along, points, place)
    if meaning(up) == "waterline" and not up.unit:
        doubt_waterline_numbers(heights, sheet.path)
    return points
