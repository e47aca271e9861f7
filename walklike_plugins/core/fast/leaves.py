"""Folds leaves into their neighbours, where modularity is known to want them there."""

import numpy as np

from ..graph.graph import UNLIMITED, Graph, Labels
from ..graph.labels import members_of, renumber, singletons
from ..graph.subgraph import inner_graph, positions_of
from ..objectives.objective import Modularity, Objective
from .split import NODE_COST

# The copy pays if it saves this share of every round's work.
MIN_SAVING = 0.05


def fold_leaves(
    graph: Graph, start: Labels | None, objective: Objective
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
    folds = (stems != singletons(graph.n_nodes)).astype(np.uint32)
    members, offsets = members_of(folds)
    positions, n_kept = positions_of(members), int(offsets[1])
    kept, places = members[:n_kept], positions.take(stems)

    # The quotient, but quicker: no two edges become one, so the rows only lose their leaves.
    inner = inner_graph(graph, folds, members, positions, 0, n_kept)
    gone = members[n_kept:]
    homes = places.take(gone)
    weight = np.bincount(homes, graph.strength.take(gone), n_kept)
    folded = inner._replace(
        loops=inner.loops + 2 * weight,
        strength=graph.strength.take(kept) + weight,
        sizes=inner.sizes + np.bincount(homes, graph.sizes.take(gone), n_kept).astype(np.uint32),
        total=graph.total,
    )
    return folded, None if start is None else renumber(start.take(kept)), places
