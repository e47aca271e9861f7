"""Picks the adapter for a graph of any kind."""

from typing import Any

import igraph
import networkx
import numpy as np

from ..core.graph.graph import Labels
from .attributes import warn_unweighted
from .frames import read_frame
from .igraph import edge_weights, read_igraph
from .matrix import OTHER_TABLES, read_matrix
from .network import Network
from .networkx import read_networkx
from .nodes import is_frame
from .partitions import read_partition


def read_graph(graph: Any, weight: Any) -> Network:
    """Check and convert `graph`. The default name, "weight", need not exist."""
    if isinstance(graph, networkx.Graph):
        return read_networkx(graph, weight)
    if isinstance(graph, igraph.Graph):
        if isinstance(weight, str) and weight == "weight" and weight not in graph.edge_attributes():
            warn_unweighted(weight, graph.edge_attributes())
            weight = None
        return read_igraph(graph, edge_weights(graph, weight, "weight"))

    from scipy.sparse import issparse

    if not (issparse(graph) or isinstance(graph, np.ndarray) or is_frame(graph)):
        raise TypeError(
            "graph must be an igraph or NetworkX graph, a SciPy sparse matrix, a 2-D NumPy "
            f"array or a square DataFrame, not {type(graph).__name__}. {OTHER_TABLES}"
        )
    if weight is not None and not (isinstance(weight, str) and weight == "weight"):
        raise ValueError(
            f"a matrix has no attribute {weight!r}: pass weight='weight' to use its entries, or "
            "weight=None to ignore them."
        )
    return (read_frame if is_frame(graph) else read_matrix)(graph, weight is not None)


def read_partitioned(graph: Any, partition: Any, weight: Any) -> tuple[Network, Labels]:
    """Check and convert a graph and a partition of all its nodes."""
    network = read_graph(graph, weight)
    return network, read_partition(partition, network.nodes, "partition", indexed=network.indexed)
