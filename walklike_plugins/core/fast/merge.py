"""Merge: gathers pieces into communities on the quotient graph, level by level."""

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, singletons
from ..graph.quotient import quotient
from ..objectives.objective import Objective
from ..runtime.workers import Workers

# Passes of moves at one level. Clear graphs need three; noisy ones gain up to about eight.
PASSES = 8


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
    while count_of(groups) < graph.n_nodes:
        levels.append((graph, groups))
        graph = quotient(graph, groups, workers)
        groups, _ = objective.move(graph, singletons(graph.n_nodes), PASSES, rng)

    labels, score = groups, objective.score(graph)
    while levels:
        graph, groups = levels.pop()
        labels, gain = objective.move(graph, labels.take(groups), PASSES, rng)
        score += gain
    return labels, score
