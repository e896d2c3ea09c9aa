"""PLY files, text or binary, with whatever other elements and properties they hold."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.meshes.readers.cells import facets, polygons
from impulsea_common.meshes.readers.scanning import (
    ByteStream,
    Rows,
    all_rows,
    as_ascii,
    line_at,
    surface_bytes,
)
from impulsea_common.meshes.readers.surface import Surface, unit_in
from impulsea_common.units import Array

_OLD_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES = _OLD_TYPES | {"float": "f4", "double": "f8"}
_TYPES |= {np.dtype(code).name: code for code in (*_TYPES.values(), "i8", "u8")}
_END = re.compile(rb"(?i)end_header[ \t]*(?:\r*\n|\r)")
_BINARY = re.compile(rb"format\s+binary_(little|big)_endian")
# Under each property's name, all its values and how many of them each item has.
Values = dict[str, tuple[Array, Array]]


@dataclass
class _Element:
    """Each property has the type of its values, after that of its length if it is a list."""

    name: str
    count: int
    properties: dict[str, list[str]] = field(default_factory=dict)


def _elements(header: bytes, path: Path) -> list[_Element]:
    elements: list[_Element] = []
    for number, line in enumerate(header.decode("ascii", "replace").lower().split("\n"), 1):
        match line.split():
            case ["element", name, count] if count.isdigit() and len(count) < 12:
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties[name] = [_TYPES[kind]]
            case ["property", "list", size, kind, name] if elements and {size, kind} <= {*_TYPES}:
                elements[-1].properties[name] = [_TYPES[size], _TYPES[kind]]
            case ["element" | "property", *_]:
                raise Place(path, number).error(
                    f"'{line.strip()[:50]}' is no sound PLY header line"
                )
    return elements


def _from_text(element: _Element, rows: Rows) -> Values:
    found, at, ends = {}, rows.starts, rows.starts + rows.counts
    cause = f"this line does not hold the values that the header gives a {element.name}"
    for name, kinds in element.properties.items():
        rows.require(at < ends, cause)
        sizes = np.ones(len(rows), int)
        if len(kinds) == 2:
            listed, at = rows.values[at], at + 1
            rows.require((listed >= 0) & (listed % 1 == 0) & (at + listed <= ends), cause)
            sizes = listed.astype(int)
        places = np.repeat(at - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
        found[name], at = (rows.values[places], sizes), at + sizes
    rows.require(at == ends, cause)
    return found


def _next_item(element: _Element, stream: ByteStream) -> list[Array]:
    return [
        stream.take(kinds[-1], int(stream.take(kinds[0], 1)[0]) if len(kinds) == 2 else 1)
        for kinds in element.properties.values()
    ]


def _from_bytes(element: _Element, stream: ByteStream, length: int) -> Values:
    """All at once if every item is laid out as the first is, and otherwise one by one."""
    start, fields, sizes = stream.position, [], {}
    for (name, kinds), values in zip(
        element.properties.items(), _next_item(element, stream), strict=True
    ):
        sizes[name] = len(values)
        fields += [(f"{name} size", kinds[0], (1,))] * (len(kinds) == 2)
        fields += [(name, kinds[-1], (len(values),))]
    stream.position, layout = start, np.dtype(fields)
    lists = [name for name, kinds in element.properties.items() if len(kinds) == 2]
    if not lists or start + layout.itemsize * element.count <= length:
        items = stream.records(layout, element.count)
        if all((items[f"{name} size"] == sizes[name]).all() for name in lists):
            return {n: (items[n].ravel(), np.full(len(items), size)) for n, size in sizes.items()}
    stream.position = start
    columns = zip(*(_next_item(element, stream) for _ in range(element.count)), strict=True)
    return {
        name: (np.concatenate(column), np.array([len(each) for each in column]))
        for name, column in zip(sizes, columns, strict=True)
    }


def read_ply(path: Path) -> Surface:
    data = surface_bytes(path)
    binary = _BINARY.search(data[:4096])
    data = data if binary else as_ascii(data, path)
    if (end := _END.search(data)) is None:
        raise Place(path).error("this is no whole PLY file: it has no `end_header` line")
    header, found, lines, first = data[: end.start()], {}, {}, 0
    if binary:
        stream = ByteStream(path, data, end.end(), "<" if binary[1] == b"little" else ">")
    else:
        rows = all_rows(path, data[end.end() :], line_at(data, end.end()))
    for element in _elements(header, path):
        if element.count and element.properties and binary:
            found[element.name] = _from_bytes(element, stream, len(data))
        elif element.count and element.properties:
            own = rows.part(first, element.count, f"lines of `{element.name}`")
            found[element.name], lines[element.name] = _from_text(element, own), own.lines
            first += element.count
    if not binary and first < len(rows):
        raise rows.place(first).error("this line follows all that the header promises")
    nodes, faces = found.get("vertex", {}), found.get("face", {})
    corners = faces.get("vertex_indices") or faces.get("vertex_index")
    if corners is None or not all(axis in nodes and (nodes[axis][1] == 1).all() for axis in "xyz"):
        raise Place(path).error("it lacks vertices with x, y and z, or faces; export a mesh")
    points = np.column_stack([nodes[axis][0] for axis in "xyz"]).astype(float)
    comments = b"\n".join(re.findall(rb"(?i)(?:comment|obj_info)[^\n]*", header))
    vertices = facets(points, polygons(*corners), path, lines.get("face"))
    return Surface(vertices, unit_in(comments, Place(path)))
