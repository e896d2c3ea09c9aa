"""The bodies' own mass, damping and stiffness, in the internal units (manual 7.1 and 7.2)."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from impulsea_common.decks.body_properties import BodyProperties, Loading
from impulsea_common.errors import Argument
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hydrostatics import Hydrostatics, hydrostatics
from impulsea_common.loading.inertia import rigid_mass
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.dampers import Damper, PowerDamping
from respon.dimensions import Dimensions
from respon.rudder import Rudder
from respon.station.station import Station


@frozen
class Structure:
    """The lists have an item for each body, and the arrays an axis or two over all modes.

    `restoring` is from buoyancy and weight; `stiffness` is the BPF's, added to it. `dampers` are
    what regular waves and statistics must linearise, beside the quadratic and cubic damping.
    `fitted` is the part of the stiffness and of the damping that stands for the course keeping,
    the `rudders` and the viscosity in roll.
    """

    statics: list[Hydrostatics]
    centres_of_gravity: list[Array]
    radii_of_gyration: list[Array]
    mass: Array
    restoring: Array
    damping: Array
    stiffness: Array
    quadratic_damping: Array
    cubic_damping: Array
    initial_displacement: Array
    initial_velocity: Array
    dampers: tuple[Damper, ...] = ()
    station: Station | None = None
    rudders: tuple[Rudder, ...] = ()
    held_modes: tuple[int, ...] = ()
    fitted: tuple[Array | float, Array | float] = (0.0, 0.0)

    @property
    def given_stiffness(self) -> Array:
        return self.stiffness - self.fitted[0]

    @property
    def given_damping(self) -> Array:
        return self.damping - self.fitted[1]

    @property
    def all_dampers(self) -> tuple[Damper, ...]:
        own = PowerDamping(self.quadratic_damping, self.cubic_damping)
        return tuple(damper for damper in (own, *self.dampers) if len(damper.levers))


def _running(at_rest: Hydrostatics, running: Hydrostatics) -> Hydrostatics:
    """The waterplane is the running hull's. Its steady flow makes up any change of buoyancy."""
    centre = np.append(at_rest.centre_of_buoyancy[:2], running.centre_of_buoyancy[2])
    return replace(at_rest, centre_of_buoyancy=centre, waterplane=running.waterplane)


def movable_modes(solution: Solution, held: Collection[int]) -> tuple[int, ...]:
    """Those that radiate and are not `held`."""
    solved = solution.radiation.modes if solution.radiation else ()
    return tuple(mode for mode in solved if mode not in held)


def without_loading(solution: Solution) -> BodyProperties:
    """With no BPF: the weight acts in each body's z = 0 plane, over its centre of buoyancy."""
    nothing = Loading(True, np.zeros(3), np.zeros((3, 3)))
    return BodyProperties(Argument("no loading"), [nothing] * len(solution.setting.bodies))


def structure_of(solution: Solution, properties: BodyProperties, density: float) -> Structure:
    setting, count = solution.setting, len(solution.modes)
    length, seconds = setting.scales.length, setting.scales.time
    size = Dimensions(setting, density)

    def internal(matrix: Array | None, motion_power: int, time_power: int) -> Array:
        unit = np.outer(size.force, seconds**time_power / size.motion**motion_power)
        return np.zeros((count, count)) if matrix is None else matrix / unit

    mass, restoring = internal(properties.mass, 1, 2), solution.modes.buoyancy.copy()
    rest = solution.setting_at_rest
    statics = [hydrostatics(rest.body_hull(index)) for index in range(len(rest.bodies))]
    centres, radii = [], []
    for frame, own, loading in zip(setting.bodies, statics, properties.loadings, strict=True):
        centre, rigid = loading.centre_of_gravity / length, frame.rigid
        if loading.gravity_over_buoyancy:
            centre[:2] = own.centre_of_buoyancy[:2]
        centres.append(centre)
        radii.append(loading.radii_of_gyration / length)
        if properties.mass is None:
            mass[rigid, rigid] = rigid_mass(own.volume, centre, radii[-1])
        heave = frame.first_mode + 2
        afloat = own if rest is setting else _running(own, hydrostatics(setting.hull))
        restoring[rigid, rigid] = afloat.restoring(float(mass[heave, heave]), centre)
    start, rate = (
        np.zeros(count) if given is None else given / size.motion
        for given in (properties.initial_displacement, properties.initial_velocity)
    )
    return Structure(
        statics=statics,
        centres_of_gravity=centres,
        radii_of_gyration=radii,
        mass=mass,
        restoring=restoring,
        damping=internal(properties.damping, 1, 1),
        stiffness=internal(properties.stiffness, 1, 0),
        quadratic_damping=internal(properties.quadratic_damping, 2, 2),
        cubic_damping=internal(properties.cubic_damping, 3, 3),
        initial_displacement=start,
        initial_velocity=rate * seconds,
        held_modes=properties.held_modes,
    )
