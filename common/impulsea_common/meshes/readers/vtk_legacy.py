"""VTK's cells, and its legacy files of POLYDATA or an UNSTRUCTURED_GRID, as text or binary."""

import re
from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.meshes.readers.cells import Cells, Shape, facets
from impulsea_common.meshes.readers.scanning import (
    ByteStream,
    TextStream,
    all_rows,
    as_ascii,
    line_at,
    surface_bytes,
)
from impulsea_common.meshes.readers.surface import Surface, unit_in
from impulsea_common.units import Array

STRIP, POLYGON = 6, 7
# The types of cell with each shape and count of corners. Curved cells list their corners first.
_FAMILIES = {
    (Shape.OTHER, 0): (0, 1, 2, 3, 4, 21, 35, 68),
    (Shape.POLYGON, 0): (STRIP, POLYGON),
    (Shape.POLYGON, 3): (5, 22, 34, 69),
    (Shape.POLYGON, 4): (8, 9, 23, 28, 30, 70),
    (Shape.TETRAHEDRON, 4): (10, 24, 71),
    (Shape.PYRAMID, 5): (14, 27),
    (Shape.WEDGE, 6): (13, 26, 32, 73),
    (Shape.HEXAHEDRON, 8): (11, 12, 25, 29, 72),
}
# Pixels and voxels list their corners by rows, not in turn.
_BY_ROWS = {8: [0, 1, 3, 2], 11: [0, 1, 3, 2, 4, 5, 7, 6]}
_TYPES = {b"float": "f4", b"double": "f8", b"int": "i4", b"vtktypeint32": "i4"}
_TYPES |= {b"long": "i8", b"vtktypeint64": "i8", b"vtkidtype": "i4", b"unsigned_int": "u4"}
_HEADER = re.compile(rb"(?is)# *vtk DataFile(.{0,600}?)\n\s*(ASCII|BINARY)\s+DATASET\s+(\w+)")
_WORDS = re.compile(rb"\n[ \t]*(?!(?i:nan|inf))[A-Za-z]")


def vtk_facets(points: Array, nodes: Array, ends: Array, kinds: Array, path: Path) -> Array:
    """Each cell's nodes stop at its `ends`, and start at those of the cell before."""
    sizes = np.diff(ends, prepend=0)
    if len(kinds) != len(ends) or (sizes < 0).any() or sizes.sum() != len(nodes):
        raise Place(path).error("its lists of cells do not agree in length; export the mesh again")
    starts, shapes, nodes = ends - sizes, np.full(len(ends), -1), nodes.copy()
    for (shape, corners), members in _FAMILIES.items():
        chosen = np.isin(kinds, members)
        shapes[chosen], sizes[chosen] = shape, sizes[chosen].clip(0, corners or None)
    if (shapes < 0).any():
        raise Place(path).error(
            f"cells of VTK's type {kinds[shapes.argmin()]} cannot be read; save only the surface"
        )
    for kind, order in _BY_ROWS.items():
        first = starts[(kinds == kind) & (sizes == len(order)), None]
        nodes[first + np.arange(len(order))] = nodes[first + order]
    if (strips := kinds == STRIP).any():
        counts = (sizes[strips] - 2).clip(0)
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        # Every second triangle of a strip is listed backwards.
        turns = np.where(steps[:, None] % 2, [1, 0, 2], [0, 1, 2])
        triangles = nodes[(np.repeat(starts[strips], counts) + steps)[:, None] + turns]
        shapes[strips] = Shape.OTHER
        starts = np.append(starts, len(nodes) + 3 * np.arange(len(steps)))
        sizes = np.append(sizes, np.full(len(steps), 3))
        shapes = np.append(shapes, np.full(len(steps), Shape.POLYGON))
        nodes = np.append(nodes, triangles)
    return facets(points, Cells(nodes, starts, sizes, shapes), path)


