"""A cross-section and the sea bed under it. Points are (y, z), with z = 0 in the free surface."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from impulsea_common.decks.columns import Columns, read_named_columns
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, conversion, length_unit_for
from impulsea_common.errors import InputError, Place
from impulsea_common.units import Array

_MOST_POINTS = 1000


def cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def distances_to(segments: Array, points: Array) -> Array:
    """(points, segments), for segments (segments, 2, 2)."""
    sides, offsets = segments[:, 1] - segments[:, 0], points[:, None] - segments[:, 0]
    along = np.clip((offsets * sides).sum(axis=2) / (sides**2).sum(axis=1), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * sides, axis=2)


@dataclass(frozen=True, eq=False)
class CrossSection:
    """`outline` is a closed polygon, in either sense. What is above the water is left out."""

    outline: Array

    @cached_property
    def sides(self) -> Array:
        """(sides, 2, 2): the wetted ones, with the water on their left."""
        points = np.array(self.outline, float)
        points[np.abs(points[:, 1]) < 1e-9 * np.ptp(points), 1] = 0.0
        if cross(points, np.roll(points, -1, axis=0)).sum() > 0:
            points = points[::-1]
        sides = np.stack([points, np.roll(points, -1, axis=0)], axis=1)
        sides = sides[(sides[..., 1].min(axis=1) < 0) & (sides[:, 0] != sides[:, 1]).any(axis=1)]
        for side, end in zip(*np.nonzero(sides[..., 1] > 0), strict=True):
            (y, z), (wet_y, wet_z) = sides[side, end], sides[side, 1 - end]
            sides[side, end] = wet_y + (y - wet_y) * wet_z / (wet_z - z), 0.0
        return sides

    @property
    def waterline(self) -> Array:
        """The y of each point where it meets the surface, in order."""
        return np.sort(self.sides[self.sides[..., 1] == 0][:, 0])

    @property
    def breadth(self) -> float:
        return float(np.ptp(self.sides[..., 0]))

    @property
    def draft(self) -> float:
        return float(-self.sides[..., 1].min())

    @cached_property
    def moments(self) -> tuple[float, Array, float]:
        """Of the part under water: its area, its centroid, and its polar moment about that."""
        start, end = self.sides[:, 0], self.sides[:, 1]
        triangles = cross(end, start) / 2
        area, centroid = triangles.sum(), triangles @ (start + end) / (3 * triangles.sum())
        polar = triangles @ (start**2 + start * end + end**2).sum(axis=1) / 6
        return float(area), centroid, float(polar - area * centroid @ centroid)


def rectangle(breadth: float, draft: float) -> CrossSection:
    if draft < 1e-8 * breadth:
        raise InputError("the rectangle's draft is too small beside its breadth to be told from 0")
    return CrossSection(np.array([[-1, 0], [-1, -1], [1, -1], [1, 0]]) * [breadth / 2, draft])


def _read_points(path: Path, gravity: float) -> Columns:
    """In the unit of length that `gravity` is in, if the table states its own."""
    table = read_named_columns(path, "yz")
    if not 2 <= len(table.values) <= _MOST_POINTS:
        raise Place(path).error(f"there are {len(table.values)} points; give 2 to {_MOST_POINTS}")
    y, z = table.unit(0, "length"), table.unit(1, "length")
    factors = [
        conversion(unit, length_unit_for(gravity), axis, Place(path))
        for axis, unit in (("y", y or z), ("z", z or y))
    ]
    return replace(table, values=table.values * factors)


def read_cross_section(path: Path, gravity: float = STANDARD_GRAVITY) -> CrossSection:
    table = _read_points(path, gravity)
    start = table.values
    sides = np.roll(start, -1, axis=0) - start
    ends = [cross(sides[:, None], start + reach - start[:, None]) for reach in (0, sides)]
    straddles = ends[0] * ends[1] < -1e-18 * np.ptp(start) ** 4
    if (crossed := (straddles & straddles.T).any(axis=1)).any():
        raise table.place(int(crossed.argmax())).error(
            "the outline crosses itself after this point; list the points in order round it"
        )
    section = CrossSection(start)
    if not len(section.sides) or abs(cross(start, sides).sum()) < 1e-9 * np.ptp(start) ** 2:
        raise Place(path).error("the outline encloses no area under water, where z is below 0")
    return section


@dataclass(frozen=True, eq=False)
class SeaBed:
    """`profile` lists points by rising y. Beyond them the bed is level."""

    profile: Array

    @classmethod
    def level(cls, depth: float) -> "SeaBed":
        return cls(np.array([[0.0, -depth]]))

    def depths(self, y: Array) -> Array:
        return (
            -np.interp(y, *self.profile.T)
            if len(self.profile) > 1
            else np.full(np.shape(y), -self.profile[0, 1])
        )

    def check_clear_of(self, section: CrossSection) -> None:
        points = (
            section.sides[:, :1] + np.linspace(0, 1, 50)[:, None] * np.diff(section.sides, axis=1)
        ).reshape(-1, 2)
        if (self.depths(points[:, 0]) + points[:, 1]).min() < 1e-3 * section.draft:
            raise InputError("the section touches the sea bed or goes through it; leave a gap")


def read_sea_bed(path: Path, gravity: float = STANDARD_GRAVITY) -> SeaBed:
    table = _read_points(path, gravity)
    if (backward := np.diff(table.values[:, 0]) < 0).any():
        raise table.place(int(backward.argmax()) + 1).error("y must not fall from row to row")
    if (dry := table.values[:, 1] >= 0).any():
        raise table.place(int(dry.argmax())).error("the bed's z must be below 0, under the water")
    return SeaBed(table.values)
