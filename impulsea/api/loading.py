"""How the bodies are loaded."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import numbers, one_or_more, positive
from impulsea.api.bodies import mode_numbers
from impulsea.api.handling import Autopilot, handling_of
from impulsea.api.mass import distribution_of
from impulsea.api.station import exposure_of
from impulsea.decay.fitting import RollDecay
from impulsea_common.decks import body_properties
from impulsea_common.errors import Argument, InputError
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.loading.distribution import with_distributions
from impulsea_common.loading.inertia import point_inertia, radii_of, rigid_mass
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array
from respon.body import movable_modes

_ADDED = ("damping", "stiffness", "quadratic_damping", "cubic_damping")


@dataclass(frozen=True, kw_only=True)
class Loading:
    """One body's own inertia, damping and stiffness, in its own axes.

    It floats freely, with the mass of the water it displaces, unless `mass` is given.
    `centre_of_gravity` is (x, y, z), or z alone for a point over the centre of buoyancy.
    `radii_of_gyration` are for roll, pitch and yaw, about the centre of gravity.
    `mass` is a number, or the whole matrix about the origin, which then replaces the radii.
    The other matrices are about the origin; give each whole, or as its diagonal.

    `mass_distribution` is a table's file, or even blocks (x_aft, x_fore, mass), each perhaps with
    its own y and z, and then its own roll radius. It sets the mass, the centre of gravity and the
    radii. Blocks take what they lack from `centre_of_gravity` and the first of the radii.

    A matrix is over the body's own modes. One over the modes of all the bodies couples them.
    `held_modes`, such as ["surge"], keep their added mass and forces but do not move.

    Drag acts on `members`, each (start, end, diameter, Cd), and on `plates`, each (centre, normal,
    area, Cd). Each row of `wind_coefficients` and `current_coefficients` is a heading, and then the
    loads over the dynamic pressure. `steady_force` has six components, such as a turbine's thrust.

    `roll_damping` is "ikeda" or a RollDecay. Ikeda's method takes `bilge_keels` (x aft, x fore,
    breadth) and the water's kinematic `viscosity`. `course_keeping` is "on", "off", or "auto" to
    hold surge, sway and yaw gently at speed only. An `autopilot` steers with a rudder.
    """

    centre_of_gravity: ArrayLike = 0.0
    radii_of_gyration: ArrayLike = (0.0, 0.0, 0.0)
    mass: ArrayLike | None = None
    mass_distribution: ArrayLike | str | PathLike[str] | None = None
    damping: ArrayLike | None = None
    stiffness: ArrayLike | None = None
    quadratic_damping: ArrayLike | None = None
    cubic_damping: ArrayLike | None = None
    members: Sequence[Any] | None = None
    plates: Sequence[Any] | None = None
    wind_coefficients: ArrayLike | None = None
    current_coefficients: ArrayLike | None = None
    steady_force: ArrayLike | None = None
    roll_damping: str | RollDecay | None = None
    bilge_keels: ArrayLike | None = None
    viscosity: float | None = None
    course_keeping: str | bool = "auto"
    autopilot: Autopilot | None = None
    held_modes: Sequence[str] = ()


@dataclass(frozen=True)
class _LoadedBody:
    """`prefix` goes before a field's name in a message. `setting` is at rest."""

    loading: Loading
    prefix: str
    setting: Setting
    index: int

    def _checked(self, name: str, *shapes: tuple[int, ...]) -> Array:
        return numbers(self.prefix + name, getattr(self.loading, name), *dict.fromkeys(shapes))

    @property
    def _rows(self) -> Array:
        frame = self.setting.bodies[self.index]
        return frame.first_mode + np.arange(6 + frame.generalized)

    def _spread(self, own: Array) -> Array:
        whole = np.zeros((len(self.setting.is_rotation),) * 2)
        rows = self._rows[: len(own)]
        whole[np.ix_(rows, rows)] = own
        return whole

    def _square(self, name: str, *also: tuple[int, ...]) -> Array:
        sizes = len(self._rows), len(self.setting.is_rotation)
        values = self._checked(name, *also, *((size,) * n for size in sizes for n in (1, 2)))
        return np.diag(values) if values.ndim == 1 else values

    def matrix(self, name: str) -> Array:
        """Over the modes of all the bodies."""
        own = self._square(name)
        return own if len(own) > len(self._rows) else self._spread(own)

    @property
    def held_modes(self) -> list[int]:
        own = mode_numbers(self.loading.held_modes, f"{self.prefix}held_modes")
        return [self.setting.bodies[self.index].first_mode + mode for mode in own]

    @property
    def has_no_mass(self) -> bool:
        return self.loading.mass is None and self.loading.mass_distribution is None

    @property
    def has_mass_of_all(self) -> bool:
        given = None if self.loading.mass is None else self._square("mass", ())
        return given is not None and given.ndim > 0 and len(given) > len(self._rows)

    def inertia(self, density: float, solved: Array) -> tuple[body_properties.Loading, Array]:
        """Its centre, its radii about the origin and its mass, which the `solved` rows need."""
        statics, length = (
            hydrostatics(self.setting.body_hull(self.index)),
            self.setting.scales.length,
        )
        centre = self._checked("centre_of_gravity", (), (3,))
        centre = (
            centre if centre.ndim else np.append(length * statics.centre_of_buoyancy[:2], centre)
        )
        radii = self._checked("radii_of_gyration", (3,))
        blocks = distribution_of(f"{self.prefix}mass_distribution", self.loading.mass_distribution)
        own = body_properties.Loading(
            bool(blocks) and not np.ndim(self.loading.centre_of_gravity),
            centre,
            radii_of(np.diag(radii**2) + point_inertia(centre)),
            blocks,
        )
        if self.loading.mass is None:
            total = 0.0 if blocks else density * statics.volume * length**3
        elif self._square("mass", ()).ndim:
            return own, self.matrix("mass")
        else:
            total = positive(f"{self.prefix}mass", self.loading.mass)
        for mode in np.nonzero(np.isin(self._rows, solved))[0]:
            if mode > 5 or (mode > 2 and radii[mode - 3] <= 0 and not blocks):
                remedy = "the whole matrix as its mass" if mode > 5 else "its radius of gyration"
                name = self.setting.mode_name(self._rows[mode] + 1)
                raise InputError(f"the Loading gives {name} no inertia; give {remedy}")
        return own, self._spread(rigid_mass(total, centre, own.radii_of_gyration))


