"""SciPy sparse matrices and dense arrays in.

SciPy trusts a matrix's index arrays, and so do the kernels, so they are checked here first.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.graph.build import MAX_INDEX, NO_WEIGHTS, check_capacity, from_edges, from_rows, shrink
from ..core.graph.graph import Floats, Graph, Indices, rows_of
from ..core.runtime.jit import kernel
from .network import Network
from .weights import clean_weights


def read_matrix(matrix: Any, weighted: bool) -> Network:
    """Convert an adjacency matrix; without `weighted`, each entry that is not zero counts 1."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, but this one has shape {matrix.shape}. "
            "For rows of features, use WalkLikelihoodClustering(affinity='nearest_neighbors')."
        )
    n_nodes = int(matrix.shape[0])
    check_capacity(n_nodes, getattr(matrix, "nnz", 0))
    compressed = getattr(matrix, "format", None) in ("csr", "csc")
    graph, unit = (_read_compressed if compressed else _read_entries)(matrix, n_nodes, weighted)
    return Network(graph, unit, range(n_nodes))


def _read_compressed(matrix: Any, n_nodes: int, weighted: bool) -> tuple[Graph, float]:
    """Convert CSR, or CSC as its transpose, sharing the index arrays where they are canonical."""
    indptr, indices = _checked_rows(matrix, n_nodes, n_nodes)
    data = matrix.data[: indices.size]

    def name_edge(entry: int) -> object:
        ends = int(indptr.searchsorted(entry, "right")) - 1, int(indices[entry])
        return ends if matrix.format == "csr" else ends[::-1]

    ordered = _is_ordered(indptr, indices)
    if ordered and data.size and data.dtype.kind in "biuf":
        lightest, heaviest = float(data.min()), float(data.max())
        if lightest > 0 and (not weighted or lightest == heaviest < np.inf):
            graph, unit = _from_canonical(indptr, indices, NO_WEIGHTS)
            return graph, unit * heaviest if weighted else unit
    weights, unit = _entry_weights(data, name_edge, weighted)
    if ordered and weights.all():
        graph, scale = _from_canonical(indptr, indices, weights)
    else:
        rows = rows_of(indptr)
        graph, scale = _from_entries(n_nodes, rows, indices, weights, weighted)
    return graph, unit * scale


