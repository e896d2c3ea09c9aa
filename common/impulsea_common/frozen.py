"""Frozen dataclasses that are quick to define.

The standard decorator compiles up to six methods for each class, in every run. For the classes that
potent and respon import, that takes longer than importing numpy. Here only `__init__` is compiled,
and the other methods are shared.
"""

from dataclasses import FrozenInstanceError, dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


def _set_once(self: Any, name: str, value: Any) -> None:
    if name in self.__dict__ or name not in self.__dataclass_fields__:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")
    self.__dict__[name] = value


def _never_delete(self: Any, name: str) -> None:
    raise FrozenInstanceError(f"cannot delete field {name!r}")


def _text(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def frozen(cls: Class) -> Class:
    """As `dataclass(frozen=True, eq=False)`: an instance equals only itself."""
    # Without a docstring, the standard decorator takes as long again to make one.
    cls.__doc__ = cls.__doc__ or cls.__name__
    dataclass(cls, repr=False, eq=False)
    shared = {"__setattr__": _set_once, "__delattr__": _never_delete, "__repr__": _text}
    for name, method in shared.items():
        if name not in vars(cls):
            setattr(cls, name, method)
    return cls


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen_value(cls: Class) -> Class:
    """As `dataclass(frozen=True)`: instances are equal if their fields are."""
    names = [each.name for each in fields(frozen(cls)) if each.compare]

    def values(self: Any) -> tuple[Any, ...]:
        return tuple([getattr(self, name) for name in names])

    def equals(self: Any, other: Any) -> Any:
        return values(self) == values(other) if type(other) is type(self) else NotImplemented

    for name, method in {"__eq__": equals, "__hash__": lambda self: hash(values(self))}.items():
        setattr(cls, name, method)
    return cls
