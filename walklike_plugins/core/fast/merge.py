"""Merge: brings pieces together into communities on the quotient graph, level by level."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, intersect, parents_of, singletons
from ..graph.quotient import quotient
from ..objectives.objective import Objective, score_of
from ..runtime.workers import Workers

# Passes of moves at one level. Clear graphs need three; noisy ones gain up to about eight.
PASSES = 8
# Levels shrink quickly, so together they are a few times the first. Should weights ever let only a
# few nodes merge at each, this multiple keeps time and memory linear; the next round goes on.
MAX_GROWTH = 16
# Partitions that differ in doubtful merges cut each other's communities into fewer parts than this.
SHATTERED = 6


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


def shatters(labels: Labels, rival: Labels) -> bool:
    """Tell whether `labels` are another arrangement altogether, as in a noisy graph.

    Their score then says little until nodes have moved: the rival's nodes already have.
    """
    parts = np.bincount(parents_of(intersect(labels, rival), rival))
    cut = parts[parts > 1]
    return bool(cut.sum() > SHATTERED * cut.size)


def reconcile(
    pieces: Graph,
    labels: Labels,
    score: float,
    rival: Labels,
    objective: Objective,
    rng: Generator,
    workers: Workers,
) -> tuple[Labels, float]:
    """Improve the better of two partitions by moving the groups on which they agree.

    A new arrangement is often better in some places and worse in others. This keeps the former.
    """
    cores = intersect(labels, rival)
    if count_of(cores) == count_of(labels) == count_of(rival):
        return labels, score
    graph = quotient(pieces, cores, workers)
    start = parents_of(cores, rival)
    if not score_of(graph, start, objective, workers) > score:
        start = parents_of(cores, labels)
    groups, _ = objective.move(graph, start, PASSES, rng)
    merged, score = merge_pieces(graph, groups, objective, rng, workers)
    labels, gain = objective.move(pieces, merged.take(cores), PASSES, rng)
    return labels, score + gain
