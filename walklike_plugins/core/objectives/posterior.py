"""Soft membership: each node's posterior under the likelihood objective's model."""

from typing import Any

import numpy as np
from scipy import sparse

from ..graph.graph import Graph, Labels, rows_of
from ..graph.labels import count_of
from ..graph.quotient import quotient
from ..runtime.workers import Workers
from .likelihood import unit_weight
from .tempering import tempered

# Rates are raised to this, so that a community or a border without edges has a logarithm.
MIN_RATE = 1e-9


def posterior(graph: Graph, labels: Labels) -> Any:
    """Return P(node in community) as a CSR array, with all other nodes held where they are.

    Only a node's own community and those of its neighbours are candidates. With r the rates of
    the likelihood and k the node's weight into community c,
    P ~ n_c exp(k log(r_c / r_out) - w W_c (r_c - r_out) / W).
    """
    graph = tempered(graph)
    n_nodes, count = graph.n_nodes, count_of(labels)
    # A zero for each node's own community keeps it among the candidates.
    rows = np.concatenate([graph.entry_rows(), np.arange(n_nodes, dtype=np.uint32)])
    columns = np.concatenate([labels.take(graph.indices), labels])
    weights = np.concatenate([graph.entry_weights(), np.zeros(n_nodes)])
    links = sparse.coo_array((weights, (rows, columns)), shape=(n_nodes, count)).tocsr()
    if graph.total == 0:
        links.data[:] = 1
        return links

    communities = quotient(graph, labels, Workers())
    shares = communities.strength / graph.total
    rates = _rate(communities.loops / graph.total, shares**2)
    outer = _rate(communities.weights.sum() / graph.total, (shares * (1 - shares)).sum())

    rows, columns = rows_of(links.indptr), links.indices
    evidence = links.data * np.log(rates / outer)[columns]
    evidence -= graph.strength[rows] * (shares * (rates - outer))[columns]
    scores = evidence / unit_weight(graph) + np.log(communities.sizes)[columns]
    firsts = links.indptr[:-1]
    odds = np.exp(scores - np.maximum.reduceat(scores, firsts)[rows])
    links.data = odds / np.add.reduceat(odds, firsts)[rows]
    links.eliminate_zeros()
    return links


def _rate(observed: Any, expected: Any) -> Any:
    """Return the ratio of two shares of the weight, kept finite and above zero."""
    return np.maximum(observed / np.maximum(expected, 1e-250), MIN_RATE)
