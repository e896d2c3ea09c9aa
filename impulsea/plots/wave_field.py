"""Pictures of the water round the bodies: the steady waves at speed, and a regular wave."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from impulsea.plots.water import Patch
from impulsea_common.console import log
from impulsea_common.errors import InputError, Place
from impulsea_common.files import replacing
from impulsea_common.geometry.waterplane import all_loops
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import wave_frequency
from respon.answering import lack, outcome_of
from respon.band import wave_limit
from respon.dimensions import Dimensions
from respon.outcome import Outcome
from respon.request import Request
from respon.wave_field.surface import SurfaceWaves, Waves, has_steady_wave, steady_elevation

FORMATS = (".png", ".svg", ".pdf")
# Points in a picture. At rest each costs an integral over the hull.
_POINTS_AT_REST, _POINTS_AT_SPEED = 14_000, 50_000
# Over the hull's extent: the usual reach at speed, and the bounds on any reach.
_ASTERN, _NEAREST, _FURTHEST = 1.6, 0.05, 20.0
_FEWEST_POINTS_TO_A_WAVE = 5
# The scale of colours leaves out the highest few points, which are at the waterline.
_SATURATED = 99.7
_PANEL_WIDTH = 5.6


@dataclass(frozen=True, eq=False)
class _Map:
    title: str
    values: Array
    label: str
    is_amplitude: bool = False


def reach_of(setting: Setting, given: float | None, usual: float) -> float:
    """In the internal units, from one that is `given` in the mesh's."""
    extent = setting.hull.panels.extent * setting.scales.length
    if given is not None and not _NEAREST <= given / extent <= _FURTHEST:
        raise InputError(
            f"a reach of {given:g} is not allowed for this body; give from "
            f"{_NEAREST * extent:.3g} to {_FURTHEST * extent:.3g}"
        )
    return usual if given is None else given / setting.scales.length


def _heading(solution: Solution, given: float | None) -> float:
    solved = solution.diffraction.headings if solution.diffraction else ()
    found = [each for each in solved if given is None or (each - given) % 360 == 0]
    if not found:
        listed = ", ".join(f"{each:g}" for each in solved)
        raise InputError(f"the heading {given:g} was not solved; choose from {listed}")
    return found[0]


def _usual_frequency(solution: Solution, heading: float) -> float:
    """In rad/s: that of a wave as long as the bodies, if it can be trusted."""
    setting = solution.setting
    own = float(wave_frequency(2 * np.pi / setting.hull.panels.extent, setting.depth))
    return min(own, 0.9 * wave_limit(solution, heading, True).frequency) / setting.scales.time


def _in_waves(outcome: Outcome, patch: Patch, heading: float) -> list[_Map]:
    analysis = outcome.analysis
    if analysis.wavenumbers[0] * patch.step > 2 * np.pi / _FEWEST_POINTS_TO_A_WAVE:
        log.warning("the picture's points are too far apart to show this wave; lessen the reach.")
    phase, motions = analysis.phase_of_origin(heading), np.zeros((1, len(outcome.solution.modes)))
    if outcome.asks("rao"):
        motions = analysis.motions_at(heading)
    sea = [Waves(heading, analysis.wavenumbers, phase[0], np.zeros(1, int))]
    surface = SurfaceWaves(analysis, patch.points, analysis.encounter_frequencies(heading))
    (made,) = surface.disturbance(sea, phase * motions)
    whole, label = surface.incident(sea)[0] + made, "over the wave's amplitude"
    return [
        _Map("Amplitude of the elevation", np.abs(whole), label, True),
        _Map("Elevation, with a crest at the origin", whole.real, label),
        _Map("The same without the incident wave", made.real, label),
    ]


def _draw_bodies(plot: Any, setting: Setting) -> None:
    """Their waterplanes, over a faint plan of what is under the surface."""
    hull, waterline = setting.hull, setting.hull.waterline

    def plan(points: Array) -> Array:
        return setting.scales.length * setting.to_earth(points)[..., :2]

    tops = plan(hull.panels.vertices[hull.panels.normals[:, 2] < -0.1])
    plot.add_collection(PolyCollection(tops, facecolors="k", alpha=0.15, antialiased=False))
    edges = np.stack([plan(waterline.starts), plan(waterline.ends)], axis=1)
    plot.add_collection(LineCollection(edges, colors="k", linewidths=0.8, zorder=3))
    if len(edges):
        rings = [Outline(_in_order(edges[loop]), closed=True) for loop in all_loops(waterline)]
        plot.add_patch(PathPatch(Outline.make_compound_path(*rings), color="0.55", linewidth=0))


def _in_order(edges: Array) -> Array:
    """The corners of one closed loop of `edges` (edges, 2, 2)."""
    order = [0]
    for _ in edges:
        order.append(int(np.hypot(*(edges[:, 0] - edges[order[-1], 1]).T).argmin()))
    return edges[order, 0]


