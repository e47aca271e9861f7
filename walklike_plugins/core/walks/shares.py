"""How a walk from each node is shared among communities, and the overlaps that this shows."""

from typing import Any

import numpy as np
from scipy import sparse

from ..graph.graph import Graph, Labels, Mask
from ..graph.labels import count_of
from ..runtime.workers import Workers
from .sparse import sparse_walk

# One step sees only a node's own edges; a third blurs small communities into their neighbours.
OVERLAP_STEPS = 2


def shares(graph: Graph, labels: Labels, steps: int, workers: Workers) -> Any:
    """Return the larger shares of each node's walk as a CSR array, with rows that sum to 1."""
    visits = _visits(graph, labels, steps, workers) + _own(labels, graph.strength == 0)
    visits.data /= np.repeat(visits.sum(axis=1), np.diff(visits.indptr))
    return visits


def overlap(graph: Graph, labels: Labels, share: float, workers: Workers) -> Any:
    """Return a CSC array with an entry for each node in each community that it belongs to.

    Those are its own, and all that get `share` times its largest share of a short walk.
    """
    visits = _visits(graph, labels, OVERLAP_STEPS, workers, share)
    return (visits + _own(labels, np.ones(labels.size, np.bool_))).tocsc()


def _visits(
    graph: Graph, labels: Labels, steps: int, workers: Workers, least: float | None = None
) -> Any:
    """Return the visits of a walk from each node as a CSR array, nodes by communities."""
    rows = sparse_walk(graph, labels, np.ones(labels.size), steps, workers, least)
    shape = labels.size, count_of(labels)
    visits = sparse.csr_array((rows.values, rows.labels, rows.indptr), shape)
    visits.sort_indices()
    return visits


def _own(labels: Labels, chosen: Mask) -> Any:
    """Return a CSR array with a 1 for each chosen node in its own community."""
    nodes = np.flatnonzero(chosen)
    shape = labels.size, count_of(labels)
    return sparse.csr_array((np.ones(nodes.size), (nodes, labels[nodes])), shape)
