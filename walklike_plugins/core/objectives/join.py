"""Joins communities even at a loss of score, where a constraint demands it."""

from collections.abc import Callable

import numpy as np

from ..graph.graph import UNLIMITED, Floats, Graph, Indices, Labels, Mask, Masses
from ..graph.labels import count_of, largest_in_each, parents_of, renumber, root_of, singletons
from ..graph.pieces import components, connected_pieces
from ..graph.quotient import quotient
from ..runtime.jit import kernel
from ..runtime.workers import Workers
from .totals import Totals, add_up, expected, has_room, magnets, new_totals

# A pass makes one in this many of the joins still due, the cheapest. One at a time is no better.
BATCH_DIVISOR = 6


def join_to_count(
    graph: Graph, labels: Labels, count: int, resolution: float, workers: Workers
) -> Labels:
    """Join the pairs that cost least until `count` communities are left, or `max_size` forbids it.

    A pair shares a bond, or one of it is made of whole components, so communities stay connected
    within each component.
    """
    if count_of(labels) <= count:
        return labels

    def cheapest(communities: Graph, gains: Floats) -> Indices:
        due = communities.n_nodes - count
        order = np.argsort(-gains, kind="stable")[: (due > 0) + max(due, 0) // BATCH_DIVISOR]
        return order[np.isfinite(gains[order])].astype(np.uint32)

    return _join(graph, labels, cheapest, resolution, workers, islands=True)


def join_small(
    graph: Graph, labels: Labels, min_size: int, resolution: float, workers: Workers
) -> Labels:
    """Join each community of fewer than `min_size` nodes to a neighbour, while one has room."""

    def small(communities: Graph, gains: Floats) -> Indices:
        linked = np.diff(communities.indptr) > 0
        due = np.flatnonzero((communities.sizes < min_size) & linked & np.isfinite(gains))
        # The cheaper half first: its joins may make some of the rest large enough.
        order = np.argsort(-gains[due], kind="stable")[: (due.size + 1) // 2]
        return due[order].astype(np.uint32)

    return _join(graph, labels, small, resolution, workers)


def reconnect(graph: Graph, labels: Labels, workers: Workers) -> Labels:
    """Keep the main piece of each community in each component; its scraps join a neighbour.

    That may take a community beyond `max_size`. Where nodes attract, there are no scraps.
    """
    if graph.attracts:
        return labels
    pieces = connected_pieces(graph, labels)
    if count_of(pieces) == count_of(labels):
        return labels
    contracted, parents = quotient(bonds(graph), pieces, workers), parents_of(pieces, labels)
    places = parents.astype(np.int64) * contracted.n_nodes + components(contracted)
    places = np.unique(places, return_inverse=True)[1]
    main = main_nodes(contracted, places.astype(np.uint32))

    groups = join_to_main(contracted, main, workers)
    return parents_of(groups[main], parents[main]).take(groups).take(pieces)


def join_to_main(graph: Graph, main: Mask, workers: Workers) -> Labels:
    """Join nodes to their best partners, whatever their size, until each is with a `main` one."""

    def others(communities: Graph, gains: Floats) -> Indices:
        return np.flatnonzero(~communities.pinned).astype(np.uint32)

    graph = graph._replace(pinned=main, max_size=UNLIMITED)
    return _join(graph, singletons(graph.n_nodes), others, 1.0, workers, islands=True)


def bonds(graph: Graph) -> Graph:
    """Return the graph with a positive weight just where an edge can hold a community together.

    Those are the positive edges, or all where nodes attract. No sum of such weights cancels.
    """
    if graph.masses is None or graph.weights.min(initial=1) > 0:
        return graph
    weights = np.ones(graph.n_entries) if graph.attracts else np.maximum(graph.weights, 0)
    return graph._replace(weights=weights)


def has_bond(bonded: Graph) -> Mask:
    """Tell which nodes of a quotient of `bonds` have one to another node."""
    if bonded.masses is None:
        return bonded.indptr[1:] > bonded.indptr[:-1]
    linked: Mask = np.bincount(bonded.entry_rows(), bonded.weights, bonded.n_nodes) > 0
    return linked


def main_nodes(graph: Graph, labels: Labels) -> Mask:
    """Mark one node of each community: the pinned one, or else the strongest."""
    main = np.zeros(graph.n_nodes, np.bool_)
    main[largest_in_each(labels, np.where(graph.pinned, np.inf, graph.strength))] = True
    return main


def _join(
    graph: Graph,
    labels: Labels,
    choose: Callable[[Graph, Floats], Indices],
    resolution: float,
    workers: Workers,
    islands: bool = False,
) -> Labels:
    """Join the communities that `choose` picks to their best partners, until it picks none.

    With `islands`, a community that has no bond to another gets a partner too.
    """
    bonded, groups, joined = bonds(graph), labels, singletons(count_of(labels))
    while True:
        # Both quotients have the same rows, since they differ only in their weights.
        plain, graph = bonded is graph, quotient(graph, groups, workers)
        bonded = graph if plain else quotient(bonded, groups, workers)
        count, alone = graph.n_nodes, singletons(graph.n_nodes)
        totals = new_totals(graph, count, resolution)
        add_up(graph, graph.masses, totals, alone)
        twins = _twins(bonded) if islands or graph.attracts else alone
        strangers = twins, magnets(graph, alone, count)
        gains, partners, links = np.empty(count), alone.copy(), np.zeros(count)
        _best_partners(
            graph, graph.masses, totals, bonded.weights, *strangers, links, gains, partners
        )
        chosen = choose(graph, gains)
        if not chosen.size:
            return joined.take(labels)
        _join_chosen(
            chosen, partners, graph.pinned.copy(), graph.sizes.copy(), graph.max_size, alone
        )
        groups = renumber(alone)
        joined = groups.take(joined)


def _twins(bonded: Graph) -> Labels:
    """Return the next in order of strength for each free node that needs no bond, else itself."""
    twins = singletons(bonded.n_nodes)
    loose = bonded.attracts | ~has_bond(bonded)
    if loose.any():
        order = np.lexsort((bonded.sizes, bonded.strength))
        ranks = np.flatnonzero((loose & ~bonded.pinned)[order])
        twins[order[ranks]] = order[np.where(ranks ^ 1 < order.size, ranks ^ 1, ranks - 1)]
    return twins


@kernel
def _best_partners(
    graph: Graph,
    masses: Masses | None,
    totals: Totals,
    bonded: Floats,
    twins: Labels,
    magnets: Labels,
    links: Floats,
    gains: Floats,
    partners: Indices,
) -> None:
    """Fill in the node that each node gains most by joining, and the gain: -inf for none.

    It considers the entries at which `bonded` is positive, its twin and the magnets. `links`
    (nodes,) is zeroed scratch.
    """
    for node in range(gains.size):
        first, end = np.int64(graph.indptr[node]), np.int64(graph.indptr[node + 1])
        for entry in range(first, end):
            links[graph.indices[entry]] = graph.weights[entry]
        gains[node] = -np.inf
        for entry in range(first, end + 1 + magnets.size):
            if entry < end:
                other = graph.indices[entry] if bonded[entry] > 0 else np.uint32(node)
            else:
                other = twins[node] if entry == end else magnets[entry - end - 1]
            if other == node or (graph.pinned[node] and graph.pinned[other]):
                continue
            gain = links[other] - expected(graph, masses, totals, node, other)
            if gain > gains[node] and has_room(graph, totals, node, other):
                gains[node], partners[node] = gain, other
        for entry in range(first, end):
            links[graph.indices[entry]] = 0.0


@kernel
def _join_chosen(
    chosen: Indices, partners: Indices, pinned: Mask, sizes: Indices, max_size: int, roots: Labels
) -> None:
    """Join the `chosen` with their partners in the forest `roots`, whose roots hold the sums.

    It never unites two `pinned`, or goes beyond `max_size`.
    """
    for position in range(chosen.size):
        first = root_of(roots, chosen[position])
        second = root_of(roots, partners[chosen[position]])
        size = np.int64(sizes[first]) + np.int64(sizes[second])
        if first != second and size <= max_size and not (pinned[first] and pinned[second]):
            roots[first], sizes[second] = second, size
            pinned[second] |= pinned[first]
    for node in range(roots.size):
        roots[node] = root_of(roots, np.uint32(node))
