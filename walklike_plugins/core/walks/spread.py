"""Spreads a few known labels over a graph."""

import threading

import numpy as np

from ..graph.graph import Floats, Graph, Indices, Labels
from ..graph.labels import UNLABELLED, count_of, singletons
from ..runtime.jit import inlined, kernel
from ..runtime.rows import LANES
from ..runtime.workers import Workers
from .series import MIN_SERIES_STEPS
from .sparse import Visits, marks_of, sparse_walk
from .walk import walk

#: The default length of the walks from the known nodes.
SPREAD_STEPS = 16
# The borders are then smoothed this many times, by walks of this length.
SWEEPS = 3
SWEEP_STEPS = 4
# Smoothing discounts this much of the visits that a label gets by its size alone. At 0 large labels
# swallow small ones; at 1 small ones take any node that has an edge to them.
SIZE_DISCOUNT = 0.5
# Walks are exact, a block of labels at a time, for this many labels, or while labels times the
# graph's size stay below this, which takes under a second. Sparse walks err most on small graphs.
MAX_DENSE_LABELS = 64
MAX_DENSE_WORK = 2**26
BLOCK = LANES[8]


def spread(graph: Graph, known: Labels, steps: int, workers: Workers) -> Labels:
    """Label every node that is connected to a known one; the others stay `UNLABELLED`.

    Each label sends out the same number of walkers, shared among its known nodes, and a node takes
    the label whose walkers visit it most. Known nodes keep their labels, and their numbering.
    """
    held = known != UNLABELLED
    sources = held & (graph.strength > 0)
    if not sources.any():
        return known.copy()
    # By reversibility, a walk from a source visits a node as often, over that node's strength, as
    # a walk from the node visits the source, over the source's.
    worth = np.zeros(graph.n_nodes)
    peers = np.bincount(known[sources]).take(known[sources])
    worth[sources] = 1 / (peers * graph.strength[sources])
    no_discount = np.zeros(count_of(known[held]))
    labels = np.where(held, known, _most_visited(graph, known, worth, no_discount, steps, workers))
    if (labels == UNLABELLED).any():
        depths = np.where(labels == UNLABELLED, UNLABELLED, np.uint32(0))
        _take_nearest(graph, labels, depths, np.empty_like(labels))

    reached, worth = labels != UNLABELLED, np.ones(graph.n_nodes)
    strength = graph.strength[reached]
    for _ in range(SWEEPS):
        discounts = np.bincount(labels[reached], strength) * (SIZE_DISCOUNT / strength.sum())
        swept = _most_visited(graph, labels, worth, discounts, SWEEP_STEPS, workers)
        labels = np.where(held, known, swept)
    return labels


def _most_visited(
    graph: Graph, labels: Labels, worth: Floats, discounts: Floats, steps: int, workers: Workers
) -> Labels:
    """Return, of the labels that a walk from each node visits, the best: the lowest, if they tie.

    A label scores its mean `worth` (nodes,) a step, less its entry in `discounts` (labels,).
    """
    best, chosen = np.full(graph.n_nodes, -np.inf), np.full(graph.n_nodes, UNLABELLED)
    most_labels = max(MAX_DENSE_LABELS, MAX_DENSE_WORK // (graph.n_nodes + graph.n_entries))
    # The series for long walks is not accurate enough to compare the tiny visits of far nodes.
    if discounts.size > most_labels or steps >= MIN_SERIES_STEPS:
        rows = sparse_walk(graph, marks_of(labels, worth / steps), steps, workers)
        _offer_rows(rows, discounts, best, chosen)
        return chosen

    nodes, lock = singletons(graph.n_nodes), threading.Lock()

    def visit(first: int) -> None:
        table = np.zeros((graph.n_nodes, BLOCK))
        _mark(labels, worth, first, table)
        visits = walk(graph, nodes, table, steps, lambda: workers.advance("walks"))
        with lock:
            _offer_block(visits, first, discounts, best, chosen)

    workers.map(visit, range(0, discounts.size, BLOCK), graph.n_entries * steps)
    return chosen


@kernel
def _mark(labels: Labels, worth: Floats, first: int, table: Floats) -> None:
    """Put each node's `worth` in the zeroed `table` (nodes, BLOCK) of labels from `first`."""
    for node in range(labels.size):
        if first <= labels[node] < first + BLOCK:
            table[node, labels[node] - first] = worth[node]


@kernel
def _offer_block(visits: Floats, first: int, discounts: Floats, best: Floats, out: Labels) -> None:
    """Update `best` and `out` (nodes,) with `visits` (nodes, BLOCK) of labels from `first`."""
    for node in range(out.size):
        for label in range(first, min(first + BLOCK, discounts.size)):
            if visits[node, label - first] > 0:
                _offer(node, label, visits[node, label - first] - discounts[label], best, out)


@kernel
def _offer_rows(rows: Visits, discounts: Floats, best: Floats, out: Labels) -> None:
    """Update `best` and `out` (nodes,) with sparse visits."""
    for node in range(out.size):
        for entry in range(rows.indptr[node], rows.indptr[node + 1]):
            label = rows.labels[entry]
            _offer(node, label, rows.values[entry] - discounts[label], best, out)


@inlined
def _offer(node: int, label: int, score: float, best: Floats, out: Labels) -> None:
    """Give `node` the label if it beats the best so far, in whatever order they come."""
    if score > best[node] or (score == best[node] and label < out[node]):
        best[node], out[node] = score, label


@kernel
def _take_nearest(graph: Graph, labels: Labels, depths: Indices, queue: Indices) -> None:
    """Fill `labels` breadth first: a node follows its heaviest edge to one nearer the labelled.

    `depths` (nodes,) is 0 for the labelled and `UNLABELLED` for the rest; `queue` is scratch.
    """
    head = tail = 0
    for node in range(labels.size):
        queue[tail] = node
        tail += depths[node] == 0
    while head < tail:
        node, heaviest = queue[head], 0.0
        head += 1
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            neighbour = graph.indices[entry]
            weight = graph.weights[entry] if graph.weights.size else 1.0
            if depths[neighbour] == UNLABELLED:
                depths[neighbour] = depths[node] + 1
                queue[tail] = neighbour
                tail += 1
            elif depths[neighbour] < depths[node] and weight > heaviest:
                labels[node], heaviest = labels[neighbour], weight
