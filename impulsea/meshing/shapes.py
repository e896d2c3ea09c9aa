"""Meshes of simple bodies. Each covers the quadrant x >= 0, y >= 0 and has both mirrors."""

from dataclasses import dataclass

import numpy as np

from impulsea_common.geometry.panels import grid_quadrilaterals
from impulsea_common.units import Array


@dataclass(frozen=True)
class WigleyForm:
    """2 y / B = (1 - s^2)(1 - t^2)(1 + `fullness` s^2) + `bilge` t^2 (1 - t^8)(1 - s^2)^4.

    Here s = 2 x / L and t = depth / draft. Beam and draft are shares of the length.
    """

    beam: float
    draft: float
    fullness: float
    bilge: float


# Hulls I to IV are those of Journee (1992), TU Delft report 0909.
WIGLEY_FORMS = {
    "I": WigleyForm(0.1, 0.0625, 0.2, 1.0),
    "II": WigleyForm(0.2, 0.0625, 0.2, 1.0),
    "III": WigleyForm(0.1, 0.0625, 0.2, 0.0),
    "IV": WigleyForm(0.2, 0.0625, 0.2, 0.0),
    "parabolic": WigleyForm(0.1, 0.0625, 0.0, 0.0),
}


def grid_panels(x: Array | float, y: Array | float, z: Array | float) -> Array:
    """Panels from a grid of points. Seen from the fluid, the second index is a left turn."""
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    vertices = grid_quadrilaterals(points)[:, [0, 3, 2, 1]]
    return np.where(np.abs(vertices) < 1e-14 * np.abs(vertices).max(), 0.0, vertices)


def _towards_corner(count: int) -> Array:
    """From 0 to 1, closer together near 1, where the flow round a corner is singular."""
    even = np.linspace(0, 1, count + 1)
    return 0.2 * even + 0.8 * np.sin(np.pi / 2 * even)


def wigley(form: WigleyForm, length: float, along: int, down: int) -> Array:
    """`along` panels from midships to the bow, and `down` from the waterline to the keel."""
    s, t = np.linspace(0, 1, along + 1)[:, None], np.linspace(0, 1, down + 1)
    breadth = (1 - s**2) * (1 - t**2) * (1 + form.fullness * s**2)
    breadth += form.bilge * t**2 * (1 - t**8) * (1 - s**2) ** 4
    return length * grid_panels(s / 2, form.beam / 2 * breadth, -form.draft * t)


def revolved(radii: Array, heights: Array, around: int) -> Array:
    """A body of revolution about z, from a profile that runs from the keel up to the waterline."""
    angles = np.linspace(0, np.pi / 2, around + 1)[:, None]
    return grid_panels(radii * np.cos(angles), radii * np.sin(angles), heights)


def hemisphere(radius: float, around: int, down: int) -> Array:
    angles = np.linspace(0, np.pi / 2, down + 1)
    return revolved(radius * np.sin(angles), -radius * np.cos(angles), around)


def spheroid(length: float, radius: float, submergence: float, along: int, around: int) -> Array:
    """With its axis along x: half immersed, or wholly so with the axis at `submergence`.

    `around` panels span a quarter of the girth.
    """
    polar = np.linspace(np.pi / 2, 0, along + 1)[:, None]
    top = np.pi / 2 if submergence else 0.0
    girth = np.linspace(top, -np.pi / 2, (2 if submergence else 1) * around + 1)
    ring = radius * np.sin(polar)
    x = length / 2 * np.cos(polar)
    return grid_panels(x, ring * np.cos(girth), ring * np.sin(girth) - submergence)


def cylinder(radius: float, draft: float, around: int, down: int, radial: int) -> Array:
    """With `radial` = 0 there is no bottom: a column that stands on the sea bed."""
    if radial == 0:
        return revolved(np.full(down + 1, radius), np.linspace(-draft, 0, down + 1), around)
    bottom = revolved(radius * _towards_corner(radial), np.full(radial + 1, -draft), around)
    side = revolved(np.full(down + 1, radius), -draft * _towards_corner(down)[::-1], around)
    return np.concatenate([side, bottom])


def box(length: float, beam: float, draft: float, along: int, across: int, down: int) -> Array:
    x, y = length / 2 * _towards_corner(along), beam / 2 * _towards_corner(across)
    z = -draft * _towards_corner(down)
    return np.concatenate(
        [
            grid_panels(x[:, None], beam / 2, z),
            grid_panels(length / 2, y, z[:, None]),
            grid_panels(x, y[:, None], -draft),
        ]
    )
