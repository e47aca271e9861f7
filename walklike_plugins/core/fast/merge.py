"""Merge: brings pieces together into communities on the quotient graph, level by level."""

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, singletons
from ..graph.quotient import quotient
from ..objectives.objective import Objective
from ..runtime.workers import Workers

# Passes of moves at one level. Clear graphs need three; noisy ones gain up to about eight.
PASSES = 8
# Levels shrink quickly, so together they are a few times the first. Should weights ever let only a
# few nodes merge at each, this multiple keeps time and memory linear; the next round goes on.
MAX_GROWTH = 16


def merge_pieces(
    pieces: Graph, groups: Labels, objective: Objective, rng: Generator, workers: Workers
) -> tuple[Labels, float]:
    """Merge `groups` of the nodes of `pieces` further; return the pieces' labels and the score.

    On the way up each level's communities become the nodes of the next. On the way down each
    level's nodes may move again.
    """
    levels: list[tuple[Graph, Labels]] = []
    graph = pieces
    if count_of(groups) == graph.n_nodes:
        groups, _ = objective.move(graph, groups, PASSES, rng)
    budget = MAX_GROWTH * (graph.n_nodes + graph.n_entries)
    while count_of(groups) < graph.n_nodes:
        levels.append((graph, groups))
        graph = quotient(graph, groups, workers)
        groups = singletons(graph.n_nodes)
        budget -= graph.n_nodes + graph.n_entries
        if budget > 0:
            groups, _ = objective.move(graph, groups, PASSES, rng)

    labels, score = groups, objective.score(graph)
    while levels:
        graph, groups = levels.pop()
        labels, gain = objective.move(graph, labels.take(groups), PASSES, rng)
        score += gain
    return labels, score
