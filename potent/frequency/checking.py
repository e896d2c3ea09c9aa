"""Solving a few frequencies of a run in time again, so that respon can tell where it holds.

The filter's error, and that of the memory part's centroid rule, depend on the flow as well as on
the panels. No rule on the mesh alone bounds them, and the frequency domain has neither.
"""

from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.cross_check import CrossCheck
from impulsea_common.errors import InputError
from impulsea_common.geometry.resolution import MOST_FILTERED, Resolution
from impulsea_common.geometry.waterplane import all_loops
from impulsea_common.waves.dispersion import wave_frequency
from potent.costs import NO_NEED, Need
from potent.frequency.plan import FrequencyWorkload, frequency_workload
from potent.integrals.surface import Surface
from potent.running.budget import memory_budget
from potent.running.progress import progress
from potent.setup.lid import absorbing_lid
from potent.setup.run import Run

# A small mesh has more than the fewest frequencies: as many as make up so many pairs of panels.
# Factoring counts as much as the pairs do at this number of unknowns.
_FEWEST, _MOST, _PAIRS, _UNKNOWNS = 4, 12, 2.5e6, 1500
_HEADINGS = 3
# The check looks for errors of a per cent or more, so its skeleton may be this much less exact.
_LOOSENESS = 10.0
# A panel that leans in by this sine, within this share of the hull's extent from the surface.
_TUMBLEHOME, _SHALLOW = 0.15, 0.25


def _forces_only(run: Run) -> Run:
    control = run.control
    chosen = {round(index) for index in np.linspace(0, len(control.headings) - 1, _HEADINGS)}
    control = replace(
        control,
        source_formulation=not control.potential_formulation,
        velocities=False,
        headings=tuple(control.headings[index] for index in sorted(chosen) if control.headings),
    )
    return replace(run, control=control)


def _is_plain(surface: Surface) -> bool:
    """With no gap or moonpool, no thin wall, and no shallow water over any part."""
    hull, panels = surface.hull, surface.hull.panels
    covered = panels.normals[:, 2] < -_TUMBLEHOME
    covered &= panels.centroids[:, 2] > -_SHALLOW * panels.extent
    traps = surface.damping_lid or len(all_loops(hull.waterline)) > 1
    return not (covered.any() or traps or surface.is_thin_walled)


class PlannedCheck:
    """Making one is quick. `work` is None where no check is needed.

    That is on a large, plain mesh with no filter, on which the two domains differ little.
    """

    def __init__(self, run: Run, filter_depth: float) -> None:
        hull, self._filter_depth = run.setting.hull, filter_depth
        self._run, self._lid = _forces_only(run), absorbing_lid(hull)
        self._surface = surface = Surface(hull, self._lid.vertices, damping_lid=run.damping_lid)
        pairs = len(surface.unknowns.samples) ** 2 + surface.unknowns.size**3 / _UNKNOWNS
        count = min(int(_PAIRS / (hull.symmetry.order * pairs)), _MOST)
        self.work: FrequencyWorkload | None = None
        if count >= _FEWEST or filter_depth or not _is_plain(surface):
            count = max(count, _FEWEST)
            self.work = frequency_workload(
                self._run.control, surface, run.setting.depth, count, _LOOSENESS
            )

    @property
    def need(self) -> Need:
        return Need(self.work.solving_work, self.work.least_memory) if self.work else NO_NEED

    def solve(self) -> CrossCheck | None:
        if (work := self.work) is None:
            return None
        try:
            memory_budget(work)
        except InputError:
            log.warning(
                "there is too little memory to check the run in the frequency domain, so its "
                "trusted band may be too wide; raise MEMORY."
            )
            return None
        # Imported late, since many runs have no check.
        from potent.frequency.equations import FrequencyEquations

        run, count = self._run, work.frequencies
        wavenumber = Resolution(run.setting.hull).wavenumber
        if self._filter_depth:
            wavenumber = min(wavenumber, MOST_FILTERED / self._filter_depth)
        highest = wave_frequency(wavenumber, run.setting.depth)
        frequencies = highest * np.arange(1, count + 1) / count
        if run.damping_lid:
            # The two domains are likeliest to differ at a resonance.
            resonant = np.unique(run.damping_lid.frequencies.round(6))[:_FEWEST]
            frequencies = np.union1d(frequencies, resonant[resonant < frequencies[-1]])
        equations = FrequencyEquations(run, self._surface, self._lid, frequencies, work)
        with progress(f"Check at {len(frequencies)} frequencies", len(frequencies)) as advance:
            return equations.cross_check(advance)
