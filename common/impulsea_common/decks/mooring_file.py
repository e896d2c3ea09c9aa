"""A MoorDyn input file, of version 1 or 2, as its manual lays them out.

It is read here rather than by MoorPy or MoorDyn, as they read the two versions differently, and
MoorDyn may end the process on a bad one.
"""

import math
import re
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.mooring_tables import Row, Section, read_sections
from impulsea_common.errors import Place
from impulsea_common.mooring import Hold, Line, LineType, Mooring, Point
from impulsea_common.units import Array

_MOST_ITEMS, _MOST_SEGMENTS = 100_000, 2000
_ANCHORED, _COUPLED = ("fixed", "fix", "anchor"), ("vessel", "ves", "coupled", "cpld", "fairlead")
_FREE = ("free", "connect", "con", "point")
_REFUSED = {
    "RODS": "rods cannot be used; give a buoy or a clump weight as a Free point",
    "FAILURE": "a line cannot be made to fail; for a damaged mooring, leave that line out",
    "CONTROL": "a line's length cannot be controlled; remove these rows",
    "EXTERNAL LOADS": "these loads cannot be used; give the body a steady force instead",
}
_OPTIONS = {
    "WtrDpth": ("wtrdpth", "depth"),
    "rho": ("rho", "rhow", "wtrdnsty"),
    "kBot": ("kbot", "kb"),
    "cBot": ("cbot", "cb"),
    "dtM": ("dtm", "dt"),
    "FrictionCoefficient": ("frictioncoefficient",),
    "FricDamp": ("fricdamp", "cv"),
    "StatDynFricScale": ("statdynfricscale", "mc"),
}
_NOT_USED = {
    "the lines feel no waves, and no current but the one that is given with the body": (
        "wavekin",
        "waterkin",
        "currents",
    ),
    "the sea bed's friction is taken only from FrictionCoefficient": ("mu_kt", "mu_ka"),
}


def _line_type(row: Row, section: Section) -> LineType:
    if row.is_number(2) and len(row.words) > 3 and not row.is_number(3):
        raise row.place.error(
            f"EA = '{row.words[3][:40]}' is not a number, and a table of tension against strain "
            "cannot be used; give the stiffness at the working tension"
        )
    has_bending = row.is_number(9) or section.heading(5) == "ei"
    first = 5 + has_bending
    # Version 1 has the added masses before the drags, and so has an early form of version 2.
    masses_first = section.heading(first) == "can" or not has_bending
    columns = (2, 0, 3, 1) if masses_first else (0, 1, 2, 3)
    stiffness = row.numbers(3, "EA")
    if min(stiffness[:2]) <= 0:
        raise row.place.error(f"EA = {row.words[3]} must be above zero")
    return LineType(
        row.place,
        row.positive(1, "Diam"),
        row.positive(2, "MassDen"),
        stiffness,
        row.numbers(4, "BA/-zeta"),
        row.positive(5, "EI", or_zero=True) if has_bending else 0.0,
        tuple(
            row.positive(first + column, name, or_zero=True)
            for column, name in zip(columns, ("Cd", "Ca", "CdAx", "CaAx"), strict=True)
        ),
    )


def _numbered(section: Section) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    for row in section.rows:
        if (number := row.whole(0, "ID", _MOST_ITEMS)) in rows:
            raise row.place.error(f"ID {number} is already used on line {rows[number].place.line}")
        rows[number] = row
    return rows


def _vector(row: Row, first: int, names: str) -> Array:
    return np.array([row.number(first + i, name) for i, name in enumerate(names.split())])


def _bodies(section: Section | None) -> dict[int, tuple[int | None, Array, Array]]:
    """Each one's index among the coupled bodies, or None if it is fixed; its origin and axes."""
    from scipy.spatial.transform import Rotation

    bodies, coupled = {}, 0
    for number, row in (_numbered(section) if section else {}).items():
        kind = row.word(1, "Attachment").lower()
        if kind not in (*_ANCHORED, *_COUPLED):
            raise row.place.error(
                f"a body must be Coupled or Fixed, not '{row.words[1][:40]}'. Make a floater that "
                "was solved Coupled, and give a buoy as a Free point"
            )
        is_coupled = kind in _COUPLED
        if is_coupled and any(row.is_number(c) and row.number(c, "Mass") for c in (8, 11)):
            log.warning(
                f"{row.place}: this body's mass and volume are not used; those of the loading and "
                "the mesh are."
            )
        axes = Rotation.from_euler("xyz", _vector(row, 5, "r0 p0 y0"), degrees=True).as_matrix()
        bodies[number] = coupled if is_coupled else None, _vector(row, 2, "X0 Y0 Z0"), axes
        coupled += is_coupled
    return bodies


