"""Generalized modes: the free-free beam's, or the user's from a table or a Python function."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.potential_control import BodyEntry
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, Unit, conversion, length_unit_for
from impulsea_common.errors import Argument, Place, Source
from impulsea_common.units import Array
from impulsea_common.user_code import blaming, names_in
from potent.setup.mode_data import ModeShapes

if TYPE_CHECKING:
    from impulsea_common.decks.columns import Columns

_DIRECTIONS = ("axial", "lateral", "vertical", "twist")


def beam_roots(count: int) -> Array:
    """Of cos(2 k) cosh(2 k) = 1, for a beam from -1 to 1."""
    order = np.arange(count)
    start = (2 * order + 3) * np.pi / 4
    roots = start
    for _ in range(30):
        roots = start + (-1.0) ** order * np.arcsin(1 / np.cosh(np.minimum(2 * roots, 99))) / 2
    return roots


def beam_shapes(positions: Array, count: int) -> Array:
    """(modes, positions): the dry modes, each 1 at the forward end, where the position is 1."""
    roots, signs = beam_roots(count)[:, None], (-1.0) ** np.arange(count)[:, None]
    waves = np.where(
        signs > 0,
        np.cos(roots * positions) / np.cos(roots),
        np.sin(roots * positions) / np.sin(roots),
    )
    ends = np.exp(roots * (positions - 1)) + signs * np.exp(-roots * (positions + 1))
    return (waves + ends / (1 + signs * np.exp(-2 * roots))) / 2


def _beam(count: int, stern: float, bow: float) -> ModeShapes:
    def shapes(points: Array) -> Array:
        deflections = beam_shapes((2 * points[:, 0] - stern - bow) / (bow - stern), count)
        return deflections[..., None] * [0.0, 0.0, 1.0]

    return shapes


def _directions(table: "Columns", count: int, unit: Unit | None) -> list[int]:
    """How each mode moves, by its heading. `unit` is the deck's length."""
    directions = []
    for column in table.headings[1 : count + 1]:
        word = re.split("[^a-z]", column.name)[0]
        directions.append(word if word in _DIRECTIONS else "vertical")
        # A mode's scale is the user's choice, which its mass and stiffness share.
        if column.unit and column.unit != unit and column.unit.symbol != "rad":
            log.warning(
                f"{table.path}: '{column.name}' is in {column.unit.symbol}, but is not converted. "
                "A mode's values are taken in the mesh's unit, and a twist in radians, for an "
                "amplitude of 1; its mass and stiffness must be for that scale."
            )
    log.info(f"{table.path}: the modes are taken as {', '.join(directions)}.")
    return [_DIRECTIONS.index(direction) for direction in directions]


def _from_table(
    path: Path, count: int, ends: tuple[float, float], length: float, unit: Unit | None
) -> ModeShapes:
    from scipy.interpolate import CubicSpline

    from impulsea_common.decks.columns import read_columns

    table = read_columns(path)
    table.require_rising("x")
    factor = conversion(table.unit(0, "length"), unit, "x", Place(path))
    x, (stern, bow) = factor * table.values[:, 0] / length, ends
    if table.values.shape[1] <= count:
        raise table.place(0).error(
            f"GENMOD = {count} needs x and then {count} columns, one for each mode"
        )
    if x[0] > stern + 0.01 * (bow - stern) or x[-1] < bow - 0.01 * (bow - stern):
        raise Place(path).error(
            f"x runs from {x[0] * length:g} to {x[-1] * length:g}, but the hull from "
            f"{stern * length:g} to {bow * length:g}; give x in the mesh's own coordinates"
        )
    kinds = _directions(table, count, unit)
    spline = CubicSpline(x, table.values[:, 1 : count + 1])

    def shapes(points: Array) -> Array:
        twist = length * np.cross([1.0, 0.0, 0.0], points)
        directions = np.array([*np.broadcast_to(np.eye(3)[:, None], (3, *points.shape)), twist])
        return spline(points[:, 0]).T[..., None] * directions[kinds]

    return shapes


def _from_function(function: object, path: Source, count: int, length: float) -> ModeShapes:
    if not callable(function):
        raise Place(path).error("this file must define a function modes(x, y, z)")

    def shapes(points: Array) -> Array:
        with blaming(path):
            listed = function(*(length * points.T))
            values = np.array(
                [[np.broadcast_to(part, len(points)) for part in mode] for mode in listed], float
            )
        if values.shape[:2] != (count, 3) or not np.isfinite(values).all():
            raise Place(path).error(
                f"modes(x, y, z) must return GENMOD = {count} modes, each three finite "
                "displacements"
            )
        return values.swapaxes(1, 2)

    return shapes


def mode_shapes(
    entry: BodyEntry, vertices: Array, length: float, gravity: float = STANDARD_GRAVITY
) -> ModeShapes | None:
    """`vertices` are the body's, in its own axes and the internal units; then ULEN and GRAV."""
    if not entry.generalized:
        return None
    ends = float(vertices[..., 0].min()), float(vertices[..., 0].max())
    if entry.shapes_function:
        source = Argument("generalized_modes")
        return _from_function(entry.shapes_function, source, entry.generalized, length)
    if entry.shapes_file is None:
        return _beam(entry.generalized, *ends)
    path = entry.shapes_file.find("file of mode shapes")
    if path.suffix.lower() == ".py":
        return _from_function(names_in(path).get("modes"), path, entry.generalized, length)
    return _from_table(path, entry.generalized, ends, length, length_unit_for(gravity))
