"""The two integral equations (manual 7.4 and 7.5), as operators for the marching core."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.units import Array
from potent.green.function import GreenFunction
from potent.green.memory_kernel import BY_X, BY_Y, COMPONENTS
from potent.integrals.identity import identity_matrices
from potent.integrals.influence import (
    Influence,
    InfluenceMatrices,
    derivative_rows,
    identity_influences,
)
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms


@frozen
class Discretisation:
    """What both formulations share. `classes` lists the symmetry classes that are solved.

    On the absorbing lid, the interior potential plus `lid_drain` times the source strength's time
    integral is zero. The damping lid's equation is its own, in either formulation.
    """

    surface: Surface
    green: GreenFunction
    step: float
    classes: Array
    lid_drain: Array

    @property
    def size(self) -> int:
        return self.surface.unknowns.size

    @property
    def hull_size(self) -> int:
        return self.surface.unknowns.hull_size

    @property
    def calculus(self) -> SurfaceCalculus:
        """For the terms of forward speed, which are on flat panels."""
        assert isinstance(self.surface.calculus, SurfaceCalculus)
        return self.surface.calculus

    @cached_property
    def swept(self) -> Array:
        """For each hull panel, the rate at which its waterline edge leaves water behind it."""
        hull = self.surface.hull
        rates = hull.waterline.vector_lengths @ self.green.velocity
        return np.bincount(hull.waterline.panels, rates, len(hull.panels))

    @cached_property
    def source_waterline(self) -> Array:
        """The line integral that goes with sources on the hull, as `Influence` takes it."""
        normal_speed = self.surface.hull.panels.normals @ self.green.velocity
        return self.surface.spread(-self.swept * normal_speed)

    def matrices(self, *influences: Influence) -> InfluenceMatrices:
        return InfluenceMatrices(self.green, self.surface, self.classes, influences)

    @cached_property
    def lid_terms(self) -> Array:
        """(3, both lids' panels): what multiplies a panel's strength, its integral over time and
        its double integral, in its own equation.
        """
        terms, lid = np.outer([0, 1, 0], self.lid_drain), self.surface.damping_lid
        own = [4 * np.pi * lid.impedance[:, : self.surface.damping_size]] if lid else []
        return np.hstack([terms, *own])

    def with_lids(self, matrices: Array) -> Array:
        """The instantaneous `matrices`, with the lids' own terms added in place."""
        lid = np.arange(self.hull_size, self.size)
        matrices[0][:, lid, lid] += self.lid_terms[0]
        return matrices

    def drain(self, lag: float) -> Array:
        """The kernel of the lids' own terms, times the step."""
        return self.step * (self.lid_terms[1] + self.lid_terms[2] * lag * self.step)


class SourceEquation:
    """From the source strengths to the normal velocity, and to any `derived` rows."""

    label = "Source formulation"
    # For a damping lid: its inflow over its unknown, and its forcing over the incident potential.
    inflow, lid_forcing = 4 * np.pi, -1.0

    def __init__(self, grid: Discretisation, derived: Sequence[Array] = ()) -> None:
        self._grid, surface = grid, grid.surface
        rows = [derivative_rows(surface, surface.hull.sector.normals), *derived]
        self.terms = replace(WaveTerms.of_sources(surface, rows), waterline=grid.source_waterline)

    def instantaneous(self) -> Array:
        """(1, classes, unknowns, unknowns)."""
        matrices = self._grid.matrices(self.terms.influences()[0])
        return self._grid.with_lids(matrices.instantaneous())

    def strengths(self, kind: int, unknown: Array, velocity: Array | None = None) -> Array:
        """Those of the columns of `terms`, which are the unknowns themselves."""
        return unknown


class PotentialEquation:
    """Green's identity: the dipoles of the potential equal the sources of the normal velocity.

    The waterline integral of manual (24) is integrated by parts in time. Its derivative of the
    potential along the course is the known normal part plus differences between neighbours.
    """

    label = "Potential formulation"
    inflow, lid_forcing = -1.0, 4 * np.pi

    def __init__(self, grid: Discretisation) -> None:
        self._grid, surface = grid, grid.surface
        self._edges = np.nonzero(grid.swept[: len(surface.hull.sector)])[0]
        line = np.zeros((2, COMPONENTS, len(surface.panels)))
        line[0, [BY_X, BY_Y]] = np.outer(grid.green.velocity[:2], surface.spread(grid.swept))
        self.terms = replace(WaveTerms.of_identity(surface), waterline=line, edges=self._edges)
        if len(self._edges):
            self._prepare_waterline()

    def _prepare_waterline(self) -> None:
        grid, edges = self._grid, self._edges
        hull = grid.surface.hull
        areas = hull.sector.areas[edges]
        slopes = grid.calculus.derivative(grid.green.velocity)[edges].toarray()
        slopes *= (grid.swept[edges] / areas)[:, None]
        by_class = hull.symmetry.order * hull.symmetry.split(slopes)[grid.classes]
        self._neighbours = np.nonzero(np.abs(by_class).max(axis=(0, 1)))[0]
        self._slopes = by_class[:, :, self._neighbours].astype(np.float32)
        self._source_factor = (1 + grid.source_waterline[edges] / areas).astype(np.float32)

    def instantaneous(self) -> Array:
        """(2, classes, unknowns, unknowns): on the potential, and on the normal velocity."""
        matrices = self._grid.matrices(*identity_influences(self._grid.surface))
        return self._grid.with_lids(identity_matrices(matrices, marched=True))

    def strengths(self, kind: int, unknown: Array, velocity: Array | None = None) -> Array:
        """(..., the columns of `terms`), for one class's potential and normal velocity."""
        sources, edges = np.zeros_like(unknown) if velocity is None else -velocity, self._edges
        if len(edges):
            sources[..., edges] *= self._source_factor
            sources[..., edges] += unknown[..., self._neighbours] @ self._slopes[kind].T
        return np.concatenate([unknown, sources, unknown[..., edges]], axis=-1, dtype=np.float32)


Equation = PotentialEquation | SourceEquation
