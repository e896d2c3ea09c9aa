"""A hull among its cells in a steady stream, about which all its problems are linearised."""

import math
from collections.abc import Callable
from dataclasses import field, replace
from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.free_surface import NearCells, Outflow
from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from potent.rankine.cells import REACH, Cells
from potent.rankine.dynamics import Dynamics, Forcing
from potent.rankine.field_points import FieldReader
from potent.rankine.identity import Identity, identities
from potent.rankine.sharing import Result, side_by_side
from potent.rankine.stencils import Stencils, folded, stencils_on
from potent.rankine.stern import outflow_of
from potent.rankine.stream import Stream, stream_past

# Roughness on a cell of width h dies at the rate U / 12 h + 0.01 sqrt(g / h). That is the fourth
# power of kh, as in third-order upwinding, so waves die only where the cells outgrow them. At rest,
# three times as much reflects 1 % of a wave back to the hull.
_CONVECTED_DAMPING, _STILL_DAMPING = 1 / 12, 0.01
# The beach starts this many of the hull's extents away, and takes the waves too long for that.
_BEACH_START = 9.0
# Over the hull's extent. Further off, the steady disturbance adds under 2 % to the far waves.
_NEAR = 0.25


def _picking(index: Array, count: int) -> Any:
    from scipy.sparse import csr_array

    rows = np.arange(len(index))
    return csr_array((np.ones(len(index)), (rows, index)), shape=(len(index), count))


