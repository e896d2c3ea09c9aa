"""Velocities from the potential: by its slope along the hull, and as they are known through it."""

from collections.abc import Callable

import numpy as np

from common.geometry.curved_calculus import calculus_on
from common.geometry.panels import Panels, dot
from common.units import Array


def velocity_along(panels: Panels, directions: Array) -> Callable[[Array, Array], Array]:
    """From the potential and the normal velocity, each (..., panels), to one component."""
    calculus, across = calculus_on(panels), dot(directions, panels.normals).astype(np.float32)

    def component(potential: Array, normal_velocity: Array) -> Array:
        through = across * normal_velocity.astype(potential.dtype, copy=False)
        return calculus.along(directions, potential) + through

    return component
