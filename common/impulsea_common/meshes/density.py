"""Telling a surface that is too dense to be worth solving, and the command that cures it."""

import shlex
from dataclasses import fields
from pathlib import Path

import numpy as np

from impulsea_common.errors import Source
from impulsea_common.limits import SUGGESTED_PANELS
from impulsea_common.meshes.framing import AS_SAVED
from impulsea_common.meshes.mesh import Mesh

# Wetted panels on the whole body. Nobody needs more than the first; and more triangles than the
# second, in a file of no panel code, are a CAD program's picture of the hull.
_MOST_PANELS, _MOST_FACETS = 12_000, 2_500
_PANEL_FORMATS = ("GDF", "Python", "Nemoh", "HAMS", "AQWA", "Hydrostar")


def _command(mesh: Mesh, path: Path, height: float) -> str:
    framing, words = mesh.framing or AS_SAVED, []
    given = {field.name: getattr(framing, field.name) for field in fields(framing)}
    if height:
        given["draft"] = (framing.draft or 0.0) - height
    for name, value in given.items():
        if value != getattr(AS_SAVED, name):
            values = value if isinstance(value, tuple) else (value,)
            words += [f"--{name}", *(v if isinstance(v, str) else f"{v:.10g}" for v in values)]
    output = path.with_name(f"{path.stem}-panels.gdf")
    words += ["--panels", str(SUGGESTED_PANELS), "-o", str(output)]
    return shlex.join(["impulsea", "mesh", "repanel", str(path), *words])


def repanel_advice(mesh: Mesh, path: Source, height: float) -> str:
    """`height` is XBODY(3)."""
    if not (isinstance(path, Path) and path.is_file()):
        return f"call its repanel(panels={SUGGESTED_PANELS})"
    origin = ", which puts the origin in the surface" * bool(height)
    in_deck = f"add PANELS = {SUGGESTED_PANELS} to the PCF"
    return f"run `{_command(mesh, path, height)}`{origin}; or {in_deck}"


def too_dense(mesh: Mesh, height: float) -> str:
    """How dense it is, or '' if it is sensible."""
    wet = mesh.vertices[mesh.vertices[..., 2].min(axis=1) < -height]
    count = len(wet) * mesh.symmetry.order * (not mesh.patches)
    triangles = np.count_nonzero((wet[:, 2] == wet[:, 3]).all(axis=1)) > 0.9 * len(wet)
    from_cad = triangles and mesh.file_format not in _PANEL_FORMATS
    if count <= (_MOST_FACETS if from_cad else _MOST_PANELS):
        return ""
    noun = "facets" if from_cad else "panels"
    return f"with {count} {noun} under water it is too dense to solve well"
