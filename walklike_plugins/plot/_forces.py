"""Lays out many groups of nodes at once, each around 0. A place is a complex number.

`groups` (nodes,) numbers them from 0 with none empty, and no entry of a matrix joins two of them.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse import csgraph

from ..core.graph.labels import largest_in_each

Places = NDArray[np.complex128]

# Distances from this many nodes of a group fix its outline.
_PIVOTS = 8
# The rounds of `relax`, and the pushes that it may compute in all: about two seconds' worth.
_ROUNDS, _PUSHES = 200, 6e7
# How many others push a node in a round, at least and at most.
_SAMPLES = 2, 24
# The repulsion, relative to the pull of the edges. Less would tear a group into tight clumps.
_REPULSION = 2.5


def sum_by(groups: Any, values: Any, count: int = 0) -> Any:
    """Return the sum of complex `values` in each group."""
    return np.bincount(groups, values.real, count) + 1j * np.bincount(groups, values.imag, count)


def standardise(places: Places, groups: Any) -> Places:
    """Centre each group, and spread it as widely as an evenly filled unit disc."""
    sizes = np.bincount(groups)
    places = places - (sum_by(groups, places) / sizes)[groups]
    spread = np.sqrt(2 * np.bincount(groups, np.abs(places) ** 2) / sizes)
    return np.asarray(places / np.maximum(spread, 1e-12)[groups])


def outline(lengths: Any, groups: Any, rng: Generator) -> Places:
    """Return places whose distances resemble those of shortest paths: Brandes and Pich's pivot MDS.

    Nodes that the group's best connected node cannot reach are scattered at random.
    """
    farthest, columns = np.diff(lengths.indptr).astype(np.float64), []
    for turn in range(_PIVOTS):
        pivots = largest_in_each(groups, farthest)
        distances = csgraph.dijkstra(lengths, indices=pivots, min_only=True)
        reached = np.isfinite(distances)
        distances[~reached] = 0
        farthest = np.minimum(farthest, distances) if turn else np.where(reached, distances, -1)
        squares = distances**2
        means = np.bincount(groups, squares) / np.bincount(groups, reached)
        columns.append((squares - means[groups]) * reached)
    table = np.array(columns) - np.mean(columns, axis=0)
    products = np.array([[np.bincount(groups, a * b) for a in table] for b in table])
    directions = np.linalg.eigh(products.T)[1]
    plane = directions[:, :, -1] + 1j * directions[:, :, -2]
    places = standardise(np.einsum("pn,np->n", table, plane[groups]), groups)
    noise = rng.normal(size=groups.size) + 1j * rng.normal(size=groups.size)
    return standardise(places + noise * np.where(reached, 0.02, 0.5), groups)


def relax(places: Places, weights: Any, groups: Any, pulls: Places, rng: Generator) -> Places:
    """Draw each node towards its neighbours, while a sample of its group pushes it away.

    `pulls` are further forces, in units of weight. Without edges a group fills its disc evenly.
    """
    n_nodes, sizes = groups.size, np.bincount(groups)
    samples = int(np.clip(_PUSHES / (_ROUNDS * n_nodes), *_SAMPLES))
    rounds = int(min(_ROUNDS, _PUSHES / (samples * n_nodes + weights.nnz + 6 * n_nodes) + 5))
    strength = weights.sum(axis=1)
    held = np.maximum(strength + np.abs(pulls), 1e-300)
    firsts, size = (sizes.cumsum() - sizes)[groups], sizes[groups]
    members = np.argsort(groups, kind="stable")
    for heat in np.linspace(1, 0.05, rounds):
        attraction = (weights @ places - strength * places) / held
        # The stress on a group's edges sets its repulsion, so that chains and cliques both spread.
        stress = np.bincount(groups, -(attraction * places.conj()).real) / sizes
        repulsion = np.clip(2 * _REPULSION * stress, 1e-4, 1)[groups]
        others = members[firsts + (rng.random((samples, n_nodes)) * size).astype(np.int64)]
        apart = places - places[others]
        push = (apart / (apart.real**2 + apart.imag**2 + 0.5 / size)).mean(axis=0)
        step = attraction + repulsion * (push - places + pulls / held)
        places = standardise(places + 0.6 * heat * step, groups)
    return places
