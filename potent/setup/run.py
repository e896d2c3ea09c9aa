"""A deck made ready to solve: checked, in the internal units, whichever solver takes it."""

import hashlib
from collections.abc import Sequence
from dataclasses import field

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.deck_inputs import in_use, input_digests
from impulsea_common.decks.basis_flow_file import mirrored, read_basis_flow, rescaled
from impulsea_common.decks.potential_control import BasisFlowKind, PotentialControl
from impulsea_common.frozen import frozen
from impulsea_common.meshes.intake import Intake
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.modes import BasisFlow, uniform_flow
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.version import __version__
from potent.setup.double_body import double_body_flow
from potent.setup.field_points import field_points_of
from potent.setup.method import take_in_meshes, with_formulations_for
from potent.setup.mode_data import ModeShapes
from potent.setup.mode_shapes import mode_shapes
from potent.setup.setting import make_setting
from potent.setup.theory_limits import check_theory_applies


@frozen
class Run:
    control: PotentialControl
    mesh_title: str
    setting: Setting
    given_flow: BasisFlow | None
    mode_shapes: list[ModeShapes | None]
    # The first body's, with any topsides, as its file lists it.
    mesh: Mesh
    # Digests of the deck's files, as they were before they were read.
    inputs: dict[str, str] = field(default_factory=dict)
    damping_lid: DampingLid | None = None
    # (points, 3), in the hull's axes.
    field_points: Array = field(default_factory=lambda: np.empty((0, 3)))

    def fingerprint(self, own_choices: Sequence[object], own_arrays: Sequence[Array]) -> str:
        """Of the run together with a solver's own choices, which count by their `repr`."""
        control, setting, hull = self.control, self.setting, self.setting.hull
        choices = (
            (
                __version__,
                setting.scales,
                setting.placement,
                setting.speed,
                setting.depth,
                hull.symmetry,
            ),
            (control.potential_formulation, control.source_formulation, control.velocities),
            (control.radiating_modes, control.excited_modes, control.headings, control.compression),
            (self.basis_flow_name, *own_choices, [body.turn for body in setting.bodies]),
        )
        arrays = [hull.sector.vertices, setting.origins, *setting.dry, *own_arrays]
        elements = hull.sector.element_data
        arrays += [elements[name] for name in ("nodes", "places") if name in elements]
        arrays += [*(body.origin for body in setting.bodies), self.field_points]
        arrays += [
            shapes(setting.bodies[i].local(hull.panels.centroids[setting.on_body(i)]))
            for i, shapes in enumerate(self.mode_shapes)
            if shapes
        ]
        arrays += vars(self.given_flow).values() if self.given_flow else []
        arrays += [lid.vertices, lid.impedance] if (lid := self.damping_lid) else []
        return hashlib.sha256(
            repr(choices).encode() + b"".join(a.tobytes() for a in arrays)
        ).hexdigest()

    @property
    def basis_flow_name(self) -> str:
        if self.setting.speed == 0:
            return BasisFlowKind.UNIFORM.value
        return "file" if self.given_flow else self.control.basis_flow.value

    def basis_flow(self) -> BasisFlow:
        if self.given_flow:
            return self.given_flow
        if self.setting.speed > 0 and self.control.basis_flow is BasisFlowKind.DOUBLE_BODY:
            return double_body_flow(self.setting)
        return uniform_flow(self.setting.hull, self.setting.course)


def _given_flow(control: PotentialControl, intake: Intake, setting: Setting) -> BasisFlow | None:
    if control.basis_flow_file is None:
        return None
    count = len(intake.mesh.vertices)
    flow = read_basis_flow(control.basis_flow_file.find("BFF"), count)
    if setting.speed == 0:
        return None
    symmetry = intake.mesh.symmetry
    if (symmetry.x or symmetry.y) and setting.course[:2].all():
        raise control.basis_flow_file.place.error(
            "the flow past a body turned off its course has no symmetry; give the whole mesh"
        )
    flow = mirrored(rescaled(flow, 1 / setting.scales.length), symmetry, setting.course)
    rows = setting.origins[:, 1] * count + setting.origins[:, 0] - 1
    return BasisFlow(flow.velocity[rows], flow.velocity_gradient[rows], flow.m_terms[:, rows])


def _damping_lid(control: PotentialControl, setting: Setting) -> DampingLid | None:
    if not (asked := control.gap_damping):
        return None
    if setting.speed:
        raise asked.place.error(
            "GAP_DAMPING is for zero speed: under way, the flow that separates at a moonpool "
            "drives its water, which no damping stands for"
        )
    if control.surface_panels:
        raise asked.place.error(
            "GAP_DAMPING is not for FREE_SURFACE = panels; set FREE_SURFACE = green"
        )
    # Imported late, so that only a run with a lid waits for shapely.
    from potent.setup.damping_lid import damping_lid

    return damping_lid(asked, setting)


def prepare_run(control: PotentialControl, intakes: list[Intake] | None = None) -> Run:
    digests = {} if intakes else input_digests(control)
    intakes = intakes or take_in_meshes(control)
    setting = make_setting(control, intakes)
    scales = setting.scales
    control = with_formulations_for(setting.hull, control)
    check_theory_applies(control, setting)
    given_flow = _given_flow(control, intakes[0], setting)
    shapes = [
        mode_shapes(entry, setting.body_hull(index).panels.vertices, scales.length, scales.gravity)
        for index, entry in enumerate(control.bodies)
    ]
    title = "; ".join(intake.mesh.title for intake in intakes)
    inputs = in_use(digests, [intake.mesh.patches is not None for intake in intakes])
    lid, points = _damping_lid(control, setting), field_points_of(control, setting)
    return Run(control, title, setting, given_flow, shapes, intakes[0].mesh, inputs, lid, points)
