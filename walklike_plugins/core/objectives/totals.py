"""What each community holds, and the weight that the null model expects between it and a node.

Kernels are given `graph.masses` as an argument of its own, so that each is compiled apart for
modularity, where that is None and a community's total is one number.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph.graph import UNLIMITED, Floats, Graph, Indices, Labels, Masses, rows_of
from ..runtime.jit import inlined, kernel

# Up to this many communities can each attract any node, or as many of the most attractive.
MAGNETS = 32
# A pass of moves at most doubles the sums in use, so half of this many slots a mass stay free.
SLOTS_PER_MASS = 4
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio: Fibonacci hashing.

#: Kernels count nodes unsigned where that saves the check for a negative index.
Node = int | np.uint64

_NO_KEYS, _NO_SIZES = np.empty(0, np.uint64), np.empty(0, np.uint32)


class Totals(NamedTuple):
    """The summed masses of communities. Only `sums`, `keys` and `sizes` change."""

    #: One for each community and kind of mass, or with `keys` a hash table of those in use. That
    #: keeps the memory linear where there are many kinds and a node has few, as with time slices.
    sums: Floats
    keys: NDArray[np.uint64]
    #: The caller's nodes in each community; empty without a limit.
    sizes: Indices
    #: The factor of each kind, with the resolution in it.
    factors: Floats


def new_totals(graph: Graph, room: int, resolution: float, sharpness: float = 1.0) -> Totals:
    """Return totals for `room` communities, for `add_up` to fill.

    `sharpness` raises the resolution of only those kinds that keep nodes apart.
    """
    sizes = _NO_SIZES if graph.max_size == UNLIMITED else np.empty(room, np.uint32)
    if graph.masses is None:
        factor = resolution * sharpness / graph.total if graph.total else 0.0
        return Totals(np.empty(room), _NO_KEYS, sizes, np.array([factor]))
    with np.errstate(over="ignore"):
        factors = graph.masses.factors * resolution
        factors[factors > 0] *= sharpness
    slots = 1 << (SLOTS_PER_MASS * graph.masses.values.size).bit_length()
    if room * factors.size <= 2 * slots:
        return Totals(np.empty(room * factors.size), _NO_KEYS, sizes, factors)
    return Totals(np.empty(slots), np.empty(slots, np.uint64), sizes, factors)


def magnets(graph: Graph, labels: Labels, count: int) -> Labels:
    """Return the communities that a node may gain by joining although it has no edge to them."""
    if graph.masses is None or not graph.attracts:
        return labels[:0]
    if count <= MAGNETS:
        return np.arange(count, dtype=np.uint32)
    masses = graph.masses
    owners, factors = labels.take(rows_of(masses.indptr)), masses.factors.take(masses.kinds)
    pull, push = (
        np.bincount(owners, masses.values * side, count) for side in (factors < 0, factors > 0)
    )
    # Nodes with little to push them away want the strongest pull, and the others the purest.
    ranks = pull, pull / (push + push.mean() + 1e-300)
    best = [np.argsort(-rank, kind="stable")[: MAGNETS // 2] for rank in ranks]
    return np.union1d(*best).astype(np.uint32)


@inlined
def _slot(totals: Totals, label: np.uint32, kind: np.uint32, claim: bool) -> np.uint64:
    """Return where a community's sum of one kind stands. An unclaimed slot holds 0."""
    key = np.uint64(label) * np.uint64(totals.factors.size) + np.uint64(kind)
    if not totals.keys.size:
        return key
    key += np.uint64(1)  # 0 marks a free slot.
    last = np.uint64(totals.keys.size - 1)
    slot = (key * _SCATTER >> np.uint64(28)) & last
    while totals.keys[slot] != key and totals.keys[slot] != 0:
        slot = (slot + np.uint64(1)) & last
    if claim:
        totals.keys[slot] = key
    return slot


@inlined
def add_node(
    graph: Graph, masses: Masses | None, totals: Totals, node: Node, label: np.uint32, sign: int
) -> None:
    """Add a node to the totals of a community, or with `sign` -1 take it out."""
    if totals.sizes.size:
        totals.sizes[label] += sign * np.int64(graph.sizes[node])
    if masses is None:
        totals.sums[label] += sign * graph.strength[node]
    else:
        for entry in range(masses.indptr[node], masses.indptr[np.int64(node) + 1]):
            slot = _slot(totals, label, masses.kinds[entry], True)
            totals.sums[slot] += sign * masses.values[entry]


@kernel
def add_up(graph: Graph, masses: Masses | None, totals: Totals, labels: Labels) -> None:
    """Fill `totals` anew from `labels` (nodes,)."""
    for slot in range(totals.sums.size):
        totals.sums[slot] = 0
    for slot in range(totals.keys.size):
        totals.keys[slot] = 0
    for slot in range(totals.sizes.size):
        totals.sizes[slot] = 0
    for node in range(labels.size):
        add_node(graph, masses, totals, node, labels[node], 1)


@inlined
def expected(
    graph: Graph, masses: Masses | None, totals: Totals, node: Node, label: np.uint32
) -> float:
    """Return the weight expected between a node and a community, times the resolution."""
    if masses is None:
        return float(totals.factors[0] * graph.strength[node] * totals.sums[label])
    weight = 0.0
    for entry in range(masses.indptr[node], masses.indptr[np.int64(node) + 1]):
        kind = masses.kinds[entry]
        other = totals.sums[_slot(totals, label, masses.partners[kind], False)]
        weight += totals.factors[kind] * masses.values[entry] * other
    return weight


@inlined
def has_room(graph: Graph, totals: Totals, node: Node, label: np.uint32) -> bool:
    """Tell whether a community that does not hold the node can take it within `max_size`."""
    if not totals.sizes.size:
        return True
    return bool(np.int64(totals.sizes[label]) + np.int64(graph.sizes[node]) <= graph.max_size)


@kernel
def expected_inside(graph: Graph, masses: Masses | None, totals: Totals, labels: Labels) -> float:
    """Return the weight expected inside communities, with both directions counted."""
    add_up(graph, masses, totals, labels)
    weight = 0.0
    for node in range(labels.size):
        weight += expected(graph, masses, totals, node, labels[node])
    return weight
