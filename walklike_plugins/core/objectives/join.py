"""Joins communities even at a loss of modularity, where a constraint demands it."""

from collections.abc import Callable

import numpy as np

from ..graph.graph import Floats, Graph, Indices, Labels, Mask
from ..graph.labels import count_of, largest_in_each, parents_of, renumber, singletons
from ..graph.pieces import components, connected_pieces
from ..graph.quotient import quotient
from ..runtime.jit import kernel
from ..runtime.workers import Workers

# A pass makes one in this many of the joins still due, the cheapest. One at a time is no better.
BATCH_DIVISOR = 6


def join_to_count(
    graph: Graph, labels: Labels, count: int, resolution: float, workers: Workers
) -> Labels:
    """Join the pairs that cost least until `count` communities are left.

    A pair shares an edge, or one of it is made of whole components, so communities stay connected
    within each component.
    """

    def cheapest(communities: Graph, gains: Floats, partners: Indices) -> Indices:
        due = communities.n_nodes - count
        if due <= 0:
            return np.empty(0, np.uint32)
        _pair_islands(communities, resolution, gains, partners)
        order = np.argsort(-gains, kind="stable")[: 1 + due // BATCH_DIVISOR]
        return order[np.isfinite(gains[order])].astype(np.uint32)

    return _join(graph, labels, cheapest, resolution, workers)


def join_small(
    graph: Graph, labels: Labels, min_size: int, resolution: float, workers: Workers
) -> Labels:
    """Join each community of fewer than `min_size` nodes to a neighbour, while it has one."""

    def small(communities: Graph, gains: Floats, partners: Indices) -> Indices:
        due = np.flatnonzero((communities.sizes < min_size) & np.isfinite(gains))
        # The cheaper half first: its joins may make some of the rest large enough.
        order = np.argsort(-gains[due], kind="stable")[: (due.size + 1) // 2]
        return due[order].astype(np.uint32)

    return _join(graph, labels, small, resolution, workers)


def reconnect(graph: Graph, labels: Labels, workers: Workers) -> Labels:
    """Keep the main piece of each community in each component; its scraps join a neighbour."""
    pieces = connected_pieces(graph, labels)
    if count_of(pieces) == count_of(labels):
        return labels
    contracted, parents = quotient(graph, pieces, workers), parents_of(pieces, labels)
    places = parents.astype(np.int64) * contracted.n_nodes + components(contracted)
    places = np.unique(places, return_inverse=True)[1]
    main = main_nodes(contracted, places.astype(np.uint32))

    def scraps(communities: Graph, gains: Floats, partners: Indices) -> Indices:
        return np.flatnonzero(~communities.pinned).astype(np.uint32)

    alone = singletons(contracted.n_nodes)
    groups = _join(contracted._replace(pinned=main), alone, scraps, 1.0, workers)
    return parents_of(groups[main], parents[main]).take(groups).take(pieces)


def main_nodes(graph: Graph, labels: Labels) -> Mask:
    """Mark one node of each community: the pinned one, or else the strongest."""
    main = np.zeros(graph.n_nodes, np.bool_)
    main[largest_in_each(labels, np.where(graph.pinned, np.inf, graph.strength))] = True
    return main


def _join(
    graph: Graph,
    labels: Labels,
    choose: Callable[[Graph, Floats, Indices], Indices],
    resolution: float,
    workers: Workers,
) -> Labels:
    """Join the communities that `choose` picks to their best partners, until it picks none."""
    communities = quotient(graph, labels, workers)
    joined = singletons(communities.n_nodes)
    while True:
        gains, partners = np.empty(communities.n_nodes), singletons(communities.n_nodes)
        _best_partners(communities, _penalty(communities, resolution), gains, partners)
        chosen = choose(communities, gains, partners)
        if not chosen.size:
            return joined.take(labels)
        roots = singletons(communities.n_nodes)
        _unite(chosen, partners, communities.pinned.copy(), roots)
        groups = renumber(roots)
        communities, joined = quotient(communities, groups, workers), groups.take(joined)


def _penalty(graph: Graph, resolution: float) -> float:
    """Return what a join loses for each unit of the product of the two strengths."""
    return resolution / graph.total if graph.total else 0.0


def _pair_islands(communities: Graph, resolution: float, gains: Floats, partners: Indices) -> None:
    """Give each free community without neighbours a partner: its twin in order of strength."""
    order = np.argsort(communities.strength, kind="stable")
    ranks = np.flatnonzero(((np.diff(communities.indptr) == 0) & ~communities.pinned)[order])
    twins = np.where(ranks ^ 1 < order.size, ranks ^ 1, ranks - 1)
    islands, strength = order[ranks], communities.strength
    partners[islands] = order[twins]
    gains[islands] = -_penalty(communities, resolution) * strength[islands] * strength[order[twins]]


@kernel
def _best_partners(graph: Graph, penalty: float, gains: Floats, partners: Indices) -> None:
    """Fill in the neighbour that each node gains most by joining, and the gain: -inf for none."""
    for node in range(gains.size):
        gains[node] = -np.inf
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            other = graph.indices[entry]
            gain = graph.weights[entry] - penalty * graph.strength[node] * graph.strength[other]
            if gain > gains[node] and not (graph.pinned[node] and graph.pinned[other]):
                gains[node], partners[node] = gain, other


@kernel
def _unite(chosen: Indices, partners: Indices, pinned: Mask, roots: Labels) -> None:
    """Unite the `chosen` with their partners in the forest `roots`, but never two `pinned`."""
    for position in range(chosen.size):
        first = _root(roots, chosen[position])
        second = _root(roots, partners[chosen[position]])
        if not (pinned[first] and pinned[second]):
            roots[first] = second
            pinned[second] |= pinned[first]
    for node in range(roots.size):
        roots[node] = _root(roots, np.uint32(node))


@kernel
def _root(roots: Labels, node: np.uint32) -> np.uint32:
    """Return the root of `node`, halving the path to it."""
    while roots[node] != node:
        roots[node] = roots[roots[node]]
        node = roots[node]
    return node
