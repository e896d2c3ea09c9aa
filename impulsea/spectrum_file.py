"""A wave spectrum in a table: by frequency alone, or by direction too."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from impulsea.measured import check_sea, marks_a_gap
from impulsea.measured_spectrum import in_rising_order, round_the_circle, system_of
from impulsea.spectrum_units import HERTZ, PERIOD, Given, plain, runs_clockwise, units_of
from impulsea_common.console import log
from impulsea_common.decks.cells import Row, cell_number, is_numeric, read_sheet
from impulsea_common.decks.stated_units import conversion, length_unit_for
from impulsea_common.errors import Place
from impulsea_common.units import Array

# The first pattern that a heading fits says what its column holds.
_COLUMNS = {
    "spread": r"spread|^spr\b|^dspr|sigma",
    "density": r"densit|energy|spectr|psd|variance|^(?:s|e|ef|efth|c11)(?![a-z])|(?:m|ft)\^?2",
    "direction": r"dir|theta|\u03b8|heading|angle|bearing|^dmean",
    "frequency": r"freq|omega|\u03c9|period|hz|rad/s|^[ftw](?![a-z])",
}
_DEGREES = re.compile(r"\s*(?:deg(?:rees?)?|\u00b0)$", re.IGNORECASE)
# The National Data Buoy Center lists the frequencies, in Hz, after the headings of the date.
_BUOY_HEADER = re.compile(r"\W*YY(?:YY)?\s+MM\s+DD\s+hh(?:\s+mm)?((?:\s+\d*\.\d+)+)\s*")
# Directions span more degrees than any frequencies or periods of waves do their units.
_LEAST_SECTOR = 45.0
# For a mean direction and a spread at each frequency. The spread is at least one step.
_DIRECTIONS = np.arange(0.0, 360.0, 2.5)


@dataclass(frozen=True, eq=False)
class _Table:
    """As it is written. `densities` and `places` have a row for each value of the `axis`."""

    axis: Array
    densities: Array
    places: list[Place]
    of_axis: str
    of_density: str
    directions: Array | None = None
    # The share of each density that goes to each of `_DIRECTIONS`, per radian.
    shares: Array | None = None


def _numbers(rows: list[Row], columns: list[int]) -> Array:
    return np.array(
        [[cell_number(r.cell(i), f"column {i + 1}", r.place) for i in columns] for r in rows]
    )


def _check_width(rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) != width:
            raise row.place.error(f"expected {width} columns, found {len(row.cells)}")


def _buoy_record(frequencies: Array, rows: list[Row]) -> _Table:
    if len(rows) > 1:
        raise rows[1].place.error("this is a second spectrum; keep the header and one hour's row")
    width = len(rows[0].cells)
    if width - len(frequencies) not in (4, 5):
        raise rows[0].place.error(f"expected the date and {len(frequencies)} densities")
    densities = _numbers(rows, list(range(width - len(frequencies), width)))[0]
    return _Table(frequencies, densities, [rows[0].place] * len(frequencies), "hz", "m2/hz")


def _top_of_matrix(row: Row, width: int) -> Array | None:
    """The numbers over a matrix's columns, if this row holds them: they all rise, or all fall."""
    cells = [_DEGREES.sub("", cell) for cell in row.cells[1 - width :]]
    if width < 4 or len(cells) != width - 1 or not all(map(is_numeric, cells)):
        return None
    values = np.array([cell_number(cell, "a direction", row.place) for cell in cells])
    steps = np.diff(values)
    return values if min((steps >= 0).sum(), (steps <= 0).sum()) <= 1 else None


def _matrix(top: Row, across: Array, rows: list[Row]) -> _Table:
    corner_cells = top.cells[: -len(across)]
    _check_width(rows, len(across) + 1 + sum(map(is_numeric, corner_cells[1:][-1:])))
    values, corner = (
        _numbers(rows, list(range(len(across) + 1))),
        plain(" ".join(corner_cells)),
    )
    down, densities = values[:, 0], values[:, 1:]
    if np.ptp(across) > max(_LEAST_SECTOR, np.ptp(down)):
        return _Table(down, densities, [row.place for row in rows], corner, corner, across)
    if np.ptp(down) > _LEAST_SECTOR:
        return _Table(across, densities.T, [top.place] * len(across), corner, corner, down)
    raise top.place.error(
        "expected the directions, in degrees, along this row or down the first column"
    )


