"""The analytic offshore structures of WAMIT's manual (7.8)."""

import math
from itertools import pairwise

import numpy as np

from impulsea_common.patches.dimensions import BodyInputs, between
from impulsea_common.patches.surfaces import (
    QUARTER,
    Curve,
    Patch,
    arc,
    level,
    line,
    quadrilateral,
    ruled,
    wall,
)
from impulsea_common.units import Array

_MOST_COLUMNS = 50
# Dimensions that are meant to meet are typed to about this.
_TYPED = 1e-3


def _across_diagonal(patch: Patch) -> Patch:
    return lambda u, v: patch(-u, v)[..., [1, 0, 2]]


def tension_leg_platform(inputs: BodyInputs) -> list[Patch]:
    inputs.patches(11, 12)
    *sizes, spacing = inputs.values("RADIUS", "DRAFT", "HSPACE")
    radius, draft = (size.positive() for size in sizes)
    centre = (1 + 1j) * between(spacing, radius, math.inf, "more than RADIUS")
    width, height = inputs.values("WIDTH", "HEIGHT")
    widest = radius * math.sqrt(2)
    share = between(width, 0, widest * (1 + _TYPED), "above 0 and at most RADIUS sqrt(2)") / widest
    top = between(height, 0, draft, "between 0 and DRAFT") - draft
    # Half the angle that a pontoon takes of the column.
    half = QUARTER / 2 if share > 1 - _TYPED else math.asin(share / math.sqrt(2))

    joint = arc(centre, radius, math.pi - half, math.pi + half)
    outer, inner = joint(np.array([0.0, 1.0]))
    middle = line(1j * outer.imag, 1j * inner.imag)
    pontoon = [
        level(joint, middle, top),
        wall(line(outer, 1j * outer.imag), top, -draft),
        wall(line(1j * inner.imag, inner), top, -draft),
        level(middle, joint, -draft),
    ]
    column = arc(centre, radius, -1.5 * QUARTER, 2.5 * QUARTER)
    patches = [
        *pontoon,
        *map(_across_diagonal, pontoon),
        wall(column, 0, top),
        wall(arc(centre, radius, half - QUARTER, math.pi - half), top, -draft),
        level(column, line(centre, centre), -draft),
        wall(arc(centre, radius, math.pi + half, 3 * QUARTER - half), top, -draft),
    ]
    return patches[: 11 + (half < QUARTER / 2)]


def _round_column(centre: complex, radius: float, border: Curve, height: float) -> Patch:
    """The deck from a column out to one piece of a border."""

    def foot(share: Array) -> Array:
        outward = border(share) - centre
        return centre + radius * outward / np.abs(outward)

    return level(foot, border, height)


