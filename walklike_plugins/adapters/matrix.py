"""SciPy sparse matrices and dense arrays in.

SciPy trusts a matrix's index arrays, and so do the kernels, so they are checked here first.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.graph.build import MAX_INDEX, NO_WEIGHTS, check_capacity, is_ordered, shrink
from ..core.graph.graph import Floats, Graph, Indices, rows_of
from .network import Network
from .nodes import Nodes
from .symmetry import from_adjacency
from .weights import clean_weights

#: What to do with a table that is not an adjacency matrix.
OTHER_TABLES = (
    "For an edge list, build a graph with igraph.Graph.DataFrame, igraph.Graph.TupleList, "
    "networkx.from_pandas_edgelist or networkx.from_edgelist. For rows of features, use "
    "WalkLikelihoodClustering(affinity='nearest_neighbors')."
)


def read_matrix(matrix: Any, weighted: bool, names: Nodes | None = None) -> Network:
    """Convert an adjacency matrix; without `weighted`, each entry that is not zero counts 1."""
    check_square(matrix.shape)
    nodes = range(int(matrix.shape[0])) if names is None else names
    check_capacity(len(nodes), getattr(matrix, "nnz", 0))
    compressed = getattr(matrix, "format", None) in ("csr", "csc")
    graph, unit = (_read_compressed if compressed else _read_entries)(matrix, nodes, weighted)
    return Network(graph, unit, nodes)


def check_square(shape: tuple[int, ...]) -> None:
    """Refuse a shape that no adjacency matrix has."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, but this one has shape {shape}. {OTHER_TABLES}"
        )


def _read_compressed(matrix: Any, nodes: Nodes, weighted: bool) -> tuple[Graph, float]:
    """Convert CSR, or CSC as its transpose, sharing the index arrays where they are canonical."""
    indptr, indices = _checked_rows(matrix, len(nodes), len(nodes))
    data = matrix.data[: indices.size]

    def name_edge(entry: int) -> object:
        ends = nodes[int(indptr.searchsorted(entry, "right")) - 1], nodes[indices[entry]]
        return ends if matrix.format == "csr" else ends[::-1]

    ordered = is_ordered(indptr, indices)
    if ordered and data.size and data.dtype.kind in "biuf":
        lightest, heaviest = float(data.min()), float(data.max())
        if lightest > 0 and (not weighted or lightest == heaviest < np.inf):
            graph, unit = from_adjacency(indptr, indices, NO_WEIGHTS, data.dtype)
            return graph, unit * heaviest if weighted else unit
    weights, unit = _entry_weights(data, name_edge, weighted)
    if ordered and weights.all():
        graph, scale = from_adjacency(indptr, indices, weights, data.dtype)
    else:
        rows = rows_of(indptr)
        graph, scale = _from_entries(len(nodes), rows, indices, weights, weighted, data.dtype)
    return graph, unit * scale


def _read_entries(matrix: Any, nodes: Nodes, weighted: bool) -> tuple[Graph, float]:
    """Convert any other format through its coordinates."""
    n_nodes = len(nodes)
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
    weights, unit = _entry_weights(
        data, lambda at: (nodes[int(tails[at])], nodes[int(heads[at])]), weighted
    )
    graph, scale = _from_entries(n_nodes, tails, heads, weights, weighted, data.dtype)
    return graph, unit * scale


def _entry_weights(data: NDArray[Any], name_edge: Any, weighted: bool) -> tuple[Floats, float]:
    """Return the checked and shrunk weights of stored entries, and their unit."""
    if weighted or data.dtype.kind not in "biufc":
        return shrink(clean_weights(data, name_edge, "weight"))
    return (data != 0).astype(np.float64), 1.0


def _from_entries(
    n_nodes: int,
    rows: Indices,
    columns: Indices,
    weights: Floats,
    weighted: bool,
    dtype: np.dtype[Any],
) -> tuple[Graph, float]:
    """Build from entries in any order: repeats add, and zeros go."""
    from scipy import sparse

    matrix = sparse.coo_array((weights, (rows, columns)), shape=(n_nodes, n_nodes)).tocsr()
    matrix.eliminate_zeros()
    indptr, indices = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    return from_adjacency(indptr, indices, matrix.data if weighted else NO_WEIGHTS, dtype)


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
