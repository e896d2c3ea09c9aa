"""A record of roll in a table, as a tank or a logger saves it."""

import math
import re
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.cells import cell_number, read_sheet
from impulsea_common.decks.columns import Columns, find_header, unheaded
from impulsea_common.decks.stated_units import SECOND, Heading, conversion, heading
from impulsea_common.errors import Place
from impulsea_common.units import Array

_TIME = re.compile(r"t|(?:elapsed[\s_]*)?time|secs?|seconds?")
_ROLL = re.compile(r"(?:.*[\s_.])?(?:roll|heel|phi|φ|rx)(?:[\s_]*angle)?|(?:eta|xi?)_?4")
_GAP = re.compile(r"(?i)|nan|#?n/a")
# In radians. No decay test starts from further over.
_GREATEST_HEEL = 0.8


def _column(names: list[str], wanted: str | int | None, time: int, place: Place) -> int:
    if wanted is None:
        found = [index for index, name in enumerate(names) if _ROLL.fullmatch(name)]
        found = [1 - time] if len(names) == 2 else found
    elif str(wanted).isdecimal():
        found = [int(wanted) - 1] * (1 <= int(wanted) <= len(names))
    else:
        found = [index for index, name in enumerate(names) if name == heading(str(wanted)).name]
    if len(found) != 1 or found[0] == time:
        listed = ", ".join(name or str(number) for number, name in enumerate(names, 1))
        asked = "the roll" if wanted is None else f"{wanted!r:.40}"
        raise place.error(
            f"expected a column of times and one for {asked}, and found {listed[:200] or 'none'}; "
            "choose the roll's column by its name, or by its number from 1"
        )
    return found[0]


def _is_header(headings: list[Heading]) -> bool:
    return len(headings) > 1 and any(_TIME.fullmatch(each.name) for each in headings)


def _times_and_roll(path: Path, wanted: str | int | None) -> Columns:
    """The other columns may hold anything. A row with no roll is a gap, and is passed over."""
    sheet = read_sheet(path)
    header = find_header(sheet, _is_header) or unheaded(sheet)
    names = [each.name for each in header.headings]
    time = next((index for index, name in enumerate(names) if _TIME.fullmatch(name)), 0)
    roll, rows = _column(names, wanted, time, Place(path)), header.full_rows(1)
    gaps = [row for row in rows if _GAP.fullmatch(row.cell(roll))]
    if gaps:
        log.warning(f"{gaps[0].place}: the roll is missing; {len(gaps)} such rows are left out.")
    rows = [row for row in rows if not _GAP.fullmatch(row.cell(roll))]
    if len(rows) < 2:
        raise Place(path).error("expected rows of numbers: the time in seconds, and the roll")
    values = [
        [cell_number(row.cell(i), name, row.place) for i, name in ((time, "time"), (roll, "roll"))]
        for row in rows
    ]
    headings, lines = [header.headings[i] for i in (time, roll)], [r.place.line or 0 for r in rows]
    return Columns(path, headings, np.array(values), lines, header.titles)


def _in_radians(table: Columns) -> Array:
    values, place = table.values[:, 1], Place(table.path)
    if unit := table.unit(1, "angle"):
        size = unit.size
    else:
        in_degrees = np.abs(values - np.median(values)).max() > _GREATEST_HEEL
        size = math.radians(1) if in_degrees else 1.0
        (log.info if in_degrees else log.warning)(
            f"{place}: the roll has no unit, and by its size is taken to be in "
            f"{'degrees' if in_degrees else 'radians'}. State it in the heading, as in roll (deg)."
        )
    angles = size * values
    # Some instruments write -0.2 degrees as 359.8.
    if angles.min() >= 0 and angles.max() <= 2 * math.pi * (1 + 1e-6):
        angles = np.where(angles > math.pi, angles - 2 * math.pi, angles)
    if (wild := np.abs(angles - np.median(angles)) > math.pi / 2).any():
        row = int(wild.argmax())
        raise table.place(row).error(
            f"a roll of {values[row]:g} is past 90 degrees; check its unit, or remove the row if "
            "it marks a missing sample"
        )
    return angles


def read_roll(path: Path, column: str | int | None) -> tuple[Array, Array]:
    """Times in seconds, and angles in radians."""
    table = _times_and_roll(path, column)
    angles, times = _in_radians(table), table.values[:, 0]
    if (falls := np.diff(times) < 0).any():
        raise table.place(int(falls.argmax()) + 1).error("the time must rise from row to row")
    return times * conversion(table.unit(0, "time"), SECOND, "the time", Place(path)), angles
