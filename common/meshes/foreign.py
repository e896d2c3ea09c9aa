"""STL and Gmsh files, through meshio."""

import contextlib
import io
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from common.decks.text import read_bytes, read_lines
from common.errors import Place
from common.geometry.symmetry import Symmetry
from common.meshes.mesh import METRES, Mesh

_STL_HEADER, _STL_FACET = 84, 50
_DECIMAL_COMMA = re.compile(r"\d,\d")


def _is_binary_stl(data: bytes) -> bool:
    return len(data) == _STL_HEADER + _STL_FACET * int.from_bytes(data[80:_STL_HEADER], "little")


def _is_binary_gmsh(data: bytes) -> bool:
    return re.search(rb"\$MeshFormat\s+[\d.]+ 1 ", data[:4096]) is not None


def _plain_text(path: Path) -> bytes:
    """meshio reads only clean ASCII, with no blank lines."""
    lines = []
    for number, line in enumerate(read_lines(path), start=1):
        named = line.lstrip().lower().startswith(("solid", "endsolid")) or '"' in line
        if not named and _DECIMAL_COMMA.search(line):
            raise Place(path, number).error("this line has decimal commas; export it with points")
        lines.append(" ".join(line.split()))
    return ("\n".join(filter(None, lines)) + "\n").encode("ascii", "replace")


def _load(path: Path, kind: str) -> Any:
    import meshio

    data = read_bytes(path)
    if not (_is_binary_stl(data) if kind == "STL" else _is_binary_gmsh(data)):
        if b"\x00\x00\x00" in data and kind == "STL" and data[:2] not in (b"\xff\xfe", b"\x00\x00"):
            raise Place(path).error("this binary STL's length does not match its count of facets")
        data = _plain_text(path)
        if kind == "STL" and b"endsolid" not in data[-400:].lower():
            raise Place(path).error("the file ends early: it has no `endsolid` line")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh")
        copy.write_bytes(data)
        try:
            with contextlib.redirect_stderr(io.StringIO()), np.errstate(over="ignore"):
                return (meshio.stl if kind == "STL" else meshio.gmsh).read(str(copy))
        # meshio reports a damaged file by whatever exception its parser happens to meet.
        except Exception as error:
            raise Place(path).error(f"this is not a sound {kind} file ({error!r:.80})") from None


def read_with_meshio(path: Path, kind: str) -> Mesh:
    loaded = _load(path, kind)
    panels = [np.empty((0, 4), int)]
    for block in loaded.cells:
        # Curved elements list their corners first.
        if block.type.startswith("triangle"):
            panels.append(block.data[:, [0, 1, 2, 2]])
        elif block.type.startswith("quad"):
            panels.append(block.data[:, :4])
    corners, points = np.concatenate(panels), np.asarray(loaded.points, float).reshape(-1, 3)
    if ((corners < 0) | (corners >= len(points))).any():
        raise Place(path).error("an element uses a node that the file does not list")
    return Mesh(f"{kind} mesh {path.name}", METRES, Symmetry(), points[corners])
