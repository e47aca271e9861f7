"""Calls the core and answers with a `Partition`."""

import numpy as np

from .._partition import Partition
from ..core.detect import detect
from ..core.graph.graph import Graph, Labels
from ..core.options import Options
from ..core.runtime.warn import warn
from .network import Network


def find_partition(network: Network, options: Options) -> Partition:
    """Find the communities, and warn of a result that is not what the caller would expect."""
    labels, modularity, converged = detect(network.graph, options)
    found = Partition(labels.astype(np.int64), network.nodes, modularity, converged)
    if options.count is not None and found.n_communities < options.count:
        warn(
            f"WLA ended with {found.n_communities} of the {options.count} communities asked for: "
            "the others emptied. find_communities with method='fast' keeps the count."
        )
    free = options.count is None and options.anchors is None and options.max_size != 1
    if free and options.objective != "cpm":  # Loops do not sway the Potts model.
        _warn_of_loops(network.graph, labels, options.resolution)
    return found


def _warn_of_loops(graph: Graph, labels: Labels, resolution: float) -> None:
    """Warn if half of the linked nodes are alone and, but for loops, would join a neighbour."""
    if not graph.n_entries or not graph.loops.any():
        return
    n_linked = np.count_nonzero(np.diff(graph.indptr))
    alone = (np.bincount(labels)[labels] == 1) & (graph.loops > 0)
    if 2 * np.count_nonzero(alone) < n_linked:
        return
    if graph.masses is not None and not graph.attracts:
        resolution *= 2  # Directions at most double what is expected between two nodes.
    rows, weights = graph.entry_rows(), np.maximum(graph.entry_weights(), 0)
    strength = np.bincount(rows, weights, graph.n_nodes)
    drawn = weights * strength.sum() > resolution * strength[rows] * strength[graph.indices]
    n_held = np.count_nonzero(alone[np.unique(rows[drawn])])
    if 2 * n_held >= n_linked:
        warn(
            f"{n_held} of the {graph.n_nodes} nodes are communities of their own because their "
            "self-loops, a matrix's diagonal, outweigh their other edges. Unless you mean that, "
            "remove the loops or set the diagonal to 0."
        )
