"""The numbers on one line of Fortran list input."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from impulsea_common.errors import Place
from impulsea_common.limits import MAX_MAGNITUDE, MAX_REPEATED

_MOST_REPEATS = 10_000
_NUMBER = re.compile(
    r"(?:(\d{1,9})\*)?([+-]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([+-]?\d+)|([+-]\d{3}))?", re.ASCII
)
_REPEAT = re.compile(r"(?<![\d.])0*(\d{1,5})\*[-+.\d]", re.ASCII)
_COMMA_PAIR = re.compile(r"[+-]?\d+,\d+(?:[eEdD][+-]?\d+)?,?")
_COMMENT = re.compile(r"[!#%(]|//|(?<!\d)/|/(?!\d)")
_EMPTY_FIELD = re.compile(r"(?:^|[,;])\s*[,;]\s*[-+.\d]")
_DASHES = str.maketrans({"\u2212": "-", "\u2013": "-"})


class Number(NamedTuple):
    value: float
    text: str
    line: int
    # The `5` of `22,5`: a value of its own, or the decimals of the one before.
    after_bare_comma: bool = False


def decimal_comma_cause(word: str) -> str:
    return (
        f"'{word}' looks like a number with a decimal comma. Write decimals with a point, "
        "and put a space after a comma that separates two values"
    )


def limit_repeats(lines: Iterable[tuple[str, Place]]) -> None:
    """A few bytes of repeat counts could otherwise fill the memory."""
    total = 0
    for line, place in lines:
        total += sum(map(int, _REPEAT.findall(_COMMENT.split(line, maxsplit=1)[0])))
        if total > MAX_REPEATED:
            raise place.error(
                f"by this line the repeat counts, as in 9*0, stand for {total:,} values; the "
                f"limit is {MAX_REPEATED:,}"
            )


def _parse(text: str, place: Place, after_bare_comma: bool) -> list[Number] | None:
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    repeats, mantissa, exponent, bare_exponent = match.groups()
    value = float(f"{mantissa}e{exponent or bare_exponent or 0}")
    if not abs(value) <= MAX_MAGNITUDE:
        raise place.error(f"{text[:40]} is too large; the limit is {MAX_MAGNITUDE:g}")
    count = int(repeats or 1)
    if not 1 <= count <= _MOST_REPEATS:
        raise place.error(f"the repeat count in '{text}' must be from 1 to {_MOST_REPEATS}")
    return [Number(value, text.rpartition("*")[2], place.line or 0, after_bare_comma)] * count


def leading_numbers(line: str, place: Place) -> tuple[list[Number], str]:
    """The numbers that start a line, and the first word that is not one ('' if there is none)."""
    data = _COMMENT.split(line.translate(_DASHES), maxsplit=1)[0]
    if "*" in data:
        limit_repeats([(data, place)])
    numbers: list[Number] = []
    words: list[str] = []
    stop = ""
    for word in data.replace(";", " ").split():
        paired = "," in word and _COMMA_PAIR.fullmatch(word) is not None
        for position, text in enumerate(filter(None, word.split(","))):
            parsed = _parse(text, place, paired and position == 1)
            if parsed is None:
                stop = text
                break
            numbers += parsed
        if stop:
            break
        words.append(word)
    if len(words) > 1 and not any("." in word for word in words):
        for word in words:
            if _COMMA_PAIR.fullmatch(word):
                raise place.error(decimal_comma_cause(word))
    if numbers and _EMPTY_FIELD.search(data.partition(stop)[0] if stop else data):
        raise place.error("a value is missing between two separators; write every value")
    return numbers, stop
