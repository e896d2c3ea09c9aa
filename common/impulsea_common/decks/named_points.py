"""A table of named points on the bodies."""

import re
from dataclasses import replace
from pathlib import Path
from unicodedata import category

import numpy as np

from impulsea_common.decks.cells import Row, cell_number, is_numeric, read_sheet
from impulsea_common.decks.columns import Columns, Header, find_header, unheaded
from impulsea_common.decks.stated_units import Heading, conversion, length_unit_for
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.units import Array

MAX_NAMED_POINTS = 500
_NAMES = ("name", "point", "label", "location", "position", "description", "id")


@frozen
class NamedPoint:
    """`position` is in the mesh's unit, and in the axes of its `body`, which counts from 0."""

    name: str
    position: Array
    body: int = 0


def check_name(name: str, earlier: list[NamedPoint], place: Place) -> None:
    if not (name.strip() and all(category(letter) not in ("Cc", "Cs") for letter in name)):
        raise place.error(f"a point needs a name, on one line; found {name!r:.40}")
    if any(point.name == name for point in earlier):
        raise place.error(f"two points are named '{name[:40]}'; rename one")
    if len(earlier) == MAX_NAMED_POINTS:
        raise place.error(f"there are too many points; the limit is {MAX_NAMED_POINTS}")


def body_index(number: float, bodies: int | None, place: Place) -> int:
    if not (number.is_integer() and 1 <= number <= (bodies or np.inf)):
        raise place.error(
            f"there is no body {number:g}; they are numbered from 1"
            + f" to {bodies}" * bool(bodies)
        )
    return int(number) - 1


def _words(headings: list[Heading]) -> list[str]:
    return [re.split(r"[\s_-]", column.name)[0] for column in headings]


def _columns(header: Header, place: Place) -> dict[str, int]:
    words = _words(header.headings)
    columns = {word: words.index(word) for word in ("x", "y", "z", "body") if word in words}
    others = [i for i in range(len(words)) if i not in columns.values()]
    if not others:
        raise place.error("expected a column of names, beside x, y and z")
    return columns | {"name": next((words.index(w) for w in _NAMES if w in words), others[0])}


def _with_whole_name(row: Row, numbers: int) -> Row:
    """Where spaces part the cells, a name of several words is several cells."""
    words = len(row.cells) - numbers
    if words < 2 or not " ".join(row.text.split()).startswith(" ".join(row.cells[:words])):
        return row
    if is_numeric(row.cells[words - 1]):
        raise row.place.error(
            f"'{row.cells[words - 1]}' may be a number or part of the name; quote the name"
        )
    return row._replace(cells=[" ".join(row.cells[:words]), *row.cells[words:]])


def read_named_points(
    path: Path, gravity: float, bodies: int | None = None
) -> tuple[NamedPoint, ...]:
    """Columns name, x, y, z and perhaps body, in any order. With no header, the first four."""
    sheet = read_sheet(path)
    if header := find_header(sheet, lambda headings: set("xyz") <= set(_words(headings))):
        columns = _columns(header, Place(path))
    else:
        header, columns = unheaded(sheet), {"name": 0, "x": 1, "y": 2, "z": 3}
        if any(column.name for column in header.headings):
            raise Place(path).error("expected the columns name, x, y and z")
        header = replace(header, headings=[*[Heading("")] * 4, *header.headings][-4:])
    if columns["name"] == 0:
        rows = [_with_whole_name(row, len(header.headings) - 1) for row in header.rows]
        header = replace(header, rows=rows)
    table, wanted = (
        Columns(path, header.headings, np.empty(0), [], header.titles),
        length_unit_for(gravity),
    )
    factors = [conversion(table.unit(columns[a], "length"), wanted, a, Place(path)) for a in "xyz"]
    points: list[NamedPoint] = []
    for row in header.full_rows(max(columns[each] for each in ("name", *"xyz")) + 1):
        check_name(name := " ".join(row.cell(columns["name"]).split()), points, row.place)
        position = [cell_number(row.cell(columns[axis]), axis, row.place) for axis in "xyz"]
        body = row.cell(columns["body"]) if "body" in columns else ""
        index = body_index(cell_number(body or "1", "the body", row.place), bodies, row.place)
        points.append(NamedPoint(name, np.multiply(position, factors), index))
    if not points:
        raise Place(path).error("this file lists no points; give rows of name, x, y and z")
    return tuple(points)
