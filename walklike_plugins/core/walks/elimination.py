"""Factorises (1 + shift) D - A and (1 + shift) D + A, with D the strengths and A the weights.

SciPy's `splu` can be neither interrupted nor told to give up when the factor fills in. Here nodes
of low degree are eliminated one by one, within a budget, from both matrices at once.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph.graph import Floats, Graph, Indices
from ..runtime.jit import kernel

#: The last axis of all values: the matrix with -A, then that with +A.
SIGNS = 2
# The limit on degrees rises by a tenth once a round takes less than this share of the nodes left.
MIN_YIELD = 0.02
# Nodes up to this degree go at little cost. They are nearly all of a road map, but not of a mesh.
TRIAL_DEGREE = 8
# A square mesh with e entries takes about this many times e^1.5 to eliminate.
MESH_WORK = 2
# Entries read between two returns to Python: about a tenth of a second.
SLICE = 50_000_000
# Rows move when they outgrow their room, which makes the pool up to this many times the factor.
POOL_PER_ENTRY = 4


class Factor(NamedTuple):
    """The upper triangle that elimination leaves, negated, in CSR form. Row r is `order[r]`."""

    order: Indices
    indptr: NDArray[np.int64]
    #: The nodes that were left when a row's node went, and their `values` (entries, SIGNS).
    nodes: Indices
    values: Floats
    #: (rows, SIGNS).
    pivots: Floats


class _Rows(NamedTuple):
    """The matrices as elimination goes on. Each node's row is a stretch of one pool."""

    starts: Indices
    degrees: Indices
    rooms: Indices
    nodes: Indices
    values: Floats
    diagonal: Floats
    #: The nodes eliminated so far, and for the others -1.
    ranks: NDArray[np.int64]
    #: At `_USED` the end of the pool, at `_GONE` the nodes eliminated, at `_WORK` the entries read.
    counts: NDArray[np.int64]


_USED, _GONE, _WORK = range(3)


