"""Grids of plots, their keys, and text that users wrote."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from impulsea_common.units import Array

# Okabe and Ito's colours, which readers who are colour-blind can tell apart.
COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# For print in black and white.
DASHES = ("-", (0, (5, 1.5)), "-", (0, (5, 1.5, 1, 1.5)), "-", (0, (2.5, 1.2)), "-")
DEGREE = "\N{DEGREE SIGN}"


def plain(text: str) -> str:
    """Matplotlib reads mathematics between dollar signs, and hides a label that starts with _."""
    return text.replace("$", r"\$").lstrip("_")


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def grid(count: int, kinds: int, **options: str) -> tuple[Figure, list[list[Any]]]:
    """`count` plots of each kind, three across, with each one's kinds under one another."""
    across = min(count, 3)
    down = math.ceil(count / across)
    figure = Figure(figsize=(max(3.9 * across, 5), 2.8 * down * kinds + 0.6), layout="constrained")
    slots = figure.add_gridspec(down * kinds, across)
    return figure, [
        [
            figure.add_subplot(slots[i // across * kinds + kind, i % across], **options)
            for i in range(count)
        ]
        for kind in range(kinds)
    ]


def keys_of(plots: Sequence[Any]) -> dict[str, Any]:
    handles: dict[str, Any] = {}
    for plot in plots:
        for handle, label in zip(*plot.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    return handles


def with_legend(figure: Figure) -> Figure:
    handles = keys_of(figure.axes)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False)
    return figure


def span_at_least(plot: Any, least: float, from_zero: bool = False) -> None:
    """So that rounding noise is drawn as the flat line that it is."""
    low, high = plot.get_ylim()
    if max(abs(low), abs(high)) < least:
        plot.set_ylim(0 if from_zero else -least, least)


def span_of(plot: Any, values: Array, least: float) -> None:
    """From zero, or from under it, to just over these values. Any others may run off the plot."""
    low, high = np.nanmin(values, initial=0.0), np.nanmax(values, initial=0.0)
    margin = 0.08 * (high - low)
    if high - low > 0 or least > 0:
        plot.set_ylim(low - margin * (low < 0), max(high + margin, least))
