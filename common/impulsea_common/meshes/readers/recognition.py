"""Telling the mesh formats apart, by content where a name cannot be relied on."""

import re
from itertools import pairwise
from pathlib import Path

from impulsea_common.decks.text import decoded
from impulsea_common.errors import InputError, Place
from impulsea_common.meshes.readers import library
from impulsea_common.meshes.readers.stl import spare_bytes

_START = 2**18
_TRUSTED = {".gdf": "GDF", ".stl": "STL", ".pnl": "HAMS", ".mar": "Nemoh", ".py": "Python"}
_SUFFIXES = {
    ".msh": "Gmsh",
    ".obj": "OBJ",
    ".off": "OFF",
    ".ply": "PLY",
    ".vtk": "VTK",
    **dict.fromkeys((".vtp", ".vtu"), "VTK XML"),
    **dict.fromkeys((".igs", ".iges"), "IGES"),
    **dict.fromkeys((".stp", ".step"), "STEP"),
    **{suffix: name for name, (_, *suffixes) in library.FORMATS.items() for suffix in suffixes},
}
_NUMBER = r"[-+]?\.?\d[^\s,;]*+"
# Sought at the start of a file.
_OPENINGS = {
    "Gmsh": r"\$MeshFormat|\$NOD\b",
    "Nemoh": r"2[ \t,]+[01][ \t,]*(?:[!#].*)?\n",
    "HAMS": r"(?:.*\n\s*){0,2}.*Number of Panels, Nodes",
    "PLY": r"(?i:ply\s+(?:comment.*\s+)*format\s)",
    "VTK": r"(?i:# *vtk DataFile)",
    "VTK XML": r"(?:<[?!][^>]*>\s*)*<VTKFile",
    "STEP": r"ISO-10303-21\s*;",
    "STL": r"(?i:solid\b.*\n\s*facet\b)",
    "OFF": r"(?:#.*\s+)*(?:ST)?C?N?OFF\s+(?:#.*\s+)*\d+[ \t]+\d+[ \t]+\d+\s",
}
# Sought on any line of a file that does not start as a GDF does.
_LINES = {
    "IGES": r".{72}[SG][ 0]{6}1$",
    "AQWA": r"(?i:.{6} {4}COOR\b|JOB +\w+ +(?:LINE|LIBR|DRIF|NAUT|FER))",
    "Hydrostar": r"(?i:[ \t]*(?:NUMPANEL\s+\d|COORDINATES(?:[ \t]+TYPE.*)?[ \t]*$))",
    "Diodore": r"(?i:[ \t]*\*RETURN|.*TYPE *= *[QT][34]C000)",
    "Nastran": r"BEGIN BULK",
    "Tecplot": r"(?i:[ \t]*VARIABLES *=)",
    "OBJ": rf"v(?:[ \t]+{_NUMBER}){{3}}",
}
_UNREAD_OPENINGS = {
    "Rhino 3dm": r"3D Geometry File Format",
    "Parasolid": r"\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "DXF": r"(?:999\s.*\s+)*0\s+SECTION\b|AutoCAD Binary DXF",
    "Salome DAT": rf"\d+[ \t]+\d+\s+1(?:[ \t]+{_NUMBER}){{3}}\s+2[ \t]",
    "compressed": r"PK\x03\x04|\x1f",
}
_UNREAD = {
    "Rhino 3dm": ".3dm",
    "Parasolid": ".x_t .x_b .xmt_txt",
    "ACIS": ".sat .sab",
    "DXF": ".dxf",
    "DWG": ".dwg",
    "3MF": ".3mf",
    "AMF": ".amf",
    "glTF": ".gltf .glb",
    "FBX": ".fbx",
    "COLLADA": ".dae",
    "VRML": ".wrl .x3d",
    "Blender": ".blend",
    "SolidWorks": ".sldprt .sldasm",
    "CATIA": ".catpart .catproduct",
    "FreeCAD": ".fcstd",
    "Open CASCADE BREP": ".brep",
    "Gmsh geometry": ".geo",
    "Maxsurf": ".msd",
    "MultiSurf": ".ms2",
    "DELFTship": ".fbm",
    "I-DEAS universal": ".unv",
    "TetGen": ".node .ele",
    "WKT": ".wkt",
    "WAMIT hydrostatics": ".hst",
}
_READ = (
    "The formats that are read are GDF, STL, OBJ, PLY, OFF, VTK (.vtk, .vtp, .vtu), Gmsh, Nemoh, "
    "HAMS, AQWA, Hydrostar, IGES, STEP, a Python surface, and those of meshio, such as Nastran, "
    "Abaqus and MED"
)


