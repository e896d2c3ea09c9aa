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
from potent.frequency.equations import FrequencyEquations
from potent.frequency.plan import FrequencyWorkload
from potent.integrals.surface import Surface
from potent.running.budget import memory_budget
from potent.running.progress import progress
from potent.setup.lid import absorbing_lid
from potent.setup.run import Run

# The fewest cost about a seventh of a filtered march. There are more if they fit in so many seconds
# of one core.
_FEWEST, _MOST, _SECONDS = 4, 12, 0.5
_HEADINGS = 3
# A panel that leans in by this sine, within this share of the hull's extent from the surface.
_TUMBLEHOME, _SHALLOW = 0.15, 0.25


def _forces_only(run: Run) -> Run:
    control = run.control
    chosen = np.unique(np.linspace(0, len(control.headings) - 1, _HEADINGS).round().astype(int))
    control = replace(
        control,
        source_formulation=not control.potential_formulation,
        velocities=False,
        headings=tuple(control.headings[index] for index in chosen if control.headings),
    )
    return replace(run, control=control)


def _is_plain(surface: Surface) -> bool:
    """With no gap or moonpool, no thin wall, and no shallow water over any part."""
    hull, panels = surface.hull, surface.hull.panels
    covered = panels.normals[:, 2] < -_TUMBLEHOME
    covered &= panels.centroids[:, 2] > -_SHALLOW * panels.extent
    traps = surface.damping_lid or len(all_loops(hull.waterline)) > 1
    return not (covered.any() or traps or surface.is_thin_walled)


def cross_check(run: Run, filter_depth: float) -> CrossCheck | None:
    """None for a large, plain mesh with no filter, on which the two domains differ little."""
    setting, hull = run.setting, run.setting.hull
    run, lid = _forces_only(run), absorbing_lid(hull)
    surface = Surface(hull, lid.vertices, damping_lid=run.damping_lid)
    sizes = surface.unknowns.size, len(surface.sector), len(surface.unknowns.samples)
    work = FrequencyWorkload(run.control, *sizes, hull.symmetry.order, _MOST)
    count = min(int(_SECONDS / work.seconds_of_one), _MOST)
    if count < _FEWEST and not filter_depth and _is_plain(surface):
        return None
    try:
        memory_budget(work)
    except InputError:
        log.warning(
            "there is too little memory to check the run in the frequency domain, so its trusted "
            "band may be too wide; raise MEMORY."
        )
        return None
    count, wavenumber = max(count, _FEWEST), Resolution(hull).wavenumber
    if filter_depth:
        wavenumber = min(wavenumber, MOST_FILTERED / filter_depth)
    frequencies = wave_frequency(wavenumber, setting.depth) * np.arange(1, count + 1) / count
    if run.damping_lid:
        # The two domains are likeliest to differ at a resonance.
        resonant = np.unique(run.damping_lid.frequencies.round(6))[:_FEWEST]
        frequencies = np.union1d(frequencies, resonant[resonant < frequencies[-1]])
    with progress(f"Check at {len(frequencies)} frequencies", len(frequencies)) as advance:
        return FrequencyEquations(run, surface, lid, frequencies).cross_check(advance)
