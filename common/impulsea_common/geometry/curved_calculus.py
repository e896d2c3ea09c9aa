"""Derivatives of a B-spline potential, which within each element is a polynomial."""

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.elements import NODES, interpolation
from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.units import Array


class CurvedCalculus:
    def __init__(self, panels: CurvedPanels) -> None:
        self._panels, self._elements = panels, panels.elements
        self._places, self._side = panels.elements.rule[0], panels.elements.points_per_side
        _, by_u, by_v = panels.frames
        across = np.cross(by_u, by_v)
        across /= dot(across, across)[:, None]
        self._gradients_of_parameters = np.cross(by_v, across), np.cross(across, by_u)

    def _by_element(self, values: Array) -> Array:
        return values.reshape(*values.shape[:-1], len(self._elements), self._side, self._side)

    def along(self, directions: Array, values: Array) -> Array:
        """The derivative of `values` (..., panels) along the tangential part of `directions`."""
        real, grids = values.real.dtype, self._by_element(values)
        slopes = interpolation(self._places, self._places)[1].astype(real)
        of_u, of_v = (dot(part, directions).astype(real) for part in self._gradients_of_parameters)
        by_u, by_v = slopes @ grids, grids @ slopes.T
        return by_u.reshape(values.shape) * of_u + by_v.reshape(values.shape) * of_v

    def gradient(self, values: Array) -> Array:
        """(..., panels) to (..., panels, 3)."""
        return np.stack([self.along(axis, values) for axis in np.eye(3)], axis=-1)

    def _on_waterline(self, waterline: Waterline) -> tuple[Array, Array, Array]:
        """Each edge's element, its (u, v) there, and whether it runs along u."""
        element, cell = np.divmod(waterline.panels, self._side**2)
        places = self._places[np.column_stack(np.divmod(cell, self._side))]
        chords = waterline.ends - waterline.starts
        of_u, of_v = (part[waterline.panels] for part in self._gradients_of_parameters)
        along_u = np.abs(dot(chords, of_u)) > np.abs(dot(chords, of_v))
        rows, across = np.arange(len(element)), along_u.astype(int)
        places[rows, across] = np.sign(places[rows, across])
        return element, places, along_u

    def waterline_rule(self, waterline: Waterline) -> tuple[Array, Array, Array]:
        """A point for each edge, the hull's normal there, and the length that it stands for."""
        element, places, along_u = self._on_waterline(waterline)
        (along, by_u), (across, by_v) = (interpolation(NODES, part) for part in places.T)
        points, first, second = (
            np.einsum("ei,eijx,ej->ex", left, self._elements.nodes[element], right)
            for left, right in ((along, across), (by_u, across), (along, by_v))
        )
        # A crowded mapping has no slope across the waterline, so the normal is carried out to it.
        normals = self.on_waterline(waterline, self._panels.normals.T).T
        cells = np.divmod(waterline.panels % self._side**2, self._side)
        weights = self._elements.rule[1][np.where(along_u, *cells)]
        lengths = weights * np.where(along_u, norm(first), norm(second))
        return points, normals / norm(normals)[:, None], lengths

    def on_waterline(
        self, waterline: Waterline, values: Array, gradient: Array | None = None
    ) -> Array:
        """(..., panels) to the points of `waterline_rule`."""
        element, places, _ = self._on_waterline(waterline)
        along, across = (interpolation(self._places, part)[0] for part in places.T)
        grids = self._by_element(values)[..., element, :, :]
        return np.einsum("ei,...eij,ej->...e", along, grids, across)


def calculus_on(panels: Panels) -> CurvedCalculus | SurfaceCalculus:
    return CurvedCalculus(panels) if isinstance(panels, CurvedPanels) else SurfaceCalculus(panels)
