"""The parts of panels that lie on one side of a plane."""

import numpy as np

from impulsea_common.units import Array


def clipped_triangles(corners: Array, heights: Array) -> tuple[Array, Array]:
    """Where `heights` (triangles, 3) are positive: four-cornered pieces, and each one's triangle.

    `corners` (triangles, 3, any) may hold anything that varies linearly over a triangle.
    """
    counts = (heights > 0).sum(axis=1)
    whole, cut = np.nonzero(counts == 3)[0], np.nonzero((counts > 0) & (counts < 3))[0]
    tips = counts[cut] == 1
    # The first corner is made the one that is alone on its side.
    alone = ((heights[cut] > 0) == tips[:, None]).argmax(axis=1)
    order = cut[:, None], (alone[:, None] + np.arange(3)) % 3
    (a, b, c), (at_a, at_b, at_c) = corners[order].swapaxes(0, 1), heights[order].T[..., None]
    towards_b, towards_c = a + (b - a) * at_a / (at_a - at_b), a + (c - a) * at_a / (at_a - at_c)
    pieces = np.where(
        tips[:, None, None],
        np.stack([a, towards_b, towards_c, towards_c], axis=1),
        np.stack([towards_b, b, c, towards_c], axis=1),
    )
    return np.concatenate([corners[whole][:, [0, 1, 2, 2]], pieces]), np.append(whole, cut)


def _fans(vertices: Array) -> Array:
    """Four triangles about each panel's middle, which keep the volume under a warped one."""
    middles = np.broadcast_to(vertices.mean(axis=1, keepdims=True), vertices.shape)
    triangles = np.stack([vertices, np.roll(vertices, -1, axis=1), middles], axis=2)
    return triangles.reshape(-1, 3, *vertices.shape[2:])


def clipped_panels(vertices: Array, heights: Array) -> tuple[Array, Array]:
    """As `clipped_triangles`, for `vertices` (panels, 4, any) and `heights` (panels, 4)."""
    pieces, triangles = clipped_triangles(_fans(vertices), _fans(heights))
    return pieces, triangles // 4
