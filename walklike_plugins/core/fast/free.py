"""The search for any number of communities, from the start that suits its objective."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import UNLABELLED, complete, separate_pins, singletons
from ..graph.pieces import components, cut_loose
from ..objectives.objective import Modularity, Objective, score_of
from ..runtime.workers import Workers
from .search import first_round, search


def search_freely(
    graph: Graph,
    start: Labels | None,
    objective: Objective,
    rng: Generator,
    workers: Workers,
    rounds: int | None,
) -> Labels:
    """Return communities that score no lower than `start`, if that is within `max_size`."""
    if graph.n_entries == 0 and not graph.attracts:
        return singletons(graph.n_nodes)
    if start is not None:
        start = _within_limit(graph, start)
    if isinstance(objective, Modularity):
        return search(graph, start, objective, rng, workers, rounds)

    # The likelihood sees little from single nodes, so modularity leads the way. Unlike modularity
    # it can fall when communities are cut into pieces, and it may prefer no structure at all.
    quick, _ = first_round(graph, Modularity(), rng, workers)
    candidates = [search(graph, quick, objective, rng, workers, rounds)]
    if start is not None:
        candidates += [search(graph, start, objective, rng, workers, rounds), start]
    candidates.append(_within_limit(graph, separate_pins(graph.pinned, components(graph))))
    return max(candidates, key=lambda labels: score_of(graph, labels, objective, workers))


def _within_limit(graph: Graph, labels: Labels) -> Labels:
    """Cut communities into connected pieces, and those beyond `max_size` into single nodes."""
    labels = cut_loose(graph, labels)
    too_large = np.bincount(labels, graph.sizes) > graph.max_size
    return complete(np.where(too_large[labels], UNLABELLED, labels)) if too_large.any() else labels
