"""Folds leaves into their neighbours, where modularity is known to want them there."""

import numpy as np

from ..graph.graph import UNLIMITED, Graph, Labels
from ..graph.labels import parents_of, renumber, singletons
from ..graph.quotient import quotient
from ..objectives.objective import Modularity, Objective
from ..runtime.workers import Workers
from .split import NODE_COST

# The copy pays if it saves this share of every round's work.
MIN_SAVING = 0.05


def fold_leaves(
    graph: Graph, start: Labels | None, objective: Objective, workers: Workers
) -> tuple[Graph, Labels | None, Labels | None]:
    """Return a graph to search in place of `graph`, its start, and each node's place if it moved.

    Up to resolution 1, a node with one edge and no loop never loses by joining its neighbour.
    Folded, it costs no time, and it no longer holds that neighbour back from a move.
    """
    plain = graph.masses is None and graph.max_size == UNLIMITED
    if not (plain and isinstance(objective, Modularity) and objective.resolution <= 1):
        return graph, start, None
    leaves = np.flatnonzero((np.diff(graph.indptr) == 1) & (graph.loops == 0) & ~graph.pinned)
    if (NODE_COST + 2) * leaves.size <= MIN_SAVING * (NODE_COST * graph.n_nodes + graph.n_entries):
        return graph, start, None
    stems = singletons(graph.n_nodes)
    stems[leaves] = graph.indices.take(graph.indptr.take(leaves))
    stems = np.minimum(stems, stems.take(stems))  # Two leaves can be each other's neighbours.
    places = renumber(stems)
    folded = quotient(graph, places, workers)
    if not graph.weights.size:  # No two edges have become one.
        folded = folded._replace(weights=graph.weights)
    return (
        folded,
        None if start is None else renumber(parents_of(places, start.take(stems))),
        places,
    )
