"""Gmsh's own files, of versions 1, 2, 4.0 and 4.1, as text or binary.

meshio refuses several forms that Gmsh writes, and Gmsh itself is optional.
"""

import re
from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.meshes.readers.cells import Cells, Shape, facets, in_blocks, indices_of
from impulsea_common.meshes.readers.scanning import (
    ByteOrder,
    ByteStream,
    Rows,
    Stream,
    TextStream,
    all_rows,
    as_ascii,
    line_at,
    surface_bytes,
)
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.units import Array

# For each shape and count of corners, the count of nodes in each type. Corners are listed first.
_FAMILIES = {
    (Shape.OTHER, 1): {15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6},
    (Shape.POLYGON, 3): {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21},
    (Shape.POLYGON, 4): {3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20},
    (Shape.TETRAHEDRON, 4): {4: 4, 11: 10, 29: 20, 30: 35, 31: 56},
    (Shape.PYRAMID, 5): {7: 5, 14: 14, 19: 13, 118: 30},
    (Shape.WEDGE, 6): {6: 6, 13: 18, 18: 15, 90: 40},
    (Shape.HEXAHEDRON, 8): {5: 8, 12: 27, 17: 20, 92: 64, 93: 125},
}
_TYPES = {
    kind: (*family, nodes) for family, kinds in _FAMILIES.items() for kind, nodes in kinds.items()
}
_UNKNOWN_TYPE = "this type of element cannot be read; save the mesh with elements of order 1 or 2"
_FORMAT = re.compile(rb"\$MeshFormat\s+(\d+(?:\.\d+)?)\s+([01])\s+([48])[ \t\r]*\n")
_NODES, _ELEMENTS = rb"ParametricNodes|Nodes|NOD", rb"Elements|ELM"
Nodes = tuple[Array, Array]


def _section(data: bytes, names: bytes, path: Path) -> tuple[int, int]:
    name = names.decode().split("|")[-2]
    if (start := re.search(rb"\$(%s)[ \t\r]*\n" % names, data)) is None:
        raise Place(path).error(f"the file has no ${name} section; mesh the model, and save it")
    if (end := re.compile(rb"\$(?:End|END)" + start[1]).search(data, start.end())) is None:
        raise Place(path).error(f"the file ends early, within its ${name} section")
    return start.end(), end.start()


def _listed(rows: Rows, things: str) -> Rows:
    """The rows after the one that counts them."""
    count = rows.part(0, 1, "count").columns(1, f"the count of {things}", exactly=True)[0, 0]
    if count != len(rows) - 1:
        raise rows.place(0).error(f"{count:.0f} {things} are promised, and {len(rows) - 1} follow")
    return rows.part(1, count, things)


def _old_text_cells(rows: Rows, version: float) -> Cells:
    head = rows.columns(3, "an element's number, type, tags and nodes")
    rows.require(np.isin(head[:, 1], list(_TYPES)), _UNKNOWN_TYPE)
    kinds, index = np.unique(head[:, 1], return_inverse=True)
    shapes, sizes, nodes = np.array([_TYPES[int(k)] for k in kinds], int).reshape(-1, 3)[index].T
    before = 5 if version < 2 else 3 + head[:, 2]
    rows.require(before + nodes == rows.counts, "this element has the wrong number of nodes")
    return Cells(rows.values, rows.starts + rows.counts - nodes, sizes, shapes)


def _count_line(data: bytes, start: int, path: Path, order: ByteOrder) -> tuple[int, ByteStream]:
    if (line := re.compile(rb"\s*(\d{1,12})[ \r]*\n").match(data, start)) is None:
        raise Place(path).error(f"at byte {start}, expected a count of nodes or elements")
    return int(line[1]), ByteStream(path, data, line.end(), order)


def _old_binary_nodes(count: int, stream: ByteStream, parametric: bool) -> Nodes:
    fields = [("tag", "i4"), ("point", "3f8")] + [("on", "2i4")] * parametric
    layout, parts = np.dtype(fields), []
    for _ in range(count if parametric and count else 1):
        parts.append(stream.records(layout, min(count, 1) if parametric else count))
        if parametric and count:
            stream.take("f8", int(parts[-1]["on"][0, 0]) % 3)
    tags, points = (np.concatenate([part[name] for part in parts]) for name in ("tag", "point"))
    return tags, points


def _block(stream: Stream, kind: int, count: int, before: int, integer: str) -> tuple[Shape, Array]:
    if kind not in _TYPES:
        raise stream.error(_UNKNOWN_TYPE)
    if before < 1:
        raise stream.error("a count of tags is negative; save the mesh again")
    shape, corners, nodes = _TYPES[kind]
    rows = stream.take(integer, count * (before + nodes)).reshape(count, before + nodes)
    return shape, rows[:, before : before + corners]


def _old_binary_cells(count: int, stream: ByteStream) -> Cells:
    blocks = []
    while count > 0:
        kind, size, tags = stream.take("i4", 3).tolist()
        blocks.append(_block(stream, kind, size, 1 + tags, "i4"))
        count -= size
    return in_blocks(blocks)


