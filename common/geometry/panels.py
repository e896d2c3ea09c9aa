"""Flat panels from four vertices each. A triangle repeats one of its vertices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.units import Array

_GAUSS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / np.sqrt(3)
_CORNERS = np.sign(_GAUSS)


def dot(first: Array, second: Array) -> Array:
    return np.einsum("...k,...k->...", first, second)


def norm(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


@dataclass(frozen=True, eq=False)
class Panels:
    """`vertices` is (panels, 4, 3), anticlockwise seen from the fluid."""

    vertices: Array

    def __len__(self) -> int:
        return len(self.vertices)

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
    def extent(self) -> float:
        """The largest side of the bounding box."""
        return float(np.ptp(self.vertices.reshape(-1, 3), axis=0).max())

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
