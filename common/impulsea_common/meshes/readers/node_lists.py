"""Nemoh and HAMS meshes: a list of numbered nodes, then panels that refer to them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.records import RecordReader
from impulsea_common.errors import Place
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_FACETS
from impulsea_common.meshes.readers.surface import Surface

Row = tuple[list[float], Place]
Nodes = dict[float, list[float]]


class _Rows:
    """The lines that hold numbers; rules made of dashes are headings."""

    def __init__(self, path: Path) -> None:
        self._reader = RecordReader(path)
        self._rows = self._read()

    def _read(self) -> Iterator[Row]:
        for line, place in self._reader.remaining_lines():
            if not line.lstrip().startswith("--"):
                yield [number.value for number in leading_numbers(line, place)[0]], place

    def take(self, wanted: str, least: int) -> Row:
        end = Place(self._reader.path, len(self._reader.lines))
        row = next(self._rows, None)
        if row is None:
            raise end.error(f"the file ends early, where {wanted} should be")
        if len(row[0]) < least:
            raise row[1].error(f"expected {wanted}, found {len(row[0])} number(s)")
        return row


def _add_node(nodes: Nodes, row: Row) -> None:
    values, place = row
    if values[0] in nodes:
        raise place.error(f"node {values[0]:g} is listed twice")
    if len(values) > 4:
        raise place.error("expected a node's number, x, y and z, found more; is a comma decimal?")
    nodes[values[0]] = values[1:4]


def _corners(nodes: Nodes, numbers: list[float], place: Place) -> list[list[float]]:
    for number in numbers:
        if number not in nodes:
            raise place.error(f"this panel uses node {number:g}, which the file does not list")
    return [nodes[number] for number in [*numbers, numbers[-1]][:4]]


def _flag(value: float, place: Place) -> bool:
    if value not in (0, 1):
        raise place.error(f"a symmetry flag is {value:g}; give 0 or 1")
    return bool(value)


def read_nemoh(path: Path) -> Surface:
    rows = _Rows(path)
    header, place = rows.take("`2` and the symmetry flag", 2)
    symmetry = Symmetry(y=_flag(header[1], place))
    nodes: Nodes = {}
    while (row := rows.take("a node's number, x, y and z", 4))[0][0] != 0:
        _add_node(nodes, row)
    panels = []
    while (row := rows.take("a panel's four nodes, or four zeros to end", 4))[0][0] != 0:
        panels.append(_corners(nodes, row[0][:4], row[1]))
    return Surface(np.array(panels).reshape(-1, 4, 3), symmetry=symmetry)


def read_hams(path: Path) -> Surface:
    rows = _Rows(path)
    header, place = rows.take("the numbers of panels and nodes and two symmetry flags", 4)
    if not all(count.is_integer() and 0 < count <= 4 * MAX_FACETS for count in header[:2]):
        raise place.error(f"the counts must be whole numbers; the limit is {MAX_FACETS} panels")
    symmetry = Symmetry(_flag(header[2], place), _flag(header[3], place))
    nodes: Nodes = {}
    for _ in range(int(header[1])):
        _add_node(nodes, rows.take("a node's number, x, y and z", 4))
    panels = []
    for _ in range(int(header[0])):
        values, place = rows.take("a panel's number, its count of nodes, and the nodes", 5)
        if values[1] not in (3, 4) or len(values) < 2 + values[1]:
            raise place.error("expected a panel's number, 3 or 4, and that many nodes")
        panels.append(_corners(nodes, values[2 : 2 + int(values[1])], place))
    return Surface(np.array(panels), symmetry=symmetry)
