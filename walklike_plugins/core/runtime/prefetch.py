"""Cache hints for kernels. They change no result, only the time on large graphs."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils

from .jit import operation


@operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]` into the cache. It reads nothing, so any index is safe."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view = context.make_array(array)(context, builder, args[0])
        place = context.cast(builder, args[1], index, numba.intp)
        if array.layout == "A":  # One column of a table.
            address = cgutils.get_item_pointer(context, builder, array, view, [place])
        else:
            address = builder.gep(view.data, [place])
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, kept in every level, and data rather than code.
        builder.call(hint, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])
        return context.get_dummy_value()

    return numba.none(array, index), emit
