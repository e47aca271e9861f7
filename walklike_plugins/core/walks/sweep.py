"""One sweep of WLA: every node goes to the community that makes its visits most likely."""

import threading

import numpy as np

from ..graph.graph import Floats, Graph, Indices, Labels
from ..graph.labels import UNLABELLED, count_of, overlaps
from ..graph.subgraph import inner_graph, positions_of
from ..runtime.jit import kernel
from ..runtime.rows import LANES
from ..runtime.workers import Workers
from .walk import walk, walking_order

#: Bytes of visits and rates that a sweep may hold.
MEMORY_BUDGET = 2**30
#: The most communities: two square matrices of rates fill the budget.
MAX_COMMUNITIES = 8192
# Rates between communities that no walk connects are raised to this, for their logarithms.
MIN_RATE = 1e-12
WIDTH = LANES[8]


def check_communities(count: int) -> None:
    """Refuse a count whose matrix of rates would not fit the memory budget."""
    if count > MAX_COMMUNITIES:
        raise ValueError(
            f"WLA needs a dense {count:,} x {count:,} matrix for {count:,} communities; its limit "
            f"is {MAX_COMMUNITIES:,}. Use method='fast' with steps=0."
        )


class Sweeper:
    """Sweeps one graph again and again, walking only from communities that have changed.

    In the paper's letters, `visits` is V / (steps w), `rates` is Q / steps, transposed, and a
    node's scores are F / w less a term that is the same for all communities.
    """

    def __init__(self, graph: Graph, workers: Workers, longest_walk: int) -> None:
        self.graph = graph
        self.workers = workers
        # Sweeps work on a copy whose nodes are in the order that suits the walk.
        self._order = walking_order(graph, longest_walk)
        self._positions = positions_of(self._order)
        whole = np.zeros_like(self._order)
        self._graph = inner_graph(graph, whole, self._order, self._positions, 0, graph.n_nodes)
        self._last: tuple[Labels, int, Floats] | None = None

    def sweep(self, labels: Labels, steps: int) -> Labels:
        """Return the new labels, in the numbering of `labels`, whose communities are not empty.

        No walk starts from an unlabelled node, but it is given a community like any other.
        """
        known = labels != UNLABELLED
        count = count_of(labels[known])
        check_communities(count)
        # The unlabelled get a row of zeros.
        labels = np.minimum(labels.take(self._order), np.uint32(count))
        # The visits of this sweep and of the last are held together.
        if 16 * (self._graph.n_nodes + count) * count <= MEMORY_BUDGET:
            chosen = self._sweep_whole(labels, count, steps)
        else:
            self._last = None
            chosen = self._sweep_in_blocks(labels, count, steps)
        return np.where(self._graph.pinned, labels, chosen).take(self._positions)

    def _sweep_whole(self, labels: Labels, count: int, steps: int) -> Labels:
        """Hold all visits, and score nodes by a matrix product."""
        visits = np.zeros((self._graph.n_nodes, count))
        due = self._reuse(labels, steps, visits)

        def fill(block: Indices) -> None:
            _copy_columns(self._walk_from(labels, count, block, steps), block, visits)

        self.workers.map(fill, _blocks(due), self._graph.n_entries * steps)
        self._last = labels, steps, visits
        rates = np.zeros((count + 1, count))
        _add_rates(self._graph.strength, labels, visits, rates)
        table, bias = self._score_table(labels, rates)
        chosen = np.empty_like(labels)

        def choose(span: tuple[int, int]) -> None:
            _choose(visits, table, bias, np.empty(count), *span, chosen)

        spans = self.workers.spans(np.arange(labels.size + 1) * count)
        self.workers.map(choose, spans, labels.size * count)
        return chosen

    def _sweep_in_blocks(self, labels: Labels, count: int, steps: int) -> Labels:
        """Hold a block of visits at a time: the scores are a second walk, over the score table."""
        blocks, work = _blocks(np.arange(count, dtype=np.uint32)), self._graph.n_entries * steps
        rates = np.zeros((count + 1, count))

        def add_rates(block: Indices) -> None:
            part = np.zeros((count + 1, WIDTH))
            _add_rates(
                self._graph.strength, labels, self._walk_from(labels, count, block, steps), part
            )
            rates[:, block] = part[:, : block.size]

        self.workers.map(add_rates, blocks, work)
        table, bias = self._score_table(labels, rates)
        best, chosen = np.full(labels.size, -np.inf), np.zeros_like(labels)
        lock = threading.Lock()

        def choose(block: Indices) -> None:
            part = np.zeros((count + 1, WIDTH))
            part[:count, : block.size] = table[:, block]
            scores = self._walk(labels, part, steps)
            with lock:
                _keep_best(scores, block, bias, best, chosen)

        self.workers.map(choose, blocks, work)
        return chosen

    def _reuse(self, labels: Labels, steps: int, visits: Floats) -> Indices:
        """Fill the columns of communities that are unions of the last sweep's; return the rest."""
        count = visits.shape[1]
        last, self._last = self._last, None
        if last is None or last[1] != steps:
            return np.arange(count, dtype=np.uint32)
        old, new, _ = overlaps(last[0], labels)
        due = np.zeros(count + 1, np.bool_)
        due[new[(np.bincount(old)[old] > 1) | (old == last[2].shape[1])]] = True
        due[count] = True
        kept = ~due[new]
        _add_columns(last[2], old[kept].astype(np.uint32), new[kept].astype(np.uint32), visits)
        return np.flatnonzero(due[:count]).astype(np.uint32)

    def _walk_from(self, labels: Labels, count: int, block: Indices, steps: int) -> Floats:
        """Return the visits (nodes, WIDTH) of walks from the communities in `block`."""
        table = np.zeros((count + 1, WIDTH))
        table[block, np.arange(block.size)] = 1
        return self._walk(labels, table, steps)

    def _walk(self, labels: Labels, table: Floats, steps: int) -> Floats:
        return walk(self._graph, labels, table, steps, lambda: self.workers.advance("walks"))

    def _score_table(self, labels: Labels, rates: Floats) -> tuple[Floats, Floats]:
        """Turn summed visits into `table` and `bias`, such that scores = visits @ table - bias."""
        count = rates.shape[1]
        rates = rates[:count]
        totals = np.bincount(labels, self._graph.strength)[:count, None]
        np.divide(rates, totals, out=rates, where=totals > 0)
        np.maximum(rates, MIN_RATE, out=rates)
        own = rates.diagonal().copy()
        table = np.log(rates.T, order="C")
        table /= own[:, None]
        rates /= own
        return table, rates.sum(axis=1)


