"""The Geometric Data File (manual 4.3), with flat panels or with WAMIT's patches."""

from pathlib import Path

from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.records import RecordReader
from impulsea_common.decks.vertices import read_vertices
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_FACETS
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.readers.scanning import all_rows
from impulsea_common.meshes.subdividing import mesh_of_patches
from impulsea_common.patches.reading import read_patches
from impulsea_common.units import Array, Scales


def _read_scales(reader: RecordReader) -> Scales:
    length, gravity = reader.record("ULEN", "GRAV")
    if length.real <= 1e-5:
        raise length.error("is not allowed; give a length above 1e-5")
    return Scales(length.real, gravity.positive())


def read_extended_geometry(path: Path) -> tuple[Mesh, Placement | None]:
    """An XGF (manual 4.8), which is a GDF with a line that places it; or a plain GDF."""
    reader = RecordReader(path)
    title, scales, placement = reader.title(), _read_scales(reader), None
    if len(reader.upcoming_numbers()) > 2:
        placement = Placement(
            *(v.real for v in reader.record(*(f"XBODYS({i})" for i in range(1, 5))))
        )
    return _read_panels(reader, title, scales), placement


def _plain_vertices(reader: RecordReader, count: int) -> Array | None:
    """None unless the rest of the file is just the vertices, whole on each line."""
    if not (upcoming := reader.upcoming_numbers()):
        return None
    text = "\n".join(reader.lines[upcoming[0].line - 1 :]).encode("ascii", "replace")
    try:
        rows = all_rows(reader.path, text)
    except InputError:
        return None
    plain = len(rows.values) == 12 * count and not (rows.counts % 3).any()
    return rows.values.reshape(count, 4, 3) if plain else None


def _read_panels(reader: RecordReader, title: str, scales: Scales) -> Mesh:
    symmetry = Symmetry(*(bool(value.flag()) for value in reader.record("ISX", "ISY")))
    if len(reader.upcoming_numbers()) == 2:
        return mesh_of_patches(title, scales, symmetry, read_patches(reader, symmetry))
    count = reader.record("NP")[0].whole(1, MAX_FACETS)
    # The reader that knows every quirk of a GDF is thirty times slower.
    vertices = _plain_vertices(reader, count)
    vertices = read_vertices(reader, count, "NP") if vertices is None else vertices
    return Mesh(title, scales, symmetry, vertices)


def read_gdf(path: Path) -> Mesh:
    reader = RecordReader(path)
    return _read_panels(reader, reader.title(), _read_scales(reader))


def gdf_text(mesh: Mesh) -> str:
    """The file for a mesh, with one vertex to a line."""
    lines = [
        " ".join(mesh.title.split()),
        f"{mesh.scales.length:.10g} {mesh.scales.gravity:.10g}   ULEN GRAV",
        f"{mesh.symmetry.x:d} {mesh.symmetry.y:d}   ISX ISY",
        f"{len(mesh.vertices)}   NP",
    ]
    lines += [f"{x:.10g} {y:.10g} {z:.10g}" for x, y, z in mesh.vertices.reshape(-1, 3) + 0.0]
    return "\n".join(lines) + "\n"
