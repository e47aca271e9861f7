"""The core's one entry: a graph and options in, numbered communities out."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .fast.method import fast_method
from .graph.graph import Graph, Labels
from .graph.labels import by_size
from .objectives.null_models import signed
from .objectives.objective import Modularity, score_of
from .options import Options
from .runtime.workers import Workers


class Result(NamedTuple):
    """What one call found."""

    labels: Labels
    modularity: float
    converged: bool


def detect(graph: Graph, options: Options) -> Result:
    """Run the chosen method, and number its communities by size."""
    if graph.n_nodes == 0:
        return Result(np.empty(0, np.uint32), float("nan"), True)
    with Workers(options.threads, options.progress) as workers:
        method = _best_published if options.method == "published" else fast_method
        labels, converged = method(graph, options, options.rng, workers)
        objective, resolution = options.reported
        scored = graph if objective == options.objective else signed(graph)
        modularity = score_of(scored, labels, Modularity(resolution), workers)
    return Result(by_size(labels), modularity, converged)


def _best_published(
    graph: Graph, options: Options, rng: Generator, workers: Workers
) -> tuple[Labels, bool]:
    """Keep the trial of the published method that has the highest modularity."""
    from .published.method import published_method

    def trial() -> tuple[float, Labels, bool]:
        labels, converged = published_method(graph, options, rng, workers)
        score = score_of(graph, labels, Modularity(), workers)
        workers.advance("trials", score)
        return score, labels, converged

    if options.trials == 1:
        return published_method(graph, options, rng, workers)
    with workers.stage("trials", options.trials):
        return max((trial() for _ in range(options.trials)), key=lambda result: result[0])[1:]
