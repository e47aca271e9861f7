"""Downloads are tested against a server on the loopback address, never the publishers."""

import gzip
import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import networkit
import numpy as np
import pytest
from support import run_python

import walklike_plugins as wl
from walklike_plugins.datasets._sources import SOURCES, Source

TRIANGLE = b"*Vertices 3\n*Edges\n1 2\n2 3\n3 1\n"


@pytest.fixture
def publisher(tmp_path, monkeypatch):
    """Point every source at a local server, whose `files` a test fills, and use an empty cache."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = server.files.get(self.path[1:])
            self.send_response(404 if body is None else 200)
            self.send_header("Content-Length", len(body or b"") + server.missing_bytes)
            self.end_headers()
            self.wfile.write(body or b"")

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.missing_bytes = {}, 0
    server.url = f"http://127.0.0.1:{server.server_port}/"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    for name, source in {**SOURCES, "triangle": Source(("/t.net",), None, 3, 3)}.items():
        urls = tuple(server.url + url.rpartition("/")[2] for url in source.urls)
        monkeypatch.setitem(SOURCES, name, source._replace(urls=urls))
    monkeypatch.setenv("WALKLIKE_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def originals(data):
    if not (data.parent / "originals").is_dir():
        pytest.skip("there is no folder of originals beside WALKLIKE_DATA")
    return {path.name: path.read_bytes() for path in (data.parent / "originals").iterdir()}


def contents(graph):
    attributes = {name: graph.vs[name] for name in graph.vertex_attributes()}
    return graph.get_edgelist(), graph.is_weighted() and graph.es["weight"], attributes


@pytest.mark.parametrize("name", [name for name in SOURCES if name != "road_COL"])
def test_a_download_converts_to_the_reference_copy(name, originals, publisher, load):
    publisher.files = originals
    for stem in ("lesmis", "celegansneural"):  # Their publisher zips them.
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr(f"{stem}.gml", originals[f"{stem}.gml"].replace(b"multigraph 1", b""))
        publisher.files[f"{stem}.zip"] = buffer.getvalue()
    assert contents(wl.datasets.load(name)) == contents(load(name))


def test_a_road_map_converts(originals, publisher, monkeypatch):
    publisher.files = originals
    urls = tuple(url.replace("COL", "NY") for url in SOURCES["road_COL"].urls)
    monkeypatch.setitem(SOURCES, "road_NY", Source(urls, None, 264_346, 365_050))
    graph = wl.datasets.load("road_NY")
    assert (graph.vs[0]["x"], graph.vs[0]["y"]) == (-73530767, 41085396)
    assert graph.is_simple()
    assert graph.is_connected()


def test_a_second_load_needs_no_host(publisher):
    publisher.files["t.net"] = TRIANGLE
    first = wl.datasets.load("triangle")
    publisher.files.clear()
    assert (
        wl.datasets.load("triangle").get_edgelist()
        == first.get_edgelist()
        == [(0, 1), (0, 2), (1, 2)]
    )


@pytest.mark.parametrize("fault", ["unreachable", "missing", "cut", "short", "garbage"])
def test_a_failed_download_leaves_nothing(fault, publisher, tmp_path):
    bodies = {"cut": TRIANGLE[:-4], "short": TRIANGLE[:-4], "garbage": b"<html>"}
    publisher.files["t.net"], publisher.missing_bytes = bodies.get(fault), 4 * (fault == "cut")
    if fault == "unreachable":
        publisher.shutdown()
        publisher.server_close()
    with pytest.raises(OSError, match=r"could not fetch 'triangle'.*WALKLIKE_DATA"):
        wl.datasets.load("triangle")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_the_cache_format(start, newline, publisher, tmp_path):
    files = {
        "edges": b"# nodes 3 edges 1\n0 1 2.5\n",
        "labels": b"4\n4\n7\n",
        "xy": b"1 2\n3 4\n5 6\n",
    }
    for kind, text in files.items():
        (tmp_path / f"own.{kind}.gz").write_bytes(
            gzip.compress(start + text.replace(b"\n", newline))
        )
    attributes = {"truth": [4, 4, 7], "x": [1, 3, 5], "y": [2, 4, 6]}
    assert contents(wl.datasets.load("own")) == ([(0, 1)], [2.5], attributes)


@pytest.mark.parametrize(
    "stored",
    [
        b"plain text",
        gzip.compress(b"# nodes 2 edges 1\n0 1\n")[:-9],
        *map(gzip.compress, [b"0 1\n", b"# nodes 2 edges 2\n0 1\n", b"# nodes 2 edges 1\n0 2\n"]),
    ],
    ids=range(5),
)
def test_a_damaged_cache_file_is_named(stored, publisher, tmp_path):
    (tmp_path / "own.edges.gz").write_bytes(stored)
    with pytest.raises(ValueError, match=r"own\.edges\.gz.*delete it"):
        wl.datasets.load("own")


def test_an_unknown_name_lists_the_known(publisher):
    with pytest.raises(ValueError, match="'dolphins'"):
        wl.datasets.load("../dolphins")


@pytest.mark.parametrize(("n", "mu"), [(233, 0.03), (3000, 0.03), (1000, 0.45), (1000, 0.75)])
def test_lfr_reaches_its_mixing(n, mu):
    graph = wl.datasets.lfr(n, mu, seed=0)
    truth = np.array(graph.vs["truth"])
    mixing = np.mean([np.mean(truth[row] != truth[v]) for v, row in enumerate(graph.get_adjlist())])
    assert graph["mixing"] == pytest.approx(mixing)
    assert mixing == pytest.approx(mu, abs=0.01)
    assert np.mean(graph.degree()) == pytest.approx(20, rel=0.15)
    assert graph.maxdegree() <= n // 10


def test_lfr_does_not_depend_on_networkits_threads():
    before, edges = networkit.getMaxNumberOfThreads(), []
    for threads in (1, 2):
        networkit.setNumberOfThreads(threads)
        edges.append(wl.datasets.lfr(1000, 0.3, seed=5).get_edgelist())
        assert networkit.getMaxNumberOfThreads() == threads
    networkit.setNumberOfThreads(before)
    assert edges[0] == edges[1] != wl.datasets.lfr(1000, 0.3, seed=6).get_edgelist()


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [(100, {}, "max_degree"), (1000, {"max_community": 12, "min_community": 10}, "attempts")],
)
def test_an_impossible_lfr_graph(n, options, message):
    with pytest.raises(ValueError, match=message):
        wl.datasets.lfr(n, 0.05, seed=0, **options)


def test_lfr_leaves_the_style_of_plots_alone():
    code = """
        import matplotlib, walklike_plugins as wl
        before = matplotlib.rcParams["axes.grid"], matplotlib.rcParams["axes.edgecolor"]
        wl.datasets.lfr(300, 0.3, seed=0)
        print(before == (matplotlib.rcParams["axes.grid"], matplotlib.rcParams["axes.edgecolor"]))
    """
    assert run_python(code) == "True"
