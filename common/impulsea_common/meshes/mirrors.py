"""Finding planes of symmetry that a file does not declare."""

import numpy as np

from impulsea_common.geometry.nearest import nearest
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.meshes.wetted import ROUNDING


def is_mirrored(panels: Panels, axis: int) -> bool:
    """Whether every panel has an image across the plane, and none straddles it."""
    tolerance = ROUNDING * panels.extent
    sides = panels.vertices[..., axis]
    straddles = (sides.min(axis=1) < -tolerance) & (sides.max(axis=1) > tolerance)
    positive = panels.centroids[:, axis] > 0
    if straddles.any() or 2 * positive.sum() != len(panels):
        return False
    signs = np.where(np.arange(3) == axis, -1.0, 1.0)
    _, image = nearest(panels.centroids[~positive], panels.centroids[positive] * signs)
    own, other = panels.vertices[positive] * signs, panels.vertices[~positive][image]
    gaps = norm(own[:, :, None] - other[:, None, :])
    matched = max(gaps.min(axis=1).max(), gaps.min(axis=2).max()) <= tolerance
    return bool(matched and len(np.unique(image)) == len(image))
