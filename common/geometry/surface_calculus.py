"""Derivatives along the hull of quantities known at the panel centroids."""

from functools import cached_property
from typing import Any

import numpy as np

from common.geometry.neighbours import find_edges
from common.geometry.panels import Panels, dot, norm
from common.units import Array

# A field has a kink where the hull turns by more than about 50 degrees.
_SMOOTH_COSINE = 0.64
_CREASE_WEIGHT = 1e-4


class SurfaceCalculus:
    def __init__(self, panels: Panels) -> None:
        self._panels = panels
        edges = find_edges(panels)
        edges = edges.where((edges.across >= 0) & edges.opposed)
        self._own, self._other = edges.panel, edges.across
        self._lengths = norm(edges.vectors)
        self._tangents = edges.vectors / self._lengths[:, None]
        self._to_edge = edges.midpoints - panels.centroids[self._own]
        self._from_edge = panels.centroids[self._other] - edges.midpoints

    def _conormals(self, panel: Array) -> Array:
        """Unit vectors in each panel's plane that cross the edge towards the neighbour."""
        across = np.cross(self._panels.normals[panel], self._tangents)
        return across / norm(across)[:, None]

    @cached_property
    def _gradient_weights(self) -> Array:
        """A least-squares plane through the neighbours, unfolded into the panel's own plane."""
        normals = self._panels.normals[self._own]
        along = dot(self._from_edge, self._tangents)[:, None] * self._tangents
        beyond = norm(self._from_edge - along)[:, None] * self._conormals(self._own)
        offsets = self._to_edge + along + beyond
        offsets -= dot(offsets, normals)[:, None] * normals
        smooth = dot(normals, self._panels.normals[self._other]) > _SMOOTH_COSINE
        share = self._lengths / np.bincount(self._own, self._lengths)[self._own]
        weighted = offsets * (np.where(smooth, 1, _CREASE_WEIGHT) * share / norm(offsets) ** 3)[:, None]
        moments = np.zeros((len(self._panels), 3, 3))
        np.add.at(moments, self._own, weighted[:, :, None] * offsets[:, None, :])
        inverses = np.linalg.pinv(moments, rcond=1e-10, hermitian=True)
        return np.einsum("eij,ej->ei", inverses[self._own], weighted)

    def derivative(self, directions: Array) -> Any:
        """The sparse matrix of `directions` (panels, 3) dotted with the surface gradient."""
        from scipy.sparse import csr_array

        directions = np.broadcast_to(directions, (len(self._panels), 3))
        weights = dot(self._gradient_weights, directions[self._own])
        rows, columns = np.tile(self._own, 2), np.concatenate([self._other, self._own])
        size = len(self._panels)
        return csr_array((np.concatenate([weights, -weights]), (rows, columns)), shape=(size, size))

    def along(self, directions: Array, values: Array) -> Array:
        """The derivative of `values` (..., panels) along the tangential part of `directions`."""
        flat = values.reshape(-1, values.shape[-1])
        return (self.derivative(directions) @ flat.T).T.reshape(values.shape).astype(values.dtype)

    def gradient(self, values: Array) -> Array:
        """(..., panels) to (..., panels, 3)."""
        return np.stack([self.along(axis, values) for axis in np.eye(3)], axis=-1)

    def divergence(self, carried: Array, velocity: Array) -> Array:
        """div(`carried` x `velocity`) for `carried` (count, panels), from fluxes through edges.

        What leaves one panel enters the next, so the integral over the hull is exactly zero.
        """
        own, other = self._own, self._other
        out, onward = self._conormals(own), self._conormals(other)
        near, far = np.abs(dot(self._to_edge, out)), np.abs(dot(self._from_edge, onward))
        share = far / (near + far)
        speed = share * dot(velocity[own], out) + (1 - share) * dot(velocity[other], onward)
        on_edge = share * carried[:, own] + (1 - share) * carried[:, other]
        # Each edge is listed once from either side.
        fluxes = on_edge * speed * self._lengths / 2
        size = len(self._panels)
        net = [np.bincount(own, flux, size) - np.bincount(other, flux, size) for flux in fluxes]
        return np.array(net) / self._panels.areas
