"""A table of offsets: half-sections of a hull, as points (x, y, z) in any text or CSV layout."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common.decks.columns import read_named_columns
from common.errors import Place
from common.units import Array


@dataclass(frozen=True, eq=False)
class Section:
    """`points` (points, 2) holds half-breadth and height, from the centreline at the keel up."""

    x: float
    points: Array


def _read_points(path: Path) -> list[tuple[list[float], Place]]:
    table = read_named_columns(path, "xyz")
    return [(point, table.place(row)) for row, point in enumerate(table.values.tolist())]


def read_offsets(path: Path) -> list[Section]:
    """By rising x. The rows of one station share an x, and follow its outline either way."""
    stations: dict[float, list[list[float]]] = {}
    for (x, y, z), place in _read_points(path):
        if y < 0:
            raise place.error(f"the half-breadth y = {y:g} is negative; give one side, y >= 0")
        stations.setdefault(x, []).append([y, z])
    if len(stations) < 2:
        raise Place(path).error("the table needs at least two stations, at different x")
    sections = []
    for x, rows in sorted(stations.items()):
        points = np.array(rows if rows[0][::-1] <= rows[-1][::-1] else rows[::-1])
        if (np.diff(points[:, 1]) < -0.5 * np.ptp(points[:, 1])).any():
            raise Place(path).error(f"the points at x = {x:g} do not follow the section in order")
        sections.append(Section(x, np.vstack([[0.0, points[0, 1]], points])))
    return sections