@frozen
class Sea:
    """Only `classes` of symmetry are solved. `damping` multiplies that of rough waves."""

    setting: Setting
    cells: Cells
    classes: Array
    damping: float = 1.0
    field_points: Array = field(default_factory=lambda: np.empty((0, 3)))

    def damped(self, damping: float) -> "Sea":
        """It keeps the costly things that the damping does not change."""
        other = replace(self, damping=damping)
        kept = vars(self).keys() & {"stream", "stencils", "_solved_identity", "spreading"}
        vars(other).update({name: vars(self)[name] for name in kept})
        return other

    @cached_property
    def stream(self) -> Stream:
        return stream_past(self.setting)

    @cached_property
    def stencils(self) -> Stencils:
        return stencils_on(self.cells)

    @cached_property
    def _solved_identity(self) -> tuple[list[Array], Array]:
        """All that is wanted of its matrices, so that they need not be kept."""
        setting, stream = self.setting, self.stream
        made = identities(setting.hull, self.cells, self.stencils, setting.depth, self.classes)
        under_lid = np.zeros(len(self.cells))
        if setting.speed:
            on_hull = setting.hull.symmetry.split(
                np.array([stream.potential, stream.normal_velocity])
            )
            under_lid = made[0].under_rigid_lid(*on_hull[0])
        return side_by_side(Identity.transfer, made), under_lid

    @cached_property
    def transfers(self) -> dict[int, Array]:
        """`Identity.transfer` in each class."""
        return dict(zip(self.classes.tolist(), self._solved_identity[0], strict=True))

    @cached_property
    def steady_potential(self) -> Array:
        """Of the double-body disturbance on the cells, which keeps the hull's symmetry."""
        setting = self.setting
        return setting.speed * np.tile(self._solved_identity[1], setting.hull.symmetry.order)

    @cached_property
    def disturbance(self) -> Array:
        """(cells, 3): the steady velocity on the surface, less the uniform stream's."""
        return self.stencils.gradient(self.steady_potential)

    @cached_property
    def spreading(self) -> Array:
        """The divergence of the steady flow along the surface, which is -Phi_zz.

        -Phi_z is zero on the surface and the bed, and its normal velocity on the hull is the m-term
        of heave. Solving for it keeps Timman and Newman's relations far better than differences.
        """
        setting, count = self.setting, len(self.setting.hull.sector)
        if not setting.speed:
            return np.zeros(len(self.cells.areas))
        lifted = self.through_hull(setting.hull.panels.normals[:, 2], self.stream.flow.m_terms[2])
        if math.isfinite(setting.depth):
            (identity,) = identities(
                setting.hull, self.cells, self.stencils, setting.depth, self.classes[:1], -1.0
            )
            rise = identity.rise(lifted[:count])
        else:
            rise = self.transfers[0][count:, :count] @ lifted[:count]
        return np.tile(rise, setting.hull.symmetry.order)

    def through_hull(self, normals: Array, m_terms: Array) -> Array:
        """The normal velocity for a unit displacement, with what a stern's outflow takes away."""
        shed = self.outflow.per_area(self.setting.hull.panels.areas)
        return self.setting.speed * m_terms + shed * normals

    @property
    def velocity(self) -> Array:
        return self.disturbance - self.setting.speed * self.setting.course

    @cached_property
    def is_near(self) -> Array:
        return self.cells.distances < _NEAR * self.setting.hull.panels.extent * (
            self.setting.speed > 0
        )

    @property
    def near(self) -> NearCells:
        cells = self.cells
        fade = (2 - 2 * cells.distances / (_NEAR * self.setting.hull.panels.extent)).clip(0, 1)
        parts = (
            cells.centroids,
            cells.areas * fade,
            cells.spacings,
            self.disturbance,
            self.spreading,
        )
        return NearCells(*(part[self.is_near] for part in parts))

    @cached_property
    def outflow(self) -> Outflow:
        velocity = self.setting.speed * self.stream.flow.velocity
        return outflow_of(self.setting.hull, self.stream.transom, velocity)

    @cached_property
    def behind_stern(self) -> Any:
        """(points of the outflow, cells): picks the cell that each feeds."""
        from scipy.spatial import cKDTree

        aft = self.outflow.points * [1, 1, 0] - 0.1 * self.cells.size * self.setting.course
        return _picking(cKDTree(self.cells.centroids).query(aft)[1], len(self.cells.areas))

    @cached_property
    def inflow(self) -> Any:
        """(cells, points of the outflow): the rate at which each point's water fills each cell."""
        return self.behind_stern.T * self.outflow.fluxes / self.cells.areas[:, None]

    @cached_property
    def _absorption(self) -> Any:
        from scipy.sparse import diags_array

        cells, rough, extent = self.cells, self.stencils.roughness, self.setting.hull.panels.extent
        rates = _CONVECTED_DAMPING * self.setting.speed / cells.spacings
        rates += _STILL_DAMPING / np.sqrt(cells.spacings)
        smoothing = rough.T @ diags_array(self.damping * cells.areas * rates) @ rough
        beach = ((cells.distances / extent - _BEACH_START).clip(0) / (REACH - _BEACH_START)) ** 2
        return diags_array(1 / cells.areas) @ smoothing + diags_array(beach / np.sqrt(extent))

    @cached_property
    def energy_weights(self) -> Array:
        """For a state, so that its square measures the energy of waves about a cell long."""
        areas, widths = (
            each[: len(self.cells)] for each in (self.cells.areas, self.cells.spacings)
        )
        return np.sqrt(np.concatenate([areas / widths, areas]))

    @cached_property
    def field_reader(self) -> FieldReader:
        return FieldReader(self)

    def terms(self, shedding: bool) -> tuple[Any, Any, Any]:
        """The sparse terms of `Dynamics`, over the whole surface."""
        from scipy.sparse import diags_array

        hull, inflow = self.setting.hull, self.inflow * shedding
        both = self.stencils.along(self.velocity) + self._absorption + inflow @ self.behind_stern
        return (
            both,
            both + diags_array(self.spreading),
            inflow @ _picking(self.outflow.panels, len(hull.panels)),
        )

    def made_dynamics(self, kind: int, shedding: bool) -> Dynamics:
        """Without `shedding`, the water behind a stern finds its own height."""
        signs = self.setting.hull.symmetry.characters[kind]
        in_class = (folded(term, signs) for term in self.terms(shedding))
        return Dynamics(self.transfers[kind], *in_class)

    @cached_property
    def _dynamics(self) -> dict[int, Dynamics]:
        return {kind: self.made_dynamics(kind, True) for kind in self.classes.tolist()}

    def dynamics(self, kind: int) -> Dynamics:
        return self._dynamics[kind]

    def in_each_class(self, work: Callable[[int], Result]) -> dict[int, Result]:
        """The classes are worked on at the same time."""
        # What they share is made beforehand.
        kinds = list(self._dynamics)
        if len(self.field_points):
            self.field_reader.prepare()
        return dict(zip(kinds, side_by_side(work, kinds), strict=True))

    def settled(self, forcing: Forcing) -> list[Array]:
        """What a constant forcing leads to, each with the problems first: the potential on the
        hull, and the potential and the elevation on the cells.
        """
        symmetry = self.setting.hull.symmetry

        def share_of(kind: int) -> list[Array]:
            own, dynamics = forcing.in_class(symmetry, kind), self.dynamics(kind)
            state = dynamics.settled(own)
            fields = dynamics.on_hull(own.normal_velocity, state), *np.split(state, 2)
            return [np.kron(symmetry.characters[kind], each.T) for each in fields]

        parts = self.in_each_class(share_of).values()
        return [np.sum(each, axis=0) for each in zip(*parts, strict=True)]
