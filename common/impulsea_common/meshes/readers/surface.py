"""What a foreign file holds, and the unit that its header may state."""

import re
from dataclasses import field

from impulsea_common.console import log
from impulsea_common.decks.stated_units import Unit, unit_named
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

_STATEMENTS = re.compile(
    r"(?<![a-z])units?\b[\s:=\"']*(?:(?:are|is|in)[\s:]+)*([a-z]+)"
    r"|\b(?:uses|in)\s+([a-z]+)\b(?![/^-])"
    r"|[(\[]\s*([a-z]+)\s*[)\]](?![\s:=]*\d)"
)


@frozen
class Surface:
    """`vertices` is (facets, 4, 3). It, `waterline` and `gravity` are in the file's numbers."""

    vertices: Array
    unit: Unit | None = None
    symmetry: Symmetry = field(default_factory=Symmetry)
    waterline: float = 0.0
    gravity: float | None = None


def _lengths(words: list[str]) -> set[Unit]:
    return {unit for word in words if (unit := unit_named(word)) and unit.kind == "length"}


def unit_in(comments: bytes, place: Place) -> Unit | None:
    """From such as `UNITS=MM`, `File units = inches`, `uses centimeters` or `hull (mm)`."""
    text = comments[:8192].decode("ascii", "replace").lower()
    stated = _lengths(["".join(groups) for groups in _STATEMENTS.findall(text)])
    named = stated | _lengths(re.findall(r"\b(?:to|from)\s+(?!in\b)([a-z]+)\b", text))
    if stated and len(named) > 1:
        symbols = " and ".join(sorted(unit.symbol for unit in named))
        log.warning(f"{place}: the header speaks of {symbols}, so no unit is taken from it.")
        return None
    return stated.pop() if stated else None
