"""Bodies that the tests and the validation share."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from impulsea.meshing.shapes import WIGLEY_FORMS, grid_panels, revolved, wigley
from impulsea_common.geometry.symmetry import Symmetry

HALF = Symmetry(y=True)
# Journee's Wigley III over its length: volume, waterplane area and inertia, KG - T, and radii.
WIGLEY_VOLUME, WIGLEY_WATERPLANE, WIGLEY_INERTIA = 0.078 / 27, 6119 / 9810 / 9, 2874 / 9810 / 81
WIGLEY_LOADING = {"gravity_height": (0.17 - 0.1875) / 3, "radii": (0.04, 0.25, 0.25)}


def wigley_hull(along, down, name="III", **changes):
    """Of unit length, with `along` x `down` panels on each side."""
    return wigley(replace(WIGLEY_FORMS[name], **changes), 1.0, along // 2, down)


def cone(flare, around, down):
    """Of unit radius, with its sides `flare` degrees from the vertical."""
    share = np.linspace(0, 1, down + 1)
    return revolved(share, (share - 1) / np.tan(np.radians(flare)), around)


def disc(radius, around, rings, inner=0.0):
    """A lid on z = 0 for Capytaine, facing down."""
    return revolved(np.linspace(inner, radius, rings + 1), np.zeros(rings + 1), around)


def transom_hull(along, girth):
    """One side of a round-bilged hull of unit length, whose transom is 0.02 deep."""
    stations = [
        (-0.5, 0.06, 0.02),
        (-0.3, 0.068, 0.04),
        (0, 0.07, 0.05),
        (0.25, 0.05, 0.05),
        (0.4, 0.024, 0.05),
        (0.5, 0, 0.05),
    ]
    x, given = np.linspace(-0.5, 0.5, along + 1), np.array(stations)
    breadth, depth = PchipInterpolator(given[:, 0], given[:, 1:])(x).T[..., None]
    outline = [[1.1, 0], [1, -0.4], [0.7, -0.9], [0, -1]]
    y, z = (
        np.interp(np.linspace(0, 1, girth + 1), [0, 0.25, 0.6, 1], c) for c in np.transpose(outline)
    )
    side = grid_panels(x[:, None], breadth * y, depth * z)
    transom = grid_panels(-0.5, np.linspace(0, 1, 3)[:, None] * breadth[0] * y, depth[0] * z)
    return np.concatenate([side, transom])


def catamaran(along, down):
    """A quadrant of two Wigley hulls, 0.4 apart."""
    side = wigley_hull(along, down)
    return Symmetry(y=True).mirror_vertices(side) + np.array([0, 0.2, 0])


def moonpool_cylinder(inner, draft, around, down):
    """Of unit radius."""
    wall, floor = np.linspace(-draft, 0, down + 1), np.linspace(inner, 1, down + 1)
    radii = np.concatenate([np.full(down, inner), floor, np.ones(down)])
    return revolved(
        radii, np.concatenate([wall[:0:-1], np.full(down + 1, -draft), wall[1:]]), around
    )
