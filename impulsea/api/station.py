"""Checking the arguments that give a mooring, a wind, a current and a body's drag."""

from os import PathLike
from typing import Any

import numpy as np

from impulsea.api.arguments import flag, numbers, positive
from impulsea_common.decks.mooring_file import read_mooring
from impulsea_common.errors import InputError
from impulsea_common.exposure import COLUMNS, Exposure, Site, Stream, table_of
from impulsea_common.paths import file_path
from impulsea_common.units import Array

MooringFile = str | PathLike[str] | None


def _stream(name: str, given: Any) -> Stream:
    if given is None:
        return Stream()
    try:
        speed, heading = numbers(name, given, (2,)).tolist()
    except InputError:
        raise InputError(f"{name} = {given!r:.40}; give (speed, heading in degrees)") from None
    return Stream(positive(f"the speed of the {name}", speed, or_zero=True), heading)


def site_of(
    loading: Any, mooring: Any, wind: Any, current: Any, line_dynamics: Any = False
) -> Site:
    if loading is None and any(each is not None for each in (mooring, wind, current)):
        raise InputError("a mooring, a wind and a current bear only on motions; give a loading")
    if (dynamic := flag("line_dynamics", line_dynamics)) and mooring is None:
        raise InputError("line_dynamics needs a mooring")
    lines = None if mooring is None else read_mooring(file_path("mooring", mooring))
    return Site(lines, dynamic, _stream("wind", wind), _stream("current", current))


def _table(prefix: str, name: str, given: Any) -> Array:
    """A row's points may stand in tuples of their own."""

    listed = () if given is None else given
    is_table = isinstance(listed, list | tuple | np.ndarray) and getattr(listed, "ndim", 1) > 0
    if not (is_table and all(isinstance(row, list | tuple | np.ndarray) for row in listed)):
        raise InputError(f"{prefix}{name} must be a list of rows, each with {COLUMNS[name][1]}")
    rows = [
        np.hstack([[], *(numbers(f"{prefix}{name}[{index}]", item, (), (-1,)) for item in row)])
        for index, row in enumerate(listed)
    ]
    return table_of(name, rows, lambda row, fault: InputError(f"{prefix}{name}[{row}] {fault}"))


def exposure_of(loading: Any, prefix: str) -> Exposure:
    """`prefix` goes before a field's name in a message."""
    tables = {name: _table(prefix, name, getattr(loading, name)) for name in COLUMNS}
    force = np.zeros(6) if loading.steady_force is None else loading.steady_force
    return Exposure(**tables, steady_force=numbers(f"{prefix}steady_force", force, (6,)))
