"""Seakeeping criteria: what each limits, where, and to how much. A table has a row for each."""

import difflib
import math
import re
from enum import Enum
from pathlib import Path
from unicodedata import normalize

from impulsea_common.decks.cells import Row, cell_number, is_numeric, is_remark, read_sheet
from impulsea_common.decks.stated_units import (
    Heading,
    conversion,
    heading,
    is_row_of_units,
    length_unit_for,
    stated_unit,
    title_unit,
    unit_named,
)
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen, frozen_value

MOST_CRITERIA = 100
_COLUMNS = {
    "name": "name|criterion|criteria|description|label",
    "response": "response|quantity",
    "statistic": "statistics?|measure",
    "limit": "limit|limiting value|value|threshold",
    "unit": "units?",
    "point": "point|location|place",
    "body": "body",
    "hours": "hours|duration|exposure",
    **{axis: axis for axis in "xyz"},
}
_VALUE_AND_UNIT = re.compile(r"(?:<=?|\u2264)?\s*([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")


class Statistic(Enum):
    RMS = "rms"
    SIGNIFICANT = "significant"
    MAXIMUM = "maximum"
    PROBABILITY = "probability"
    RATE = "per hour"
    INCIDENCE = "incidence"


_SPELLINGS = {
    Statistic.RMS: r"r\.?m\.?s\.?|root mean square|std|standard deviation|sigma",
    Statistic.SIGNIFICANT: r"sig\.?|ssa|significant(?: single)?(?: amplitude)?",
    Statistic.MAXIMUM: r"mpm|(?:most probable )?max(?:imum)?\.?",
    Statistic.PROBABILITY: r"prob(?:ability)?\.?",
    Statistic.RATE: r"rate|(?:(?:rate|events|number) )?(?:per |an |/|1/) ?h(?:our|r)?",
    Statistic.INCIDENCE: "incidence|msi",
}


@frozen_value
class StatedCriterion:
    """As its author wrote it. `response` is in lower case, and `position` in the mesh's unit.

    A coordinate that was not given is None. `body` counts from 1.
    """

    place: Place
    name: str
    response: str
    statistic: Statistic
    limit: float
    unit: str = ""
    position: tuple[float | None, ...] = (None, None, None)
    point: str = ""
    body: int = 1
    hours: float | None = None


def plain_words(text: str) -> str:
    return " ".join(normalize("NFKC", text).lower().replace("_", " ").split())


def statistic_named(text: str, place: Place) -> Statistic:
    words = plain_words(text)
    for statistic, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, words):
            return statistic
    known = ", ".join(each.value for each in Statistic)
    raise place.error(f"'{text[:40]}' is not a statistic; give one of {known}")


def _columns(headings: list[Heading]) -> dict[str, int]:
    found = {
        key: index
        for index, own in reversed(list(enumerate(headings)))
        for key, spellings in _COLUMNS.items()
        if re.fullmatch(spellings, own.name)
    }
    if "response" not in found and "name" in found:
        found["response"] = found.pop("name")
    return found


def _limit(cell: str, unit: str, place: Place) -> tuple[float, str]:
    """The unit may follow the number in its own cell."""
    if found := _VALUE_AND_UNIT.fullmatch(cell):
        if found[2] and unit and found[2] != unit:
            raise place.error(f"the limit is in '{found[2][:20]}', but its unit is '{unit[:20]}'")
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[1]):
            raise place.error(f"the mark in '{found[1]}' could part decimals or thousands")
        cell, unit = re.sub(r"^(\d*),(\d+)$", r"\1.\2", found[1]), found[2] or unit
    return cell_number(cell, "the limit", place), unit


@frozen
class _Layout:
    """`factors` turn a column's numbers into the mesh's unit of length, or into hours."""

    columns: dict[str, int]
    factors: dict[str, float]

    def criterion(self, row: Row) -> StatedCriterion:
        cells = {
            key: row.cell(self.columns[key]) if key in self.columns else "" for key in _COLUMNS
        }
        cells = {key: "" if re.fullmatch("[-\u2013\u2014]+", c) else c for key, c in cells.items()}

        def number(key: str) -> float | None:
            given = cells[key]
            return cell_number(given, key, row.place) * self.factors.get(key, 1) if given else None

        if (body := number("body") or 1) != math.floor(body):
            raise row.place.error(f"body = {body:g} must be a whole number")
        return StatedCriterion(
            row.place,
            cells["name"],
            plain_words(cells["response"]),
            statistic_named(cells["statistic"], row.place),
            *_limit(cells["limit"], cells["unit"], row.place),
            position=tuple(map(number, "xyz")),
            point=cells["point"],
            body=int(body),
            hours=number("hours"),
        )


def _layout(headings: list[Heading], titles: list[str], gravity: float, place: Place) -> _Layout:
    columns, factors = _columns(headings), {}
    for index, own in enumerate(headings):
        near = difflib.get_close_matches(own.name, _COLUMNS.keys() - columns.keys(), 1, 0.8)
        if index not in columns.values() and near:
            raise place.error(f"no column is called '{own.name}'; the nearest is '{near[0]}'")
    for axis in (axis for axis in "xyz" if axis in columns):
        unit = stated_unit(headings[columns[axis]], "length", place)
        unit = unit or title_unit(titles, "length", place)
        factors[axis] = conversion(unit, length_unit_for(gravity), axis, place)
    if "hours" in columns:
        unit = stated_unit(headings[columns["hours"]], "time", place)
        factors["hours"] = conversion(unit, unit_named("h"), "the duration", place)
    if headings[columns["limit"]].unit:
        raise place.error("limits differ in their units, so give those in a column headed unit")
    return _Layout(columns, factors)


def read_criteria(path: Path, gravity: float) -> list[StatedCriterion]:
    """`gravity` shows the mesh's unit of length."""
    sheet, needed = read_sheet(path, sparse=True), {"response", "statistic", "limit"}
    tops = (
        i
        for i, row in enumerate(sheet.rows)
        if needed <= _columns([*map(heading, row.cells)]).keys()
    )
    if (index := next(tops, None)) is None:
        raise Place(path).error("expected a header with the columns response, statistic and limit")
    top, rows = sheet.rows[index], sheet.rows[index + 1 :]
    units = (
        rows.pop(0).cells
        if rows and is_row_of_units(rows[0].cells) and not any(map(is_numeric, rows[0].cells))
        else []
    )
    headings = [heading(cell, "".join(units[i : i + 1])) for i, cell in enumerate(top.cells)]
    titles = [*sheet.comments, *(row.text for row in sheet.rows[:index])]
    layout = _layout(headings, titles, gravity, top.place)
    # A row of one cell is a subtitle or a note.
    rows = [row for row in rows if row.cells != top.cells and sum(map(bool, row.cells)) > 1]
    rows = [row for row in rows if not is_remark(row, top)]
    if wide := next((row for row in rows if len(row.cells) > len(top.cells)), None):
        raise wide.place.error(
            f"expected {len(top.cells)} columns, found {len(wide.cells)}; put quotes round a name "
            "that holds the separator"
        )
    if not 0 < len(rows) <= MOST_CRITERIA:
        raise top.place.error(f"expected from 1 to {MOST_CRITERIA} criteria, found {len(rows)}")
    return [layout.criterion(row) for row in rows]
