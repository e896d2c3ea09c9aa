"""A hull's sections as curves, and which point of one corresponds to which of the next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.lines import girths, interpolated
from impulsea_common.panelling.triangles import unit
from impulsea_common.units import Array

# Added to a section's own points, evenly round its girth.
_POINTS = 60
# Bends keep together from one section to the next: a right angle counts as this share of a girth.
_WEIGHT_OF_BENDING = 0.25
# A round bilge given by few points turns by up to 35 degrees at each; a chine turns by more. It is
# the same chine on the next section if it lies within this share of the girth.
_CHINE, _SAME_CHINE = np.radians(36), 0.3

Knot = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Outline:
    """`points` (points, 3) run up the centreline to the keel, and round the section to the top.

    `along` rises with them. Each of `lobes` is the first and last point of a part with breadth: a
    bulb, a boss, or the hull above it.
    """

    points: Array
    along: Array
    turns: Array
    lobes: list[tuple[int, int]]

    @classmethod
    def through(cls, given: Array, bottom: float, top: float) -> "Outline":
        """Carried straight down to `bottom` and straight up to `top`."""
        given = np.vstack([[*given[0, :2], bottom], given, [*given[-1, :2], top]])
        keel = given[1, 2]
        given = given[np.append(True, norm(np.diff(given, axis=0)) > 0)]
        girth, sides = girths(given), unit(np.diff(given, axis=0))
        turns = np.pad(np.arccos(dot(sides[1:], sides[:-1]).clip(-1, 1)), 1) * (given[:, 1] > 0)
        lengths = np.diff(girth)
        bending = _WEIGHT_OF_BENDING * girth[-1] * (turns[1:] + turns[:-1]) / np.pi
        along = np.append(0, np.cumsum(lengths + np.minimum(bending, lengths)))
        parts = np.ceil(_POINTS * lengths / girth[-1]).astype(int)
        places = np.append(0, np.cumsum(np.repeat(1 / parts, parts)))
        places[np.append(0, np.cumsum(parts))] = own = np.arange(len(given))
        points = interpolated(places, own, given)
        wide = np.pad((points[1:, 1] > 0) | (points[:-1, 1] > 0), 1)
        lobes = np.nonzero(np.diff(wide))[0].reshape(-1, 2).tolist()
        # A section with no breadth is the stem or the sternpost, from its foot up.
        lobes = lobes or [[int((points[:, 2] >= keel).argmax()), len(points) - 1]]
        turns = np.interp(places, own, turns) * (places % 1 == 0)
        return cls(points, np.interp(places, own, along), turns, [(a, b) for a, b in lobes])

    def at(self, along: Array) -> Array:
        return interpolated(along, self.along, self.points)

    def reaching(self, height: float) -> float:
        """Where it first does."""
        return float(np.interp(height, np.maximum.accumulate(self.points[:, 2]), self.along))

    @cached_property
    def spans(self) -> Array:
        """(lobes, 2): the heights of their ends."""
        return self.points[np.array(self.lobes), 2]


def _lobe_ends(one: Outline, other: Outline) -> list[Knot]:
    """A keel or the top of a bulb runs on to the like on `other`, or else keeps its height."""
    overlap = (one.spans[:, None, 0] <= other.spans[:, 1]) & (
        other.spans[:, 0] <= one.spans[:, None, 1]
    )
    knots = []
    for index, lobe in enumerate(one.lobes):
        for end in (0, -1):
            own, mates = lobe[end], np.nonzero(overlap[index])[0]
            height = one.points[own, 2]
            if len(mates) and np.nonzero(overlap[:, mates[end]])[0][end] == index:
                mate = other.lobes[mates[end]][end]
                if end == 0 or (own == len(one.along) - 1) == (mate == len(other.along) - 1):
                    knots.append((one.along[own], other.along[mate]))
                    # Under a keel that rises steeply, a skeg or a forefoot narrows to that keel.
                    rise, level = (
                        other.points[mate, 2] - height,
                        one.reaching(other.points[mate, 2]),
                    )
                    if end == 0 and rise > 2 * one.at(np.array([level]))[0, 1] > 0:
                        knots.append((level, other.along[mate]))
                    continue
            knots.append((one.along[own], other.reaching(height)))
    return knots


def _chines(one: Outline, other: Outline) -> list[Knot]:
    own, others = (each.along[each.turns > _CHINE] for each in (one, other))
    if not (len(own) and len(others)):
        return []
    apart = np.abs(own[:, None] / one.along[-1] - others / other.along[-1])
    return [
        (own[index], others[mate])
        for index, mate in enumerate(apart.argmin(axis=1))
        if apart[:, mate].argmin() == index and apart[index, mate] < _SAME_CHINE
    ]


def matched(one: Outline, other: Outline) -> Array:
    """(knots, 2): places along the two that correspond, both rising. Between them, shares do."""
    knots = [(0.0, 0.0), (one.along[-1], other.along[-1])]
    reverse = [knot[::-1] for knot in _lobe_ends(other, one)]
    for a, b in [*_lobe_ends(one, other), *reverse, *_chines(one, other)]:
        if all((a - c) * (b - d) >= 0 for c, d in knots):
            knots.append((a, b))
    return np.unique(knots, axis=0)
