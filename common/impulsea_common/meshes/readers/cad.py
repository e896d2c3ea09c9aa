"""IGES and STEP files, through the optional Gmsh."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.stated_units import Unit, unit_named
from impulsea_common.errors import Place, RunError
from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.meshes.findings import counted
from impulsea_common.meshes.readers import tessellate
from impulsea_common.meshes.readers.cells import check_count
from impulsea_common.meshes.readers.scanning import as_ascii, surface_bytes
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.units import Array

_MILLIMETRE = Unit("mm", "length", 1e-3)
_IGES_UNITS = {"1": "in", "2": "mm", "4": "ft", "6": "m", "7": "km", "10": "cm"}
_IGES_UNIT_FLAG = 13
# A face's triangles may miss its area by the first share, as Gmsh's figure for that is rough. The
# others, of the body's area, make a misfit worth a warning and a refusal.
_MISFIT, _NOTICED, _RUINOUS = 0.03, 1e-5, 5e-3


def _iges_unit(text: bytes) -> Unit | None:
    """The global section lists its values between commas; a string is led by its length and H."""
    rest = b"".join(line[:72] for line in text[:65536].split(b"\n") if line[72:73] == b"G").decode()
    comma = rest[2:3] if rest.startswith("1H") else ","
    values: list[str] = []
    while rest and len(values) < _IGES_UNIT_FLAG + 2:
        string = re.match(r"\s*(\d+)H", rest)
        start, end = (string.end(), string.end() + int(string[1])) if string else (0, 0)
        value, _, after = rest[end:].partition(comma)
        values, rest = [*values, rest[start:end] if string else value.strip()], after
    flag, name = [*values[_IGES_UNIT_FLAG:], "", ""][:2]
    return unit_named(_IGES_UNITS.get(flag, name))


def _step_unit(text: bytes) -> Unit | None:
    """A unit such as the inch is defined by way of a metric one, which is listed too."""
    listed = b" ".join(re.findall(rb"=\s*\([^;]{0,200}LENGTH_UNIT[^;]{0,200};", text)).decode()
    names = re.findall(r"CONVERSION_BASED_UNIT\s*\(\s*'(\w+)", listed) or [
        prefix + "metre" for prefix in re.findall(r"(\w*)[.$]\s*,\s*\.METRE", listed)
    ]
    units = {unit_named(name) for name in names}
    return units.pop() if len(units) == 1 else None


def _run_gmsh(text: bytes, path: Path, name: str) -> dict[str, Array]:
    """The `triangles` in millimetres, and the faces' `counts` of them, `areas` and `centres`."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, f"model.{name.lower()}"), Path(folder, "triangles.npz")
        source.write_bytes(text)
        command = [sys.executable, "-P", tessellate.__file__, str(source), str(target)]
        ending = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if not ending.returncode:
            with np.load(target) as saved:
                return dict(saved)
    said = (ending.stderr.strip().splitlines() or ["it stopped"])[-1].replace(
        str(source), path.name
    )
    if ending.returncode == tessellate.NO_GMSH:
        raise RunError(f"{path}: {name} files need Gmsh; run pip install 'impulsea[cad]'")
    if ending.returncode == tessellate.NO_LIBRARY:
        raise RunError(
            f"{path}: Gmsh is installed, but lacks a system library ({said:.120}). On Debian or "
            "Ubuntu, run apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 "
            "libgomp1"
        )
    raise Place(path).error(f"Gmsh cannot read this {name} file ({said:.120}); export it again")


def _check_cover(model: dict[str, Array], unit: Unit, path: Path) -> None:
    """A face whose outline is read wrongly is cut wrongly, and Gmsh does not say so."""
    corners, areas = model["triangles"], model["areas"]
    doubled = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    faces = np.repeat(np.arange(len(areas)), model["counts"])
    misfits = np.abs(np.bincount(faces, np.linalg.norm(doubled, axis=1) / 2, len(areas)) - areas)
    wrong = (misfits > _MISFIT * areas) & (misfits > _NOTICED * areas.sum())
    if wrong.any():
        centre = model["centres"][(misfits * wrong).argmax()] * _MILLIMETRE.size / unit.size
        cause = (
            f"Gmsh cannot follow the outline of {counted(int(wrong.sum()), 'face')}, the worst "
            f"about ({', '.join(f'{round(each, 3) + 0.0:.5g}' for each in centre)}). Split closed "
            "faces in two, or export the hull in another format"
        )
        if misfits[wrong].sum() > _RUINOUS * areas.sum():
            raise Place(path).error(cause)
        log.warning(f"{path}: {cause}.")


def _facing_outwards(triangles: Array, counts: Array) -> Array:
    """Faces are made to agree along the edges that they share, and each shell to enclose volume."""
    size, faces = len(counts), np.repeat(np.arange(len(counts)), counts)
    grid = np.round(triangles.reshape(-1, 3) / (1e-9 * np.ptp(triangles))).astype(np.int64)
    nodes = np.unique(grid, axis=0, return_inverse=True)[1].reshape(-1, 3)
    starts, ends, owners = nodes.ravel(), np.roll(nodes, -1, axis=1).ravel(), faces.repeat(3)
    keys = np.minimum(starts, ends) * len(starts) + np.maximum(starts, ends)
    _, edge, uses = np.unique(keys, return_inverse=True, return_counts=True)
    shared = np.flatnonzero((uses[edge] == 2) & (starts != ends))
    first, second = shared[np.argsort(edge[shared], kind="stable")].reshape(-1, 2).T
    # Node f is face f as it is, and node f + size is the same face turned over.
    flip = size * (starts[first] == starts[second])
    sides = connected_groups(
        2 * size,
        np.concatenate([owners[first], owners[first] + size]),
        np.concatenate([owners[second] + flip, owners[second] + size - flip]),
    )
    # A shell's own middle serves for a half or an open hull; a lone face has only the body's.
    shells = np.minimum(sides[:size], sides[size:])[faces]
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    weights, centres = np.linalg.norm(areas, axis=1) + 1e-300, triangles.mean(axis=1)
    own = np.column_stack([np.bincount(shells, weights * axis)[shells] for axis in centres.T])
    own /= np.bincount(shells, weights)[shells, None]
    middles = own + 1e-3 * (np.average(centres, axis=0, weights=weights) - own)
    volumes = np.bincount(faces, (areas * (centres - middles)).sum(axis=1), size)
    inward = (np.bincount(sides, np.concatenate([volumes, -volumes]))[sides[:size]] < 0)[faces]
    return np.where(inward[:, None, None], triangles[:, ::-1], triangles)


def read_cad(path: Path, name: str) -> Surface:
    text = as_ascii(surface_bytes(path), path).lstrip(b"\n")
    last = text.rstrip().rpartition(b"\n")[2]
    if not (last[72:73] == b"T" if name == "IGES" else b"END-ISO-10303-21" in text[-65536:]):
        raise Place(path).error(
            f"the file ends early, or is no {name} file: it lacks its last line"
        )
    model = _run_gmsh(text, path, name)
    triangles, counts = model["triangles"], model["counts"]
    check_count(len(triangles), path)
    unit = (_iges_unit(text) if name == "IGES" else _step_unit(text)) or _MILLIMETRE
    _check_cover(model, unit, path)
    vertices = _facing_outwards(triangles, counts)[:, [0, 1, 2, 2]]
    return Surface(vertices * (_MILLIMETRE.size / unit.size), unit)