def _blocks(columns: Indices) -> list[Indices]:
    """Cut `columns` into the groups that one walk carries."""
    return [columns[first : first + WIDTH] for first in range(0, columns.size, WIDTH)]


@kernel
def _copy_columns(block: Floats, columns: Indices, visits: Floats) -> None:
    """Copy `block` (nodes, WIDTH) to those `columns` of `visits` (nodes, communities)."""
    for node in range(visits.shape[0]):
        for lane in range(columns.size):
            visits[node, columns[lane]] = block[node, lane]


@kernel
def _add_columns(last: Floats, old: Indices, new: Indices, visits: Floats) -> None:
    """Add the columns `old` of `last` to the columns `new` of `visits`."""
    for node in range(visits.shape[0]):
        for pair in range(old.size):
            visits[node, new[pair]] += last[node, old[pair]]


@kernel
def _add_rates(strength: Floats, labels: Labels, visits: Floats, rates: Floats) -> None:
    """Add each node's `visits` (nodes, columns), times its strength, to its label's row."""
    for node in range(labels.size):
        label, weight = labels[node], strength[node]
        for column in range(visits.shape[1]):
            rates[label, column] += weight * visits[node, column]


@kernel
def _choose(
    visits: Floats, table: Floats, bias: Floats, scores: Floats, first: int, end: int, out: Labels
) -> None:
    """Set `out[first:end]` to the argmax of visits @ table - bias; `scores` is scratch."""
    count = bias.size
    for node in range(first, end):
        for label in range(count):
            scores[label] = -bias[label]
        # Four rows of the table at a time, to spare three passes over the scores.
        for source in range(0, count - 3, 4):
            a, b = visits[node, source], visits[node, source + 1]
            c, d = visits[node, source + 2], visits[node, source + 3]
            if a + b + c + d != 0:
                for label in range(count):
                    first_two = a * table[source, label] + b * table[source + 1, label]
                    last_two = c * table[source + 2, label] + d * table[source + 3, label]
                    scores[label] += first_two + last_two
        for source in range(count - count % 4, count):
            share = visits[node, source]
            for label in range(count):
                scores[label] += share * table[source, label]
        best, best_score = 0, scores[0]
        for label in range(count):
            if scores[label] > best_score:
                best, best_score = label, scores[label]
        out[node] = best


@kernel
def _keep_best(scores: Floats, columns: Indices, bias: Floats, best: Floats, out: Labels) -> None:
    """Update `best` and `out` (nodes,) with a block of scores; a tie goes to the lower label."""
    for node in range(out.size):
        for lane in range(columns.size):
            label = columns[lane]
            score = scores[node, lane] - bias[label]
            if score > best[node] or (score == best[node] and label < out[node]):
                best[node], out[node] = score, label
