"""The paper's ways to cut a graph into a given number of parts before WLA."""

import warnings
from typing import Any

import numpy as np
from numpy.random import Generator

from ..graph.graph import Floats, Graph, Labels
from ..graph.labels import renumber, singletons
from ..walks.sweep import MEMORY_BUDGET

KINDS = ("random", "nmf", "nndsvd")


def check_factors(kind: str, n_nodes: int, count: int) -> None:
    """Refuse a factorisation whose factor would not fit the memory budget."""
    if kind != "random" and 8 * n_nodes * count > MEMORY_BUDGET:
        raise ValueError(
            f"the {kind!r} start needs dense factors of {n_nodes:,} nodes x {count:,} communities; "
            f"the limit is {MEMORY_BUDGET // 8:,} entries. Use wla(..., init='random') or "
            "method='fast'."
        )


def start_labels(graph: Graph, kind: str, count: int, rng: Generator) -> Labels:
    """Cut the graph into at most `count` parts, at random or by the largest factor of each node."""
    if kind == "random" or count == 1:
        labels = rng.integers(count, size=graph.n_nodes, dtype=np.uint32)
        labels[rng.choice(graph.n_nodes, count, replace=False)] = singletons(count)  # None empty.
        return renumber(labels)
    if graph.total == 0:
        return np.zeros(graph.n_nodes, np.uint32)
    factorise = _nmf if kind == "nmf" else _nndsvd
    factor = factorise(graph.to_matrix(graph.loops), count, int(rng.integers(2**32)))
    return renumber(factor.argmax(axis=1).astype(np.uint32))


def _nmf(matrix: Any, count: int, seed: int) -> Floats:
    """Return the left factor of scikit-learn's NMF, with the paper's settings."""
    from sklearn.decomposition import NMF
    from sklearn.exceptions import ConvergenceWarning

    model = NMF(count, init="nndsvd", solver="cd", random_state=seed)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ConvergenceWarning)  # It is only a start.
        try:
            return np.asarray(model.fit_transform(matrix))
        except ValueError:  # Its own NNDSVD divides by zero where the rank is below the count.
            return _nndsvd(matrix, count, seed)


def _nndsvd(matrix: Any, count: int, seed: int) -> Floats:
    """Return the left factor of Boutsidis and Gallopoulos's non-negative double SVD."""
    from sklearn.utils.extmath import randomized_svd

    left, values, right = randomized_svd(matrix, count, random_state=seed)
    factors, masses = [], []
    for sign in (1, -1):
        part, other = np.maximum(sign * left, 0), np.maximum(sign * right, 0)
        norms = np.linalg.norm(part, axis=0)
        masses.append(norms * np.linalg.norm(other, axis=1))
        factors.append(part * np.sqrt(values * masses[-1]) / np.where(norms > 0, norms, 1))
    factor: Floats = np.where(masses[0] >= masses[1], *factors)
    factor[:, 0] = np.sqrt(values[0]) * np.abs(left[:, 0])
    return factor
