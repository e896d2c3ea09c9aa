"""Reading WAMIT's configuration, potential control (POT) and force control (FRC) files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.patch_keys import plate_ranges
from impulsea_common.decks.records import KEY_LINE, FileName, RecordReader, Value
from impulsea_common.decks.text import read_lines, search_file
from impulsea_common.errors import Place
from impulsea_common.limits import MAX_FREQUENCIES, MAX_HEADINGS
from impulsea_common.units import Array

# Settings that change the problem in a way that a deck cannot say.
_REFUSED = {
    "NEWMDS": "generalized modes; import without them, then see GENMOD and MODE_SHAPES",
    "NPTANK": "internal tanks",
    "IWALLX0": "a wall",
    "IWALLY0": "a wall",
    "CHANNEL_WIDTH": "a channel",
    "ITRIMWL": "a trimmed waterline; trim the mesh itself",
}
_SETTING = re.compile(r"\s*([A-Za-z]\w*)\s*(?:\([\d\s]+\))?\s*=\s*\(?\s*([-+]?[\d.]+)")


def beside(path: Path, *names: str) -> Path | None:
    return next(filter(None, (search_file(path.parent, n, Place(path)) for n in names)), None)


def read_configuration(paths: Sequence[Path]) -> dict[str, int]:
    settings = {}
    for path in paths:
        for number, line in enumerate(read_lines(path), start=1):
            if found := _SETTING.match(line):
                key, digits = found[1].upper(), found[2]
                if key in _REFUSED and digits.strip("+-0."):
                    raise Place(path, number).error(f"{key} cannot be imported: {_REFUSED[key]}")
                if digits.lstrip("+").isdigit():
                    settings[key] = int(digits)
    return settings


def read_patch_keys(paths: Sequence[Path], higher_order: bool, bodies: int) -> list[str]:
    """The lines of the configuration that a PCF takes as they are."""
    sizes, plates = {}, []
    for path in paths:
        for number, line in enumerate(read_lines(path), start=1):
            if not (found := KEY_LINE.match(line)):
                continue
            key, text, place = (
                found[1].upper(),
                re.split("[!#]", found["value"])[0],
                Place(path, number),
            )
            if key == "NPDIPOLE" and (ranges := plate_ranges(text, place)):
                body = f"({found['body'] or 1})" * (bodies > 1)
                plates.append(f"{key}{body} = {' '.join(f'({r.first} {r.last})' for r in ranges)}")
            elif key in ("PANEL_SIZE", "KSPLIN") and higher_order:
                # Zero or less leaves the choice to the SPL file.
                sizes[key] = [n.value for n in leading_numbers(text, place)[0][:1] if n.value > 0]
    return [*(f"{key} = {value:g}" for key, values in sizes.items() for value in values), *plates]


@dataclass(frozen=True)
class Body:
    mesh_file: FileName | None
    placement: Placement
    selected: list[int]


@dataclass(frozen=True)
class Potential:
    """`periods` are as listed: IPERIN says what they are."""

    title: str
    depth: float
    scopes: list[int]
    periods: list[float]
    headings: list[float]
    bodies: list[Body]


def _reals(values: Sequence[Value]) -> list[float]:
    return [value.real for value in values]


def _list(reader: RecordReader, name: str, most: int) -> list[float]:
    """A negative count means that a first value and a step follow."""
    count = reader.record(f"N{name}")[0].whole(-most, most)
    if count >= 0:
        return _reals(reader.record(*(f"{name}({i + 1})" for i in range(count)))) if count else []
    first, step = _reals(reader.record(f"{name}(1)", f"the step of {name}"))
    return [round(first + step * index, 10) + 0.0 for index in range(-count)]


def _scopes(reader: RecordReader) -> list[int]:
    return [value.flag((-1, 0, 1)) for value in reader.record("IRAD", "IDIFF")]


def _modes(reader: RecordReader) -> list[int]:
    return [value.flag() for value in reader.record(*(f"MODE({i})" for i in range(1, 7)))]


def _next_is_a_row_of(reader: RecordReader, *counts: int) -> bool:
    return len(reader.upcoming_numbers()) in counts


def read_potential(path: Path) -> Potential:
    """Version 7's layout, or version 6's for one body (IALTPOT = 1), told apart by their lines."""
    reader = RecordReader(path)
    singles: list[Value] = []
    title, position = reader.title(), [f"XBODY({i})" for i in range(1, 5)]
    while _next_is_a_row_of(reader, 1) and len(singles) < 2:
        singles += reader.record("HBOT")
    if _next_is_a_row_of(reader, 5):
        depth, *at = _reals(reader.record("HBOT", *position))
        if _next_is_a_row_of(reader, 3):
            reader.record("IQUAD", "ILOG", "IDIAG")
        scopes, bodies = _scopes(reader), [Body(None, Placement(*at), _modes(reader))]
        lists = _list(reader, "PER", MAX_FREQUENCIES), _list(reader, "BETA", MAX_HEADINGS)
        return Potential(title, depth, scopes, *lists, bodies)
    depth = (singles or reader.record("HBOT"))[-1].real
    if _next_is_a_row_of(reader, 3):
        reader.record("IQUAD", "ILOG", "IDIAG")
    scopes, bodies = _scopes(reader), []
    lists = _list(reader, "PER", MAX_FREQUENCIES), _list(reader, "BETA", MAX_HEADINGS)
    for _ in range(reader.record("NBODY")[0].whole(1, 50)):
        name, placement = reader.file_name("GDF"), Placement(*_reals(reader.record(*position)))
        bodies.append(Body(name, placement, _modes(reader)))
        if _next_is_a_row_of(reader, 1) and (count := reader.record("NEWMDS")[0]).real:
            raise count.error(f"cannot be imported: {_REFUSED['NEWMDS']}")
    return Potential(title, depth, scopes, *lists, bodies)


@dataclass(frozen=True)
class Force:
    """`centres` has VCG, or three values, for each body. `matrices`: mass, damping, stiffness."""

    title: str
    options: list[int]
    centres: list[list[float]]
    radii: list[Array]
    haskind_headings: list[float]
    density: float | None = None
    matrices: list[Array | None] = field(default_factory=lambda: [None] * 3)


def _square(reader: RecordReader, name: str, size: int) -> Array:
    names = (f"{name}({i + 1},{j + 1})" for i in range(size) for j in range(size))
    return np.reshape(_reals(reader.record(*names, row_length=size)), (size, size))


def _external(reader: RecordReader, flag: str, name: str, size: int) -> Array | None:
    source = reader.record(flag)[0].flag((0, 1, 2))
    if source == 2:
        reader = RecordReader(reader.file_name(f"file of {name}").find(f"file of {name}"))
        reader.title()
    return _square(reader, name, size) if source else None


def _haskind_headings(reader: RecordReader) -> list[float]:
    return _list(reader, "BETAH", MAX_HEADINGS) if reader.has_record() else []


def read_force(path: Path, bodies: int, form: int | None) -> Force:
    """With no IALTFRC, the second form is known by its RHO, which is far above any VCG."""
    reader = RecordReader(path)
    title = reader.title()
    given = reader.record(
        *(f"IOPTN({i + 1})" for i in range(max(9, len(reader.upcoming_numbers()))))
    )
    options = [value.whole(-3, 3) for value in given[:9]]
    if form == 3:
        raise Place(path).error("IALTFRC = 3 cannot be imported; put the bodies in one FRC")
    if options[3] < 0:
        raise given[3].error("holds some modes, which cannot be imported; hold them with MODE")
    first = reader.upcoming_numbers()
    if form == 1 or (form is None and not (first and 900 < first[0].value < 1100)):
        pairs = [
            (_reals(reader.record("VCG")), _square(reader, "XPRDCT", 3)) for _ in range(bodies)
        ]
        centres, radii = (list(part) for part in zip(*pairs, strict=True))
        return Force(title, options, centres, radii, _haskind_headings(reader))
    density = reader.record("RHO")[0].positive()
    places = _reals(
        reader.record(*(f"{axis}CG" for _ in range(bodies) for axis in "XYZ"), row_length=3)
    )
    names = (("IMASS", "EXMASS"), ("IDAMP", "EXDAMP"), ("ISTIF", "EXSTIF"))
    matrices = [_external(reader, flag, name, 6 * bodies) for flag, name in names]
    centres, radii = np.reshape(places, (-1, 3)).tolist(), [np.zeros((3, 3))] * bodies
    return Force(title, options, centres, radii, _haskind_headings(reader), density, matrices)
