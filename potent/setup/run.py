"""A deck made ready to solve: checked, in the internal units, with every choice made."""

import hashlib
import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from common.console import log
from common.decks.basis_flow_file import mirrored, read_basis_flow, rescaled
from common.decks.potential_control import BasisFlowKind, PotentialControl, Switch
from common.meshes.intake import Intake
from common.modes import BasisFlow, uniform_flow
from common.solution import Provenance, Setting
from common.units import Array
from common.version import __version__
from potent.frequency.plan import FrequencyWorkload, kernel_times, solved_frequencies
from potent.green.filters import Filter, NoFilter
from potent.green.function import GreenFunction, bed_tables
from potent.integrals.assembly import make_setting
from potent.integrals.surface import Surface
from potent.running.plan import Workload, memory_budget
from potent.setup.double_body import double_body_flow
from potent.setup.lid import Lid, absorbing_lid
from potent.setup.method import take_in_meshes, with_formulations_for
from potent.setup.mode_data import ModeShapes
from potent.setup.mode_shapes import mode_shapes
from potent.setup.short_waves import without_short_waves
from potent.setup.theory_limits import check_theory_applies
from potent.setup.time_grid import TimeGrid, choose_time_grid


@dataclass(frozen=True, eq=False)
class Run:
    control: PotentialControl
    mesh_title: str
    setting: Setting
    given_flow: BasisFlow | None
    mode_shapes: list[ModeShapes | None]
    lid: Lid
    surface: Surface
    filter: Filter
    times: TimeGrid
    workload: Workload | FrequencyWorkload
    frequencies: Array | None = None

    @cached_property
    def fingerprint(self) -> str:
        """Of all that decides the solution, but not of titles, comments or the use of memory."""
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
            (self.basis_flow_name, self.filter, self.times, [body.turn for body in setting.bodies]),
        )
        arrays = [
            hull.sector.vertices,
            setting.origins,
            self.lid.vertices,
            np.array(control.frequencies),
        ]
        elements = hull.sector.element_data
        arrays += [elements[name] for name in ("nodes", "places") if name in elements]
        arrays += [body.origin for body in setting.bodies]
        arrays += [
            shapes(setting.bodies[i].local(hull.panels.centroids[setting.on_body(i)]))
            for i, shapes in enumerate(self.mode_shapes)
            if shapes
        ]
        arrays += vars(self.given_flow).values() if self.given_flow else []
        return hashlib.sha256(
            repr(choices).encode() + b"".join(a.tobytes() for a in arrays)
        ).hexdigest()

    @property
    def basis_flow_name(self) -> str:
        if self.setting.speed == 0:
            return BasisFlowKind.UNIFORM.value
        return "file" if self.given_flow else self.control.basis_flow.value

    def provenance(self, solved: int, finished: bool) -> Provenance:
        return Provenance(
            version=__version__,
            created=datetime.now().astimezone().isoformat(timespec="seconds"),
            mesh_title=self.mesh_title,
            control_title=self.control.title,
            control_text=self.control.text,
            fingerprint=self.fingerprint,
            formulation="potential" if self.control.potential_formulation else "source",
            basis_flow=self.basis_flow_name,
            lid_panels=len(self.lid.vertices) * self.setting.hull.symmetry.order,
            filter_depth=self.filter.depth,
            steps_solved=solved,
            finished=finished,
        )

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
    """At least; the lingering shapes and the symmetry classes are not known yet."""
    parts = sum(len(setting.wave_train(heading).encounter.parts) for heading in control.headings)
    return len(control.radiating_modes) + parts + (setting.speed > 0)


def prepare_run(control: PotentialControl, intakes: list[Intake] | None = None) -> Run:
    intakes = intakes or take_in_meshes(control)
    setting = make_setting(control, intakes)
    hull, scales = setting.hull, setting.scales
    control = with_formulations_for(hull, control)
    check_theory_applies(control, setting)
    given_flow = _given_flow(control, intakes[0], setting)
    shapes = [
        mode_shapes(entry, setting.body_hull(index).panels.vertices, scales.length, scales.gravity)
        for index, entry in enumerate(control.bodies)
    ]
    lid = Lid() if control.lid is Switch.OFF else absorbing_lid(hull)
    if control.lid is Switch.ON and not len(lid.drain):
        log.warning("LID = on, but the body has no waterplane to put a lid in.")
    title = "; ".join(intake.mesh.title for intake in intakes)
    surface = Surface(hull, lid.vertices)
    short_waves: Filter = NoFilter()
    if not control.frequencies:
        short_waves, surface = without_short_waves(surface, setting.speed, control.filter)
    unknowns, order = surface.unknowns, hull.symmetry.order
    sizes = unknowns.size, len(surface.sector), len(unknowns.samples)
    common = control, title, setting, given_flow, shapes, lid, surface, short_waves
    if control.frequencies:
        listed = np.array(control.frequencies) * setting.scales.time
        solved = solved_frequencies(listed)
        memory_budget(load := FrequencyWorkload(control, *sizes, order, len(solved)))
        return Run(*common, kernel_times(listed), load, solved)
    times = choose_time_grid(control, setting, short_waves.depth)
    count = _count_problems(control, setting)
    terms = len(short_waves.sinks(0.0)) + 0.6 * math.isfinite(setting.depth)
    work = Workload(control, *sizes, order, order, times.steps, count, count, terms)
    memory_budget(work)
    return Run(*common, times, work)