def _draw_map(plot: Any, patch: Patch, drawn: _Map) -> Any:
    middle = float(drawn.is_amplitude)
    top = max(float(np.percentile(np.abs(drawn.values - middle), _SATURATED)), 1e-9)
    scale = Normalize(-top, top)
    if drawn.is_amplitude:
        scale = TwoSlopeNorm(1.0, max(1 - top, 0.0), 1 + top)
    sides = np.array([patch.xs[[0, -1]], patch.ys[[0, -1]]]) + patch.step * np.array([-0.5, 0.5])
    image = plot.imshow(
        patch.filled(drawn.values).T,
        "PuOr_r" if drawn.is_amplitude else "RdBu_r",
        scale,
        interpolation="bicubic",
        origin="lower",
        extent=(patch.setting.scales.length * sides).ravel(),
    )
    _draw_bodies(plot, patch.setting)
    return image


def _figure(patch: Patch, maps: list[_Map], unit: str, heading: float | None, title: str) -> Figure:
    rows = 2 if len(maps) == 4 else 1
    width = _PANEL_WIDTH * (1.6 if len(maps) == 1 else 1)
    height = 0.76 * width * min(len(patch.ys) / len(patch.xs), 1.5) + 0.8
    figure = Figure(figsize=(width * len(maps) / rows, height * rows + 0.4), layout="constrained")
    for plot, drawn in zip(
        figure.subplots(rows, len(maps) // rows, squeeze=False).flat, maps, strict=True
    ):
        image = _draw_map(plot, patch, drawn)
        plot.set(title=drawn.title, xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        ends = "max" if drawn.is_amplitude else "both"
        figure.colorbar(
            image, cax=plot.inset_axes((1.03, 0, 0.03, 1)), label=drawn.label, extend=ends
        )
        if drawn.is_amplitude and heading is not None:
            half = 0.05 * direction(heading)[:2] * [1, len(patch.xs) / len(patch.ys)]
            where = {"xycoords": "axes fraction", "arrowprops": {"arrowstyle": "->"}}
            plot.annotate("", 0.89 + half, 0.89 - half, **where)
    figure.suptitle(title)
    return figure


def _in_calm_water(solution: Solution, patch: Patch, unit: str) -> list[_Map]:
    if has_steady_wave(solution):
        elevation = solution.setting.scales.length * steady_elevation(solution, patch.points)
        return [_Map("Steady waves in calm water", elevation, f"elevation ({unit})")]
    if solution.setting.speed:
        log.warning("an earlier release did not keep the steady waves; run potent again for them.")
    return []


def wave_field_figure(
    request: Request,
    solution: Solution,
    frequency: float | None,
    heading: float | None,
    reach: float | None,
) -> Figure:
    """`frequency` is in rad/s and `reach` in the mesh's unit. The bodies move if RAOs are asked."""
    setting = solution.setting_at_rest
    scales, extent, unit = (
        setting.scales,
        setting.hull.panels.extent,
        Dimensions(setting, 1).units("m"),
    )
    speed = f"{setting.speed * scales.speed:.4g} {unit}/s" if setting.speed else "rest"
    missing = lack("exciting_force", request, solution) or lack("pressure", request, solution)
    if missing and has_steady_wave(solution) and frequency is None and heading is None:
        patch = Patch.round(setting, reach_of(setting, reach, _ASTERN * extent), _POINTS_AT_SPEED)
        return _figure(patch, _in_calm_water(solution, patch, unit), unit, None, f"At {speed}")
    if missing:
        raise InputError(f"a picture of the waves needs {missing}")
    heading = _heading(solution, heading)
    frequency = frequency or _usual_frequency(solution, heading)
    results = {**request.results, "exciting_force": "a picture of the waves"}
    request = replace(
        request, results=results, frequencies=np.array([frequency]), motions_by_haskind=False
    )
    outcome = outcome_of(request, solution)
    length = 2 * np.pi / float(outcome.analysis.wavenumbers[0])
    usual, count = float(np.clip(1.5 * length, 0.5 * extent, 3 * extent)), _POINTS_AT_REST
    if setting.speed:
        usual, count = _ASTERN * extent, _POINTS_AT_SPEED
    patch = Patch.round(setting, reach_of(setting, reach, usual), count)
    maps = _in_calm_water(solution, patch, unit) + _in_waves(outcome, patch, heading)
    title = (
        f"{'Free' if request.asks('rao') else 'Held'} at {speed}, in a wave of {frequency:.3g} "
        f"rad/s that is {length * scales.length:.4g} {unit} long, at heading {heading:g}"
    )
    return _figure(patch, maps, unit, heading, title)


def plot_wave_field(
    request: Request,
    solution: Solution,
    path: Path,
    frequency: float | None,
    heading: float | None,
    reach: float | None,
) -> None:
    if path.suffix.lower() not in FORMATS:
        raise Place(path).error(f"the name must end in one of {', '.join(FORMATS)}")
    figure = wave_field_figure(request, solution, frequency, heading, reach)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix.lower()[1:], dpi=110)
