"""Flat panels from four vertices each. A triangle repeats one of its vertices."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

_GAUSS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / np.sqrt(3)
_CORNERS = np.sign(_GAUSS)


def dot(first: Array, second: Array) -> Array:
    return np.einsum("...k,...k->...", first, second)


def norm(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def grid_quadrilaterals(points: Array) -> Array:
    """Vertices from grids (..., u, v, 3) whose u x v points into the body, with v fastest."""
    low, high = points[..., :-1, :, :], points[..., 1:, :, :]
    corners = (low[..., :-1, :], low[..., 1:, :], high[..., 1:, :], high[..., :-1, :])
    return np.stack(corners, axis=-2).reshape(-1, 4, 3)


def distances_to_segments(points: Array, starts: Array, ends: Array) -> Array:
    """From each point to the nearest segment."""
    offsets, steps = points[:, None] - starts, ends - starts
    shares = np.clip(dot(offsets, steps) / (dot(steps, steps) + 1e-300), 0, 1)
    return norm(offsets - shares[..., None] * steps).min(axis=1, initial=np.inf)


@frozen
class Panels:
    """`vertices` is (panels, 4, 3), anticlockwise seen from the fluid."""

    vertices: Array
    # Whether `where` may keep any choice of panels.
    separable: ClassVar[bool] = True

    def __len__(self) -> int:
        return len(self.vertices)

    @property
    def description(self) -> str:
        return f"{len(self)} panels"

    @property
    def element_count(self) -> int:
        """How many panels a user would count."""
        return len(self)

    @property
    def element_data(self) -> dict[str, Any]:
        """By name, whatever beside `vertices` fixes the surface."""
        return {}

    @property
    def typical_areas(self) -> Array:
        """For each panel, an area that tells how finely the surface is divided there."""
        return self.areas

    def waterline_floors(self, draft: float, tolerance: float) -> Array:
        """(panels, 1): the height above which an edge is waterline; `tolerance` is of the draft."""
        deepest = self.vertices[..., 2].min(axis=1, keepdims=True)
        # The second bound keeps the lower edge of a very shallow panel out of the waterline.
        return np.maximum(-tolerance * draft, 0.24 * deepest)

    def sorted_by(self, keys: Array) -> "Panels":
        return Panels(self.vertices[np.argsort(keys, kind="stable")])

    def moved(self, motion: Callable[[Array], Array]) -> "Panels":
        """`motion` turns, shifts or scales points (..., 3)."""
        return Panels(motion(self.vertices))

    def mirrored(self, symmetry: Symmetry) -> "Panels":
        return Panels(symmetry.mirror_vertices(self.vertices))

    def where(self, keep: Array) -> "Panels":
        return Panels(self.vertices[keep])

    def joined(self, others: Sequence["Panels"]) -> "Panels":
        return Panels(np.concatenate([part.vertices for part in (self, *others)]))

    @cached_property
    def backs(self) -> Array:
        """For a face of a plate of no thickness, the index of its other face; elsewhere -1."""
        # Along a line in no special direction, only points that coincide are next to each other.
        order = np.argsort(self.centroids @ np.sqrt([1, 0.3183099, 0.1353353]))
        first, second = order[:-1], order[1:]
        paired = norm(self.centroids[first] - self.centroids[second]) < 1e-10 * self.extent
        paired &= dot(self.normals[first], self.normals[second]) < -0.99
        backs = np.full(len(self), -1)
        backs[first[paired]], backs[second[paired]] = second[paired], first[paired]
        return backs

    @cached_property
    def vector_areas(self) -> Array:
        corner = self.vertices
        return 0.5 * np.cross(corner[:, 3] - corner[:, 1], corner[:, 2] - corner[:, 0])

    @cached_property
    def areas(self) -> Array:
        return norm(self.vector_areas)

    @cached_property
    def normals(self) -> Array:
        """Unit normals, out of the fluid and into the body."""
        return self.vector_areas / self.areas[:, None]

    @cached_property
    def flat_vertices(self) -> Array:
        """The vertices projected on the plane through the midpoints of the sides."""
        offsets = self.vertices - self.vertices.mean(axis=1, keepdims=True)
        normals = self.normals[:, None]
        return self.vertices - dot(offsets, normals)[..., None] * normals

    @cached_property
    def centroids(self) -> Array:
        middle = self.flat_vertices.mean(axis=1, keepdims=True)
        start = self.flat_vertices - middle
        end = np.roll(start, -1, axis=1)
        fan_areas = 0.5 * dot(np.cross(end, start), self.normals[:, None])
        moment = (fan_areas[..., None] * (start + end) / 3).sum(axis=1)
        return middle[:, 0] + moment / self.areas[:, None]

    @cached_property
    def sides(self) -> Array:
        """(panels, 4, 3): from each vertex to the next."""
        return np.roll(self.vertices, -1, axis=1) - self.vertices

    @cached_property
    def widths(self) -> Array:
        """Across the longest side."""
        return self.areas / norm(self.sides).max(axis=1)

    @cached_property
    def extent(self) -> float:
        """The largest side of the bounding box."""
        return float(np.ptp(self.vertices.reshape(-1, 3), axis=0).max())

    @property
    def middle(self) -> Array:
        """Of the bounding box."""
        return (self.vertices.min(axis=(0, 1)) + self.vertices.max(axis=(0, 1))) / 2

    @cached_property
    def gauss_points(self) -> Array:
        """(panels, 4, 3), on the warped surface, which leaves no gaps between panels."""
        shape = (1 + _GAUSS[:, None, :] * _CORNERS[None, :, :]).prod(axis=2) / 4
        return shape @ self.vertices

    @cached_property
    def gauss_vector_areas(self) -> Array:
        """(panels, 4, 3): n dS at `gauss_points`. The rule is exact for hydrostatics."""
        along, across = (
            _CORNERS[:, axis] * (1 + np.outer(_GAUSS[:, 1 - axis], _CORNERS[:, 1 - axis])) / 4
            for axis in (0, 1)
        )
        return np.cross(across @ self.vertices, along @ self.vertices)
