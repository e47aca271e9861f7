"""The functions that read nodes' communities and labels from what is around them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from .docstrings import documented

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from .types import PartitionLike


@documented
def membership_probabilities(
    graph: Any, partition: PartitionLike, *, weight: Hashable | None = "weight"
) -> csr_array:
    """Return how likely each node is to belong to each community of a partition.

    This is the posterior of one node, with the others held still, under the model behind
    ``objective="likelihood"``. It is the model's confidence: labels from the real world agree
    with a partition less often.

    Parameters
    ----------
    {graph}
    partition : Partition, VertexClustering, list of node sets, dict or sequence of labels
        From any method.
    {weight}

    Returns
    -------
    scipy.sparse.csr_array
        A row for each node, in the graph's node order, summing to 1. Only a node's own community
        and those of its neighbours have entries. Columns follow the partition's own order, or its
        sorted labels; an empty community has none.

    Raises
    ------
    ValueError, TypeError
        For a bad graph or weight, or a partition that does not cover the nodes once each.

    Examples
    --------
    >>> import networkx as nx, walklike_plugins as wl
    >>> G = nx.barbell_graph(4, 0)
    >>> G.add_edges_from([(8, 0), (8, 7)])  # A node with one foot in each clique.
    >>> chances = wl.membership_probabilities(G, [{0, 1, 2, 3, 8}, {4, 5, 6, 7}])
    >>> int(chances.toarray().max(axis=1).argmin())
    8
    """
    from ..adapters.read import read_partitioned
    from ..core.objectives.posterior import posterior

    network, labels = read_partitioned(graph, partition, weight)
    return posterior(network.graph, labels)