def _read_entries(matrix: Any, n_nodes: int, weighted: bool) -> tuple[Graph, float]:
    """Convert any other format through its coordinates."""
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(
            dense if dense.dtype.kind in "biufc" else dense.astype(object) != 0
        )
        data = dense[rows, columns]
    else:
        if matrix.format == "bsr":
            fits = matrix.data.ndim == 3 and all(s and n_nodes % s == 0 for s in matrix.blocksize)
            _require(fits, "its blocks must tile it")
            _checked_rows(matrix, *(n_nodes // side for side in matrix.blocksize))
        elif matrix.format == "lil":
            _require(
                matrix.rows.shape == matrix.data.shape == (n_nodes,)
                and list(map(len, matrix.rows)) == list(map(len, matrix.data)),
                "its rows and its data differ in length",
            )
        elif matrix.format == "dia":
            offsets = matrix.offsets
            _require(
                offsets.dtype.kind == "i"
                and matrix.data.ndim == 2
                and offsets.shape == np.unique(offsets).shape == matrix.data.shape[:1]
                and all(abs(offset) + n_nodes <= MAX_INDEX for offset in offsets.tolist()),
                "it must have a distinct 32-bit offset for each diagonal",
            )
        entries = matrix if matrix.format == "coo" else matrix.tocoo()
        rows, columns, data = entries.row, entries.col, entries.data
        _require(rows.shape == columns.shape == data.shape, "its arrays differ in length")
    tails, heads = _checked_indices(rows, n_nodes), _checked_indices(columns, n_nodes)
    weights, unit = _entry_weights(data, lambda at: (int(tails[at]), int(heads[at])), weighted)
    graph, scale = _from_entries(n_nodes, tails, heads, weights, weighted)
    return graph, unit * scale


def _entry_weights(data: NDArray[Any], name_edge: Any, weighted: bool) -> tuple[Floats, float]:
    """Return the checked and shrunk weights of stored entries, and their unit."""
    if weighted or data.dtype.kind not in "biufc":
        return shrink(clean_weights(data, name_edge, "weight"))
    return (data != 0).astype(np.float64), 1.0


def _from_entries(
    n_nodes: int, rows: Indices, columns: Indices, weights: Floats, weighted: bool
) -> tuple[Graph, float]:
    """Build from entries in any order: repeats add, and zeros go."""
    from scipy import sparse

    matrix = sparse.coo_array((weights, (rows, columns)), shape=(n_nodes, n_nodes)).tocsr()
    matrix.eliminate_zeros()
    indptr, indices = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    graph, unit = _from_canonical(indptr, indices, matrix.data if weighted else NO_WEIGHTS)
    return graph, unit


def _from_canonical(indptr: Indices, indices: Indices, weights: Floats) -> tuple[Graph, float]:
    """Build from sorted rows without repeats or zeros: as they stand if they are symmetric."""
    symmetric, loops = _is_symmetric(indptr, indices, weights, indptr.copy())
    if symmetric:
        return from_rows(indptr, indices, weights, tidy=not loops)
    rows = rows_of(indptr)
    return from_edges(indptr.size - 1, np.column_stack([rows, indices]), weights)


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(
            f"the sparse matrix is malformed: {fault}. Build it again from its entries."
        )


def _checked_rows(matrix: Any, n_rows: int, n_columns: int) -> tuple[Indices, Indices]:
    """Return the `indptr` and `indices` of a compressed matrix, safe to index with."""
    indptr, indices, data = matrix.indptr, matrix.indices, matrix.data
    _require(
        all(isinstance(array, np.ndarray) for array in (indptr, indices, data))
        and indices.ndim == 1
        and data.ndim == (3 if matrix.format == "bsr" else 1),
        "indptr, indices and data must be flat arrays",
    )
    _require(indptr.shape == (n_rows + 1,), f"indptr must have {n_rows + 1} values")
    indptr = _checked_indices(indptr, min(len(indices), len(data)) + 1, "indptr")
    _require(indptr[0] == 0 and (indptr[1:] >= indptr[:-1]).all(), "indptr must rise from 0")
    return indptr, _checked_indices(indices[: indptr[-1]], n_columns)


def _checked_indices(indices: NDArray[Any], end: int, name: str = "indices") -> Indices:
    """Return `indices` in the kernels' type, without a copy if possible."""
    _require(indices.dtype.kind in "iu" and indices.ndim == 1, f"{name} must be flat integers")
    if indices.dtype == np.int32:
        indices = indices.view(np.uint32)  # A negative one becomes too large.
    in_range = indices.size == 0 or (
        (indices.dtype.kind == "u" or indices.min() >= 0) and indices.max() < end
    )
    _require(in_range, f"{name} must lie between 0 and {end - 1}")
    return np.require(indices, np.uint32, ["C", "W", "A", "E"])


@kernel
def _is_ordered(indptr: Indices, indices: Indices) -> bool:
    """Tell whether every row rises strictly."""
    # Counting over all entries vectorises; what falls at the start of a row is then taken off.
    falls = 0
    for entry in range(np.uint64(1), np.uint64(indices.size)):
        falls += indices[entry] <= indices[entry - np.uint64(1)]
    for row in range(indptr.size - 1):
        if 0 < indptr[row] < indptr[row + 1]:
            falls -= indices[indptr[row]] <= indices[indptr[row] - 1]
    return falls == 0


@kernel
def _is_symmetric(
    indptr: Indices, indices: Indices, weights: Floats, cursors: Indices
) -> tuple[bool, bool]:
    """Tell whether sorted rows are symmetric and, if so, whether they hold a loop.

    Each entry right of the diagonal must be the next unmatched one in its mirror row. `cursors`
    starts as a copy of `indptr` and marks those.
    """
    loops = False
    for row in range(indptr.size - 1):
        for entry in range(cursors[row], indptr[row + 1]):
            column = indices[entry]
            if column < row:
                return False, False
            mirror = cursors[column]
            if mirror == indptr[column + 1] or indices[mirror] != row:
                return False, False
            if weights.size and weights[mirror] != weights[entry]:
                return False, False
            cursors[column] += 1
            loops |= column == row
    return True, loops
