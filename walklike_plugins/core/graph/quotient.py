"""The quotient graph: one node for each community."""

from itertools import accumulate

import numpy as np

from ..runtime.jit import kernel
from ..runtime.prefetch import prefetch
from ..runtime.workers import Workers
from .graph import Floats, Graph, Indices, Labels
from .labels import members_of
from .lookahead import PREFETCH_NODES, look_ahead


def quotient(graph: Graph, labels: Labels, workers: Workers) -> Graph:
    """Contract each community to a node, whose loop holds the weight inside it."""
    members, offsets = members_of(labels)
    count = offsets.size - 1
    nodes = np.zeros(count), np.zeros(count), np.zeros(count, np.uint32), np.zeros(count, np.bool_)
    shell = Graph(np.zeros(count + 1, np.uint32), graph.indices, graph.weights, *nodes, graph.total)
    entries = np.zeros(count + 1, np.uint32)
    _sum_nodes(graph, labels, shell, entries)

    # Each span of communities writes its rows to a stretch long enough for any outcome.
    spans = workers.spans(entries)
    rooms = [min(int(entries[end] - entries[first]), (end - first) * count) for first, end in spans]
    places = list(accumulate((room + 1 for room in rooms), initial=0))
    indices, weights = np.empty(places[-1], np.uint32), np.empty(places[-1])

    def link(part: int) -> int:
        rows = indices[places[part] :], weights[places[part] :]
        links = np.zeros(count)
        return _sum_edges(graph, labels, members, offsets, *spans[part], links, shell, *rows)

    sizes = workers.map(link, range(len(spans)), graph.n_entries)
    size = sizes[0]
    for place, length in zip(places[1:], sizes[1:], strict=False):
        for array in (indices, weights):
            array[size : size + length] = array[place : place + length]
        size += length
    for array in (indices, weights):
        array.resize(size, refcheck=False)  # No view of it is left.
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
            if labels.size >= PREFETCH_NODES:
                look_ahead(graph, labels, members, np.int64(position))
            node = members[position]
            if links.size >= PREFETCH_NODES:
                for entry in range(graph.indptr[node], graph.indptr[node + 1]):
                    prefetch(links, labels[graph.indices[entry]])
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
