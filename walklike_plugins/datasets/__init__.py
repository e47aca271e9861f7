"""The paper's networks, and LFR benchmark graphs."""

from __future__ import annotations

import os
import tempfile
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

import igraph
import numpy as np

from ..adapters import arguments
from ..adapters.extra import require
from ._cache import EDGES, graph_names, read_graph_files, write_graph_files
from ._sources import SOURCES, fetch

if TYPE_CHECKING:
    from .._api.types import Int, Seed

__all__ = ["lfr", "load"]

# At low mixing most draws leave the largest hub without a community that can hold it.
_LFR_ATTEMPTS = 500
# NetworKit has one generator and one thread count for the process.
_networkit_lock = threading.Lock()


def load(name: str) -> igraph.Graph:
    """Return one of the paper's networks, from the cache folder or else from its publisher.

    The cache is the folder in the environment variable ``WALKLIKE_DATA``, or else the user's cache
    folder. That, and a download, need the `compare` extra.

    Parameters
    ----------
    name : str
        "dolphins", "lesmis", "lesmis_weighted", "football", "jazz", "celegans", "erdos02",
        "thesaurus", "thesaurus_weighted", "hepth" or "road_COL"; or any other graph that the cache
        folder holds. Some are licensed for research only.

    Returns
    -------
    igraph.Graph
        Undirected, with the edge attribute "weight" and the vertex attributes "truth", "x" and "y"
        where the network has them.

    Raises
    ------
    ValueError
        For an unknown name or a damaged file in the cache.
    OSError
        If the download fails. Nothing is cached then.
    """
    folder = Path(os.environ.get("WALKLIKE_DATA") or require("pooch").os_cache("walklike-plugins"))
    folder = folder.expanduser()
    cached = graph_names(folder)
    if arguments.one_of(name, "name", dict.fromkeys([*SOURCES, *cached])) not in cached:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                write_graph_files(folder, name, fetch(SOURCES[name], Path(scratch)))
        except OSError as error:
            raise OSError(
                f"could not fetch {name!r} from {SOURCES[name].urls[0]} into {folder}: {error}. "
                f"Try again, or set WALKLIKE_DATA to a folder that holds {name}{EDGES}."
            ) from error
    return read_graph_files(folder, name)


def lfr(
    n: Int,
    mu: float,
    *,
    seed: Seed = None,
    mean_degree: Int = 20,
    max_degree: Int | None = None,
    min_community: Int | None = None,
    max_community: Int | None = None,
    degree_exponent: float = 2.0,
    size_exponent: float = 1.0,
) -> igraph.Graph:
    """Generate a benchmark graph of Lancichinetti, Fortunato and Radicchi, by default the paper's.

    It uses NetworKit's generator, from the `compare` extra, and reseeds NetworKit.

    Parameters
    ----------
    n : int
        The number of nodes.
    mu : float
        The mixing: the share of each node's edges that leave its community, from 0 to 1.
    seed : int, generator or None
        As in `find_communities`.
    mean_degree : int, default 20
    max_degree, max_community : int or None
        None is a tenth of `n`.
    min_community : int or None
        None is the smallest degree.
    degree_exponent, size_exponent : float, default 2 and 1
        Degrees and community sizes follow power laws with these exponents, negated. At least 1.

    Returns
    -------
    igraph.Graph
        The vertex attribute "truth" holds the communities. The graph attribute "mu" is the mixing
        asked for, and "mixing" that reached, as a mean over nodes.

    Raises
    ------
    ValueError
        If no such graph is found.

    Examples
    --------
    >>> g = lfr(1000, 0.3, seed=1)
    >>> g.vcount(), round(g["mixing"], 1)
    (1000, 0.3)
    """
    n = arguments.whole_number(n, "n", 2)
    mu = arguments.real_number(mu, "mu")
    mean_degree = arguments.whole_number(mean_degree, "mean_degree", 1)
    max_degree, max_community = (
        n // 10 if value is None else arguments.whole_number(value, name, 1)
        for name, value in (("max_degree", max_degree), ("max_community", max_community))
    )
    if min_community is not None:
        min_community = arguments.whole_number(min_community, "min_community", 1)
    degree_exponent = arguments.real_number(degree_exponent, "degree_exponent")
    size_exponent = arguments.real_number(size_exponent, "size_exponent")
    for holds, rule in (
        (mu <= 1, "mu must be from 0 to 1"),
        (
            mean_degree <= max_degree < n,
            f"max_degree ({max_degree}) must be from mean_degree to n - 1",
        ),
        (
            (min_community or 1) <= max_community <= n,
            f"max_community ({max_community}) must be from min_community to n",
        ),
        (min(degree_exponent, size_exponent) >= 1, "the exponents must be 1 or more"),
    ):
        if not holds:
            raise ValueError(f"{rule}. By default max_degree and max_community are n / 10.")

    with require("matplotlib").rc_context():  # Importing NetworKit restyles every later plot.
        networkit = require("networkit")
    rng = arguments.generator(seed)

    def generate() -> tuple[Any, Any]:
        networkit.setSeed(int(rng.integers(2**31)), False)
        law = networkit.generators.PowerlawDegreeSequence(1, max_degree, -degree_exponent)
        law.setMinimumFromAverageDegree(mean_degree)
        degrees = np.array(law.run().getDegreeSequence(n))
        smallest = min_community or min(law.getMinimumDegree(), max_community)
        generator = networkit.generators.LFRGenerator(n)
        generator.setDegreeSequence(degrees.tolist())
        generator.generatePowerlawCommunitySizeSequence(smallest, max_community, -size_exponent)
        # NetworKit rounds every node's outer degree up, which turns a mixing of 0.03 into 0.2 where
        # degrees are small. Round at random instead, and ask for just under each node's result.
        outer = np.floor(mu * degrees + rng.random(n))
        generator.setMu((np.maximum(outer - 0.25, 0) / degrees).tolist())
        return list(generator.generate().iterEdges()), generator.getPartition().getVector()

    edges, truth = _until_realised(networkit, generate)
    graph = igraph.Graph(n, edges)
    labels, ends = np.unique(truth, return_inverse=True)[1], np.array(edges).reshape(-1, 2)
    crossing = ends[labels[ends[:, 0]] != labels[ends[:, 1]]]
    shares = np.bincount(crossing.ravel(), minlength=n) / np.maximum(graph.degree(), 1)
    graph.vs["truth"], graph["mu"], graph["mixing"] = labels.tolist(), mu, float(shares.mean())
    return graph


def _until_realised(networkit: Any, generate: Any) -> Any:
    """Call `generate` until it succeeds, on one thread: its result depends on their number."""
    with _networkit_lock:
        threads, level = networkit.getMaxNumberOfThreads(), networkit.getLogLevel()
        networkit.setNumberOfThreads(1)
        networkit.setLogLevel("QUIET")
        try:
            for _ in range(_LFR_ATTEMPTS):
                try:
                    return generate()
                except RuntimeError as error:
                    reason = error
            raise ValueError(
                f"no such LFR graph was found in {_LFR_ATTEMPTS} attempts ({reason}). "
                "Raise max_community or mu, or lower max_degree."
            )
        finally:
            networkit.setNumberOfThreads(threads)
            networkit.setLogLevel(level)
