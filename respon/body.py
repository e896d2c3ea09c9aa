"""The body's own mass, damping and stiffness, in the internal units (manual 7.1 and 7.2)."""

from dataclasses import dataclass

import numpy as np

from common.console import log
from common.decks.body_properties import BodyProperties
from common.geometry.hydrostatics import Hydrostatics
from common.units import Array, Scales

_ROTATIONS = np.array([0, 0, 0, 1, 1, 1])


@dataclass(frozen=True, eq=False)
class Body:
    """`restoring` is from buoyancy and weight; `stiffness` is the BPF's, added to it."""

    centre_of_gravity: Array
    radii_of_gyration: Array
    mass: Array
    damping: Array
    restoring: Array
    stiffness: Array


def rigid_mass(mass: float, centre: Array, radii: Array) -> Array:
    """Manual (6). The radii of gyration are about the body's origin."""
    moment = mass * np.cross(np.eye(3), centre)
    return np.block([[mass * np.eye(3), moment.T], [moment, mass * radii * np.abs(radii)]])


def floating_freely(statics: Hydrostatics) -> Body:
    """With no BPF: the weight acts in the body's z = 0 plane, over the centre of buoyancy."""
    centre, radii = statics.centre_of_buoyancy * [1, 1, 0], np.zeros((3, 3))
    mass, nothing = rigid_mass(statics.volume, centre, radii), np.zeros((6, 6))
    return Body(centre, radii, mass, nothing, statics.restoring(statics.volume, centre), nothing)


def body_from(
    properties: BodyProperties, statics: Hydrostatics, scales: Scales, density: float
) -> Body:
    centre = properties.centre_of_gravity / scales.length
    if properties.gravity_over_buoyancy:
        centre[:2] = statics.centre_of_buoyancy[:2]
    radii = properties.radii_of_gyration / scales.length
    mass_unit = density * scales.length ** (3.0 + np.add.outer(_ROTATIONS, _ROTATIONS))

    def internal(matrix: Array | None, time_power: int) -> Array:
        return np.zeros((6, 6)) if matrix is None else matrix * scales.time**time_power / mass_unit

    mass = rigid_mass(statics.volume, centre, radii)
    if properties.mass is not None:
        mass = internal(properties.mass, 0)
        if not 0.9 < mass[2, 2] / statics.volume < 1.1:
            log.warning(
                f"{properties.path}: EXMASS(3,3) is {properties.mass[2, 2]:.6g}, but the body "
                f"displaces {statics.volume * mass_unit[2, 2]:.6g} at DENSITY = {density:g}. "
                "Unless something else holds it in place, check the units and DENSITY."
            )
    restoring = statics.restoring(float(mass[2, 2]), centre)
    damping, stiffness = internal(properties.damping, 1), internal(properties.stiffness, 2)
    return Body(centre, radii, mass, damping, restoring, stiffness)
