"""Derivatives along the hull of quantities known at the panel centroids."""

from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array

# A field has a kink where the hull turns by more than about 50 degrees.
_SMOOTH_COSINE = 0.64
_CREASE_WEIGHT = 1e-4
# Of 1 - tr(M^2) / tr(M)^2, for the moments M of the neighbours' directions. It is 0.5 for two
# at a right angle, and this at 35 degrees from a straight line.
_LEAST_SPREAD = 0.16


class SurfaceCalculus:
    """Nothing is differenced, and nothing flows, between the `parted` panels and the others."""

    def __init__(self, panels: Panels, parted: Array | None = None) -> None:
        self._panels = panels
        edges = find_edges(panels)
        edges = edges.where((edges.across >= 0) & edges.opposed)
        if parted is not None:
            edges = edges.where(parted[edges.panel] == parted[edges.across])
        self.edges = edges
        self._own, self._other = edges.panel, edges.across
        self._lengths = norm(edges.vectors)
        self._tangents = edges.vectors / self._lengths[:, None]
        self._to_edge = edges.midpoints - panels.centroids[self._own]
        self._from_edge = panels.centroids[self._other] - edges.midpoints

    def _conormals(self, panel: Array) -> Array:
        """Unit vectors in each panel's plane that cross the edge towards the neighbour."""
        across = np.cross(self._panels.normals[panel], self._tangents)
        return across / norm(across)[:, None]

    def _moments(self, own: Array, first: Array, second: Array) -> Array:
        moments = np.zeros((len(self._panels), 3, 3))
        np.add.at(moments, own, first[:, :, None] * second[:, None, :])
        return moments

    def _narrowness(self, own: Array, offsets: Array, weights: Array) -> Array:
        """For each panel: 1 if its neighbours lie along a line, and 0 if they lie all round it."""
        sides = np.roll(self._panels.flat_vertices, -1, axis=1) - self._panels.flat_vertices
        # Directions are taken with the panel scaled to a square, so that a long one is not narrow.
        shapes = np.linalg.pinv(sides.swapaxes(1, 2) @ sides, rcond=1e-10, hermitian=True)
        scaled = np.einsum("eij,ej->ei", shapes[own], offsets)
        moments = self._moments(own, scaled * (weights / dot(scaled, offsets))[:, None], offsets)
        trace, squares = np.einsum("pii->p", moments), np.einsum("pij,pji->p", moments, moments)
        return (1 - (1 - squares / (trace**2 + 1e-300)) / _LEAST_SPREAD).clip(0, 1)

    def _with_second_ring(
        self, offsets: Array, weights: Array
    ) -> tuple[Array, Array, Array, Array]:
        """Neighbours along one line cannot give the slope across it, so theirs are added."""
        from scipy.sparse import csr_array

        own, other, edges = self._own, self._other, np.arange(len(self._own))
        narrow = self._narrowness(own, offsets, weights) * (self._panels.backs < 0)
        shape = (len(own), len(self._panels))
        arriving = csr_array((narrow[own], (edges, other)), shape)
        first, second = (arriving @ csr_array((np.ones(len(own)), (edges, own)), shape).T).nonzero()
        onward = other[second] != own[first]
        first, second = first[onward], second[onward]
        # The second step is turned about the first edge, into the panel's own plane.
        step, tangents = offsets[second], self._tangents[first]
        beyond = dot(step, self._conormals(other)[first])[:, None] * self._conormals(own)[first]
        further = offsets[first] + dot(step, tangents)[:, None] * tangents + beyond
        further -= dot(further, normals := self._panels.normals[own[first]])[:, None] * normals
        apart = norm(further) > 0.5 * norm(offsets[first])
        added = (narrow[own[first]] * weights[first] * weights[second])[apart]
        return (
            np.append(own, own[first[apart]]),
            np.append(other, other[second[apart]]),
            np.vstack([offsets, further[apart]]),
            np.append(weights, added),
        )

    @cached_property
    def _stencil(self) -> tuple[Array, Array, Array]:
        """Pairs of panels, and the weights of a least-squares plane through the neighbours.

        They are unfolded into the panel's own plane. One across a crease counts only where the
        others do not suffice, as on a transom that is one panel deep.
        """
        normals = self._panels.normals[self._own]
        along = dot(self._from_edge, self._tangents)[:, None] * self._tangents
        beyond = norm(self._from_edge - along)[:, None] * self._conormals(self._own)
        offsets = self._to_edge + along + beyond
        offsets -= dot(offsets, normals)[:, None] * normals
        smooth = dot(normals, self._panels.normals[self._other]) > _SMOOTH_COSINE
        share = self._lengths / np.bincount(self._own, self._lengths)[self._own]
        narrow = self._narrowness(self._own, offsets, share * smooth)[self._own]
        share = share * np.where(smooth, 1, np.maximum(narrow, _CREASE_WEIGHT))
        own, other, offsets, share = self._with_second_ring(offsets, share)
        weighted = offsets * (share / norm(offsets) ** 3)[:, None]
        inverses = np.linalg.pinv(
            self._moments(own, weighted, offsets), rcond=1e-10, hermitian=True
        )
        weights = np.einsum("eij,ej->ei", inverses[own], weighted)
        # Much of a plate's jump is lost within a hair of its edge, which only fluxes can count.
        flux = (1 - self._own_share) * self._lengths / self._panels.areas[self._own]
        on_plate = np.nonzero(self._panels.backs[self._own] >= 0)[0]
        weights[on_plate] = (flux[:, None] * self._conormals(self._own))[on_plate]
        return own, other, weights

    def derivative(self, directions: Array) -> Any:
        """The sparse matrix of `directions` (panels, 3) dotted with the surface gradient."""
        from scipy.sparse import csr_array

        own, other, vectors = self._stencil
        size = len(self._panels)
        weights = dot(vectors, np.broadcast_to(directions, (size, 3))[own])
        rows, columns = np.tile(own, 2), np.concatenate([other, own])
        return csr_array((np.concatenate([weights, -weights]), (rows, columns)), shape=(size, size))

    def along(self, directions: Array, values: Array) -> Array:
        """The derivative of `values` (..., panels) along the tangential part of `directions`."""
        flat = values.reshape(-1, values.shape[-1])
        return (self.derivative(directions) @ flat.T).T.reshape(values.shape).astype(values.dtype)

    def gradient(self, values: Array) -> Array:
        """(..., panels) to (..., panels, 3)."""
        return np.stack([self.along(axis, values) for axis in np.eye(3)], axis=-1)

    def waterline_rule(self, waterline: Waterline) -> tuple[Array, Array, Array]:
        """A point for each edge, the hull's normal there, and the length that it stands for."""
        points = (waterline.starts + waterline.ends) / 2
        return points, self._panels.normals[waterline.panels], waterline.lengths

    def on_waterline(self, waterline: Waterline, values: Array, gradient: Array) -> Array:
        """(..., panels) to the points of `waterline_rule`."""
        own = waterline.panels
        offsets = self.waterline_rule(waterline)[0] - self._panels.centroids[own]
        return values[..., own] + dot(gradient[..., own, :], offsets)

    @cached_property
    def _own_share(self) -> Array:
        """The weight of a panel's own value in the value on its edge."""
        near = np.abs(dot(self._to_edge, self._conormals(self._own)))
        far = np.abs(dot(self._from_edge, self._conormals(self._other)))
        return far / (near + far)

    def _crossing_speeds(self, velocity: Array) -> tuple[Array, Array]:
        """The speed towards each edge in its own panel, and away from it in the neighbour."""
        own, other = self._own, self._other
        return dot(velocity[own], self._conormals(own)), dot(
            velocity[other], self._conormals(other)
        )

    def _per_area(self, panel: Array, on_edges: Array) -> Array:
        sums = [np.bincount(panel, row * self._lengths, len(self._panels)) for row in on_edges]
        return np.array(sums) / self._panels.areas

    def advection(self, carried: Array, velocity: Array) -> Array:
        """`velocity` . grad `carried` (count, panels), counting what changes across a crease."""
        change = (1 - self._own_share) * (carried[:, self._other] - carried[:, self._own])
        return self._per_area(self._own, change * self._crossing_speeds(velocity)[0])

    def _flux_densities(self, carried: Array, velocity: Array) -> Array:
        own, other, share = self._own, self._other, self._own_share
        leaving, arriving = self._crossing_speeds(velocity)
        on_edge = share * carried[:, own] + (1 - share) * carried[:, other]
        fluxes = on_edge * (share * leaving + (1 - share) * arriving)
        # At a knife edge, such as a stem, the flow stagnates within a hair of the edge. There the
        # part of the flux that is odd across the edge cancels, and must not become a source.
        sharpness = (1 - dot(self._panels.normals[own], self._panels.normals[other])) / 2
        return fluxes + sharpness * (carried[:, own] - carried[:, other]) * (leaving - arriving) / 4

    def fluxes(self, carried: Array, velocity: Array) -> Array:
        """(count, edges): of `carried` (count, panels) x `velocity`, out of each edge's panel."""
        return self._flux_densities(carried, velocity) * self._lengths

    def divergence(self, carried: Array, velocity: Array) -> Array:
        """div(`carried` x `velocity`) for `carried` (count, panels), from fluxes through edges.

        What leaves one panel enters the next, so the integral over the hull is exactly zero.
        """
        fluxes = self._flux_densities(carried, velocity)
        # Each edge is listed once from either side.
        return (self._per_area(self._own, fluxes) - self._per_area(self._other, fluxes)) / 2

    def outflow(self, fluxes: Array) -> Any:
        """The sparse matrix from a field to what of it these `fluxes` take out of each panel."""
        from scipy.sparse import csr_array

        own, other, size = self._own, self._other, len(self._panels)
        near, far = fluxes * self._own_share / 2, fluxes * (1 - self._own_share) / 2
        places = np.r_[own, own, other, other], np.r_[own, other, own, other]
        return csr_array((np.r_[near, far, -near, -far], places), shape=(size, size))
