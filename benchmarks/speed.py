"""Time and modularity of the default call, its ablations and its peers.

    python benchmarks/speed.py FOLDER

FOLDER holds NAME.edges.gz files; those with 10,000 edges or more are used. The methods take turns
within each seed. A peer's time leaves out building its graph; ours includes every conversion.
"""

import argparse
import gc
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import igraph
import leidenalg
import networkit
import networkx as nx
import pandas as pd
from common import RESULTS, geometric_mean, read_folder, report, timed, weight_of

import walklike_plugins as wl
from walklike_plugins.core.fast import method as fast
from walklike_plugins.core.fast import search, split

MIN_EDGES = 10_000
MAX_NETWORKX_EDGES = 200_000
PEER = "igraph Leiden"
OURS = "ours, CSR"


def one_round(graph: Any, start: None, *rest: Any) -> Any:
    """Stand in for the search, and stop after its first round."""
    return search.connected_pieces(graph, search.first_round(graph, *rest)[0])


#: What each ablation replaces.
ABLATIONS: dict[str, list[tuple[Any, str, Callable[..., Any]]]] = {
    "random splits for walks": [(split, "bifurcate", lambda inner, offsets, cells: cells)],
    "no node moves": [
        (split, "move_nodes", lambda inner, pieces, *_: (pieces, 0.0)),
        (search, "_end_round", lambda graph, labels, score, *_: (labels, score)),
    ],
    "one round": [(fast, "search", one_round)],
}


def methods(graph: igraph.Graph) -> dict[str, Callable[[int], Any]]:
    """Build each library's form of the graph, and return calls from a seed to a partition."""
    weight = weight_of(graph)
    G = nx.empty_graph(graph.vcount())
    kit = networkit.Graph(graph.vcount(), weighted=bool(weight))
    for edge in graph.es:
        G.add_edge(*edge.tuple, **edge.attributes())
        kit.addEdge(*edge.tuple, edge[weight] if weight else 1.0)
    matrix = nx.to_scipy_sparse_array(G, dtype=float)

    def plm(threads: int, seed: int) -> Any:
        networkit.setNumberOfThreads(threads)
        networkit.setSeed(seed, True)
        return networkit.community.PLM(kit, refine=True).run().getPartition()

    def ablated(name: str, seed: int) -> Any:
        for replacement in ABLATIONS[name]:
            patch.object(*replacement).start()
        try:
            return wl.find_communities(matrix, seed=seed, threads=2)
        finally:
            patch.stopall()

    calls: dict[str, Callable[[int], Any]] = {
        OURS: lambda seed: wl.find_communities(matrix, seed=seed, threads=2),
        "ours, CSR, 1 thread": lambda seed: wl.find_communities(matrix, seed=seed, threads=1),
        "ours, igraph": lambda seed: graph.community_walk_likelihood(weight, seed=seed, threads=2),
        "ours, likelihood": lambda seed: graph.community_walk_likelihood(
            weight, objective="likelihood", seed=seed, threads=2
        ),
        **{f"ablation: {name}": partial(ablated, name) for name in ABLATIONS},
        PEER: lambda _: graph.community_leiden("modularity", weight),
        "NetworKit PLM": partial(plm, 2),
        "NetworKit PLM, 1 thread": partial(plm, 1),
        "igraph Leiden until stable": lambda _: graph.community_leiden(
            "modularity", weight, n_iterations=-1
        ),
        "igraph Multilevel": lambda _: graph.community_multilevel(weight),
        "igraph Label Propagation": lambda _: graph.community_label_propagation(weights=weight),
        "leidenalg": lambda seed: leidenalg.find_partition(
            graph, leidenalg.ModularityVertexPartition, weights=weight, seed=seed
        ),
    }
    if graph.ecount() <= MAX_NETWORKX_EDGES:
        calls["ours, NetworkX"] = lambda seed: wl.walk_likelihood_communities(
            G, seed=seed, threads=2
        )
        calls["NetworkX Louvain"] = lambda seed: nx.community.louvain_communities(G, seed=seed)
    return calls


def measure(graphs: dict[str, igraph.Graph], seeds: int) -> pd.DataFrame:
    """Return the median seconds and mean modularity of each method on each graph."""
    for call in methods(min(graphs.values(), key=igraph.Graph.ecount)).values():
        call(0)
    rows = []
    for name, graph in graphs.items():
        calls = methods(graph)
        calls[OURS](0)  # Larger graphs need kernels that the smallest did not.
        gc.collect()
        gc.freeze()  # No method should pay for scanning the other libraries' graphs.
        for seed in range(seeds):
            for method, call in calls.items():
                random.seed(seed)
                seconds, found = timed(call, seed)
                if isinstance(found, networkit.Partition):
                    found = found.getVector()
                rows.append((name, method, seconds, wl.metrics.modularity(graph, found)))
        gc.unfreeze()
    table = pd.DataFrame(rows, columns=["graph", "method", "seconds", "modularity"])
    groups = table.groupby(["graph", "method"], sort=False, as_index=False)
    return groups.agg({"seconds": "median", "modularity": "mean"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    graphs = {name: g for name, g in read_folder(args.folder).items() if g.ecount() >= MIN_EDGES}
    table = measure(graphs, args.seeds)

    seconds, quality = (
        table.pivot_table(column, "graph", "method", sort=False)
        for column in ("seconds", "modularity")
    )
    ratios, gains = seconds.div(seconds[PEER], axis=0), quality.sub(quality[PEER], axis=0)
    summary = {
        "time / Leiden's": ratios.apply(geometric_mean).map("{:.2f}".format),
        "modularity - Leiden's": gains.mean().map("{:+.4f}".format),
        "worst graph": gains.min().map("{:+.4f}".format),
        "graphs": seconds.count(),
    }
    report("speed", pd.DataFrame(summary))
    by_graph = {
        "edges": pd.Series({name: f"{graph.ecount():,}" for name, graph in graphs.items()}),
        "seconds": seconds[OURS].map("{:.3f}".format),
        "time / Leiden's": ratios[OURS],
        "from igraph": ratios["ours, igraph"],
        "time / PLM's": seconds[OURS] / seconds["NetworKit PLM"],
        "2 threads against 1": seconds["ours, CSR, 1 thread"] / seconds[OURS],
        "modularity": quality[OURS].map("{:.4f}".format),
        "- Leiden's": gains[OURS].map("{:+.4f}".format),
    }
    report("speed_by_graph", pd.DataFrame(by_graph).rename_axis("graph"), 2)
    if "NetworkX Louvain" in seconds:
        ratio = geometric_mean(seconds["ours, NetworkX"] / seconds["NetworkX Louvain"])
        print(f"From a NetworkX graph: {ratio:.3f} of the time of NetworkX's Louvain")

    table.to_csv(RESULTS / "speed.csv", index=False)
    left_out = "ablation|NetworkX|1 thread|likelihood|Propagation"
    ax = wl.plot.time_against_quality(table[~table["method"].str.contains(left_out)])
    ax.set(xlabel=f"seconds, geometric mean over {len(graphs)} graphs", ylabel="mean modularity")
    ax.figure.set_size_inches(7.5, 3.6)
    ax.figure.savefig(RESULTS / "speed.png", dpi=110)


if __name__ == "__main__":
    main()
