"""The frequencies that a run's mesh, step and records can be trusted for."""

import math

from impulsea_common.geometry.resolution import (
    MOST_FILTERED,
    PANELS_PER_WAVE,
    Resolution,
    surface_wavenumber,
)
from impulsea_common.solution import Solution
from impulsea_common.waves.dispersion import wave_frequency
from respon.forces.agreement import agreement
from respon.forces.any_heading import scattered_fields
from respon.forces.domains import Limit, diffraction_domain, radiation_domain


def _lowest(*limits: Limit) -> Limit:
    return min(limits, key=lambda limit: limit.frequency)


def _mesh_limit(solution: Solution) -> Limit:
    setting, filter_depth = solution.setting, solution.provenance.filter_depth
    wavenumber, cause = (
        Resolution(setting.hull).wavenumber,
        f"the mesh, at {PANELS_PER_WAVE} panels to a wave",
    )
    remedy = "use a finer mesh"
    if filter_depth * wavenumber > MOST_FILTERED:
        wavenumber, cause = MOST_FILTERED / filter_depth, "the mesh, through its short-wave filter"
    if (
        solution.surface
        and (on_cells := surface_wavenumber(solution.surface.cell_size)) < wavenumber
    ):
        wavenumber, cause = on_cells, f"CELL_SIZE, at {PANELS_PER_WAVE} cells to a wave"
        remedy = "make the cells smaller"
    return Limit(float(wave_frequency(wavenumber, setting.depth)), cause, remedy)


def encounter_limit(solution: Solution, checked: bool = True) -> Limit:
    """For the frequency at which the body oscillates.

    A sum over frequencies wants it not `checked`: to leave waves out is the larger error.
    """
    limits = [_mesh_limit(solution), radiation_domain(solution).limit]
    if checked and (agreed := agreement(solution)) and agreed.narrows_band:
        cause = "the mesh, through a check in the frequency domain"
        limits.append(Limit(agreed.frequency, cause, "refine the panels nearest the surface"))
    return _lowest(*limits)


def own_limit(solution: Solution, checked: bool = True) -> Limit:
    """For the waves' own frequency, whatever their heading. At rest they are met at it."""
    return _mesh_limit(solution) if solution.setting.speed else encounter_limit(solution, checked)


def heading_lack(solution: Solution, heading: float) -> str | None:
    """Why the diffraction problem cannot give waves from this heading; or None."""
    return scattered_fields(solution).known.lack(heading)


def heading_gap(solution: Solution, heading: float) -> float:
    """In degrees, between the headings that this one is interpolated from; or 0."""
    return scattered_fields(solution).known.gap_at(heading)


def wave_limit(
    solution: Solution, heading: float, from_record: bool, checked: bool = True
) -> Limit:
    """For the waves' own frequency. `from_record` counts the length of the diffraction record."""
    domain = diffraction_domain(solution) if from_record else radiation_domain(solution)
    met = encounter_limit(solution, checked)
    return _lowest(own_limit(solution, checked), *domain.wave_limits(heading, met))


def shared_limit(solution: Solution, checked: bool = True) -> Limit:
    """The lowest of those limits, over every heading that was solved."""
    headings = solution.diffraction.headings if solution.diffraction else ()
    limits = (wave_limit(solution, heading, True, checked) for heading in headings)
    return _lowest(encounter_limit(solution, checked), *limits)


def highest_trusted(solution: Solution, checked: bool = True) -> float:
    return shared_limit(solution, checked).frequency


def frequency_resolution(solution: Solution) -> float:
    """How near to a singular frequency the record's length lets results come; 0 with no record."""
    if not (solution.in_time and solution.radiation and solution.radiation.fields.steps > 1):
        return 0.0
    return math.pi / (solution.step * (solution.radiation.fields.steps - 1))
