"""Operability over speed and heading, and the limiting heights among the sea states."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from impulsea.plots.layout import DEGREE, line_style, plain
from impulsea.plots.quantities import written_units
from impulsea.plots.sheets import WIDTH, WORST, WORST_STYLE, Sheet, key, some_headings, wrapped
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.labelled import Results
from impulsea_common.units import Array

KNOT = 1852 / 3600
# The widest sector that one heading fills, and the step in which its arcs are drawn, in degrees.
_WIDEST, _ARC_STEP = 45.0, 1.0
_MOST_SPEEDS = 9


def speed_labels(results: Results) -> list[str]:
    """In knots, if the gravity shows the unit of length."""
    speeds, unit = results["speed"], length_unit_for(results.attributes["gravity"])
    values = speeds.values * unit.size / KNOT if unit else speeds.values
    units = "kn" if unit else written_units(speeds.units)
    digits = next(n for n in range(3, 18) if len({f"{v:.{n}g}" for v in values}) == len(values))
    return [f"{value:.{digits}g} {units}" for value in values]


@dataclass(frozen=True, eq=False)
class _Dial:
    """A ring for each speed and a sector for each heading, with the bow upwards.

    The waves come from the side on which their sector lies.
    """

    results: Results

    @cached_property
    def _nearest(self) -> Array:
        """For each small arc, the index of the heading that fills it, or -1."""
        headings = self.results["heading"].values
        sides = np.outer([1, -1][: 1 + self.results.attributes["mirrored"]], headings).ravel()
        middles = np.arange(0, 360, _ARC_STEP) + _ARC_STEP / 2
        angles = np.abs((middles[:, None] - sides + 180) % 360 - 180)
        steps = np.diff(np.unique(sides % 360))
        reach = (
            min(steps.max(initial=0) or _WIDEST, _WIDEST, 2 * np.median([*steps] or [_WIDEST])) / 2
        )
        return np.where(angles.min(axis=1) <= reach, angles.argmin(axis=1) % len(headings), -1)

    def draw(self, plot: Any, values: Array, title: str, **colours: Any) -> Any:
        """`values` are (speeds, headings)."""
        labels, arcs = speed_labels(self.results), np.radians(np.arange(0, 360.01, _ARC_STEP))
        cells = np.ma.masked_invalid(np.where(self._nearest >= 0, values[:, self._nearest], np.nan))
        rings = 0.8 + np.arange(len(labels) + 1)
        plot.grid(False)
        mesh = plot.pcolormesh(arcs, rings, cells, rasterized=True, **colours)
        for ring in rings[:-1]:
            plot.plot(arcs, np.full_like(arcs, ring), color="w", linewidth=0.6)
        plot.set(theta_offset=-np.pi / 2, ylim=(0, rings[-1]), yticks=[], facecolor="w")
        angles = list(range(0, 360, 30))
        names = {0: f"following, 0{DEGREE}", 180: f"head, 180{DEGREE}"}
        plot.set_thetagrids(angles, [names.get(a, f"{a}{DEGREE}") for a in angles], fontsize=9)
        box = {"boxstyle": "round,pad=0.12", "facecolor": "w", "linewidth": 0, "alpha": 0.85}
        for index in range(0, len(labels), math.ceil(len(labels) / _MOST_SPEEDS)):
            at = np.radians(195), rings[index] + 0.5
            plot.text(*at, labels[index], fontsize=7.5, ha="center", va="center", bbox=box)
        plot.plot(0, 0, "k^", markersize=7)
        plot.set_title(title, fontsize=10, pad=14)
        return mesh


def _worst_period(results: Results) -> tuple[Array, Array]:
    """Over the periods that are judged: the lowest limiting height, and its criterion's index."""
    heights = results["limiting_height_by_criterion"].values
    judged = results["governing_criterion"].values != "not judged"
    lowest = np.where(judged[..., None], heights, np.inf).min(axis=2)
    governing = np.where(np.isfinite(lowest).any(axis=-1), lowest.argmin(axis=-1), np.nan)
    return np.where(judged.any(axis=2), lowest.min(axis=-1), np.nan), governing


