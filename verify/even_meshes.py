"""Quadrants of bodies with sharp edges, in panels of one size, as a user would first mesh them."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import grid_panels, revolved


def even_cylinder(radius, draft, around, down, radial):
    bottom = revolved(np.linspace(0, radius, radial + 1), np.full(radial + 1, -draft), around)
    side = revolved(np.full(down + 1, radius), np.linspace(-draft, 0, down + 1), around)
    return np.concatenate([side, bottom])


def even_box(length, beam, draft, along, across, down):
    x, y = np.linspace(0, length / 2, along + 1), np.linspace(0, beam / 2, across + 1)
    z = np.linspace(0, -draft, down + 1)
    return np.concatenate(
        [
            grid_panels(x[:, None], beam / 2, z),
            grid_panels(length / 2, y, z[:, None]),
            grid_panels(x, y[:, None], -draft),
        ]
    )


def two_bodies(deck, place, folder):
    """The deck's body, and another like it at this x and y. Its mesh is written in `folder`."""
    mesh = deck.write(folder) / "body.gdf"
    second = f"0 0 0 0\n0 1\n1 1 1 1 1 1\n{mesh}\n{place[0]} {place[1]} 0 0"
    return replace(deck, mesh=mesh, bodies=2, placement=second)
