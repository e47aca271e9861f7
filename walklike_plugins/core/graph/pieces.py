"""Cuts communities into their connected pieces. Only a positive weight connects."""

import numpy as np

from ..runtime.jit import kernel
from .graph import UNLIMITED, Graph, Indices, Labels
from .labels import UNLABELLED, complete, renumber, separate_pins
from .lookahead import PREFETCH_NODES, look_ahead


def connected_pieces(graph: Graph, labels: Labels) -> Labels:
    """Label the connected pieces of the communities, in order of their first nodes."""
    pieces = np.empty_like(labels)
    _flood(graph, labels.copy(), np.empty(labels.size + 1, np.uint32), pieces)
    return pieces


def cut_loose(graph: Graph, labels: Labels) -> Labels:
    """Cut communities into their connected pieces, unless the null model holds them together."""
    return renumber(labels) if graph.attracts else connected_pieces(graph, labels)


def admissible(graph: Graph, labels: Labels) -> Labels:
    """Part pinned nodes, and cut the communities beyond `max_size` into single nodes."""
    labels = separate_pins(graph.pinned, labels)
    if graph.max_size == UNLIMITED:
        return labels
    too_large = np.bincount(labels, graph.sizes) > graph.max_size
    return complete(np.where(too_large[labels], UNLABELLED, labels))


def components(graph: Graph) -> Labels:
    """Label the connected components, in order of their first nodes."""
    return connected_pieces(graph, np.zeros(graph.n_nodes, np.uint32))


@kernel
def _flood(graph: Graph, unseen: Labels, queue: Indices, pieces: Labels) -> None:
    """Fill `pieces` (nodes,) breadth first, using up the labels in `unseen` (nodes,)."""
    indptr, indices, weights = graph.indptr, graph.indices, graph.weights
    seen = np.uint32(2**32 - 1)
    count = 0
    for root in range(unseen.size):
        label = unseen[root]
        if label == seen:
            continue
        unseen[root] = seen
        queue[0] = root
        head, tail = 0, 1
        while head < tail:
            if unseen.size >= PREFETCH_NODES:
                look_ahead(graph, unseen, queue[:tail], head)
            node = queue[head]
            head += 1
            pieces[node] = count
            for entry in range(indptr[node], indptr[node + 1]):
                neighbour = indices[entry]
                if unseen[neighbour] == label and (not weights.size or weights[entry] > 0):
                    unseen[neighbour] = seen
                    queue[tail] = neighbour
                    tail += 1
        count += 1
