"""Brings communities within a least and a greatest size, by moving nodes between them."""

import numpy as np

from ..graph.graph import UNLIMITED, Graph, Indices, Labels, Mask
from ..graph.labels import Integers, count_of, renumber, singletons
from ..graph.pieces import components, cut_loose
from ..graph.quotient import quotient
from ..objectives.join import bonds, has_bond, join_small, join_to_main, reconnect
from ..objectives.shift import Quotas, shift_nodes
from ..runtime.jit import kernel
from ..runtime.workers import Workers

# Shifts can leave scraps, whose joins call for more shifts. This many tries in a row may fail to
# leave fewer scraps before the limit is taken to forbid connected communities; so many in all.
PATIENCE = 3
MAX_TRIES = 8
# A wave of shifts crosses one border. Waves read this many entries in all, or are this many.
WAVE_ENTRIES = 30_000_000
MIN_WAVES = 32
# However small the graph, a wave takes as long as reading this many entries.
WAVE_OVERHEAD = 5000
# Its multiples scatter a choice among equals over the whole graph.
GOLDEN_RATIO = (1 + 5**0.5) / 2


def _sizes_of(graph: Graph, labels: Labels) -> Integers:
    """Return how many of the caller's nodes each community holds."""
    return np.bincount(labels, graph.sizes).astype(np.int64)


def fit_sizes(
    graph: Graph, labels: Labels, resolution: float, workers: Workers, min_size: int = 1
) -> Labels:
    """Return the same number of communities, within the limits, and connected if those allow it.

    With a `min_size`, no node leaves its component. Without, it may, for the sake of a count.
    """
    if graph.max_size == UNLIMITED:
        return reconnect(graph, labels, workers)
    best, fewest, failures = labels, graph.n_nodes + 1, 0
    for _ in range(MAX_TRIES):
        connected = reconnect(graph, labels, workers)
        labels = even_out(graph, connected, resolution, workers, min_size)
        if np.array_equal(labels, connected):
            return labels
        pieces = count_of(cut_loose(graph, labels))
        failures = 0 if pieces < fewest else failures + 1
        if pieces < fewest:
            best, fewest = labels, pieces
        elif failures == PATIENCE:
            break
    return best


def has_scraps(graph: Graph, labels: Labels, workers: Workers) -> bool:
    """Tell whether `fit_sizes` has had to leave a community disconnected within a component."""
    limited = graph.max_size != UNLIMITED
    return limited and not np.array_equal(reconnect(graph, labels, workers), labels)


def meet_min_size(
    graph: Graph, labels: Labels, min_size: int, resolution: float, workers: Workers
) -> Labels:
    """Join small communities to their neighbours, and share out nodes where those are full."""
    labels = join_small(graph, labels, min_size, resolution, workers)
    if graph.max_size == UNLIMITED:
        return labels
    labels = _dissolve_small(graph, labels, min_size, workers)
    labels = _found_communities(graph, labels, min_size, workers)
    return fit_sizes(graph, labels, resolution, workers, min_size)


