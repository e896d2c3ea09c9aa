"""A body's mass as even blocks along its x axis."""

from dataclasses import replace

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array


@frozen
class MassBlocks:
    """Each block is level, and is spread evenly from `aft` to `fore`, which may be one point.

    `y` and `z` place its middle, and its roll radius is about that. These three are NaN where they
    were not given. If `over_keel`, z is measured from the hull's lowest point.
    """

    aft: Array
    fore: Array
    masses: Array
    y: Array
    z: Array
    roll_radii: Array
    over_keel: bool = False

    @property
    def total(self) -> float:
        return float(self.masses.sum())

    @property
    def middles(self) -> Array:
        return np.column_stack([(self.aft + self.fore) / 2, self.y, self.z])

    @property
    def centre(self) -> Array:
        return self.masses @ self.middles / self.total

    @property
    def rows(self) -> Array:
        """(blocks, 6), in the order of the fields."""
        return np.column_stack([self.aft, self.fore, self.masses, self.y, self.z, self.roll_radii])

    def in_units(self, length: float, mass: float) -> "MassBlocks":
        return blocks_of(self.rows / [length, length, mass, length, length, length])

    def matrix(self) -> Array:
        """The 6 x 6 mass matrix about the origin. A block's roll radius lies across the body."""
        first = self.masses @ self.middles
        second = (self.masses * self.middles.T) @ self.middles
        second[0, 0] += self.masses @ (self.fore - self.aft) ** 2 / 12
        second[1, 1] += self.masses @ self.roll_radii**2
        moment, inertia = np.cross(np.eye(3), first), np.trace(second) * np.eye(3) - second
        return np.block([[self.total * np.eye(3), moment.T], [moment, inertia]])

    def radii_about_centre(self) -> Array:
        """Of gyration in roll, pitch and yaw, about the centre of gravity."""
        squares = np.diag(self.matrix())[3:] / self.total - self.centre @ self.centre
        return np.sqrt((squares + self.centre**2).clip(0))

    def forward_of(self, x: float, tolerance: float) -> "MassBlocks":
        """A point mass on the cut goes with the side that has the centre of gravity, so that
        nothing is left beyond a cut at either end.
        """
        lengths, aft = self.fore - self.aft, np.clip(x, self.aft, self.fore)
        is_point = lengths <= tolerance
        points = np.where(np.abs(self.aft - x) <= tolerance, x < self.centre[0], self.aft > x)
        shares = np.where(is_point, points, (self.fore - aft) / np.where(is_point, 1, lengths))
        return replace(self, aft=aft, masses=self.masses * shares)

    def to_port_of(self, y: float, tolerance: float) -> "MassBlocks":
        """Each block goes whole with its own y. One on the cut is halved as an even plate, whose
        halves have their middles at sqrt(3) / 2 of its roll radius, and half that radius.
        """
        halved = np.abs(self.y - y) <= tolerance
        return replace(
            self,
            masses=self.masses * np.where(halved, 0.5, self.y > y),
            y=self.y + halved * np.sqrt(0.75) * self.roll_radii,
            roll_radii=self.roll_radii / (1 + halved),
        )


def blocks_of(rows: Array, over_keel: bool = False) -> MassBlocks:
    """From rows (blocks, 6) in the order of the fields."""
    aft, fore, masses, y, z, roll_radii = rows.T
    return MassBlocks(aft, fore, masses, y, z, roll_radii, over_keel)


def fault_of(row: Array) -> str:
    """Why this row can be no block, or ''."""
    aft, fore, mass, _, _, roll_radius = row
    if fore < aft:
        return f"its fore end, {fore:g}, is aft of its aft end, {aft:g}; x grows towards the bow"
    if mass < 0:
        return f"its mass, {mass:g}, is negative; take a deduction off the block that it is from"
    return f"its roll radius, {roll_radius:g}, is negative" * bool(roll_radius < 0)
