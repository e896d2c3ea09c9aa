"""The panels that the integral equations are written on."""

from dataclasses import field
from functools import cached_property

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.geometry.curved_calculus import CurvedCalculus, calculus_on
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.geometry.waterplane import share_in_thin_walls
from impulsea_common.units import Array
from potent.integrals.schemes import scheme_of
from potent.integrals.unknowns import PanelValues

# A share of a panel's size or depth: short enough for a difference, long enough for rounding.
_LIFT = 0.1


@frozen
class Surface:
    """In each image, the hull's panels, then the absorbing `lid`'s, and then the damping lid's.

    On a curved hull, the waves are sampled no nearer to the surface than `least_depth`.
    """

    hull: Hull
    lid: Array = field(default_factory=lambda: np.empty((0, 4, 3)))
    least_depth: float = 0.0
    damping_lid: DampingLid | None = None

    @property
    def damping_size(self) -> int:
        """The damping lid's panels in the sector, which are the last of the unknowns."""
        return len(self.damping_lid or ()) // self.hull.symmetry.order

    @cached_property
    def lids(self) -> Array:
        """The vertices of both in the sector. To the Green function they are alike."""
        if self.damping_lid is None:
            return self.lid
        return np.concatenate([self.lid, self.damping_lid.vertices[: self.damping_size]])

    @cached_property
    def sector(self) -> Panels:
        return Panels(np.concatenate([self.hull.sector.vertices, self.lids]))

    @cached_property
    def panels(self) -> Panels:
        return self.sector.mirrored(self.hull.symmetry)

    @cached_property
    def on_hull(self) -> Array:
        """Which of `panels` are the hull's."""
        return np.arange(len(self.panels)) % len(self.sector) < len(self.hull.sector)

    def spread(self, hull_values: Array) -> Array:
        """From the whole hull's panels to `panels`, with zeros on the lid."""
        values = np.zeros((*hull_values.shape[:-1], len(self.panels)))
        values[..., self.on_hull] = hull_values
        return values

    def with_images(self, chosen: Array) -> Array:
        """Indices in `panels` of some of the sector's."""
        return (len(self.sector) * np.arange(self.hull.symmetry.order)[:, None] + chosen).ravel()

    @cached_property
    def centroids(self) -> Array:
        """Of `panels`; on a curved hull, its Gauss points."""
        own = np.concatenate([self.hull.sector.centroids, Panels(self.lids).centroids])
        return (self.hull.symmetry.mirrors[:, None] * own).reshape(-1, 3)

    @cached_property
    def areas(self) -> Array:
        own = np.append(self.hull.sector.areas, Panels(self.lids).areas)
        return np.tile(own, self.hull.symmetry.order)

    @cached_property
    def lifts(self) -> Array:
        """(sector panels, 3): a short step along the normal on a plate's faces, and else zero.

        Green's identity is the same on both faces, and so cannot give the jump between them. Each
        face adds the identity's derivative along its lift, which turns round with the normal.
        """
        own = self.hull.sector
        sizes = np.sqrt(own.typical_areas)
        steps = _LIFT * np.minimum(sizes, -own.centroids[:, 2]) * self.hull.on_plates
        return np.pad(steps[:, None] * own.normals, [(0, len(self.lids)), (0, 0)])

    @cached_property
    def is_thin_walled(self) -> bool:
        """Whether most of the waterline is on walls that are thinner than their panels are long."""
        return share_in_thin_walls(self.hull.waterline) > 0.5

    @cached_property
    def is_delicate(self) -> bool:
        """Whether the equations are nearly singular, so that a small error in them tells."""
        return bool(self.lifts.any() or self.is_thin_walled or self.damping_lid)

    @cached_property
    def field_points(self) -> Array:
        """Of the sector. A smooth function there is its value plus its change along the lift."""
        return self.centroids[: len(self.sector)] + self.lifts

    @cached_property
    def calculus(self) -> CurvedCalculus | SurfaceCalculus:
        return calculus_on(self.hull.panels)

    @cached_property
    def unknowns(self) -> PanelValues:
        return scheme_of(self.hull).unknowns(len(self.lids), self.least_depth)
