"""The core's one entry: a graph and options in, numbered communities out."""

from typing import NamedTuple

import numpy as np

from .fast.method import fast_method, objective_of
from .graph.graph import Graph, Labels
from .graph.labels import by_size
from .objectives.objective import Modularity, score_of
from .options import Options
from .runtime.workers import Workers


class Result(NamedTuple):
    """What one call found."""

    labels: Labels
    modularity: float
    converged: bool


def detect(graph: Graph, options: Options) -> Result:
    """Run the chosen method `trials` times, and keep the best result by the objective."""
    if graph.n_nodes == 0:
        return Result(np.empty(0, np.uint32), float("nan"), True)
    run = fast_method
    if options.method == "published":
        from .published.method import published_method as run

    objective = objective_of(graph, options)
    with Workers(options.threads, options.progress) as workers:
        trials = (run(graph, options, options.rng, workers) for _ in range(options.trials))
        if options.trials == 1:
            labels, converged = next(trials)
        else:
            labels, converged = max(trials, key=lambda x: score_of(graph, x[0], objective, workers))
        modularity = score_of(graph, labels, Modularity(options.resolution), workers)
    return Result(by_size(labels), modularity, converged)
