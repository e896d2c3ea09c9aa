"""Points spread evenly over a surface, by which others are brought onto it."""

from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot
from impulsea_common.panelling.triangles import Triangles, unit
from impulsea_common.units import Array

# Among this many of the nearest points, one lies on the right face of a thin part.
_NEAREST = 8
# The least cosine between two normals that face the same way.
_AGREEING = 0.2


@frozen
class Cloud:
    """Any leading part of the points is itself evenly spread."""

    points: Array
    normals: Array
    area: float

    @classmethod
    def on(cls, surface: Triangles, count: int) -> "Cloud":
        random, running = np.random.default_rng(0), np.cumsum(surface.areas)
        # Steps of the golden ratio give each face its share of every leading part.
        spots = (np.arange(count) + 0.5) * (np.sqrt(5) - 1) / 2 % 1
        faces = np.searchsorted(running, spots * running[-1])
        weights = random.dirichlet(np.ones(3), count)
        points = np.einsum("pk,pkx->px", weights, surface.points[surface.faces[faces]])
        return cls(points, unit(surface.vector_areas[faces]), float(running[-1]))

    def __len__(self) -> int:
        return len(self.points)

    def first(self, count: int) -> "Cloud":
        return Cloud(self.points[:count], self.normals[:count], self.area)

    @property
    def spacing(self) -> float:
        return float(np.sqrt(self.area / len(self)))

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self.points, balanced_tree=False)

    def neighbours(self, points: Array, count: int) -> Array:
        """(points, count), the nearest first."""
        return self._tree.query(points, k=list(range(1, min(count, len(self)) + 1)))[1]

    def nearest(self, points: Array, normals: Array) -> Array:
        """For each, the nearest point that faces its way, or failing that the nearest of all."""
        found = self.neighbours(points, 1)[:, 0]
        # Nearly always the nearest of all will do, and it is much the quickest to find.
        if (astray := ~(dot(self.normals[found], normals) > _AGREEING)).any():
            near = self.neighbours(points[astray], _NEAREST)
            agree = dot(self.normals[near], normals[astray, None]) > _AGREEING
            found[astray] = near[np.arange(len(near)), agree.argmax(axis=1)]
        return found

    def project(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """The feet of `points` on the surface, and its normals there."""
        near = self.nearest(points, normals)
        heights = dot(points - self.points[near], self.normals[near])
        return points - heights[:, None] * self.normals[near], self.normals[near]
