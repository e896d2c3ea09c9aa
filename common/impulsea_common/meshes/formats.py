"""Reading a mesh file of any format, in metres if it states a unit, and framing it."""

from dataclasses import replace
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.body_entries import BodyEntry, GivenMesh
from impulsea_common.decks.stated_units import METRE, Unit, length_unit_for
from impulsea_common.errors import InputError, Place, Source
from impulsea_common.meshes.framing import AS_SAVED, Framing, framed
from impulsea_common.meshes.gdf import read_gdf
from impulsea_common.meshes.mesh import METRES, Mesh
from impulsea_common.meshes.python_file import read_python
from impulsea_common.meshes.readers.cells import check_coordinates, check_count
from impulsea_common.units import Scales

# These give ULEN and GRAV, and so have whatever unit their gravity is in.
_OWN_READERS = {"GDF": read_gdf, "Python": read_python}


def _gravity(stated: float | None, unit: Unit, path: Path) -> float:
    """In metres. A file's own is kept if it is the earth's, to the figures that it gives."""
    if stated is None:
        return METRES.gravity
    if length_unit_for(stated) == unit:
        return stated * unit.size
    log.warning(
        f"{path}: its gravity, {stated:g}, is not the earth's in {unit.symbol}, and is "
        "not used. Check the unit of its lengths."
    )
    return METRES.gravity


def _in_metres(path: Path, kind: str, framing: Framing) -> tuple[Mesh, Framing]:
    """The framing takes up the unit and the waterline of the file, unless it gives its own."""
    from impulsea_common.meshes.readers.by_format import READERS

    surface = READERS[kind](path)
    unit = surface.unit or METRE
    scales = Scales(METRES.length, _gravity(surface.gravity, unit, path))
    if framing.scale is None and unit != METRE:
        framing, lengths = replace(framing, scale=unit.size), f"converted from {unit.symbol} to"
    elif framing.scale is None:
        lengths = "in"
    else:
        instead = f", in place of the conversion from {unit.symbol} that it states,"
        lengths = f"multiplied by {framing.scale:g}{instead * (unit != METRE)} to give"
    log.info(
        f"{path}: read as {kind}, {lengths} metres, with ULEN = 1 and GRAV = {scales.gravity:g}."
    )
    if surface.waterline:
        height = surface.waterline * (framing.scale or 1.0)
        used = "lowered to it" if framing.draft is None else f"put at {framing.draft:g} instead"
        log.info(f"{path}: it states a waterline at z = {height:g} m; the mesh is {used}.")
        framing = replace(framing, draft=height) if framing.draft is None else framing
    title = f"{kind} mesh {path.name}"
    return Mesh(title, scales, surface.symmetry, surface.vertices), framing


def framed_file(mesh: Mesh, framing: Framing, path: Source) -> Mesh:
    """As `framed`, with messages that name the file."""
    try:
        result = framed(mesh, framing)
    except InputError as error:
        raise Place(path).error(str(error)) from None
    if framing.scale and mesh.file_format in _OWN_READERS:
        log.info(
            f"{path}: multiplied by {framing.scale:g}, which leaves ULEN = "
            f"{result.scales.length:g} and GRAV = {result.scales.gravity:g}."
        )
    if result.copies > mesh.copies:
        log.info(f"{path}: its framing breaks a plane of symmetry, so it is mirrored across it.")
    return result


def _format_of(path: Path) -> str:
    """The other formats' modules are imported late, so that a GDF does not wait for them."""
    if path.suffix.lower() == ".gdf":
        return "GDF"
    from impulsea_common.meshes.readers.recognition import format_of

    return format_of(path)


def read_mesh(path: Path, framing: Framing = AS_SAVED) -> Mesh:
    if (kind := _format_of(path)) in _OWN_READERS:
        mesh = _OWN_READERS[kind](path)
    else:
        mesh, framing = _in_metres(path, kind, framing)
    check_count(len(mesh.vertices), path)
    check_coordinates(mesh.vertices, path)
    return framed_file(replace(mesh, file_format=kind), framing, path)


def mesh_of(body: BodyEntry) -> tuple[Mesh, Source]:
    """Framed, and with what messages should call it."""
    if isinstance(body.mesh_file, GivenMesh):
        return body.mesh_file.mesh, body.mesh_file.source
    path = body.mesh_file.find("GDF")
    return read_mesh(path, body.framing), path
