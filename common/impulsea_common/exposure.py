"""Where bodies lie, and what each offers to the wind and the water. All is in the deck's units."""

from collections.abc import Callable
from dataclasses import field, fields

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.mooring import Mooring
from impulsea_common.units import Array

_MOST_ROWS = 2000
# What each row of a table holds. A table of coefficients may also have rows of four.
COLUMNS = {
    "members": (8, "x, y and z of each end, the diameter and the drag coefficient"),
    "plates": (8, "x, y and z of the centre and of the normal, the area and the drag coefficient"),
    **dict.fromkeys(
        ("wind_coefficients", "current_coefficients"),
        (7, "a heading, then a value for each of the six modes, or for surge, sway and yaw"),
    ),
}


@frozen_value
class Stream:
    """A steady wind or current. Its `heading` is where it goes, in degrees from the earth's +x."""

    speed: float = 0.0
    heading: float = 0.0


@frozen_value
class Site:
    mooring: Mooring | None = None
    line_dynamics: bool = False
    wind: Stream = field(default_factory=Stream)
    current: Stream = field(default_factory=Stream)

    @property
    def moored_bodies(self) -> set[int]:
        return self.mooring.bodies if self.mooring else set()


def _no_rows(name: str) -> Array:
    return np.empty((0, COLUMNS[name][0]))


@frozen
class Exposure:
    """One body's, in its own axes. `COLUMNS` describes the tables.

    A coefficient is a force or a moment over the dynamic pressure, at a heading from the body's +x.
    """

    members: Array = field(default_factory=lambda: _no_rows("members"))
    plates: Array = field(default_factory=lambda: _no_rows("plates"))
    wind_coefficients: Array = field(default_factory=lambda: _no_rows("wind_coefficients"))
    current_coefficients: Array = field(default_factory=lambda: _no_rows("current_coefficients"))
    steady_force: Array = field(default_factory=lambda: np.zeros(6))

    def __bool__(self) -> bool:
        return any(getattr(self, each.name).any() for each in fields(self))


def _fault(name: str, row: Array, earlier: list[Array]) -> str:
    count, wanted = COLUMNS[name]
    if len(row) != count:
        return f"has {len(row)} numbers; give {wanted}"
    if name.endswith("coefficients"):
        return "repeats a heading" * any(row[0] == each[0] for each in earlier)
    if row[6] <= 0 or row[7] < 0:
        size = "diameter" if name == "members" else "area"
        return f"needs its {size} above zero, and a drag coefficient of zero or more"
    if name == "members":
        return "has both its ends at one point" * np.array_equal(row[:3], row[3:6])
    return "has a normal of no length" * (not row[3:6].any())


def table_of(name: str, rows: list[Array], refusal: Callable[[int, str], InputError]) -> Array:
    """One of `COLUMNS`, checked. `refusal` is given the index of a bad row, and its fault."""
    if len(rows) > _MOST_ROWS:
        raise refusal(_MOST_ROWS, f"is past the limit of {_MOST_ROWS} rows")
    whole: list[Array] = []
    for index, row in enumerate(rows):
        if name.endswith("coefficients") and len(row) == 4:
            row = np.insert(row, 3, np.zeros(3))
        if fault := _fault(name, row, whole):
            raise refusal(index, fault)
        whole.append(row)
    return np.array(whole) if whole else _no_rows(name)
