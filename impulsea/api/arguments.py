"""Checking the arguments of the public functions."""

import math
from typing import Any

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_MAGNITUDE
from impulsea_common.units import Array


def numbers(name: str, given: Any, *shapes: tuple[int, ...]) -> Array:
    """A finite array of one of the shapes, in which -1 stands for any length."""
    try:
        values = np.array(given, float) if not np.iscomplexobj(given) else np.array(math.nan)
    except (TypeError, ValueError):
        values = np.array(math.nan)
    if not (np.abs(values) <= MAX_MAGNITUDE**2).all():
        raise InputError(f"{name} must hold finite real numbers; found {given!r:.60}")
    for shape in shapes:
        if len(shape) == values.ndim and all(
            wanted in (-1, size) for wanted, size in zip(shape, values.shape, strict=True)
        ):
            return values
    wanted = " or ".join(
        str(shape).replace("-1", "n") if shape else "one number" for shape in shapes
    )
    raise InputError(f"{name} has the shape {values.shape}; give {wanted}")


def positive(name: str, given: Any, or_zero: bool = False) -> float:
    value = float(numbers(name, given, ()))
    if value < 0 or not (value or or_zero):
        raise InputError(f"{name} = {value:g} must be above zero{' or zero' * or_zero}")
    return value


def listed(name: str, given: Any, most: int) -> Array:
    values = np.atleast_1d(numbers(name, given, (), (-1,)))
    if len(values) > most:
        raise InputError(f"{name} holds {len(values)} values; the limit is {most}")
    return values


def of_type(name: str, given: Any, kind: type) -> None:
    if not isinstance(given, kind):
        raise InputError(f"{name} must be an impulsea.{kind.__name__}; found {given!r:.60}")
