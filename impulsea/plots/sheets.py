"""Figures as wide as a report's page, of any result by its axes."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from impulsea.plots.bands import Bands
from impulsea.plots.layout import (
    COLOURS,
    DEGREE,
    keys_of,
    line_style,
    plain,
    span_at_least,
    span_of,
)
from impulsea.plots.quantities import Trace, with_units
from impulsea_common.units import Array

# In inches. A fixed layout takes a third of the time of one that measures its text.
WIDTH, _LEFT, _RIGHT, _OVER, _UNDER, _KEY_LINE = 10.0, 0.85, 0.15, 0.32, 0.55, 0.24
_MOST_IN_PLOT, _MOST_ACROSS = 5, 3
# A resonance that rises this far over most of a plot's values would flatten them, and is cut off.
_SPIKE, _USUAL_SHARE = 3.0, 0.95
WORST, WORST_STYLE = "worst of all", {"color": "0.8", "linewidth": 4, "zorder": 1.5}
Named = tuple[str, Trace]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`plots` is (rows, columns)."""

    figure: Figure
    plots: Array

    @classmethod
    def of(
        cls, rows: int, columns: int, height: float = 1.5, key_lines: int = 1, shared: bool = False
    ) -> "Sheet":
        """If the axes are `shared`, only the outer plots have room for their labels."""
        between, beside = (0.2, 0.2) if shared else (_OVER + _UNDER, _LEFT)
        width = WIDTH if columns > 1 or shared else 0.6 * WIDTH
        foot = _UNDER + _KEY_LINE * key_lines + 0.05
        tall = _OVER + rows * height + (rows - 1) * between + foot
        across = (width - _LEFT - _RIGHT - (columns - 1) * beside) / columns
        figure = Figure(figsize=(width, tall))
        margins = _LEFT / width, foot / tall, 1 - _RIGHT / width, 1 - _OVER / tall
        figure.subplots_adjust(*margins, beside / across, between / height)
        plots = figure.subplots(rows, columns, squeeze=False)
        for plot in plots.flat:
            plot.grid(color="0.9", linewidth=0.6)
            plot.set_axisbelow(True)
            plot.tick_params(labelsize=9)
            plot.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            plot.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        return cls(figure, plots)

    @classmethod
    def holding(cls, count: int, key_lines: int = 1, height: float = 1.8) -> "Sheet":
        columns = 2 if count == 4 else min(count, _MOST_ACROSS)
        sheet = cls.of(math.ceil(count / columns), columns, height, key_lines)
        for spare in sheet.plots.flat[count:]:
            spare.remove()
        return sheet

    def with_key(self, columns: int = 8) -> Figure:
        if keys := keys_of(self.figure.axes):
            key(self.figure, keys, 0.5, 0.0, columns if self.plots.shape[1] > 1 else 4)
        return self.figure


def key(figure: Figure, keys: dict[str, Any], x: float, inches_up: float, columns: int) -> None:
    """It reads along its rows, where matplotlib would fill its columns first."""
    labels = [label for column in range(columns) for label in list(keys)[column::columns]]
    figure.legend(
        [keys[label] for label in labels],
        labels,
        loc="lower center",
        bbox_to_anchor=(x, inches_up / figure.get_figheight()),
        ncols=columns,
        frameon=False,
        fontsize=9,
        columnspacing=1.0,
        handletextpad=0.4,
        borderaxespad=0,
    )


def wrapped(text: str, width: int) -> str:
    return plain("\n".join(textwrap.wrap(text, width, max_lines=2, placeholder="...")))


def sea_name(heading: float) -> str:
    angle = abs((heading + 180) % 360 - 180)
    names = ("following", "stern quartering", "beam", "bow", "head")
    return names[int(np.digitize(angle, [15, 75, 105.01, 165.01]))]


def heading_groups(headings: Array) -> list[list[float]]:
    """Neighbours, from head seas round to following seas, and few enough for one plot each."""
    order = sorted(headings.tolist(), key=lambda h: (h % 360 > 180, abs(h % 360 - 180)))
    count = math.ceil(len(order) / _MOST_IN_PLOT)
    return [group.tolist() for group in np.array_split(order, count)]


def sizes(trace: Trace) -> Array:
    """Amplitudes, or a mean force with its sign."""
    return np.abs(trace.values) if np.iscomplexobj(trace.values) else trace.values


def _wave_plot(plot: Any, trace: Trace, bands: Bands, group: Sequence[float]) -> None:
    (headings, frequencies), values = trace.variable.axes.values(), sizes(trace)
    for index, heading in enumerate(group):
        own = values[headings.tolist().index(heading)]
        style = line_style(index) | {"label": f"{heading:g}{DEGREE}", "linewidth": 1.3}
        style |= {"marker": "."} if len(frequencies) < 12 else {}
        bands.curve(plot, frequencies, own, heading, len(group) == 1, **style)
    bands.draw(plot, list(group))
    kept = np.array([bands.trusted(frequencies, heading) for heading in headings])
    kept = kept if kept.any() else ~kept
    usual = _SPIKE * np.quantile(np.abs(values[kept]), _USUAL_SHARE)
    peak = np.abs(values * kept)[np.isin(headings, group)].max()
    if np.abs(values[kept]).max() < 1.5 * usual or usual < trace.least:
        usual = math.inf
    span_of(plot, values[kept].clip(-usual, usual), trace.least)
    if peak > usual:
        place = {"ha": "right", "va": "top", "transform": plot.transAxes, "fontsize": 8}
        plot.text(0.97, 0.96, f"peak of {peak:.3g}, off the scale", backgroundcolor="w", **place)


