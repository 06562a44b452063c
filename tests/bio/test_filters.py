import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from example_graphs import network
from knowledge import go, toy_ontology, yeast

import nx_motifs
from nx_motifs.bio import nmf, voltage
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime import memory

PLANTED = nx.planted_partition_graph(4, 25, 0.5, 0.01, seed=1)
ONTOLOGY = toy_ontology({node: go((3, 4, 5, 2)[node // 25]) for node in PLANTED})
FILTERS = {
    "edge_go": lambda G, *a, **o: nx_motifs.edge_go_filter(G, ONTOLOGY, *a, **o),
    "betweenness": nx_motifs.edge_betweenness_filter,
    "nmf": lambda G, *a, **o: nx_motifs.nmf_filter(G, *a, seed=1, **o),
    "nmf_go": lambda G, *a, **o: nx_motifs.nmf_go_filter(G, ONTOLOGY, *a, depth=1, seed=1, **o),
    "voltage": lambda G, *a, **o: nx_motifs.voltage_filter(G, *a, seed=1, **o),
}
each_filter = pytest.mark.parametrize("apply", FILTERS.values(), ids=FILTERS)


def test_edge_go_is_the_plain_rule():
    rng = random.Random(1)
    ontology = toy_ontology({node: go(*rng.sample([2, 3, 4, 5, 8, 10], 2)) for node in range(80)})
    for depth in range(4):
        shared = {
            (u, v): max(map(ontology.depth, ontology.terms(u) & ontology.terms(v)), default=0)
            for u, v in PLANTED.edges
        }
        reduced = nx_motifs.edge_go_filter(PLANTED, ontology, depth).graph
        assert set(reduced.edges) == {edge for edge, deepest in shared.items() if deepest >= depth}


@pytest.mark.parametrize("seed", range(4))
def test_betweenness_removes_what_a_networkx_loop_does(seed):
    G = nx.disjoint_union(nx.gnm_random_graph(30, 70, seed), nx.gnm_random_graph(25, 55, seed))
    H, expected = G.copy(), []
    while True:
        scores = nx.edge_betweenness_centrality(H)
        second, best = sorted(scores, key=scores.get)[-2:]
        if scores[best] - scores[second] < 1e-9:
            break
        H.remove_edge(*best)
        expected.append(best)
    assert len(expected) > 3
    assert nx_motifs.edge_betweenness_filter(G, len(expected)).removed_edges == expected


def test_betweenness_ties_and_batches():
    assert nx_motifs.edge_betweenness_filter(nx.cycle_graph(8), 2).removed_edges == [(0, 1), (4, 5)]
    scores = nx.edge_betweenness_centrality(PLANTED)
    removed = nx_motifs.edge_betweenness_filter(PLANTED, 7, batch=5).removed_edges
    assert (len(removed), removed[:5]) == (7, sorted(scores, key=scores.get, reverse=True)[:5])
    assert not nx_motifs.edge_betweenness_filter(nx.wheel_graph(6), 10, batch=4).graph.edges


@pytest.mark.parametrize("cluster", [nx_motifs.nmf_filter, nx_motifs.voltage_filter])
@pytest.mark.parametrize("seed", range(3))
def test_planted_communities_are_recovered(cluster, seed):
    found = cluster(PLANTED, 4, seed=seed).clusters
    assert sum(max(len(block & c) for c in found) for block in PLANTED.graph["partition"]) >= 98
    assert len(found) == 4
    apart = nx.disjoint_union_all([nx.complete_graph(6), nx.complete_graph(7), nx.empty_graph(1)])
    assert cluster(apart, 2, seed=seed).removed_edges == []


def test_the_nmf_matrix():
    G = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    assert nmf.feature_matrix(as_network(G)).tolist() == [
        [1, 1, 0.25, 0],
        [1, 1, 1, 0],
        [0.25, 1, 1, 0],
        [0, 0, 0, 1],
    ]


def test_voltages_are_those_of_a_dense_solve():
    found = voltage.Circuit(as_network(PLANTED)).voltages(0, 99)
    inverse = np.linalg.pinv(nx.laplacian_matrix(PLANTED).toarray())
    np.testing.assert_allclose(found - found.mean(), inverse[:, 0] - inverse[:, 99], atol=1e-5)


@each_filter
def test_keep_picks_a_parameter_and_reports_the_share(apply):
    reduction = pickle.loads(pickle.dumps(apply(PLANTED, keep=0.7, k=3)))
    assert (
        reduction.kept
        == nx_motifs.census(reduction.graph, 3).total / nx_motifs.census(PLANTED, 3).total
    )
    assert 0.55 < reduction.kept < 0.95
    chosen = next(
        reduction.parameters[p]
        for p in ("n_clusters", "n_remove", "depth")
        if p in reduction.parameters
    )
    assert apply(PLANTED, chosen, k=3).removed_edges == reduction.removed_edges
    assert all(
        abs(apply(PLANTED, chosen + step, k=3).kept - 0.7) >= abs(reduction.kept - 0.7)
        for step in (-1, 1)
    )
    assert apply(PLANTED, keep=1).kept == 1
    assert len(reduction.to_pandas()) == len(PLANTED.edges) - len(reduction.graph.edges)


@each_filter
@pytest.mark.parametrize(("own", "keep"), [(3, None), (None, 0.5)])
def test_progress_is_shown_and_each_bar_ends_full(apply, own, keep, capsys):
    apply(PLANTED, own, keep=keep, progress=True)
    bars = [line.split("\r")[-1] for line in capsys.readouterr().err.split("\n")[:-1]]
    assert 1 <= len(bars) <= 2
    assert all("100%" in bar for bar in bars)
    assert ("keep=0.5" in bars[-1]) == (keep is not None)


@each_filter
def test_direction_attributes_and_lone_nodes_stay(apply):
    G = nx.MultiDiGraph(name="mine")
    G.add_nodes_from(PLANTED.nodes(data=True))
    for u, v in PLANTED.edges:
        G.add_edges_from([(v, u), (v, u), (u, v)][: 1 + (u + v) % 3], note="x")
    G.add_node("alone")
    before, reduction = list(G.edges), apply(G, 2)
    H = reduction.graph
    assert (type(H), H.name, dict(H.nodes), list(G.edges)) == (
        nx.MultiDiGraph,
        "mine",
        dict(G.nodes),
        before,
    )
    assert set(G.edges()) - set(H.edges()) == set(reduction.removed_edges) != set()
    assert {note for *_, note in H.edges(data="note")} == {"x"}
    assert set(map(frozenset, reduction.removed_edges)) == set(
        map(frozenset, apply(nx.Graph(G), 2).removed_edges)
    )
    assert set(apply(igraph.Graph.from_networkx(PLANTED), 2).graph.get_edgelist()) == set(
        apply(PLANTED, 2).graph.edges
    )


@each_filter
@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(3)])
def test_graphs_without_edges(apply, G):
    assert apply(G, keep=0.3).removed_edges == []


@each_filter
def test_bad_parameters(apply):
    for args, options, message in [
        ((), {}, "neither"),
        ((2,), dict(keep=0.3), "both"),
        ((-1,), {}, "must be an integer"),
        ((), dict(keep=30), "at most 1"),
    ]:
        with pytest.raises(ValueError, match=message):
            apply(PLANTED, *args, **options)


def test_nmf_refuses_a_matrix_that_will_not_fit(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**9)
    with pytest.raises(MemoryError, match="voltage_filter"):
        nx_motifs.nmf_filter(nx.path_graph(20_000), 3)


def test_identifiers_that_do_not_match():
    with pytest.raises(ValueError, match=r"nodes look like 'g0', 'g1'.*there like '0', '1'"):
        nx_motifs.edge_go_filter(nx.relabel_nodes(PLANTED, "g{}".format), ONTOLOGY, 1)
    with pytest.warns(UserWarning, match="only 25% of the nodes"):
        nx_motifs.edge_go_filter(nx.path_graph(400), ONTOLOGY, 1)


@pytest.mark.filterwarnings("ignore:only")
def test_betweenness_on_y2k():
    reduction = nx_motifs.edge_betweenness_filter(network("y2k"), keep=0.3)
    found = nx_motifs.evaluate_motifs(reduction, 4, **yeast())
    assert [len(reduction.removed_edges), reduction.kept] == pytest.approx([575, 0.3], rel=0.03)
    assert [found.in_complex, found.in_module] == pytest.approx([0.023, 0.17], rel=0.08)


def test_a_filter_that_misses_keep_by_much_says_so():
    with pytest.warns(UserWarning, match=r"VOLTAGE filter keeps 16\.\d% .* not the 30% asked for"):
        nx_motifs.voltage_filter(network("y2k"), keep=0.3, seed=1)
    near = nx_motifs.edge_betweenness_filter(nx.karate_club_graph(), keep=0.3)
    assert near.kept == pytest.approx(0.3, rel=0.25)
