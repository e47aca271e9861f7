"""Exactly k communities, for the fast method."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, parents_of, renumber, singletons
from ..graph.pieces import components, cut_loose
from ..graph.quotient import quotient, quotient_nodes
from ..objectives.join import bonds, join_to_count, main_nodes, reconnect
from ..objectives.move import move_nodes
from ..objectives.objective import Modularity, score_of
from ..objectives.totals import expected_inside, new_totals
from ..runtime.workers import Workers
from .search import NODE_PASSES, PIECE_PASSES, first_round, next_round
from .split import split_communities

# Rounds of split, merge and join. Each joins anew, so more of them guard against an unlucky join.
ROUNDS = 3
# The least factor by which the resolution rises while there are too few communities.
MIN_RISE = 1.4
# Components up to this size are too small to be worth one of the k communities.
TINY_COMPONENT = 4


def pool_tiny(graph: Graph, count: int) -> Labels:
    """Label nodes for a contraction that makes one node of the tiniest components.

    The pool takes no more than one community's share of the strength, and leaves `count` nodes.
    """
    parts = components(graph._replace(weights=graph.weights[:0]))  # Enemies count as neighbours.
    sizes, strength = np.bincount(parts), np.bincount(parts, graph.strength)
    tiny = np.flatnonzero((sizes <= TINY_COMPONENT) & (np.bincount(parts, graph.pinned) == 0))
    tiny = tiny[np.argsort(strength[tiny], kind="stable")]
    fits = np.cumsum(strength[tiny]) <= strength.sum() / count
    fits &= graph.n_nodes - np.cumsum(sizes[tiny]) + 1 >= count
    labels, pooled = singletons(graph.n_nodes), np.isin(parts, tiny[fits])
    labels[pooled] = pooled.argmax()
    return renumber(labels)


def search_count(
    graph: Graph,
    start: Labels | None,
    count: int,
    rounds: int | None,
    rng: Generator,
    workers: Workers,
) -> Labels:
    """Return exactly `count` communities, each connected within every component."""
    if count == 1:
        return np.zeros(graph.n_nodes, np.uint32)
    if count == graph.n_nodes or graph.n_entries == 0:
        return join_to_count(graph, singletons(graph.n_nodes), count, 1.0, workers)

    # Search at the lowest resolution that gives enough communities. At resolution 1 a count above
    # the natural one would be best met with the natural communities and some scraps.
    objective, fine = Modularity(_neutral_resolution(graph, workers)), start
    candidates: list[Labels] = []
    sharpness = 1.0
    if start is not None and count_of(pieces := cut_loose(graph, start)) >= count:
        fine = reconnect(graph, start, workers) if count_of(start) >= count else pieces
        candidates.append(_fit(graph, fine, count, objective, rng, workers))
    while len(candidates) < min(ROUNDS, rounds or ROUNDS):
        if fine is None:
            fine, _ = first_round(graph, objective, rng, workers)
        else:
            fine, _ = next_round(graph, fine, objective, rng, workers)
        fine = cut_loose(graph, fine)
        if count_of(fine) >= count:
            candidates.append(_fit(graph, fine, count, objective, rng, workers))
            fine = candidates[-1]
        elif sharpness > graph.n_nodes**2:  # Only extreme weights hold out so long.
            fine = singletons(graph.n_nodes)
            return _fit(graph, fine, count, objective, rng, workers)
        else:
            rise = max(MIN_RISE, count / count_of(fine))
            graph, objective = _sharpen(graph, objective, rise)
            sharpness *= rise
    return max(candidates, key=lambda labels: score_of(graph, labels, objective, workers))


def _neutral_resolution(graph: Graph, workers: Workers) -> float:
    """Return the resolution at which the null model expects as much weight as there is."""
    if graph.masses is None or graph.attracts:
        return 1.0
    whole = quotient_nodes(bonds(graph), np.zeros(graph.n_nodes, np.uint32), workers)
    null = expected_inside(whole, whole.masses, new_totals(whole, 1, 1.0), singletons(1))
    return float(whole.loops[0]) / null if min(null, whole.loops[0]) > 0 else 1.0


def _sharpen(graph: Graph, objective: Modularity, rise: float) -> tuple[Graph, Modularity]:
    """Raise the resolution of only those masses that keep nodes apart."""
    if graph.masses is None:
        return graph, Modularity(objective.resolution * rise)
    factors = graph.masses.factors * np.where(graph.masses.factors > 0, rise, 1)
    return graph._replace(masses=graph.masses._replace(factors=factors)), objective


def _fit(
    graph: Graph, fine: Labels, count: int, objective: Modularity, rng: Generator, workers: Workers
) -> Labels:
    """Join `fine` communities down to `count`, then move pieces and nodes between those."""
    labels = join_to_count(graph, fine, count, objective.resolution, workers)
    pieces = split_communities(graph, labels, objective.resolution, rng, workers)
    contracted = quotient(graph, pieces, workers)
    labels = _move_held(contracted, parents_of(pieces, labels), objective, PIECE_PASSES, rng)
    labels = _move_held(graph, labels.take(pieces), objective, NODE_PASSES, rng)
    return reconnect(graph, labels, workers)


def _move_held(
    graph: Graph, labels: Labels, objective: Modularity, passes: int, rng: Generator
) -> Labels:
    """Move nodes without founding a community or emptying one."""
    held = graph._replace(pinned=main_nodes(graph, labels))
    return move_nodes(held, labels, objective.resolution, passes, rng, found=False, afar=True)[0]
