"""What `potent` hands to `respon`. Arrays cover the whole hull, in the internal units."""

from dataclasses import field, replace
from enum import Enum

import numpy as np

from impulsea_common.cross_check import CrossCheck
from impulsea_common.damping_lid import DampingLid
from impulsea_common.decks.body_entries import Placement
from impulsea_common.field_points import FieldPoints
from impulsea_common.free_surface import PanelledSurface
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import RIGID_MODE_NAMES, BasisFlow, BodyFrame, Modes
from impulsea_common.units import Array, Scales, direction
from impulsea_common.waves.dispersion import Encounter
from impulsea_common.waves.regular import WaveTrain


class Quantity(Enum):
    POTENTIAL = "potential"
    # The basis flow at unit speed, dotted with the gradient of the potential.
    CONVECTION = "convection"
    VELOCITY_X = "velocity_x"
    VELOCITY_Y = "velocity_y"
    VELOCITY_Z = "velocity_z"
    SOURCE_STRENGTH = "source_strength"
    # On the panels of a damping lid, not on the hull.
    LID_INFLOW = "lid_inflow"
    # These two are on the near cells of a panelled free surface, not on the hull.
    SURFACE_POTENTIAL = "surface_potential"
    SURFACE_ELEVATION = "surface_elevation"
    # These are at the field points of a run at speed, and then at each mirror image of them.
    FIELD_POTENTIAL = "field_potential"
    FIELD_VELOCITY_X = "field_velocity_x"
    FIELD_VELOCITY_Y = "field_velocity_y"
    FIELD_VELOCITY_Z = "field_velocity_z"
    FIELD_CONVECTION = "field_convection"


VELOCITIES = (Quantity.VELOCITY_X, Quantity.VELOCITY_Y, Quantity.VELOCITY_Z)
FIELD_VELOCITIES = (Quantity.FIELD_VELOCITY_X, Quantity.FIELD_VELOCITY_Y, Quantity.FIELD_VELOCITY_Z)
FIELD_QUANTITIES = (Quantity.FIELD_POTENTIAL, *FIELD_VELOCITIES, Quantity.FIELD_CONVECTION)
Fields = dict[Quantity, Array]


@frozen
class Setting:
    """The bodies and the water they move in. `depth` is infinite in deep water.

    `placement` puts the hull's axes in the earth's. `origins` (panels, 3) gives each panel's number
    in its mesh file, which image of that it is, and the index of its body. Where bodies touch,
    `dry` holds the vertices of each one's panels that no water reaches.
    """

    scales: Scales
    placement: Placement
    hull: Hull
    bodies: tuple[BodyFrame, ...]
    origins: Array
    speed: float
    depth: float
    dry: tuple[Array, ...] = ()

    def on_body(self, index: int) -> Array:
        return self.origins[:, 2] == index

    def closed_body(self, index: int) -> Panels:
        """One body's panels under the surface, dry or wet, which bound what it displaces."""
        wet = self.hull.panels.where(self.on_body(index))
        return wet.joined([Panels(self.dry[index])]) if self.dry and len(self.dry[index]) else wet

    def body_hull(self, index: int) -> Hull:
        """`closed_body`, in its own axes."""
        if len(self.bodies) == 1:
            return self.hull
        frame = self.bodies[index]
        own, lift = self.closed_body(index), frame.origin * [0, 0, 1]
        return Hull(own.moved(lambda at: frame.local(at) + lift), Symmetry(), frame.origin[2])

    def mode_name(self, mode: int) -> str:
        for index, frame in enumerate(self.bodies, start=1):
            if 0 <= (own := mode - 1 - frame.first_mode) < 6:
                return RIGID_MODE_NAMES[own] + (f" of body {index}" if len(self.bodies) > 1 else "")
        return f"mode {mode}"

    @property
    def rigid_rows(self) -> Array:
        return np.concatenate([frame.first_mode + np.arange(6) for frame in self.bodies])

    @property
    def is_rotation(self) -> Array:
        """For each mode."""
        counts = [(3, 3, frame.generalized) for frame in self.bodies]
        return np.concatenate([np.repeat([False, True, False], count) for count in counts])

    @property
    def shift(self) -> Array:
        """The hull's origin, from the one that wave records, moments and positions refer to.

        For one body that is its own; for several it is the earth's.
        """
        place = np.array([self.placement.x, self.placement.y, 0.0]) / self.scales.length
        return place * (len(self.bodies) > 1)

    @property
    def course(self) -> Array:
        """The direction of travel, the earth's +x, in the body's axes."""
        return direction(-self.placement.turn)

    @property
    def axes(self) -> Array:
        """(3, 3): the hull's axes in the earth's, as rows."""
        turn = self.placement.turn
        return np.array([direction(turn), direction(turn + 90), [0.0, 0.0, 1.0]])

    def from_earth(self, points: Array) -> Array:
        """(..., 3) in the hull's axes. At speed the earth's axes travel with the bodies."""
        place = np.array([self.placement.x, self.placement.y, 0.0]) / self.scales.length
        return (points - place) @ self.axes.T

    def to_earth(self, points: Array) -> Array:
        return (points - self.from_earth(np.zeros(3))) @ self.axes

    def wave_train(self, heading: float) -> WaveTrain:
        drift = self.speed * float(direction(heading)[0])
        return WaveTrain(direction(heading - self.placement.turn), Encounter(drift, self.depth))


