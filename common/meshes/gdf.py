"""The Geometric Data File (manual 4.3)."""

import re
from pathlib import Path

import numpy as np

from common.console import log
from common.decks.body_entries import Placement
from common.decks.keys import not_built
from common.decks.numbers import Number, leading_numbers
from common.decks.records import RecordReader
from common.errors import Place
from common.geometry.symmetry import Symmetry
from common.limits import MAX_PANELS
from common.meshes.mesh import Mesh
from common.units import Array, Scales

_PER_PANEL = 12


def _read_panel_count(reader: RecordReader) -> int:
    upcoming = reader.upcoming_numbers()
    if len(upcoming) == 2 and not upcoming[1].after_bare_comma:
        raise not_built(
            Place(reader.path, upcoming[0].line),
            f"a higher-order GDF (NPATCH = {upcoming[0].text}, IGDEF = {upcoming[1].text})",
            "export the body as flat panels",
        )
    return reader.record("NP")[0].whole(1, MAX_PANELS)


def _without_panel_numbers(numbers: list[Number], count: int) -> list[Number]:
    """Some programs end each panel's last line with the panel's number."""
    stride = _PER_PANEL + 1
    labels = range(_PER_PANEL, min(count * stride, len(numbers)), stride)
    numbered = len(numbers) > _PER_PANEL + 1 and all(
        numbers[index].text.isdigit()
        and numbers[index].value > 0
        and numbers[index - 1].line == numbers[index].line
        and (index + 1 == len(numbers) or numbers[index + 1].line > numbers[index].line)
        for index in labels
    )
    if not numbered or len({numbers[index].value for index in labels}) < max(len(labels), 2):
        return numbers
    return [number for index, number in enumerate(numbers) if index % stride != _PER_PANEL]


def _odd_line(numbers: list[Number]) -> int | None:
    """In a file laid out by vertex or by panel, the one line that breaks the pattern."""
    lines, lengths = np.unique([number.line for number in numbers], return_counts=True)
    odd = lines[lengths % 3 != 0]
    return int(odd[0]) if len(odd) == 1 and len(lines) > 4 else None


def _read_vertices(reader: RecordReader, count: int) -> Array:
    numbers: list[Number] = []
    for line, place in reader.remaining_lines():
        found, word = leading_numbers(line, place)
        damaged = not found or re.match(r"[-+.]?\d|(?i:[-+]?(nan|inf))|\*", word)
        if word and damaged and len(numbers) + len(found) < _PER_PANEL * count:
            raise place.error(f"expected a vertex coordinate, found '{word[:40]}'")
        numbers += found
    numbers = _without_panel_numbers(numbers, count)
    needed = _PER_PANEL * count
    odd = _odd_line(numbers[:needed])
    if odd and odd < numbers[:needed][-1].line:
        raise Place(reader.path, odd).error(
            "this line does not hold whole vertices (x y z), though the others do"
        )
    if len(numbers) < needed:
        raise Place(reader.path, len(reader.lines)).error(
            f"the file ends early: NP is {count}, but it holds {len(numbers) // _PER_PANEL} "
            "whole panels. Correct NP, or export the mesh again"
        )
    if extra := (len(numbers) - needed) // _PER_PANEL:
        place = Place(reader.path, numbers[needed].line)
        log.warning(f"{place}: {extra} more panel(s) follow the NP = {count} that are read.")
    return np.array([number.value for number in numbers[:needed]]).reshape(count, 4, 3)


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


def _read_panels(reader: RecordReader, title: str, scales: Scales) -> Mesh:
    symmetry = Symmetry(*(bool(value.flag()) for value in reader.record("ISX", "ISY")))
    return Mesh(title, scales, symmetry, _read_vertices(reader, _read_panel_count(reader)))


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
