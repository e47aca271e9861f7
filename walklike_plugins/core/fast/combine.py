"""Combines trials: what all agree on is contracted, and the rest is searched again."""

from collections.abc import Callable

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, intersect, parents_of
from ..graph.pieces import cut_loose
from ..graph.quotient import quotient
from ..objectives.objective import Objective, score_of
from ..runtime.workers import Workers

#: One search of a graph, from a start if there is one, and for so many rounds if they are limited.
Trial = Callable[[Graph, Labels | None, Generator, int | None], Labels]

# Contraction goes on while it leaves less than this share of the nodes.
MAX_LEFT = 0.97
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

    def vote(graph: Graph, start: Labels | None, rounds: int | None) -> tuple[Labels, Labels]:
        """Return the best of the trials, of which the first has `start`, and what all agree on."""

        def run(task: tuple[int, Generator]) -> tuple[float, Labels]:
            labels = trial(graph, None if task[0] else start, task[1], rounds)
            return score_of(graph, labels, objective, workers), labels

        results: list[tuple[float, Labels]] = []
        agreed = None
        for done in range(0, trials, BATCH):
            tasks = enumerate(rng.spawn(min(BATCH, trials - done)), done)
            results += workers.map(run, tasks, 10 * trials * graph.n_entries)
            for _, labels in results:
                agreed = labels if agreed is None else intersect(agreed, labels)
            results = [max(results, key=lambda result: result[0])]
        assert agreed is not None
        return results[0][1], cut_loose(graph, agreed)

    best, cores = vote(graph, start, 1)
    smaller, places = graph, None
    while count_of(cores) < MAX_LEFT * smaller.n_nodes:
        smaller = quotient(smaller, cores, workers)
        places = cores if places is None else cores.take(places)
        best, cores = vote(smaller, parents_of(cores, best), rounds)
    return trial(graph, best if places is None else best.take(places), rng, rounds)
