"""Random walks, many at a time."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..graph.graph import Graph, Indices, Labels
from ..runtime.jit import kernel
from ..runtime.rows import LANES, Columns, add_scaled, load, store, zero_rows

#: The longest walk. It takes some 200,000 passes over the edges.
MAX_STEPS = 10**9
# The Chebyshev series may differ from the walk's mean over its steps by this much.
SERIES_TOLERANCE = 1e-9
# Shorter walks are stepped: the series would save less than half, and stepping keeps zeros exact.
MIN_SERIES_STEPS = 128
# Nodes are sorted by degree only within windows of this many, whose rows stay in cache.
ORDER_WINDOW = 4096


def walk(
    graph: Graph, labels: Labels, table: Columns, steps: int, on_step: Callable[[], None]
) -> Columns:
    """Return the mean of `table[label]` over the nodes that a walk from each node visits.

    With P the row-stochastic transition matrix that is (P + ... + P^steps) table[labels] / steps,
    of shape (nodes, lanes). By reversibility, if a column of `table` marks a community, the
    result times strength times `steps` is the paper's V: the visits of walks started there. Nodes
    without edges get 0. `on_step` is called before each pass over the edges.
    """
    assert table.shape[1] == LANES[table.itemsize], "the kernel reads whole rows unchecked"
    chebyshev = steps >= MIN_SERIES_STEPS
    series = _chebyshev_series(steps) if chebyshev else [0.0] + [1 / steps] * steps
    current, spare = zero_rows(graph.n_nodes, table), zero_rows(graph.n_nodes, table)
    (table * series[-1]).take(labels, axis=0, out=current, mode="clip")
    # Horner's scheme for powers and Clenshaw's for Chebyshev terms differ only in two factors.
    for degree in range(len(series) - 2, -1, -1):
        on_step()
        forward = 2.0 if chebyshev and degree else 1.0
        _step(graph, current, forward, spare, -float(chebyshev), labels, table, series[degree])
        current, spare = spare, current
    if chebyshev:
        np.clip(current, table.min(initial=0), table.max(initial=0), out=current)
        current[graph.strength == 0] = 0
    return current


def walking_order(graph: Graph, steps: int) -> Indices:
    """Return an order of the nodes in which walks of `steps` run fastest.

    Runs of equal degree let the processor predict where each row ends. For long walks it also pays
    to bring neighbours close together first.
    """
    order = np.arange(graph.n_nodes)
    if steps >= MIN_SERIES_STEPS:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(graph.to_matrix(graph.loops), symmetric_mode=True)
    degrees = np.minimum(np.diff(graph.indptr), 255).astype(np.uint8)[order]
    windows = np.arange(graph.n_nodes) // ORDER_WINDOW
    ordered: Indices = order[np.lexsort((degrees, windows))].astype(np.uint32)
    return ordered


@lru_cache(maxsize=4)
def _chebyshev_series(steps: int) -> list[float]:
    """Return the leading Chebyshev coefficients of (x + ... + x^steps) / steps.

    P's eigenvalues lie in [-1, 1], where the terms past about sqrt(2 steps ln(2 / tolerance))
    are negligible.
    """
    from scipy.fft import dct

    points = 4 * math.ceil(math.sqrt(2 * steps * math.log(2 / SERIES_TOLERANCE)))
    angles = np.pi * (np.arange(points) + 0.5) / points
    # Half angles keep 1 - x and log |x| accurate near the ends, where x^steps matters.
    below_one, above_minus_one = 2 * np.sin(angles / 2) ** 2, 2 * np.cos(angles / 2) ** 2
    x = np.cos(angles)
    power = np.exp(steps * np.log1p(-np.minimum(below_one, above_minus_one)))
    if steps % 2:
        power *= np.sign(x)
    series = dct(x * (1 - power) / (below_one * steps)) / points
    series[0] /= 2
    tail = np.cumsum(np.abs(series[::-1]))[::-1]
    return list(series[tail > SERIES_TOLERANCE].tolist())


@kernel
def _step(
    graph: Graph,
    current: Columns,
    forward: float,
    out: Columns,
    backward: float,
    labels: Labels,
    table: Columns,
    coefficient: float,
) -> None:
    """Set `out` to forward P current + backward out + coefficient table[labels].

    `current` and `out` are (nodes, lanes), and `table` is (labels, lanes).
    """
    indptr, indices, weights = graph.indptr, graph.indices, graph.weights
    for node in range(labels.size):
        strength = graph.strength[node]
        # Shares are taken in doubles, since neither a weight nor its inverse need fit a single.
        share = forward / strength if strength > 0 else 0.0
        row = add_scaled(None, share * max(graph.loops[node], 0.0), load(current, node))
        if weights.size:
            for entry in range(indptr[node], indptr[node + 1]):
                chance = share * max(weights[entry], 0.0)
                row = add_scaled(row, chance, load(current, indices[entry]))
        else:
            for entry in range(indptr[node], indptr[node + 1]):
                row = add_scaled(row, share, load(current, indices[entry]))
        row = add_scaled(row, backward, load(out, node))
        store(out, node, add_scaled(row, coefficient, load(table, labels[node])))
