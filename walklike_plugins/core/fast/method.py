"""The fast method from end to end: constraints, search, settling."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import (
    UNLABELLED,
    complete,
    count_of,
    parents_of,
    renumber,
    separate_pins,
    singletons,
)
from ..graph.pieces import components, connected_pieces
from ..graph.quotient import quotient
from ..graph.subgraph import restrict
from ..objectives.join import join_small, reconnect
from ..objectives.likelihood import Likelihood
from ..objectives.objective import Modularity, Objective, score_of
from ..options import Options
from ..runtime.workers import Workers
from ..walks.sweep import Sweeper
from ..walks.wla import wla
from .count import pool_tiny, search_count
from .search import first_round, search


def objective_of(graph: Graph, options: Options) -> Objective:
    """Return what the options ask to maximise."""
    if options.objective == "likelihood" and graph.total > 0:
        return Likelihood.of(graph)
    return Modularity(options.resolution)


def fast_method(
    graph: Graph, options: Options, rng: Generator, workers: Workers
) -> tuple[Labels, bool]:
    """Return the labels, and whether the WLA stage, if any, converged."""
    objective = objective_of(graph, options)
    start = None if options.start is None else complete(options.start)
    units = None
    if options.anchors is not None or options.count is not None:
        units, graph = _contract(graph, options, workers)
        start = None if start is None else separate_pins(graph.pinned, parents_of(units, start))

    if options.count is not None:
        labels = search_count(graph, start, options.count, rng, workers)
    else:
        labels = _search_freely(graph, start, objective, rng, workers, options.rounds)

    converged = True
    if options.steps:
        labels, converged = _settle(graph, labels, options, workers)
    elif start is not None and count_of(start) == options.count:
        rival = reconnect(graph, start, workers)
        labels = max(labels, rival, key=lambda x: score_of(graph, x, objective, workers))
    if options.min_size > 1:
        labels = join_small(graph, labels, options.min_size, options.resolution, workers)
    return labels if units is None else labels.take(units), converged


def _contract(graph: Graph, options: Options, workers: Workers) -> tuple[Labels, Graph]:
    """Make one pinned node of the fixed nodes of each label, and with a count one of the pool."""
    units = singletons(graph.n_nodes)
    if options.anchors is not None:
        units = complete(options.anchors)
        graph = quotient(graph._replace(pinned=options.anchors != UNLABELLED), units, workers)
    # A start that already has the count has said how the tiny components spend it.
    start = options.start
    if options.count is not None and (start is None or count_of(complete(start)) != options.count):
        pool = pool_tiny(graph, options.count)
        if count_of(pool) < graph.n_nodes:
            units, graph = pool.take(units), quotient(graph, pool, workers)
    return units, graph


def _search_freely(
    graph: Graph,
    start: Labels | None,
    objective: Objective,
    rng: Generator,
    workers: Workers,
    rounds: int | None,
) -> Labels:
    """Search for any number of communities."""
    if graph.n_entries == 0:
        return singletons(graph.n_nodes)
    if isinstance(objective, Modularity):
        return search(graph, start, objective, rng, workers, rounds)

    # The likelihood sees little from single nodes, so modularity leads the way. Unlike modularity
    # it can fall when communities are cut into pieces, and it may prefer no structure at all.
    quick, _ = first_round(graph, Modularity(), rng, workers)
    candidates = [search(graph, quick, objective, rng, workers)]
    if start is not None:
        candidates += [
            search(graph, start, objective, rng, workers),
            connected_pieces(graph, start),
        ]
    candidates.append(connected_pieces(graph, separate_pins(graph.pinned, components(graph))))
    return max(candidates, key=lambda labels: score_of(graph, labels, objective, workers))


def _settle(
    graph: Graph, labels: Labels, options: Options, workers: Workers
) -> tuple[Labels, bool]:
    """Let WLA settle the boundaries, in the components that have any."""
    parts = components(graph)
    divided = np.bincount(parts, labels != parents_of(parts, labels).take(parts))[parts] > 0
    if not divided.any():
        return labels, True
    names, start = np.unique(labels[divided], return_inverse=True)
    sweeper = Sweeper(restrict(graph, divided), workers, max(options.steps))
    keep_count = options.count is not None
    settled, converged = wla(sweeper, start.astype(np.uint32), options.steps, keep_count=keep_count)
    labels = labels.copy()
    labels[divided] = names[settled]
    labels = reconnect(graph, renumber(labels), workers)
    return labels if keep_count else connected_pieces(graph, labels), converged
