"""Telling the mesh formats apart, by content where a name cannot be relied on."""

import re
from pathlib import Path

import numpy as np

from common.console import log
from common.decks.text import read_bytes, read_lines
from common.errors import InputError, Place
from common.limits import MAX_FACETS, MAX_MAGNITUDE
from common.meshes.foreign import read_with_meshio
from common.meshes.framing import AS_SAVED, Framing, framed
from common.meshes.gdf import read_gdf
from common.meshes.mesh import METRES, Mesh
from common.meshes.node_lists import read_hams, read_nemoh
from common.meshes.python_file import read_python

_NEMOH_HEADER = re.compile(r"\s*2[\s,]+[01][\s,]*(?:[!#].*)?")


def format_of(path: Path) -> str:
    suffix = path.suffix.lower()
    named = {
        ".gdf": "GDF",
        ".stl": "STL",
        ".msh": "Gmsh",
        ".pnl": "HAMS",
        ".mar": "Nemoh",
        ".py": "Python",
    }
    if suffix in named:
        return named[suffix]
    if read_bytes(path).startswith(b"$MeshFormat"):
        return "Gmsh"
    opening = [line for line in read_lines(path)[:20] if line.strip()][:3]
    if opening and _NEMOH_HEADER.fullmatch(opening[0]):
        return "Nemoh"
    return "HAMS" if any("Number of Panels, Nodes" in line for line in opening) else "GDF"


def read_mesh(path: Path, framing: Framing = AS_SAVED) -> Mesh:
    kind = format_of(path)
    readers = {"GDF": read_gdf, "Nemoh": read_nemoh, "HAMS": read_hams, "Python": read_python}
    mesh = readers[kind](path) if kind in readers else read_with_meshio(path, kind)
    count = len(mesh.vertices)
    if not 0 < count <= MAX_FACETS:
        raise Place(path).error(f"the file holds {count} panels; give from 1 to {MAX_FACETS}")
    if not (np.abs(mesh.vertices) <= MAX_MAGNITUDE).all():
        raise Place(path).error("a coordinate is not a finite number; export the mesh again")
    if kind not in ("GDF", "Python"):
        log.info(f"{path}: read as {kind}, in metres, with ULEN = 1 and GRAV = {METRES.gravity}.")
    try:
        return framed(mesh, framing)
    except InputError as error:
        raise Place(path).error(str(error)) from None
