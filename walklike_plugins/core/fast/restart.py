"""Fresh starts for small graphs, where luck decides more and a round takes a millisecond."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, singletons
from ..graph.pieces import admissible
from ..objectives.objective import Objective
from ..runtime.workers import Workers
from .merge import PASSES, merge_pieces, reconcile

SMALL_ENTRIES = 10_000
# Modularity needs few restarts, and on very few nodes its first rounds find the optimum.
RESTARTS = 1
MIN_NODES = 128
RESTARTS_WITH_MASSES = 8


def most_restarts(graph: Graph) -> int:
    """Return how many restarts in a row may fail to pay."""
    if graph.n_entries >= SMALL_ENTRIES:
        return 0
    if graph.masses is not None:
        return RESTARTS_WITH_MASSES
    return RESTARTS if graph.n_nodes >= MIN_NODES else 0


def restart(
    graph: Graph, best: Labels, turn: int, objective: Objective, rng: Generator, workers: Workers
) -> tuple[Labels, float]:
    """Merge from single nodes, or on an even `turn` from `best` with half its nodes scattered."""
    start = singletons(graph.n_nodes)
    if turn % 2 == 0:
        scattered = rng.integers(count_of(best) + 1, size=best.size, dtype=np.uint32)
        start = admissible(graph, np.where(rng.random(best.size) < 0.5, scattered, best))
    groups, _ = objective.move(graph, start, PASSES, rng)
    labels, score = merge_pieces(graph, groups, objective, rng, workers)
    labels, score = reconcile(graph, labels, score, best, objective, rng, workers)
    workers.advance("rounds", score)
    return labels, score
