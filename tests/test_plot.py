from itertools import combinations

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.text import Text
from scipy import sparse
from scipy.spatial.distance import pdist
from support import large_planted, run_python

import walklike_plugins as wl
from walklike_plugins.comparison._methods import METHODS
from walklike_plugins.plot import _styles


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def colour_at(ax):
    return {
        tuple(place): tuple(points.get_facecolor()[0])
        for points in ax.collections
        if isinstance(points, PathCollection)
        for place in points.get_offsets()
    }


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(9, 9), nx.complete_graph(30)], ids=len)
def test_neighbouring_communities_differ_in_colour(graph):
    positions = {node: (index, index % 7) for index, node in enumerate(graph)}
    _, ax = plt.subplots()
    assert wl.plot.communities(graph, range(len(graph)), positions=positions, ax=ax) is ax
    colours = colour_at(ax)
    assert all(colours[positions[u]] != colours[positions[v]] for u, v in graph.edges)


@pytest.mark.parametrize("n_nodes", [200, 4000])
def test_a_layout_gives_every_node_a_place(n_nodes):
    ax = wl.plot.communities(large_planted(n_nodes, size=50), np.arange(n_nodes) * 4 // n_nodes)
    colours = colour_at(ax)
    assert (len(colours), len(set(colours.values()))) == (n_nodes, 4)


def discs_of(ax):
    (discs,) = [marks for marks in ax.collections if isinstance(marks, EllipseCollection)]
    return np.asarray(discs.get_offsets()) @ [1, 1j], discs._widths  # Half widths.


def lines_of(ax):
    return [marks for marks in ax.collections if isinstance(marks, LineCollection)]


def texts_of(artist):
    return [text.get_text() for text in artist.texts]


def ring_of_rings(count, size):
    """Return rings of nodes, each tied to the next by one edge more than the last, and labels."""
    graph = nx.disjoint_union_all([nx.cycle_graph(size)] * count)
    for ring in range(count):
        graph.add_edges_from(
            (ring * size + node, (ring + 1) % count * size + node) for node in range(ring + 5)
        )
    return graph, np.arange(count * size) // size


def test_each_community_keeps_to_a_disc_of_its_own():
    graph = nx.random_partition_graph([40, 25, 12, 12, 6, 3], 0.5, 0.1, seed=0)
    ax = wl.plot.communities(graph, graph.graph["partition"])
    centres, radii = discs_of(ax)
    assert all(
        abs(centres[a] - centres[b]) > radii[a] + radii[b] for a, b in combinations(range(6), 2)
    )
    places, colours = map(np.array, zip(*colour_at(ax).items(), strict=True))
    inside = np.abs((places @ [1, 1j])[:, None] - centres) < radii
    assert inside.sum(axis=0).tolist() == [40, 25, 12, 12, 6, 3]
    assert all(len(np.unique(colours[members], axis=0)) == 1 for members in inside.T)
    assert pdist(places).min() > 0.5


def test_a_large_graph_shows_its_ties_and_its_insides():
    ax = wl.plot.communities(*ring_of_rings(12, 200))
    centres, radii = discs_of(ax)
    assert (
        np.abs(centres - np.roll(centres, 1)).mean()
        < 0.7 * pdist(centres[:, None].view(float)).mean()
    )
    ties, edges = lines_of(ax)
    widths = np.sort(ties.get_linewidths())
    assert widths / widths[-1] == pytest.approx(np.arange(5, 17) / 16)
    lengths = np.linalg.norm(np.diff(edges.get_segments(), axis=1), axis=2)
    assert lengths.size == 2400
    assert lengths.mean() < 0.15 * radii[0]  # Random places would give 0.9.


def test_isolated_nodes_leave_the_network_its_room():
    graph = nx.karate_club_graph()
    graph.add_nodes_from(range(34, 64))
    ax = wl.plot.communities(graph, [0] * 34 + list(range(1, 31)))
    assert 2 * discs_of(ax)[1][0] > 0.5 * max(ax.dataLim.size)
    assert sum(red == green == blue for red, green, blue, _ in colour_at(ax).values()) == 30


@pytest.mark.parametrize("friendship", [1, 0])
def test_negative_edges_are_red(friendship):
    sides = np.repeat([1, -1], 4)
    matrix = np.minimum(np.outer(sides, sides), friendship)
    (edges,) = lines_of(wl.plot.communities(matrix, sides > 0))
    red = np.array([to_hex(colour) == "#cc3311" for colour in edges.get_colors()])
    assert (red.sum(), red.size) == (16, 16 + 12 * friendship)


def test_a_matrix_of_rows_against_columns():
    matrix = np.kron(np.eye(2), np.ones((2, 3)))
    ax = wl.plot.communities(matrix, wl.find_communities(matrix, objective="bipartite", seed=0))
    assert (len(colour_at(ax)), len(lines_of(ax)[0].get_segments())) == (10, 12)


def test_a_picture_is_the_same_every_time():
    graph, labels = ring_of_rings(4, 20)
    first, second = (colour_at(wl.plot.communities(graph, labels)) for _ in range(2))
    assert first == second


PATH = nx.path_graph("abcd")
ROW = {node: (x, 0) for x, node in enumerate(PATH)}
CLASSES = dict(zip("dcba", ["ant", "ant", "bee", "_cat"], strict=True))
nx.set_node_attributes(PATH, CLASSES, "kind")


@pytest.mark.parametrize(
    "classes",
    [
        "kind",
        CLASSES,
        pd.Series(CLASSES, dtype="category"),
        np.array(["_cat", "bee", "ant", "ant"]),
    ],
    ids=type,
)
def test_the_legend_names_each_nodes_colour(classes):
    ax = wl.plot.communities(PATH, classes, positions=pd.DataFrame(ROW).T[::-1])
    legend = ax.get_legend()
    named = dict(zip(texts_of(legend), legend.legend_handles, strict=True))
    assert len(named) == 3
    for node, name in CLASSES.items():
        assert to_hex(colour_at(ax)[ROW[node]]) == to_hex(named[name].get_color())


def test_the_largest_communities_have_the_callers_numbers():
    graph, labels = ring_of_rings(3, 20)
    graph.add_edge(0, 60)
    ax = wl.plot.communities(graph, [*np.array([-1, 7, 30])[labels], 99])
    assert ax.get_legend() is None
    centres = discs_of(ax)[0]
    nearest = [np.abs(centres - complex(*text.get_position())).argmin() for text in ax.texts]
    assert dict(zip(texts_of(ax), nearest, strict=True)) == {"-1": 0, "7": 1, "30": 2}


SHARES = np.array([[1, 0], [0.25, 0.75], [0, 1], [0, 0]])


@pytest.mark.parametrize(
    ("given", "share"),
    [
        ([{"a", "b"}, {"b", "c"}], 0.5),
        (igraph.VertexCover(igraph.Graph(4), [[0, 1], [1, 2]]), 0.5),
        (SHARES, 0.25),
        (sparse.csr_array(SHARES), 0.25),
        (pd.DataFrame(SHARES, list("abcd"))[::-1], 0.25),
    ],
    ids=["sets", "cover", "array", "sparse", "frame"],
)
def test_a_node_in_two_communities_is_a_pie(given, share):
    ax = wl.plot.communities(PATH, given, positions=ROW)
    pie, dots = ax.collections[-1], colour_at(ax)
    assert pie.get_offsets().tolist() == [[1, 0], [1, 0]]
    assert pie.get_facecolors() == pytest.approx(np.array([dots[0, 0], dots[2, 0]]))
    rim = 0.9 * np.exp(2j * np.pi * (np.arange(100) + 0.5) / 100)
    covered = [path.contains_points(rim[:, None].view(float)).mean() for path in pie.get_paths()]
    assert covered == pytest.approx([share, 1 - share])
    assert len(set(dots[3, 0][:3])) == 1  # Grey.


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("sort", "no node attribute 'sort'"),
        (SHARES.T, "a row for each of the 4 nodes"),
        (-SHARES, "negative"),
        (np.arange(4)[:, None], "flat sequence"),
        ([{"a", "z"}], "'z'"),
        ([0, 1], "2 labels"),
    ],
    ids=range(6),
)
def test_a_bad_partition_opens_no_figure(given, message):
    with pytest.raises(ValueError, match=message):
        wl.plot.communities(PATH, given)
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("graph", "given"),
    [
        (nx.empty_graph(0), []),
        (nx.empty_graph(1), [0]),
        (nx.empty_graph(5), [0, 0, 0, 1, 1]),
        (nx.path_graph(2), [0, 1]),
        (nx.path_graph(3), [set(), set()]),
        (nx.path_graph(3), [None, 1, 1]),
        (nx.star_graph(40), range(41)),
        (nx.Graph([(0, 0), (1, 2)]), [{0, 1, 2}, {1}]),
    ],
    ids=range(8),
)
def test_odd_graphs_are_drawn_whole(graph, given):
    ax = wl.plot.communities(graph, given)
    ax.figure.canvas.draw()
    assert len(colour_at(ax)) == len(graph)
    assert all(ax.viewLim.contains(*place) for place in colour_at(ax))


