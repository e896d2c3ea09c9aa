"""A record of roll in a table, as a tank or a logger saves it."""

import math
import re
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.columns import Columns, read_columns
from impulsea_common.decks.stated_units import SECOND, conversion, heading
from impulsea_common.errors import Place
from impulsea_common.units import Array

_TIME = re.compile(r"t|(?:elapsed[\s_]*)?time.*|secs?|seconds?")
_ROLL = re.compile(r"(?:.*[\s_.])?(?:roll|heel|phi|φ|rx)(?:[\s_]*angle)?|(?:eta|xi?)_?4")
# In radians. No decay test starts from further over.
_GREATEST_HEEL = 0.8


def _column(table: Columns, wanted: str | int | None, time: int) -> int:
    names, place = [own.name for own in table.headings], Place(table.path)
    if wanted is None:
        found = [index for index, name in enumerate(names) if _ROLL.fullmatch(name)]
        found = [1 - time] if len(names) == 2 else found
    elif str(wanted).isdecimal():
        found = [int(wanted) - 1] * (1 <= int(wanted) <= len(names))
    else:
        own = heading(str(wanted)).name
        found = [index for index, name in enumerate(names) if name == own]
    if len(found) != 1 or found[0] == time:
        listed = ", ".join(name or str(number) for number, name in enumerate(names, 1))
        asked = "the roll" if wanted is None else f"{wanted!r:.40}"
        raise place.error(
            f"expected a column of times and one for {asked}, and found {listed[:200]}; choose the "
            "roll's column by its name, or by its number from 1"
        )
    return found[0]


def _in_radians(table: Columns, column: int) -> Array:
    values, place = table.values[:, column], Place(table.path)
    if unit := table.unit(column, "angle"):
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
    table = read_columns(path)
    time = next((i for i, own in enumerate(table.headings) if _TIME.fullmatch(own.name)), 0)
    if table.values.shape[1] < 2:
        raise table.place(0).error("expected two columns: the time in seconds, and the roll")
    angles, times = _in_radians(table, _column(table, column, time)), table.values[:, time]
    if (falls := np.diff(times) < 0).any():
        raise table.place(int(falls.argmax()) + 1).error("the time must rise from row to row")
    return times * conversion(table.unit(time, "time"), SECOND, "the time", Place(path)), angles
