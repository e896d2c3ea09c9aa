"""The hull's sharp edges, where the water's velocity is unbounded, and the flow round them."""

from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.geometry.curved_calculus import CurvedCalculus
from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.units import Array

# The hull turns by over 21 degrees. No regular polygon has quite this angle.
_SHARP_COSINE = 0.9336


class SharpEdges:
    """Only those that jut into the water count: in a hollow corner the flow is still."""

    def __init__(self, panels: Panels, calculus: CurvedCalculus | SurfaceCalculus) -> None:
        self._panels, self._calculus = panels, calculus
        edges = find_edges(self._panels)
        self._edges = edges = edges.where((edges.across >= 0) & edges.opposed)
        own, other = self._panels.normals[edges.panel], self._panels.normals[edges.across]
        self._creases = dot(own, other) < _SHARP_COSINE
        # Each edge's length, along the unit vector that leaves its own panel across it.
        self._outward = np.cross(own, edges.vectors)
        self._sharp = self._creases & (dot(self._outward, other) < 1e-6 * norm(self._outward))

    def __bool__(self) -> bool:
        return bool(self._sharp.any())

    @cached_property
    def _counted(self) -> Array:
        """The edges at which the potential jumps. B-splines do so only at creases."""
        return self._creases | self._panels.separable

    @cached_property
    def _spreading(self) -> Any:
        """The sparse matrix (panels x 3, edges) that shares out each jump as a velocity.

        The nearer centroid takes less. That moves the jump's vortex off the edge, as if the panel
        had a dipole more than the solver gave it, so the next panels take that dipole back.
        """
        from scipy.sparse import csr_array, vstack

        panels, edges = self._panels, self._edges.where(self._counted)
        near, far = (
            norm(np.cross(edges.midpoints - panels.centroids[side], edges.vectors))
            for side in (edges.panel, edges.across)
        )
        places, shape = (edges.panel, np.arange(len(near))), (len(panels), len(near))
        outward, shares = self._outward[self._counted], near / (near + far)
        spread = csr_array((shares, places), shape)
        if isinstance(self._calculus, SurfaceCalculus):
            arms = (near / dot(outward, outward))[:, None] * outward
            for axis, arm in zip(np.eye(3), arms.T, strict=True):
                slope = self._calculus.derivative(axis)
                spread += slope.T @ csr_array((shares * arm, places), shape)
        parts = [spread.multiply(component) for component in outward.T]
        return vstack(parts).tocsr()

    def gradient(self, potentials: Array) -> Array:
        """Along the hull, from (flows, panels) to (flows, panels, 3).

        Much of the change of potential round an edge comes within a hair of it, where no slope
        sees it. So the jumps that the slopes leave between panels are counted too.
        """
        panels, edges = self._panels, self._edges.where(self._counted)
        slopes = self._calculus.gradient(potentials)
        own, other = (
            potentials[:, side] + dot(slopes[:, side], edges.midpoints - panels.centroids[side])
            for side in (edges.panel, edges.across)
        )
        added = (self._spreading @ (other - own).T).reshape(3, len(panels), -1).T
        return slopes + added / panels.areas[:, None]
