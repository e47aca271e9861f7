"""Exactly k communities, for the fast method."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import UNLIMITED, Graph, Labels
from ..graph.labels import count_of, parents_of, renumber, singletons
from ..graph.pieces import components, cut_loose
from ..graph.quotient import quotient, quotient_nodes
from ..objectives.join import bonds, join_to_count, main_nodes, reconnect
from ..objectives.move import move_nodes
from ..objectives.objective import Modularity, score_of
from ..objectives.totals import expected_inside, new_totals
from ..runtime.workers import Workers
from .arrange import arrange
from .combine import combine
from .search import NODE_PASSES, PIECE_PASSES, first_round, next_round
from .sizes import even_out, fit_sizes, has_scraps
from .split import split_communities

# A count up to this is arranged from cores. For larger ones random starts lose to greedy joins.
MAX_ARRANGED = 32
# The longest walks between cores. One step leaves near ties that each seed breaks its own way, and
# five already blur small communities.
ARRANGING_STEPS = 3
# Rounds of split, merge and join. Each joins anew, so more of them guard against an unlucky join.
ROUNDS = 3
# The least factor by which the resolution rises while there are too few communities.
MIN_RISE = 1.4
# Components up to this size are too small to be worth one of the k communities.
TINY_COMPONENT = 4


def pool_tiny(graph: Graph, count: int) -> Labels:
    """Label nodes for a contraction that makes one node of the tiniest components.

    The pool takes no more than one community's share of the strength, leaves `count` nodes, and
    fits within `max_size` beside any pinned node.
    """
    parts = components(graph._replace(weights=graph.weights[:0]))  # Enemies count as neighbours.
    sizes, strength = np.bincount(parts), np.bincount(parts, graph.strength)
    tiny = np.flatnonzero((sizes <= TINY_COMPONENT) & (np.bincount(parts, graph.pinned) == 0))
    tiny = tiny[np.argsort(strength[tiny], kind="stable")]
    pooled_nodes = np.cumsum(sizes[tiny])
    fits = np.cumsum(strength[tiny]) <= strength.sum() / count
    fits &= graph.n_nodes - pooled_nodes + 1 >= count
    fits &= pooled_nodes <= graph.max_size - int(graph.sizes[graph.pinned].max(initial=0))
    labels, pooled = singletons(graph.n_nodes), np.isin(parts, tiny[fits])
    labels[pooled] = pooled.argmax()
    return renumber(labels)


def search_count(
    graph: Graph,
    start: Labels | None,
    count: int,
    trials: int,
    rounds: int | None,
    rng: Generator,
    workers: Workers,
) -> Labels:
    """Return exactly `count` communities, each connected within every component if it can be."""
    if count == 1:
        return np.zeros(graph.n_nodes, np.uint32)
    if count == graph.n_nodes or graph.n_entries == 0:
        return reach_count(graph, singletons(graph.n_nodes), count, workers)
    graph = _sharpened(graph, _neutral_resolution(graph, workers))
    labels, graph = _search_once(graph, start, count, ARRANGING_STEPS, rounds, rng, workers)
    if trials == 1:
        return labels

    def trial(level: Graph, start: Labels | None, rng: Generator, rounds: int | None) -> Labels:
        # One step on a contracted graph is already a long way.
        steps = ARRANGING_STEPS if level is graph else 1
        return _search_once(level, start, count, steps, rounds, rng, workers)[0]

    # The first run has found the resolution at which the others are made, and all are judged.
    combined = combine(graph, labels, trial, Modularity(), trials, 1, rng, workers)
    return _best(graph, [combined, labels], workers)


def reach_count(graph: Graph, labels: Labels, count: int, workers: Workers) -> Labels:
    """Join communities down to `count`, and move out the nodes that are beyond `max_size`."""
    labels = join_to_count(graph, labels, count, 1.0, workers)
    if graph.max_size == UNLIMITED:
        return labels
    labels = join_to_count(graph._replace(max_size=UNLIMITED), labels, count, 1.0, workers)
    return even_out(graph, labels, 1.0, workers)


def _search_once(
    graph: Graph,
    start: Labels | None,
    count: int,
    steps: int,
    rounds: int | None,
    rng: Generator,
    workers: Workers,
) -> tuple[Labels, Graph]:
    """Arrange cores, or else search at the lowest resolution that gives enough, and join.

    At resolution 1 a count above the natural one would be best met with the natural communities
    and some scraps. The graph comes back sharpened to the resolution that served.
    """

    def fit(fine: Labels) -> Labels:
        return _polish(graph, reach_count(graph, fine, count, workers), rng, workers)

    def another_round(labels: Labels) -> Labels:
        return cut_loose(graph, next_round(graph, labels, Modularity(), rng, workers)[0])

    if count == graph.n_nodes:
        return singletons(count), graph
    if start is None:
        fine = cut_loose(graph, first_round(graph, Modularity(), rng, workers)[0])
        if count < min(count_of(fine), MAX_ARRANGED + 1) and not graph.pinned.any():
            arranged = arrange(graph, fine, count, steps, rng, workers)
            if arranged is not None and not has_scraps(graph, arranged := fit(arranged), workers):
                return arranged, graph
    elif count_of(start) >= count:
        fine = reconnect(graph, start, workers)
    elif count_of(fine := cut_loose(graph, start)) < count:
        fine = another_round(start)

    sharpness = 1.0
    candidates: list[Labels] = []
    # A start with enough communities is the first candidate, and takes no round.
    wanted = min(ROUNDS, (rounds or ROUNDS) + (start is not None and count_of(start) >= count))
    while True:
        if count_of(fine) >= count:
            candidates.append(fine := fit(fine))
            if len(candidates) == wanted:
                return _best(graph, candidates, workers), graph
        elif sharpness > graph.n_nodes**2:  # Only extreme weights hold out so long.
            return fit(singletons(graph.n_nodes)), graph
        else:
            rise = max(MIN_RISE, count / count_of(fine))
            graph, sharpness = _sharpened(graph, rise), sharpness * rise
        fine = another_round(fine)


def _best(graph: Graph, candidates: list[Labels], workers: Workers) -> Labels:
    """Return the candidate with the highest score, but before that a connected one."""

    def merit(labels: Labels) -> tuple[bool, float]:
        return not has_scraps(graph, labels, workers), score_of(
            graph, labels, Modularity(), workers
        )

    return max(candidates, key=merit)


def _neutral_resolution(graph: Graph, workers: Workers) -> float:
    """Return the resolution at which the null model expects as much weight as there is."""
    if graph.masses is None or graph.attracts:
        return 1.0
    whole = quotient_nodes(bonds(graph), np.zeros(graph.n_nodes, np.uint32), workers)
    null = expected_inside(whole, whole.masses, new_totals(whole, 1, 1.0), singletons(1))
    return float(whole.loops[0]) / null if min(null, whole.loops[0]) > 0 else 1.0


def _sharpened(graph: Graph, rise: float) -> Graph:
    """Return the graph whose null model keeps nodes apart `rise` times as strongly."""
    if graph.masses is None:
        return graph._replace(total=graph.total / rise)
    factors = graph.masses.factors * np.where(graph.masses.factors > 0, rise, 1)
    return graph._replace(masses=graph.masses._replace(factors=factors))


def _polish(graph: Graph, labels: Labels, rng: Generator, workers: Workers) -> Labels:
    """Move pieces and then nodes between the communities, and connect those."""
    pieces = split_communities(graph, labels, 1.0, rng, workers)
    contracted = quotient(graph, pieces, workers)
    labels = _move_held(contracted, parents_of(pieces, labels), PIECE_PASSES, rng)
    labels = _move_held(graph, labels.take(pieces), NODE_PASSES, rng)
    return fit_sizes(graph, labels, 1.0, workers)


def _move_held(graph: Graph, labels: Labels, passes: int, rng: Generator) -> Labels:
    """Move nodes without founding a community or emptying one."""
    held = graph._replace(pinned=main_nodes(graph, labels))
    return move_nodes(held, labels, 1.0, passes, rng, found=False, afar=True)[0]
