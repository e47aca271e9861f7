"""Cache hints for kernels that read the rows of a graph out of order."""

import numpy as np

from ..runtime.jit import inlined
from ..runtime.prefetch import prefetch
from .graph import Graph, Indices, Labels

#: From this many nodes an array over them outgrows the cache, and the hints pay.
PREFETCH_NODES = 150_000


@inlined
def look_ahead(graph: Graph, labels: Labels, nodes: Indices, position: int | np.int64) -> None:
    """Prefetch the rows of the nodes after `position` in `nodes`, and their neighbours' labels.

    Each of the three loads needs the one before, so each is begun some nodes later.
    """
    if position + 8 < nodes.size:
        prefetch(graph.indptr, nodes[position + 8])
        first = graph.indptr[nodes[position + 4]]
        prefetch(graph.indices, first)
        prefetch(graph.indices, first + 16)
        if graph.weights.size:
            prefetch(graph.weights, first)
        node = nodes[position + 1]
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            prefetch(labels, graph.indices[entry])
