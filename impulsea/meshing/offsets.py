"""A table of offsets: half-sections of a hull, as points (x, y, z) in any text or CSV layout."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common.decks.columns import cell_number, split_cells
from common.decks.records import RecordReader
from common.errors import Place
from common.units import Array


@dataclass(frozen=True, eq=False)
class Section:
    """`points` (points, 2) holds half-breadth and height, from the centreline at the keel up."""

    x: float
    points: Array


def _columns_named(cells: list[str]) -> list[int] | None:
    names = [re.split(r"[\s_(\[]", cell.lower())[0] for cell in cells]
    return [names.index(axis) for axis in "xyz"] if set("xyz") <= set(names) else None


def _read_points(path: Path) -> list[tuple[list[float], Place]]:
    lines = [(split_cells(line), place) for line, place in RecordReader(path).remaining_lines()]
    lines = [(cells, place) for cells, place in lines if any(cells)]
    header = next((i for i, (cells, _) in enumerate(lines) if _columns_named(cells)), None)
    if header is not None:
        columns, width = _columns_named(lines[header][0]) or [], len(lines[header][0])
        lines = [row for row in lines[header + 1 :] if row[0] != lines[header][0]]
    else:
        width = len(lines[-1][0]) if lines else 0
        if width not in (3, 4):
            raise Place(path).error("expected columns x, y and z, under a header that names them")
        columns = [width - 3, width - 2, width - 1]
    points = []
    for cells, place in lines:
        if len(cells) <= max(columns) or any(cells[width:]):
            raise place.error(f"expected {width} columns, found {len(cells)}; is a comma decimal?")
        points.append(
            (
                [
                    cell_number(cells[i], name, place)
                    for i, name in zip(columns, "xyz", strict=True)
                ],
                place,
            )
        )
    return points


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
