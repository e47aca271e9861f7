"""How a walk from each node is shared among communities, and the overlaps that this shows."""

from typing import Any

import numpy as np
from scipy import sparse

from ..graph.graph import Graph, Labels, Mask
from ..graph.labels import count_of
from ..runtime.workers import Workers
from .sparse import WIDTH, Visits, marks_of, sparse_walk

# With one step, a few stray edges would make a node overlap.
OVERLAP_STEPS = 2
# The share by which overlaps are first guessed. It is fixed, so that a lower `share` only adds.
FIRST_SHARE = 0.3


def shares(graph: Graph, labels: Labels, steps: int, workers: Workers) -> Any:
    """Return the larger shares of each node's walk as a CSR array, with rows that sum to 1."""
    rows = sparse_walk(graph, marks_of(labels, np.ones(labels.size)), steps, workers)
    visits = _matrix(rows, labels) + _own(labels, graph.strength == 0)
    visits.data /= np.repeat(visits.sum(axis=1), np.diff(visits.indptr))
    return visits


def overlap(graph: Graph, labels: Labels, share: float, workers: Workers) -> Any:
    """Return a CSC array with an entry for each node in each community that it belongs to.

    Those are its own, and all that get `share` times its largest share of a short walk. The walk is
    taken twice. The second time, a visit to a node is divided by that node's larger shares, so
    that its neighbours are not all drawn into the one community that the partition gave it.
    """

    def largest(marks: Visits, floor: float, width: int) -> Any:
        return _matrix(sparse_walk(graph, marks, OVERLAP_STEPS, workers, floor, width), labels)

    guess = largest(marks_of(labels, np.ones(labels.size)), FIRST_SHARE, WIDTH)
    guess.data /= np.repeat(guess.sum(axis=1), np.diff(guess.indptr))
    marks = Visits(guess.indptr.astype(np.int64), guess.indices.astype(np.uint32), guess.data)
    own = _own(labels, np.ones(labels.size, np.bool_))
    return (largest(marks, share, count_of(labels)) + own).tocsc()


def _matrix(rows: Visits, labels: Labels) -> Any:
    """Return `rows` as a CSR array, nodes by communities."""
    shape = labels.size, count_of(labels)
    matrix = sparse.csr_array((rows.values, rows.labels, rows.indptr), shape)
    matrix.sort_indices()
    return matrix


def _own(labels: Labels, chosen: Mask) -> Any:
    """Return a CSR array with a 1 for each chosen node in its own community."""
    nodes = np.flatnonzero(chosen)
    shape = labels.size, count_of(labels)
    return sparse.csr_array((np.ones(nodes.size), (nodes, labels[nodes])), shape)
