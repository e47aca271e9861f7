"""Random simple graphs with given degrees, inside communities and between them."""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..core.graph.graph import Mask

Integers = NDArray[np.signedinteger[Any]]

# Rounds in which every edge is offered a swap: enough for the original generator's clustering.
_SHUFFLES = 16
# Communities are shuffled about this many edges at a time, which the processor's cache holds.
_BLOCK_EDGES = 20_000
# Each round mends about half of the outer edges that are loops, repeats or inside a community.
_REPAIRS = 60


def inner_edges(degrees: Integers, labels: Integers) -> Integers:
    """Return edges (edges, 2) within communities that come as close to `degrees` as any can.

    By Havel and Hakimi's rule, the node that lacks most edges is joined to those that lack most
    after it. Stub matching would leave a hub far short in a community that barely holds it.
    """
    order = np.lexsort((-degrees, labels))
    hubs, partners = [], []
    for nodes in np.split(order, np.cumsum(np.bincount(labels))[:-1]):
        owed = -degrees[nodes]  # Negated, so that it is sorted upwards, and stays so.
        while owed.size > 1 and owed[1]:
            hub, count, nodes, owed = nodes[0], -owed[0], nodes[1:], owed[1:]
            count = min(count, owed.searchsorted(0))
            # Of those that tie with the last partner, take the hindmost: that keeps the order.
            first, end = owed.searchsorted((owed[count - 1], owed[count - 1] + 1))
            for span in (slice(first), slice(end - count + first, end)):
                owed[span] += 1
                hubs.append(hub)
                partners.append(nodes[span])
    tails = np.repeat(np.array(hubs, np.int64), [len(nodes) for nodes in partners])
    return np.column_stack([tails, np.concatenate([order[:0], *partners])])


def shuffle_within(edges: Integers, labels: Integers, rng: Generator) -> Integers:
    """Randomise the result of `inner_edges` by swaps that keep degrees and communities."""
    groups = labels[edges[:, 0]]
    cuts = np.unique(groups.searchsorted(groups[::_BLOCK_EDGES]))
    blocks = np.split(_keys(*edges.T), cuts)
    for keys, group in zip(blocks, np.split(groups, cuts), strict=True):
        for _ in range(_SHUFFLES):
            shuffled = keys[np.argsort(group + rng.random(keys.size))]
            keys[:] = _swap(shuffled, np.sort(keys), labels, True, rng)
    return np.column_stack(_ends(np.concatenate(blocks)))


def outer_edges(degrees: Integers, labels: Integers, rng: Generator) -> Integers:
    """Return random edges between communities. Those that find no place are left out."""
    stubs = rng.permutation(np.repeat(np.arange(degrees.size), degrees))
    pool = _keys(stubs[:-1:2], stubs[1::2])
    sound = pool[:0]
    for repairs_left in reversed(range(_REPAIRS)):
        pool.sort()
        tails, heads = _ends(pool)
        fits = (labels[tails] != labels[heads]) & (np.diff(pool, prepend=-1) > 0)
        fits &= ~_among(pool, sound)
        sound, faulty = np.sort(np.append(sound, pool[fits]), kind="stable"), pool[~fits]
        if not (faulty.size and repairs_left):
            break
        # The faulty edges trade ends with each other, and with twice as many sound ones.
        picks = rng.choice(sound.size, min(2 * faulty.size, sound.size), replace=False)
        pool = _swap(rng.permutation(np.append(faulty, sound[picks])), sound, labels, False, rng)
        sound = np.delete(sound, picks)
    return np.column_stack(_ends(sound))


def _swap(
    keys: Integers, known: Integers, labels: Integers, inside: bool, rng: Generator
) -> Integers:
    """Pair the edges in order, and swap a pair's ends if that gives two new edges of their kind."""
    (a, b), (c, d) = _ends(keys[:-1:2]), _ends(keys[1::2])
    c, d = np.where(rng.random(c.size) < 0.5, (c, d), (d, c))
    tails, heads = np.append(a, b), np.append(c, d)
    swapped = _keys(tails, heads)
    fits = (tails != heads) & ((labels[tails] == labels[heads]) == inside)
    distinct, which, counts = np.unique(swapped, return_inverse=True, return_counts=True)
    fits &= ((counts == 1) & ~_among(distinct, known))[which]
    accepted = fits.reshape(2, -1).all(axis=0)
    keys = keys.copy()
    keys[:-1:2][accepted], keys[1::2][accepted] = swapped.reshape(2, -1)[:, accepted]
    return keys


def _among(keys: Integers, known: Integers) -> Mask:
    """Mark the `keys` that are among the sorted `known`."""
    return np.asarray(np.append(known, -1)[known.searchsorted(keys)] == keys)


def _keys(tails: Integers, heads: Integers) -> Integers:
    """Return one number for each pair of nodes, in either order."""
    return np.asarray(np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads))


def _ends(keys: Integers) -> tuple[Integers, Integers]:
    return keys >> 32, keys & 0xFFFFFFFF
