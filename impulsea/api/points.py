"""Checking the points whose motions are wanted."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import numbers
from impulsea_common.decks.named_points import NamedPoint, body_index, check_name, read_named_points
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.paths import file_path
from impulsea_common.solution import Solution

NamedPoints = Mapping[str, ArrayLike] | str | PathLike[str]


def named_points_of(given: Any, solution: Solution) -> tuple[NamedPoint, ...]:
    """From names and their (x, y, z) or (x, y, z, body), or from the path of a table of them."""
    setting = solution.setting
    if given is None:
        return ()
    if isinstance(given, str | PathLike):
        return read_named_points(
            file_path("points", given), setting.scales.gravity, len(setting.bodies)
        )
    if not isinstance(given, Mapping):
        raise InputError(f"points = {given!r:.40}; give their names, as in {{'bow': (x, y, z)}}")
    points: list[NamedPoint] = []
    for name, value in given.items():
        if not isinstance(name, str):
            raise InputError(f"points: a name must be text; found {name!r:.40}")
        check_name(name, points, Place(Argument("points")))
        values = numbers(argument := f"points[{name!r:.40}]", value, (3,), (4,))
        body = body_index(
            float(np.append(values, 1)[3]), len(setting.bodies), Place(Argument(argument))
        )
        points.append(NamedPoint(name, values[:3], body))
    return tuple(points)


def point_fields(given: Any, solution: Solution) -> dict[str, Any]:
    """Those of a request for statistics, which also takes points that have no names."""
    if given is None or isinstance(given, Mapping | str | PathLike):
        return {"named_points": named_points_of(given, solution)}
    return {"points": numbers("points", given, (-1, 3))}
