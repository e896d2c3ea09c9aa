"""The elevation under points that stand over open water, such as a deck between columns."""

from collections.abc import Iterator

import numpy as np

from impulsea_common.geometry.cell_values import cell_interpolation
from impulsea_common.geometry.panels import norm
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.waterplane import clearance
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.field.at_speed import CellElevations
from respon.points.open_water import OpenWater
from respon.readings import Reading
from respon.wave_field.beyond_cells import share_of_cells
from respon.wave_field.points import AtRest, at_solved_points
from respon.wave_field.surface import has_steady_wave, steady_elevation

# Over a panel's length. Nearer than this to a waterline, the elevation there serves as well: at
# rest, and at speed. Within the last, a field point stands for a place.
_BESIDE_AT_REST, _BESIDE_AT_SPEED, _SAME_PLACE = 0.25, 1.0, 0.2


def _at_field_points(analysis: Analysis, places: Array, wanted: Array) -> Iterator[OpenWater]:
    if not (solved := analysis.solution.field_points):
        return
    apart = norm(places[wanted, None] - solved.positions)
    length = Resolution(analysis.solution.setting.hull).panel_length
    if (found := apart.min(axis=1) < _SAME_PLACE * length).any():
        flow = at_solved_points(analysis, apart[found].argmin(axis=1))
        yield OpenWater(wanted[found], flow.pressure, flow.steady_pressure)


def _on_cells(analysis: Analysis, places: Array, wanted: Array) -> Iterator[OpenWater]:
    solution = analysis.solution
    if not (solution.surface and has_steady_wave(solution)):
        return
    if len(wanted := wanted[share_of_cells(solution, places[wanted]) > 0.5]):
        at, waterline = places[wanted], solution.setting.hull.waterline
        fit = cell_interpolation(solution.surface.near.centroids, waterline, at)
        reading = Reading(CellElevations(solution, at, fit))
        yield OpenWater(wanted, reading, steady_elevation(solution, at))


def open_water(analysis: Analysis, points: Array) -> list[OpenWater]:
    """For those of `points`, in the hull's axes, whose own elevation the solution can give."""
    setting, places = analysis.solution.setting, points * [1, 1, 0]
    least = Resolution(setting.hull).panel_length * (
        _BESIDE_AT_SPEED if setting.speed else _BESIDE_AT_REST
    )
    (wanted,) = np.nonzero(clearance(setting.hull.waterline, places[:, :2]) < -least)
    if not len(wanted):
        return []
    if not setting.speed:
        return [OpenWater(wanted, AtRest(analysis, places[wanted]).pressure, np.zeros(len(wanted)))]
    found = list(_at_field_points(analysis, places, wanted))
    left = np.setdiff1d(wanted, found[0].points) if found else wanted
    return [*found, *_on_cells(analysis, places, left)]
