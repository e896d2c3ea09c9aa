"""A mass distribution as a table: a list of weights, or a curve of mass over length."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.cells import Row, Sheet, cell_number, is_numeric, read_sheet
from impulsea_common.decks.columns import Header, find_header, unheaded
from impulsea_common.decks.mass_units import mass_conversion, mass_unit_in, without_mass_unit
from impulsea_common.decks.records import NamedFile
from impulsea_common.decks.stated_units import (
    Heading,
    conversion,
    length_unit_for,
    stated_unit,
    title_unit,
)
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.loading.blocks import MassBlocks, blocks_of, fault_of
from impulsea_common.units import Array

_END = r"(?:end|limit|extent|edge|pos|position)?x?"
# The names of each column, in lower case and without spaces or marks.
_NAMES = {
    "aft": rf"x?(?:aft|from|start|begin){_END}|x(?:a|1|min)",
    "fore": rf"x?(?:fore?|fwd|forward|to|end){_END}|x(?:f|2|max)",
    "mass": r"(?:total|block|item)?(?:mass|weight)(?:es|s|per.*)?|wt|w|m|total",
    "x": r"x|lcg|xg|xcg|xcog|cgx|cogx|longarm|position",
    "y": r"y|tcg|yg|ycg|ycog|cgy|cogy|transarm",
    "z": r"z|zg|zcg|zcog|cgz|cogz",
    "vcg": r"vcg|kg|vertarm",
    "roll radius": r"rollradius(?:ofgyration)?|radiusofgyration|[kr](?:xx?|44)",
}
_IN_ORDER = ("aft", "fore", "mass", "y", "z", "roll radius")
_SUM = re.compile(r"(?i)\W*(?:grand |sub\W?)?(?:totals?|sum)\b")
_ROUNDED_SUM = 0.005
_PER_LENGTH = re.compile(r"(?:/\s*|\bper[\s_]+)(m\b|met|ft\b|foot|(?:unit[\s_]+)?length)")
_FORMS = (
    "expected columns x_aft, x_fore and mass; or lcg and mass; or x and a mass per length, as in "
    "`mass (t/m)`"
)


def _role(column: Heading) -> str:
    for text in (column.name, without_mass_unit(column.name)):
        name = re.sub(r"[\W_]", "", text)
        if role := next((r for r, names in _NAMES.items() if re.fullmatch(names, name)), ""):
            return role
    return ""


def _is_header(headings: list[Heading]) -> bool:
    roles = set(map(_role, headings))
    return "mass" in roles and ("x" in roles or {"aft", "fore"} <= roles)


def _header_in_comment(sheet: Sheet) -> Header | None:
    """As numpy and many scripts write one."""
    for line in reversed(sheet.comments):
        text = line.lstrip(' \t,;"#!%/').strip()
        words = re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", text)
        cells = re.split(r"\s*[;,\t|]\s*", text) if re.search(r"[;,\t|]", text) else words
        rows = [Row(cells, Place(sheet.path)), *sheet.rows]
        found = find_header(Sheet(sheet.path, rows, sheet.comments), _is_header)
        if found and all(len(row.cells) == len(cells) for row in found.rows):
            return found
    return None


def _named_columns(header: Header, path: Path) -> dict[str, int]:
    roles, columns = [_role(column) for column in header.headings], {}
    for role in filter(None, dict.fromkeys(roles)):
        found = [index for index, own in enumerate(roles) if own == role]
        totals = [index for index in found if "total" in header.headings[index].name]
        if len(found := totals or found) > 1:
            names = " and ".join(f"'{header.written[index].strip()}'" for index in found)
            raise Place(path).error(f"the columns {names} could each be the {role}; keep one")
        columns[role] = found[0]
    if ("aft" in columns) != ("fore" in columns):
        raise Place(path).error("only one end of each block is named; head them x_aft and x_fore")
    if {"z", "vcg"} <= columns.keys():
        raise Place(path).error("both z and a VCG are given; keep one")
    return columns


def _layout(sheet: Sheet) -> tuple[Header, dict[str, int]]:
    """With no header the columns come in order, perhaps after one of labels."""
    if header := find_header(sheet, _is_header) or _header_in_comment(sheet):
        return header, _named_columns(header, sheet.path)
    header = unheaded(sheet)
    labelled = bool(header.rows) and not any(is_numeric(row.cells[0]) for row in header.rows)
    count = len(header.headings) - labelled
    if count not in (3, 5, 6) or any(column.name for column in header.headings):
        raise Place(sheet.path).error(f"{_FORMS}, under a header that names them")
    return header, {role: labelled + index for index, role in enumerate(_IN_ORDER[:count])}


def _is_title(row: Row, columns: dict[str, int]) -> bool:
    if len(row.cells) == 1:
        return not is_numeric(row.cells[0].split()[0])
    return not any(row.cell(column) for column in columns.values())


def _without_sums(rows: list[Row], column: int) -> list[Row]:
    """A row that is called a total must be that of rows next to it, or a mass would be lost."""
    labels = [next(filter(_SUM.match, row.cells), "") for row in rows]
    masses = [
        cell_number(row.cell(column), "mass", row.place) if row.cell(column) else 0.0
        for row in rows
    ]
    running = np.cumsum([0, *np.where(list(map(bool, labels)), 0, masses)])
    for row, label, mass, above in zip(rows, labels, masses, running, strict=False):
        if label and np.abs(np.abs(running - above) - mass).min() > _ROUNDED_SUM * mass:
            raise row.place.error(
                f"'{label[:40]}' is not the sum of the masses above or below it. Remove the row, "
                "or rename it if it is a mass of its own"
            )
    return [row for row, label in zip(rows, labels, strict=True) if not label]


@frozen
class _Entries:
    """Each column's numbers, which are NaN where a cell is blank or there is no such column."""

    values: dict[str, Array]
    places: list[Place]

    def __getitem__(self, role: str) -> Array:
        return self.values.get(role, np.full(len(self.places), np.nan))

    @property
    def others(self) -> Array:
        """(rows, 3): y, z and the roll radius."""
        heights = self["vcg" if "vcg" in self.values else "z"]
        return np.column_stack([self["y"], heights, self["roll radius"]])


