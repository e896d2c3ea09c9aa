"""Where sectional loads are wanted, and the keys of the RCF that say so."""

from impulsea_common.decks.keys import Keys
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.stated_units import METRE
from impulsea_common.frozen import frozen_value
from impulsea_common.limits import MAX_CUTS


@frozen_value
class Cuts:
    """On the first body, in its own axes and the mesh's unit.

    `transverse` holds the x of each cut across it, and `lengthwise` the y of each along it.
    Moments are about the `height`.
    """

    transverse: tuple[float, ...] = ()
    lengthwise: tuple[float, ...] = ()
    height: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.transverse or self.lengthwise)


def _lengths(keys: Keys, key: str, most: int) -> tuple[float, ...]:
    if key not in keys.entries:
        return ()
    text, place = keys.entries[key]
    numbers, word = leading_numbers(text, place)
    if any(number.after_bare_comma for number in numbers):
        raise place.error(decimal_comma_cause(text))
    if (unit := keys.unit(key)) and unit != METRE:
        raise place.error(f"{key} takes no unit; its lengths are in the mesh's own")
    if word and any(map(str.isdigit, text[text.find(word) :])):
        raise place.error(f"expected a number for {key}, found '{word[:40]}'; list every value")
    if not 0 < len(numbers) <= most:
        wanted = "one" if most == 1 else f"from 1 to {most}"
        raise place.error(f"{key} has {len(numbers)} numbers; give {wanted}")
    return tuple(dict.fromkeys(number.value + 0.0 for number in numbers))


def cuts_from(keys: Keys) -> Cuts:
    height = _lengths(keys, "CUT_HEIGHT", 1)
    transverse, lengthwise = (_lengths(keys, key, MAX_CUTS) for key in ("CUTS", "LENGTHWISE_CUTS"))
    cuts = Cuts(transverse, lengthwise, *height)
    if height and not cuts:
        raise keys.place("CUT_HEIGHT").error("CUT_HEIGHT needs CUTS or LENGTHWISE_CUTS")
    return cuts
