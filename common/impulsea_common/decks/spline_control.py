"""WAMIT's optional Spline Control File (its manual, 7.11), which lies beside a GDF."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.patch_keys import HIGHEST_SPLINE_ORDER, Subdivision
from impulsea_common.decks.records import RecordReader, Value
from impulsea_common.decks.text import search_file
from impulsea_common.errors import Place, Source
from impulsea_common.frozen import frozen
from impulsea_common.units import Array

# Each line's names, and the least and the most that it may give.
_LINES = {
    ("NU", "NV"): (1, 1000),
    ("KU", "KV"): (2, HIGHEST_SPLINE_ORDER),
    ("IQUO", "IQVO"): (2, 16),
    ("IQUI", "IQVI"): (2, 16),
}
_LABEL = re.compile(r"\b(NU|KU|IQUO|IQUI)\b", re.IGNORECASE)


@frozen
class SplineControl:
    """Each is (patches, 2), for u and v; None if the file leaves it out."""

    path: Path
    counts: Array | None
    orders: Array | None


def spline_control_beside(mesh: Source) -> Path | None:
    if not (isinstance(mesh, Path) and mesh.is_file()):
        return None
    return search_file(mesh.parent, mesh.stem + ".spl", Place(mesh))


def _kinds(
    reader: RecordReader, rows: list[list[Value]], patches: int, keys: Subdivision
) -> list[str]:
    """What each line gives: as its comment says, or else by what the PCF's keys leave open."""
    labels = [_LABEL.search(reader.lines[row[0].number.line - 1]) for row in rows]
    if all(labels):
        return [label[1].upper() for label in labels if label]
    each, over = divmod(len(rows), patches)
    if over or not 1 <= each <= len(_LINES):
        raise Place(reader.path, len(reader.lines)).error(
            f"there are {len(rows)} lines of numbers for NPATCH = {patches}; give every patch the "
            "same 1 to 4 lines: NU NV, KU KV, IQUO IQVO, IQUI IQVI"
        )
    kinds = [first for first, _ in _LINES]
    for kind, is_set in (("NU", keys.size_place), ("KU", keys.order_place)):
        if is_set and each < len(kinds):
            kinds.remove(kind)
    return kinds[:each] * patches


def read_spline_control(path: Path, patches: int, keys: Subdivision) -> SplineControl:
    """The orders of quadrature are checked, but the solver sets its own."""
    reader, rows = RecordReader(path), []
    if len(reader.upcoming_numbers()) < 2:
        reader.title()
    while reader.upcoming_numbers():
        if len(found := reader.upcoming_numbers()) == 1:
            raise Place(path, found[0].line).error("this line needs two numbers, for u and for v")
        rows.append(reader.record("u", "v"))
    notes = list(reader.remaining_lines())
    if any(len(leading_numbers(*note)[0]) > 1 for note in notes):
        raise notes[0][1].error(f"expected two numbers, found '{notes[0][0].strip()[:40]}'")
    if not rows:
        raise Place(path).error("there is nothing after the title; give NU NV for each patch")
    kinds, tables = _kinds(reader, rows, patches, keys), []
    for names, limits in _LINES.items():
        own = [row for row, kind in zip(rows, kinds, strict=True) if kind == names[0]]
        if 0 < len(own) < patches:
            raise Place(path, len(reader.lines)).error(
                f"{' '.join(names)} is given for {len(own)} patches, but NPATCH is {patches}"
            )
        table = [
            [replace(v, name=name).whole(*limits) for v, name in zip(row, names, strict=True)]
            for row in own[:patches]
        ]
        tables.append(np.array(table) if table else None)
    return SplineControl(path, *tables[:2])
