"""Where the paper's networks are published, and how their files become our graphs."""

import warnings
import zipfile
from pathlib import Path
from typing import Literal, NamedTuple

import igraph
import numpy as np

from ._download import download, unpack


class Source(NamedTuple):
    """A published network. Copies differ by a byte or so, so its counts stand in for a hash."""

    urls: tuple[str, ...]
    #: The file to read, if the download is a zip archive.
    member: str | None
    n_nodes: int
    n_edges: int
    #: "arcs" gives a pair linked both ways weight 2, as the paper's figures need.
    weights: Literal["none", "arcs", "values"] = "none"


_NEWMAN = "https://websites.umich.edu/~mejn/netdata/"
_PAJEK = "http://vlado.fmf.uni-lj.si/pub/networks/data/"
_DIMACS = "https://www.diag.uniroma1.it/challenge9/data/USA-road-d/USA-road-d."
_JAZZ = "http://deim.urv.cat/~alexandre.arenas/data/xarxes/jazz.zip"
_HEPTH = "https://github.com/bavla/Nets/raw/refs/heads/master/data/Pajek/bib/hep-th/hep-th.zip"
_LESMIS = Source((_NEWMAN + "lesmis.zip",), "lesmis.gml", 77, 254)
_THESAURUS = Source((_PAJEK + "dic/eat/eatRS.zip",), "eatRS.net", 23_219, 305_501, "arcs")

SOURCES = {
    "dolphins": Source((_NEWMAN + "dolphins.zip",), "dolphins.gml", 62, 159),
    "lesmis": _LESMIS,
    "lesmis_weighted": _LESMIS._replace(weights="values"),
    "football": Source((_NEWMAN + "football.zip",), "football.gml", 115, 613),
    "jazz": Source((_JAZZ,), "jazz.net", 198, 2_742),
    "celegans": Source((_NEWMAN + "celegansneural.zip",), "celegansneural.gml", 297, 2_148, "arcs"),
    "erdos02": Source((_PAJEK + "Erdos/Erdos02.net",), None, 6_927, 11_850),
    "thesaurus": _THESAURUS,
    "thesaurus_weighted": _THESAURUS._replace(weights="values"),
    "hepth": Source((_HEPTH,), "hep-th-new.net", 27_770, 352_324, "arcs"),
    "road_COL": Source((_DIMACS + "COL.gr.gz", _DIMACS + "COL.co.gz"), None, 435_666, 521_200),
}


def fetch(source: Source, scratch: Path) -> igraph.Graph:
    """Download a network into `scratch` and convert it, or raise an OSError."""
    paths = [scratch / url.rpartition("/")[2] for url in source.urls]
    for url, path in zip(source.urls, paths, strict=True):
        download(url, path)
    try:
        paths = [unpack(path) for path in paths]
        if source.member is not None:
            with zipfile.ZipFile(paths[0]) as archive:
                paths = [Path(archive.extract(source.member, scratch))]
        graph = _simplify(_read_dimacs(*paths) if len(paths) == 2 else _read_file(paths[0]), source)
    except Exception as error:  # Each reader has errors of its own for a cut file.
        raise OSError(f"the download is cut short or damaged ({error})") from error
    if (graph.vcount(), graph.ecount()) != (source.n_nodes, source.n_edges):
        raise OSError(
            f"the download has {graph.vcount()} nodes and {graph.ecount()} edges, "
            f"not {source.n_nodes} and {source.n_edges}"
        )
    return graph


def _read_file(path: Path) -> igraph.Graph:
    """Read GML or Pajek. In Newman's GML files "value" is an edge's weight and a node's class."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # About fields that igraph skips.
        graph = (igraph.Graph.Read_GML if path.suffix == ".gml" else igraph.Graph.Read_Pajek)(
            str(path)
        )
    if "value" in graph.edge_attributes():
        graph.es["weight"] = graph.es["value"]
    if "value" in graph.vertex_attributes():
        graph.vs["truth"] = [int(value) for value in graph.vs["value"]]
    return graph


def _read_dimacs(arcs: Path, coordinates: Path) -> igraph.Graph:
    """Read a road map: lines `a tail head length` and `v node x y`, with nodes from 1."""
    ends = np.loadtxt(arcs, np.int64, comments=("c", "p"), usecols=(1, 2)) - 1
    places = np.loadtxt(coordinates, np.int64, comments=("c", "p"), usecols=(2, 3))
    graph = igraph.Graph(len(places), ends[ends[:, 0] != ends[:, 1]].tolist())
    graph.vs["x"], graph.vs["y"] = places.T.tolist()
    return graph


def _simplify(graph: igraph.Graph, source: Source) -> igraph.Graph:
    """Return the undirected graph with one edge for each linked pair, in sorted order."""
    ends = np.array(graph.get_edgelist())
    if source.weights == "arcs":
        ends = np.unique(ends, axis=0)
    pairs, pair_of = np.unique(np.sort(ends, axis=1), axis=0, return_inverse=True)
    simple = igraph.Graph(graph.vcount(), pairs.tolist())
    if source.weights != "none":
        values = graph.es["weight"] if source.weights == "values" else None
        simple.es["weight"] = np.bincount(pair_of.ravel(), values).tolist()
    for name in ("truth", "x", "y"):
        if name in graph.vertex_attributes():
            simple.vs[name] = graph.vs[name]
    return simple
