"""Puts the nodes on two sides, so that edges run between them if that is possible."""

import numpy as np

from ..runtime.jit import kernel
from .graph import Graph, Indices, Mask


def two_colouring(graph: Graph) -> tuple[Mask, int]:
    """Return the nodes' sides, and how many components have edges.

    A side tells whether a node lies at an odd distance from the first node of its component.
    """
    sides, seen = np.zeros((2, graph.n_nodes), np.bool_)
    return sides, _colour(graph, np.empty(graph.n_nodes, np.uint32), seen, sides)


@kernel
def _colour(graph: Graph, queue: Indices, seen: Mask, sides: Mask) -> int:
    """Fill the cleared `sides` and `seen` (nodes,) breadth first; count the linked components."""
    count = 0
    for root in range(sides.size):
        if seen[root]:
            continue
        seen[root], queue[0] = True, root
        head, tail = 0, 1
        while head < tail:
            node = queue[head]
            head += 1
            for entry in range(graph.indptr[node], graph.indptr[node + 1]):
                neighbour = graph.indices[entry]
                if not seen[neighbour]:
                    seen[neighbour], sides[neighbour] = True, not sides[node]
                    queue[tail] = neighbour
                    tail += 1
        count += tail > 1
    return count
