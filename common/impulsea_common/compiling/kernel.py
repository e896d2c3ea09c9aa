"""The decorators, and the choice of a route for each call."""

import inspect
import os
import platform
import sys
import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from impulsea_common.compiling import store
from impulsea_common.compiling.calling import Unsuitable, flattened, loaded
from impulsea_common.compiling.source import Source, digest_of
from impulsea_common.console import aside

Function = Callable[..., Any]
# The only platform on which the loading of machine code has been tested.
_LOADS_CODE = (sys.platform, platform.machine(), sys.maxsize) == ("linux", "x86_64", 2**63 - 1)
_first_call = threading.RLock()


class Kernel(Source):
    """Called as numba's dispatcher is, from Python or from another kernel."""

    def __init__(self, function: Function, options: dict[str, Any]) -> None:
        super().__init__(function, options)
        update_wrapper(self, function)
        self._argument_count = function.__code__.co_argcount
        self._entries: dict[tuple[Any, ...], Function] = {}
        # Once set, this takes every call.
        self._other_route: Function | None = None

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self._other_route:
            return self._other_route(*arguments, **keywords)
        if keywords or len(arguments) != self._argument_count:
            bound = inspect.signature(self.py_func).bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        try:
            kinds, words = flattened(arguments)
            entry = self._entries.get(kinds) or self._new_entry(kinds, arguments)
        except Unsuitable as reason:
            aside.debug(f"{self.py_func.__qualname__} goes through numba: {reason}")
        else:
            return entry(words)
        with _first_call:
            self._other_route = self._other_route or self._dispatcher()
        return self._other_route(*arguments)

    def _new_entry(self, kinds: tuple[Any, ...], arguments: tuple[Any, ...]) -> Function:
        if not _LOADS_CODE or _is_interpreted():
            raise Unsuitable("machine code is not loaded here")
        # Refused now, this saves compiling it twice.
        if "ndarray" in repr(self.py_func.__annotations__.get("return")):
            raise Unsuitable("it returns an array")
        with _first_call:
            if kinds not in self._entries:
                slot = store.Slot(self.py_func, repr(kinds), digest_of(self))
                if (code := slot.read()) is None:
                    from impulsea_common.compiling.entry_point import machine_code

                    slot.write(code := machine_code(self, arguments))
                self._entries[kinds] = loaded(code)
            return self._entries[kinds]

    def _dispatcher(self) -> Function:
        if _is_interpreted():
            return self.py_func
        from impulsea_common.compiling.dispatchers import cached_dispatcher

        return cached_dispatcher(self)


def _is_interpreted() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def cached_njit(**options: Any) -> Callable[[Function], Any]:
    """As numba's `njit(cache=True, **options)`."""
    return lambda function: Kernel(function, options)


def inlined_njit(**options: Any) -> Callable[[Function], Any]:
    """For a line or two, which numba copies into the caller, with the caller's options.

    Anything longer compiles faster as `cached_njit(forceinline=True)`.
    """
    return cached_njit(inline="always", **options)


def intrinsic(function: Function) -> Any:
    """As numba's, for a function that writes LLVM's instructions itself."""
    return Source(function, None)