@frozen
class ImpulsiveFields:
    """The answer to an impulse: `impulse` (problems, panels) times delta(t), then `history`.

    `history` is (problems, times, panels), and starts with the limit as t falls to 0. Where a
    beach absorbs the waves, it dies away to the `settled` fields (problems, panels).
    """

    impulse: Fields
    history: Fields
    settled: Fields | None = None

    def __len__(self) -> int:
        return len(self.impulse[Quantity.POTENTIAL])

    @property
    def steps(self) -> int:
        return int(self.history[Quantity.POTENTIAL].shape[1])


@frozen
class Radiation:
    """The fields of a unit impulsive velocity in each of `modes`."""

    modes: tuple[int, ...]
    fields: ImpulsiveFields


@frozen
class Diffraction:
    """The scattered fields of impulsive waves, each a (heading in degrees, part).

    `scattered` is (waves, times, panels), from the time `first_step` x step. Forces are right only
    in `modes`, and local quantities only if `whole`.

    The longest waves, and following waves, never leave the hull. The normal velocity that
    lingers lies in the span of `shapes` (shapes, panels), which are orthonormal over the hull.
    That share is left out of `scattered`; `shape_fields` answers a unit impulse of each shape.

    With a basis flow that is not uniform, `carried` answers a step of what each body's rigid modes'
    m-terms have beyond the uniform stream's.

    If it has `wavenumbers` (waves, nodes), `scattered` holds the whole complex amplitudes in
    regular waves of those, in place of times; each wave is then a heading, with the part 0.
    """

    modes: tuple[int, ...]
    whole: bool
    waves: tuple[tuple[float, int], ...]
    first_step: int
    scattered: Fields
    shapes: Array
    shape_fields: ImpulsiveFields
    carried: ImpulsiveFields | None
    wavenumbers: Array | None = None

    @property
    def last_step(self) -> int:
        return self.first_step + int(self.scattered[Quantity.POTENTIAL].shape[1]) - 1

    @property
    def headings(self) -> tuple[float, ...]:
        return tuple(dict.fromkeys(heading for heading, _ in self.waves))


@frozen_value
class Provenance:
    """Where a solution came from. `finished` is false for a run that stopped early.

    `inputs` holds a digest of each file that the PCF named. Older P2R files have none.
    """

    version: str
    created: str
    mesh_title: str
    control_title: str
    control_text: str
    fingerprint: str
    formulation: str
    basis_flow: str
    lid_panels: int
    filter_depth: float
    steps_solved: int
    finished: bool
    warnings: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)


@frozen
class Solution:
    """`steady` (times, panels) follows a sudden start.

    If it has `frequencies`, its fields hold complex amplitudes at those in place of histories, and
    its impulses are the limits at infinite frequency. Its step is then that of respon's kernels.
    """

    provenance: Provenance
    setting: Setting
    step: float
    modes: Modes
    basis_flow: BasisFlow
    radiation: Radiation | None
    diffraction: Diffraction | None
    steady: Fields | None
    frequencies: Array | None = None
    surface: PanelledSurface | None = None
    cross_check: CrossCheck | None = None
    damping_lid: DampingLid | None = None
    field_points: FieldPoints | None = None

    @property
    def setting_at_rest(self) -> Setting:
        """With the hull as it floats, where the problems were solved on the hull as it runs."""
        attitude = self.surface and self.surface.attitude
        if not (attitude and attitude.at_rest):
            return self.setting
        frame = replace(self.setting.bodies[0], origin=attitude.at_rest.origin)
        origins = np.zeros((len(attitude.at_rest.panels), 3), int)
        return replace(self.setting, hull=attitude.at_rest, bodies=(frame,), origins=origins)

    @property
    def in_time(self) -> bool:
        return self.frequencies is None
