"""Lays out the nodes of each community in a unit disc."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from ._forces import Places, outline, relax, sum_by

# A piece is loose if it is too small to have a shape, and a sliver beside its community's largest.
_LOOSE_NODES, _LOOSE_SHARE = 10, 0.1
# Multiples of the golden ratio fill the unit interval evenly, however many are taken.
_GOLDEN = (1 + 5**0.5) / 2


def fill_discs(matrix: Any, groups: Any, centres: Places, rng: Generator) -> Places:
    """Return places in the unit disc, where a node leans to the communities that it is tied to.

    Loose pieces line the rim. Under the same forces they would press the rest into a clump.
    """
    edges = matrix.tocoo()
    tails, heads = groups[edges.row], groups[edges.col]
    inner, outer = tails == heads, tails != heads
    weights = sparse.csr_array(
        (edges.data[inner], (edges.row[inner], edges.col[inner])), matrix.shape
    )
    towards = np.exp(1j * np.angle(centres[heads[outer]] - centres[tails[outer]]))
    pulls = sum_by(edges.row[outer], edges.data[outer] * towards, groups.size)

    pieces = csgraph.connected_components(weights)[1]
    piece_size, largest = np.bincount(pieces)[pieces], np.zeros(centres.size, np.int64)
    np.maximum.at(largest, groups, piece_size)
    is_loose = piece_size < np.minimum(_LOOSE_NODES, _LOOSE_SHARE * largest[groups])
    body, loose = np.flatnonzero(~is_loose), np.flatnonzero(is_loose)
    share = (np.bincount(groups[body]) / np.bincount(groups))[groups]

    places = np.zeros(groups.size, np.complex128)
    places[body] = _spread(weights[body][:, body], groups[body], pulls[body], rng)
    places *= np.sqrt(share)
    places[loose] = _line_rim(pieces[loose], groups[loose], pulls[loose], share[loose])
    return places


def _spread(weights: Any, groups: Any, pulls: Places, rng: Generator) -> Places:
    """Spread each group over the unit disc, with neighbours close together."""
    places = outline(weights.sign(), groups, rng)
    # Turn each outline, or its mirror image, the way in which it best follows the pulls.
    fit, mirrored = sum_by(groups, pulls * places.conj()), sum_by(groups, pulls * places)
    mirror = np.abs(mirrored) > np.abs(fit)
    turn = np.exp(1j * np.angle(np.where(mirror, mirrored, fit)))
    places = np.where(mirror[groups], places.conj(), places) * turn[groups]
    places = relax(places, weights, groups, pulls, rng)

    # Most of the way to an even filling, so that a few far nodes do not shrink the rest.
    sizes, distance = np.bincount(groups), np.abs(places)
    reach = np.full(sizes.size, 1e-12)
    np.maximum.at(reach, groups, distance)
    even = np.sqrt((_ranks(groups, distance) + 1) / sizes[groups])
    radii = 0.3 * distance / reach[groups] + 0.7 * even
    return np.asarray(places / np.maximum(distance, 1e-12) * radii)


def _line_rim(pieces: Any, groups: Any, pulls: Places, taken: Any) -> Places:
    """Fill the ring around the `taken` share of each unit disc, piece after piece."""
    ranks = _ranks(groups, np.angle(sum_by(pieces, pulls))[pieces], pieces)
    ways = np.exp(2j * np.pi * ranks / np.bincount(groups)[groups])
    ways *= np.exp(1j * np.angle(sum_by(groups, pulls * ways.conj())))[groups]
    return np.asarray(ways * np.sqrt(1 - (1 - taken) * (ranks * _GOLDEN % 1)))


def _ranks(groups: Any, *keys: Any) -> Any:
    """Return each node's rank in its group, from 0. A later key breaks the ties of an earlier."""
    sizes = np.bincount(groups)
    return np.argsort(np.lexsort((*keys[::-1], groups))) - (sizes.cumsum() - sizes)[groups]
