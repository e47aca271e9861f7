import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection
from support import large_planted

import walklike_plugins as wl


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
