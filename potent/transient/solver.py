"""The choices of a run in time: its lid, filter and time grid, and what follows from them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from impulsea_common.decks.potential_control import Switch
from impulsea_common.meshes.shallow_tops import TOP_CURE, shallow_top
from impulsea_common.solution import Solution
from potent.costs import NO_NEED, Need
from potent.green.filters import PatientFilter, ShortWaveFilter
from potent.green.function import GreenFunction, bed_tables
from potent.integrals.surface import Surface
from potent.running.budget import memory_budget
from potent.running.checkpoints import Checkpoints
from potent.setup.lid import chosen_lid
from potent.setup.run import Run
from potent.setup.short_waves import with_patience, without_short_waves
from potent.setup.time_grid import automatic_step, choose_time_grid, wave_origin_advice
from potent.solver_interface import Report, Solver
from potent.transient.expectation import Expectation
from potent.transient.plan import Plan
from potent.transient.solving import PlannedMarch
from potent.transient.summary import filter_text, plan_lines, time_lines

# A step this many times the automatic one has lost the waves between the shallowest panels.
_COARSE_STEP = 2.5


class TransientSolver(Solver):
    def __init__(self, run: Run, turned_on: bool = False, hasty: bool = False) -> None:
        """After a divergence the filter is `turned_on`, or is `hasty` and sinks from the start."""
        super().__init__(run)
        self._turned_on = turned_on
        control, setting, hull = run.control, run.setting, run.setting.hull
        self.lid = chosen_lid(hull, control.lid)
        self.filter, self.surface = without_short_waves(
            Surface(hull, self.lid.vertices, damping_lid=run.damping_lid),
            setting.speed,
            control.filter,
        )
        if not hasty:
            self.filter = with_patience(self.filter, hull, setting.speed)
        self.times = choose_time_grid(control, setting, self.filter, run.damping_lid)
        self._expectation = Expectation(run, self.surface, self.filter, self.times)
        self.workload = self._expectation.workload
        memory_budget(self.workload)

    @cached_property
    def _march(self) -> PlannedMarch:
        setting, times = self.run.setting, self.times
        bed = bed_tables(setting, times.step * times.steps)
        green = GreenFunction(setting.speed * setting.course, self.filter, bed)
        return PlannedMarch(self.run, self.surface, self.lid.drain, green, times, self.workload)

    @property
    def plan(self) -> Plan:
        return self._march.plan

    @property
    def unknowns(self) -> int:
        return self.surface.unknowns.size

    @property
    def results_bytes(self) -> int:
        return self.workload.results_bytes

    @property
    def record_length(self) -> float:
        return self.times.step * self.times.radiation_end

    @cached_property
    def fingerprint(self) -> str:
        choices = [self.filter, self.times, *["turned on"] * self._turned_on]
        return self.run.fingerprint(choices, [self.lid.vertices])

    def unknowns_lines(self) -> list[str]:
        return self.surface.unknowns.summary_lines()

    @property
    def checked_filter_depth(self) -> float | None:
        return None if self.run.setting.speed else self.filter.depth

    def planned_lines(self, is_rough: bool, closing: Need) -> Iterator[str]:
        yield self.lid.summary_line(self.surface.hull, filter_text(self.run, self.filter))
        yield from time_lines(self.run, self.times)
        yield from plan_lines(self._expectation.plan() if is_rough else self.plan, closing)

    def method_lines(self) -> Iterator[str]:
        return self.planned_lines(False, NO_NEED)

    def warnings(self) -> list[str]:
        warnings, advised = [], automatic_step(self.run.setting, self.filter.depth)
        if self._turned_on:
            warnings.append(
                "the run diverged without the short-wave filter, so the filter is turned on. "
                "FILTER = on saves the first attempt."
            )
        if self.run.control.headings and (advice := wave_origin_advice(self.run.setting)):
            warnings.append(advice)
        if self.times.step > _COARSE_STEP * advised:
            warnings.append(
                f"{self.run.control.times.place}: DELT is coarse for this mesh, so results may be "
                f"poor; DELT = 0 gives {advised * self.run.setting.scales.time:.3g} s."
            )
        return warnings

    def steadier(self) -> Solver | None:
        control = self.run.control
        if isinstance(self.filter, PatientFilter):
            return TransientSolver(self.run, self._turned_on, hasty=True)
        if control.filter is not Switch.AUTO or isinstance(self.filter, ShortWaveFilter):
            return None
        return TransientSolver(replace(self.run, control=replace(control, filter=Switch.ON)), True)

    def remedies(self) -> list[str]:
        setting = self.run.setting
        step, remedies = automatic_step(setting, self.filter.depth), []
        bodies = (setting.hull.panels.where(setting.on_body(i)) for i in range(len(setting.bodies)))
        if any(shallow_top(panels).any() for panels in bodies):
            remedies.append(
                f"{TOP_CURE}, as the water over it is shallower than its panels are wide"
            )
        if self.times.step > 1.2 * step:
            remedies.append(f"set DELT = 0, which gives {step * setting.scales.time:.3g} s")
        if not isinstance(self.filter, ShortWaveFilter):
            remedies.append("set FILTER = on")
        if self.run.control.lid is Switch.OFF:
            remedies.append("set LID = auto")
        nearest = "waterline" if len(setting.hull.waterline) else "shallowest"
        return remedies or [
            f"halve DELT, and make the {nearest} panels nearer to squares of one size"
        ]

    def solve(
        self, checkpoints: Checkpoints | None = None, report: Report | None = None
    ) -> Solution:
        lid_panels = self.lid.panel_count(self.surface.hull)
        provenance = partial(self.provenance, lid_panels=lid_panels, filter_depth=self.filter.depth)
        return self._march.solve(provenance, checkpoints or Checkpoints(), report)
