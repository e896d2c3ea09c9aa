"""The checks of a loading, for `respon`, the API and `impulsea check`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.body_properties import BodyProperties
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import Hydrostatics, hydrostatics
from impulsea_common.loading import inertia
from impulsea_common.loading.balance import Balance
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# A mass further than this share from that displaced may well be in other units.
_OTHER_UNITS = 0.1
# Over the body's size: two centres of gravity that are closer are the same one.
_SAME_CENTRE = 0.01


@frozen
class _LoadedBody:
    """`free` are the rows, among all the modes, that are solved."""

    properties: BodyProperties
    setting: Setting
    index: int
    density: float
    free: Array

    @property
    def _rigid(self) -> slice:
        return self.setting.bodies[self.index].rigid

    @cached_property
    def _is_free(self) -> Array:
        return np.isin(np.r_[self._rigid], self.free)

    @cached_property
    def _hull(self) -> Hull:
        own, length = self.setting.body_hull(self.index), self.setting.scales.length
        sector = own.sector.moved(lambda points: points * length)
        return replace(own, sector=sector, origin_height=own.origin_height * length)

    @cached_property
    def _statics(self) -> Hydrostatics:
        return hydrostatics(self._hull)

    @cached_property
    def _centre(self) -> Array:
        loading = self.properties.loadings[self.index]
        over = self._statics.centre_of_buoyancy if loading.gravity_over_buoyancy else None
        centre = loading.centre_of_gravity
        return centre if over is None else np.append(over[:2], centre[2])

    @property
    def _radii(self) -> tuple[Array, Array, Array]:
        """With the centre of gravity, and the axes that the body is free to turn about."""
        radii = self.properties.loadings[self.index].radii_of_gyration
        return self._centre, radii, np.nonzero(self._is_free[3:] & (np.diag(radii) > 0))[0]

    def fault(self) -> str:
        """Why no body can have its radii, or ''."""
        if self.properties.mass is not None:
            return ""
        centre, radii, axes = self._radii
        # Whatever is held, the body itself must be one that could move freely.
        rows = np.append(np.arange(3), 3 + axes)
        if short := inertia.short_radius(centre, radii, axes):
            return short
        if len(inertia.with_negative_energy(inertia.rigid_mass(1.0, centre, radii), rows)):
            hint = inertia.missing_product(centre, radii, axes) or "They are about its origin"
            return f"no body has the products of inertia that R gives. {hint}"
        return ""

    def _other_centre(self, mass: Array) -> Iterator[str]:
        held = inertia.centre_within(mass)
        # Pitch shows x in heave and z in surge, and roll shows y in heave.
        shown = self._is_free[[4, 3, 4]] & self._is_free[[2, 2, 0]]
        if (shown & (np.abs(held - self._centre) > _SAME_CENTRE * self._hull.panels.extent)).any():
            first, second = (", ".join(f"{v + 0.0:.4g}" for v in at) for at in (held, self._centre))
            yield (
                f"the mass matrix has its centre of gravity at ({first}), but the restoring force "
                f"has it at ({second}). The matrix must be about the body's origin"
            )

    def doubts(self, moored: bool) -> Iterator[str]:
        given, rigid, volume = self.properties.mass, self._rigid, self._statics.volume
        mass = volume if given is None else given[rigid, rigid][2, 2] / self.density
        if given is None:
            yield from filter(None, [inertia.missing_product(*self._radii)] * (not self.fault()))
        elif mass > 0:
            yield from self._other_centre(given[rigid, rigid])
        # A moored body's balance is checked with its lines.
        if volume <= 0 or moored:
            return
        if abs(mass / volume - 1) > _OTHER_UNITS:
            yield (
                f"the mass is {mass / volume:.3g} times the mass displaced at DENSITY = "
                f"{self.density:g}. Unless something else holds the body in place, check the units"
            )
        springs, weight = self.properties.stiffness, self.density * self.setting.scales.gravity
        balance = Balance(
            self._statics,
            mass,
            self._centre,
            np.zeros((6, 6)) if springs is None else springs[rigid, rigid] / weight,
            self._is_free[2:5],
            self._hull.panels.vertices.reshape(-1, 3),
        )
        if doubt := balance.doubt():
            yield (
                f"the body is not in equilibrium as it is meshed: {doubt}. The results are for a "
                "body that a steady load, such as a mooring's, holds in place"
            )


def check_loading(
    properties: BodyProperties,
    setting: Setting,
    density: float,
    modes: Sequence[int],
    moves: bool,
    moored: Collection[int] = (),
) -> None:
    """`setting` is at rest, and `modes` are those that are solved.

    An impossible inertia is refused if the body `moves`, and is otherwise only warned of.
    """
    free, count = np.array(modes, int) - 1, len(setting.bodies)
    bodies = {
        f"for body {index + 1}, " * (count > 1): _LoadedBody(
            properties, setting, index, density, free
        )
        for index in range(count)
    }
    faults = [whose + fault for whose, body in bodies.items() if (fault := body.fault())]
    if properties.mass is not None and len(
        rows := inertia.with_negative_energy(properties.mass, free)
    ):
        faults.append(
            "no body has this mass matrix, as it gives negative kinetic energy to a motion in "
            f"{' and '.join(setting.mode_name(row + 1) for row in rows)}. It must be about the "
            "body's origin, and not its centre of gravity"
        )
    if faults and moves:
        raise Place(properties.path).error(faults[0])
    doubts = [
        whose + doubt
        for whose, body in bodies.items()
        for doubt in body.doubts(body.index in moored)
    ]
    for doubt in faults + doubts:
        log.warning(f"{properties.path}: {doubt}.")
