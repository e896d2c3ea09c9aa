"""The keys of the damping lid: GAP_DAMPING, GAP_PERIOD and GAP_OUTLINE."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.decks.keys import Keys
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.units import Array

# Beyond this the water hardly oscillates, and a larger number is most likely in per cent.
_MOST_DAMPING = 0.3
Given = tuple[Sequence[float], Place]


@frozen
class GapDamping:
    """Each of `outlines` (corners, 2), in the deck's unit, has a ratio and a period in seconds.

    With no outlines the pools are found, and share one of each. A period of 0 is to be estimated.
    """

    place: Place
    ratios: tuple[float, ...]
    periods: tuple[float, ...]
    outlines: tuple[Array, ...]
    outline_place: Place


def _corners(values: Array, place: Place) -> Array:
    """Two points are the opposite corners of a rectangle."""
    import shapely

    if len(values) == 2:
        values = np.column_stack([values[[0, 1, 1, 0], 0], values[[0, 0, 1, 1], 1]])
    if len(values) < 3 or not shapely.Polygon(values).is_valid:
        raise place.error(
            "an outline in GAP_OUTLINE encloses no area, or crosses itself; list its corners in "
            "order round it, or give two opposite corners of a rectangle"
        )
    return values


def _for_each(key: str, given: Given, count: int) -> tuple[float, ...]:
    values, place = given
    if len(values) not in (1, count):
        other = f", or one for each of the {count} outlines" * (count > 1)
        raise place.error(f"{key} has {len(values)} numbers; give one{other}")
    if min(values) < 0:
        raise place.error(f"{key} = {min(values):g} must not be negative")
    return tuple(values) * (count // len(values))


def checked_damping(
    ratios: Given, periods: Given, outlines: Sequence[Array], outline_place: Place
) -> GapDamping | None:
    """None if it damps nothing."""
    count, place = max(len(outlines), 1), ratios[1]
    own = _for_each("GAP_DAMPING", ratios, count)
    if max(own) > _MOST_DAMPING:
        raise place.error(
            f"GAP_DAMPING = {max(own):g} is above {_MOST_DAMPING}; give the share of critical "
            "damping, such as 0.03, and not a percentage"
        )
    corners = tuple(_corners(outline, outline_place) for outline in outlines)
    lid = GapDamping(place, own, _for_each("GAP_PERIOD", periods, count), corners, outline_place)
    return lid if any(own) else None


def _values(key: str, text: str, place: Place) -> list[float]:
    numbers, stop = leading_numbers(text, place)
    if not numbers:
        raise place.error(f"{key} needs numbers; found '{stop[:40]}'")
    if key != "GAP_OUTLINE" and any(n.after_bare_comma for n in numbers):
        raise place.error(decimal_comma_cause(text))
    return [number.value for number in numbers]


def _outlines(keys: Keys) -> list[Array]:
    text, place = keys.entries["GAP_OUTLINE"]
    keys.warn_of_unit("GAP_OUTLINE")
    listed = [_values("GAP_OUTLINE", part, place) for part in text.rstrip("; ").split(";")]
    if odd := [len(values) for values in listed if len(values) % 2]:
        raise place.error(
            f"an outline in GAP_OUTLINE has {odd[0]} numbers; give x and y for each corner, and "
            "put a semicolon between outlines"
        )
    return [np.reshape(values, (-1, 2)) for values in listed]


def gap_damping_of(keys: Keys) -> GapDamping | None:
    if "GAP_DAMPING" not in keys.entries:
        for key in {"GAP_PERIOD", "GAP_OUTLINE"} & set(keys.entries):
            raise keys.place(key).error(f"{key} needs GAP_DAMPING")
        return None
    absent = "0", keys.place("GAP_DAMPING")

    def given(key: str) -> Given:
        text, place = keys.entries.get(key, absent)
        return _values(key, text, place), place

    if (word := keys.last_word("GAP_PERIOD")).lower() in ("hz", "rad/s"):
        raise keys.place("GAP_PERIOD").error(f"GAP_PERIOD is in seconds, not in {word}")
    outlines = _outlines(keys) if "GAP_OUTLINE" in keys.entries else []
    place = keys.entries.get("GAP_OUTLINE", absent)[1]
    return checked_damping(given("GAP_DAMPING"), given("GAP_PERIOD"), outlines, place)
