"""The graph that every algorithm works on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Unsigned, so that kernels skip the check for a negative index.
Indices = NDArray[np.uint32]
Labels = NDArray[np.uint32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def rows_of(indptr: Indices) -> Indices:
    """Return the row in which each entry of a CSR matrix stands."""
    return np.repeat(np.arange(indptr.size - 1, dtype=np.uint32), np.diff(indptr))


#: The `max_size` of a graph whose communities may hold any number of nodes.
UNLIMITED = 2**32


class Masses(NamedTuple):
    """A null model: a sparse vector for each node, such as its out-strength and in-strength.

    Between nodes i and j it expects the weight sum over k of factors[k] x_i[k] x_j[partners[k]].
    That is bilinear, so the vector of a community is the sum of its nodes'.
    """

    #: The vectors as CSR rows, with no kind twice in a row.
    indptr: Indices
    kinds: Indices
    values: Floats
    #: One for each kind. Partners are mutual, and have the same factor.
    partners: Indices
    factors: Floats


class Graph(NamedTuple):
    """An undirected graph in CSR form, never changed once built.

    Each edge is stored in the rows of both its ends. Loops are kept out of the rows.
    """

    indptr: Indices
    indices: Indices
    #: One weight for each entry of `indices`, or empty if all are 1. Positive without `masses`.
    weights: Floats
    #: Twice the weight of each node's loop.
    loops: Floats
    #: Each node's summed weights, `loops` included, whatever their sign.
    strength: Floats
    #: How many of the caller's nodes each node stands for.
    sizes: Indices
    #: Nodes that never leave their community, so that no two of them ever share one.
    pinned: Mask
    #: What a score is divided by: for modularity, the summed strength.
    total: float
    #: No move takes a community's summed `sizes` beyond this.
    max_size: int = UNLIMITED
    #: None is modularity's null model: the product of two strengths, over `total`.
    masses: Masses | None = None

    @property
    def attracts(self) -> bool:
        """Whether nodes can gain by sharing a community without a path between them."""
        return self.masses is not None and bool((self.masses.factors < 0).any())

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return self.strength.size

    @property
    def n_entries(self) -> int:
        """Twice the number of linked pairs."""
        return self.indices.size

    def entry_rows(self) -> Indices:
        """Return the node in whose row each entry of `indices` stands."""
        return rows_of(self.indptr)

    def entry_weights(self) -> Floats:
        """Return the weight of each entry of `indices`, also where none is stored."""
        return self.weights if self.weights.size else np.ones(self.n_entries)

    def to_matrix(self, diagonal: Floats) -> Any:
        """Return a new SciPy CSR array with the edges and a `diagonal`."""
        from scipy import sparse

        rows = self.entry_weights(), self.indices.view(np.int32), self.indptr.view(np.int32)
        shape = self.n_nodes, self.n_nodes
        return sparse.csr_array(rows, shape) + sparse.dia_array((diagonal[None], [0]), shape)
