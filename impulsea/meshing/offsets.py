"""A table of offsets, in any of its layouts, as the half-sections of a hull."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from impulsea.meshing.offset_list import bare_list, headed_list
from impulsea.meshing.offset_matrix import matrix
from impulsea.meshing.offset_points import OffsetPoints
from impulsea.meshing.offset_slips import refuse_slips
from impulsea_common.console import log
from impulsea_common.decks.cells import read_sheet
from impulsea_common.decks.stated_units import METRE, Unit
from impulsea_common.errors import Place
from impulsea_common.units import Array

# Points this close along the hull, as a share of its length, may belong to one station.
_SAME_STATION = 1e-3
# Past these ratios of beam to length, and of any two sizes, the columns differ in their units.
_WIDEST, _MOST_SLENDER = 30.0, 300.0
# A lone point this many lengths beyond the stations is no stem.
_FARTHEST_END = 2.0


@dataclass(frozen=True, eq=False)
class Section:
    """`points` (points, 2) holds half-breadth and height, from the centreline at the keel up."""

    x: float
    points: Array


@dataclass(frozen=True, eq=False)
class Offsets:
    """A hull in metres, or in the table's own numbers if it states no unit.

    `sections` go by rising x. `profile` (points, 2) holds x and z of the points on the centreline
    that belong to no station, in the table's order. `unit` is the metres in a unit of its heights.
    """

    sections: list[Section]
    profile: Array
    unit: float | None


def _units(points: OffsetPoints, path: Path) -> list[Unit]:
    """Of x, y and z; none if the table states none. A column without one follows the others."""
    stated = {unit for unit in points.units if unit}
    if len(stated) > 1 and not all(points.units):
        missing = ("x", "the half-breadths", "the heights")[points.units.index(None)]
        raise Place(path).error(
            f"the table mixes {' and '.join(sorted(unit.symbol for unit in stated))}, and gives "
            f"no unit for {missing}; state each, as in 'x (m)', 'z (mm)' or 'WL 1500 mm'"
        )
    units = [unit or next(iter(stated)) for unit in points.units] if stated else []
    if len(stated) == 1 and units[0] != METRE:
        log.info(f"{path}: the offsets are converted from {units[0].symbol} to m.")
    elif len(stated) > 1:
        x, y, z = (unit.symbol for unit in units)
        log.info(f"{path}: x in {x}, half-breadths in {y} and heights in {z} are converted to m.")
    return units


def _require_proportion(values: Array, stated: bool, path: Path) -> None:
    length, beam, depth = sizes = (
        np.ptp(values[:, 0]),
        2 * values[:, 1].max(),
        np.ptp(values[:, 2]),
    )
    slender = not stated and max(sizes) > _MOST_SLENDER * min(sizes) > 0
    if slender or beam > _WIDEST * length:
        raise Place(path).error(
            f"the hull would be {length:g} long, {beam:g} wide and {depth:g} deep, so the columns "
            "seem to differ in their units; state each, as in 'x (m)', 'y (mm)' or 'WL 1500 mm'"
        )


def _second_outline(rows: list[int], others: list[int], heights: Array) -> bool:
    """Whether two sets of points each go round a section, as they do at a step in the hull."""
    mine, theirs = heights[rows], heights[others]
    overlap = min(mine.max(), theirs.max()) > max(mine.min(), theirs.min())
    apart = min(rows) > max(others) or max(rows) < min(others)
    return (overlap and apart) or len(np.intersect1d(mine, theirs)) > 1


def _stations(values: Array, rows: Array) -> list[Array]:
    """The rows of each station, by rising x, and from its keel up."""
    exact: dict[float, list[int]] = {}
    for row in rows.tolist():
        exact.setdefault(values[row, 0], []).append(row)
    tolerance = _SAME_STATION * np.ptp(values[:, 0])
    groups: list[list[int]] = []
    places = np.full(len(exact), np.inf)
    for x, own in sorted(exact.items(), key=lambda item: -len(item[1])):
        nearest = int(np.abs(places[: len(groups) + 1] - x).argmin())
        close = abs(places[nearest] - x) <= tolerance
        if close and not _second_outline(own, groups[nearest], values[:, 2]):
            groups[nearest] += own
        else:
            places[len(groups)] = x
            groups.append(own)
    stations = [np.sort(groups[index]) for index in np.argsort(places[: len(groups)])]
    return [
        own if tuple(values[own[0], :0:-1]) <= tuple(values[own[-1], :0:-1]) else own[::-1]
        for own in stations
    ]


def _refuse_strays(points: OffsetPoints, stations: list[Array], path: Path) -> None:
    """A station of one point is an end of the hull, or else a mistyped x."""
    x, y = points.values[:, 0], points.values[:, 1]
    full = [rows for rows in stations if len(rows) > 1]
    if len(full) < 2:
        return
    aft, fore, in_full = x[full[0][0]], x[full[-1][0]], set(np.concatenate(full).tolist())
    for index, (row, *others) in enumerate(stations):
        if others:
            continue
        beyond = max(aft - x[row], x[row] - fore)
        amid = {row - 1, row + 1} <= in_full and abs(x[row + 1] - x[row - 1]) < (fore - aft) / 2
        inner = y[row] > 0 and 0 < index < len(stations) - 1
        if inner or amid or not 0 < beyond < _FARTHEST_END * (fore - aft):
            raise Place(path, int(points.lines[row])).error(
                f"this is the only point at x = {x[row]:g}, which is no station. Correct its x; "
                "or, if it lies on the profile, name it 'stem' or 'stern' in a first column"
            )


def _read_points(path: Path) -> OffsetPoints:
    sheet = read_sheet(path)
    points = headed_list(sheet) or matrix(sheet) or bare_list(sheet)
    for row in np.nonzero(points.values[:, 1] < 0)[0][:1]:
        raise Place(path, int(points.lines[row])).error(
            f"the half-breadth y = {points.values[row, 1]:g} is negative; give one side, y >= 0"
        )
    return points


def read_offsets(path: Path) -> Offsets:
    """The rows of one station share an x, and follow its outline either way."""
    points = _read_points(path)
    values, too_few = points.values, "the table needs at least two stations, at different x"
    if not len(values):
        raise Place(path).error(too_few)
    # A station may be named `stern` too; then it has breadth.
    wide = values[points.on_profile & (values[:, 1] > 0), 0]
    on_profile = points.on_profile & ~np.isin(values[:, 0], wide)
    stations = _stations(values, np.nonzero(~on_profile)[0])
    if len(stations) < 2:
        raise Place(path).error(too_few)
    _refuse_strays(points, stations, path)
    ends = [rows[0] for rows in stations if len(rows) == 1 and values[rows[0], 1] == 0]
    if len(stations) - len(ends) > 1:
        on_profile[ends] = True
        stations = [rows for rows in stations if not on_profile[rows[0]]]
    refuse_slips(values, stations, points.lines, path)
    if (spread := max(np.ptp(values[rows, 0]) for rows in stations)) > 0:
        log.info(f"{path}: points whose x differs by up to {spread:.3g} are taken as one station.")
    units = _units(points, path)
    values = values * ([unit.size for unit in units] or 1.0)
    _require_proportion(values, all(points.units), path)
    sections = [
        Section(
            float(np.sort(values[rows, 0])[len(rows) // 2]),
            np.vstack([[0.0, values[rows[0], 2]], values[rows, 1:]]),
        )
        for rows in stations
    ]
    return Offsets(sections, values[on_profile][:, ::2], units[2].size if units else None)
