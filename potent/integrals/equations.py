"""The two integral equations (manual 7.4 and 7.5), as operators for the marching core."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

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
    source_columns,
    value_rows,
)
from potent.integrals.surface import Surface


@dataclass(frozen=True, eq=False)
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

    def of_sources(self, rows: Array) -> Influence:
        return Influence(rows, source_columns(self.surface), self.source_waterline)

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

    def add_drain(self, block: Array, lag: float, rows: range) -> None:
        lid = np.arange(max(rows.start, self.hull_size), rows.stop)
        block[:, lid - rows.start, lid] += self.drain(lag)[lid - self.hull_size]


class SourceEquation:
    """One operator, from the source strengths to the normal velocity."""

    label = "Source formulation"
    # For a damping lid: its inflow over its unknown, and its forcing over the incident potential.
    inflow, lid_forcing = 4 * np.pi, -1.0

    def __init__(self, grid: Discretisation) -> None:
        self._grid, self.answers_at_once = grid, grid.size > grid.hull_size
        rows = derivative_rows(grid.surface, grid.surface.hull.sector.normals)
        self._matrices = grid.matrices(grid.of_sources(rows))

    def instantaneous(self) -> Array:
        return self._grid.with_lids(self._matrices.instantaneous())

    def blocks(self, lag: float, rows: range) -> Array:
        blocks = self._matrices.memory(lag * self._grid.step, rows, self._grid.step)
        self._grid.add_drain(blocks[0], lag, rows)
        return blocks


class PotentialEquation:
    """Two operators: the first, on the potential, equals the second, on the normal velocity.

    The waterline integral of manual (24) is integrated by parts in time. Its derivative of the
    potential along the course is the known normal part plus differences between neighbours.
    """

    label = "Potential formulation"
    inflow, lid_forcing = -1.0, 4 * np.pi

    def __init__(self, grid: Discretisation) -> None:
        self._grid = grid
        surface, velocity = grid.surface, grid.green.velocity
        line = np.zeros((COMPONENTS, len(surface.panels)))
        line[[BY_X, BY_Y]] = np.outer(velocity[:2], surface.spread(grid.swept))
        self._matrices = grid.matrices(*identity_influences(surface, line))
        self._waterline = np.nonzero(grid.swept[: len(surface.hull.sector)])[0]
        self.answers_at_once = bool(grid.size > grid.hull_size or len(self._waterline))
        if len(self._waterline):
            self._prepare_waterline()

    def _prepare_waterline(self) -> None:
        grid, waterline = self._grid, self._waterline
        hull = grid.surface.hull
        areas = hull.sector.areas[waterline]
        nothing = np.zeros((COMPONENTS, len(grid.surface.panels)))
        line = Influence(value_rows(grid.surface), nothing, -2 * grid.surface.spread(grid.swept))
        self._line = InfluenceMatrices(grid.green, grid.surface, grid.classes, [line], waterline)
        slopes = grid.calculus.derivative(grid.green.velocity)[waterline].toarray()
        slopes *= (grid.swept[waterline] / areas)[:, None]
        by_class = hull.symmetry.order * hull.symmetry.split(slopes)[grid.classes]
        self._neighbours = np.nonzero(np.abs(by_class).max(axis=(0, 1)))[0]
        self._slopes = by_class[:, :, self._neighbours].astype(np.float32)
        self._source_factor = (1 + grid.source_waterline[waterline] / areas).astype(np.float32)

    def instantaneous(self) -> Array:
        return self._grid.with_lids(identity_matrices(self._matrices, marched=True))

    def _line_change(self, lag: float, rows: range) -> Array:
        """The waterline term in dG/dt, as the change over a step.

        This close to the surface dG/dt is too sharp to sample, while changes sum exactly.
        """
        step = self._grid.step
        if lag < 1:
            return 2 * self._line.memory(step / 2, rows)[0]
        after, before = (self._line.memory((lag + half) * step, rows)[0] for half in (0.5, -0.5))
        return after - before

    def blocks(self, lag: float, rows: range) -> Array:
        blocks = self._matrices.memory(lag * self._grid.step, rows, self._grid.step)
        unknown, known = blocks
        self._grid.add_drain(unknown, lag, rows)
        if len(self._waterline):
            unknown[:, :, self._waterline] += self._line_change(lag, rows)
            on_waterline = known[:, :, self._waterline]
            unknown[:, :, self._neighbours] += on_waterline @ self._slopes
            known[:, :, self._waterline] = on_waterline * self._source_factor
        return blocks


Equation = PotentialEquation | SourceEquation
