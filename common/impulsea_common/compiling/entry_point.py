"""Compiling a kernel into object files that need only the C library. `calling.py` has their form.

Only this module and `shortcuts.py` rely on numba's internals. If they change, it gives a refusal,
and the kernel goes through numba's dispatcher.
"""

import ctypes
import json
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types

from impulsea_common.compiling.calling import ENTRY, Unsuitable
from impulsea_common.compiling.dispatchers import inner_dispatcher
from impulsea_common.compiling.source import Source

_WORD, _BYTES = ir.IntType(64), ir.IntType(8).as_pointer()
# Words into numpy's PyArrayObject, whose layout every compiled extension relies on.
_DATA, _SHAPE, _STRIDES = (object.__basicsize__ // 8 + word for word in (0, 2, 3))

# The two functions of numba's runtime that np.empty and np.zeros need. One block holds numba's
# record of an array (its count of references, two unused words, its data and size), then the data.
_RECORD = "{i64, i8*, i8*, i8*, i64}"
_RUNTIME = f"""
declare i8* @malloc(i64)
declare void @free(i8*)

define i8* @NRT_MemInfo_alloc_aligned(i64 %size, i32 %alignment) {{
  %step = zext i32 %alignment to i64
  %spare = add i64 %step, 40
  %total = add i64 %size, %spare
  %block = call i8* @malloc(i64 %total)
  %failed = icmp eq i8* %block, null
  br i1 %failed, label %done, label %fill
fill:
  %start = ptrtoint i8* %block to i64
  %latest = add i64 %start, %spare
  %excess = urem i64 %latest, %step
  %offset = sub i64 %spare, %excess
  %data = getelementptr i8, i8* %block, i64 %offset
  %counted = insertvalue {_RECORD} zeroinitializer, i64 1, 0
  %placed = insertvalue {_RECORD} %counted, i8* %data, 3
  %sized = insertvalue {_RECORD} %placed, i64 %size, 4
  %record = bitcast i8* %block to {_RECORD}*
  store {_RECORD} %sized, {_RECORD}* %record
  br label %done
done:
  ret i8* %block
}}

define void @NRT_MemInfo_call_dtor(i8* %block) {{
  call void @free(i8* %block)
  ret void
}}
"""


class _Words:
    """Writes the instructions that read or fill a row of words, and notes their `struct` format."""

    def __init__(self, context: Any, builder: Any, row: Any) -> None:
        self._context, self._builder, self._row = context, builder, row
        self.format = ""

    def _next(self, kind: Any) -> tuple[Any, Any]:
        """The next word's address, and the type in which it holds a number of this kind."""
        address = self._builder.gep(self._row, [_WORD(len(self.format))])
        if isinstance(kind, types.Float):
            self.format += "d"
            return self._builder.bitcast(address, ir.DoubleType().as_pointer()), types.float64
        self.format += "Q" if kind == types.uint64 else "q"
        return address, types.int64

    def _array(self, kind: Any) -> Any:
        if not isinstance(kind.dtype, types.Number | types.Boolean):
            raise Unsuitable(f"it has an argument of type {kind}")
        context, builder = self._context, self._builder

        def word_at(address: Any, index: int) -> Any:
            row = builder.inttoptr(address, _WORD.as_pointer())
            return builder.load(builder.gep(row, [_WORD(index)]))

        given, array = self.read(types.int64), context.make_array(kind)(context, builder)
        shape, strides = word_at(given, _SHAPE), word_at(given, _STRIDES)
        context.populate_array(
            array,
            data=builder.inttoptr(word_at(given, _DATA), array.data.type),
            shape=[word_at(shape, axis) for axis in range(kind.ndim)],
            strides=[word_at(strides, axis) for axis in range(kind.ndim)],
            itemsize=context.get_abi_sizeof(context.get_data_type(kind.dtype)),
            # The caller holds the array, so its references need no counting.
            meminfo=None,
        )
        return array._getvalue()

    def read(self, kind: Any) -> Any:
        context, builder = self._context, self._builder
        if isinstance(kind, types.Array):
            return self._array(kind)
        if isinstance(kind, types.BaseTuple):
            whole = context.get_constant_undef(kind)
            for i, each in enumerate(kind):
                whole = builder.insert_value(whole, self.read(each), i)
            return whole
        if isinstance(kind, types.Complex):
            number = context.make_complex(builder, kind)
            number.real = self.read(kind.underlying_float)
            number.imag = self.read(kind.underlying_float)
            return number._getvalue()
        if kind == types.none:
            return context.get_dummy_value()
        address, held_as = self._next(kind)
        if kind == types.boolean:
            return builder.trunc(builder.load(address), ir.IntType(1))
        return context.cast(builder, builder.load(address), held_as, kind)

    def write(self, kind: Any, value: Any) -> Any:
        """Returns the layout from which Python rebuilds the value."""
        context, builder, kind = self._context, self._builder, types.unliteral(kind)
        if kind == types.none:
            return None
        if isinstance(kind, types.Tuple | types.UniTuple):
            return [self.write(one, builder.extract_value(value, i)) for i, one in enumerate(kind)]
        if isinstance(kind, types.Complex):
            number = context.make_complex(builder, kind, value)
            self.write(kind.underlying_float, number.real)
            self.write(kind.underlying_float, number.imag)
            return "complex"
        if not isinstance(kind, types.Integer | types.Float | types.Boolean):
            raise Unsuitable(f"it returns {kind}")
        address, held_as = self._next(kind)
        builder.store(context.cast(builder, value, kind, held_as), address)
        return "bool" if isinstance(kind, types.Boolean) else "number"


def _entry_module(compiled: Any) -> tuple[Any, dict[str, Any]]:
    """The entry point, and the heading that says how to call it."""
    context, signature = compiled.target_context, compiled.signature
    module = context.create_module(ENTRY)
    entry_type = ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()] * 2)
    entry = ir.Function(module, entry_type, ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    words, results, error = (_Words(context, builder, entry.args[i]) for i in (0, 1, 1))
    arguments = [words.read(kind) for kind in signature.args]
    status, value = context.call_internal_no_propagate(
        builder, compiled.fndesc, signature, arguments
    )
    with builder.if_then(status.is_error):
        raised = builder.load(status.excinfoptr)
        error.write(types.int64, builder.ptrtoint(builder.extract_value(raised, 0), _WORD))
        error.write(types.int32, builder.extract_value(raised, 1))
        builder.ret(entry_type.return_type(1))
    layout = results.write(signature.return_type, value)
    builder.ret(entry_type.return_type(0))
    return module, {"words": words.format, "results": results.format, "layout": layout}


def _check_needs(kernel: Any, added: Any) -> None:
    """Anything beyond the C library would need numba, or the interpreter and its lock."""
    c_library = ctypes.CDLL("libm.so.6")
    supplied = {function.name for function in added.functions if not function.is_declaration}
    for symbol in (*kernel.functions, *kernel.global_variables):
        is_needed = symbol.is_declaration and not symbol.name.startswith("llvm.")
        if is_needed and symbol.name not in supplied and not hasattr(c_library, symbol.name):
            raise Unsuitable(f"it needs {symbol.name}")


def _check_record() -> None:
    from numba.core.runtime.nrtdynmod import _meminfo_struct_type

    fields = [str(field) for field in _meminfo_struct_type.elements]
    if fields != ["i64", *[str(_BYTES)] * 3, "i64"]:
        raise Unsuitable("numba's record of an array has changed")


def _object_files(source: Source, arguments: tuple[Any, ...]) -> tuple[dict[str, Any], bytes]:
    # Imported here, so that a failure to find numba's internals is a refusal too.
    from impulsea_common.compiling.shortcuts import Drafting, finished, remembering_operators

    _check_record()
    dispatcher, kinds = inner_dispatcher(source, Drafting), tuple(map(numba.typeof, arguments))
    with remembering_operators():
        dispatcher.compile(kinds)
        compiled = dispatcher.overloads[kinds]
        kernel, own = finished(compiled)
    if any(each.name.startswith("numba.dynamic.globals") for each in kernel.global_variables):
        raise Unsuitable("it holds an address of this process")
    entry, heading = _entry_module(compiled)
    added = binding.parse_assembly(str(entry))
    added.link_in(binding.parse_assembly(_RUNTIME))
    added.verify()
    _check_needs(kernel, added)
    target = binding.Target.from_triple(binding.get_process_triple())
    machine = target.create_target_machine(reloc="static", codemodel="jitdefault", jit=True)
    return heading | {"split": len(own)}, own + machine.emit_object(added)


def machine_code(source: Source, arguments: tuple[Any, ...]) -> bytes:
    """For the types of these arguments. A refusal is kept too, so that it is found only once."""
    try:
        heading, object_files = _object_files(source, arguments)
    except Unsuitable as reason:
        heading, object_files = {"refusal": str(reason)}, b""
    except MemoryError:
        raise
    except Exception as error:
        # Changed internals may raise anything. numba's dispatcher reports a kernel's own fault.
        heading, object_files = {"refusal": repr(error)}, b""
    return json.dumps(heading).encode() + b"\n" + object_files