def _start_of(path: Path) -> tuple[bytes, int]:
    try:
        with path.open("rb") as stream:
            return stream.read(_START), path.stat().st_size
    except OSError as error:
        raise Place(path).error(f"cannot be read: {error.strerror}") from None


def _numbers_under_title(text: str) -> list[list[str]]:
    """Those that start each of the first records, leaving out comments."""
    lines = [line for line in text.split("\n")[:200] if line.strip()]
    has_title = not re.match(rf"[ \t]*\n\s*{_NUMBER}[ \t,;]+{_NUMBER}", text)
    records = [line for line in lines[has_title:] if not re.match(r"[\s,;]*(?:$|[!%#]|//)", line)]
    starts = (re.match(rf"(?:[\s,;]*+{_NUMBER})*", line) for line in records[:4])
    return [re.findall(_NUMBER, start[0]) if start else [] for start in starts]


def _has_gdf_header(records: list[list[str]]) -> bool:
    """ULEN and GRAV, an XGF's placement or none, two flags, and a count."""
    if len(records) < 3 or len(records[0]) < 2:
        return False
    return any(
        re.fullmatch(r"([01]\.?0* ){2}|2\*[01] ", "".join(f"{flag} " for flag in flags[:2]))
        and len(count) in (1, 2)
        for flags, count in pairwise(records[1:])
    )


def _first_match(patterns: dict[str, str], text: str, anywhere: bool = False) -> str | None:
    for name, pattern in patterns.items():
        if re.search(f"(?m)^(?:{pattern})", text) if anywhere else re.match(pattern, text.lstrip()):
            return name
    return None


def _refusal(path: Path, name: str | None, text: str) -> InputError:
    if not text.strip():
        return Place(path).error("the file is empty")
    if name:
        cause = f"{name} files are not read; export the hull as STL, STEP or IGES"
    elif path.suffix.lower() in (".csv", ".xlsx"):
        cause = "this is a table, not a mesh; for offsets, use `impulsea mesh offsets`"
    else:
        cause = "its format is not known: it does not start as a GDF does, with ULEN and GRAV"
    return Place(path).error(f"{cause}. {_READ}")


def format_by_name(path: Path) -> tuple[str | None, bool]:
    """The format that a file's suffix stands for, and whether that outweighs what it holds."""
    suffix = path.suffix.lower()
    return (_SUFFIXES | _TRUSTED).get(suffix), suffix in _TRUSTED or suffix == ".msh"


def format_of(path: Path) -> str:
    """A GDF may have any name. A format that is not read is refused."""
    suffix = path.suffix.lower()
    if suffix in _TRUSTED:
        return _TRUSTED[suffix]
    start, size = _start_of(path)
    text = re.sub(r"\r*\n|\r", "\n", decoded(start))
    if suffix == ".msh":
        return "Fluent" if text.lstrip().startswith("(") else "Gmsh"
    if name := _first_match(_OPENINGS, text):
        return name
    records = _numbers_under_title(text)
    if _has_gdf_header(records):
        return "GDF"
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    if spare_bytes(start, size) == 0:
        return "STL"
    named = next((name for name, suffixes in _UNREAD.items() if suffix in suffixes.split()), None)
    name = _first_match(_LINES, text, anywhere=True) if not named or suffix == ".hst" else None
    if name and name != "Diodore":
        return name
    unread = name or named or (suffix != ".xlsx" and _first_match(_UNREAD_OPENINGS, text)) or None
    # The GDF's reader can say what is wrong with a damaged one.
    if not unread and suffix != ".csv" and len(records) > 1 and len(records[0]) in (1, 2):
        return "GDF"
    raise _refusal(path, unread, text)