def _sea_names(group: Sequence[float]) -> str:
    ends = dict.fromkeys(map(sea_name, (group[0], group[-1])))
    return f"{' to '.join(ends)} seas".capitalize()


def in_waves(traces: Sequence[Named], bands: Bands, groups: Sequence[Sequence[float]]) -> Figure:
    """Traces over (heading, frequency). With several groups, each has a column and its own key."""
    if len(groups) == 1:
        sheet = Sheet.holding(len(traces), 2)
        for plot, (name, trace) in zip(sheet.plots.flat, traces, strict=False):
            _wave_plot(plot, trace, bands, groups[0])
            plot.set_title(wrapped(name, 38), fontsize=10)
            plot.set_ylabel(trace.units)
        return sheet.with_key(5 if len(groups[0]) > 3 else 7)
    sheet = Sheet.of(len(traces), len(groups), key_lines=3, shared=True)
    for row, (name, trace) in zip(sheet.plots, traces, strict=True):
        for plot, group in zip(row, groups, strict=True):
            _wave_plot(plot, trace, bands, group)
            plot.label_outer()
        row[0].set_ylabel(f"{wrapped(name, 24)}\n({trace.units})", fontsize=9)
    shared: dict[str, Any] = {}
    for column, group in zip(sheet.plots.T, groups, strict=True):
        column[0].set_title(_sea_names(group), fontsize=10)
        keys, box = keys_of(column), column[0].get_position()
        own = {label: keys.pop(label) for label in list(keys) if label.endswith(DEGREE)}
        key(sheet.figure, own, (box.x0 + box.x1) / 2, _KEY_LINE + 0.05, 3)
        shared |= keys
    if shared:
        key(sheet.figure, shared, 0.5, 0.0, 3)
    return sheet.figure


def some_headings(headings: Array) -> Array:
    """The indices of as many as one plot can tell apart, from head seas down."""
    return np.argsort(headings)[::-1][:: math.ceil(len(headings) / len(COLOURS))]


def fewer_headings(traces: Sequence[Named], headings: Array) -> tuple[list[Named], list[str]]:
    """Traces whose first axis holds some of the headings and then the worst of all; and its key."""
    chosen = some_headings(headings)
    thinned, named = len(chosen) < len(headings), []
    for name, trace in traces:
        worst = np.fmax.reduce(np.abs(trace.values), axis=0)
        values = np.vstack([trace.values[chosen], *[worst] * thinned])
        named.append((name, replace(trace, variable=replace(trace.variable, values=values))))
    return named, [f"{heading:g}{DEGREE}" for heading in headings[chosen]] + [WORST] * thinned


def along(traces: Sequence[Named], label: str, legend: Sequence[str] = ()) -> Figure:
    """Traces along their last axis. If they have two, the first has a curve for each `legend`."""
    sheet = Sheet.holding(len(traces), math.ceil(len(legend) / (8 if len(traces) > 1 else 4)))
    for plot, (name, trace) in zip(sheet.plots.flat, traces, strict=False):
        places = list(trace.variable.axes.values())[-1]
        order, marker = np.argsort(places), "." if len(places) < 20 else ""
        for index, values in enumerate(np.atleast_2d(sizes(trace))):
            style = line_style(index) | {"marker": marker, "linewidth": 1.3}
            key_text = plain(legend[index]) if legend else None
            style = WORST_STYLE if key_text == WORST else style
            plot.plot(places[order], values[order], label=key_text, **style)
        plot.set_title(wrapped(name, 38), fontsize=10)
        plot.set(xlabel=label, ylabel=trace.units)
        span_of(plot, sizes(trace), trace.least)
        if label.startswith("heading"):
            plot.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 3, 4.5, 6, 9, 10]))
    return sheet.with_key()


def records(traces: Sequence[Named]) -> Figure:
    """Traces in time, one under another."""
    sheet = Sheet.of(len(traces), 1, height=1.1, key_lines=0, shared=True)
    for (plot,), (name, trace) in zip(sheet.plots, traces, strict=True):
        (times,) = trace.variable.axes.values()
        plot.plot(times, trace.values, linewidth=0.6, color=line_style(1)["color"])
        plot.set_ylabel(wrapped(with_units(name, trace.units), 18), fontsize=9)
        plot.set_xlabel("time (s)")
        plot.margins(x=0)
        span_at_least(plot, trace.least)
        plot.label_outer()
    return sheet.figure
