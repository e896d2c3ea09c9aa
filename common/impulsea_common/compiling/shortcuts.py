"""Sparing numba the work that a kernel saved as an object file does not need.

numba optimises every function and makes machine code of it, with all that it calls linked in again
at each level. Only the outermost is ever run, so here that is done once, for the whole kernel.
"""

import copy
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target


class _Draft(JITCodeLibrary):
    """A function's LLVM instructions and its callees', which are not made ready to run."""

    def __init__(self, codegen: Any, name: str) -> None:
        # Without an engine, any attempt to reach the missing code is an error and not a crash.
        detached = copy.copy(codegen)
        detached._engine, detached.set_env = None, lambda *_: None
        super().__init__(detached, name)

    def _optimize_final_module(self) -> None:
        # Needless counting of references is pruned well only level by level.
        if any(function.name == "NRT_decref" for function in self._final_module.functions):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class Drafting(Compiler):
    """numba's compiler, as far as the LLVM instructions."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _Draft(self.state.targetctx.codegen(), "draft")


def finished(compiled: Any) -> tuple[Any, bytes]:
    """A drafted function's LLVM module after numba's usual optimisation, and its object file."""
    codegen = compiled.target_context.codegen()
    whole = JITCodeLibrary(codegen, "kernel")
    module = compiled.library._get_module_for_linking().clone()
    # The others are then dropped once they have been inlined.
    module.get_function(compiled.fndesc.llvm_func_name).linkage = "external"
    whole.add_llvm_module(module)
    whole._optimize_final_module()
    whole._final_module.verify()
    return whole._final_module, codegen._tm.emit_object(whole._final_module)


@contextmanager
def remembering_operators() -> Iterator[None]:
    """numba searches its rules for the type of each `a * b`. Here it does so once for each kind."""
    context = cpu_target.typing_context
    search = partial(type(context).resolve_function_type, context)
    found: dict[tuple[Any, ...], Any] = {}

    def resolve(function: Any, arguments: Any, keywords: Any) -> Any:
        plain = getattr(function, "typing_key", function)
        if keywords or getattr(plain, "__module__", None) != operator.mul.__module__:
            return search(function, arguments, keywords)
        if (key := (function, *arguments)) not in found:
            found[key] = search(function, arguments, keywords)
        return found[key]

    # The lock keeps the change from any other program's use of numba.
    with global_compiler_lock:
        context.resolve_function_type = resolve
        try:
            yield
        finally:
            del context.resolve_function_type
