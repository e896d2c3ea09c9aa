"""The formats of finite-element programs, through meshio."""

import contextlib
import io
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.errors import InputError, Place
from impulsea_common.meshes.readers.cells import Shape, facets, in_blocks
from impulsea_common.meshes.readers.scanning import as_ascii, surface_bytes
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.netcdf import library_can_open

# Under each format's name, meshio's module for it and its suffixes.
FORMATS = {
    "Abaqus": ("abaqus", ".inp"),
    "AVS-UCD": ("avsucd", ".avs"),
    "CGNS": ("cgns", ".cgns"),
    "DOLFIN": ("dolfin", ".xml"),
    "Exodus": ("exodus", ".e", ".exo", ".ex2"),
    "FLAC3D": ("flac3d", ".f3grid"),
    "Fluent": ("ansys",),
    "HMF": ("hmf", ".hmf"),
    "Kratos": ("mdpa", ".mdpa"),
    "MED": ("med", ".med"),
    "Medit": ("medit", ".mesh", ".meshb"),
    "MOAB": ("h5m", ".h5m"),
    "Nastran": ("nastran", ".bdf", ".nas", ".fem"),
    "Netgen": ("netgen", ".vol"),
    "PERMAS": ("permas", ".post", ".dato"),
    "SU2": ("su2", ".su2"),
    "Tecplot": ("tecplot", ".tec"),
    "UGRID": ("ugrid", ".ugrid"),
    "XDMF": ("xdmf", ".xdmf", ".xmf"),
}
_TEXT = ("abaqus", "avsucd", "mdpa", "nastran", "netgen", "permas", "su2", "tecplot")
# These wait for ever at the end of a file that is cut short, so they get a stream that objects.
_STREAMED = {"ansys": "rb", "mdpa": "rb", "nastran": "r", "tecplot": "r", "abaqus": "r"}
_MOST_EMPTY_READS = 100
_SHAPES = {
    "triangle": (Shape.POLYGON, 3),
    "quad": (Shape.POLYGON, 4),
    "polygon": (Shape.POLYGON, None),
    "tetra": (Shape.TETRAHEDRON, 4),
    "pyramid": (Shape.PYRAMID, 5),
    "wedge": (Shape.WEDGE, 6),
    "hexahedron": (Shape.HEXAHEDRON, 8),
}


class _FiniteFile(io.FileIO):
    _empty_reads = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._empty_reads = 0 if count else self._empty_reads + 1
        if self._empty_reads > _MOST_EMPTY_READS:
            raise EOFError("the file ends early")
        return count


def _load(path: Path, module: str) -> Any:
    import meshio

    with contextlib.ExitStack() as stack:
        if module in _TEXT:
            text = as_ascii(surface_bytes(path), path)
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), path.name.lower())
            path.write_bytes(text)
        elif module == "exodus" and not library_can_open(path):
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "mesh.exo")
            path = Path(shutil.copyfile(path, copy))
        source: Any = str(path.absolute())
        if module in _STREAMED:
            source = stack.enter_context(io.BufferedReader(_FiniteFile(path)))
            source = io.TextIOWrapper(source, "ascii") if _STREAMED[module] == "r" else source
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        return getattr(meshio, module).read(source)


def read_with_meshio(path: Path, name: str) -> Surface:
    try:
        loaded = _load(path, FORMATS[name][0])
        points = np.asarray(loaded.points, float)
        blocks = [
            (shape, np.asarray(block.data, int)[:, :corners])
            for block in loaded.cells
            for start, (shape, corners) in _SHAPES.items()
            if block.type.startswith(start) and len(block.data)
        ]
    except (InputError, MemoryError):
        raise
    # meshio reports a damaged file by whatever exception its parser happens to meet.
    except Exception as error:
        raise Place(path).error(f"this is not a sound {name} file ({error!r:.80})") from None
    if blocks and points.shape[1:] != (3,):
        raise Place(path).error("its nodes do not have three coordinates, so it is no hull")
    return Surface(
        facets(points.reshape(-1, 3) if blocks else np.empty((0, 3)), in_blocks(blocks), path)
    )