def polar_figure(results: Results) -> Figure:
    figure, dial = Figure(figsize=(WIDTH, 9.2)), _Dial(results)
    plots = figure.subplots(2, 2, subplot_kw={"projection": "polar"}).ravel()
    figure.subplots_adjust(0.03, 0.1, 0.91, 0.92, 0.28, 0.36)
    (lowest, governing), highest = _worst_period(results), results["significant_height"].values[-1]
    highest = min(highest, np.nanmax(lowest, initial=0.0)) or highest or 1.0
    length = written_units(results["significant_height"].units)
    operable, unjudged = (100 * results[f"{n}_share"].values for n in ("operable", "unjudged"))
    floor = min(10 * math.floor(operable.min() / 10), 90)
    for plot, values, title, name, ends in (
        (plots[0], operable, "Time operable (%)", "viridis", (floor, 100)),
        (
            plots[1],
            unjudged,
            "Time in seas too short to judge (%)",
            "Greys",
            (0, max(1.2 * unjudged.max(), 10)),
        ),
        (
            plots[2],
            np.minimum(lowest, 2 * highest),
            f"Limiting height at the worst period ({length})",
            "viridis",
            (0, highest),
        ),
    ):
        mesh = dial.draw(plot, values, title, cmap=colormaps[name], norm=Normalize(*ends))
        extend = "max" if np.nanmax(values, initial=0) > ends[1] * (1 + 1e-9) else "neither"
        figure.colorbar(mesh, cax=plot.inset_axes((1.17, 0.1, 0.04, 0.8)), extend=extend)
    used = np.unique(governing[np.isfinite(governing)]).astype(int)
    palette = colormaps["tab10" if len(used) <= 10 else "tab20"]
    colours = [palette(index % palette.N) for index in range(max(len(used), 1))]
    shades = {"cmap": ListedColormap(colours), "norm": Normalize(-0.5, len(colours) - 0.5)}
    ranks = np.where(np.isfinite(governing), np.searchsorted(used, governing), np.nan)
    dial.draw(plots[3], ranks, "The criterion that sets that height", **shades)
    names = results["criterion"].values[used]
    if keys := {wrapped(n, 44): Patch(color=c) for n, c in zip(names, colours, strict=False)}:
        key(figure, keys, 0.5, 0.05, 3)
    return figure


def heights_figure(results: Results) -> Figure:
    """For each speed, the limiting height against the period, over the climate's sea states."""
    heights, periods = results["significant_height"], results["wave_period"]
    shares, headings = results["sea_state_share"].values, results["heading"].values
    labels = speed_labels(results)
    speeds = range(0, len(labels), math.ceil(len(labels) / _MOST_SPEEDS))
    chosen = some_headings(headings)
    sheet, top = (
        Sheet.holding(len(speeds), 3 if len(speeds) == 1 else 2, height=2.1),
        1.25 * heights.values[-1] or 1.0,
    )
    judged = results["governing_criterion"].values != "not judged"
    limits = np.where(judged, np.minimum(results["limiting_height"].values, 10 * top), np.nan)
    for plot, speed in zip(sheet.plots.flat, speeds, strict=False):
        rows, columns = np.nonzero(shares)
        areas = 2 + 70 * shares[rows, columns] / shares.max()
        dots = {"color": "#b9cfe3", "linewidths": 0, "label": "sea states, by their share"}
        plot.scatter(periods.values[columns], heights.values[rows], areas, **dots)
        for index, heading in enumerate(chosen):
            style = line_style(index) | {"label": f"{headings[heading]:g}{DEGREE}", "marker": "."}
            plot.plot(periods.values, limits[speed, heading], linewidth=1.3, **style)
        if len(chosen) < len(headings):
            plot.plot(periods.values, np.fmin.reduce(limits[speed]), label=WORST, **WORST_STYLE)
        plot.set(ylim=(0, top), xlabel=f"{plain(periods.description)} (s)")
        plot.set_ylabel(f"significant height ({written_units(heights.units)})")
        plot.set_title(labels[speed], fontsize=10)
    return sheet.with_key(5)
