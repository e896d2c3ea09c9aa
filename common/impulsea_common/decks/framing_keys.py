"""The keys that frame a mesh: MESH_SCALE, MESH_DRAFT and the rest."""

import re
from dataclasses import fields
from typing import Any

from impulsea_common.decks.keys import Keys
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.stated_units import unit_named
from impulsea_common.errors import InputError
from impulsea_common.meshes.framing import Framing
from impulsea_common.meshes.framing_words import MIDSHIP

_WORDS = ("up", "bow", "mirror")


def _value(keys: Keys, key: str, name: str) -> Any:
    text, place = keys.entries[key]
    first = re.split(r"[\s,;]", text.replace("\u2212", "-").replace("\u2013", "-"))[0]
    word = first.strip("'\"").lower()
    if not word:
        raise place.error(f"{key} has no value")
    if name == "mirror" and re.match(r"(?i)[xy][\s,;]+[xy]\b", text):
        raise place.error(f"{key} = {text} is not allowed; write two planes as xy")
    if name in _WORDS or (name == "origin" and word == MIDSHIP):
        return "" if (name, word) == ("mirror", "none") else word
    numbers, after = leading_numbers(text, place)
    if any(number.after_bare_comma for number in numbers):
        raise place.error(decimal_comma_cause(text))
    if name == "origin" and len(numbers) != 2:
        raise place.error(f"{key} = {text} is not allowed; give x and y, or {MIDSHIP}")
    if name != "origin" and len(numbers) != 1:
        raise place.error(f"{key} = {text} is not allowed; give one number")
    # Before more words, `in` is no inch.
    unit = keys.unit(key) or (None if after.lower() == "in" else unit_named(after))
    if unit and unit.symbol != ("deg" if name == "trim" else "m"):
        raise place.error(
            f"{key} takes no unit; lengths are those of the scaled mesh, and angles are degrees"
        )
    return tuple(number.value for number in numbers) if name == "origin" else numbers[0].value


def framing_keys(keys: Keys) -> list[str]:
    """Those that are given, from the top of the file down."""
    given = [key for key in keys.entries if key.startswith("MESH_")]
    return sorted(given, key=lambda key: keys.place(key).line or 0)


def framing_from(keys: Keys) -> Framing:
    """`keys` are those of one body."""
    names = {f"MESH_{field.name.upper()}": field.name for field in fields(Framing)}
    values = {names[key]: _value(keys, key, names[key]) for key in framing_keys(keys)}
    try:
        return Framing(**values)
    except InputError as error:
        # A framing's complaint starts with the name of the field at fault.
        cause = re.sub(r"\b([a-z]+) = ", lambda name: f"MESH_{name[1].upper()} = ", str(error))
        key = cause.split()[0]
        raise keys.place(key if key in keys.entries else "MESH_BOW").error(cause) from None
