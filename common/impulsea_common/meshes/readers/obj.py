"""Wavefront OBJ and OFF files."""

import re
from pathlib import Path

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.meshes.readers.cells import facets, polygons
from impulsea_common.meshes.readers.scanning import (
    all_rows,
    as_ascii,
    keyword_rows,
    line_at,
    surface_bytes,
)
from impulsea_common.meshes.readers.surface import Surface, unit_in

_CONTINUED = re.compile(rb"(?m)^(?![ \t]*#)(?:[^\n]*\\[ \t]*\n)+[^\n]*")
_COMMENT = re.compile(rb"#[^\n]*")
_HEADER = 8192


def _on_one_line(lines: re.Match[bytes]) -> bytes:
    """Blank lines keep the later ones in their places."""
    return re.sub(rb"\\[ \t]*\n", b" ", lines[0]) + b"\n" * lines[0].count(b"\n")


def _comments(text: bytes) -> bytes:
    return b"\n".join(_COMMENT.findall(text[:_HEADER]))


def read_obj(path: Path) -> Surface:
    text = as_ascii(surface_bytes(path), path)
    if (found := text.find(b"\nsurf ")) >= 0:
        raise Place(path, line_at(text, found + 1)).error(
            "this is a NURBS surface; export the OBJ as a polygon mesh, or export IGES or STEP"
        )
    if b"\\" in text:
        text = _CONTINUED.sub(_on_one_line, text)
    nodes, faces = keyword_rows(path, text, b"v"), keyword_rows(path, text, b"f", rb"/[-/\d]*")
    # A negative index counts back from the last vertex above its line.
    above = np.repeat(np.searchsorted(nodes.lines, faces.lines), faces.counts)
    cells = polygons(
        np.where(faces.values < 0, above + faces.values, faces.values - 1), faces.counts
    )
    vertices = facets(nodes.columns(3, "`v` and its x, y and z"), cells, path, faces.lines)
    return Surface(vertices, unit_in(_comments(text), Place(path)))


def read_off(path: Path) -> Surface:
    text = as_ascii(surface_bytes(path), path)
    bare = _COMMENT.sub(b"", text)
    if (keyword := re.match(rb"(?i)\s*(?:ST)?C?N?OFF(?![ \t]*BINARY)", bare)) is None:
        raise Place(path).error("expected `OFF` first, and text in three dimensions after it")
    rows = all_rows(path, bare[keyword.end() :], line_at(bare, keyword.end()))
    ((points, count),) = rows.part(0, 1, "header").columns(2, "the counts of vertices and faces")
    nodes = rows.part(1, points, "vertices")
    faces = rows.part(1 + len(nodes), count, "faces")
    if len(rows) > (end := 1 + len(nodes) + len(faces)):
        raise rows.place(end).error(f"this line follows the {count:.0f} faces that are promised")
    sizes = faces.values[faces.starts]
    faces.require((sizes < faces.counts) & (sizes % 1 == 0), "expected a count, then as many nodes")
    cells = polygons(faces.values, sizes.clip(0).astype(int), faces.starts + 1)
    vertices = facets(nodes.columns(3, "a vertex's x, y and z"), cells, path, faces.lines)
    return Surface(vertices, unit_in(_comments(text), Place(path)))