def _point(row: Row, bodies: dict[int, tuple[int | None, Array, Array]]) -> Point:
    on_bed = row.word(4, "Z").lower() in ("seabed", "depth")
    position = np.append(_vector(row, 2, "X Y"), math.nan if on_bed else row.number(4, "Z"))
    kind, digits = re.findall(r"(\D*)(\d{0,9})", row.words[1].lower())[0]
    body: int | None = 0
    if kind in ("body", "b") and digits:
        if int(digits) not in bodies:
            raise row.place.error(f"there is no body {int(digits)} under BODIES")
        body, origin, axes = bodies[int(digits)]
        hold, position = Hold.ANCHOR if body is None else Hold.FAIRLEAD, origin + axes @ position
    elif kind in ("turbine", "t") and int(digits or 0):
        hold, body = Hold.FAIRLEAD, int(digits) - 1
    elif kind in (*_ANCHORED, *_COUPLED, *_FREE) and not digits:
        hold = Hold.FREE if kind in _FREE else Hold.FAIRLEAD if kind in _COUPLED else Hold.ANCHOR
    else:
        raise row.place.error(
            f"a point cannot be '{row.words[1][:40]}'; give Fixed, Free, Vessel, or such as Body2 "
            "or Turbine2"
        )
    if on_bed and (hold is Hold.FAIRLEAD or digits):
        raise row.place.error("a point on a body needs a number for its Z")
    # Version 1 has a steady force before the last two columns.
    has_force = row.is_number(9)
    point = Point(
        row.place,
        hold,
        position,
        body or 0,
        hold is Hold.FAIRLEAD and kind not in ("body", "b"),
        row.number(5, "Mass"),
        row.positive(6, "Volume", or_zero=True),
        _vector(row, 7, "FX FY FZ") if has_force else np.zeros(3),
        row.positive(7 + 3 * has_force, "CdA", or_zero=True),
        row.positive(8 + 3 * has_force, "Ca", or_zero=True),
    )
    if hold is Hold.FAIRLEAD and (point.mass or point.volume or point.force.any()):
        log.warning(f"{row.place}: a fairlead's own mass, volume and force are not used.")
    elif hold is Hold.FREE and point.force.any():
        log.warning(
            f"{row.place}: FX, FY and FZ are taken in newtons, as MoorDyn takes them, whatever "
            "the heading says."
        )
    return point


def _end(row: Row, column: int, points: list[int]) -> int:
    word = row.word(column, "attachment")
    found = re.fullmatch(r"(?:c|con|p|point)?(\d{1,9})(?:\.0*)?", word.lower())
    if not found or int(found[1]) not in points:
        raise row.place.error(f"there is no point {word[:40]} for this line to end at")
    return points.index(int(found[1]))


def _lines(
    section: Section, types: dict[str, LineType], points: list[int], old: bool
) -> list[Line]:
    """Version 1 gives the length before the ends. `old` decides if there are no headings."""
    length_first = "len" in section.heading(2) or (old and "len" not in section.heading(4))
    end, length = (4, 2) if length_first else (2, 4)
    lines = []
    for number, row in _numbered(section).items():
        name = row.word(1, "LineType")
        alike = [kind for own, kind in types.items() if own.casefold() == name.casefold()]
        if name not in types and len(alike) != 1:
            raise row.place.error(f"there is no line type '{name[:40]}'; there are {list(types)}")
        ends = _end(row, end, points), _end(row, end + 1, points)
        if ends[0] == ends[1]:
            raise row.place.error("both ends of this line are at one point")
        size = row.positive(length, "UnstrLen"), row.whole(length + 1, "NumSegs", _MOST_SEGMENTS)
        lines.append(Line(row.place, number, types.get(name) or alike[0], ends, *size))
    return lines


def _options(section: Section | None) -> dict[str, float]:
    options = {}
    for row in (row for row in (section.rows if section else ()) if len(row.words) > 1):
        value, key = row.words[0].lower(), row.words[1].lower()
        name = next((name for name, keys in _OPTIONS.items() if key in keys), None)
        if key == "seafloorfile" or (name == "WtrDpth" and re.search(r"\.[a-z]{3}", value)):
            raise row.place.error("a sea bed from a file cannot be used; give WtrDpth as a number")
        if name and value != "default":
            options[name] = row.positive(0, row.words[1], or_zero=True)
        for cause, keys in _NOT_USED.items():
            if key in keys and not re.fullmatch(r"[0.]+|none|null", value):
                log.warning(f"{row.place}: {row.words[1]} is not used: {cause}.")
    return options


def _check_joins(points: list[Point], lines: list[Line], path: Path) -> None:
    joined = {end for line in lines for end in line.ends}
    for index, point in enumerate(points):
        if point.hold is Hold.FREE and index not in joined:
            raise point.place.error("no line ends at this free point; remove it")
    if not any(points[end].hold is Hold.FAIRLEAD for end in joined):
        raise Place(path).error(
            "no line ends at a body; make each fairlead a Vessel point, or put it on a Coupled body"
        )


def read_mooring(path: Path) -> Mooring:
    sections = read_sections(path)
    for name, cause in _REFUSED.items():
        if name in sections and sections[name].rows:
            raise sections[name].rows[0].place.error(cause)
    for name in ("LINE TYPES", "POINTS", "LINES"):
        if name not in sections or not sections[name].rows:
            raise Place(path).error(
                f"there are no rows under a line such as '--- {name} ---', which a MoorDyn input "
                "file must have"
            )
    types: dict[str, LineType] = {}
    for row in sections["LINE TYPES"].rows:
        if first := types.get(row.words[0]):
            raise row.place.error(f"this line type is already given on line {first.place.line}")
        types[row.words[0]] = _line_type(row, sections["LINE TYPES"])
    bodies, rows = _bodies(sections.get("BODIES")), _numbered(sections["POINTS"])
    points = [_point(row, bodies) for row in rows.values()]
    old = not sections["LINE TYPES"].rows[0].is_number(9)
    lines = _lines(sections["LINES"], types, list(rows), old)
    _check_joins(points, lines, path)
    return Mooring(path, tuple(points), tuple(lines), _options(sections.get("OPTIONS")))
