"""The unit of mass that a table states, and the one that a deck's density implies."""

import re

from impulsea_common.console import log
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, Unit, length_unit_for
from impulsea_common.errors import Place

_POUND, _FOOT, _SEA_WATER = 0.45359237, 0.3048, 1025.0
_KILOGRAM, _TONNE = Unit("kg", "mass", 1.0), Unit("t", "mass", 1e3)
_SLUG, _TON = Unit("slugs", "mass", _POUND * STANDARD_GRAVITY / _FOOT), Unit("tons", "mass", 0.0)
# In kilograms. A weight stands for the mass that has it.
_SPELLINGS = {
    _KILOGRAM: "kgs?|kgf|kilograms?",
    _TONNE: "t|te|mt|tonnes?|metric[ _]ton(?:ne)?s?",
    Unit("long tons", "mass", 2240 * _POUND): "lt|ltons?|long[ _]tons?",
    Unit("short tons", "mass", 2000 * _POUND): "short[ _]tons?",
    _TON: "tons?",
    Unit("lb", "mass", _POUND): "lbs?|lbf|pounds?",
    Unit("kips", "mass", 1000 * _POUND): "kips?",
    _SLUG: "slugs?",
    Unit("g", "mass", 1e-3): "g|grams?",
    Unit("N", "mass", 1 / STANDARD_GRAVITY): "n|newtons?",
    Unit("kN", "mass", 1e3 / STANDARD_GRAVITY): "kn",
    Unit("MN", "mass", 1e6 / STANDARD_GRAVITY): "mn",
}
_ANY = "|".join(_SPELLINGS.values())
_IN_HEADING = re.compile(rf"(?<=[\W_])({_ANY})(?![^\W_])")
_IN_TITLE = re.compile(
    rf"(?:\bin\s+|\bunits?\b[^.\d]*?[\s:=,]|[(\[])({_ANY})(?![\w-])(?![\s:=,;\")\]]*[-+]?\d)"
)
_AT_END = re.compile(rf"[\s_/,]+(?:in[\s_]+)?(?:{_ANY})(?![^\W_]).*")
_OF_DECKS = _KILOGRAM, _TONNE, _SLUG, Unit("lbf s2/in", "mass", 12 * _SLUG.size)
# From fresh water to brine, the density is within this share of sea water's.
_ANY_WATER = 0.1


def without_mass_unit(name: str) -> str:
    return _AT_END.sub("", name)


def mass_unit_in(text: str, is_title: bool = False) -> Unit | None:
    """`text` is a heading, which names the unit after its first word, or else a title."""
    found = (_IN_TITLE if is_title else _IN_HEADING).search(text.lower())
    return found and next(u for u, names in _SPELLINGS.items() if re.fullmatch(names, found[1]))


def mass_conversion(stated: Unit | None, gravity: float, density: float, place: Place) -> float:
    """The factor to the unit of mass in `density`, which is reported."""
    if stated is None:
        return 1.0
    length = length_unit_for(gravity)
    if stated == _TON:
        if length and length.symbol in ("ft", "in"):
            raise place.error("tons may be long, short or metric; write LT, short tons or t")
        stated = _TONNE
    implied = _SEA_WATER * length.size**3 / density if length else 0.0
    wanted = next((unit for unit in _OF_DECKS if abs(implied / unit.size - 1) < _ANY_WATER), None)
    if wanted is None:
        log.warning(
            f"{place}: the masses are in {stated.symbol}, but the density and the gravity fit no "
            "unit of mass, so the numbers are taken as they stand."
        )
        return 1.0
    if wanted != stated:
        log.info(f"{place}: the masses are converted from {stated.symbol} to {wanted.symbol}.")
    return stated.size / wanted.size
