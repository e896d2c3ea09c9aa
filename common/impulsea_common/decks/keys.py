"""The optional `KEY = value` lines that end a PCF, RCF or BPF."""

import re
from collections.abc import Collection
from dataclasses import field
from enum import Enum
from typing import TypeVar

from impulsea_common.console import log
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.records import KEY_LINE, FileName, RecordReader
from impulsea_common.decks.stated_units import METRE, Unit, unit_named
from impulsea_common.errors import InputError, Place
from impulsea_common.frozen import frozen_value

Choice = TypeVar("Choice", bound=Enum)

_FRAMING = tuple(
    f"MESH_{name}" for name in ("SCALE", "UP", "BOW", "ORIGIN", "DRAFT", "TRIM", "MIRROR")
)
_EXPOSURE = ("MEMBERS", "PLATES", "WIND_COEFFICIENTS", "CURRENT_COEFFICIENTS", "STEADY_FORCE")
_HANDLING = (
    *("ROLL_DAMPING", "ROLL_DECAY", "BILGE_KEELS", "VISCOSITY"),
    *("COURSE_KEEPING", "RUDDER", "AUTOPILOT_GAINS"),
)
HOME_OF_KEY = {
    "BASIS_FLOW": "PCF",
    "FREE_SURFACE": "PCF",
    "ATTITUDE": "PCF",
    "CELL_SIZE": "PCF",
    "LID": "PCF",
    "GAP_DAMPING": "PCF",
    "GAP_PERIOD": "PCF",
    "GAP_OUTLINE": "PCF",
    "FILTER": "PCF",
    "MEMORY": "PCF",
    "DOMAIN": "PCF",
    "FREQUENCIES": "PCF",
    "PANELS": "PCF",
    "PANEL_SIZE": "PCF",
    "KSPLIN": "PCF",
    "NPDIPOLE": "PCF",
    "COMPRESSION": "PCF",
    "MODE_SHAPES": "PCF",
    "FIELD_POINTS": "PCF",
    **dict.fromkeys(_FRAMING, "PCF or RCF"),
    "DENSITY": "RCF",
    "FROUDE_KRYLOV": "RCF",
    "SLOW_DRIFT": "RCF",
    "WAVE_AMPLITUDE": "RCF",
    **dict.fromkeys(("FORCE", "MOORING", "LINE_DYNAMICS", "WIND", "CURRENT"), "RCF"),
    **dict.fromkeys(_EXPOSURE, "BPF"),
    **dict.fromkeys(("CUTS", "LENGTHWISE_CUTS", "CUT_HEIGHT"), "RCF"),
    "MASS_DISTRIBUTION": "BPF",
    "POINTS": "RCF",
    "QUADRATIC_DAMPING": "BPF",
    "CUBIC_DAMPING": "BPF",
    **dict.fromkeys(_HANDLING, "BPF"),
    "INITIAL_DISPLACEMENT": "BPF",
    "INITIAL_VELOCITY": "BPF",
    "HELD_MODES": "BPF",
}


# This key may stand on several lines, and may name a body, as in NPDIPOLE(2).
_REPEATED = "NPDIPOLE"
# In a PCF, each of these may stand once for all the bodies and once for each, as in MESH_SCALE(2).
PER_BODY = frozenset([*_FRAMING, "PANELS"])
_NAMING_FILES = ("MODE_SHAPES", "FIELD_POINTS", "FORCE", "MOORING", "POINTS")
# Words after a value are a comment, but these would change it.
_ARITHMETIC = re.compile(r"\d\.?\s*(?:[/:*x\u00d7^]\s+[-\d.]+|\s[/:*x\u00d7^][-\d.]+|%)$")
_LAST_WORD = re.compile(r"[\d.]\s+[(\[]?([^\s\d()\[\]]+)[)\]]?$")


def bytes_in(text: str) -> int | None:
    """From a size such as 8GB, or None if it is not one. A GB is 1024 MB."""
    match = re.fullmatch(r"(\d{1,9}\.?\d*|\.\d+)\s*([KMGT])(?:I?B)?", text.strip("'\"").upper())
    return int(float(match[1]) * 1024 ** (1 + "KMGT".index(match[2]))) if match else None


