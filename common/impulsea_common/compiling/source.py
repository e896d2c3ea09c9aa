"""A function that waits to be compiled, and a digest of all that its machine code depends on."""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = {type(None), bool, int, float, complex, str, bytes}


class Source:
    """`targetoptions` are numba's, or None for an intrinsic. The names are numba's too."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any] | None) -> None:
        self.py_func, self.targetoptions = function, options


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def globals_of(function: Any) -> dict[str, Any]:
    """Those that it names. An attribute that shares a global's name does no harm."""
    known = function.__globals__
    return {name: known[name] for name in _names_in(function.__code__) if name in known}


def _parts_of_function(function: FunctionType) -> list[Any]:
    named = globals_of(function)
    names = list(_names_in(function.__code__))
    # Only what a module already holds, as asking for more can import it.
    attributes = [
        [known[name] for name in names if name in known]
        for module in named.values()
        if isinstance(module, ModuleType) and module is not np and (known := vars(module))
    ]
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, named, attributes, enclosed]


def _spelled(value: Any, seen: dict[int, int]) -> Any:
    """Plain values whose `repr` is the same in every run, and differs if the code would."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, FunctionType):
        if id(value) in seen:
            return seen[id(value)]
        seen[id(value)] = len(seen)
        return _spelled(_parts_of_function(value), seen)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _spelled(value.co_consts, seen)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.strides, hashlib.sha256(value.tobytes()).digest()
    if isinstance(value, dict):
        return _spelled(list(value.items()), seen)
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", ()), [_spelled(each, seen) for each in value]
    if isinstance(value, ModuleType | type):
        return value.__name__, getattr(value, "_fields", ()) if isinstance(value, type) else ()
    if hasattr(value, "py_func"):
        return _spelled((value.py_func, value.targetoptions), seen)
    return type(value).__name__, repr(value).partition(" at 0x")[0]


def digest_of(source: Source) -> str:
    """Of its bytecode and options, and of every kernel and constant that it reaches, in any file.

    numba builds the constants into the code, and its own cache watches only the kernel's file.
    """
    return hashlib.sha256(repr(_spelled(source, {})).encode()).hexdigest()
