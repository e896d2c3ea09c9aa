"""The boundary of the water, cut into straight elements for one wavelength."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from impulsea.sections.shapes import CrossSection, SeaBed, cross, distances_to
from impulsea_common.errors import InputError
from impulsea_common.units import Array

_MOST_ELEMENTS = 4000
_PER_WAVE, _PER_GIRTH, _GROWTH = 64, 120, 0.08
# Deeper than this many wavelengths, and sizes of the section, the bed is not felt.
_DEEP_IN_WAVES, _DEEP_IN_SIZES = 3, 12


class Part(IntEnum):
    BODY, SURFACE, BED, LEFT, RIGHT = range(5)


@dataclass(frozen=True, eq=False)
class Boundary:
    """`ends` is (elements, 2, 2), with the water on the left."""

    ends: Array
    parts: Array

    @property
    def centres(self) -> Array:
        return self.ends.mean(axis=1)

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    @property
    def tangents(self) -> Array:
        return (self.ends[:, 1] - self.ends[:, 0]) / self.lengths[:, None]

    @property
    def normals(self) -> Array:
        """Out of the water."""
        return self.tangents[:, ::-1] * [1, -1]


def _outer_lines(section: CrossSection, bed: SeaBed, wavelength: float) -> dict[Part, Array]:
    """The two ends are set for each wavelength, clear of the section and of the bed's profile."""
    size = max(section.breadth, section.draft)
    deep = max(_DEEP_IN_WAVES * wavelength, _DEEP_IN_SIZES * size)
    profile = np.maximum(bed.profile, [-np.inf, -deep])
    depth, shaped = -profile[:, 1].min(), profile[: len(profile) * bool(np.ptp(profile[:, 1]))]
    margin = max(min(wavelength / 2, 3 * max(depth, size)), depth / 8)
    reach = np.append(section.sides[..., 0], shaped[:, 0])
    left, right = reach.min() - margin, reach.max() + margin
    floor = np.array([[left, profile[0, 1]], *shaped, [right, profile[-1, 1]]])
    floor = np.stack([floor[:-1], floor[1:]], axis=1)
    open_water = np.array([left, *section.waterline, right]).reshape(-1, 2)[:, ::-1]
    return {
        Part.SURFACE: np.stack([open_water, 0 * open_water], axis=2),
        Part.BED: floor,
        Part.LEFT: np.array([[[left, 0.0], floor[0, 0]]]),
        Part.RIGHT: np.array([[floor[-1, 1], [right, 0.0]]]),
    }


def _corners(lines: Array) -> Array:
    """The points where the boundary turns by more than 20 degrees."""
    sides = lines[:, 1] - lines[:, 0]
    first, second = np.nonzero((lines[:, None, 1] == lines[None, :, 0]).all(axis=2))
    turns = np.arctan2(
        cross(sides[first], sides[second]), (sides[first] * sides[second]).sum(axis=1)
    )
    return lines[first[np.abs(turns) > math.radians(20)], 1]


def make_boundary(
    section: CrossSection, bed: SeaBed, wavelengths: Array, fineness: float
) -> Boundary:
    """`wavelengths` are the shortest over this bed and the longest."""
    lines = {Part.BODY: section.sides} | _outer_lines(section, bed, wavelengths[1])
    lines = {part: own[(own[:, 0] != own[:, 1]).any(axis=1)] for part, own in lines.items()}
    corners = _corners(np.concatenate(list(lines.values())))
    on_body = np.linalg.norm(np.diff(section.sides, axis=1), axis=2).sum() / _PER_GIRTH

    def smooth_sizes(points: Array) -> Array:
        body, floor = (distances_to(lines[p], points).min(axis=1) for p in (Part.BODY, Part.BED))
        depth = -points[:, 1]
        sizes = np.minimum(on_body + _GROWTH * body, wavelengths[0] / _PER_WAVE + _GROWTH * depth)
        return np.minimum(sizes, np.minimum((body + floor) / 3, (depth + floor) / 8))

    at_corners, ends = smooth_sizes(corners) / 6, []
    parts: list[Part] = []
    along = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
    for part, (start, stop) in ((part, line) for part, own in lines.items() for line in own):
        points = start + np.outer((along[1:] + along[:-1]) / 2, stop - start)
        graded = at_corners + 0.2 * np.linalg.norm(points[:, None] - corners, axis=2)
        sizes = np.minimum(smooth_sizes(points), graded.min(axis=1)) / fineness
        counts = np.append(0, np.cumsum(np.diff(along) * math.dist(start, stop) / sizes))
        if len(parts) + counts[-1] > _MOST_ELEMENTS:
            raise InputError(
                f"a wavelength of {wavelengths[0]:.3g} needs over {_MOST_ELEMENTS} elements here; "
                "lower --max or --fineness, or shorten the bed's profile"
            )
        cuts = np.interp(np.linspace(0, counts[-1], math.ceil(counts[-1]) + 1), counts, along)
        nodes = start + np.outer(cuts, stop - start)
        ends.append(np.stack([nodes[:-1], nodes[1:]], axis=1))
        parts += [part] * (len(cuts) - 1)
    return Boundary(np.concatenate(ends), np.array(parts))
