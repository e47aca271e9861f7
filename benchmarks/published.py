"""The published algorithms and long walks, against the same equations in plain SciPy.

    python benchmarks/published.py GRAPHS LFR

LFR holds the paper_n8916_* graphs, and GRAPHS holds road_COL.
"""

import argparse
import warnings
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import igraph
import numpy as np
import pandas as pd
from common import geometric_mean, read_folder, report, timed
from scipy import sparse

import walklike_plugins as wl
from walklike_plugins.core.walks.sweep import Sweeper

LONG_WALK = 100_000
LONG_SWEEPS = 10
# On noisy graphs WLCF runs all of its 50 rounds, which are alike and take SciPy minutes.
WLCF_ROUNDS = 8


def scipy_sweep(self: Sweeper, labels: Any, steps: int) -> Any:
    """Stand in for `Sweeper.sweep`, in the paper's letters. All else is shared."""
    w = self.graph.strength
    if not hasattr(self, "T"):
        self.T = (self.graph.to_matrix(self.graph.loops) @ sparse.diags(1 / w)).tocsr()
    U = np.eye(labels.max() + 1)[labels]
    V, walkers = np.zeros_like(U), w[:, None] * U
    for _ in range(steps):
        walkers = self.T @ walkers
        V += walkers
    Q = np.maximum(V.T @ U / (w @ U), 1e-12 * steps)
    own = Q.diagonal()[:, None]
    F = V @ (np.log(Q) / own) - np.outer(w, (Q / own).sum(axis=0))
    return F.argmax(axis=1).astype(np.uint32)


def against_scipy(graph: Any, seeds: int) -> dict[str, float]:
    """Time WLA from a random start, with the true count, and WLCF, with both kinds of sweep."""
    matrix, k = graph.get_adjacency_sparse(), len(set(graph.vs["truth"]))
    calls = {
        "WLA": lambda seed: wl.wla(matrix, k, init="random", seed=seed),
        "WLCF": lambda seed: wl.wlcf(matrix, max_iter=WLCF_ROUNDS, seed=seed),
    }
    row = {}
    for name, call in calls.items():
        ours, plain = [], []
        for seed in range(seeds):
            ours.append(timed(call, seed)[0])
            with patch.object(Sweeper, "sweep", scipy_sweep):
                plain.append(timed(call, seed)[0])
        row |= {f"{name} seconds": np.mean(ours), f"{name} times faster": sum(plain) / sum(ours)}
    return row


def long_walks(road: Any) -> None:
    """Time sweeps of 100,000 steps, factor included, against stepping, scaled up from 200 steps."""
    matrix = road.get_adjacency_sparse().astype(float)
    block = np.random.default_rng(0).random((road.vcount(), 16))

    def products() -> float:
        return sum(timed(matrix.dot, block)[0] for _ in range(100))

    long_wla = partial(wl.wla, init="random", steps=LONG_WALK, seed=0)
    long_wla(igraph.Graph.Ring(1000), 2)  # Loads the kernels.
    before, row = products(), {}
    for threads in (1, None):
        seconds, found = timed(long_wla, matrix, 16, max_iter=LONG_SWEEPS, threads=threads)
        assert not found.converged, "it took fewer sweeps than are counted"
        row["one thread" if threads else "all threads"] = seconds
    stepped = (before + products()) / 200 * LONG_WALK * LONG_SWEEPS
    for name, seconds in row.items():
        print(
            f"{LONG_SWEEPS} long sweeps, {name}: {seconds:.1f} s, "
            f"{stepped / seconds:.0f} times faster than SciPy products"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("lfr", type=Path)
    parser.add_argument("--seeds", type=int, default=2)
    args = parser.parse_args()
    warnings.filterwarnings("ignore", "WLA ended with")
    graphs = read_folder(args.lfr, "paper_n8916_*")
    wl.wlcf(next(iter(graphs.values())), max_iter=2)
    long_walks(read_folder(args.graphs, "road_COL")["road_COL"])
    table = pd.DataFrame({name: against_scipy(g, args.seeds) for name, g in graphs.items()}).T
    table.loc["geometric mean"] = table.apply(geometric_mean)
    report("published", table.rename_axis("graph"), 2)


if __name__ == "__main__":
    main()
