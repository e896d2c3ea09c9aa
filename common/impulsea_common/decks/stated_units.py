"""The units that a table states, in its headings, in a row of their own or in its title."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import normalize

from impulsea_common.console import log
from impulsea_common.errors import Place

STANDARD_GRAVITY = 9.80665
# Wide enough for a gravity rounded to 10 or to 32.
_GRAVITY_TOLERANCE = 0.03


class Unit(NamedTuple):
    """`size` is in metres, seconds or radians, by its `kind`."""

    symbol: str
    kind: str
    size: float


METRE, SECOND = Unit("m", "length", 1.0), Unit("s", "time", 1.0)
_SPELLINGS = {
    METRE: "m|met(?:re|er)s?",
    Unit("mm", "length", 1e-3): "mm|millimet(?:re|er)s?",
    Unit("cm", "length", 1e-2): "cm|centimet(?:re|er)s?",
    Unit("dm", "length", 0.1): "dm|decimet(?:re|er)s?",
    Unit("km", "length", 1e3): "km|kilomet(?:re|er)s?",
    Unit("ft", "length", 0.3048): "ft|feet|foot",
    Unit("in", "length", 0.0254): "in|ins|inch|inches",
    SECOND: "s|secs?|seconds?",
    Unit("ms", "time", 1e-3): "ms|msecs?|milliseconds?",
    Unit("min", "time", 60.0): "mins?|minutes?",
    Unit("h", "time", 3600.0): "h|hrs?|hours?",
    Unit("days", "time", 86400.0): "days?",
    Unit("rad", "angle", 1.0): "rad|radians?",
    Unit("deg", "angle", 0.017453292519943295): "deg|degrees?|\u00b0",
}
_ANY = "|".join(_SPELLINGS.values())
_BRACKET = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
# The patterns that hold every spelling are slow to compile, so that is left until they are used.
_SUFFIX = rf"(?:[\s_/,]+in\s+|[\s_/,]+|(?<=\d))({_ANY})\.?$"
_WITHIN = rf"(?:^|\bin\s+|,\s*)({_ANY})(?:$|[\s,;.])"
_NO_UNIT = re.compile(r"[-\u2013\u2014\s]*|[(\[][-\u2013\u2014\s1]*[)\]]")
# What a bracket may hold that is plainly a direction or a datum.
_REMARKS = re.compile(r"up|down|fwd|forward|aft|port|stbd|starboard|[af]p|[bc]l|[xyzt]|.*[\W\d].*|")
# `in mm`, `units: mm`, `(mm)` or `, metres.`, but not the unit of one figure: `Lpp (m) = 175`.
_IN_TITLE = (
    rf"(?:(?:\bin\s+|\bunits?\b(?:\s+(?:are|is))?[\s:=,]+)({_ANY})(?![\w/^-])"
    rf"|[(\[]\s*({_ANY})\s*[)\]]"
    rf"|(?:^\W*|(?<!\d)[,;:]\s*|,\s+)(?!in\b|min\b|\w\b)({_ANY})\s*(?=$|[,;.\"]))"
    r"(?![\s:=,;\")\]]*[-+]?\d)"
)
_ASIDE = re.compile(r"\((?:[^()\s]+\s+){3,}[^()]*\)")


class Heading(NamedTuple):
    """`name` is in lower case, without brackets or unit. `unknown` stands where a unit would."""

    name: str
    unit: Unit | None = None
    unknown: str = ""


def unit_named(text: str) -> Unit | None:
    word = text.lower().strip("()[]{}. ")
    return next((unit for unit, names in _SPELLINGS.items() if re.fullmatch(names, word)), None)


def heading(cell: str, under: str = "") -> Heading:
    """`under` is the column's cell in a row of units."""
    text = normalize("NFKC", cell).lower()
    name = " ".join(_BRACKET.sub(" ", text).split())
    notes = [under.lower().strip("()[]"), *_BRACKET.findall(text)]
    if suffix := re.search(_SUFFIX, name):
        name, notes = name[: suffix.start()], [*notes, suffix[1]]
    for note in notes:
        if found := re.search(_WITHIN, note.strip()):
            return Heading(name, unit_named(found[1]))
    return Heading(name, None, next((n for n in notes if not _REMARKS.fullmatch(n.strip())), ""))


def is_row_of_units(cells: list[str]) -> bool:
    units = [bool(unit_named(cell) or _NO_UNIT.fullmatch(cell)) for cell in cells]
    worded = not any(re.match(r"[-+.]*\d", cell) for cell in cells)
    return worded and (2 * sum(units) > len(units) or unit_named(cells[0]) is not None)


def title_unit(titles: Iterable[str], kind: str, place: Place) -> Unit | None:
    """The unit of this kind that the lines round a table give to all of it."""
    found = {
        unit
        for title in titles
        for match in re.finditer(_IN_TITLE, _ASIDE.sub("", title.lower()))
        if (unit := unit_named(match[match.lastindex or 0])) and unit.kind == kind
    }
    if len(found) > 1:
        symbols = sorted(unit.symbol for unit in found)
        raise place.error(
            f"the title or comments speak of {' and of '.join(symbols)}; put each column's unit "
            f"in its heading, in brackets: ({symbols[0]})"
        )
    return found.pop() if found else None


def stated_unit(column: Heading, kind: str, place: Place) -> Unit | None:
    if column.unit and column.unit.kind != kind:
        raise place.error(f"'{column.name}' is in {column.unit.symbol}, which is no {kind}")
    if column.unknown:
        known = ", ".join(unit.symbol for unit in _SPELLINGS if unit.kind == kind)
        log.warning(
            f"{place}: '{column.unknown}', by '{column.name}', is not a unit that can be "
            f"converted ({known}), and is ignored."
        )
    return column.unit


def length_unit_for(gravity: float) -> Unit | None:
    """A deck names no unit of length, but its gravity shows it: 32.17 means feet."""
    for unit in _SPELLINGS:
        ratio = gravity * unit.size / STANDARD_GRAVITY
        if unit.kind == "length" and abs(ratio - 1) < _GRAVITY_TOLERANCE:
            return unit
    return None


def conversion(stated: Unit | None, wanted: Unit | None, what: str, place: Place) -> float:
    """The factor from one unit to the other, which is reported."""
    if stated is None or stated == wanted:
        return 1.0
    if wanted is None:
        log.warning(
            f"{place}: {what} is in {stated.symbol}, but the gravity fits no unit of length, so "
            "the numbers are taken as they stand."
        )
        return 1.0
    log.info(f"{place}: {what} is converted from {stated.symbol} to {wanted.symbol}.")
    return stated.size / wanted.size
