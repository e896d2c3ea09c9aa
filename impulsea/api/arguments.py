"""Checking the arguments of the public functions."""

import math
from collections.abc import Collection
from enum import Enum
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_MAGNITUDE, MAX_PANELS
from impulsea_common.units import Array

Choice = TypeVar("Choice", bound=Enum)


def numbers(name: str, given: Any, *shapes: tuple[int, ...]) -> Array:
    """A finite array of one of the shapes, in which -1 stands for any length."""
    try:
        values = np.array(given, float) if not np.iscomplexobj(given) else np.array(math.nan)
    except (TypeError, ValueError, OverflowError):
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


def number(name: str, given: Any) -> float:
    return float(numbers(name, given, ()))


def positive(name: str, given: Any, or_zero: bool = False) -> float:
    value = number(name, given)
    if value < 0 or not (value or or_zero):
        raise InputError(f"{name} = {value:g} must be above zero{' or zero' * or_zero}")
    return value


def positive_or_none(name: str, given: Any) -> float | None:
    return None if given is None else positive(name, given)


def whole(name: str, given: Any, least: int, most: float = math.inf) -> int:
    value = number(name, given)
    if not (value.is_integer() and least <= value <= most):
        upper = f" to {most}" * math.isfinite(most)
        raise InputError(f"{name} = {value:g} must be a whole number from {least}{upper}")
    return int(value)


def listed(name: str, given: Any, most: int) -> Array:
    values = np.atleast_1d(numbers(name, given, (), (-1,)))
    if len(values) > most:
        raise InputError(f"{name} holds {len(values)} values; the limit is {most}")
    return values


def distinct(name: str, given: Any, most: int) -> tuple[float, ...]:
    return tuple(dict.fromkeys((listed(name, given, most) + 0.0).tolist()))


def panel_numbers(name: str, given: Any) -> list[int]:
    return [whole(name, each, 1) for each in listed(name, given, MAX_PANELS)]


def flag(name: str, given: Any) -> bool:
    if not (given is None or isinstance(given, Real | np.bool_)):
        raise InputError(f"{name} = {given!r:.40}; give True or False")
    return bool(given)


def one_of(name: str, given: Any, allowed: Collection[str]) -> str:
    if not (isinstance(given, str) and given in allowed):
        raise InputError(f"{name} = {given!r:.40}; give {' or '.join(map(repr, allowed))}")
    return given


def choice(name: str, given: Any, kind: type[Choice]) -> Choice:
    return kind(one_of(name, given, [each.value for each in kind]))


def of_type(name: str, given: Any, *kinds: type) -> None:
    if not isinstance(given, kinds):
        wanted = " or ".join(f"impulsea.{kind.__name__}" for kind in kinds)
        raise InputError(f"{name} must be an {wanted}; found {given!r:.60}")


def one_or_more(name: str, given: Any, *kinds: type) -> dict[str, Any]:
    """One of the kinds or a list of them, each under the name that a message should give it."""
    items = {name: given}
    if isinstance(given, list | tuple) and given:
        items = {f"{name}[{index}]": item for index, item in enumerate(given)}
    for own, item in items.items():
        of_type(own, item, *kinds)
    return items
