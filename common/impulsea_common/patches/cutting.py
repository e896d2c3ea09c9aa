"""How finely to cut a patch, and its flat panels or its curved ones."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from impulsea_common.geometry.elements import NODES, Elements, interpolation
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.geometry.panels import dot, grid_quadrilaterals, norm
from impulsea_common.patches.surfaces import Patch, evenly, on_grid
from impulsea_common.units import Array

_SAMPLES = 32
Counts = tuple[int, int]


def measures(patch: Patch) -> tuple[Array, Array, float]:
    """Along u and along v: its longest panel times their number, and the most that it turns.

    Then its area.
    """
    points = on_grid(patch, evenly(_SAMPLES), evenly(_SAMPLES))
    lengths, turns = [], []
    for lines in (points, points.swapaxes(0, 1)):
        chords = np.diff(lines, axis=0)
        sizes = norm(chords).sum(axis=0)
        angles = np.arctan2(norm(np.cross(chords[:-1], chords[1:])), dot(chords[:-1], chords[1:]))
        # Short lines, near a pole, may turn as they like.
        long = sizes > 0.1 * sizes.max()
        lengths.append(norm(chords).max() * _SAMPLES)
        turns.append(angles.sum(axis=0).max(where=long, initial=0.0) * _SAMPLES / (_SAMPLES - 1))
    diagonals = points[1:, 1:] - points[:-1, :-1], points[1:, :-1] - points[:-1, 1:]
    return np.array(lengths), np.array(turns), float(norm(np.cross(*diagonals)).sum() / 2)


def whole_counts(wanted: Array) -> Array:
    """Rounded up, but not by rounding error."""
    return np.ceil(np.minimum(wanted, 1e6) - 0.01).clip(1).astype(int)


def _bulges(points: Array) -> Array:
    """For a line's vertices and midpoints in turn: how far to move each vertex.

    The chords then enclose as much as the curve does. The ends stay, to meet other patches.
    """
    chords = np.diff(points[::2], axis=0)
    sags = points[1::2] - points[:-1:2] - chords / 2
    sags -= (dot(sags, chords) / (dot(chords, chords) + 1e-300))[..., None] * chords
    moves = np.zeros_like(points[::2])
    if len(chords) > 1:
        # A parabola stands two thirds of its sag from its chord, on the mean.
        sags[[0, -1]] *= 2
        moves[1:-1] = (sags[:-1] + sags[1:]) / 3
    return moves


def flat_panels(patch: Patch, counts: Counts) -> Array:
    """(panels, 4, 3), with v running fastest."""
    points = on_grid(patch, evenly(2 * counts[0]), evenly(2 * counts[1]))
    moves = _bulges(points[:, ::2]) + _bulges(points[::2].swapaxes(0, 1)).swapaxes(0, 1)
    return grid_quadrilaterals(points[::2, ::2] + moves)


def _within_panels(count: int, places: Array) -> Array:
    return np.clip(((np.arange(count)[:, None] + (1 + places) / 2) * 2 / count - 1).ravel(), -1, 1)


def _by_panel(patch: Patch, counts: Counts, places: Array) -> Array:
    """(panels along u, along v, places, places, 3)."""
    points = on_grid(patch, *(_within_panels(count, places) for count in counts))
    return points.reshape(counts[0], len(places), counts[1], len(places), 3).swapaxes(1, 2).copy()


def _stretched(patch: Patch, axis: int, end: int) -> Patch:
    """With z = 0 along one side, and the opposite side as it was."""

    def stretched(u: Array, v: Array) -> Array:
        side = (np.full_like(u, end), v) if axis == 0 else (u, np.full_like(v, end))
        share = (1 + end * (u, v)[axis]) / 2
        return patch(u, v) - share[..., None] * patch(*side) * [0, 0, 1]

    return stretched


def _up_to_the_surface(patch: Patch, tolerance: float) -> Patch:
    """A side that is meant to be the waterline is put exactly on it."""
    heights = np.abs(on_grid(patch, evenly(_SAMPLES), evenly(_SAMPLES))[..., 2])
    for axis, end in product((0, 1), (-1, 1)):
        if 0 < heights.take(-(end > 0), axis).max() < min(tolerance, 0.1 * heights.max()):
            patch = _stretched(patch, axis, end)
    return patch


def curved_panels(
    patch: Patch, counts: Counts, orders: Sequence[int], points_per_side: int, draft: float
) -> Elements:
    nodes = _by_panel(_up_to_the_surface(patch, WATERLINE_TOLERANCE * draft), counts, NODES)
    places = [(*place, *orders) for place in np.ndindex(*counts)]
    flat = nodes.reshape(-1, *nodes.shape[2:])
    return Elements(flat, np.ones(math.prod(counts)), np.array(places), points_per_side)


def misfit(patch: Patch, counts: Counts) -> float:
    """How far the curved panels stray from the patch, over their size."""
    nodes, between = _by_panel(patch, counts, NODES), (NODES[1:] + NODES[:-1]) / 2
    weights = interpolation(NODES, between)[0]
    fitted = np.einsum("ai,bj,uvijx->uvabx", weights, weights, nodes, optimize=True)
    gaps = norm(fitted - _by_panel(patch, counts, between)).max()
    return float(gaps / np.ptp(nodes, axis=(2, 3)).max())
