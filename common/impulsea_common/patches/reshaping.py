"""New parameters for a patch: to end it at the free surface, or to crowd a plate's free edges."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.geometry.panels import distances_to_segments, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.patches.cutting import measures
from impulsea_common.patches.surfaces import Patch, evenly, graded, on_grid
from impulsea_common.units import Array

_LINES, _HALVINGS, _ALONG_SIDE = 48, 44, 128
# Sides this close, over their length, are joined.
_JOINED = 5e-3


def raised(patch: Patch, height: float) -> Patch:
    return lambda u, v: patch(u, v) + np.array([0.0, 0.0, height])


def _turned(patch: Patch, turns: int) -> Patch:
    """With the square of its parameters turned by quarters, which keeps its normal."""
    if turns % 4 == 0:
        return patch
    return _turned(lambda u, v: patch(-v, u), turns - 1)


def _wet_between(patch: Patch, tolerance: float) -> Patch:
    """Each line of constant u, between the points where it leaves the water."""

    def ends(u: Array) -> tuple[Array, Array]:
        deepest = evenly(_LINES)[on_grid(patch, u, evenly(_LINES))[..., 2].argmin(axis=1)]
        both, wet, dry = np.tile(u, 2), np.tile(deepest, 2), np.repeat([-1.0, 1.0], len(u))
        wet = np.where(patch(both, dry)[:, 2] <= tolerance, dry, wet)
        for _ in range(_HALVINGS):
            middle = (wet + dry) / 2
            under = patch(both, middle)[:, 2] < 0
            wet, dry = np.where(under, middle, wet), np.where(under, dry, middle)
        return wet[: len(u)], wet[len(u) :]

    def trimmed(u: Array, v: Array) -> Array:
        lines, index = np.unique(u, return_inverse=True)
        low, high = (end[index].reshape(u.shape) for end in ends(lines))
        return patch(u, low + (high - low) * (1 + v) / 2)

    return trimmed


def under_water(patch: Patch, tolerance: float) -> Patch:
    """Trimmed at z = 0, if every line of u, or of v, has one wet stretch; else as it is."""
    heights = on_grid(patch, evenly(_LINES), evenly(_LINES))[..., 2]
    if heights.max() <= tolerance or heights.min() >= -tolerance:
        return patch
    for turns, lines in enumerate((heights, heights.T)):
        wet = lines < tolerance
        stretches = wet[:, 0] + (wet[:, 1:] & ~wet[:, :-1]).sum(axis=1)
        # An end that is cut on only some of the lines would put a kink in the patch.
        alike = all(end.max() <= tolerance or end.min() >= -tolerance for end in lines.T[[0, -1]])
        if alike and (stretches == 1).all():
            return _turned(_wet_between(_turned(patch, turns), tolerance), -turns)
    return patch


def _sides(patch: Patch, inset: float = 0.0) -> Array:
    """(4, points, 3): where u is -1 and 1, and then where v is."""
    ends, along = np.array([inset - 1, 1 - inset]), evenly(_ALONG_SIDE)
    return np.concatenate([on_grid(patch, ends, along), on_grid(patch, along, ends).swapaxes(0, 1)])


def _distances(points: Array, sides: Array) -> Array:
    """From each point to the nearest of the sides."""
    return distances_to_segments(points, sides[:, :-1].reshape(-1, 3), sides[:, 1:].reshape(-1, 3))


def _has_area(patch: Patch) -> bool:
    lengths, _, area = measures(patch)
    return bool(area > 1e-9 * lengths.max() ** 2)


def _free_sides(index: int, sides: Array, symmetry: Symmetry, depth: float) -> list[bool]:
    """Those of one patch that meet no other side, and no surface, bed or plane of symmetry."""
    own, mirrors, free = sides[4 * index : 4 * index + 4], [symmetry.x, symmetry.y, False], []
    lengths = norm(np.diff(own, axis=1)).sum(axis=1)
    for which, (side, length) in enumerate(zip(own, lengths, strict=True)):
        tolerance, probes = _JOINED * length, side[_ALONG_SIDE // 8 :: _ALONG_SIDE // 4]
        # A keel lies in a plane of symmetry, and does not end on it.
        crossed = (np.abs(own).max(axis=(0, 1)) > tolerance) & mirrors
        to_others = _distances(probes, np.delete(sides, 4 * index + which, axis=0))
        gaps = np.min(
            [to_others, -probes[:, 2], probes[:, 2] + depth, *np.abs(probes.T[crossed])], 0
        )
        free.append(bool(length > 1e-6 * lengths.max() and gaps.max() > tolerance))
    return free


def with_free_edges_graded(
    patches: Sequence[Patch], plates: Array, symmetry: Symmetry, depth: float
) -> list[Patch]:
    """The jump across a plate goes as the root of the distance from a free edge.

    A quadratic mapping there makes it smooth in the parameter. `plates` marks the patches.
    """
    result = list(patches)
    real = [index for index, patch in enumerate(patches) if plates.any() and _has_area(patch)]
    if not real:
        return result
    sides = np.concatenate([_sides(patches[index]) for index in real])
    for place, index in ((place, index) for place, index in enumerate(real) if plates[index]):
        patch = patches[index]
        near, far = (
            norm(_sides(patch, inset) - _sides(patch)).max(axis=1) for inset in (0.01, 0.02)
        )
        # A mapping that is already crowded is left alone.
        free = (far < 3 * near) & _free_sides(place, sides, symmetry, depth)
        result[index] = graded(graded(patch, free[2], free[3]), free[0], free[1], axis=0)
    return result
