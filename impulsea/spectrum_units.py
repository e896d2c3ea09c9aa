"""The units of a spectrum's table, from the words round it. None is ever guessed."""

import math
import re
from dataclasses import dataclass
from unicodedata import normalize

from impulsea_common.decks.stated_units import Unit, unit_named
from impulsea_common.errors import InputError, Place

HERTZ, RADIANS_A_SECOND, PERIOD = "Hz", "rad/s", "s"
# A squared length, and what follows it, such as m^2/Hz/deg or m2 s rad-1.
_DENSITY = re.compile(
    r"(?<![a-z])(mm|cm|m|ft)(?:\s*(?:\^|\*\*)?\s*2(?!\d)|\s*\*\s*\1)"
    r"((?:[\s/*.\u00b7()^-]|per|hz|hertz|degr?(?:ees?)?|\u00b0|rad(?:ians?)?|s(?:ec)?(?![a-qt-z])|[12])*)"
)
_RADIANS_A_SECOND = re.compile(r"rad(?:ian)?s?\s*(?:/|per|[_ .*])\s*s(?:ec(?:ond)?)?(?![a-z])")
_ANTICLOCKWISE = re.compile(r"(?:anti|counter)[\s-]*clockwise|\bccw\b|cartesian")
_CLOCKWISE = re.compile(r"clockwise|\bcw\b|compass|nautical|north|bearing|deg\.?\s*\(?t(?:rue)?\b")


def plain(text: str) -> str:
    return normalize("NFKC", text).lower().replace("\u2212", "-")


@dataclass(frozen=True)
class Given:
    """What the user says of a table that does not say it. `option` is how, for messages."""

    frequency: str | None
    angle: str | None
    option: str

    @classmethod
    def of(cls, text: object, option: str) -> "Given":
        if text is None:
            return cls(None, None, option)
        found = re.fullmatch(r"\s*(hz|rad/s)(?:[\s,/]+(deg|rad))?\s*", plain(str(text)))
        if not found:
            raise InputError(
                f"{option} = {text!r:.40}; give Hz or rad/s, and for a directional spectrum deg or "
                "rad after it, as in Hz,deg"
            )
        return cls(HERTZ if found[1] == "hz" else RADIANS_A_SECOND, found[2], option)


def _frequency_units_in(text: str) -> set[str]:
    text = _DENSITY.sub(" ", text)
    stated = {
        HERTZ: re.search(r"(?<![a-z])(?:hz|hertz|cps)(?![a-z])", text),
        RADIANS_A_SECOND: _RADIANS_A_SECOND.search(text),
    }
    if units := {unit for unit, found in stated.items() if found}:
        return units
    named = {
        PERIOD: r"(?<!peak )period|^\W*t\s*[(\[]s",
        RADIANS_A_SECOND: "omega|\u03c9|angular|circular",
    }
    return {unit for unit, pattern in named.items() if re.search(pattern, text)}


def _settled(
    stated: str | None, given: str | None, what: str, option: str, place: Place
) -> str | None:
    if stated and given and stated != given:
        raise place.error(f"this file gives {what} {stated}, but {option} says {given}")
    return stated or given


@dataclass(frozen=True)
class SpectrumUnits:
    """The `axis` holds frequencies or periods. The density is `per_frequency` and `per_angle`."""

    axis: str
    per_frequency: str
    per_angle: str | None
    length: Unit | None

    @property
    def factor(self) -> float:
        """To a density per rad/s and per radian."""
        per_turn = 2 * math.pi if self.per_frequency == HERTZ else 1.0
        return (math.degrees(1) if self.per_angle == "deg" else 1.0) / per_turn


def _density_units(text: str, directional: bool) -> tuple[Unit | None, str | None, str | None]:
    """By direction, m2 s/rad is per radian of direction, as in the files of wave models."""
    if not (found := _DENSITY.search(text)):
        return None, None, None
    rest = found[2]
    radians = rest.count("rad") + bool(re.search(r"rad(?:ian)?s?\W*2", rest))
    angle = "deg" if re.search("deg|\u00b0", rest) else "rad" if radians and directional else None
    per = (
        HERTZ
        if re.search("hz|hertz", rest)
        else RADIANS_A_SECOND
        if radians > (angle == "rad")
        else None
    )
    if per is None and re.search(r"/\W*rad\s*/\s*s", rest):
        per, angle = RADIANS_A_SECOND, None
    return unit_named(found[1]), per, angle


def units_of(
    of_axis: str, of_density: str, titles: str, directional: bool, given: Given, place: Place
) -> SpectrumUnits:
    """From the headings of the frequencies and of the density, or else from the `titles`."""
    length, per, angle = _density_units(
        of_density if _DENSITY.search(of_density) else titles, directional
    )
    stated = _frequency_units_in(of_axis) or _frequency_units_in(titles) - {PERIOD}
    axis = stated.pop() if len(stated) == 1 else None
    if axis == PERIOD:
        per = _settled(per, given.frequency, "the density per", given.option, place)
    else:
        axis = _settled(axis, given.frequency, "frequencies in", given.option, place) or per
    if axis is None or (per or axis) == PERIOD:
        subject = (
            "its density is per Hz or per rad/s"
            if axis
            else "its frequencies are in Hz or in rad/s"
        )
        raise place.error(
            f"this file does not say whether {subject}; head its columns as in "
            f"'frequency (Hz), density (m2/Hz)', or give {given.option}"
        )
    angle = (
        _settled(angle, given.angle, "the density per", given.option, place)
        if directional
        else None
    )
    if directional and angle is None:
        raise place.error(
            "this file does not say whether its density is per degree or per radian of direction; "
            f"state its unit, such as m2/Hz/deg, in a title, or give {given.option} as "
            f"{per or axis},deg or {per or axis},rad"
        )
    return SpectrumUnits(axis, per or axis, angle, length)


def runs_clockwise(text: str) -> bool | None:
    """Of the directions, if the text says."""
    return False if _ANTICLOCKWISE.search(text) else True if _CLOCKWISE.search(text) else None
