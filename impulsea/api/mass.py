"""Checking a mass distribution that is given as an argument."""

from os import PathLike
from typing import Any

import numpy as np

from impulsea.api.arguments import numbers
from impulsea_common.decks.records import GivenFile
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.loading.blocks import MassBlocks, blocks_of, fault_of
from impulsea_common.paths import file_path

_FORM = "(x_aft, x_fore, mass), perhaps followed by y and z, and then by a roll radius"


def _row(name: str, given: Any) -> list[float]:
    """None, in place of y, z or the roll radius, leaves that to the Loading."""
    if not isinstance(given, list | tuple | np.ndarray) or len(given) not in (3, 5, 6):
        raise InputError(f"{name} = {given!r:.60}; give {_FORM}")
    row = [
        np.nan if value is None and index > 2 else float(numbers(name, value, ()))
        for index, value in enumerate([*given, None, None, None][:6])
    ]
    if fault := fault_of(np.array(row)):
        raise InputError(f"{name}: {fault}")
    return row


def distribution_of(name: str, given: Any) -> MassBlocks | GivenFile | None:
    if given is None:
        return None
    if isinstance(given, str | PathLike):
        return GivenFile(file_path(name, given), Place(Argument(name)))
    try:
        items = list(np.asarray(given) if hasattr(given, "__array__") else given)
    except TypeError:
        raise InputError(f"{name} must be a file, or a list of blocks {_FORM}") from None
    rows = np.reshape([_row(f"{name}[{i}]", item) for i, item in enumerate(items)], (-1, 6))
    if not rows[:, 2].sum() > 0:
        raise InputError(f"{name} holds no mass")
    return blocks_of(rows)
