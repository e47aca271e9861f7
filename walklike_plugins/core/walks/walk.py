"""Random walks, many at a time."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model
from numpy.typing import NDArray

from ..graph.graph import Graph, Indices, Labels
from ..runtime.jit import kernel, operation

#: Columns in one pass, by bytes per number: a cache line of doubles for WLA, and the four
#: singles that a bifurcation needs.
LANES = {8: 8, 4: 4}
#: The longest walk. It takes some 200,000 passes over the edges.
MAX_STEPS = 10**9
# The Chebyshev series may differ from the walk's mean over its steps by this much.
SERIES_TOLERANCE = 1e-9
# Shorter walks are stepped: the series would save less than half, and stepping keeps zeros exact.
MIN_SERIES_STEPS = 128
# Nodes are sorted by degree only within windows of this many, whose rows stay in cache.
ORDER_WINDOW = 4096
CACHE_LINE = 64

#: One row of `LANES` singles or doubles for each node or label.
Columns = NDArray[Any]


def walk(
    graph: Graph, labels: Labels, table: Columns, steps: int, on_step: Callable[[], None]
) -> Columns:
    """Return the mean of `table[label]` over the nodes that a walk from each node visits.

    With P the row-stochastic transition matrix that is (P + ... + P^steps) table[labels] / steps,
    of shape (nodes, lanes). By reversibility, if a column of `table` marks a community, the
    result times strength times `steps` is the paper's V: the visits of walks started there. Nodes
    without edges get 0. `on_step` is called before each pass over the edges.
    """
    assert table.shape[1] == LANES[table.itemsize], "the kernel reads whole rows unchecked"
    chebyshev = steps >= MIN_SERIES_STEPS
    series = _chebyshev_series(steps) if chebyshev else [0.0] + [1 / steps] * steps
    current, spare = _zero_rows(graph.n_nodes, table), _zero_rows(graph.n_nodes, table)
    (table * series[-1]).take(labels, axis=0, out=current, mode="clip")
    # Horner's scheme for powers and Clenshaw's for Chebyshev terms differ only in two factors.
    for degree in range(len(series) - 2, -1, -1):
        on_step()
        forward = 2.0 if chebyshev and degree else 1.0
        _step(graph, current, forward, spare, -float(chebyshev), labels, table, series[degree])
        current, spare = spare, current
    if chebyshev:
        np.clip(current, table.min(initial=0), table.max(initial=0), out=current)
        current[graph.strength == 0] = 0
    return current


def walking_order(graph: Graph, steps: int) -> Indices:
    """Return an order of the nodes in which walks of `steps` run fastest.

    Runs of equal degree let the processor predict where each row ends. For long walks it also pays
    to bring neighbours close together first.
    """
    order = np.arange(graph.n_nodes)
    if steps >= MIN_SERIES_STEPS:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(graph.to_matrix(graph.loops), symmetric_mode=True)
    degrees = np.minimum(np.diff(graph.indptr), 255).astype(np.uint8)[order]
    windows = np.arange(graph.n_nodes) // ORDER_WINDOW
    ordered: Indices = order[np.lexsort((degrees, windows))].astype(np.uint32)
    return ordered


@lru_cache(maxsize=4)
def _chebyshev_series(steps: int) -> list[float]:
    """Return the leading Chebyshev coefficients of (x + ... + x^steps) / steps.

    P's eigenvalues lie in [-1, 1], where the terms past about sqrt(2 steps ln(2 / tolerance))
    are negligible.
    """
    from scipy.fft import dct

    points = 4 * math.ceil(math.sqrt(2 * steps * math.log(2 / SERIES_TOLERANCE)))
    angles = np.pi * (np.arange(points) + 0.5) / points
    # Half angles keep 1 - x and log |x| accurate near the ends, where x^steps matters.
    below_one, above_minus_one = 2 * np.sin(angles / 2) ** 2, 2 * np.cos(angles / 2) ** 2
    x = np.cos(angles)
    power = np.exp(steps * np.log1p(-np.minimum(below_one, above_minus_one)))
    if steps % 2:
        power *= np.sign(x)
    series = dct(x * (1 - power) / (below_one * steps)) / points
    series[0] /= 2
    tail = np.cumsum(np.abs(series[::-1]))[::-1]
    return list(series[tail > SERIES_TOLERANCE].tolist())


def _zero_rows(n_rows: int, like: Columns) -> Columns:
    """Return zeroed rows like those of `like`, aligned so that none straddles a cache line."""
    size = n_rows * like.shape[1]
    buffer = np.zeros(size + CACHE_LINE, like.dtype)
    skip = -buffer.ctypes.data % CACHE_LINE // like.itemsize if size > 4096 else 0
    return buffer[skip : skip + size].reshape(n_rows, like.shape[1])


# Numba leaves LLVM's straight-line vectoriser off, and its loop vectoriser gains little on rows
# this short. The type and three operations below hold a whole row in one vector register.


class _Row(types.Type):
    """The Numba type of one row of `LANES` numbers."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"walklike_row({dtype})")


@register_model(_Row)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: _Row) -> None:
        number = manager.lookup(row.dtype).get_value_type()
        super().__init__(manager, row, ir.VectorType(number, LANES[row.dtype.bitwidth // 8]))


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Emit the address of row `args[1]` of the array `args[0]`."""
    array_type = signature.args[0]
    array = context.make_array(array_type)(context, builder, args[0])
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(array.shape, 0))
    vector = context.get_value_type(_Row(array_type.dtype))
    rows = builder.bitcast(array.data, vector.as_pointer())
    return builder.gep(rows, [index])


@operation
def _load(_: Any, array: Any, index: Any) -> Any:
    """Return `array[index]` as a row."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, args), align=4)

    return _Row(array.dtype)(array, index), emit


@operation
def _store(_: Any, array: Any, index: Any, row: Any) -> Any:
    """Set `array[index]` to a row."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return types.none(array, index, row), emit


@operation
def _add_scaled(_: Any, base: Any, factor: Any, row: Any) -> Any:
    """Return `base + factor * row`, where `base` may be None for zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number = context.cast(builder, args[1], factor, row.dtype)
        spread = ir.Constant(args[2].type, ir.Undefined)
        for lane in range(args[2].type.count):
            spread = builder.insert_element(spread, number, ir.IntType(32)(lane))
        scaled = builder.fmul(spread, args[2])
        return scaled if base is types.none else builder.fadd(args[0], scaled)

    return row(base, factor, row), emit


@kernel
def _step(
    graph: Graph,
    current: Columns,
    forward: float,
    out: Columns,
    backward: float,
    labels: Labels,
    table: Columns,
    coefficient: float,
) -> None:
    """Set `out` to forward P current + backward out + coefficient table[labels].

    `current` and `out` are (nodes, lanes), and `table` is (labels, lanes).
    """
    indptr, indices, weights = graph.indptr, graph.indices, graph.weights
    for node in range(labels.size):
        row = _add_scaled(None, graph.loops[node], _load(current, node))
        if weights.size:
            for entry in range(indptr[node], indptr[node + 1]):
                row = _add_scaled(row, weights[entry], _load(current, indices[entry]))
        else:
            for entry in range(indptr[node], indptr[node + 1]):
                row = _add_scaled(row, 1.0, _load(current, indices[entry]))
        strength = graph.strength[node]
        row = _add_scaled(None, forward / strength if strength > 0 else 0.0, row)
        row = _add_scaled(row, backward, _load(out, node))
        _store(out, node, _add_scaled(row, coefficient, _load(table, labels[node])))
