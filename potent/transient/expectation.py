"""What a run in time should cost, told from its mesh alone so that it can be told at once."""

import math

from potent.core.schedule import Level, exact_schedule, level_lags
from potent.costs import Shape, Sizes, formulation_shapes
from potent.green.filters import Filter
from potent.integrals.compression import expected_level, is_compressed, narrowing_depths
from potent.integrals.skeletons import SkeletonFinder
from potent.integrals.surface import Surface
from potent.setup.run import Run
from potent.setup.time_grid import TimeGrid
from potent.transient.plan import Plan, Workload, make_plan

# The sea bed's part of the Green function costs this many of the deep-water part.
_BED_TERMS = 0.8


class Expectation:
    """Before the problems are posed and the kernel is compressed, which are slow."""

    def __init__(self, run: Run, surface: Surface, chosen: Filter, times: TimeGrid) -> None:
        control, setting = run.control, run.setting
        self._run, self._filter, self._times, self._sizes = run, chosen, times, Sizes.of(surface)
        self._is_compressed = is_compressed(surface, times.steps, control.compression)
        self._finder = None
        if self._is_compressed and surface.unknowns.is_by_panel:
            self._finder = SkeletonFinder(surface, setting.depth)
        waves = sum(len(setting.wave_train(each).encounter.parts) for each in control.headings)
        sudden, classes = len(control.radiating_modes) + (setting.speed > 0), self._sizes.images
        self.workload = Workload(
            control,
            self._sizes,
            self._shapes(chosen.depth),
            classes=classes,
            steps=times.steps,
            problems=sudden + waves,
            columns=sudden + waves * classes,
            wave_columns=waves * classes,
            green_terms=len(chosen.sinks(0.0)) + _BED_TERMS * math.isfinite(setting.depth),
        )

    def _shapes(self, filter_depth: float) -> list[Shape]:
        setting, sizes = self._run.setting, self._sizes
        rank = self._finder.expected_rank(filter_depth) if self._finder else None
        edges = len(setting.hull.waterline) // sizes.images * (setting.speed > 0)
        return formulation_shapes(self._run.control, sizes.unknowns, rank, edges)

    def _schedule(self, formulation: int) -> list[Level]:
        step, steps = self._times.step, self._times.steps
        if not self._is_compressed:
            return exact_schedule(steps, *self.workload.shapes[formulation].kept)
        every_level = list(level_lags(steps))
        depths = [0.0] * len(every_level)
        if self._finder:
            depths = narrowing_depths(self._finder, self._filter, step, steps)
        return [
            expected_level(lags, *self._shapes(depth)[formulation].kept)
            for lags, depth in zip(every_level, depths, strict=True)
        ]

    def plan(self) -> Plan:
        formulations = range(len(self.workload.shapes))
        return make_plan(self.workload, [self._schedule(each) for each in formulations])
