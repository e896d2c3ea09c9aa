"""The part of a PCF that lists the bodies and chooses their modes."""

from collections.abc import Callable
from dataclasses import field
from typing import Any

from impulsea_common.decks.records import NamedFile, RecordReader
from impulsea_common.errors import Place, Source
from impulsea_common.frozen import frozen_value
from impulsea_common.meshes.framing import AS_SAVED, Framing
from impulsea_common.meshes.mesh import Mesh

RIGID_MODES = (1, 2, 3, 4, 5, 6)
MOST_BODIES, MOST_GENERALIZED = 50, 100


@frozen_value
class Placement:
    """XBODY: the body's origin in the earth's frame, and its turn about z in degrees."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    turn: float = 0.0


@frozen_value
class PlateRange:
    """Panels or patches of no thickness, by their numbers in the mesh file."""

    first: int
    last: int
    place: Place


@frozen_value
class GivenMesh:
    """A mesh that is already in memory. `source` is where it came from."""

    mesh: Mesh
    source: Source
    place: Place

    def search(self) -> None:
        """It has no file to be read."""


@frozen_value
class BodyEntry:
    """`selected` are its rigid modes with MODE = 1.

    With no file or function of shapes, it bends as a beam. With `panels`, its mesh is repanelled
    to about so many.
    """

    mesh_file: NamedFile | GivenMesh
    placement: Placement = field(default_factory=Placement)
    selected: tuple[int, ...] = RIGID_MODES
    generalized: int = 0
    shapes_file: NamedFile | None = None
    plates: tuple[PlateRange, ...] = ()
    framing: Framing = AS_SAVED
    panels: int | None = None
    shapes_function: Callable[..., Any] | None = None


def modes_of(entries: tuple[BodyEntry, ...], every: bool) -> tuple[int, ...]:
    """All the modes, or the selected and the generalized ones, numbered through the bodies."""
    modes: list[int] = []
    first = 0
    for entry in entries:
        own = [*(RIGID_MODES if every else entry.selected), *range(7, 7 + entry.generalized)]
        modes += [first + mode for mode in own]
        first += 6 + entry.generalized
    return tuple(modes)


@frozen_value
class BodyList:
    """`radiation` and `diffraction` are IRAD and IDIF."""

    entries: tuple[BodyEntry, ...]
    radiation: int
    diffraction: int
    place: Place

    def modes(self, scope: int) -> tuple[int, ...]:
        return modes_of(self.entries, every=scope > 0) if scope >= 0 else ()


def _read_selection(reader: RecordReader) -> tuple[tuple[int, ...], int]:
    values = reader.record(*(f"MODE({mode})" for mode in RIGID_MODES), optional="GENMOD")
    selected = tuple(mode for mode in RIGID_MODES if values[mode - 1].flag())
    upcoming = reader.upcoming_numbers()
    if len(values) == len(RIGID_MODES) and len(upcoming) == 1 and upcoming[0].text.isdigit():
        values += reader.record("GENMOD")
    return selected, values[-1].whole(0, MOST_GENERALIZED) if len(values) > len(RIGID_MODES) else 0


def read_bodies(reader: RecordReader) -> BodyList:
    """IRAD and IDIF may stand once or for each body, and so may the MODE line."""
    count = reader.record("NBODY")[0].whole(1, MOST_BODIES)
    placed = []
    selections: list[tuple[tuple[int, ...], int]] = []
    scopes: tuple[int, ...] = ()
    place = Place(reader.path)
    for index in range(count):
        mesh_file = reader.file_name("GDF")
        position = reader.record(*(f"XBODY({i})" for i in range(1, 5)))
        placed.append((mesh_file, Placement(*(value.real for value in position))))
        last = index == count - 1
        if len(reader.upcoming_numbers()) == 2 or (last and not scopes):
            values = reader.record("IRAD", "IDIF")
            found, place = tuple(value.flag((-1, 0, 1)) for value in values), values[0].place
            if scopes and found != scopes:
                raise place.error("IRAD and IDIF must be the same for every body")
            scopes = found
        if last and not selections:
            selections.append(_read_selection(reader))
        while len(selections) <= index and len(reader.upcoming_numbers()) >= len(RIGID_MODES):
            selections.append(_read_selection(reader))
    if len(selections) not in (1, count):
        raise place.error(f"give one MODE line for all {count} bodies, or one for each")
    pairs = zip(placed, selections * (count // len(selections)), strict=True)
    entries = tuple(BodyEntry(*where, *selection) for where, selection in pairs)
    return BodyList(entries, scopes[0], scopes[1], place)
