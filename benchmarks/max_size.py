"""Modularity under a limit on size, beside Leiden run again inside what is too large.

    python benchmarks/max_size.py GRAPHS

The limits are shares of the largest community that is found without one. leidenalg, with its
max_comm_size, runs on the smaller graphs.
"""

import argparse
import random
from pathlib import Path

import igraph
import leidenalg
import numpy as np
import pandas as pd
from common import geometric_mean, read_folder, report, timed, weight_of

import walklike_plugins as wl

GRAPHS = "jazz polblogs email_eu_core cora power erdos02 pubmed as22july06 amazon_photo coauthor_cs"
SHARES = (1 / 2, 1 / 5, 1 / 20)
MAX_LEIDENALG_EDGES = 50_000
# The resolution rises by this factor while Leiden leaves a community whole.
RISE = 1.2
# So high that no gain in modularity pays for a node beyond the limit.
ENFORCEMENT = 1e3


def leiden_again(graph: igraph.Graph, limit: int) -> list[list[int]]:
    """Run Leiden, and again inside each community that is too large, until none is."""
    done, waiting = [], [np.arange(graph.vcount())]
    while waiting:
        nodes, resolution = waiting.pop(), 1.0
        part = graph.induced_subgraph(nodes.tolist())
        while len(found := part.community_leiden("modularity", weight_of(part), resolution)) == 1:
            resolution *= RISE
        for members in found:
            if len(members) > limit:
                waiting.append(nodes[members])
            else:
                done.append(nodes[members].tolist())
    return done


def ours(graph: igraph.Graph, limit: int, seed: int) -> list[int]:
    return graph.community_walk_likelihood(weight_of(graph), max_size=limit, seed=seed).membership


def again(graph: igraph.Graph, limit: int, seed: int) -> list[int]:
    random.seed(seed)
    labels = np.empty(graph.vcount(), int)
    for label, nodes in enumerate(leiden_again(graph, limit)):
        labels[nodes] = label
    return labels.tolist()


def capped(graph: igraph.Graph, limit: int, seed: int) -> list[int]:
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.max_comm_size = limit
    if hasattr(optimiser, "community_constraint_enforcement"):  # At its default, 0, there is none.
        optimiser.community_constraint_enforcement = ENFORCEMENT
    partition = leidenalg.ModularityVertexPartition(graph, weights=weight_of(graph))
    optimiser.optimise_partition(partition)
    return partition.membership


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--names", nargs="+", default=GRAPHS.split())
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    ours(igraph.Graph.Famous("Zachary"), 5, 0)

    scores, seconds = {}, {}
    for name in args.names:
        graph = read_folder(args.graphs, name)[name]
        methods = {"ours": ours, "Leiden again": again}
        if graph.ecount() <= MAX_LEIDENALG_EDGES:
            methods["leidenalg"] = capped
        largest = len(wl.find_communities(graph, seed=0).communities[0])
        for limit in (max(2, round(share * largest)) for share in SHARES):
            row = scores[name, limit] = {}
            times = seconds[name, limit] = {}
            for method, find in methods.items():
                runs = [timed(find, graph, limit, seed) for seed in range(args.runs)]
                if any(np.bincount(x).max() > limit for _, x in runs):
                    raise SystemExit(f"{method} has a community of {name} beyond {limit}")
                row[method] = np.mean([graph.modularity(x, weight_of(graph)) for _, x in runs])
                times[method] = np.median([time for time, _ in runs])
    table, times = pd.DataFrame(scores).T, pd.DataFrame(seconds).T
    table.loc[("time / ours", ""), :] = times.div(times["ours"], axis=0).apply(geometric_mean)
    report("max_size", table.rename_axis(["graph", "max_size"]), 4)


if __name__ == "__main__":
    main()
