"""A rigid body's inertia, and telling one that no body can have. All is in the mesh's own units."""

from itertools import combinations

import numpy as np

from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.units import Array

# Figures that are typed to three or four digits may fall short of a point mass by this share.
_ROUNDING = 2e-3
# A product of inertia over the root of its two moments, above which the coupling shows.
_NOTICED_PRODUCT = 0.1


def point_inertia(centre: Array) -> Array:
    """Of a unit mass at `centre`, about the origin: what the parallel axes add."""
    return centre @ centre * np.eye(3) - np.outer(centre, centre)


def radii_of(squares: Array) -> Array:
    """The R for which R |R| is the inertia of a unit mass."""
    return np.sign(squares) * np.sqrt(np.abs(squares))


def rigid_mass(mass: float, centre: Array, radii: Array) -> Array:
    """Manual (6). The radii of gyration are about the body's origin."""
    moment = mass * np.cross(np.eye(3), centre)
    return np.block([[mass * np.eye(3), moment.T], [moment, mass * radii * np.abs(radii)]])


def with_negative_energy(mass: Array, rows: Array) -> Array:
    """Those of the rows that share in a motion whose kinetic energy is negative."""
    if not len(rows := rows[np.diag(mass)[rows] > 0]):
        return rows
    own = (mass + mass.T)[np.ix_(rows, rows)]
    energies, motions = np.linalg.eigh(own / np.sqrt(np.outer(np.diag(own), np.diag(own))))
    return rows[(np.abs(motions[:, energies < -_ROUNDING]) > 0.1).any(axis=1)]


def short_radius(centre: Array, radii: Array, axes: Array) -> str:
    """The first radius about one of the axes that is too short for any body, in words; or ''."""
    for axis in axes:
        given, distance = radii[axis, axis], np.sqrt(point_inertia(centre)[axis, axis])
        if 0 < given < (1 - _ROUNDING) * distance:
            return (
                f"the radius of gyration in {RIGID_MODE_NAMES[3 + axis]}, R({axis + 1},{axis + 1}) "
                f"= {given:g}, is less than the distance of the centre of gravity from that axis, "
                f"{distance:.5g}. Radii are about the body's origin: if {given:g} is about the "
                f"centre of gravity, give {np.hypot(given, distance):.6g}"
            )
    return ""


def missing_product(centre: Array, radii: Array, axes: Array) -> str:
    """A product of inertia that is 0 where the centre of gravity calls for one, in words; or ''."""
    least = point_inertia(centre)
    own = np.abs(np.diag(radii) ** 2 - np.diag(least))
    for i, j in combinations(axes, 2):
        if not radii[i, j] and abs(least[i, j]) > _NOTICED_PRODUCT * np.sqrt(own[i] * own[j]):
            return (
                f"R({i + 1},{j + 1}) is 0, which leaves out a large product of inertia. Radii are "
                f"about the body's origin, where the centre of gravity alone makes R({i + 1},"
                f"{j + 1}) = R({j + 1},{i + 1}) = {radii_of(least)[i, j]:.6g}"
            )
    return ""


def centre_within(mass: Array) -> Array:
    """The centre of gravity that a body's 6 x 6 mass matrix holds."""
    return np.array([mass[4, 2] / -mass[2, 2], mass[3, 2] / mass[2, 2], mass[4, 0] / mass[2, 2]])