def _entries(header: Header, columns: dict[str, int], path: Path, gravity: float) -> _Entries:
    """With lengths in the mesh's unit."""
    kept = _without_sums([r for r in header.rows if not _is_title(r, columns)], columns["mass"])
    rows = replace(header, rows=kept).full_rows(columns["mass"] + 1)
    if not rows:
        raise Place(path).error("there is no row of numbers under the header")
    lengths = [role for role in columns if role != "mass"]
    units = {r: stated_unit(header.headings[columns[r]], "length", Place(path)) for r in lengths}
    usual = title_unit(header.titles, "length", Place(path))
    usual = usual or next(filter(None, units.values()), None)
    values = {}
    for role, column in columns.items():
        name, needed = header.headings[column].name or role, role == "mass"
        values[role] = np.array(
            [
                cell_number(cell, name, row.place)
                if (cell := row.cell(column)) or needed
                else np.nan
                for row in rows
            ]
        )
        if not needed:
            values[role] *= conversion(
                units[role] or usual, length_unit_for(gravity), f"'{name}'", Place(path)
            )
    return _Entries(values, [row.place for row in rows])


def _with_centre(row: Array, x: float, place: Place) -> list[Array]:
    """One block; or two that meet at the centre `x`, whose masses put their own centre there."""
    aft, fore, mass = row[:3]
    if fault := fault_of(row):
        raise place.error(fault)
    if np.isnan(x) or abs(x - (aft + fore) / 2) <= 1e-9 * max(abs(aft), abs(fore)):
        return [row]
    if not aft <= x <= fore:
        raise place.error(f"its centre, {x:g}, is not between its ends, {aft:g} and {fore:g}")
    share = (fore - x) / (fore - aft)
    return [np.r_[aft, x, mass * share, row[3:]], np.r_[x, fore, mass * (1 - share), row[3:]]]


