"""Slips of the pen in a table of offsets, which would pinch or swell the hull."""

from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.units import Array

# A slipped decimal point is a factor of 10; a fair hull changes by less than this between points.
_OUTLYING = 3.0
# With its point put back, the value must come within this factor of its neighbours' range.
_FAIR = 1.3
# Near the centreline, half-breadths under this share of the greatest vary by any factor.
_FINE = 0.05


def _breadths_at(outline: Array, heights: Array) -> Array:
    """Zero under the section; over it, the sides are taken as upright."""
    return np.interp(heights, np.maximum.accumulate(outline[:, 1]), outline[:, 0], left=0.0)


def _slipped(outline: Array, beside: list[Array], fine: float) -> Array:
    """The half-breadths far from their neighbours, both round the section and along the hull."""
    y, z = outline.T
    around = np.pad(y, 1, mode="reflect")
    least, most = np.minimum(around[:-2], around[2:]), np.maximum(around[:-2], around[2:])
    levels = np.pad(z, 1, mode="edge")
    along = np.array(
        [_breadths_at(other, at) for other in beside for at in (levels[:-2], z, levels[2:])]
    )
    widest = along.max(axis=0)
    swollen = (y > _OUTLYING * np.maximum(most, widest)) & (np.minimum(most, widest) > fine)
    swollen &= y / 10 > least / _FAIR
    narrowest = np.minimum(least, along[1::3].min(axis=0))
    pinched = (_OUTLYING * y < narrowest) & (narrowest > fine) & (len(beside) == 2)
    pinched &= (least / _FAIR < 10 * y) & (10 * y < most * _FAIR) & (z > z[0])
    return swollen | pinched


def refuse_slips(values: Array, stations: list[Array], lines: Array, path: Path) -> None:
    """`stations` lists the rows of `values` (points, 3) in each, from the keel up, by rising x."""
    heights = np.sort(values[:, 2])
    for far, others in ((heights[-1], heights[:-1]), (heights[0], heights[1:])):
        if len(others) > 4 and np.abs(far - others).min() > _OUTLYING * np.ptp(others) > 0:
            raise Place(path, int(lines[values[:, 2] == far][0])).error(
                f"the height {far:g} is far from all the others, which run from {others[0]:g} to "
                f"{others[-1]:g}; has a decimal point slipped?"
            )
    outlines = [values[rows, 1:] for rows in stations]
    fine = _FINE * np.median([outline[:, 0].max() for outline in outlines])
    for index, (rows, outline) in enumerate(zip(stations, outlines, strict=True)):
        x = np.median(values[rows, 0])
        if (falls := np.diff(outline[:, 1]) < -0.5 * np.ptp(outline[:, 1])).any():
            raise Place(path, int(lines[rows[falls.argmax()]])).error(
                f"the points at x = {x:g} do not follow the section in order; list them round "
                "it, from the keel up or from the deck down"
            )
        beside = [outlines[i] for i in (index - 1, index + 1) if 0 <= i < len(outlines)]
        if len(rows) > 2 and (slipped := _slipped(outline, beside, fine)).any():
            y, z = outline[slipped.argmax()]
            raise Place(path, int(lines[rows[slipped.argmax()]])).error(
                f"the half-breadth {y:g}, at x = {x:g} and height {z:g}, is far from those above, "
                "below and beside it; has a decimal point slipped?"
            )
