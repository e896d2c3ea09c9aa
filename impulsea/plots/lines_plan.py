"""The body plan, profile and waterlines, cut from panels with z = 0 on the still water."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array

WATER = "#0050c8"
_FORE, _AFT, _SHADE = "#1b1b1b", "#b4500a", "#e3e8ee"
_STATIONS, _BUTTOCKS, _WATERLINES = 32, 7, 9
# Cuts lie this share of the body's size short of their levels, so as to meet an edge on one.
_SHORT = 1e-5
# A body this many times as long as it is wide and deep has its views one above another.
_SLENDER = 2.5
# In inches: the page's width, the tallest view, and the room beside, over and under each.
PAGE_WIDTH, _TALLEST, _BESIDE, _OVER, _UNDER = 11.0, 3.2, 0.75, 0.35, 0.85


def cut(faces: Array, axis: int, level: float) -> Array:
    """(segments, 2, 3): where the plane meets the faces (faces, 4, 3)."""
    heights = faces[..., axis] - level
    following = np.roll(heights, -1, axis=1)
    face, side = np.nonzero((heights > 0) != (following > 0))
    share = heights[face, side] / (heights[face, side] - following[face, side])
    start, end = faces[face, side], faces[face, (side + 1) % 4]
    return (start + share[:, None] * (end - start)).reshape(-1, 2, 3)


def _beyond(segments: Array, level: float, sense: int) -> Array:
    """The parts of the segments on one side of y = `level`."""
    offsets = sense * (segments[..., 1] - level)
    segments, offsets = segments[(keep := offsets.max(axis=1) > 0)], offsets[keep]
    shares = np.minimum(offsets, 0) / np.where(offsets < 0, offsets - offsets[:, ::-1], 1)
    return segments + shares[..., None] * (segments[:, ::-1] - segments)


def _round_levels(faces: Array, axis: int, most: int) -> tuple[Array, float]:
    """Levels and their step. The water between hulls or bodies takes no share of the count."""
    order = faces[..., axis].min(axis=1).argsort()
    low = faces[order, :, axis].min(axis=1)
    high = np.maximum.accumulate(faces[order, :, axis].max(axis=1))
    span = high[-1] - low[0]
    filled = max(span - np.maximum(low[1:] - high[:-1], 0).sum(), span / 50)
    if not filled:
        return np.empty(0), 0.0
    step = float(np.diff(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(0, filled))[0])
    return step * np.arange(np.floor(low[0] / step) + 1, high[-1] / step - 0.01), step


@dataclass(frozen=True, eq=False)
class LinesPlan:
    """`faces` (faces, 4, 3) are those of every body, whole and in place."""

    faces: Array

    @cached_property
    def _middle(self) -> Array:
        return (self.faces.min(axis=(0, 1)) + self.faces.max(axis=(0, 1))) / 2

    @cached_property
    def _spans(self) -> Array:
        spans = np.ptp(self.faces, axis=(0, 1))
        return np.maximum(spans, 0.02 * spans.max() or 1.0)

    @cached_property
    def _is_mirrored(self) -> bool:
        """Whether one side shows all, though the two need not have the same panels."""
        from scipy.spatial import cKDTree

        centres = self.faces.mean(axis=1)
        gaps = cKDTree(centres).query(centres * [1, -1, 1] + [0, 2 * self._middle[1], 0])[0]
        sizes = norm(self.faces - centres[:, None]).max(axis=1)
        return bool(np.mean(gaps > sizes) < 0.01)

    @cached_property
    def _side(self) -> Array:
        """The outlines of the faces to port, or of all if the sides differ."""
        port = self.faces[self.faces[..., 1].max(axis=1) > self._middle[1]]
        if not (self._is_mirrored and len(port)):
            return self.faces
        return np.maximum(port, [-np.inf, self._middle[1], -np.inf])

    @cached_property
    def _boxes(self) -> list[Array]:
        """The limits (2, 2) across and up each view, with the still water among them."""
        boxes = []
        for faces, axes in ((self.faces, [1, 2]), (self.faces, [0, 2]), (self._side, [0, 1])):
            box = np.column_stack([faces.min(axis=(0, 1)), faces.max(axis=(0, 1))])
            box[2] = min(box[2, 0], 0), max(box[2, 1], 0)
            margin = 0.02 * max(self._spans[axes].max(), np.ptp(box[axes], axis=1).max())
            boxes.append(box[axes] + [-margin, margin])
        return boxes

    @cached_property
    def _frames(self) -> Array:
        """(3, 4): the left, bottom, width and height of each view, in inches."""
        sizes = np.array([np.ptp(box, axis=1) for box in self._boxes])
        if sizes[1, 0] > _SLENDER * sizes[0].max():
            scales = np.minimum((PAGE_WIDTH - 2 * _BESIDE) / sizes[:, 0], _TALLEST / sizes[:, 1])
            sizes *= np.array([scales[0], scales[1:].min(), scales[1:].min()])[:, None]
            tops = np.cumsum(sizes[::-1, 1] + _OVER + _UNDER)[::-1] - _OVER
            return np.column_stack([(PAGE_WIDTH - sizes[:, 0]) / 2, tops - sizes[:, 1], sizes])
        room = PAGE_WIDTH / 3 - 1.2 * _BESIDE
        sizes *= min(room / sizes[:, 0].max(), 1.5 * _TALLEST / sizes[:, 1].max())
        lefts = (np.arange(3) + 0.5) * PAGE_WIDTH / 3 - sizes[:, 0] / 2 + 0.3 * _BESIDE
        return np.column_stack([lefts, 1.3 * _UNDER + sizes[:, 1].max() - sizes[:, 1], sizes])

    @property
    def height(self) -> float:
        """Of the three views with their titles and keys, in inches."""
        return float((self._frames[:, 1] + self._frames[:, 3]).max() + _OVER)

    def _cut(self, axis: int, level: float, sense: int = 0) -> Array:
        """Where the sides are alike, a `sense` of 1 keeps that to port, and -1 the other."""
        segments = cut(self.faces, axis, level - _SHORT * self._spans.max())
        return (
            _beyond(segments, self._middle[1], sense) if sense and self._is_mirrored else segments
        )

    def _body_plan(self, plot: Any) -> None:
        levels, step = _round_levels(self.faces, 0, _STATIONS)
        for name, colour, sense in (("aft body", _AFT, -1), ("fore body", _FORE, 1)):
            own = levels[sense * (levels - self._middle[0]) > -0.01 * step]
            cuts = [self._cut(0, level, sense) for level in own]
            segments = np.concatenate([np.empty((0, 2, 3)), *cuts])
            if self._is_mirrored:
                name += ", on the right" if sense > 0 else ", on the left"
            _lines(plot, segments[..., 1:], colour, name)
        if self._is_mirrored:
            plot.axvline(self._middle[1], color="0.5", linewidth=0.6, linestyle="-.")
        plot.set_title(f"Body plan: stations every {step:g}", fontsize=10)

    def _levels(self, plot: Any, axis: int, most: int, name: str) -> None:
        """The cuts square to y or z, seen along that axis."""
        cuts = [
            (level, segments[..., [0, 3 - axis]])
            for level in _round_levels(self._side, axis, most)[0]
            if (axis == 1 or level) and len(segments := self._cut(axis, level, axis - 1))
        ]
        colours = colormaps["inferno"](np.linspace(0.05, 0.8, len(cuts)))
        for (level, segments), colour in zip(cuts, colours, strict=True):
            _lines(plot, segments, colour, f"{name} = {level + 0.0:.6g}")

    def draw(self, figure: Figure) -> None:
        """At the foot of a figure that is `PAGE_WIDTH` wide."""
        inches = np.tile(figure.get_size_inches(), 2)
        plots: list[Any] = [figure.add_axes(tuple(frame / inches)) for frame in self._frames]
        body, profile, plan = plots
        self._body_plan(body)
        if self._is_mirrored and len(outline := self._cut(1, self._middle[1])):
            _lines(profile, outline[..., ::2], "0.45", "centreline", 1.2)
        self._levels(profile, 1, _BUTTOCKS, "y")
        self._levels(plan, 2, _WATERLINES, "z")
        _lines(plan, self._cut(2, 0.0, 1)[..., :2], WATER, "still water", 1.6)
        profile.set_title("Profile, with buttocks", fontsize=10)
        half = "Half-breadth plan" if self._is_mirrored else "Plan"
        plan.set_title(f"{half}, with waterlines", fontsize=10)
        stacked = self._frames[0, 1] > self._frames[1, 1] + self._frames[1, 3]
        views = zip(plots, self._boxes, self._frames, ("yz", "xz", "xy"), strict=True)
        for plot, box, frame, names in views:
            if plot is not plan:
                plot.axhline(0, color=WATER, linewidth=1.2, label="still water")
            seen = self._side if plot is plan else self.faces
            _finish(plot, seen[..., ["xyz".index(name) for name in names]], box, names)
            plot.yaxis.set_major_locator(
                MaxNLocator(1 + int(2.5 * frame[3]), steps=[1, 2, 5, 10], min_n_ticks=1)
            )
            plot.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, -0.42 / frame[3]),
                ncols=11 if stacked else 2 if plot is body else 3,
                fontsize=8,
                frameon=False,
                borderaxespad=0,
                columnspacing=1.2,
                handlelength=1.4,
            )


def _lines(plot: Any, segments: Any, colour: Any, label: str, width: float = 0.8) -> None:
    plot.add_collection(
        LineCollection(segments, colors=[colour], linewidths=width, label=label, capstyle="round")
    )


def _finish(plot: Any, outlines: Any, box: Array, names: str) -> None:
    """Shade the body's silhouette, which shows the stem, keel and sheer that no cut follows."""
    plot.add_collection(
        PolyCollection(outlines, color=_SHADE, linewidths=0.5, zorder=0, rasterized=True)
    )
    plot.set(xlim=box[0], ylim=box[1], aspect="equal")
    plot.set_xlabel(names[0], labelpad=1)
    plot.set_ylabel(names[1], rotation=0)
    plot.tick_params(labelsize=8)
