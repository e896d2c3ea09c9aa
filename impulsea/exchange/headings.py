"""Headings, in the ranges in which other programs look for them."""

from collections.abc import Iterable, Sequence


def wrapped(heading: float) -> float:
    """Above -180 degrees and up to 180, where WecOptTool and HydroDyn put a wave's heading."""
    return round(180 - round(180 - heading, 9) % 360, 9) + 0.0


def index_of(heading: float, headings: Sequence[float]) -> int | None:
    """Where the same direction stands, by whatever turn of the circle it is named."""
    directions = [wrapped(each) for each in headings]
    return directions.index(wrapped(heading)) if wrapped(heading) in directions else None


def for_interpolation(headings: Iterable[float]) -> list[float]:
    """Rising from -180 to 180. HydroDyn does not interpolate round the circle, so head seas stand
    at each end that has neighbours.
    """
    given = set(headings)
    inner = {wrapped(heading) for heading in given} - {180}
    ends = given & {-180.0, 180.0}
    if any(wrapped(heading) == 180 for heading in given) and len(ends) < 2:
        ends = {180.0 if heading > 0 else -180.0 for heading in inner if heading} or {180.0}
    return sorted(inner | ends)