def _weights(entries: _Entries, per_length: bool) -> list[Array]:
    """A row that has a centre but no ends is a point mass."""
    blocks = []
    for aft, fore, x, mass, others, place in zip(
        *(entries[role] for role in ("aft", "fore", "x", "mass")),
        entries.others,
        entries.places,
        strict=True,
    ):
        is_point = np.isnan(aft) and np.isnan(fore) and not per_length
        ends = np.array([x, x] if is_point else [aft, fore])
        if np.isnan(ends).any():
            raise place.error("this mass has no place; give both its ends, or else its centre")
        whole = mass * (np.ptp(ends) if per_length else 1)
        blocks += _with_centre(np.r_[ends, whole, others], x, place)
    return blocks


def _curve(entries: _Entries) -> list[Array]:
    """The mass per length is straight between stations. A station given twice makes a step."""
    x, curve, blocks = entries["x"], entries["mass"], []
    for station, value, place in zip(x, curve, entries.places, strict=True):
        if np.isnan(station) or value < 0:
            raise place.error("each row of a curve needs its x, and a mass that is not negative")
    order = range(len(x)) if x[0] <= x[-1] else range(len(x))[::-1]
    for aft, fore in pairwise(order):
        if (length := x[fore] - x[aft]) < 0:
            raise entries.places[fore].error("the stations of a curve must be in order of x")
        if length and (both := curve[aft] + curve[fore]):
            centre = x[aft] + length * (both + curve[fore]) / (3 * both)
            others = curve[[aft, fore]] @ entries.others[[aft, fore]] / both
            row = np.r_[x[aft], x[fore], length * both / 2, others]
            blocks += _with_centre(row, centre, entries.places[fore])
    return blocks


def _mass_factor(header: Header, written: str, path: Path, gravity: float, density: float) -> float:
    """To the density's unit of mass, and over the mesh's unit if it is per length."""
    stated = [own for title in header.titles if (own := mass_unit_in(title, is_title=True))]
    if not (unit := mass_unit_in(written)) and len(set(stated)) > 1:
        raise Place(path).error(
            "the title or comments speak of several units of mass; put the unit in the heading, as "
            "in `mass (t)`"
        )
    factor = mass_conversion(unit or next(iter(stated), None), gravity, density, Place(path))
    per, own = _PER_LENGTH.search(written), length_unit_for(gravity)
    if per and own and per[1][0] in "mf":
        factor *= own.size / (1.0 if per[1][0] == "m" else 0.3048)
    return factor


def read_mass_table(path: Path, gravity: float, density: float) -> MassBlocks:
    """In the units of length and mass that `gravity` and `density` imply."""
    header, columns = _layout(read_sheet(path))
    entries, written = _entries(header, columns, path, gravity), header.written[columns["mass"]]
    per_length = bool(_PER_LENGTH.search(written.lower()))
    is_curve = per_length and "aft" not in columns
    rows = np.reshape(_curve(entries) if is_curve else _weights(entries, per_length), (-1, 6))
    rows[:, 2] *= _mass_factor(header, written.lower(), path, gravity, density)
    if not rows[:, 2].sum() > 0:
        raise Place(path).error("the masses add up to nothing")
    if over_keel := "vcg" in columns:
        if np.nansum(rows[:, 2] * rows[:, 4]) < 0:
            raise Place(path).error(
                "a VCG is a height over the keel, but these are mostly negative; head the column z "
                "if they are in the body's axes"
            )
        log.info(f"{path}: each VCG is taken as a height over the hull's lowest point.")
    return blocks_of(rows, over_keel)


def blocks_in(
    given: MassBlocks | NamedFile | None, gravity: float, density: float
) -> MassBlocks | None:
    if given is None or isinstance(given, MassBlocks):
        return given
    return read_mass_table(given.find("mass distribution"), gravity, density)
