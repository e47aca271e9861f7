"""The quality of the fast method, and what its options do."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import pieces_per_component, planted

import walklike_plugins as wl
from walklike_plugins.adapters.read import read_graph
from walklike_plugins.core.fast.bifurcate import bifurcate
from walklike_plugins.metrics import nmi

KARATE = nx.Graph(nx.karate_club_graph().edges)


@pytest.mark.parametrize(
    ("name", "multilevel"),
    [
        ("dolphins", 0.5204),
        ("lesmis", 0.5563),
        ("football", 0.6039),
        ("jazz", 0.4430),
        ("celegans", 0.4093),
        ("erdos02", 0.6957),
        ("thesaurus", 0.3149),
        ("hepth", 0.6554),
    ],
)
def test_modularity_reaches_the_papers_multilevel(load, name, multilevel):
    graph = load(name)
    assert np.mean([wl.find_communities(graph, seed=s).modularity for s in range(10)]) >= multilevel


def test_trials_keep_the_best():
    graph = nx.gnm_random_graph(200, 600, seed=0)
    pairs = [
        [wl.find_communities(graph, trials=trials, seed=seed).modularity for trials in (1, 5)]
        for seed in range(5)
    ]
    assert all(one <= five for one, five in pairs)
    assert any(one < five for one, five in pairs)


def test_resolution_spans_components_to_single_nodes():
    counts = [
        wl.find_communities(KARATE, resolution=r, seed=0).n_communities for r in (0, 1, 1e308)
    ]
    assert counts == [1, 4, 34]


@pytest.mark.parametrize("graph", [nx.star_graph(20), nx.complete_graph(15), KARATE], ids=len)
def test_every_count(graph):
    for k in range(1, len(graph) + 1):
        found = wl.find_communities(graph, k, seed=k)
        assert (found.n_communities, pieces_per_component(graph, found.labels)) == (k, 1)


def test_a_count_is_not_spent_on_tiny_components():
    graph, truth = planted(8, 25)
    graph = nx.disjoint_union_all([graph, nx.empty_graph(30), *[nx.path_graph(2)] * 10])
    assert nmi(wl.find_communities(graph, 8, seed=0).labels[:200], truth) == 1
    assert len(set(wl.find_communities(graph, 20, seed=0).labels[200:])) == 1


def test_a_count_on_labelled_graphs(load):
    names = "football polbooks polblogs email_eu_core cora pubmed amazon_photo coauthor_cs"
    scores = []
    for name in [*names.split(), "facebook_pages"]:
        graph = load(name).components().giant()
        truth = graph.vs["truth"]
        scores.append(nmi(graph.community_walk_likelihood(clusters=len(set(truth)), seed=0), truth))
    assert np.mean(scores) >= 0.54


def test_regions_of_a_road_map(load):
    found = load("road_COL").community_walk_likelihood(clusters=64, seed=0)
    assert found.modularity >= 0.98
    assert [region.is_connected() for region in found.subgraphs()] == [True] * 64


def test_a_few_fixed_nodes_seed_the_rest():
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    clubs, seeds = nx.get_node_attributes(graph, "club"), {"0": "Mr. Hi", "33": "Officer"}
    mask = pd.Series({node: node in seeds for node in reversed(list(graph))})
    results = [
        wl.find_communities(graph, 2, seed=0, **options)
        for options in (
            {"fixed": seeds},
            {"fixed": pd.Series(seeds)},
            {"initial_membership": seeds, "fixed": set(seeds)},
            {"initial_membership": [{"0"}, {"33"}], "fixed": mask},
        )
    ]
    assert all(nmi(found, clubs) > 0.7 for found in results)


@pytest.mark.parametrize("fixed", [[True, True], [1, 1], {0, 1}, [0, 1], np.ones(2, bool)])
def test_forms_of_fixed(fixed):
    found = igraph.Graph([(0, 1)]).community_walk_likelihood(initial_membership=[0, 1], fixed=fixed)
    assert found.membership == [0, 1]


@pytest.mark.parametrize("weight", [1e-39, 1e-45, 1e-90])
def test_a_tiny_weight_does_not_stop_splits(weight):
    graph = KARATE.copy()
    graph.add_edge(0, 34, weight=weight)
    core = read_graph(graph, "weight").graph
    cells = np.random.default_rng(0).integers(16, size=35, dtype=np.uint32)
    sides = bifurcate(core, np.array([0, 35], np.uint32), cells)
    plain = bifurcate(read_graph(KARATE, None).graph, np.array([0, 34], np.uint32), cells[:34])
    assert sides[:34].tolist() == plain.tolist()
    assert wl.find_communities(graph, initial_membership=[0] * 35, seed=0).modularity > 0.4
