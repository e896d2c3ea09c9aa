"""The panels of an AQWA data file, which is laid out in fixed columns."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.stated_units import Unit, length_unit_for, unit_named
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_FACETS
from impulsea_common.meshes.findings import counted
from impulsea_common.meshes.readers.cells import check_count
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.units import Array

_UNIT_SYSTEM = re.compile(r"UNIT SYSTEM\s*:.*,\s*([A-Z]+)")
_CORNERS = {"QPPL": 4, "TPPL": 3}
_MORISON = ("TUBE", "STUB", "DISC")
# A coordinate record's start, and the steps to the nodes that it generates.
_COORDINATES = tuple(slice(start, start + 10) for start in range(20, 80, 10))


def _number(text: str, place: Place, wanted: str, blank: float | None = None) -> float:
    if blank is not None and not text.strip():
        return blank
    numbers, word = leading_numbers(text, place)
    if len(numbers) != 1 or word or "," in text:
        raise place.error(f"expected {wanted} in its columns, found '{text.strip()}'")
    return numbers[0].value


@dataclass
class _Model:
    unit: Unit | None = None
    gravity: float | None = None
    waterline: float | None = None
    gravity_height: float | None = None
    structure: str = ""
    cards: set[str] = field(default_factory=set)
    nodes: dict[tuple[int, float], Array] = field(default_factory=dict)
    masses: list[Array] = field(default_factory=list)
    panels: list[list[Array]] = field(default_factory=list)
    diffracting: list[bool] = field(default_factory=list)
    owner: int = 0

    def add_coordinates(self, line: str, place: Place) -> None:
        if line[6:10] == "NOD5":
            self.cards.add("NOD5")
        elif line[6:10] == "STRC":
            self.owner = int(_number(line[10:], place, "a structure's number"))
        elif line[6:].strip():
            split = 11 if "NOD5" in self.cards else 10
            first = _number(line[6:split], place, "a node's number")
            count = _number(line[split:15], place, "a count of nodes, or blanks,", 1) or 1
            step = _number(line[15:20], place, "a step in the node's number, or blanks,", 1) or 1
            spans = _COORDINATES if count > 1 else _COORDINATES[:3]
            values = np.array([_number(line[span], place, "a coordinate", 0) for span in spans])
            if not 0 < count < 1e5 or line[50:51].strip() * (count == 1):
                raise place.error("this is no plain coordinate record; check its columns")
            for index in range(int(count)):
                if (key := (self.owner, first + index * step)) in self.nodes:
                    raise place.error(f"node {key[1]:g} is listed twice")
                self.nodes[key] = values[:3] + (index * values[3:] if index else 0)

    def _elements(self, line: str, corners: int, place: Place) -> list[list[Array]]:
        """From `(count)(node)(node)...`, where a node may have a step: `(node,step)`."""
        text = line[10:].replace(" ", "")
        groups = re.findall(r"\((-?\d{1,6})(?:,(-?\d{1,6}))?\)", text)[: 1 + corners]
        plain = re.match(rf"[^(]*\(\d+\)(\(\d+(,-?\d+)?\)){{{corners}}}", text)
        if not plain or len(groups) <= corners or len(self.panels) > MAX_FACETS:
            raise place.error(f"expected (count) and {corners} of (node) or (node,step)")

        def node(number: int) -> Array:
            for owner in (int(self.structure), 0):
                if (owner, number) in self.nodes:
                    return self.nodes[owner, number]
            raise place.error(f"this element uses node {number}, which the file does not list")

        return [
            [node(int(first) + index * int(step or 0)) for first, step in groups[1:]]
            for index in range(int(groups[0][0]))
        ]

    def add_element(self, line: str, place: Place) -> None:
        self.cards.add(card := line[6:10])
        if card in _CORNERS:
            found = self._elements(line, _CORNERS[card], place)
            self.panels += [[*panel, panel[-1]][:4] for panel in found]
            self.diffracting += ["DIFF" in line[10:20]] * len(found)
        elif card == "PMAS":
            self.masses += [point for (point,) in self._elements(line, 1, place)]
        elif card == "ZLWL":
            self.waterline = _number(re.sub("[()]", " ", line[10:]), place, "the waterline")
        elif card == "MSTR":
            raise place.error("MSTR cannot be read; remove it, and place the body by framing it")
        elif re.match(r".{0,12}[QT]PPL", line):
            raise place.error("QPPL or TPPL must stand in columns 7 to 10")


def _read_model(path: Path) -> _Model:
    model, category, lines = _Model(), "", read_lines(path)
    for number, text in enumerate(lines, 1):
        line, place = text.upper(), Place(path, number)
        if line.startswith("*") or not line.strip():
            if stated := _UNIT_SYSTEM.search(line):
                model.unit = unit_named(stated[1])
            continue
        if not line[6:10].strip() and re.match(r"COOR|ELM\d|EL\d\d", line[10:14]):
            category = line[10:14]
            if category != "COOR" and model.structure:
                raise place.error(
                    "a second structure starts here, and a mesh file is one body; save a copy for "
                    "each, with the other ELM categories removed"
                )
            model.structure = "" if category == "COOR" else category.lstrip("ELM")
        elif category == "COOR":
            model.add_coordinates(line, place)
        elif category:
            model.add_element(line, place)
        elif line[6:10] == "ACCG":
            model.gravity = _number(line[10:20], place, "the gravity")
        elif line[6:10] == "ZCGE":
            model.gravity_height = _number(line[10:], place, "ZCGE")
        category = "" if line[1:4] == "END" else category
    if category:
        raise Place(path, len(lines)).error(f"the file ends early: {category} has no END")
    return model


def _waterline(model: _Model, path: Path) -> float:
    """ZCGE is the height of the centre of gravity over the water."""
    if model.waterline is not None or model.gravity_height is None:
        return model.waterline or 0.0
    if len(model.masses) != 1 or model.cards & {"TUBE", "STUB", "PBOY"}:
        raise Place(path).error(
            "ZCGE sets the waterline from the centre of several masses; add a ZLWL record"
        )
    return float(model.masses[0][2]) - model.gravity_height


def read_aqwa(path: Path) -> Surface:
    model = _read_model(path)
    check_count(len(model.panels), path)
    vertices, waterline = np.array(model.panels), _waterline(model, path)
    heights = (vertices[..., 2] - waterline) / (np.ptp(vertices) or 1.0)
    if count := int((~np.array(model.diffracting) & (heights.max(axis=1) < -ROUNDING)).sum()):
        log.warning(f"{path}: {counted(count, 'wet panel')} without DIFF will diffract here.")
    if members := sorted(model.cards.intersection(_MORISON)):
        log.warning(f"{path}: its Morison elements ({', '.join(members)}) are left out.")
    lids = (np.abs(heights) <= ROUNDING).all(axis=1) & bool(model.cards & {"ILID", "VLID"})
    if lids.any():
        log.info(f"{path}: left out {counted(int(lids.sum()), 'panel')} of AQWA's lids.")
    unit = model.unit or (length_unit_for(model.gravity) if model.gravity else None)
    # SYMX is symmetry about the x axis, so its plane is y = 0.
    symmetry = Symmetry(x="SYMY" in model.cards, y="SYMX" in model.cards)
    return Surface(vertices[~lids], unit, symmetry, waterline, model.gravity)
