"""Combines trials: the cores on which all agree are contracted, and searched again."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, intersect, parents_of, singletons
from ..graph.pieces import cut_loose
from ..graph.quotient import quotient
from ..objectives.objective import Objective, score_of
from ..runtime.workers import Workers

#: One search of a graph, from a start if there is one, and for so many rounds if they are limited.
Trial = Callable[[Graph, Labels | None, Generator, int | None], Labels]

# Contraction goes on while it leaves less than this share of the nodes.
MAX_LEFT = 0.92
# It also ends at a level that adds less than this: then the trials differ only in near ties.
MIN_GAIN = 2e-6
# Rounds of a trial on a contracted graph. With one there are more levels; three gain nothing more.
LEVEL_ROUNDS = 2
# The results of this many trials are held at once, whatever the number of threads.
BATCH = 32


def combine(
    graph: Graph,
    start: Labels | None,
    trial: Trial,
    objective: Objective,
    trials: int,
    rounds: int | None,
    rng: Generator,
    workers: Workers,
) -> Labels:
    """Return the result of one trial, or the best by `objective` that `trials` of them lead to."""
    if trials == 1:
        return trial(graph, start, rng, rounds)

    def vote(graph: Graph, starts: list[Labels], rounds: int) -> tuple[float, list[Labels], Labels]:
        """Return the best score, the better half of the trials, best first, and their cores."""

        def run(task: tuple[int, Generator]) -> tuple[float, Labels]:
            number, rng = task
            labels = trial(graph, starts[number] if number < len(starts) else None, rng, rounds)
            score = score_of(graph, labels, objective, workers)
            workers.advance("trials", score)
            return score, labels

        results: list[tuple[float, Labels]] = []
        agreed = np.zeros(graph.n_nodes, np.uint32)
        with workers.stage("trials", trials):
            for done in range(0, trials, BATCH):
                tasks = enumerate(rng.spawn(min(BATCH, trials - done)), done)
                results += workers.map(run, tasks, trials * graph.n_entries)
                agreed = reduce(intersect, (labels for _, labels in results), agreed)
                results.sort(key=lambda result: -result[0])
                del results[min(trials, BATCH) // 2 :]
        return results[0][0], [labels for _, labels in results], cut_loose(graph, agreed)

    # The better half go on from where they were, and the others start afresh.
    score, kept, cores = vote(graph, [] if start is None else [start], 1)
    level, places = graph, singletons(graph.n_nodes)
    while count_of(kept[0]) < count_of(cores) < MAX_LEFT * level.n_nodes:
        level, places = quotient(level, cores, workers), cores.take(places)
        starts = [parents_of(cores, labels) for labels in kept]
        before = score
        score, kept, cores = vote(level, starts, min(rounds or LEVEL_ROUNDS, LEVEL_ROUNDS))
        if not score - before > MIN_GAIN:
            break
    return trial(graph, kept[0].take(places), rng, rounds)
