"""A table as rows of cells, from text with any separator and decimal mark, or from a workbook."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.records import HASH_COMMENT
from impulsea_common.decks.stated_units import unit_named
from impulsea_common.decks.text import read_lines
from impulsea_common.decks.workbooks import is_workbook, workbook_rows
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.limits import MAX_MAGNITUDE

_COMMENT_LINE = re.compile(rf"[\s,;\"]*(?:[!%]|{HASH_COMMENT}|//)")
# The `!` of a spreadsheet's error and the `#` of the heading `Station #` start no comment.
_COMMENT = re.compile(rf"(?<!/0)(?<![EFM])!|{HASH_COMMENT}(?![\t;,\"])")
_QUOTED = re.compile(r'"[^"]*"')
_SPACED = re.compile(r"[-+\d.eE]+(?:,[-+\deE]+)?(?: +[-+\d.eE]+(?:,[-+\deE]+)?)+")
# Between spaces, a bracket belongs to the word before it: `x (mm)`.
_WORD = re.compile(r'"[^"]*"|[^\W\d]\S*(?:\s+[(\[][^)\]]*[)\]])?|\S+')
_NUMERIC = re.compile(r"(?i)[-+\u2212(]?\.?\d[\d.,ed+\s)-]*|[-+]?(?:nan|inf)|n/a|#.+")
_WITH_COMMA = re.compile(r"[-+\u2212]?\d*,\d+(?:[eE][-+]?\d+)?")
_WITH_POINT = re.compile(r"[-+\u2212]?\d*\.\d+(?:[eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
_HUNDREDS = re.compile(r"-?[1-9]\d\d")
# Spreadsheets part thousands by a space that does not break, or in Switzerland by an apostrophe.
_GROUP_MARK = re.compile("[\u00a0\u202f\u2009'\u2019]")
_GROUPED = re.compile(rf"[-+\u2212]?[1-9]\d{{0,2}}(?:{_GROUP_MARK.pattern}\d{{3}})+(?:[.,]\d+)?")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_CLOSING_QUOTE = re.compile(r'[^"]*"(?:$|[,;\t])')
_MOST_LINES_IN_CELL, _LINES_SAMPLED = 4, 200


class Row(NamedTuple):
    """`cells` keeps the blanks among them, but none at the end. `text` is the row as written."""

    cells: list[str]
    place: Place
    text: str = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@frozen
class Sheet:
    """`rows` are those that hold something, with decimal points. `comments` are whole lines."""

    path: Path
    rows: list[Row]
    comments: list[str]


def plain_numbers(words: list[str]) -> list[float] | None:
    """The quick way through a long file, for the lines that need nothing more."""
    try:
        values = [float(word) for word in words]
    except ValueError:
        return None
    return values if all(abs(value) <= MAX_MAGNITUDE for value in values) else None


def is_numeric(cell: str) -> bool:
    """Whether it was meant for a number, though it may be a bad one."""
    return _NUMERIC.fullmatch(cell) is not None


def cell_number(cell: str, name: str, place: Place) -> float:
    if plain := plain_numbers([cell]):
        return plain[0]
    numbers, rest = leading_numbers(cell, place)
    if len(numbers) != 1 or rest or re.search(r"[(%]", cell):
        found = f"'{cell[:40]}'" if cell else "an empty cell"
        hint = "; state the unit in the heading, not in each cell" * bool(unit_named(rest))
        raise place.error(f"expected a number for {name}, found {found}{hint}")
    return numbers[0].value


def _whole_rows(lines: list[str]) -> Iterator[tuple[int, str]]:
    """With their numbers. A cell in quotes may run over lines, as a heading over its unit does."""
    end = 0
    for number, line in enumerate(lines, 1):
        if number <= end:
            continue
        end = number
        while '"' in line and line.count('"') % 2 and _OPEN_QUOTE.search(line):
            below = lines[end : end + _MOST_LINES_IN_CELL - 1]
            last = next((i for i, each in enumerate(below) if '"' in each), None)
            if last is None or not _CLOSING_QUOTE.match(below[last]):
                break
            line, end = " ".join([line, *below[: last + 1]]), end + last + 1
        yield number, line


def _usual_separator(lines: list[str]) -> tuple[str, int]:
    """That of most rows of numbers, and the count of their cells."""
    rows = (_split(line) for line in lines[:: len(lines) // _LINES_SAMPLED + 1])
    found = Counter((mark, len(cells)) for cells, mark in rows if sum(map(is_numeric, cells)) > 1)
    return found.most_common(1)[0][0] if found else (" ", 0)


def _split_like_the_rest(line: str, usual: tuple[str, int]) -> tuple[list[str], str]:
    """A remark in one cell may hold a semicolon or a tab, which parts nothing."""
    cells, separator = _split(line)
    if separator != usual[0] and len(cells) != usual[1] and usual[0] in line and usual[0] != " ":
        others, mark = _split(line, usual[0])
        if len(others) == usual[1]:
            return others, mark
    return cells, separator


def _split(line: str, marks: str = ";\t,|") -> tuple[list[str], str]:
    """The cells, and their separator: the first of the `marks` that is there, or else spaces."""
    if "#" in line or "!" in line:
        line = _COMMENT.split(line, maxsplit=1)[0]
    bare = _QUOTED.sub("", line) if '"' in line else line
    if "\t" not in bare.strip() and bare.count("\t") < 2:
        bare = bare.strip()
    separator = next((mark for mark in marks if mark in bare), " ")
    if separator == " " or (separator == "," and _SPACED.fullmatch(line.strip())):
        cells, separator = _WORD.findall(line), " "
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip().strip("\"'").strip() for cell in cells], separator


def _trimmed(rows: list[Row]) -> list[Row]:
    """Without blank rows, the blanks that end a row, or blank columns on the left."""
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    rows = [row for row in rows if row.cells]
    while rows and not any(row.cells[0] for row in rows):
        rows = [row._replace(cells=row.cells[1:]) for row in rows]
    return rows


def _without_aligning_tabs(rows: list[Row]) -> list[Row]:
    """Runs of tabs only line the columns up, if every row of numbers is whole without them."""
    closed = [row._replace(cells=[cell for cell in row.cells if cell]) for row in rows]
    widths = {len(row.cells) for row in closed if all(map(is_numeric, row.cells[-2:]))}
    return closed if len(widths) == 1 else rows


def _with_decimal_points(rows: list[Row], semicolons: bool) -> list[Row]:
    """The decimal mark is settled for the whole table, as 1,250 alone could be read two ways."""
    if not semicolons and not any("," in cell for row in rows for cell in row.cells):
        return rows
    cells = [
        (cell, row.place)
        for row in rows
        if sum(map(is_numeric, row.cells)) > 1
        for cell in row.cells
    ]
    commas = [found for found in cells if _WITH_COMMA.fullmatch(found[0])]
    points = [found for found in cells if _WITH_POINT.fullmatch(found[0])]
    if commas and points:
        (cell, place), (other, elsewhere) = (
            found[0] for found in sorted((commas, points), key=len)
        )
        raise place.error(
            f"'{cell}' has another decimal mark than '{other}' on line {elsewhere.line}; use one "
            "mark throughout, and none between thousands"
        )
    # Where semicolons part the cells, the comma is the usual decimal mark and the point is not.
    hundreds = semicolons and any(_HUNDREDS.fullmatch(cell) for cell, _ in cells)
    doubtful = points if hundreds else [] if semicolons else commas
    if doubtful and all(_THOUSANDS.fullmatch(cell) for cell, _ in doubtful):
        cell, place = doubtful[0]
        raise place.error(
            f"the mark in '{cell}' could part decimals or thousands; write no mark between "
            f"thousands, and decimals with a {'comma' if semicolons else 'point'}"
        )
    for row in rows:
        row.cells[:] = [c.replace(",", ".") if _WITH_COMMA.fullmatch(c) else c for c in row.cells]
    return rows


def is_remark(row: Row, header: Row) -> bool:
    """Whether it is a line of words, with none of the marks that part the header's cells."""
    mark = next((mark for mark in ";\t,|" if mark in header.text.strip()), None)
    return bool(mark and mark not in row.text and not is_numeric(row.cells[0]))


def read_sheet(path: Path, sparse: bool = False) -> Sheet:
    """In a `sparse` table, two tabs always hold an empty cell."""
    rows, comments, separators = [], [], set()
    if is_workbook(path):
        for number, cells in enumerate(workbook_rows(path), 1):
            if _COMMENT_LINE.match(text := ";".join(cells)):
                comments.append(text)
            else:
                rows.append(Row(cells, Place(path, number), text))
    else:
        lines = read_lines(path)
        usual = _usual_separator(lines)
        for number, line in _whole_rows(lines):
            if _COMMENT_LINE.match(line):
                comments.append(line)
                continue
            cells, separator = _split_like_the_rest(line, usual)
            if not line.isascii() or "'" in line:
                cells = [_GROUP_MARK.sub("", c) if _GROUPED.fullmatch(c) else c for c in cells]
            rows.append(Row(cells, Place(path, number), line))
            if separator not in separators and any(map(is_numeric, cells)):
                separators.add(separator)
    rows = _trimmed(rows)
    rows = _without_aligning_tabs(rows) if "\t" in separators and not sparse else rows
    return Sheet(path, _with_decimal_points(rows, ";" in separators), comments)