def _column_places(inputs: BodyInputs, length: float, half_width: float) -> tuple[Array, float]:
    """The x of the columns in the quadrant, and their radius."""
    spacing, size, count = inputs.values("DCOL", "RCOL", "NCOL")
    columns = count.whole(0, _MOST_COLUMNS)
    if not columns:
        return np.empty(0), 0.0
    radius = between(size, 0, half_width * (1 + _TYPED), "above 0 and at most (Y2 - Y1) / 2")
    if columns > 1:
        widest = (length - 2 * radius) / (columns - 1) * (1 + 1e-9)
        between(spacing, 2 * radius, widest, "over 2 RCOL, and keep the columns on the pontoon")
    places = spacing.real * (np.arange(columns // 2, columns) - (columns - 1) / 2)
    return places, min(radius, half_width)


def _deck(places: Array, radius: float, end: complex, half: float, height: float) -> list[Patch]:
    """Each column stands in a cell of the deck. `end` is the centre of the pontoon's round end."""
    patches, reached, bow = [], 0.0, arc(end, half, -QUARTER, QUARTER)
    inner, outer, reach = 1j * (end.imag - half), 1j * (end.imag + half), max(half, 1.3 * radius)

    def across(x: float) -> Curve:
        return line(x + inner, x + outer)

    for place, following in zip(places, [*places[1:], math.inf], strict=False):
        centre, left = complex(place, end.imag), min(place - reach, end.real)
        if left > reached + 0.2 * half:
            patches.append(level(across(reached), across(left), height))
        else:
            left = reached
        rounded = following == math.inf and place + 1.2 * reach > end.real
        reached = end.real if rounded else min(place + reach, (place + following) / 2, end.real)
        # A column that touches the sides pinches the deck, so the border breaks there.
        touching = radius == half and left < place < reached
        stations = np.unique([left, reached, *[place] * bool(touching)])
        borders = [across(reached)]
        if rounded:
            borders = [arc(end, half, -QUARTER, 0), arc(end, half)]
        for aft, fore in pairwise(stations):
            borders += [line(aft + inner, fore + inner), line(fore + outer, aft + outer)]
        if place > 0:
            borders.append(line(left + outer, left + inner))
        turn = math.pi if place > 0 else QUARTER
        patches.append(wall(arc(centre, radius, -turn, turn), 0, height))
        patches += [_round_column(centre, radius, border, height) for border in borders]
        if rounded:
            return patches
    return [*patches, level(across(reached), bow, height)]


def semisubmersible(inputs: BodyInputs) -> list[Patch]:
    given = inputs.values("XL", "Y1", "Y2", "Z1", "Z2")
    inner = given[1].positive()
    outer = between(given[2], inner, math.inf, "more than Y1")
    length = between(given[0], outer - inner, math.inf, "more than the pontoon's width")
    bottom = between(given[3], -math.inf, 0, "below 0")
    top, half = between(given[4], bottom, 1e-300, "above Z1 and at most 0"), (outer - inner) / 2
    end = complex(length / 2 - half, inner + half)
    bow = arc(end, half, -QUARTER, QUARTER)
    patches = [
        level(bow, line(1j * inner, 1j * outer), bottom),
        wall(line(1j * inner, end - 1j * half), top, bottom),
        wall(bow, top, bottom),
        wall(line(end + 1j * half, 1j * outer), top, bottom),
    ]
    if top == 0:
        return patches
    return patches + _deck(*_column_places(inputs, length, half), end, half, top)


def production_ship(inputs: BodyInputs) -> list[Patch]:
    count, given = inputs.patches(4, 6), inputs.values("XBOW", "XMID", "XAFT")
    bow_length, middle, aft = given[0].positive(), given[1].positive(), given[2].not_negative()
    beams, drafts = inputs.values("HBEAM", "HTRANSOM"), inputs.values("DRAFT", "DTRANSOM")
    beam, transom_beam = beams[0].positive(), beams[1].not_negative()
    draft, transom_draft = drafts[0].positive(), drafts[1].not_negative()
    if count == 4 and (aft, transom_beam, transom_draft) != (0, beam, draft):
        raise inputs.count.error("needs XAFT = 0, HTRANSOM = HBEAM and DTRANSOM = DRAFT; or give 6")
    stern = -(bow_length + middle + aft) / 2
    shoulder, quarter = stern + aft + middle, complex(stern + aft, beam)
    bow, corner = arc(shoulder, bow_length, height=beam), complex(stern, transom_beam)
    bulkhead, transom = line(quarter.real, quarter), line(stern, corner)
    run = [
        (quarter.real, beam, 0),
        (quarter.real, beam, -draft),
        (stern, transom_beam, -transom_draft),
        (stern, transom_beam, 0),
    ]
    return [
        level(bow, bulkhead, -draft),
        wall(bow, 0, -draft),
        wall(line(complex(shoulder, beam), quarter), 0, -draft),
        wall(line(corner, stern), 0, -transom_draft),
        ruled(bulkhead, -draft, transom, -transom_draft),
        quadrilateral(np.array(run)),
    ][:count]
