"""Gives a graph the masses of a null model. The search is the same for all of them."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..graph.build import from_edges
from ..graph.graph import Floats, Graph, Indices, Mask, Masses


def directed(graph: Graph, arcs: Indices, weights: Floats) -> Graph:
    """Expect out-strength times in-strength. `graph` is built from `arcs` and their `weights`."""
    # With heads as nodes of their own the builder sums both strengths, in its canonical order.
    n_nodes = graph.n_nodes
    apart, _ = from_edges(2 * n_nodes, arcs + np.array([0, n_nodes], np.uint32), weights)
    strengths = apart.strength * (graph.total / (apart.total or 1))
    return _between_sides(graph, strengths.reshape(2, n_nodes))


def bipartite(graph: Graph, sides: Mask) -> Graph:
    """Expect weight only between the two `sides`, as if every edge were an arc from the first."""
    return _between_sides(graph, graph.strength * np.array([sides, ~sides]))


def signed(graph: Graph) -> Graph:
    """Expect positive and negative weight apart, each as modularity does."""
    if min(graph.weights.min(initial=0), graph.loops.min(initial=0)) == 0:
        return graph._replace(masses=None)
    rows, weights = graph.entry_rows(), graph.entry_weights()
    strengths: Any = np.array(
        [
            np.bincount(rows, np.maximum(sign * weights, 0), graph.n_nodes)
            + np.maximum(sign * graph.loops, 0)
            for sign in (1, -1)
        ]
    )
    totals = strengths.sum(axis=1)
    factors = np.divide([1, -1], totals, out=np.zeros(2), where=totals > 0)
    return with_table(graph, strengths, [0, 1], factors)


def potts(
    graph: Graph, unit: float, node_weights: Floats, directions: int
) -> tuple[Graph, Fraction]:
    """Expect the product of two node weights, in so many `directions`.

    At resolution 1 the graph expects as much weight as it has, whatever the caller's units. The
    number that comes with it is the resolution that the caller's 1 stands for.
    """
    heaviest = float(node_weights.max(initial=0)) or 1.0
    masses = node_weights / heaviest
    density = (graph.total or 1.0) / (float(masses.sum()) or 1.0) ** 2
    scale = directions * Fraction(heaviest) ** 2 / (exact(unit) * Fraction(density))
    return with_table(graph, masses[None], [0], np.array([density])), scale


def exact(unit: float) -> Fraction:
    """Return a builder's unit as a number whose products neither overflow nor vanish."""
    return Fraction(min(max(unit, math.ulp(0)), sys.float_info.max))


def with_masses(
    graph: Graph, nodes: Indices, kinds: Indices, values: Floats, partners: Indices, factors: Floats
) -> Graph:
    """Return the graph in which each of `nodes` has one of `values` of one of `kinds`."""
    order = np.flatnonzero(values)
    order = order[np.argsort(nodes[order], kind="stable")]
    indptr = np.zeros(graph.n_nodes + 1, np.uint32)
    indptr[1:] = np.cumsum(np.bincount(nodes[order], minlength=graph.n_nodes))
    return graph._replace(masses=Masses(indptr, kinds[order], values[order], partners, factors))


def _between_sides(graph: Graph, strengths: Floats) -> Graph:
    """Pair each of two `strengths` (2, nodes) with the other."""
    return with_table(graph, strengths, [1, 0], np.full(2, 2 / (graph.total or 1)))


def with_table(graph: Graph, table: Floats, partners: Sequence[int], factors: Floats) -> Graph:
    """Return the graph with the masses in `table` (kinds, nodes)."""
    kinds, nodes = np.indices(table.shape, np.uint32).reshape(2, -1)
    return with_masses(graph, nodes, kinds, table.ravel(), np.array(partners, np.uint32), factors)
