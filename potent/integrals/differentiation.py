"""Velocities from the potential: by its slope along the hull, and as they are known through it."""

from collections.abc import Callable

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.units import Array
from potent.integrals.surface import Surface


def velocity_along(surface: Surface, directions: Array) -> Callable[[Array, Array], Array]:
    """From the potential and the normal velocity, each (..., panels), to one component."""
    across = dot(directions, surface.hull.panels.normals).astype(np.float32)

    def component(potential: Array, normal_velocity: Array) -> Array:
        through = across * normal_velocity.astype(potential.dtype, copy=False)
        return surface.calculus.along(directions, potential) + through

    return component
