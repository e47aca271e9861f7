"""Gives each community a disc, near those that it is tied to, and lays out its nodes inside."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from ..core.graph.graph import Floats
from ._discs import push_apart, shelve, shrink_to_fit
from ._forces import Places, outline, relax, sum_by

# The free rim of a disc, as a share of its own radius and of a typical one. The ties show there.
_OWN_RIM, _COMMON_RIM = 0.08, 0.2
# The rounds of packing, and how many discs it may move in all: about two seconds' worth.
_ROUNDS, _MOVES = 300, 400_000
# In larger graphs a node is too small for an overlap to show.
_MAX_PARTED_NODES = 6000


class Layout(NamedTuple):
    """Places in a plane where a disc of n nodes has a radius of about the root of n."""

    places: Places
    centres: Places
    radii: Floats


def between(matrix: Any, groups: Any) -> Any:
    """Return the summed weights between different groups, as a CSR array."""
    edges, groups = matrix.tocoo(), groups.astype(np.int32)  # Older SciPy walks no wider indices.
    tails, heads = groups[edges.row], groups[edges.col]
    outer = tails != heads
    shape = (groups.max(initial=-1) + 1,) * 2
    return sparse.csr_array((edges.data[outer], (tails[outer], heads[outer])), shape)


def layout(matrix: Any, groups: Any, node_radii: Floats) -> Layout:
    """Lay out a graph with positive weights, whose `groups` are numbered with none empty."""
    rng = np.random.default_rng(0)
    sizes = np.bincount(groups)
    radii = np.where(sizes > 1, np.sqrt(sizes), np.bincount(groups, node_radii))
    centres, radii = _place_discs(between(matrix, groups), radii, rng)
    places = _fill_discs(matrix, groups, centres, rng)
    room = np.maximum(radii[groups] - 1.3 * node_radii, 0)
    places *= room
    for _ in range(40 if groups.size <= _MAX_PARTED_NODES else 0):
        places = push_apart(places + centres[groups], 1.15 * node_radii) - centres[groups]
        places *= room / np.maximum(np.abs(places), room + 1e-12)
    return Layout(places + centres[groups], centres, radii)


def _place_discs(ties: Any, radii: Floats, rng: Generator) -> tuple[Places, Floats]:
    """Return the centres and radii of the discs. Each component is a cluster of its own."""
    components = csgraph.connected_components(ties)[1]
    tied = np.flatnonzero(np.diff(ties.indptr))
    typical = np.sqrt(np.mean(radii[tied] ** 2)) if tied.size else 0
    padded = (1 + _OWN_RIM) * radii + 0.3
    padded[tied] += _COMMON_RIM * np.sqrt(typical * np.minimum(radii[tied], typical)) + 0.3
    centres = np.zeros(radii.size, np.complex128)
    if tied.size:
        groups = np.unique(components[tied], return_inverse=True)[1]
        centres[tied] = _cluster(ties[tied][:, tied], padded[tied], groups, rng)
    centres = shelve(centres, padded, components)
    return centres, shrink_to_fit(centres, radii + 0.1) * radii / (radii + 0.1)


def _cluster(ties: Any, radii: Floats, groups: Any, rng: Generator) -> Places:
    """Pack each group of discs, with those side by side that are most closely tied."""
    strength, pairs = ties.sum(axis=1), ties.tocoo()
    closeness = pairs.data / np.sqrt(strength[pairs.row]) / np.sqrt(strength[pairs.col])
    lengths = (radii[pairs.row] + radii[pairs.col]) / np.maximum(closeness, 1e-4) ** 0.25
    places = outline(sparse.csr_array((lengths, (pairs.row, pairs.col)), ties.shape), groups, rng)
    places = relax(places, ties, groups, np.zeros_like(places), rng)

    areas = np.bincount(groups, radii**2)
    homes = 8 * (np.sqrt(areas).cumsum() - np.sqrt(areas) / 2)[groups]  # Out of each other's way.
    places *= 1.5 * np.sqrt(areas)[groups]
    for heat in np.linspace(1, -0.25, np.clip(_MOVES // radii.size, 20, _ROUNDS)).clip(0):
        places += heat * (0.1 * (ties @ places / strength - places) - 0.015 * places)
        places = push_apart(places + homes, radii) - homes
        places -= (sum_by(groups, places * radii**2) / areas)[groups]
    # Pages are wider than tall, so the long axis lies level.
    tilt = np.angle(sum_by(groups, (places * radii) ** 2)) / 2
    return np.asarray(places * np.exp(-1j * tilt)[groups])


def _fill_discs(matrix: Any, groups: Any, centres: Places, rng: Generator) -> Places:
    """Return places in the unit disc, where a node leans to the communities that it is tied to."""
    edges = matrix.tocoo()
    tails, heads = groups[edges.row], groups[edges.col]
    inner, outer = tails == heads, tails != heads
    weights = sparse.csr_array(
        (edges.data[inner], (edges.row[inner], edges.col[inner])), matrix.shape
    )
    towards = np.exp(1j * np.angle(centres[heads[outer]] - centres[tails[outer]]))
    pulls = sum_by(edges.row[outer], edges.data[outer] * towards, groups.size)

    places = outline(weights.sign(), groups, rng)
    # Turn each outline, or its mirror image, the way in which it best follows the pulls.
    fit, mirrored = sum_by(groups, pulls * places.conj()), sum_by(groups, pulls * places)
    mirror = np.abs(mirrored) > np.abs(fit)
    turn = np.exp(1j * np.angle(np.where(mirror, mirrored, fit)))
    places = np.where(mirror[groups], places.conj(), places) * turn[groups]
    places = relax(places, weights, groups, pulls, rng)

    # Most of the way to an even filling, so that a few far nodes do not shrink the rest.
    sizes, distance = np.bincount(groups), np.abs(places)
    order = np.lexsort((distance, groups))
    rank = np.argsort(order) - (sizes.cumsum() - sizes)[groups] + 1
    reach = distance[order[sizes.cumsum() - 1]]
    even = np.sqrt(rank / sizes[groups])
    return np.asarray(
        places
        / np.maximum(distance, 1e-12)
        * (0.3 * distance / (reach[groups] + 1e-12) + 0.7 * even)
    )
