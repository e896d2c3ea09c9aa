"""Painting triangles with a depth buffer.

Matplotlib sorts whole faces by depth, which fails where the water cuts a hull, and is too slow for
the frames of an animation.
"""

import math
from dataclasses import dataclass

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array, direction


@cached_njit(error_model="numpy")
def _paint(corners: Array, colours: Array, depths: Array, image: Array) -> None:
    """Both are (triangles, 3, 3): a column, a row and a depth, and red, green and blue."""
    for n in range(len(corners)):
        (xa, ya, za), (xb, yb, zb), (xc, yc, zc) = corners[n, 0], corners[n, 1], corners[n, 2]
        area = (xb - xa) * (yc - ya) - (xc - xa) * (yb - ya)
        if not abs(area) > 1e-9:
            continue
        left, top = max(math.ceil(min(xa, xb, xc)), 0), max(math.ceil(min(ya, yb, yc)), 0)
        for row in range(top, min(math.floor(max(ya, yb, yc)) + 1, image.shape[0])):
            for column in range(left, min(math.floor(max(xa, xb, xc)) + 1, image.shape[1])):
                b = ((column - xa) * (yc - ya) - (xc - xa) * (row - ya)) / area
                c = ((xb - xa) * (row - ya) - (column - xa) * (yb - ya)) / area
                a = 1 - b - c
                depth = a * za + b * zb + c * zc
                if min(a, b, c) > -1e-6 and depth < depths[row, column]:
                    depths[row, column] = depth
                    for k in range(3):
                        image[row, column, k] = (
                            a * colours[n, 0, k] + b * colours[n, 1, k] + c * colours[n, 2, k]
                        )


@dataclass(frozen=True, eq=False)
class Camera:
    """An orthographic view. Points times `matrix`, plus `offset`, are columns, rows and depths."""

    matrix: Array
    offset: Array
    shape: tuple[int, int]

    @classmethod
    def framing(
        cls, points: Array, bearing: float, height: float, shape: tuple[int, int]
    ) -> "Camera":
        """From `bearing` degrees round from +x, and `height` degrees up."""
        up, level = np.array([0.0, 0.0, 1.0]), direction(bearing)
        cosine, sine, _ = direction(height)
        axes = np.array(
            [np.cross(up, level), sine * level - cosine * up, -cosine * level - sine * up]
        )
        seen = points @ axes.T
        scale = (np.array(shape[::-1]) / np.ptp(seen[:, :2], axis=0)).min()
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        return cls(scale * axes.T, np.array([*shape[::-1], 0]) / 2 - scale * middle, shape)

    def view(self, triangles: Array, colours: Array) -> tuple[Array, Array]:
        """The image on white, and each pixel's depth, of triangles and their corners' colours."""
        image, depths = (
            np.ones((*self.shape, 3), np.float32),
            np.full(self.shape, np.inf, np.float32),
        )
        corners = triangles @ self.matrix + self.offset
        _paint(
            corners,
            np.ascontiguousarray(np.broadcast_to(colours, corners.shape), float),
            depths,
            image,
        )
        return image, depths
