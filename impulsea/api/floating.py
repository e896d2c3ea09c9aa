"""Floating a hull to its loading."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from impulsea.api.arguments import numbers, of_type, positive, whole
from impulsea.api.loading import Loading
from impulsea.api.mass import distribution_of
from impulsea.api.meshes import Mesh, _public
from impulsea.api.wording import in_python_words
from impulsea_common.decks.mass_table import blocks_in
from impulsea_common.errors import InputError, Place
from impulsea_common.loading.density import usual_density
from impulsea_common.loading.distribution import Stated


@dataclass(frozen=True)
class Floated:
    """What `float_mesh` returns: the `mesh` with its new waterline on z = 0, and the `loading` in
    its new axes.

    `draft` is the waterline's height over the old origin. `trim`, bow down, and `heel`, to
    starboard, are in degrees.
    """

    mesh: Mesh
    loading: Loading
    draft: float
    trim: float
    heel: float


def _stated(loading: Loading) -> Stated:
    centre = numbers("centre_of_gravity", loading.centre_of_gravity, (), (3,))
    if loading.mass is not None and numbers("mass", loading.mass, (), (-1,), (-1, -1)).ndim:
        raise InputError("float_mesh needs the mass as one number, and not as a matrix")
    return Stated(
        0.0 if loading.mass is None else positive("mass", loading.mass),
        centre if centre.ndim else np.array([np.nan, np.nan, centre]),
        numbers("radii_of_gyration", loading.radii_of_gyration, (3,)),
    )


def float_mesh(
    mesh: Mesh, loading: Loading, *, panels: int | None = None, density: float | None = None
) -> Floated:
    """Sink, trim and heel a mesh that has its topsides, until it floats with this `loading`.

    The loading is in the mesh's axes, and has a `mass` or a `mass_distribution`. With `panels`,
    the floated hull is repanelled to about so many, which a CAD surface needs.
    """
    from impulsea_common.loading.floating import floated_loading
    from impulsea_common.panelling.repanel import repanelled

    of_type("mesh", mesh, Mesh)
    of_type("loading", loading, Loading)
    count = None if panels is None else whole("panels", panels, 1)
    stated, gravity = _stated(loading), mesh._listed.scales.gravity
    with in_python_words():
        water = positive("density", density) if density is not None else None
        water = water or usual_density(gravity, True, "give the density")
        blocks = blocks_in(
            distribution_of("mass_distribution", loading.mass_distribution), gravity, water
        )
        if not (blocks or stated.mass):
            raise InputError("float_mesh needs a Loading that has a mass or a mass_distribution")
        source = mesh._surface if count else mesh._listed
        flotation, centre, blocks = floated_loading(
            source, Place(mesh._source), blocks, stated, water
        )
        surface = flotation.moved_mesh(mesh._surface)
        listed = repanelled(surface, count, mesh._source) if count else flotation.moved_mesh(source)
    floated = _public(listed, mesh._source)
    floated._surface = surface
    moved: dict[str, Any] = {"centre_of_gravity": centre}
    if blocks:
        moved |= {"mass_distribution": blocks.rows, "mass": None}
    return Floated(
        floated, replace(loading, **moved), flotation.draft, flotation.trim, flotation.heel
    )