def _nodes_in_blocks(stream: Stream, version: float, size: str) -> Nodes:
    tags, points = [np.empty(0)], [np.empty((0, 3))]
    for _ in range(stream.take(size, 2 if version == 4 else 4)[0]):
        first, second, parametric = stream.take("i4", 3).tolist()
        count, dimension = int(stream.take(size, 1)[0]), second if version == 4 else first
        if dimension not in range(4) or parametric not in (0, 1):
            raise stream.error("expected the head of a block of nodes above; a count is wrong")
        width = 3 + dimension * parametric
        if version > 4:
            tags.append(stream.take(size, count))
            points.append(stream.take("f8", count * width).reshape(count, width)[:, :3])
        elif isinstance(stream, TextStream):
            rows = stream.take("f8", count * (1 + width)).reshape(count, 1 + width)
            tags, points = [*tags, rows[:, 0]], [*points, rows[:, 1:4]]
        else:
            rows = stream.records(np.dtype([("tag", "i4"), ("point", f"{width}f8")]), count)
            tags, points = [*tags, rows["tag"]], [*points, rows["point"][:, :3]]
    return np.concatenate(tags), np.concatenate(points)


def _cells_in_blocks(stream: Stream, version: float, size: str) -> Cells:
    blocks = []
    for _ in range(stream.take(size, 2 if version == 4 else 4)[0]):
        kind, count = int(stream.take("i4", 3)[2]), int(stream.take(size, 1)[0])
        blocks.append(_block(stream, kind, count, 1, "i4" if version == 4 else size))
    return in_blocks(blocks)


def _read_binary(data: bytes, path: Path, header: re.Match[bytes]) -> tuple[Nodes, Cells]:
    version, size = float(header[1]), f"u{int(header[3])}"
    order: ByteOrder = "<" if data[header.end() :][:1] == b"\x01" else ">"
    first, second = (_section(data, names, path)[0] for names in (_NODES, _ELEMENTS))
    if version < 4:
        parametric = b"$ParametricNodes" in data[:first]
        nodes = _old_binary_nodes(*_count_line(data, first, path, order), parametric)
        return nodes, _old_binary_cells(*_count_line(data, second, path, order))
    nodes = _nodes_in_blocks(ByteStream(path, data, first, order), version, size)
    return nodes, _cells_in_blocks(ByteStream(path, data, second, order), version, size)


def _read_text(text: bytes, path: Path, version: float) -> tuple[Nodes, Cells, Array | None]:
    spans = (_section(text, names, path) for names in (_NODES, _ELEMENTS))
    first, second = (all_rows(path, text[a:b], line_at(text, a)) for a, b in spans)
    if version < 4:
        table = _listed(first, "nodes").columns(4, "a node's number, x, y and z")
        rows = _listed(second, "elements")
        return (table[:, 0], table[:, 1:]), _old_text_cells(rows, version), rows.lines
    streams = TextStream(first), TextStream(second)
    nodes = _nodes_in_blocks(streams[0], version, "u8")
    cells = _cells_in_blocks(streams[1], version, "u8")
    for stream in streams:
        if not stream.finished:
            raise stream.error("more numbers follow than the section's counts allow")
    return nodes, cells, None


def _each_once(cells: Cells) -> Array:
    """Their shapes. Before version 4, an element is listed again for each physical group."""
    places = cells.starts[:, None] + np.minimum(np.arange(8), cells.sizes[:, None] - 1)
    keys = np.column_stack([np.sort(cells.nodes[places], axis=1), cells.shapes])
    order = np.lexsort(keys.T)
    shapes = cells.shapes.copy()
    shapes[order[1:][(np.diff(keys[order], axis=0) == 0).all(axis=1)]] = Shape.OTHER
    return shapes


def read_msh(path: Path) -> Surface:
    data, lines = surface_bytes(path), None
    header = _FORMAT.search(data[:4096])
    if not (binary := header and header[2] == b"1"):
        data = as_ascii(data, path)
        header = _FORMAT.search(data[:4096])
    if header is None and not data[:64].lstrip().startswith(b"$NOD"):
        raise Place(path).error("this is no Gmsh mesh: it lacks a sound $MeshFormat section")
    version = float(header[1]) if header else 1.0
    if 3 <= version < 4 or version > 4.1:
        raise Place(path).error(f"version {version:g} cannot be read; save it as 4.1 or 2.2")
    if header and binary:
        (tags, points), cells = _read_binary(data, path, header)
    else:
        (tags, points), cells, lines = _read_text(data, path, version)
    nodes = indices_of(tags, cells.nodes, lambda _: Place(path))
    shapes = _each_once(cells) if version < 4 else cells.shapes
    cells = Cells(nodes, cells.starts, cells.sizes, shapes)
    return Surface(facets(points.astype(float), cells, path, lines))