def test_a_level_crosses_a_bar_for_each_of_its_communities():
    graph = nx.random_partition_graph([30, 20, 20, 10, 10], 0.8, 0.03, seed=0)
    h = wl.hierarchy(graph, seed=0)
    ax = wl.plot.hierarchy(h)
    bars = [path.get_extents() for path in ax.collections[0].get_paths()]
    assert 5 in [level.n_communities for level in h.levels]
    for level, persistence, line, text in zip(
        h.levels, h.persistence, ax.lines, texts_of(ax), strict=True
    ):
        widths = np.sort([bar.width for bar in bars if bar.containsy(line.get_ydata()[0])])
        assert widths / widths.sum() == pytest.approx(np.sort(np.bincount(level.labels)) / 90)
        assert text == f"{level.n_communities} communities\npersistence {persistence:.2f}"
    bars = [bar for bar in bars if bar.height > 1e-6]  # Tied merges leave bars without height.
    assert not any(a.padded(-1e-9).overlaps(b) for a, b in combinations(bars, 2))


@pytest.mark.parametrize(
    "graph",
    [nx.empty_graph(1), nx.empty_graph(4), nx.complete_graph(6), nx.star_graph(5000)],
    ids=len,
)
def test_a_hierarchy_without_levels(graph):
    ax = wl.plot.hierarchy(wl.hierarchy(graph, seed=0))
    ax.figure.canvas.draw()
    assert not ax.lines
    with pytest.raises(TypeError, match="result of hierarchy"):
        wl.plot.hierarchy(graph)


