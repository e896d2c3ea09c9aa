"""A deck made ready to solve: checked, in the internal units, with every choice made."""

from dataclasses import dataclass

from common.console import log
from common.decks.basis_flow_file import mirrored, read_basis_flow, rescaled
from common.decks.potential_control import BasisFlowKind, PotentialControl, Switch
from common.meshes.intake import Intake
from common.modes import BasisFlow, uniform_flow
from common.solution import Setting
from potent.assembly import make_setting, take_in_meshes
from potent.double_body import double_body_flow
from potent.green.filters import Filter
from potent.green.function import GreenFunction, bed_tables
from potent.lid import Lid, absorbing_lid
from potent.mode_data import ModeShapes
from potent.mode_shapes import mode_shapes
from potent.plan import Plan, Workload, make_plan, size_text
from potent.short_waves import choose_filter
from potent.theory_limits import check_theory_applies
from potent.time_grid import TimeGrid, choose_time_grid


@dataclass(frozen=True, eq=False)
class Run:
    control: PotentialControl
    mesh_title: str
    setting: Setting
    given_flow: BasisFlow | None
    mode_shapes: list[ModeShapes | None]
    lid: Lid
    filter: Filter
    times: TimeGrid
    plan: Plan

    @property
    def basis_flow_name(self) -> str:
        if self.setting.speed == 0:
            return BasisFlowKind.UNIFORM.value
        return "file" if self.given_flow else self.control.basis_flow.value

    def green_function(self) -> GreenFunction:
        bed = bed_tables(self.setting, self.times.step * self.times.steps)
        return GreenFunction(self.setting.speed * self.setting.course, self.filter, bed)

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


def _count_problems(control: PotentialControl, setting: Setting) -> int:
    """Before the lingering shapes are known, so with an allowance for them."""
    parts = [len(setting.wave_train(heading).encounter.parts) for heading in control.headings]
    classes = setting.hull.symmetry.order
    waves = sum(parts) * classes if len(parts) > 1 else sum(parts)
    lingering = 2 * bool(parts) + 24 * any(count > 1 for count in parts)
    carried = (
        6 * len(control.bodies) * (control.basis_flow is not BasisFlowKind.UNIFORM and bool(parts))
    )
    return len(control.radiating_modes) + waves + lingering + (1 + carried) * (setting.speed > 0)


def prepare_run(control: PotentialControl, intakes: list[Intake] | None = None) -> Run:
    intakes = intakes or take_in_meshes(control)
    setting = make_setting(control, intakes)
    hull = setting.hull
    check_theory_applies(control, setting)
    given_flow = _given_flow(control, intakes[0], setting)
    shapes = [
        mode_shapes(entry, setting.body_hull(index).panels.vertices, setting.scales.length)
        for index, entry in enumerate(control.bodies)
    ]
    lid = Lid() if control.lid is Switch.OFF else absorbing_lid(hull)
    if control.lid is Switch.ON and not len(lid.drain):
        log.warning("LID = on, but the body has no waterplane to put a lid in.")
    short_waves = choose_filter(hull, setting.speed, control.filter)
    times = choose_time_grid(control, setting, short_waves.depth)
    work = Workload(
        unknowns=len(hull.sector) + len(lid.drain),
        images=hull.symmetry.order,
        steps=times.steps,
        problems=_count_problems(control, setting),
        green_terms=len(short_waves.sinks(0.0)),
    )
    plan = make_plan(control, work)
    if plan.least_memory > plan.budget:
        raise control.bodies[0].mesh_file.place.error(
            f"{work.unknowns} unknowns over {work.steps} steps need at least "
            f"{size_text(plan.least_memory)} of memory, and {size_text(plan.budget)} is to be had; "
            "use fewer panels, steps or headings"
        )
    title = "; ".join(intake.mesh.title for intake in intakes)
    return Run(control, title, setting, given_flow, shapes, lid, short_waves, times, plan)
