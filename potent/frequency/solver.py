"""The choices of a frequency-domain run: its lid and its frequencies."""

from functools import cached_property, partial

import numpy as np

from impulsea_common.solution import (
    Solution,
)
from potent.frequency.equations import FrequencyEquations
from potent.frequency.plan import frequency_workload, kernel_times, solved_frequencies
from potent.green.filters import NoFilter
from potent.integrals.surface import Surface
from potent.running.budget import estimate_line, memory_budget
from potent.running.checkpoints import Checkpoints
from potent.running.rates import machine_rates
from potent.setup.lid import chosen_lid
from potent.setup.run import Run
from potent.solver_interface import Report, Solver


class FrequencySolver(Solver):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        control, hull = run.control, run.setting.hull
        self.lid = chosen_lid(hull, control.lid)
        self.surface = Surface(hull, self.lid.vertices, damping_lid=run.damping_lid)
        listed = np.array(control.frequencies) * run.setting.scales.time
        self.frequencies, self.times = solved_frequencies(listed), kernel_times(listed)
        count = len(self.frequencies)
        self.workload = frequency_workload(control, self.surface, run.setting.depth, count)
        memory_budget(self.workload)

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
        arrays = [self.lid.vertices, np.array(self.run.control.frequencies)]
        return self.run.fingerprint((NoFilter(), self.times), arrays)

    def unknowns_lines(self) -> list[str]:
        return self.surface.unknowns.summary_lines()

    def method_lines(self) -> list[str]:
        listed, work = self.run.control.frequencies, self.workload
        return [
            self.lid.summary_line(self.surface.hull),
            f"Frequency domain: {len(listed)} frequencies up to {listed[-1]:.4g} rad/s, and the "
            "limits",
            *["Green function: compressed to a skeleton"] * bool(work.rank),
            estimate_line(
                work.work.seconds(machine_rates()), work.least_memory, 2 * work.results_bytes
            ),
        ]

    def solve(
        self, checkpoints: Checkpoints | None = None, report: Report | None = None
    ) -> Solution:
        """There is no unfinished solution to `report`."""
        lid_panels = self.lid.panel_count(self.surface.hull)
        provenance = partial(self.provenance, self.times.steps, True, lid_panels)
        equations = FrequencyEquations(
            self.run, self.surface, self.lid, self.frequencies, self.workload
        )
        return equations.solve(checkpoints or Checkpoints(), provenance, self.times.step)