def even_out(
    graph: Graph, labels: Labels, resolution: float, workers: Workers, min_size: int = 1
) -> Labels:
    """Move nodes out of the communities that are too large, then into those that are too small.

    Waves of shifts pass a surplus, or a want, from neighbour to neighbour. What they cannot settle
    is carried over regardless of edges.
    """
    bonded = bonds(graph)
    waves = min(
        4 * count_of(labels), max(MIN_WAVES, WAVE_ENTRIES // (graph.n_entries + WAVE_OVERHEAD))
    )
    for bound, plan in ((graph.max_size, _pushes), (min_size, _pulls)):
        for wave in range(waves + 1):
            sizes = _sizes_of(graph, labels)
            if (sizes.max() <= bound) if plan is _pushes else (sizes.min() >= bound):
                break
            workers.advance("sizes")
            communities = quotient(bonded, labels, workers)
            shifted = labels
            if wave < waves:
                shifted = shift_nodes(graph, labels, plan(communities, min_size), resolution)
            if np.array_equal(shifted, labels):
                zones = components(communities) * np.uint32(min_size > 1)
                labels = _carry(graph, labels, sizes - bound, zones)
                break
            labels = shifted
    return labels


def _pushes(communities: Graph, min_size: int) -> Quotas:
    """Plan that communities beyond `max_size` give to neighbours that are nearer to free room."""
    sizes, most = communities.sizes.astype(np.int64), communities.max_size
    room = np.where(sizes < most, most - sizes, most)
    levels = _distances(communities, sizes < most)
    return Quotas(levels, sizes - most, sizes - min_size, room.copy(), room)


def _pulls(communities: Graph, min_size: int) -> Quotas:
    """Plan that communities below `min_size` take from neighbours that are nearer to a surplus."""
    sizes = communities.sizes.astype(np.int64)
    spare = sizes - np.where(sizes > min_size, min_size, 1)
    levels = -_distances(communities, sizes > min_size)
    return Quotas(levels, spare.copy(), spare, min_size - sizes, communities.max_size - sizes)


def _carry(graph: Graph, labels: Labels, surplus: Integers, zones: Labels) -> Labels:
    """Carry nodes from communities with a `surplus` to those of their zone with a negative one."""
    nodes = _loosest(graph, labels, surplus, zones)
    homes = zones[labels[nodes]]
    takers = np.lexsort((surplus, zones))
    places = np.append(0, np.cumsum(np.maximum(-surplus[takers], 0)))
    # The places of a zone go to its nodes in turn, for as long as both last.
    first, end = (places[zones[takers].searchsorted(homes, side)] for side in ("left", "right"))
    turns = first + _ranks(homes)
    labels = labels.copy()
    labels[nodes[turns < end]] = takers[places.searchsorted(turns[turns < end], "right") - 1]
    return labels


def _dissolve_small(graph: Graph, labels: Labels, min_size: int, workers: Workers) -> Labels:
    """Join to full neighbours those small communities that are not worth filling, or cannot be."""
    bonded = quotient(bonds(graph), labels, workers)
    sizes, (zones, _, most) = bonded.sizes, _possible_counts(bonded, min_size)
    excess = np.bincount(zones) - most
    small = np.flatnonzero((sizes < min_size) & has_bond(bonded) & ~bonded.pinned)
    small = small[np.lexsort((small * GOLDEN_RATIO % 1, sizes[small], zones[small]))]
    kept = np.ones(sizes.size, np.bool_)
    kept[small] = (2 * sizes[small] >= min_size) & (_ranks(zones[small]) >= excess[zones[small]])
    return join_to_main(bonded, kept, workers).take(labels)


def _found_communities(graph: Graph, labels: Labels, min_size: int, workers: Workers) -> Labels:
    """Let single nodes found the communities that an overflow fills, or that a component needs."""
    communities = quotient(bonds(graph), labels, workers)
    sizes = communities.sizes.astype(np.int64)
    zones, fewest, most = _possible_counts(communities, min_size)
    new = np.maximum(sizes - min_size, 0) // graph.max_size
    lacking = fewest - np.bincount(zones, 1 + new)
    order = np.lexsort(((1 + new) * graph.max_size - sizes, zones))
    new[order] += _ranks(zones[order]) < lacking[zones[order]]
    founders = _loosest(graph, labels, new, zones)
    homes = zones[labels[founders]]
    founders = founders[_ranks(homes) < (most - np.bincount(zones))[homes]]
    labels = labels.copy()
    labels[founders] = sizes.size + singletons(founders.size)
    return renumber(labels)


def _possible_counts(bonded: Graph, min_size: int) -> tuple[Labels, Integers, Integers]:
    """Label the components, and return the fewest and the most communities for each."""
    zones = components(bonded)
    sizes = _sizes_of(bonded, zones)
    fewest = -(-sizes // bonded.max_size)
    # With as many as `min_size` allows, all would be of that size, and nodes would have far to go.
    return zones, fewest, np.maximum(fewest, (fewest + 3 * (sizes // min_size)) // 4)


def _loosest(graph: Graph, labels: Labels, counts: Integers, zones: Labels) -> Integers:
    """Return up to `counts` free nodes of each community, in order of their `zones`.

    Small pieces go first, and within a piece the weakest nodes.
    """
    nodes = np.flatnonzero((counts > 0)[labels] & ~graph.pinned & (graph.sizes == 1))
    pieces = cut_loose(graph, labels)
    keys = graph.strength, pieces, np.bincount(pieces).take(pieces), labels, zones.take(labels)
    nodes = nodes[np.lexsort([key[nodes] for key in keys])]
    runs = renumber(labels[nodes])
    chosen: Integers = nodes[_ranks(runs) < counts[labels[nodes]]]
    return chosen


def _ranks(ordered: Labels) -> Integers:
    """Return the place of each of some sorted labels among its equals."""
    return np.arange(ordered.size) - ordered.searchsorted(ordered)


def _distances(graph: Graph, sources: Mask) -> Integers:
    """Return the fewest bonds from each node to a source, or the number of nodes if none leads."""
    distances = np.where(sources, 0, graph.n_nodes)
    _spread_distances(graph, distances, np.empty(graph.n_nodes + 1, np.uint32))
    return distances


@kernel
def _spread_distances(graph: Graph, distances: Integers, queue: Indices) -> None:
    """Lower `distances` (nodes,) breadth first from those that are 0; `queue` is scratch."""
    head = tail = 0
    for node in range(distances.size):
        queue[tail] = node
        tail += distances[node] == 0
    while head < tail:
        node = queue[head]
        head += 1
        for entry in range(graph.indptr[node], graph.indptr[node + 1]):
            other = graph.indices[entry]
            if graph.weights[entry] > 0 and distances[other] == distances.size:
                distances[other], queue[tail] = distances[node] + 1, other
                tail += 1
