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
from ..objectives.join import bonds, has_bond
from ..objectives.likelihood import Likelihood
from ..objectives.objective import Modularity, Objective, score_of
from ..objectives.tempering import tempered
from ..options import Options
from ..runtime.warn import warn
from ..runtime.workers import Workers
from ..walks.spread import SPREAD_STEPS, spread
from ..walks.sweep import Sweeper
from ..walks.wla import wla
from .count import pool_tiny, reach_count, search_count
from .free import search_freely
from .sizes import fit_sizes, has_scraps, meet_min_size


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
    if options.max_size is not None and options.max_size < graph.n_nodes:
        graph = graph._replace(max_size=options.max_size)
    start = None if options.start is None else complete(options.start)
    count, trials, rounds = options.count, options.trials, options.rounds
    units, seeded = None, _spread_fixed(graph, options, workers)
    if options.anchors is not None or count is not None:
        units, graph = _contract(graph, options, workers)
        start = None if start is None else separate_pins(graph.pinned, parents_of(units, start))

    if count is None:
        labels = search_freely(graph, start, objective, rng, workers, rounds, trials)
    elif units is not None and seeded is not None:
        labels = reach_count(graph, renumber(parents_of(units, seeded)), count, workers)
        labels = fit_sizes(graph, labels, 1.0, workers)
    else:
        labels = search_count(graph, start, count, trials, rounds, rng, workers)
    converged = True
    if options.steps:
        labels, converged = _settle(graph, labels, options, workers)
    elif start is not None and count_of(start) == count:
        rival = fit_sizes(graph, start, 1.0, workers)
        labels = max(labels, rival, key=lambda x: score_of(graph, x, objective, workers))
    if options.min_size > 1:
        labels = meet_min_size(graph, labels, options.min_size, options.resolution, workers)
        _warn_if_small(graph, labels, options.min_size, workers)
    return labels if units is None else labels.take(units), converged


def _spread_fixed(graph: Graph, options: Options, workers: Workers) -> Labels | None:
    """Spread the fixed labels, if they are all the communities and all that is known.

    Each component without a fixed node gets a label of its own. Walks know no null model but
    modularity's, so for the others there is a search.
    """
    known, start = options.anchors, options.start
    if known is None or graph.masses is not None:
        return None
    free = known == UNLABELLED
    if np.unique(known[~free]).size != options.count:
        return None
    if start is not None and (start[free] != UNLABELLED).any():
        return None
    labels = spread(graph, known, SPREAD_STEPS, workers)
    return np.where(labels == UNLABELLED, count_of(known[~free]) + components(graph), labels)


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
    # Under a limit, the room of an emptied community may be needed.
    keep_count = options.count is not None or graph.max_size != UNLIMITED
    settled, converged = wla(sweeper, start.astype(np.uint32), options.steps, keep_count=keep_count)
    moved = labels.copy()
    moved[divided] = names[settled]
    moved = fit_sizes(graph, renumber(moved), options.resolution, workers)
    if options.count is None:
        return cut_loose(graph, moved), converged
    return labels if has_scraps(graph, moved, workers) else moved, converged


def _warn_if_small(graph: Graph, labels: Labels, min_size: int, workers: Workers) -> None:
    """Warn of communities that stay below `min_size` under a limit, other than whole components."""
    if graph.max_size == UNLIMITED:
        return
    communities = quotient(bonds(graph), labels, workers)
    if missed := int((has_bond(communities) & (communities.sizes < min_size)).sum()):
        warn(
            f"min_size={min_size} is missed by {missed} of the {communities.n_nodes} communities: "
            f"their components cannot be shared out so within max_size={graph.max_size}"
            f"{', and with the fixed nodes' if graph.pinned.any() else ''}. Widen the two limits."
        )
