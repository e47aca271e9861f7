"""Cache hints for kernels. They change no result, only the time on large graphs."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils

from ..graph.graph import Graph, Indices, Labels
from .jit import kernel, operation

#: From this many nodes an array over them outgrows the cache, and the hints pay.
PREFETCH_NODES = 150_000


@operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]` into the cache. It reads nothing, so any index is safe."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        address = builder.gep(data, [context.cast(builder, args[1], index, numba.intp)])
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, kept in every level, and data rather than code.
        builder.call(hint, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])
        return context.get_dummy_value()

    return numba.none(array, index), emit


@kernel
def look_ahead(graph: Graph, labels: Labels, nodes: Indices, position: int | np.int64) -> None:
    """Prefetch the rows of the nodes after `position` in `nodes`, and their neighbours' labels.

    Each of the three loads needs the one before, so each is begun some nodes later.
    """
    if position + 8 < nodes.size:
        prefetch(graph.indptr, nodes[position + 8])
        first = graph.indptr[nodes[position + 4]]
        prefetch(graph.indices, first)
        prefetch(graph.indices, first + 16)
        if graph.weights.size:
            prefetch(graph.weights, first)
        node = nodes[position + 1]
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            prefetch(labels, graph.indices[entry])
