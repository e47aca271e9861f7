"""The hierarchy from end to end."""

from typing import NamedTuple

import numpy as np

from ...graph.graph import Floats, Graph, Indices
from ...options import Options
from ...runtime.workers import Workers
from .levels import natural_levels
from .nest import nested_joins
from .resolutions import pooled_ratios
from .tree import merges_of, reorder, weigh


class Tree(NamedTuple):
    """A hierarchy in plain arrays; `Hierarchy` describes them."""

    merges: Indices
    resolutions: Floats
    terms: Floats
    levels: dict[int, float]


def build_tree(graph: Graph, options: Options) -> Tree:
    """Find the merges, put them in order of falling resolution, and pick the levels."""
    with Workers(options.threads, options.progress) as workers:
        merges = merges_of(nested_joins(graph, options.rng, workers))
    between, products = weigh(graph, merges)
    resolutions = graph.total * pooled_ratios(merges, between, products)
    order = np.argsort(-resolutions, kind="stable")
    merges, resolutions = reorder(merges, order), resolutions[order]
    terms = modularity_terms(graph, between[order], products[order])
    n_linked = int(np.count_nonzero(np.diff(graph.indptr)))
    return Tree(merges, resolutions, terms, natural_levels(merges, resolutions, n_linked))


def modularity_terms(graph: Graph, between: Floats, products: Floats) -> Floats:
    """Return the shares of weight inside and expected (2, merges + 1); NaN without edges.

    The first column is for single nodes, and each other is what a merge adds.
    """
    total = graph.total or np.nan
    inside = np.append(graph.loops.sum(), 2 * between)
    expected = np.append(np.square(graph.strength).sum(), 2 * products)
    return np.array([inside / total, expected / total / total])
