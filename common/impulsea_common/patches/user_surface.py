"""A user's own patches, as Python functions of (u, v)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from impulsea_common.errors import Place, Source
from impulsea_common.limits import MAX_MAGNITUDE, MAX_PATCHES
from impulsea_common.patches.surfaces import Patch, PatchSet
from impulsea_common.units import Array
from impulsea_common.user_code import blaming


def _at_points(function: Callable[..., Any], u: Array, v: Array) -> Array:
    try:
        coordinates = [np.broadcast_to(part, u.shape) for part in function(u.copy(), v.copy())]
        return np.array(coordinates, float).T
    except (TypeError, ValueError):
        # It may be written for single numbers, with `math` or `if`.
        return np.array(list(map(function, u.tolist(), v.tolist())), float)


def _patch(function: Callable[..., Any], number: int, path: Source) -> Patch:
    def patch(u: Array, v: Array) -> Array:
        with blaming(path), np.errstate(all="ignore"):
            points = _at_points(function, *(np.clip(part.ravel(), -1, 1) for part in (u, v)))
        if points.shape != (u.size, 3) or not (np.abs(points) <= MAX_MAGNITUDE).all():
            raise Place(path).error(
                f"patch {number} must return three finite values, x, y and z, for every u and v "
                "from -1 to 1"
            )
        return points.reshape(*u.shape, 3)

    return patch


def user_patches(functions: Any, path: Source) -> PatchSet:
    """From one function, or a list of them."""
    listed = list(functions) if isinstance(functions, list | tuple) else [functions]
    if not (0 < len(listed) <= MAX_PATCHES and all(map(callable, listed))):
        raise Place(path).error(
            "give a function surface(u, v) that returns x, y and z, or `patches`, a list of 1 to "
            f"{MAX_PATCHES} such functions"
        )
    return PatchSet(tuple(_patch(f, i, path) for i, f in enumerate(listed, 1)), len(listed))
