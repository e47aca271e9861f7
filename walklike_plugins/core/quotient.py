"""The quotient graph: one node for each community."""

import numpy as np

from .graph import Floats, Graph, Indices, Labels
from .jit import kernel
from .labels import members_of
from .workers import Workers


def quotient(graph: Graph, labels: Labels, workers: Workers) -> Graph:
    """Contract each community to a node, whose loop holds the weight inside it."""
    members, offsets = members_of(labels)
    count = offsets.size - 1
    nodes = np.zeros(count), np.zeros(count), np.zeros(count, np.uint32), np.zeros(count, np.bool_)
    shell = Graph(np.zeros(count + 1, np.uint32), graph.indices, graph.weights, *nodes, graph.total)
    entries = np.zeros(count + 1, np.uint32)
    _sum_nodes(graph, labels, shell, entries)

    def link(span: tuple[int, int]) -> tuple[Indices, Floats]:
        first, end = span
        room = min(int(entries[end] - entries[first]), (end - first) * count) + 1
        indices, weights = np.empty(room, np.uint32), np.empty(room)
        size = _sum_edges(
            graph, labels, members, offsets, first, end, np.zeros(count), shell, indices, weights
        )
        return indices[:size], weights[:size]

    parts = workers.map(link, workers.spans(entries), graph.n_entries)
    indices, weights = (
        parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
    )
    return Graph(np.add.accumulate(shell.indptr, dtype=np.uint32), indices, weights, *shell[3:])


@kernel
def _sum_nodes(graph: Graph, labels: Labels, shell: Graph, entries: Indices) -> None:
    """Fill the node arrays of `shell`, and `entries` (communities + 1,) with a running count."""
    for node in range(labels.size):
        label = labels[node]
        shell.loops[label] += graph.loops[node]
        shell.strength[label] += graph.strength[node]
        shell.sizes[label] += graph.sizes[node]
        shell.pinned[label] |= graph.pinned[node]
        entries[label + 1] += graph.indptr[node + 1] - graph.indptr[node]
    for label in range(1, entries.size):
        entries[label] += entries[label - 1]


@kernel
def _sum_edges(
    graph: Graph,
    labels: Labels,
    members: Indices,
    offsets: Indices,
    first: int,
    end: int,
    links: Floats,
    shell: Graph,
    indices: Indices,
    weights: Floats,
) -> int:
    """Write the rows of communities `first` to `end` to `indices` and `weights`; return the size.

    Each row's length goes to `shell.indptr` and its inner weight to `shell.loops`. `links`
    (communities,) is zeroed scratch.
    """
    size = np.uint64(0)
    for community in range(first, end):
        begin = size
        links[community] = 1e-300  # Not zero, so the community never enters its own row.
        for position in range(offsets[community], offsets[community + 1]):
            node = members[position]
            for entry in range(graph.indptr[node], graph.indptr[node + 1]):
                label = labels[graph.indices[entry]]
                indices[size] = label
                size += np.uint64(links[label] == 0)
                links[label] += graph.weights[entry] if graph.weights.size else 1.0
        shell.loops[community] += links[community] - 1e-300
        links[community] = 0
        for entry in range(begin, size):
            weights[entry] = links[indices[entry]]
            links[indices[entry]] = 0
        shell.indptr[community + 1] = size - begin
    return np.int64(size)  # type: ignore[return-value]
