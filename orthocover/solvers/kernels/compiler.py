"""Turn one kernel into object code that needs no runtime. Only a child process imports this, and numba.

numba translates without optimising, and LLVM then optimises the whole inlined kernel once.
"""

import importlib
import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import extending, types
from numba.core.typing import templates

from .intrinsics import BLOCK, I64, INTRINSICS
from .loader import ENTRY, STEPS, Signature, target_machine

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
ALWAYS_LINKED = ("llvm.", "mem", "sqrt", "exp", "log", "pow", "floor", "ceil")


class BlockType(types.Type):
    pass


@extending.register_model(BlockType)
class BlockModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, BLOCK)


TYPES = {
    "int": types.int64,
    "word": types.uint64,
    "float": types.float64,
    "bool": types.boolean,
    "block": BlockType("block"),
    "none": types.none,
}


def _teach(function: Any, emit: Callable[..., Any], kinds: list[str], result: str) -> None:
    """Make numba compile a call of `function` to what `emit` builds."""
    classes = [{"array": types.Array, "block": BlockType}.get(kind, types.Number) for kind in kinds]

    @templates.infer_global(function)
    class Typing(templates.AbstractTemplate):
        def generic(self, given: Any, keywords: Any) -> Any:
            if len(given) == len(kinds) and all(map(isinstance, given, classes)):
                return TYPES[result](*map(TYPES.get, kinds, given))
            return None

    @extending.lower_builtin(function, *classes)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        values = [
            context.make_array(actual)(context, builder, value).data if kind == "array" else value
            for kind, actual, value in zip(kinds, signature.args, values)
        ]
        value = emit(builder, *values)
        return context.get_dummy_value() if result == "none" else value


for _operators, _emit in {
    (operator.and_, operator.iand): lambda builder, x, y: builder.and_(x, y),
    (operator.or_, operator.ior): lambda builder, x, y: builder.or_(x, y),
    (operator.xor, operator.ixor): lambda builder, x, y: builder.xor(x, y),
}.items():
    for _operator in _operators:
        _teach(_operator, _emit, ["block", "block"], "block")
_teach(operator.invert, lambda builder, x: builder.xor(x, BLOCK([-1] * 8)), ["block"], "block")


def _numba_type(kind: Any) -> Any:
    if isinstance(kind, int | str):
        return getattr(types, kind if isinstance(kind, str) else "int64")
    if isinstance(kind[0], np.dtype):
        return types.Array(numba.from_dtype(kind[0]), kind[1], "C")
    return types.BaseTuple.from_types([_numba_type(field) for field in kind[1]], kind[0])


def _rebuild(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    """Make one argument from the words that `loader._flatten` wrote."""
    if isinstance(kind, int):
        return I64(kind)
    numba_type = _numba_type(kind)
    if isinstance(kind, str):
        return builder.bitcast(next(words), context.get_value_type(numba_type))
    if not isinstance(kind[0], np.dtype):
        return context.make_tuple(
            builder, numba_type, [_rebuild(context, builder, f, words) for f in kind[1]]
        )
    array = context.make_array(numba_type)(context, builder)
    data = builder.inttoptr(next(words), array.data.type)
    shape = [next(words) for _ in range(kind[1])]
    strides = list(itertools.accumulate(shape[:0:-1], builder.mul, initial=I64(kind[0].itemsize)))
    context.populate_array(
        array, data=data, shape=shape, strides=strides[::-1], itemsize=kind[0].itemsize, meminfo=None
    )
    return array._getvalue()


def _entry(function: Callable[..., Any], signature: Signature) -> Any:
    """A numba function from a pointer to the flattened arguments to the kernel's result."""

    @extending.intrinsic
    def arguments(typing_context: Any, frame: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            words = (builder.load(builder.gep(values[0], [I64(slot)])) for slot in itertools.count())
            return _rebuild(context, builder, (tuple, signature), words)

        return _numba_type((tuple, signature))(frame), emit

    def with_result(frame: Any) -> int:
        return function(*arguments(frame))

    def without_result(frame: Any) -> int:
        function(*arguments(frame))
        return 0

    body = without_result if function.__annotations__.get("return") is None else with_result
    return numba.njit(types.int64(types.CPointer(types.int64)), **OPTIONS)(body)


def optimised_module(module_name: str, name: str, signature: Signature) -> Any:
    function = getattr(importlib.import_module(module_name), name).function
    while STEPS:
        extending.register_jitable(forceinline=True, **OPTIONS)(STEPS.pop())
    while INTRINSICS:
        emit, kinds, result = INTRINSICS.pop()
        _teach(emit, emit, kinds, result)
    entry = _entry(function, signature)
    [(numba_signature, compiled)] = entry.overloads.items()
    module = llvm.parse_assembly(entry.inspect_llvm(numba_signature))
    for value in (*module.functions, *module.global_variables):
        if value.name == compiled.fndesc.mangled_name:
            value.name = ENTRY
        elif not value.is_declaration:
            value.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.slp_vectorization = True
    passes = llvm.create_pass_builder(target_machine(), tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def compile_kernel(send: Any, module_name: str, name: str, signature: Signature) -> bytes:
    module = optimised_module(module_name, name, signature)
    needed = [function.name for function in module.functions if function.is_declaration]
    if missing := [symbol for symbol in needed if not symbol.startswith(ALWAYS_LINKED)]:
        raise TypeError(f"the kernel {name} needs a runtime that is not there: {', '.join(missing)}")
    return bytes(target_machine().emit_object(module))
