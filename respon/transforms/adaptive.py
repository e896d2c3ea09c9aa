"""A costly function on a fine grid, worked out only where a spline cannot follow it."""

from collections.abc import Callable

import numpy as np

from impulsea_common.units import Array
from respon.transforms.spline import Spline

_FIRST_INTERVALS = 32
# A column below this share of the largest is taken for rounding, which no spline follows.
_NOISE = 1e-6


def curve_through(
    function: Callable[[Array], Array],
    grid: Array,
    tolerance: float,
    importance: Array | None = None,
) -> Callable[[Array], Array]:
    """A spline of `function`, which maps some of the rising `grid` to values (points, ...).

    An interval is halved until the spline foretells its middle within `tolerance` of each
    column's peak. The spline then takes that middle in, and is some ten times better still.
    Errors and peaks are weighted by the `importance` of each point of the grid.
    """
    weights = np.ones(len(grid)) if importance is None else importance
    known = np.unique(np.linspace(0, len(grid) - 1, _FIRST_INTERVALS + 1).round().astype(int))
    values, starts, ends = function(grid[known]), known[:-1], known[1:]
    if len(known) == 1:
        return lambda points: np.repeat(values, len(points), axis=0)
    while (wide := ends - starts > 1).any():
        starts, ends = starts[wide], ends[wide]
        middles = (starts + ends) // 2
        found = function(grid[middles])
        errors = np.abs(found - Spline(grid[known], values)(grid[middles]))
        order = np.argsort(known := np.append(known, middles))
        known, values = known[order], np.concatenate([values, found])[order]
        peaks = (np.abs(values).reshape(len(known), -1) * weights[known, None]).max(axis=0)
        allowed = tolerance * np.maximum(peaks, _NOISE * peaks.max(initial=0))
        stakes = np.array([weights[a : b + 1].max() for a, b in zip(starts, ends, strict=True)])
        poor = (errors.reshape(len(middles), -1) * stakes[:, None] > allowed).any(axis=1)
        starts, ends = np.append(starts[poor], middles[poor]), np.append(middles[poor], ends[poor])
        starts, ends = np.sort(starts), np.sort(ends)
    return Spline(grid[known], values)
