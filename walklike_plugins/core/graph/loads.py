"""Finds how much of its community hangs on each node."""

import numpy as np

from ..runtime.jit import kernel
from .graph import Graph, Indices, Labels, Mask


def loads_of(graph: Graph, labels: Labels, wanted: Mask) -> Indices:
    """Return the size of each node with all that its leaving would cut off from its community.

    What stays is the largest connected piece. Only the `wanted` communities are examined.
    """
    loads = graph.sizes.copy()
    _weigh(graph, labels, wanted, np.zeros((7, graph.n_nodes + 1), np.uint32), loads)
    return loads


@kernel
def _weigh(graph: Graph, labels: Labels, wanted: Mask, scratch: Indices, loads: Indices) -> None:
    """Fill `loads` (nodes,) by Hopcroft and Tarjan's search; `scratch` (7, nodes + 1) is zeroed."""
    # Nodes are numbered from 1 as they are met, and all arrays but `numbers` go by that number.
    numbers, nodes, parents, lowest = scratch[0], scratch[1], scratch[2], scratch[3]
    cursors, below, cut_off = scratch[4], scratch[5], scratch[6]
    met = 0
    for root in range(labels.size):
        if numbers[root] or not wanted[labels[root]]:
            continue
        first = here = met = met + 1
        numbers[root], nodes[here], lowest[here], loads[root] = here, root, here, 0
        while here:
            node = nodes[here]
            entry = graph.indptr[node] + cursors[here]
            if entry < graph.indptr[node + 1]:
                cursors[here] += 1
                other = graph.indices[entry]
                bond = not graph.weights.size or graph.weights[entry] > 0
                if bond and labels[other] == labels[node]:
                    if numbers[other]:
                        lowest[here] = min(lowest[here], numbers[other])
                    else:
                        met += 1
                        numbers[other], nodes[met], loads[other] = met, other, 0
                        parents[met], lowest[met], here = here, met, met
                continue
            parent = np.int64(parents[here])
            below[here] += graph.sizes[node]
            if parent:
                below[parent] += below[here]
                lowest[parent] = min(lowest[parent], lowest[here])
                if lowest[here] >= parent:  # For now `loads` holds the largest branch cut off.
                    cut_off[parent] += below[here]
                    loads[nodes[parent]] = max(loads[nodes[parent]], below[here])
            here = parent  # type: ignore[assignment]
        for number in range(first, met + 1):
            node = nodes[number]
            rest = below[first] - graph.sizes[node] - cut_off[number]
            loads[node] = below[first] - max(rest, loads[node])