def _gridded(table: _Table, directions: Array) -> _Table:
    """From a row for each pair of a frequency and a direction."""
    (axis, first, row), (angles, column) = (
        np.unique(table.axis, return_index=True, return_inverse=True),
        np.unique(directions, return_inverse=True),
    )
    densities = np.full((len(axis), len(angles)), np.nan)
    for place, i, j, value in zip(table.places, row, column, table.densities, strict=True):
        if not np.isnan(densities[i, j]):
            raise place.error("this frequency and direction are listed twice")
        densities[i, j] = value
    if np.isnan(densities).any():
        i, j = np.argwhere(np.isnan(densities))[0]
        raise table.places[first[i]].error(
            f"this frequency has no row for the direction {angles[j]:g}"
        )
    return replace(
        table,
        axis=axis,
        densities=densities,
        places=[table.places[i] for i in first],
        directions=angles,
    )


def _spread_about(means: Array, spreads: Array) -> Array:
    """Longuet-Higgins's cos^2s of the half angle, whose circular spread is sqrt(2 / (s + 1))."""
    step = np.radians(_DIRECTIONS[1])
    powers = (2 / np.radians(spreads).clip(step) ** 2 - 1).clip(0)
    shares = (np.cos(np.radians(_DIRECTIONS - means[:, None]) / 2) ** 2) ** powers[:, None]
    return shares / (step * shares.sum(axis=1, keepdims=True))


def _roles(headings: list[str], width: int, place: Place) -> dict[str, int]:
    roles: dict[str, int] = {}
    for index, text in enumerate(headings):
        if role := next((r for r, pattern in _COLUMNS.items() if re.search(pattern, text)), None):
            if role == "density" and role in roles:
                raise place.error("two columns look like spectral densities; keep one")
            if role not in roles or (role == "frequency" and "period" in headings[roles[role]]):
                roles[role] = index
    if {"frequency", "density"} <= set(roles):
        return roles
    usual = {2: ("frequency", "density"), 3: ("frequency", "direction", "density")}.get(width, ())
    if not usual or any(role not in usual or usual.index(role) != i for role, i in roles.items()):
        raise place.error(
            "expected the columns frequency and density, perhaps with direction, under a header "
            "that names them; or a matrix with the directions along its first row"
        )
    return {role: index for index, role in enumerate(usual)}


def _in_columns(above: list[Row], rows: list[Row]) -> _Table:
    _check_width(rows, width := len(rows[0].cells))
    fitting = [
        row for row in above[-2:] if width - 1 <= len(row.cells) <= width and len(row.cells) > 1
    ]
    headings = [plain(" ".join(row.cell(i) for row in fitting)).strip() for i in range(width)]
    if (
        width == 2
        and len(fitting) == 1
        and not re.search(_COLUMNS["frequency"] + "|" + _COLUMNS["density"], headings[0])
    ):
        # It is a title with a comma in it.
        headings = ["", ""]
    roles = _roles(headings, width, rows[0].place)
    values = dict(zip(roles, _numbers(rows, list(roles.values())).T, strict=True))
    for role in {"direction", "spread"} & set(roles):
        if "rad" in headings[roles[role]]:
            values[role] = np.degrees(values[role])
    texts = headings[roles["frequency"]], headings[roles["density"]]
    table = _Table(values["frequency"], values["density"], [row.place for row in rows], *texts)
    if "direction" not in roles:
        return table
    if len(np.unique(table.axis)) <= len(rows) / 2:
        return _gridded(table, values["direction"])
    if "spread" in roles:
        return replace(table, shares=_spread_about(values["direction"], values["spread"]))
    if not re.search(_COLUMNS["density"], table.of_density):
        raise rows[0].place.error("head these columns, to say which is the density")
    log.warning(
        f"{rows[0].place.path}: the directions are not used, as no column gives their spread."
    )
    return table


def _is_spoilt(before: Row, row: Row, after: Row) -> bool:
    """A first row with a bad cell must not pass for a header, or it would be lost in silence."""
    width = len(after.cells)
    alike = len(before.cells) == len(row.cells) == width
    return alike and any(map(is_numeric, row.cells)) and _top_of_matrix(row, width) is None


