"""Finding the middle of a hull, or the centreplane of a half."""

from collections.abc import Collection

import numpy as np

from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.units import Array

# A cut through a hull leaves an open rim longer than the hull is there; a gap leaves much less.
_RIM_SHARE = 0.8


def _waterline(vertices: Array, level: float, tolerance: float) -> Array:
    """Its points, or all the vertices of a body that has none."""
    heights = vertices[..., 2] - level
    heights[np.abs(heights) <= tolerance] = 0.0
    cut = (heights.min(axis=1) < 0) & (heights.max(axis=1) >= 0)
    starts, low = vertices[cut], heights[cut]
    ends, high = np.roll(starts, -1, axis=1), np.roll(low, -1, axis=1)
    crossing = (low < 0) != (high < 0)
    shares = low[crossing] / (low - high)[crossing]
    points = starts[crossing] + shares[:, None] * (ends - starts)[crossing]
    return points if len(points) else vertices.reshape(-1, 3)


def _open_length(vertices: Array, axis: int, plane: float, level: float, tolerance: float) -> float:
    """Of the wet edges in a plane that only one facet has."""
    near = np.abs(vertices[..., axis] - plane) <= tolerance
    facets, corners = np.nonzero(near & np.roll(near, -1, axis=1))
    ends = np.stack([vertices[facets, corners], vertices[facets, (corners + 1) % 4]], axis=1)
    ends = ends[ends[..., 2].mean(axis=1) < level - tolerance]
    _, first, uses = np.unique(
        ends.sum(axis=1) + 0.0, axis=0, return_index=True, return_counts=True
    )
    return float(np.linalg.norm(np.diff(ends[first[uses == 1]], axis=1), axis=2).sum())


def _cut_plane(vertices: Array, axis: int, level: float, tolerance: float) -> float | None:
    """The end of the mesh along an axis at which it is open, if there is just one."""
    sides = vertices[..., axis].min(), vertices[..., axis].max()
    least = _RIM_SHARE * np.ptp(vertices[..., 1 - axis])
    cuts = [s for s in sides if _open_length(vertices, axis, s, level, tolerance) > least]
    return float(cuts[0]) if len(cuts) == 1 else None


def midship(
    vertices: Array, level: float, declared: Collection[int], mirrored: Collection[int]
) -> tuple[float, float]:
    """x and y, with the water at z = `level`.

    The file has planes of symmetry across the `declared` axes, at 0. It is a half across the
    `mirrored` axes, but may have been cut anywhere.
    """
    tolerance = ROUNDING * max(np.ptp(vertices[..., axis]) for axis in range(3))
    waterline, middle = _waterline(vertices, level, tolerance), [0.0, 0.0]
    for axis in {0, 1} - set(declared):
        # An open transom is no cut, so a half in x must be named.
        may_be_half = axis == 1 or axis in mirrored
        found = _cut_plane(vertices, axis, level, tolerance) if may_be_half else None
        if found is None and axis not in mirrored:
            found = float(waterline[:, axis].min() + waterline[:, axis].max()) / 2
        middle[axis] = found if found and abs(found) > tolerance else 0.0
    return middle[0], middle[1]
