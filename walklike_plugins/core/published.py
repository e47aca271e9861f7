"""Runs the published algorithms on any graph, with nodes that have no edge set aside."""

import numpy as np
from numpy.random import Generator

from .graph import Graph, Labels
from .join import join_to_count
from .labels import UNLABELLED, complete, count_of, renumber, singletons
from .options import Options
from .starts import check_factors, start_labels
from .subgraph import restrict
from .sweep import Sweeper, check_communities
from .wla import MAX_SWEEPS, wla
from .wlcf import MAX_ROUNDS, split_in_two, wlcf
from .workers import Workers


def run_published(
    graph: Graph, options: Options, rng: Generator, workers: Workers
) -> tuple[Labels, bool]:
    """Run WLA if there is a count and WLCF if not; return the labels and whether it converged."""
    linked = graph.strength > 0
    labels, converged = np.full(graph.n_nodes, UNLABELLED), True
    if linked.any():
        sweeper = Sweeper(restrict(graph, linked), workers)
        start = None if options.start is None else _close_gaps(options.start[linked])
        run = _run_wlcf if options.count is None else _run_wla
        labels[linked], converged = run(sweeper, start, options, rng)
    if options.count is None or linked.all():
        return complete(labels), converged

    # Nodes without edges share the communities that the count has left, or else the weakest.
    found = count_of(labels[linked])
    spare = max(options.count - int(linked.sum()), min(1, options.count - found))
    if spare:
        labels[~linked] = found + singletons(int((~linked).sum())) % spare
    else:
        labels[~linked] = np.bincount(labels[linked], graph.strength[linked]).argmin()
    return labels, converged


def _run_wlcf(
    sweeper: Sweeper, start: Labels | None, options: Options, rng: Generator
) -> tuple[Labels, bool]:
    if start is None:
        start = np.zeros(sweeper.graph.n_nodes, np.uint32)
    start = _fill(sweeper, start, options)
    return wlcf(sweeper, start, options.cut, options.steps, options.max_iter or MAX_ROUNDS, rng)


def _run_wla(
    sweeper: Sweeper, start: Labels | None, options: Options, rng: Generator
) -> tuple[Labels, bool]:
    assert options.count is not None
    graph = sweeper.graph
    count = min(options.count, graph.n_nodes)
    check_communities(count)
    if start is None:
        check_factors(options.cut, graph.n_nodes, count)
        start = start_labels(graph, options.cut, count, rng)
    else:
        start = join_to_count(graph, _fill(sweeper, start, options), count, 1.0, sweeper.workers)
        while (missing := count - count_of(start)) > 0:
            largest = np.zeros(count_of(start), np.bool_)
            largest[np.argsort(-np.bincount(start), kind="stable")[:missing]] = True
            start = split_in_two(graph, start, largest, "random", rng)
    labels, converged = wla(sweeper, start, options.steps, options.max_iter or MAX_SWEEPS)
    return labels, converged or not options.steps


def _close_gaps(start: Labels) -> Labels | None:
    """Renumber the labelled nodes; with none, there is no start."""
    known = start != UNLABELLED
    start[known] = renumber(start[known])
    return start if known.any() else None


def _fill(sweeper: Sweeper, start: Labels, options: Options) -> Labels:
    """Label the unlabelled nodes by one sweep of walks from the others."""
    missing = start == UNLABELLED
    if missing.any() and options.steps:
        return np.where(missing, sweeper.sweep(start, options.steps[0]), start)
    return complete(start)
