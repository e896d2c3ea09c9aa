"""A GIF of the bodies moving in their waves, over the record of their largest motions."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from PIL import Image

from impulsea.plots.scene import Scene
from impulsea.plots.water import Patch
from impulsea.plots.wave_field import reach_of
from impulsea_common.errors import InputError, Place
from impulsea_common.files import replacing
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from respon.answering import lack
from respon.outcome import Outcome
from respon.wave_field.record import margin_for, surface_record, typical_period, usual_span
from respon.wave_field.surface import has_steady_wave, steady_elevation

_POINTS_AT_REST, _POINTS_AT_SPEED = 4_500, 20_000
# Over the hull's extent: the bounds on the usual reach at rest, which is half a wave; and at speed.
_REACH, _ASTERN = np.array([0.7, 2.0]), 0.6
# In pixels, as rows and columns. The scene is painted finer, and then averaged.
_FRAME, _SCENE, _FINER, _DPI = (560, 800), (400, 720), 2, 100
_FRAMES_TO_A_PERIOD, _MOST_PERIODS, _MILLISECONDS = 16, 40, 80
_FEWEST_SAMPLES = 8
_SEA = LinearSegmentedColormap.from_list("sea", ["#082a55", "#2a79b5", "#d9f3fb"])


def check_name(path: Path) -> None:
    if path.suffix.lower() != ".gif":
        raise Place(path).error("the name of an animation must end in .gif")


def _span(
    outcome: Outcome, given: tuple[float, float] | None, margin: float
) -> tuple[float, float]:
    simulation, seconds = outcome.simulation, outcome.size.time
    if given is None:
        return usual_span(simulation, margin)
    last, most = (
        simulation.times[-1] * seconds,
        _MOST_PERIODS * typical_period(simulation) * seconds,
    )
    if not 0 <= given[0] < given[1] <= last * (1 + 1e-6):
        raise InputError(
            f"the animation's span, from {given[0]:g} to {given[1]:g} s, must rise and lie within "
            f"the simulation, which ends at {last:.6g} s"
        )
    if given[1] - given[0] > most:
        raise InputError(f"the animation's span is too long; show {most:.3g} s at most")
    return given[0] / seconds, given[1] / seconds


def _draw_motions(plot: Any, outcome: Outcome, span: tuple[float, float]) -> None:
    """The wave and the largest translation against the left axis, and rotation the right."""
    simulation, size, setting = outcome.simulation, outcome.size, outcome.setting
    step = simulation.seaway.step
    shown = np.nonzero((simulation.times > span[0] - step) & (simulation.times < span[1] + step))[0]
    times, motions = simulation.times[shown] * size.time, simulation.sampled[0][shown]
    lines = plot.plot(times, size.length * simulation.seaway.elevation[shown], "0.6", label="wave")
    for rotations, colour in ((False, "C0"), (True, "C3")):
        ranges = np.ptp(motions, axis=0) * (setting.is_rotation == rotations)
        if ranges.any():
            own, factor = (plot.twinx(), 180 / np.pi) if rotations else (plot, size.length)
            mode = int(ranges.argmax())
            lines += own.plot(
                times, factor * motions[:, mode], colour, label=setting.mode_name(mode + 1)
            )
            own.set(ylabel="degrees")
    plot.set(xlim=size.time * np.array(span), xlabel="time (s)", ylabel=size.units("m"))
    plot.legend(handles=lines, ncols=3, loc="lower left", bbox_to_anchor=(0, 0.95), frameon=False)


def _background(
    outcome: Outcome, span: tuple[float, float], colours: ScalarMappable
) -> tuple[Array, Callable[[float], tuple[slice, int]]]:
    """All that stays the same from frame to frame, and the pixels that mark a time in it."""
    figure = Figure(figsize=(_FRAME[1] / _DPI, _FRAME[0] / _DPI), dpi=_DPI)
    canvas, plot = FigureCanvasAgg(figure), figure.add_axes((0.09, 0.085, 0.82, 0.14))
    _draw_motions(plot, outcome, span)
    bar = figure.colorbar(colours, cax=figure.add_axes((0.905, 0.42, 0.015, 0.45)))
    heights = 0.7 * colours.norm.vmax * np.array([-1, 0, 1])
    rounded = [float(f"{height:.1g}") for height in heights]
    bar.set_ticks(rounded, labels=[f"{height:g}" for height in rounded])
    bar.ax.set_title(outcome.size.units("m"), fontsize="medium")
    canvas.draw()
    left, bottom, right, top = plot.bbox.extents

    def marker(time: float) -> tuple[slice, int]:
        rows = slice(_FRAME[0] - round(top), _FRAME[0] - round(bottom))
        return rows, round(np.interp(time, span, [left, right]))

    return np.array(canvas.buffer_rgba())[..., :3], marker


def _patch(outcome: Outcome, reach: float | None) -> Patch:
    setting = outcome.solution.setting_at_rest
    extent, period = setting.hull.panels.extent, typical_period(outcome.simulation)
    if setting.speed:
        return Patch.round(setting, reach_of(setting, reach, _ASTERN * extent), _POINTS_AT_SPEED)
    usual = np.clip(np.pi / wavenumber(2 * np.pi / period, setting.depth), *(extent * _REACH))
    return Patch.round(setting, reach_of(setting, reach, float(usual)), _POINTS_AT_REST)


def _displacements(outcome: Outcome, times: Array) -> Array:
    """The waves are those at the mean position, so the view follows any slow drift."""
    from scipy.interpolate import CubicSpline

    simulation, bodies = outcome.simulation, outcome.setting.bodies
    steps = simulation.seaway.step / simulation.substeps * np.arange(simulation.motion.shape[1])
    displacements = CubicSpline(steps, simulation.motion[0])(times)
    level = [frame.first_mode + axis for frame in bodies for axis in (0, 1)]
    displacements[:, level] -= displacements[:, level].mean(axis=0)
    return displacements


def frames(
    outcome: Outcome, span: tuple[float, float] | None, reach: float | None
) -> Iterator[Image.Image]:
    """`span` is in seconds, and `reach` in the mesh's unit."""
    solution, length = outcome.solution, outcome.size.length
    if missing := lack("pressure", outcome.request, solution):
        raise InputError(f"an animation needs {missing}")
    if len((simulation := outcome.simulation).times) < _FEWEST_SAMPLES:
        raise InputError(f"an animation needs a simulation of {_FEWEST_SAMPLES} samples or more")
    patch = _patch(outcome, reach)
    margin = margin_for(simulation, float(np.hypot(*patch.points[:, :2].T).max()))
    span = _span(outcome, span, margin)
    count = max(round(_FRAMES_TO_A_PERIOD * (span[1] - span[0]) / typical_period(simulation)), 2)
    times = np.linspace(*span, count, endpoint=False)
    record = surface_record(simulation, patch.points, patch.step, span, margin)
    elevations = np.array(list(map(record.at, times)))
    if has_steady_wave(solution):
        elevations += steady_elevation(solution, patch.points)
    highest = length * max(float(np.percentile(np.abs(elevations), 99.8)), 1e-4 * patch.step)
    colours = ScalarMappable(Normalize(-highest, highest), _SEA)
    whole = None if (given := outcome.request.whole_hull) is None else given / length
    scene = Scene(solution, patch, whole, _displacements(outcome, times), elevations)
    background, marker = _background(outcome, span, colours)
    pictures = scene.pictures((_FINER * _SCENE[0], _FINER * _SCENE[1]), colours)
    for time, picture in zip(times, pictures, strict=True):
        frame, fine = background.copy(), Image.fromarray((255 * picture).astype(np.uint8))
        frame[: _SCENE[0], : _SCENE[1]] = fine.reduce(_FINER)
        frame[marker(time)] = 0
        yield Image.fromarray(frame)


def animate(
    outcome: Outcome, path: Path, span: tuple[float, float] | None, reach: float | None
) -> None:
    check_name(path)
    first, *others = (
        frame.quantize(255, Image.Quantize.MEDIANCUT) for frame in frames(outcome, span, reach)
    )
    with replacing(path) as scratch:
        first.save(
            scratch, "GIF", save_all=True, append_images=others, duration=_MILLISECONDS, loop=0
        )
