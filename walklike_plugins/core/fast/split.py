"""Splits all communities into pieces, a batch of communities to each thread."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..graph.graph import Graph, Indices, Labels
from ..graph.labels import count_of, members_of
from ..graph.pieces import connected_pieces
from ..graph.subgraph import inner_graph, positions_of
from ..objectives.move import move_nodes
from ..runtime.workers import Workers
from .bifurcate import CELLS, bifurcate

# A batch of this many entries stays in cache and outlasts the Python around its kernels.
# It does not depend on the number of threads, so the result does not either.
BATCH_ENTRIES = 150_000
# Passes of moves between the pieces of one community. One is far worse; six are no better.
PASSES = 3


def split_communities(
    graph: Graph, labels: Labels, resolution: float, rng: Generator, workers: Workers
) -> Labels:
    """Bifurcate every community, cut its cells into connected pieces, and refine those."""
    members, offsets = members_of(labels)
    positions = positions_of(members)

    def split(batch: tuple[Indices, Generator]) -> Labels:
        bounds, rng = batch
        first, end = int(bounds[0]), int(bounds[-1])
        inner = inner_graph(graph, labels, members, positions, first, end)
        cells = (rng.random(end - first, np.float32) * CELLS).astype(np.uint32)
        cells = bifurcate(inner, bounds - bounds[0], cells)
        pieces = connected_pieces(inner, cells)
        # Moves are judged by the whole graph's modularity, so outer edges count as strength.
        inner = inner._replace(strength=graph.strength.take(members[first:end]), total=graph.total)
        return move_nodes(inner, pieces, resolution, PASSES, rng)[0]

    if graph.n_entries < BATCH_ENTRIES:
        return split((offsets, rng)).take(positions)
    batches = _batches(graph, offsets)
    parts = workers.map(split, zip(batches, rng.spawn(len(batches)), strict=True), graph.n_entries)
    pieces, count = np.empty_like(labels), 0
    for bounds, part in zip(batches, parts, strict=True):
        np.add(part, np.uint32(count), out=pieces[bounds[0] : bounds[-1]])
        count += count_of(part)
    return pieces.take(positions)


def _batches(graph: Graph, offsets: Indices) -> list[Indices]:
    """Cut `offsets` into runs of whole communities, the largest first so that threads end even."""
    n_batches = 1 + graph.n_entries // BATCH_ENTRIES
    marks = np.arange(n_batches + 1, dtype=np.int64) * graph.n_nodes // n_batches
    cuts = np.unique(offsets.searchsorted(marks)).tolist()
    batches = [offsets[first : last + 1] for first, last in pairwise(cuts)]
    return sorted(batches, key=lambda bounds: int(bounds[0]) - int(bounds[-1]))
