"""The labels of a histogram's classes: a middle, a range such as 1-2, or an open end such as >9."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from impulsea_common.decks.stated_units import Unit, unit_named
from impulsea_common.errors import Place
from impulsea_common.units import Array

_NUMBER = r"\+?(\d+(?:[.,]\d*)?(?:e[-+]?\d{1,2})?|[.,]\d+)"
_UNIT = r"\s*(?:[a-z]{1,7}\.?)?"
_SYMBOL = r"(?:[a-z]\w{0,4}\s*)?"
_BELOW, _ABOVE = "(?:<=?|=<|\u2264)", "(?:>=?|=>|\u2265)"
_TO = rf"(?:[-\u2010-\u2015\u2212~;:]\s*<?|\.\.+|to|,\s|{_BELOW}\s*{_SYMBOL}{_BELOW})"
_RANGE = re.compile(rf"[\[(\]]?\s*{_NUMBER}{_UNIT}\s*{_TO}\s*{_NUMBER}{_UNIT}\s*[\])\[]?")
_INTERVAL = re.compile(r"[\[(\]]\s*(\d+(?:\.\d*)?),(\d+(?:\.\d*)?)\s*[\])\[]")
_UNDER = re.compile(rf"(?:{_SYMBOL}{_BELOW}|under|below|up to|less than)\s*{_NUMBER}{_UNIT}")
_OVER = re.compile(
    rf"(?:{_SYMBOL}{_ABOVE}|over|above|more than)\s*{_NUMBER}{_UNIT}"
    rf"|{_NUMBER}{_UNIT}\s*(?:[-+<]|(?:and|or) (?:over|above|more))"
)
_MIDDLE = re.compile(rf"{_NUMBER}\s*([a-z]*)\.?")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?[-. ]+[a-z]{3}|[a-z]{3}-\d\d?"
)


class Bounds(NamedTuple):
    """They are equal for a class that is given by its middle. An open end is infinite."""

    low: float
    high: float

    @property
    def order(self) -> float:
        """Sorts <1 before 1-2, and that before >2."""
        if math.isinf(self.low) or math.isinf(self.high):
            return self.high * (1 - 1e-9) if math.isinf(self.low) else self.low * (1 + 1e-9)
        return (self.low + self.high) / 2


def _values(found: re.Match[str]) -> list[float]:
    return [float(text.replace(",", ".")) for text in found.groups() if text]


def label_unit(cell: str) -> Unit | None:
    found = re.search(r"\d\s*([a-z]+)\.?$", cell.lower())
    return unit_named(found[1]) if found else None


def bounds_of(cell: str) -> Bounds | None:
    text = normalize("NFKC", cell).lower().strip()
    if found := _MIDDLE.fullmatch(text):
        middle = float(found[1].replace(",", "."))
        return Bounds(middle, middle) if not found[2] or unit_named(found[2]) else None
    if found := _INTERVAL.fullmatch(text) or _RANGE.fullmatch(text):
        return Bounds(*sorted(_values(found)))
    if found := _UNDER.fullmatch(text):
        return Bounds(-math.inf, *_values(found))
    return Bounds(_values(found)[0], math.inf) if (found := _OVER.fullmatch(text)) else None


def refuse_date(cell: str, place: Place) -> None:
    if _DATE.fullmatch(cell.lower()):
        raise place.error(
            f"'{cell[:30]}' is a date, which a spreadsheet may have made of a range such as 1-2; "
            "format the labels as text, or give the middle of each class"
        )


def are_in_order(classes: Sequence[Bounds]) -> bool:
    steps = np.diff([each.order for each in classes])
    return bool((steps > 0).all() or (steps < 0).all())


def middles_of(classes: Sequence[Bounds]) -> Array:
    """An open end is closed by the next class, or else is as wide as its neighbour."""
    order = np.argsort([each.order for each in classes])
    low, high = np.array(classes)[order].T
    if len(low) == 1:
        return np.array(
            [high[0] / 2 if np.isinf(low[0]) else min(low[0], high[0], classes[0].order)]
        )
    low[1:] = np.where(np.isinf(low[1:]), high[:-1], low[1:])
    high[:-1] = np.where(np.isinf(high[:-1]), low[1:], high[:-1])
    widths = high - low
    known = widths[np.isfinite(widths) & (widths > 0)]
    if not len(known):
        known = np.diff(np.where(np.isfinite(low), low, high))
    low[0] = max(high[0] - known[0], 0) if np.isinf(low[0]) else low[0]
    high[-1] = low[-1] + known[-1] if np.isinf(high[-1]) else high[-1]
    return np.asarray((low + high) / 2)[np.argsort(order)]
