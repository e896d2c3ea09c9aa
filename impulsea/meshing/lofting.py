"""Panels over a hull given by its sections."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from common.geometry.panels import Panels, norm
from common.units import Array
from impulsea.meshing.offsets import Section
from impulsea.meshing.shapes import grid_panels

# Panels crowd where a section bends: a right angle counts as this share of its girth.
_WEIGHT_OF_BENDING = 0.25


def _between(points: Array, low: float, high: float) -> Array:
    """The outline from where it first rises past `low` to where it first reaches `high`."""
    kept = []
    for start, end in pairwise(points):
        if low <= start[1] < high:
            kept.append(start)
        for level in (low, high):
            if start[1] < level < end[1] or start[1] < level == end[1] == high:
                kept.append(start + (end - start) * (level - start[1]) / (end[1] - start[1]))
        if end[1] >= high:
            return np.array(kept)
    return np.array([*kept, points[-1], [points[-1, 0], high]])


def _resampled(outline: Array, count: int) -> Array:
    """`count` + 1 points along the outline, moved out just enough to keep its area."""
    outline = outline[np.append(True, norm(np.diff(outline, axis=0)) > 0)]
    if len(outline) == 1:
        return np.repeat(outline, count + 1, axis=0)
    sides = np.diff(outline, axis=0)
    lengths, turns = norm(sides), np.abs(np.diff(np.unwrap(np.arctan2(sides[:, 1], sides[:, 0]))))
    bending = (np.append(turns, 0) + np.append(0, turns)) / np.pi
    # A short side must not gather many panels just because it ends in a corner.
    weights = lengths + np.minimum(_WEIGHT_OF_BENDING * lengths.sum() * bending, lengths)
    girth = np.append(0, np.cumsum(weights))
    wanted = np.linspace(0, girth[-1], count + 1)
    points = np.column_stack([np.interp(wanted, girth, values) for values in outline.T])

    def area(curve: Array) -> float:
        return float((curve[1:, 0] + curve[:-1, 0]) @ np.diff(curve[:, 1]) / 2)

    # A corner sharper than 60 degrees, such as a chine, is worth a vertex of its own.
    for corner in np.nonzero(turns > math.pi / 3)[0] + 1:
        nearest = int(np.abs(wanted - girth[corner]).argmin())
        if 0 < nearest < count:
            points[nearest] = outline[corner]
    chords, before = np.gradient(points, axis=0), area(points)
    cut = np.append(0, np.append(norm(np.diff(points, 2, axis=0)), 0))[:, None]
    outward = cut * chords[:, ::-1] * [1, -1] / norm(chords)[:, None] * (points[:, :1] > 0)
    gain = area(points + 0.01 * outward) - before
    return points + outward * np.clip(
        0.01 * (area(outline) - before) / gain if gain > 0 else 0, 0, 0.15
    )


def _rings(sections: Sequence[Section], low: float, high: float, count: int) -> tuple[Array, Array]:
    """Each station's x and its points in the band, ending where the keel rises out of it."""
    keels = np.array([section.points[0, 1] for section in sections])
    inside = np.nonzero(keels < high)[0].tolist()
    xs = [sections[i].x for i in inside]
    rings = [_resampled(_between(sections[i].points, low, high), count) for i in inside]
    for last, beyond, at in ((inside[-1], inside[-1] + 1, len(xs)), (inside[0], inside[0] - 1, 0)):
        if 0 <= beyond < len(sections):
            share = (high - keels[last]) / (keels[beyond] - keels[last])
            xs.insert(at, sections[last].x + share * (sections[beyond].x - sections[last].x))
            rings.insert(at, np.tile([0.0, high], (count + 1, 1)))
    return np.array(xs), np.array(rings)


def _cap(x: float, ring: Array, spacing: float, forward: bool) -> Array:
    """The flat end that closes a section of finite width."""
    across = np.linspace(0, 1, max(1, round(ring[:, 0].max() / spacing)) + 1)[:, None]
    panels = grid_panels(x, across * ring[:, 0], ring[:, 1])
    return panels if forward else panels[:, ::-1]


def _band(sections: Sequence[Section], low: float, high: float, along: int, count: int) -> Array:
    from scipy.interpolate import PchipInterpolator

    stations, rings = _rings(sections, low, high, count)
    xs = np.linspace(stations[0], stations[-1], along + 1)
    grid = PchipInterpolator(stations, rings)(xs)
    grid[:, -1, 1] = high
    side = grid_panels(xs[:, None], grid[:, ::-1, 0], grid[:, ::-1, 1])
    ends = [_cap(xs[end], grid[end], xs[1] - xs[0], end == -1) for end in (0, -1)]
    return np.concatenate([side, *ends])


def loft(
    sections: Sequence[Section], draft: float, along: int, girth: int, freeboard: float = 0.0
) -> Array:
    """The side y >= 0, with z = 0 on the waterline, which is at the height `draft` of the table."""
    bands = [_band(sections, -math.inf, draft, along, girth)]
    if freeboard > 0:
        wetted_depth = draft - min(section.points[0, 1] for section in sections)
        rows = max(1, round(girth * freeboard / (2 * wetted_depth)))
        bands.append(_band(sections, draft, draft + freeboard, along, rows))
    vertices = np.concatenate(bands) - [0, 0, draft]
    panels = Panels(vertices)
    tiny = 1e-9 * panels.extent
    vertices[np.abs(vertices) < tiny] = 0.0
    on_centreplane = (vertices[..., 1] == 0).all(axis=1)
    return vertices[(panels.areas > 1e-6 * panels.areas.max()) & ~on_centreplane]
