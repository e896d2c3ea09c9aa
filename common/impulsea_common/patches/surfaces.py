"""Patches, and the pieces that analytic bodies are built from.

A patch takes u and v, each from -1 to 1, to points (..., 3). The cross product of its derivatives
in u and v points into the body. A curve takes 0 to 1 to a complex x + iy, or r + iz for a profile.
"""

from collections.abc import Callable

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array

Patch = Callable[[Array, Array], Array]
Curve = Callable[[Array], Array]
QUARTER = np.pi / 2


@frozen
class PatchSet:
    """`listed` is NPATCH. Unless `as_listed`, the patches are not those that the file counts."""

    patches: tuple[Patch, ...]
    listed: int
    as_listed: bool = True


def on_grid(patch: Patch, u: Array, v: Array) -> Array:
    """(u, v, 3)."""
    return patch(*np.meshgrid(u, v, indexing="ij"))


def evenly(intervals: int) -> Array:
    return np.linspace(-1.0, 1.0, intervals + 1)


def _points(plan: Array, height: Array) -> Array:
    return np.stack(np.broadcast_arrays(plan.real, plan.imag, height), axis=-1)


def quadrilateral(vertices: Array) -> Patch:
    """From a panel's vertices. u runs from the first to the fourth, and v to the second."""

    def patch(u: Array, v: Array) -> Array:
        shares = [(1 - u) * (1 - v), (1 - u) * (1 + v), (1 + u) * (1 + v), (1 + u) * (1 - v)]
        return np.stack(shares, axis=-1) @ vertices / 4

    return patch


def line(start: complex, end: complex) -> Curve:
    return lambda share: complex(start) + share * (end - start)


def arc(
    centre: complex, radius: float, first: float = 0.0, last: float = QUARTER, height: float = 0.0
) -> Curve:
    """Between two angles. With a `height` it is an ellipse, and that is its second semi-axis."""

    def curve(share: Array) -> Array:
        angle = first + share * (last - first)
        return centre + radius * np.cos(angle) + 1j * (height or radius) * np.sin(angle)

    return curve


def ruled(first: Curve, first_z: float, second: Curve, second_z: float) -> Patch:
    """u runs along two level curves, and v from the first to the second.

    With the body on the curves' left, v goes down a wall, inwards under it and outwards on top.
    """

    def patch(u: Array, v: Array) -> Array:
        along, across = (1 + u) / 2, (1 + v) / 2
        plan = first(along) * (1 - across) + second(along) * across
        return _points(plan, first_z * (1 - across) + second_z * across)

    return patch


def wall(curve: Curve, top: float, bottom: float) -> Patch:
    return ruled(curve, top, curve, bottom)


def level(first: Curve, second: Curve, height: float) -> Patch:
    return ruled(first, height, second, height)


def revolved(profile: Curve, round_plan: Curve | None = None, centre: complex = 0) -> Patch:
    """u runs round the plan of unit radius, by default a quadrant, and v along the profile."""
    around = round_plan or arc(0, 1)

    def patch(u: Array, v: Array) -> Array:
        section = profile((1 + v) / 2)
        return _points(centre + section.real * around((1 + u) / 2), section.imag)

    return patch


def crowded(parameter: Array, low: bool, high: bool) -> Array:
    """A mapping of -1 to 1 onto itself, whose slope vanishes at the chosen ends."""
    if low and high:
        return parameter * (3 - parameter**2) / 2
    return parameter + (int(high) - int(low)) * (1 - parameter**2) / 2


def graded(patch: Patch, low: bool, high: bool, axis: int = 1) -> Patch:
    """With the panels crowded towards the chosen ends of v, or of u for `axis` 0."""
    if axis == 0:
        return lambda u, v: patch(crowded(u, low, high), v)
    return lambda u, v: patch(u, crowded(v, low, high))