@frozen_value
class Keys:
    """`repeated` holds each line of the repeated key: its body, its value and its place.

    `by_body` holds the entries that name a body, under its number.
    """

    entries: dict[str, tuple[str, Place]]
    repeated: tuple[tuple[int | None, str, Place], ...] = ()
    by_body: dict[int, dict[str, tuple[str, Place]]] = field(default_factory=dict)

    def for_each_body(self, count: int) -> list["Keys"]:
        """A body's own entries take the place of those for all."""
        for body, own in self.by_body.items():
            if not 1 <= body <= count:
                _, place = next(iter(own.values()))
                raise place.error(f"there is no body {body}; NBODY is {count}")
        return [Keys(self.entries | self.by_body.get(body + 1, {})) for body in range(count)]

    def place(self, key: str) -> Place:
        return self.entries[key][1]

    def choice(self, key: str, default: Choice) -> Choice:
        if key not in self.entries:
            return default
        text, place = self.entries[key]
        word = re.split(r"[\s,;]", text)[0].strip("'\"").lower().replace("_", "-")
        for option in type(default):
            if option.value == word:
                return option
        allowed = " or ".join(option.value for option in type(default))
        raise place.error(f"{key} = {text} is not allowed; give {allowed}")

    def file(self, key: str) -> FileName | None:
        if key in self.entries and not self.entries[key][0].strip("'\" ,;"):
            raise self.place(key).error(f"{key} needs the name of a file")
        return FileName(*self.entries[key]) if key in self.entries else None

    def last_word(self, key: str) -> str:
        """One that directly follows the numbers and ends the value, as a unit would; or ''."""
        found = _LAST_WORD.search(self.entries[key][0]) if key in self.entries else None
        return found[1] if found else ""

    def unit(self, key: str) -> Unit | None:
        return unit_named(word) if (word := self.last_word(key)) else None

    def warn_of_unit(self, key: str) -> None:
        """A length is in the mesh's unit, which is not yet known."""
        if (unit := self.unit(key)) and unit != METRE:
            log.warning(
                f"{self.place(key)}: {key} is taken in the mesh's own unit, and is not converted "
                f"from {unit.symbol}."
            )

    def length(self, key: str) -> float | None:
        self.warn_of_unit(key)
        return self.positive(key, 0.0) or None

    def positive(self, key: str, default: float) -> float:
        if key not in self.entries:
            return default
        text, place = self.entries[key]
        numbers, _ = leading_numbers(text, place)
        if len(numbers) > 1 and numbers[1].after_bare_comma:
            raise place.error(decimal_comma_cause(text))
        if len(numbers) != 1 or numbers[0].value <= 0:
            raise place.error(f"{key} = {text} is not allowed; give one number above zero")
        return numbers[0].value

    def size(self, key: str) -> tuple[int, Place] | None:
        if key not in self.entries:
            return None
        text, place = self.entries[key]
        if (size := bytes_in(text)) is None:
            raise place.error(f"{key} = {text} is not allowed; give a size such as 8GB or 1.5GB")
        return size, place

    def numbers(self, key: str, counts: Collection[int]) -> list[float] | None:
        if key not in self.entries:
            return None
        text, place = self.entries[key]
        values = [n.value for line in text.splitlines() for n in leading_numbers(line, place)[0]]
        if len(values) not in counts:
            wanted = " or ".join(map(str, counts))
            raise place.error(f"{key} has {len(values)} numbers; give {wanted}")
        return values


def _unknown_key(key: str, kind: str, place: Place) -> InputError:
    if key in HOME_OF_KEY:
        return place.error(f"{key} belongs in the {HOME_OF_KEY[key]}, not in the {kind}")
    from difflib import get_close_matches

    nearest = get_close_matches(key, HOME_OF_KEY, n=1, cutoff=0)[0]
    home = "" if kind in HOME_OF_KEY[nearest] else f", in the {HOME_OF_KEY[nearest]}"
    return place.error(f"unknown key {key}; the nearest known key is {nearest}{home}")


def read_keys(reader: RecordReader, kind: str) -> Keys:
    """The rest of a file of the given kind."""
    repeated = []
    entries: dict[str, tuple[str, Place]] = {}
    by_body: dict[int, dict[str, tuple[str, Place]]] = {}
    own = entries
    for line, place in reader.remaining_lines():
        match = KEY_LINE.match(line)
        if match is None and own and kind == "BPF" and leading_numbers(line, place)[0]:
            # A matrix may go on over the following lines.
            key, (text, start) = own.popitem()
            own[key] = (text + "\n" + line, start)
            continue
        if match is None:
            cause = f"expected `KEY = value` or the end of the file, found '{line.strip()[:40]}'"
            raise reader.error(cause, place.line or 0)
        key = match[1].upper().replace("-", "_")
        if kind not in HOME_OF_KEY.get(key, ""):
            raise _unknown_key(key, kind, place)
        value = re.split("[!#]", match["value"])[0].strip()
        if key not in (_REPEATED, *_NAMING_FILES) and _ARITHMETIC.search(value):
            raise place.error(f"{key} = {value[:40]} is not worked out; give the number itself")
        if key == _REPEATED:
            repeated.append((int(match["body"]) if match["body"] else None, value, place))
            continue
        if match["body"] and key not in (PER_BODY if kind == "PCF" else _EXPOSURE + _HANDLING):
            raise place.error(f"{key} is for all the bodies; remove ({match['body']})")
        own = by_body.setdefault(int(match["body"]), {}) if match["body"] else entries
        if key in own:
            raise place.error(f"{key} is already set on line {own[key][1].line}; keep one")
        own[key] = (value, place)
    return Keys(entries, tuple(repeated), by_body)
