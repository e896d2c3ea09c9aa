"""How a body is loaded, and the sea that it is in."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import numbers, positive
from impulsea_common.decks import body_properties
from impulsea_common.errors import InputError
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.body import rigid_mass


@dataclass(frozen=True, kw_only=True)
class Loading:
    """The body's own inertia, damping and stiffness, in its own axes.

    It floats freely, with the mass of the water it displaces, unless `mass` is given.
    `centre_of_gravity` is (x, y, z), or z alone for a point over the centre of buoyancy.
    `radii_of_gyration` are for roll, pitch and yaw, about the centre of gravity.
    `mass` is a number, or the whole matrix about the origin, which then replaces the radii.
    The other matrices are about the origin; give each whole, or as its diagonal.
    """

    centre_of_gravity: ArrayLike = 0.0
    radii_of_gyration: ArrayLike = (0.0, 0.0, 0.0)
    mass: ArrayLike | None = None
    damping: ArrayLike | None = None
    stiffness: ArrayLike | None = None
    quadratic_damping: ArrayLike | None = None


@dataclass(frozen=True)
class SeaState:
    """A long-crested JONSWAP sea. `gamma` = 1 makes it Pierson and Moskowitz's."""

    significant_height: float
    peak_period: float
    gamma: float = 3.3

    def __post_init__(self) -> None:
        for name, value in vars(self).copy().items():
            object.__setattr__(self, name, positive(name, value))


def _matrix(loading: Loading, name: str, size: int) -> Array | None:
    if getattr(loading, name) is None:
        return None
    values = numbers(name, getattr(loading, name), (size,), (size, size))
    return np.diag(values) if values.ndim == 1 else values


def body_properties_of(
    loading: Loading, solution: Solution, buoyancy: Array, displaced_mass: float
) -> body_properties.BodyProperties:
    """`buoyancy` is the centre of buoyancy, in the mesh's units."""
    count = len(solution.modes)
    if len(solution.setting.bodies) > 1:
        raise InputError("a Loading is for one body; for several, use a deck and its BPF")
    centre = numbers("centre_of_gravity", loading.centre_of_gravity, (), (3,))
    centre = centre if centre.ndim else np.append(buoyancy[:2], centre)
    radii = numbers("radii_of_gyration", loading.radii_of_gyration, (3,))
    # The squares of the radii about the origin, by the parallel axes.
    squares = np.diag(radii**2) + centre @ centre * np.eye(3) - np.outer(centre, centre)
    about_origin = np.sign(squares) * np.sqrt(np.abs(squares))
    if np.ndim(loading.mass):  # type: ignore[arg-type]
        mass = _matrix(loading, "mass", count)
    else:
        total = displaced_mass if loading.mass is None else positive("mass", loading.mass)
        mass = np.pad(rigid_mass(total, centre, about_origin), (0, count - 6))
        for mode in solution.radiation.modes if solution.radiation else ():
            if mode > 6 or (mode > 3 and radii[mode - 4] <= 0):
                remedy = "its radius of gyration" if mode <= 6 else "the whole mass matrix"
                raise InputError(
                    f"the Loading gives {solution.setting.mode_name(mode)} no inertia; give "
                    f"{remedy}"
                )
    others = (
        _matrix(loading, name, count) for name in ("damping", "stiffness", "quadratic_damping")
    )
    own = body_properties.Loading(False, centre, about_origin)
    return body_properties.BodyProperties(Path("the Loading"), [own], mass, *others)
