"""Where one body touches, or runs into, another."""

import numpy as np

from impulsea_common.geometry.nearest import nearest_few
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array

# Faces this close, as a share of a panel's width, have no water between them.
_TOUCHING = 0.05
_NEAREST = 8


def nearby_panels(points: Array, other: Panels) -> tuple[Array, Array, Array]:
    """Each (points, a few): panels near a point, how far behind it lies, and whether over them."""
    nearest = nearest_few(other.centroids, points, _NEAREST)[1]
    normals = other.normals[nearest]
    outside = dot(
        np.cross(other.sides[nearest], points[:, None, None] - other.vertices[nearest]),
        normals[:, :, None],
    )
    over = (outside <= 1e-6 * other.areas[nearest, None]).all(axis=2)
    return nearest, dot(points[:, None] - other.centroids[nearest], normals), over


def contact_between(own: Panels, other: Panels) -> tuple[Array, Array]:
    """Which of `own` lie on `other`, and which inside it."""
    nearest, behind, over = nearby_panels(own.centroids, other)
    close = over & (np.abs(behind) < _TOUCHING * own.widths[:, None])
    facing = dot(own.normals[:, None], other.normals[nearest])
    touching, coincident = (
        (close & (facing < -0.9)).any(axis=1),
        (close & (facing > 0.9)).any(axis=1),
    )

    # The other body and its image in the surface are closed, so their solid angle tells inside.
    low, high = other.vertices.min(axis=(0, 1)), other.vertices.max(axis=(0, 1))
    suspects = np.nonzero(((own.centroids > low) & (own.centroids < high)).all(axis=1) & ~touching)[
        0
    ]
    inside = coincident & ~touching
    for panel in suspects[(behind[suspects, 0] > 0)]:
        images = own.centroids[panel] * np.array([[1, 1, 1], [1, 1, -1]])
        offsets = other.centroids - images[:, None]
        inside[panel] |= (
            -(dot(offsets, other.vector_areas) / norm(offsets) ** 3).sum() > 2.5 * np.pi
        )
    return touching, inside