class _Arrays:
    """The arrays that follow a file's keywords."""

    def __init__(self, data: bytes, position: int, binary: bool, path: Path) -> None:
        self._data, self._position, self._binary, self._path = data, position, binary, path

    def find(self, pattern: bytes) -> re.Match[bytes] | None:
        """Pass on to the end of the next line that matches."""
        found = re.compile(rb"(?i)\b" + pattern + rb"[ \t\r]*\n").search(self._data, self._position)
        self._position = found.end() if found else self._position
        return found

    def take(self, kind: bytes, count: int) -> Array:
        data, start = self._data, self._position
        if (code := _TYPES.get(kind.lower())) is None:
            raise Place(self._path).error(f"numbers of the type {kind.decode()} cannot be read")
        if self._binary:
            stream = ByteStream(self._path, data, start, ">")
            values, self._position = stream.take(code, count), stream.position
            return values
        self._position = words.start() if (words := _WORDS.search(data, start - 1)) else len(data)
        text = TextStream(all_rows(self._path, data[start : self._position], line_at(data, start)))
        values = text.take(code, count)
        if not text.finished:
            raise text.error("more numbers follow than the count above them allows")
        return values

    def cells(self, count: int, size: int) -> tuple[Array, Array]:
        """Their nodes, and where each cell's end. Version 5 lists just those."""
        ahead = self._data[self._position : self._position + 64]
        if re.match(rb"(?i)\s*OFFSETS", ahead) and (offsets := self.find(rb"OFFSETS +(\w+)")):
            ends = self.take(offsets[1], count)[1:].astype(int)
            if (nodes := self.find(rb"CONNECTIVITY +(\w+)")) is None:
                raise Place(self._path).error("the file ends early, before CONNECTIVITY")
            return self.take(nodes[1], size), ends
        values, heads, at = self.take(b"int", size), [], 0
        listed = values.data
        while at < size and listed[at] >= 0:
            heads.append(at)
            at += 1 + listed[at]
        if at != size or len(heads) != count:
            raise Place(self._path).error("its cells do not match their counts; export it again")
        return np.delete(values, heads), np.cumsum(values[heads])


def read_legacy_vtk(path: Path) -> Surface:
    data = surface_bytes(path)
    header = _HEADER.search(data[:4096])
    if not (binary := bool(header and header[2].upper() == b"BINARY")):
        data = as_ascii(data, path) + b"\n"
        header = _HEADER.search(data[:4096])
    if header is None or header[3].upper() not in (b"POLYDATA", b"UNSTRUCTURED_GRID"):
        raise Place(path).error(
            "expected a VTK header, and a DATASET that is POLYDATA or an UNSTRUCTURED_GRID"
        )
    arrays = _Arrays(data, header.end(), binary, path)
    if (found := arrays.find(rb"POINTS[ \t]+(\d{1,12})[ \t]+(\w+)")) is None:
        raise Place(path).error("the file has no line `POINTS count type`")
    points = arrays.take(found[2], 3 * int(found[1])).reshape(-1, 3).astype(float)
    nodes, ends, kinds = (np.empty(0, int) for _ in range(3))
    while found := arrays.find(
        rb"(POLYGONS|TRIANGLE_STRIPS|CELLS)[ \t]+(\d{1,12})[ \t]+(\d{1,12})"
    ):
        own, own_ends = arrays.cells(int(found[2]), int(found[3]))
        nodes, ends = np.append(nodes, own), np.append(ends, len(nodes) + own_ends)
        if found[1].upper() != b"CELLS":
            kind = POLYGON if found[1].upper() == b"POLYGONS" else STRIP
            kinds = np.append(kinds, np.full(len(own_ends), kind))
        elif types := arrays.find(rb"CELL_TYPES[ \t]+(\d{1,12})"):
            kinds = np.append(kinds, arrays.take(b"int", int(types[1])))
    return Surface(vtk_facets(points, nodes, ends, kinds, path), unit_in(header[1], Place(path)))