def _table_in(path: Path) -> tuple[_Table, str]:
    """Also all the words above it."""
    sheet = read_sheet(path)
    starts = (
        i
        for i, row in enumerate(sheet.rows)
        if len(row.cells) > 1 and is_numeric(row.cells[0]) and is_numeric(row.cells[1])
    )
    if (start := next(starts, None)) is None:
        raise Place(path).error("expected rows of numbers: a frequency and its spectral density")
    while start > 1 and _is_spoilt(*sheet.rows[start - 2 : start + 1]):
        start -= 1
    above, rows = sheet.rows[:start], sheet.rows[start:]
    while len(rows) > 1 and not any(map(is_numeric, rows[-1].cells[:2])):
        above.insert(0, rows.pop())
    lines = [*sheet.comments, *(row.text for row in above)]
    titles, width = plain("\n".join(lines)), len(rows[-1].cells)
    if buoy := next(filter(None, map(_BUOY_HEADER.fullmatch, lines)), None):
        return _buoy_record(np.array(buoy[1].split(), float), rows), titles
    for top, rest in [*((row, rows) for row in above[-1:]), (rows[0], rows[1:])]:
        headed = top is rows[0] and any(len(row.cells) == width for row in above[-2:])
        if rest and not headed and (across := _top_of_matrix(top, width)) is not None:
            return _matrix(top, across, rest), titles
    return _in_columns(above or _commented_header(sheet.comments, rows[0]), rows), titles


def _commented_header(comments: list[str], first: Row) -> list[Row]:
    """numpy's savetxt, for one, writes the headings in a comment."""
    text = comments[-1].lstrip("#!%/ \t") if comments else ""
    splits = re.split(r"[;,\t]", text), re.findall(r"[^\s(\[]+(?:\s*[(\[]\S*[^\s(\[]*[)\]])?", text)
    return [
        Row([c.strip() for c in cells], first.place)
        for cells in splits
        if len(cells) == len(first.cells)
    ][:1]


def _check_gaps(table: _Table) -> None:
    rows = table.densities.reshape(len(table.axis), -1)
    marked = marks_a_gap(rows) & (np.abs(rows) >= np.abs(rows).max())
    if marked.any() and np.abs(rows).max() > 3 * np.abs(rows[~marked]).max(initial=0):
        raise table.places[int(marked.any(axis=1).argmax())].error(
            f"{rows[marked][0]:g} looks like the mark of a missing value; fill the gap"
        )


def read_spectrum(
    path: Path, given: Given, clockwise: bool | None, gravity: float
) -> tuple[Array, Array, Array | None]:
    """Frequencies in rad/s; densities per rad/s, and per radian if there are directions, in the
    unit of length that `gravity` is in; and the directions in degrees, anticlockwise.
    """
    (table, titles), place = _table_in(path), Place(path)
    _check_gaps(table)
    units = units_of(
        table.of_axis, table.of_density, titles, table.directions is not None, given, place
    )
    frequencies = table.axis * (2 * np.pi if units.axis == HERTZ else 1.0)
    if units.axis == PERIOD:
        if table.axis.min() <= 0:
            raise table.places[int(table.axis.argmin())].error("a period must be above zero")
        frequencies = 2 * np.pi / table.axis
    lengths = conversion(units.length, length_unit_for(gravity), "the elevation", place)
    densities, directions = table.densities * units.factor * lengths**2, table.directions
    if table.shares is not None:
        densities, directions = densities[:, None] * table.shares, _DIRECTIONS
    frequencies, densities = in_rising_order(frequencies, densities, table.places.__getitem__)
    if directions is not None:
        if (clockwise := runs_clockwise(titles) if clockwise is None else clockwise) is None:
            log.warning(
                f"{path}: the directions are taken to run anticlockwise, as headings do. If they "
                "are a compass's, write 'clockwise' in its title; or else 'anticlockwise'."
            )
        directions, densities = round_the_circle(
            -directions if clockwise else directions, densities, place
        )
    spectrum = system_of(frequencies, densities, directions, None, 0.0).spectrum
    height, period = 4 * spectrum.variance**0.5, 2 * np.pi / spectrum.peak_frequency
    log.info(f"{path}: the significant height is {height:.4g}, and the peak period {period:.3g} s.")
    check_sea(path, height, period, gravity, "'frequency (Hz), density (cm2/Hz)'")
    return frequencies, densities, directions
