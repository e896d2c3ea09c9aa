"""A dense surface through a hull's sections, for the mesher to panel."""

from itertools import pairwise

import numpy as np

from impulsea.meshing.offsets import Offsets
from impulsea.meshing.outlines import Outline, matched
from impulsea_common.geometry.panels import grid_quadrilaterals
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.panelling.stitching import welded
from impulsea_common.units import Array

# Over the whole length; every space between two stations gets at least two.
_ROWS = 160


def _outlines(offsets: Offsets, top: float) -> list[Outline]:
    """The stations, between the stern's and the stem's profiles where the table has them."""
    curves = [np.insert(section.points, 0, section.x, axis=1) for section in offsets.sections]
    profile = np.insert(offsets.profile[np.argsort(offsets.profile[:, 1])], 1, 0.0, axis=1)
    aft, fore = profile[profile[:, 0] < curves[0][0, 0]], profile[profile[:, 0] > curves[-1][0, 0]]
    curves = [curve for curve in (aft, *curves, fore) if len(curve)]
    bottom = min(curve[:, 2].min() for curve in curves)
    return [Outline.through(curve, bottom, top) for curve in curves]


def _paired_places(one: Outline, other: Outline, knots: Array) -> Array:
    """(curves, 2): a pair of corresponding places for each point of either outline."""
    parts = []
    for start, end in pairwise(knots):
        shares = [np.zeros(1)]
        for outline, low, high in zip((one, other), start, end, strict=True):
            inside = outline.along[(outline.along > low) & (outline.along < high)]
            shares.append((inside - low) / ((high - low) or 1.0))
        parts.append(start + np.unique(np.concatenate(shares).round(9))[:, None] * (end - start))
    return np.vstack([*parts, knots[-1]])


def _chords(aft: Array, fore: Array) -> tuple[Array, Array]:
    """Their lengths in x, and their slopes."""
    run = np.maximum(fore[:, :1] - aft[:, :1], 1e-12)
    return run, (fore - aft) / run


def _slope_between(one: tuple[Array, Array], other: tuple[Array, Array]) -> Array:
    """Fritsch and Butland's (1984), as in PCHIP, so that a parallel middle body stays parallel."""
    (run, slope), (other_run, other_slope) = one, other
    blend = (2 * other_run + run) * other_slope + (other_run + 2 * run) * slope
    agree = slope * other_slope > 0
    return agree * 3 * (run + other_run) * slope * other_slope / np.where(agree, blend, 1)


def _slope_at_end(own: tuple[Array, Array], next_in: tuple[Array, Array] | None) -> Array:
    """That of the parabola through three stations, kept from overshooting."""
    if next_in is None:
        return own[1]
    slope = own[1] + (own[1] - next_in[1]) * own[0] / (own[0] + next_in[0])
    return slope.clip(np.minimum(0, 3 * own[1]), np.maximum(0, 3 * own[1]))


def _strip(outlines: list[Outline], knots: list[Array], index: int, rows: int) -> Array:
    """The grid between one outline and the next, along cubics through corresponding points."""
    one, other = outlines[index : index + 2]
    places = _paired_places(one, other, knots[index]).T
    aft, fore = one.at(places[0]), other.at(places[1])
    own, behind, ahead = _chords(aft, fore), None, None
    if index:
        behind = _chords(
            outlines[index - 1].at(np.interp(places[0], *knots[index - 1].T[::-1])), aft
        )
    if index + 1 < len(knots):
        ahead = _chords(fore, outlines[index + 2].at(np.interp(places[1], *knots[index + 1].T)))
    first = _slope_between(behind, own) if behind else _slope_at_end(own, ahead)
    last = _slope_between(own, ahead) if ahead else _slope_at_end(own, behind)
    s = np.linspace(0, 1, rows + 1)[:, None, None]
    bow = s * (1 - s) * own[0] * ((1 - s) * (first - own[1]) - s * (last - own[1]))
    grid = aft + s * (fore - aft) + bow
    # On a station only its own points are used, so that the strips on its two sides meet.
    for row, outline in ((0, one), (-1, other)):
        nearest = np.interp(places[row], outline.along, np.arange(len(outline.along)))
        grid[row] = outline.points[nearest.round().astype(int)]
    return grid


def lofted(offsets: Offsets, top: float) -> Array:
    """(facets, 4, 3) on the side y >= 0, in the table's axes, up to the height `top`.

    Above its last point a section is carried straight up. A flat face closes an end with breadth.
    """
    highest = max(top, *(section.points[:, 1].max() for section in offsets.sections))
    outlines = _outlines(offsets, max([highest, *offsets.profile[:, 1]]))
    knots = [matched(*pair) for pair in pairwise(outlines)]
    spaces = np.diff([outline.points[:, 0].mean() for outline in outlines])
    rows = np.ceil(_ROWS * spaces / spaces.sum()).clip(2).astype(int)
    aft, fore = outlines[0].points, outlines[-1].points
    grids = [np.stack([aft * [1, 0, 1], aft]), np.stack([fore, fore * [1, 0, 1]])]
    grids += [_strip(outlines, knots, index, count) for index, count in enumerate(rows)]
    panels = np.concatenate([grid_quadrilaterals(grid) for grid in grids]) - [0, 0, top]
    surface = welded(np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]]))
    surface = surface.cut(2, 1e-9 * spaces.sum())
    facets = surface.corners
    facets[facets[..., 1] < 2 * ROUNDING * spaces.sum(), 1] = 0.0
    facets = facets[(facets[..., 2].min(axis=1) < 0) & (facets[..., 1].max(axis=1) > 0)]
    return facets[:, [0, 1, 2, 2]] + [0, 0, top]