def body_properties_of(
    given: Any, solution: Solution, density: float
) -> body_properties.BodyProperties:
    """From a Loading, or a list with one for each body."""
    loadings, setting = one_or_more("loading", given, Loading), solution.setting_at_rest
    if len(loadings) != (count := len(setting.bodies)):
        raise InputError(
            f"loading must hold a Loading for each of {count} bodies; found {len(loadings)}"
        )
    bodies = [
        _LoadedBody(loading, f"{name}." * (count > 1), setting, index)
        for index, (name, loading) in enumerate(loadings.items())
    ]
    shared = [body.matrix("mass") for body in bodies if body.has_mass_of_all]
    if shared and sum(body.loading.mass is not None for body in bodies) > 1:
        raise InputError("loading: with a mass matrix over all the bodies, give no other mass")
    held = tuple(mode for body in bodies for mode in body.held_modes)
    modes = movable_modes(solution, held)
    solved = np.array(() if shared else modes, int)
    owns, masses = zip(*(body.inertia(density, solved - 1) for body in bodies), strict=True)
    matrices = {"mass": np.sum(shared or masses, axis=0)}
    for name in _ADDED:
        if parts := [b.matrix(name) for b in bodies if getattr(b.loading, name) is not None]:
            matrices[name] = np.sum(parts, axis=0)
    exposures = tuple(exposure_of(body.loading, body.prefix) for body in bodies)
    floating = tuple(body.index for body in bodies if body.has_no_mass and not shared)
    handling = tuple(handling_of(body.loading, body.prefix) for body in bodies)
    properties = body_properties.BodyProperties(
        Argument("loading"),
        list(owns),
        exposures=exposures,
        floating=floating,
        handling=handling,
        held_modes=held,
        **matrices,
    )
    return with_distributions(properties, setting, density, modes)
