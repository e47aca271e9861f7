"""The search for any number of communities, from the start that suits its objective."""

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import singletons
from ..graph.pieces import admissible, components, cut_loose
from ..objectives.objective import Modularity, Objective, score_of
from ..runtime.workers import Workers
from .combine import combine
from .leaves import fold_leaves
from .search import first_round, search


def search_freely(
    graph: Graph,
    start: Labels | None,
    objective: Objective,
    rng: Generator,
    workers: Workers,
    rounds: int | None,
    trials: int = 1,
) -> Labels:
    """Return communities that score no lower than `start`, if that is within `max_size`."""

    def trial(graph: Graph, start: Labels | None, rng: Generator, rounds: int | None) -> Labels:
        if graph.n_entries == 0 and not graph.attracts:
            return singletons(graph.n_nodes)
        if start is not None:
            start = admissible(graph, cut_loose(graph, start))
        if isinstance(objective, Modularity):
            return search(graph, start, objective, rng, workers, rounds)

        # The likelihood sees little from single nodes, so modularity leads the way. Unlike
        # modularity it can fall when communities are cut into pieces, and it may prefer no
        # structure at all.
        quick, _ = first_round(graph, Modularity(), rng, workers)
        candidates = [search(graph, quick, objective, rng, workers, rounds)]
        if start is not None:
            candidates += [search(graph, start, objective, rng, workers, rounds), start]
        candidates.append(cut_loose(graph, admissible(graph, components(graph))))
        return max(candidates, key=lambda labels: score_of(graph, labels, objective, workers))

    graph, start, places = fold_leaves(graph, start, objective)
    labels = combine(graph, start, trial, objective, trials, rounds, rng, workers)
    return labels if places is None else labels.take(places)
