"""The keys that a PCF takes from WAMIT: PANEL_SIZE, KSPLIN and NPDIPOLE."""

import re
from dataclasses import replace

from impulsea_common.decks.body_entries import BodyEntry, PlateRange
from impulsea_common.decks.keys import Keys
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen_value

HIGHEST_SPLINE_ORDER = 6
_NUMBER = r"(\d{1,9})"
_RANGE = re.compile(
    rf"[\s,;]*(?:\(\s*{_NUMBER}(?:[\s,:\u2013-]+{_NUMBER})?\s*\)"
    rf"|{_NUMBER}(?:\s*[:\u2013-]\s*{_NUMBER})?)(?![\d.])",
    re.ASCII,
)


@frozen_value
class Subdivision:
    """None leaves a choice to the SPL file, or to the program. An order of 1 is flat panels.

    `refinement` multiplies the panels along each side, however their number was set.
    """

    panel_size: float | None = None
    spline_order: int | None = None
    size_place: Place | None = None
    order_place: Place | None = None
    refinement: float = 1.0


def subdivision_of(keys: Keys) -> Subdivision:
    chosen = Subdivision()
    if size := keys.length("PANEL_SIZE"):
        chosen = replace(chosen, panel_size=size, size_place=keys.place("PANEL_SIZE"))
    if given := keys.numbers("KSPLIN", (1,)):
        if given[0] not in range(1, HIGHEST_SPLINE_ORDER + 1):
            raise keys.place("KSPLIN").error(
                f"KSPLIN = {given[0]:g} is not allowed; give 1 for flat panels, or an order of "
                f"B-splines from 2 to {HIGHEST_SPLINE_ORDER}"
            )
        chosen = replace(chosen, spline_order=int(given[0]), order_place=keys.place("KSPLIN"))
    return chosen


def plate_ranges(text: str, place: Place) -> list[PlateRange]:
    """From such as `2 4 (7 12)`. Words after the numbers are a comment."""
    ranges, rest = [], text
    while found := _RANGE.match(rest):
        ends = [int(number) for number in found.groups() if number]
        ranges.append(PlateRange(ends[0], ends[-1], place))
        rest = rest[found.end() :]
    is_comment = re.match(r"[\s,;]*$|\s+\(?[^\W\d_]", rest) and not re.match(r"\s*to\s+\d", rest)
    if not (ranges and is_comment and all(each.first <= each.last for each in ranges)):
        raise place.error(
            f"NPDIPOLE = {text[:40]} is not allowed; give numbers of panels or patches, and rising "
            "ranges in brackets, as in 2 4 (7 12)"
        )
    # WAMIT's files say "none" with a lone 0.
    return [] if [each.last for each in ranges] == [0] else ranges


def with_plates(entries: tuple[BodyEntry, ...], keys: Keys) -> tuple[BodyEntry, ...]:
    bodies = list(entries)
    for body, text, place in keys.repeated:
        ranges = plate_ranges(text, place)
        if ranges and body is None and len(bodies) > 1:
            raise place.error("with several bodies, say whose these are, as in NPDIPOLE(2) = ...")
        if not 0 <= (index := 0 if body is None else body - 1) < len(bodies):
            raise place.error(f"there is no body {body}; NBODY is {len(bodies)}")
        bodies[index] = replace(bodies[index], plates=(*bodies[index].plates, *ranges))
    return tuple(bodies)
