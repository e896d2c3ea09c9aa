"""What the layouts of a table of offsets share: its points, its names and its units."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.stated_units import Heading, Unit, stated_unit, title_unit
from impulsea_common.errors import InputError, Place
from impulsea_common.units import Array

LAYOUTS = (
    "Give a row for each point, under the headings 'x, y, z' (y is the half-breadth); or a row "
    "of half-breadths for each station, under 'x, WL0, WL1.5, WL3', with each waterline's height "
    "in its name"
)
# In order of precedence: `Station x` is an x, and `Waterline height` a height.
_NAMES = {
    "x": r"x\b(?!/)",
    "y": r"y\b(?!/)",
    "z": r"z\b(?!/)",
    "half-breadth": r".*\b(?:half ?(?:b[a-z]*|width)s?|hb|offsets?$|transverse)\b|b/2$",
    "height": r".*\b(?:heights?|ht|vertical|elevation|z$)\b",
    "distance": r".*\b(?:dist|distance|position|pos|location|longitudinal|x$)\b|length$",
    "waterline": r"(?:water ?lines?|wl|w l)\b",
    "station": r"(?:stations?|stn?|sta|sections?|ordinates?|frames?|fr)\b",
}
_AXES = {"distance": "x", "half-breadth": "y", "height": "z"}
# Stations are numbered from about 0, in steps of at most 2, or to 10 or 20; ends have eighths.
_FIRST_NUMBERS, _LARGEST_STEP, _LAST_NUMBERS = (-2, 1), 2, (10, 20)
# No ship is as short as this many beams.
_STUBBY = 1.5


@dataclass(frozen=True, eq=False)
class OffsetPoints:
    """`values` (points, 3) holds x, half-breadth and height, each in its own of the `units`.

    `on_profile` marks the points that the table calls the stem, the stern or the keel.
    """

    values: Array
    lines: Array
    units: list[Unit | None]
    on_profile: Array


def meaning(column: Heading) -> str:
    """`x`, `y`, `z`, `waterline` or `station`; or nothing."""
    name = re.sub(r"[-_.\s]+", " ", column.name)
    found = next((key for key, pattern in _NAMES.items() if re.match(pattern, name)), "")
    return _AXES.get(found, found)


def layout_error(place: Place, cause: str) -> InputError:
    return place.error(f"{cause}. {LAYOUTS}")


def units_of(columns: list[Heading], titles: list[str], path: Path) -> list[Unit | None]:
    own = [stated_unit(column, "length", Place(path)) for column in columns]
    general = None if all(own) else title_unit(titles, "length", Place(path))
    return [unit or general for unit in own]


def require_lengths(column: Heading, points: OffsetPoints, place: Place) -> None:
    """Refuse stations that may be numbered, rather than placed, in a column not called x."""
    if meaning(column) == "x" or column.unit:
        return
    stations = np.unique(points.values[:, 0])
    if len(stations) < 2:
        return
    numbered = (
        _FIRST_NUMBERS[0] <= stations[0] <= _FIRST_NUMBERS[1] and not (8 * stations % 1).any()
    )
    counted = np.diff(stations).max() <= _LARGEST_STEP or stations[-1] in _LAST_NUMBERS
    stubby = np.ptp(stations) < _STUBBY * 2 * points.values[:, 1].max()
    if (numbered and counted) or stubby or column.name.startswith("fr"):
        raise place.error(
            f"the stations run from {stations[0]:g} to {stations[-1]:g}, which look like their "
            "numbers, and the table gives no length. Add each station's x, as in "
            "'Station, x, ...'; or, if these are distances, head them 'x'"
        )


def doubt_waterline_numbers(heights: Array, path: Path) -> None:
    levels = np.unique(heights)
    if len(levels) > 2 and levels[0] in (0, 1) and (np.diff(levels) == 1).all():
        log.warning(
            f"{path}: the waterlines {levels[0]:g} to {levels[-1]:g} are taken for heights. If "
            "they are only numbered so, give their heights instead."
        )
