"""Loading a kernel's machine code and calling it, with llvmlite and ctypes alone.

The entry point is `int32 entry(words, results)`. Each number of the arguments and of the results
takes one 8-byte word, as an integer or a double, and a complex number takes two. An array's word is
the address of its Python object. If the kernel raises an error, the entry point returns other than
zero, and the results' first two words are the address and the length of the pickled error.

The code is one line of JSON, then the kernel's object file and the entry point's. The line holds
the formats of the words, the layout of the results and where the files split, or else a refusal.
"""

import ctypes
import itertools
import json
import pickle
import struct
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

ENTRY = "entry"
_PLAIN_NUMBERS = {bool, float, np.float32, np.float64, np.int8, np.int16, np.int32, np.int64}
_PLAIN_NUMBERS |= {np.uint8, np.uint16, np.uint32}
_COMPLEX_NUMBERS = {complex, np.complex64, np.complex128}
# These are one type to numba, and so share their code.
_ALIKE = {np.float64: float, np.int64: int, np.complex128: complex}
# Bits of an array's flags.
_C_ORDER, _F_ORDER, _WRITEABLE = 0x1, 0x2, 0x400
_library_numbers = itertools.count()


class Unsuitable(Exception):
    """This kernel must go through numba's dispatcher."""


def _flatten(values: tuple[Any, ...], kinds: list[Any], words: list[Any]) -> None:
    for value in values:
        kind = type(value)
        if kind is np.ndarray:
            flags = value.flags.num
            order = flags & _C_ORDER or flags & _F_ORDER
            kinds += value.dtype, value.ndim, order | flags & _WRITEABLE
            words.append(id(value))
        elif kind in _PLAIN_NUMBERS or (kind is int and -(2**63) <= value < 2**63):
            kinds.append(_ALIKE.get(kind, kind))
            words.append(value)
        elif kind is np.bool_:
            kinds.append(bool)
            words.append(bool(value))
        elif kind in _COMPLEX_NUMBERS:
            kinds.append(_ALIKE.get(kind, kind))
            words += value.real, value.imag
        elif isinstance(value, tuple):
            kinds += kind, getattr(kind, "_fields", None), len(value)
            _flatten(value, kinds, words)
        elif value is None:
            kinds.append(None)
        else:
            raise Unsuitable(f"it has an argument of type {kind.__name__}")


def flattened(arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], list[Any]]:
    """All that numba's types of the arguments depend on, and their words."""
    kinds: list[Any] = []
    words: list[Any] = []
    _flatten(arguments, kinds, words)
    return tuple(kinds), words


def _rebuilt(layout: Any, words: Iterator[Any]) -> Any:
    if isinstance(layout, list):
        return tuple([_rebuilt(each, words) for each in layout])
    if layout == "complex":
        return complex(next(words), next(words))
    if layout == "bool":
        return bool(next(words))
    return None if layout is None else next(words)


@cache
def _linker() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.create_lljit_compiler(suppress_errors=True)


@cache
def _lasting() -> list[Any]:
    """What holds the loaded code. It is never freed, as a thread may be in it at exit."""
    held = [_linker()]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(held))
    return held


def _address_of_entry(kernel: bytes, entry: bytes) -> int:
    from llvmlite import binding

    try:
        builder = binding.JITLibraryBuilder().add_object_img(kernel).add_object_img(entry)
        builder = builder.add_current_process().export_symbol(ENTRY)
        library = builder.link(_linker(), f"kernel{next(_library_numbers)}")
    except (AttributeError, RuntimeError, TypeError) as error:
        raise Unsuitable(f"its code cannot be linked: {error}") from None
    _lasting().append(library)
    return library[ENTRY]


def loaded(code: bytes) -> Callable[[list[Any]], Any]:
    """The kernel, as a function of its arguments' words. It releases the interpreter's lock."""
    line, _, files = code.partition(b"\n")
    heading = json.loads(line)
    if "refusal" in heading:
        raise Unsuitable(heading["refusal"])
    prototype = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_void_p)
    entry = prototype(_address_of_entry(files[: heading["split"]], files[heading["split"] :]))
    pack, returned = struct.Struct(heading["words"]).pack, struct.Struct(heading["results"])
    room, layout = ctypes.c_int64 * max(2, returned.size // 8), heading["layout"]

    def call(words: list[Any]) -> Any:
        results = room()
        if entry(pack(*words), results):
            kind, arguments, _ = pickle.loads(ctypes.string_at(results[0], results[1]))
            raise kind(*arguments or ())
        return _rebuilt(layout, iter(returned.unpack_from(results)))

    return call
