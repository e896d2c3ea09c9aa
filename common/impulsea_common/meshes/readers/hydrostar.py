"""The hull in a Hydrostar mesh file."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.records import RecordReader
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.errors import Place
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.findings import counted
from impulsea_common.meshes.readers.cells import check_count
from impulsea_common.meshes.readers.surface import Surface

# The ranges of panels under and above the water. Others are tanks, lids and control surfaces.
_HULL = ("NUMPANEL", "NUMFHULL", "NUMFPONT")
_MOVES = ("TRANS", "ROTA", "NODE0", "COEFZ0")
_SETTINGS = ("NBBODY", "SYMMETRY", "ZFSURFACE", "GRAVITY")
_SYMMETRIES = {0: Symmetry(), 1: Symmetry(y=True), 2: Symmetry(x=True, y=True)}


@dataclass
class _Model:
    nodes: dict[float, list[float]] = field(default_factory=dict)
    panels: dict[float, list[list[float]]] = field(default_factory=dict)
    ranges: list[tuple[float, float, Place]] = field(default_factory=list)
    settings: dict[str, float] = field(default_factory=dict)

    def add_node(self, values: list[float], place: Place) -> None:
        if len(values) != 4:
            raise place.error("expected a node's number, x, y and z")
        if values[0] in self.nodes:
            raise place.error(f"node {values[0]:g} is listed twice")
        self.nodes[values[0]] = values[1:]

    def add_panel(self, values: list[float], numbered: bool, place: Place) -> None:
        number, corners = (values[0], values[1:]) if numbered else (len(self.panels) + 1, values)
        if len(corners) not in (3, 4):
            raise place.error("expected 3 or 4 nodes, after the panel's number in PANEL TYPE 1")
        if number in self.panels:
            raise place.error(f"panel {number:g} is listed twice")
        if missing := set(corners) - self.nodes.keys():
            raise place.error(f"this panel uses node {min(missing):g}, which is not listed above")
        self.panels[number] = [self.nodes[node] for node in [*corners, corners[-1]][:4]]

    def add_keyword(self, key: str, rest: str, place: Place) -> None:
        name = key.removesuffix("_BODY")
        if name not in (*_HULL, *_MOVES, *_SETTINGS):
            return
        values = [number.value for number in leading_numbers(rest, place)[0]]
        if not values or (name in _HULL and len(values) != 3):
            wanted = "the body, its first panel and its last" if name in _HULL else "a number"
            raise place.error(f"expected {wanted} after {key}")
        if name in (*_HULL, "NBBODY") and values[0] != 1:
            raise place.error("a mesh file is one body; save each body in a file of its own")
        if name in _MOVES and any(values[key != name :]):
            raise place.error(f"{key} cannot be read; remove it, and place the body by framing it")
        if name == "SYMMETRY" and values[-1] not in _SYMMETRIES:
            raise place.error(f"{key} is {values[-1]:g}; give 0, 1 or 2")
        if name in _HULL:
            self.ranges.append((values[1], values[2], place))
        self.settings[name] = values[-1]


def _read_model(path: Path) -> _Model:
    reader, model, section, numbered = RecordReader(path), _Model(), "", False
    for line, place in reader.remaining_lines():
        key, rest = re.split(r"[\s:]+", line.strip().upper() + " ", maxsplit=1)
        if key == "ENDFILE":
            break
        if key.startswith("END"):
            section = ""
        elif key in ("COORDINATES", "PANEL"):
            section, numbered = key, re.match(r"TYPE\s*1", rest) is not None
        elif not section:
            model.add_keyword(key, rest, place)
        else:
            numbers, word = leading_numbers(line, place)
            if word and (len(numbers) < 3 or not word[0].isalpha() or word.lower() == "nan"):
                raise place.error(f"expected a number or END{section}, found '{word[:40]}'")
            values = [number.value for number in numbers] or [0.0]
            if section == "PANEL":
                model.add_panel(values, numbered, place)
            else:
                model.add_node(values, place)
    if section:
        raise Place(path, len(reader.lines)).error(f"the file ends early, before END{section}")
    return model


def read_hydrostar(path: Path) -> Surface:
    model = _read_model(path)
    check_count(len(model.panels), path)
    numbers = np.array(list(model.panels))
    kept = np.full(len(numbers), not model.ranges)
    for first, last, place in model.ranges:
        within = (numbers >= first) & (numbers <= last) & (last > 0)
        if last > 0 and within.sum() < last - first + 1:
            raise place.error(f"the file lacks some of the panels {first:g} to {last:g}")
        kept |= within
    if count := int((~kept).sum()):
        log.info(f"{path}: left out {counted(count, 'panel')} of tanks, lids or control surfaces.")
    gravity = model.settings.get("GRAVITY")
    return Surface(
        np.array(list(model.panels.values()))[kept],
        length_unit_for(gravity) if gravity else None,
        _SYMMETRIES[int(model.settings.get("SYMMETRY", 0))],
        model.settings.get("ZFSURFACE", 0.0),
        gravity,
    )
