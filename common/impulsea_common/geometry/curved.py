"""Curved panels seen as small cells, one round each Gauss point.

A cell's centroid is its Gauss point, and its area is that point's weight. So every sum over panels
is Gauss's rule on the exact surface, and nothing that sums over panels need know the difference.
"""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.elements import Elements, all_elements
from impulsea_common.geometry.panels import Panels, grid_quadrilaterals
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array


@frozen
class CurvedPanels(Panels):
    """Each element's cells stand together, with v running fastest. `vertices` only outline them."""

    elements: Elements
    separable: ClassVar[bool] = False

    @classmethod
    def of(cls, elements: Elements) -> "CurvedPanels":
        borders = np.append(0, np.cumsum(elements.rule[1])) - 1
        points = elements.at(borders, borders)[0]
        points[np.abs(points) < 1e-12 * np.abs(points).max()] = 0.0
        vertices = grid_quadrilaterals(points)
        backwards = np.repeat(elements.senses < 0, elements.points_per_side**2)
        vertices[backwards] = vertices[backwards, ::-1]
        return cls(vertices, elements)

    @property
    def cells_per_element(self) -> int:
        return self.elements.points_per_side**2

    def cells_of(self, patch: range) -> slice:
        return slice(patch.start * self.cells_per_element, patch.stop * self.cells_per_element)

    @property
    def description(self) -> str:
        return f"{len(self.elements)} curved panels, with {len(self)} Gauss points"

    @property
    def element_count(self) -> int:
        return len(self.elements)

    @property
    def element_data(self) -> dict[str, Any]:
        return {field.name: getattr(self.elements, field.name) for field in fields(Elements)}

    @property
    def typical_areas(self) -> Array:
        areas = self.areas.copy()
        for cells in map(self.cells_of, self.elements.patches):
            areas[cells] = areas[cells].mean()
        return areas

    def waterline_floors(self, draft: float, tolerance: float) -> Array:
        """Patches are cut exactly at the surface, so they need no tolerance."""
        return np.full((len(self), 1), -1e-11 * draft)

    def sorted_by(self, keys: Array) -> "CurvedPanels":
        """Each patch stays whole, and goes by its largest key."""
        patches = sorted(self.elements.patches, key=lambda patch: keys[self.cells_of(patch)].max())
        return self.of(self.elements.take(np.concatenate(patches)))

    @cached_property
    def frames(self) -> Array:
        """(3, cells, 3): each Gauss point, and its derivatives in u and in v."""
        places = self.elements.rule[0]
        return np.reshape(self.elements.at(places, places), (3, -1, 3))

    @cached_property
    def centroids(self) -> Array:
        return self.frames[0]

    @cached_property
    def vector_areas(self) -> Array:
        weights = self.elements.rule[1]
        signed = np.kron(self.elements.senses, np.kron(weights, weights))
        return signed[:, None] * np.cross(self.frames[1], self.frames[2])

    @cached_property
    def gauss_points(self) -> Array:
        return np.repeat(self.centroids[:, None], 4, axis=1)

    @cached_property
    def gauss_vector_areas(self) -> Array:
        return np.repeat(self.vector_areas[:, None] / 4, 4, axis=1)

    def moved(self, motion: Callable[[Array], Array]) -> "CurvedPanels":
        return self.of(replace(self.elements, nodes=motion(self.elements.nodes)))

    def mirrored(self, symmetry: Symmetry) -> "CurvedPanels":
        own = self.elements
        images = [
            replace(own, nodes=own.nodes * signs, senses=own.senses * signs.prod())
            for signs in symmetry.mirrors
        ]
        return self.of(all_elements(images))

    def where(self, keep: Array) -> "CurvedPanels":
        """`keep` must mark whole patches."""
        return self.of(self.elements.take(keep[:: self.cells_per_element]))

    def joined(self, others: Sequence[Panels]) -> "CurvedPanels":
        """`others` must be curved too."""
        parts = [cast(CurvedPanels, part).elements for part in (self, *others)]
        return self.of(all_elements(parts))
