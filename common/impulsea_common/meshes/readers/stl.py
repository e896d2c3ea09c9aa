"""STL files, binary or text, with any number of solids."""

import re
from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.meshes.readers.cells import check_coordinates, check_count, facets, polygons
from impulsea_common.meshes.readers.scanning import as_ascii, keyword_rows, line_at, surface_bytes
from impulsea_common.meshes.readers.surface import Surface, unit_in

_TITLE, _HEADER = 80, 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])


def spare_bytes(start: bytes, size: int) -> int:
    """Those that a file would have left over, if it were a binary STL."""
    return size - _HEADER - _FACET.itemsize * int.from_bytes(start[_TITLE:_HEADER], "little")


def _read_binary(data: bytes, path: Path) -> Surface:
    count = (len(data) - _HEADER) // _FACET.itemsize
    check_count(count, path)
    corners = np.frombuffer(data, _FACET, count, _HEADER)["corners"]
    vertices = np.empty((count, 4, 3))
    with np.errstate(invalid="ignore"):
        vertices[:, :3], vertices[:, 3] = corners, corners[:, 2]
    check_coordinates(vertices, path)
    return Surface(vertices, unit_in(data[:_TITLE], Place(path)))


def _read_text(text: bytes, path: Path) -> Surface:
    corners, ends = (keyword_rows(path, text, word) for word in (b"vertex", rb"end ?loop"))
    last = re.findall(rb"(?im)^\s*(end ?solid|solid|facet|vertex|endfacet)", text[-4096:])
    if not last or b"solid" not in last[-1].lower()[3:]:
        cause = "the file ends early: it has no `endsolid` line" if len(corners) else ""
        raise Place(path, line_at(text, len(text.rstrip()))).error(
            cause or "this is no STL file: it has no `vertex` lines"
        )
    points = corners.columns(3, "`vertex` and its x, y and z", exactly=True)
    corners.require(corners.lines < ends.lines.max(initial=0), "this facet has no `endloop` line")
    sizes = np.diff(np.searchsorted(corners.lines, ends.lines), prepend=0)
    ends.require(np.isin(sizes, (3, 4)), "the facet that ends here does not have three vertices")
    header = re.split(rb"(?i)\n\s*facet", text[:8192], maxsplit=1)[0]
    cells = polygons(np.arange(len(points)), sizes)
    return Surface(facets(points, cells, path, ends.lines), unit_in(header, Place(path)))


def read_stl(path: Path) -> Surface:
    """Many binary files start with `solid` too, so the length decides."""
    data = surface_bytes(path)
    # Some programs add a line end, or a mark for the end of the file.
    if len(data) >= _HEADER and 0 <= spare_bytes(data, len(data)) < _FACET.itemsize:
        return _read_binary(data, path)
    start = data[:8192].replace(b"\x00", b"").lower()
    if b"\x00" in data[:8192] and b"facet" not in start[_TITLE // 8 :] and b"endsolid" not in start:
        raise Place(path).error("this binary STL's length does not match its count of facets")
    data = as_ascii(data, path)
    return _read_text(data, path)
