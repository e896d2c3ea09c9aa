"""The volume and the waterplane of a wetted sector, with their moments."""

import numpy as np

from impulsea_common.geometry.panels import Panels
from impulsea_common.panelling.triangles import WATERLINE, Triangles
from impulsea_common.units import Array

# Places among the moments.
VOLUME, WATERPLANE = 0, 4
ODD_IN_X, ODD_IN_Y = [1, 5], [2, 6]
# The weights of an edge's two ends at its two Gauss points.
ON_EDGE = (1 + np.array([[1, -1], [-1, 1]]) / np.sqrt(3)) / 2
# A million facets at once would take a gigabyte.
_BATCH = 50_000


def powers(points: Array) -> tuple[Array, Array]:
    """What is integrated over the volume, and over the waterplane."""
    x, y, z = np.moveaxis(points, -1, 0)
    return np.array([1 + 0 * x, x, y, z]), np.array([1 + 0 * x, x, y, x * x, y * y])


def moments(surface: Triangles, corners: Array) -> Array:
    """The integrals of `powers`, by Gauss's theorem along x, which needs no top and no bottom."""
    in_volume, sides = np.zeros(4), surface.marks.ravel() == WATERLINE
    for first in range(0, len(corners), _BATCH):
        panels = Panels(surface.points[corners[first : first + _BATCH]])
        points, aftwards = panels.gauss_points, panels.gauss_vector_areas[..., 0]
        in_volume -= (powers(points)[0] * points[..., 0] * aftwards).sum(axis=(1, 2))
    ends = np.column_stack([surface.starts[sides], surface.ends[sides]])
    points, widths = ON_EDGE @ surface.points[ends], -np.diff(surface.points[ends, 1]) / 2
    in_plane = (powers(points)[1] * points[..., 0] * widths).sum(axis=(1, 2))
    return np.concatenate([in_volume / [1, 2, 1, 1], in_plane / [1, 2, 1, 3, 1]])
