"""A body among others, or one that flexes."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from impulsea.api.arguments import number, numbers, of_type, panel_numbers, whole
from impulsea.api.meshes import Mesh
from impulsea_common.decks.body_entries import (
    MOST_GENERALIZED,
    RIGID_MODES,
    BodyEntry,
    GivenMesh,
    Placement,
    PlateRange,
)
from impulsea_common.decks.columns import read_columns
from impulsea_common.decks.records import GivenFile
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.paths import file_path
from impulsea_common.user_code import blaming, names_in

_SHAPES = Argument("generalized_modes")


@dataclass(frozen=True, eq=False)
class Body:
    """A mesh with its place and its modes, for `solve`.

    `position` is that of the mesh's origin, with z = 0 in the surface, and `turn` is about z, in
    degrees. `modes` names the rigid modes that are free; by default they are those of `solve`.
    `dipoles` lists the panels or patches of no thickness, numbered from 1.

    `generalized_modes` is a number of bending modes of a free-free beam; or a function of arrays
    x, y and z, in the body's axes, that returns one (u, v, w) for each mode; or the path of a table
    or a Python file of shapes, as a deck's MODE_SHAPES names.
    """

    mesh: Mesh
    _: KW_ONLY
    position: ArrayLike = (0.0, 0.0, 0.0)
    turn: float = 0.0
    modes: Sequence[str] | None = None
    generalized_modes: int | Callable[..., Any] | str | os.PathLike[str] = 0
    dipoles: ArrayLike = ()


def mode_numbers(modes: Any, argument: str = "modes") -> tuple[int, ...]:
    try:
        names = (
            list(modes) if isinstance(modes, Iterable) and not isinstance(modes, str) else [modes]
        )
    except TypeError:
        names = [modes]
    for name in names:
        if not (isinstance(name, str) and name in RIGID_MODE_NAMES):
            raise InputError(
                f"{argument}: there is no mode {name!r:.40}; choose from {RIGID_MODE_NAMES}"
            )
    return tuple(mode for mode in RIGID_MODES if RIGID_MODE_NAMES[mode - 1] in names)


def _with_generalized_modes(entry: BodyEntry, given: Any, mesh: Mesh) -> BodyEntry:
    if isinstance(given, str | os.PathLike):
        file = GivenFile(file_path(_SHAPES.name, given), Place(_SHAPES))
        entry, path = replace(entry, shapes_file=file), file.find("file of mode shapes")
        if path.suffix.lower() != ".py":
            given = read_columns(path).values.shape[1] - 1
        elif not callable(given := names_in(path).get("modes")):
            raise Place(path).error("this file must define a function modes(x, y, z)")
    elif callable(given):
        entry = replace(entry, shapes_function=given)
    if callable(given):
        with blaming(_SHAPES):
            given = len(list(given(*mesh.vertices.mean(axis=1).T)))
    fewest = int(bool(entry.shapes_file or entry.shapes_function))
    return replace(entry, generalized=whole(_SHAPES.name, given, fewest, MOST_GENERALIZED))


def entry_of(body: Body, name: str, modes: tuple[int, ...], alone: bool) -> BodyEntry:
    """`name` is the body's argument, and `modes` are those of `solve`."""
    of_type("mesh", body.mesh, Mesh)
    source, place = body.mesh._source, Place(Argument(name))
    plates, of_plates = panel_numbers("dipoles", body.dipoles), Place(Argument("solve"))
    x, y, z = numbers("position", body.position, (3,)).tolist()
    entry = BodyEntry(
        GivenMesh(
            body.mesh._listed,
            source if alone or not isinstance(source, Argument) else place.path,
            place,
        ),
        Placement(x, y, z, number("turn", body.turn)),
        modes if body.modes is None else mode_numbers(body.modes),
        plates=tuple(PlateRange(each, each, of_plates if alone else place) for each in plates),
    )
    return _with_generalized_modes(entry, body.generalized_modes, body.mesh)
