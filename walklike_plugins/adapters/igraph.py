"""igraph graphs in, `VertexClustering` out."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import igraph
import numpy as np

from .._partition import Partition
from ..core.graph.build import NO_WEIGHTS, check_capacity, from_edges, shrink
from ..core.graph.graph import Floats
from .network import Network
from .weights import clean_weights


def vertex_names(graph: igraph.Graph) -> Sequence[Hashable]:
    """Return the vertices' names if they are distinct strings, and otherwise a range."""
    if "name" in graph.vertex_attributes():
        names = tuple(graph.vs["name"])
        if all(isinstance(name, str) for name in names) and len(set(names)) == len(names):
            return names
    return range(graph.vcount())


def edge_weights(graph: igraph.Graph, weights: Any, keyword: str) -> Floats:
    """Return the checked weights that an attribute's name or a sequence stands for."""
    if weights is None:
        return NO_WEIGHTS
    if isinstance(weights, str):
        if weights not in graph.edge_attributes():
            raise ValueError(
                f"the graph has no edge attribute {weights!r}; it has {graph.edge_attributes()}. "
                f"Name one of those, or pass {keyword}=None."
            )
        values = graph.es[weights]
    elif isinstance(weights, Mapping | Set) or not isinstance(weights, Iterable):
        raise TypeError(
            f"{keyword} must be an edge attribute's name, a sequence with one number for each "
            f"edge, or None, not {type(weights).__name__}."
        )
    else:
        plain = hasattr(weights, "__array__") and not np.ma.is_masked(weights)
        values = np.atleast_1d(np.asarray(weights)) if plain else list(weights)
    if len(values) != graph.ecount() or getattr(values, "ndim", 1) != 1:
        given = getattr(values, "shape", (len(values),))
        raise ValueError(
            f"{keyword} has {' x '.join(map(str, given))} values, but the graph has "
            f"{graph.ecount()} edges. Give one weight for each edge, in the order of graph.es."
        )

    def name_edge(edge: int) -> object:
        names = vertex_names(graph)
        return tuple(names[end] for end in graph.es[edge].tuple)

    return clean_weights(values, name_edge, keyword)


def read_igraph(graph: igraph.Graph, weights: Floats) -> Network:
    """Convert a graph with the result of `edge_weights`."""
    check_capacity(graph.vcount(), 2 * graph.ecount())
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32, 2 * graph.ecount())
    converted = from_edges(graph.vcount(), ends.reshape(-1, 2), weights)
    return Network(*converted, vertex_names(graph), indexed=True)


def to_clustering(
    graph: igraph.Graph, result: Partition, weights: Floats, resolution: float
) -> igraph.VertexClustering:
    """Wrap a result so that igraph recomputes the same modularity."""
    parameters = {
        "weights": shrink(weights)[0].tolist() if weights.size else None,
        "resolution": resolution,
        "directed": False,
    }
    return igraph.VertexClustering(
        graph, result.labels.tolist(), result.modularity, modularity_params=parameters
    )


def to_igraph(matrix: Any) -> igraph.Graph:
    """Return the graph of a symmetric matrix, with a "weight" attribute unless all are 1."""
    from scipy import sparse

    upper = sparse.triu(matrix, format="coo")
    graph = igraph.Graph(matrix.shape[0], np.column_stack([upper.row, upper.col]).tolist())
    if (upper.data != 1).any():
        graph.es["weight"] = upper.data.tolist()
    return graph
