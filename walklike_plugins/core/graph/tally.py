"""Sums by label in a scratch array that is never searched or cleared as a whole."""

import numpy as np

from ..runtime.jit import inlined
from .graph import Floats, Graph, Indices, Labels

#: An unused slot. Weights that cancel leave +0, never -0, so they do not make a slot look unused.
UNUSED = -0.0
_UNUSED_BITS = np.float64(UNUSED).view(np.uint64)


def new_tally(n_labels: int) -> Floats:
    """Return a slot for each label, all unused."""
    sums = np.empty(n_labels)
    sums.fill(UNUSED)
    return sums


@inlined
def tally(
    sums: Floats, touched: Indices, n_touched: np.uint64, label: np.uint32, weight: float
) -> np.uint64:
    """Add `weight` to a label's sum, list a new label in `touched`, and return their number.

    `touched` needs one spare place. The caller sets the touched sums back to `UNUSED`.
    """
    touched[n_touched] = label  # Always written: a branch here would be mispredicted.
    before = sums[label]
    sums[label] = before + weight
    return n_touched + np.uint64(np.float64(before).view(np.uint64) == _UNUSED_BITS)


@inlined
def tally_row(
    graph: Graph, labels: Labels, node: np.uint64, sums: Floats, touched: Indices, count: np.uint64
) -> np.uint64:
    """Tally a node's weight into each community, after the `count` labels already touched."""
    for entry in range(graph.indptr[node], graph.indptr[node + np.uint64(1)]):
        weight = graph.weights[entry] if graph.weights.size else 1.0
        count = tally(sums, touched, count, labels[graph.indices[entry]], weight)
    return count