def table_of(methods):
    return pd.DataFrame({"method": methods, "mu": 0.1, "nmi": 0.5, "seconds": 1.0})


def styles_in(ax):
    return {line.get_label(): (line.get_color(), line.get_marker()) for line in ax.lines}


def test_a_method_keeps_a_style_of_its_own():
    methods = [*METHODS, *(f"mine {number}" for number in range(12))]
    styles = styles_in(wl.plot.score_against_mixing(table_of(methods)))
    assert len({colour for colour, _ in styles.values()}) == len(methods)
    some = styles_in(wl.plot.time_against_quality(table_of(methods[::-5]), "nmi"))
    assert some == {method: styles[method] for method in methods[::-5]}


def test_a_style_is_the_same_in_another_program(monkeypatch):
    monkeypatch.setattr(_styles, "_slots", {})
    _styles.method_style("yours")
    code = "from walklike_plugins.plot._styles import method_style; print(method_style('mine'))"
    assert run_python(code) == str(_styles.method_style("mine"))


@pytest.mark.parametrize("inches", [(6.4, 4.8), (4.5, 3.5)])
def test_names_keep_clear_of_each_other_and_of_the_points(inches):
    table = table_of(list(METHODS)[:10])
    table["seconds"], table["nmi"] = [1, 1, 1.1, 1.2, 2, 2, 3, 9, 10, 100], [0.9] * 8 + [0.89, 0.3]
    ax = wl.plot.time_against_quality(table, "nmi", ax=plt.subplots(figsize=(30, 20))[1])
    ax.figure.set_size_inches(inches)
    ax.figure.canvas.draw()
    assert {text.get_text(): text.xy[0] for text in ax.texts} == pytest.approx(
        dict(zip(table["method"], table["seconds"], strict=True))
    )
    names = [Text.get_window_extent(text) for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(names, 2))
    assert not any(name.overlaps(line.get_window_extent()) for name in names for line in ax.lines)


def test_tables_are_averaged():
    table = pd.DataFrame(
        {"method": "m", "mu": [0.1, 0.1, 0.2], "nmi": [1, 0.8, 0.5], "seconds": [1, 10, 100]}
    )
    ax = wl.plot.score_against_mixing(table)
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[0.1, 0.9], [0.2, 0.5]]))
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(1)
    ax = wl.plot.time_against_quality(table, "nmi")
    assert ax.lines[0].get_xydata()[0] == pytest.approx([10, 2.3 / 3])
    with pytest.raises(ValueError, match="no column 'modularity'"):
        wl.plot.time_against_quality(table)
