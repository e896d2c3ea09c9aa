"""Handing kernels to numba, and saying so when it has to compile them."""

import os
from contextlib import suppress
from functools import cache
from types import CellType, FunctionType
from typing import Any

import numba
from numba.core import event
from numba.core.compiler import Compiler
from numba.extending import intrinsic

from impulsea_common.compiling.source import Source, digest_of, globals_of
from impulsea_common.compiling.store import private_folder
from impulsea_common.console import aside

# The wrappers by which Python and C would call a function take longer to compile than it does.
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
# By the digest too, lest code made before a constant was changed be saved as if made after.
_inner: dict[tuple[Source, str, type], Any] = {}
_copies: set[FunctionType] = set()


@cache
def _announce() -> None:
    aside.info("Compiling the numerical kernels. This happens only on the first run of each kind.")


class _Announcer(event.Listener):
    """numba tells this of each compilation, but not of what it finds in its cache."""

    def on_start(self, happening: Any) -> None:
        if getattr(happening.data["dispatcher"], "py_func", None) in _copies:
            _announce()

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def _copy_of(function: Any) -> FunctionType:
    """With globals and a closure of its own, in which `_link` can put numba's dispatchers."""
    closure = tuple(CellType(cell.cell_contents) for cell in function.__closure__ or ())
    own = dict(function.__globals__)
    copy = FunctionType(function.__code__, own, None, function.__defaults__, closure)
    _copies.add(copy)
    return copy


def _link(copy: FunctionType, compiler: type) -> None:
    for name, value in globals_of(copy).items():
        if isinstance(value, Source):
            copy.__globals__[name] = inner_dispatcher(value, compiler)
    for cell in copy.__closure__ or ():
        if isinstance(cell.cell_contents, Source):
            cell.cell_contents = inner_dispatcher(cell.cell_contents, compiler)


def _ignore_literals(dispatcher: Any) -> None:
    """numba would compile f(0, x) and f(1, x) apart. LLVM folds the constants in either case."""
    if usual := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda kinds, keywords: usual(
            tuple(map(numba.types.unliteral, kinds)), keywords
        )


def inner_dispatcher(source: Source, compiler: type) -> Any:
    """For compiled code to call. Python must not call it, as it has no wrapper."""
    if (key := (source, digest_of(source), compiler)) not in _inner:
        if source.targetoptions is None:
            _inner[key] = intrinsic(source.py_func)
        else:
            copy, options = _copy_of(source.py_func), source.targetoptions | _NO_WRAPPERS
            # Entered before it is linked, since a kernel may call itself.
            _inner[key] = numba.njit(pipeline_class=compiler, **options)(copy)
            _ignore_literals(_inner[key])
            _link(copy, compiler)
    return _inner[key]


def cached_dispatcher(source: Source) -> Any:
    """As `njit(cache=True)`, which fails if the install and the home folder are both read-only."""
    copy, options = _copy_of(source.py_func), source.targetoptions or {}
    # This names the cache's files, which then follow changes in the other files that it draws on.
    copy.__qualname__ += f"_{digest_of(source)[:12]}"
    _link(copy, Compiler)
    with suppress(RuntimeError):
        return numba.njit(cache=True, **options)(copy)
    with suppress(OSError, RuntimeError):
        # numba reads its settings again whenever its environment changes, so both are set.
        os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = str(private_folder())
        return numba.njit(cache=True, **options)(copy)
    return numba.njit(**options)(copy)