def factorise(
    graph: Graph,
    shifts: tuple[float, float],
    bandwidth: int,
    max_entries: int,
    max_work: int,
    on_step: Callable[[], None],
) -> Factor | None:
    """Return the factor, with a shift for each sign; None if it is too large or too much work."""
    rows, waiting = _first_rows(graph, shifts), np.arange(graph.n_nodes, dtype=np.uint32)
    pull, seen = np.zeros((graph.n_nodes, SIGNS)), waiting.copy()
    limit, max_pool = 1, min(POOL_PER_ENTRY * max_entries, 2**31)  # Starts have 32 bits.
    while waiting.size:
        position = 0
        while position < waiting.size:
            on_step()
            position, need = _eliminate_up_to(rows, limit, waiting, position, pull, seen)
            if rows.counts[_WORK] > max_work or need > max_pool:
                return None
            if need > rows.nodes.size:
                rows = _with_pool(rows, 3 * need // 2)
        left = waiting[rows.ranks[waiting] < 0]
        if left.size > (1 - MIN_YIELD) * waiting.size:
            limit += 1 + limit // 10
        waiting = left
        if limit > TRIAL_DEGREE and _work_ahead(rows, waiting, bandwidth) > max_work:
            return None

    order = np.argsort(rows.ranks).astype(np.uint32)
    degrees = rows.degrees[order]
    indptr = np.append(0, np.cumsum(degrees, dtype=np.int64))
    if indptr[-1] > max_entries:
        return None
    entries = np.repeat(rows.starts[order] - indptr[:-1], degrees) + np.arange(indptr[-1])
    values = rows.values.take(entries, axis=0)
    return Factor(order, indptr, rows.nodes[entries], values, rows.diagonal.take(order, axis=0))


def _work_ahead(rows: _Rows, waiting: Indices, bandwidth: int) -> float:
    """Guess the work that is left, as that of a flat mesh with as many entries, or of a strip."""
    entries = int(rows.degrees[waiting].sum())
    return MESH_WORK * entries * min(math.sqrt(entries), 3 * bandwidth)


def _first_rows(graph: Graph, shifts: tuple[float, float]) -> _Rows:
    """Return both matrices. As in a step, a negative weight counts as 0."""
    signs, degrees = np.array([1.0, -1.0]), np.diff(graph.indptr)
    diagonal = np.outer(graph.strength, np.add(1, shifts)) - np.outer(
        np.maximum(graph.loops, 0), signs
    )
    diagonal[graph.strength == 0] = 1
    return _Rows(
        starts=graph.indptr[:-1].copy(),
        degrees=degrees,
        rooms=degrees.copy(),
        nodes=graph.indices.copy(),
        values=np.outer(np.maximum(graph.entry_weights(), 0), signs),
        diagonal=diagonal,
        ranks=np.full(graph.n_nodes, -1, np.int64),
        counts=np.array([graph.n_entries, 0, 0], np.int64),
    )


def _with_pool(rows: _Rows, size: int) -> _Rows:
    """Return the same rows in a longer pool."""
    nodes, values, used = np.empty(size, np.uint32), np.empty((size, SIGNS)), rows.counts[_USED]
    nodes[:used], values[:used] = rows.nodes[:used], rows.values[:used]
    return rows._replace(nodes=nodes, values=values)


@kernel
def _eliminate_up_to(
    rows: _Rows, limit: int, waiting: Indices, first: int, pull: Floats, seen: Indices
) -> tuple[int, int]:
    """Eliminate those of `waiting[first:]` whose degree is at most `limit` when their turn comes.

    It stops after a slice of work, or when the pool may run out. Return the position to go on from,
    and the length of pool needed. `pull` (nodes, SIGNS) is zeroed scratch.
    """
    until = rows.counts[_WORK] + SLICE
    for position in range(first, waiting.size):
        pivot = waiting[position]
        begin, degree = rows.starts[pivot], rows.degrees[pivot]
        if degree > limit:
            continue
        need = rows.counts[_USED]
        for entry in range(begin, begin + degree):
            need += 2 * np.int64(rows.degrees[rows.nodes[entry]] + degree)
        if need > rows.nodes.size or rows.counts[_WORK] > until:
            return position, need
        for entry in range(begin, begin + degree):
            for sign in range(SIGNS):
                pull[rows.nodes[entry], sign] = (
                    rows.values[entry, sign] / rows.diagonal[pivot, sign]
                )
        for entry in range(begin, begin + degree):
            _bypass(rows, pivot, entry, pull, seen)
        for entry in range(begin, begin + degree):
            for sign in range(SIGNS):
                pull[rows.nodes[entry], sign] = 0
        rows.ranks[pivot] = rows.counts[_GONE]
        rows.counts[_GONE] += 1
    return waiting.size, 0


@kernel
def _bypass(rows: _Rows, pivot: int, link: int, pull: Floats, seen: Indices) -> None:
    """Link the node of the entry `link` of `pivot` to the pivot's other neighbours instead.

    `pull` (nodes, SIGNS) is the pivot's row over its diagonal. `seen` (nodes,) names for each node
    itself or some neighbour, which stays true, since links between the nodes left never go.
    """
    nodes, values = rows.nodes, rows.values
    node, minus, plus = nodes[link], values[link, 0], values[link, 1]
    rows.diagonal[node, 0] -= minus * pull[node, 0]
    rows.diagonal[node, 1] -= plus * pull[node, 1]
    # Unsigned throughout, so that no index is checked for being negative.
    one, begin = np.uint64(1), np.uint64(rows.starts[node])
    end, gap = begin + rows.degrees[node] - one, begin
    for entry in range(begin, end + one):
        other = nodes[entry]
        gap = np.uint64(entry) if other == pivot else gap
        seen[other] = node
        values[entry, 0] += minus * pull[other, 0]
        values[entry, 1] += plus * pull[other, 1]
    nodes[gap], values[gap, 0], values[gap, 1] = nodes[end], values[end, 0], values[end, 1]
    seen[node] = node
    for entry in range(rows.starts[pivot], rows.starts[pivot] + rows.degrees[pivot]):
        other = nodes[entry]
        if seen[other] == node:
            continue
        if end - begin == rows.rooms[node]:
            begin = _move_row(rows, node, end - begin + rows.degrees[pivot])
            end = begin + rows.degrees[node]
        nodes[end] = other
        values[end, 0], values[end, 1] = minus * pull[other, 0], plus * pull[other, 1]
        end += one
    rows.counts[_WORK] += np.int64(rows.degrees[node] + rows.degrees[pivot])
    rows.degrees[node] = end - begin


@kernel
def _move_row(rows: _Rows, node: int, size: int) -> np.uint64:
    """Move the full row of `node` to the pool's end, with room for `size`; return its start."""
    old, new = rows.starts[node], np.uint64(rows.counts[_USED])
    for entry in range(rows.rooms[node]):
        rows.nodes[new + entry] = rows.nodes[old + entry]
        for sign in range(SIGNS):
            rows.values[new + entry, sign] = rows.values[old + entry, sign]
    rows.degrees[node] = rows.rooms[node]
    rows.starts[node], rows.rooms[node] = (
        new,
        max(size, rows.rooms[node] * np.uint64(3) >> np.uint64(1)),
    )
    rows.counts[_USED] += rows.rooms[node]
    return new
