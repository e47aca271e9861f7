"""The fast method from end to end: constraints, search, settling."""

import numpy as np
from numpy.random import Generator

from ..graph.graph import UNLIMITED, Graph, Labels
from ..graph.labels import (
    UNLABELLED,
    complete,
    count_of,
    parents_of,
    renumber,
    separate_pins,
    singletons,
)
from ..graph.pieces import components, cut_loose
from ..graph.quotient import quotient
from ..graph.subgraph import restrict
from ..objectives.join import join_small, reconnect
from ..objectives.likelihood import Likelihood
from ..objectives.objective import Modularity, Objective, score_of
from ..objectives.tempering import tempered
from ..options import Options
from ..runtime.workers import Workers
from ..walks.sweep import Sweeper
from ..walks.wla import wla
from .combine import combine
from .count import pool_tiny, search_count
from .free import search_freely


def _objective_of(graph: Graph, options: Options) -> Objective:
    """Return what the options ask to maximise."""
    if options.objective == "likelihood" and graph.total > 0:
        return Likelihood.of(graph)
    return Modularity(options.resolution)


def fast_method(
    graph: Graph, options: Options, rng: Generator, workers: Workers
) -> tuple[Labels, bool]:
    """Return the labels, and whether the WLA stage, if any, converged."""
    if options.objective == "likelihood":
        graph = tempered(graph)
    objective = _objective_of(graph, options)
    graph = graph._replace(max_size=min(options.max_size or UNLIMITED, UNLIMITED))
    start = None if options.start is None else complete(options.start)
    units = None
    if options.anchors is not None or options.count is not None:
        units, graph = _contract(graph, options, workers)
        start = None if start is None else separate_pins(graph.pinned, parents_of(units, start))

    def trial(graph: Graph, start: Labels | None, rng: Generator, rounds: int | None) -> Labels:
        if options.count is not None:
            return search_count(graph, start, options.count, rounds, rng, workers)
        return search_freely(graph, start, objective, rng, workers, rounds)

    labels = combine(graph, start, trial, objective, options.trials, options.rounds, rng, workers)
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
    return labels if keep_count else cut_loose(graph, labels), converged
