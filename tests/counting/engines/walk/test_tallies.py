"""The walk gives the same census whether it tallies two nodes or three."""

from collections import Counter
from itertools import combinations
from math import comb

import naive
import networkx as nx
import pytest
from agreement import census_by, chosen
from example_graphs import awkward_graphs, network, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.engines.interface import Run, Unfit
from nx_motifs.counting.engines.walk import tables, triples
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples
from nx_motifs.graphs.network import as_network
from nx_motifs.kernels.graph import build_graph
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def walked(G, k, tallied, n_jobs=1, max_memory=None, **colors):
    """The census by one tally alone, whatever it costs."""
    engine = WalkByTriples if tallied == 3 else WalkByPairs
    return census_by(engine, G, k, n_jobs=n_jobs, max_memory=max_memory, **colors)


def graph_of(G, k=5):
    arrays = as_network(G)
    layout = arrays.palette.layout(k)
    return *build_graph(arrays.edges, layout.reverse), layout


@pytest.mark.parametrize("tallied", [2, 3])
@settings(max_examples=150)
@given(G=small_graphs(), k=st.integers(4, 9))
def test_counts_are_those_of_brute_force(tallied, G, k):
    assert naive.by_certificate(walked(G, k, tallied)) == naive.census(G, k)


@settings(max_examples=150)
@given(small_graphs(node_colors="ab", edge_colors="xy"), st.integers(4, 7))
def test_colours_are_told_apart_alike(G, k):
    colors = dict(node_color="color", edge_color="color" if G.edges else None)
    assert walked(G, k, 3, **colors) == walked(G, k, 2, **colors)


@pytest.mark.parametrize("name", awkward_graphs())
def test_masks_too_wide_to_be_labels(name):
    G = awkward_graphs()[name]
    assert naive.by_certificate(walked(G, 15, 3)) == naive.census(G, 15)


@pytest.mark.parametrize("k", range(4, 10))
def test_any_number_of_twins_may_be_among_the_last_three(k):
    G = nx.complete_multipartite_graph(5, 1, 6).to_directed()
    G.remove_edges_from([(v, 5) for v in range(5)])
    G.add_edges_from([(5, "a"), ("a", "b"), ("a", "c"), ("a", "d")])
    assert naive.by_certificate(walked(G, k, 3)) == naive.census(G, k)


@pytest.mark.parametrize(("name", "k"), [("yeast", 6), ("social", 7), ("y2k", 5), ("dolphins", 8)])
def test_real_networks_on_threads(name, k):
    assert walked(network(name), k, 3, n_jobs=3) == walked(network(name), k, 2)


@pytest.mark.parametrize(
    ("module", "limit"), [(tables, "_MOST_ENTRIES"), (triples, "_MOST_SUMS")], ids=["cache", "sums"]
)
@pytest.mark.parametrize("k", [6, 12])
def test_emptying_a_table_loses_nothing(monkeypatch, module, limit, k):
    G = nx.gnp_random_graph(*{6: (50, 0.08), 12: (18, 0.15)}[k], 1, directed=True)
    expected = walked(G, k, 2)
    monkeypatch.setattr(module, limit, 2048)
    assert len(expected) > 2048
    assert walked(G, k, 3) == expected


def test_running_out_of_labels_loses_nothing(monkeypatch):
    G = nx.gnp_random_graph(18, 0.15, 1, directed=True)
    expected = walked(G, 12, 2)
    monkeypatch.setattr(tables, "most_labels", lambda cache: 1024)
    assert walked(G, 12, 3) == expected


def test_a_prefix_with_more_keys_than_the_queue_and_the_sums():
    G = nx.wheel_graph(60)
    nx.set_node_attributes(G, {v: v for v in G}, "color")
    counts = walked(G, 4, 3, node_color="color")
    assert len(counts) > comb(59, 3)
    assert counts == walked(G, 4, 2, node_color="color")


def test_sums_of_copies_may_be_too_large_where_counts_are_not():
    G = nx.star_graph(4000)
    G.add_edges_from(nx.relabel_nodes(nx.grid_2d_graph(9, 9), str).edges)  # so that triples pay
    with pytest.raises(Unfit):
        walked(G, 7, 3)
    assert chosen(G, 7) is WalkByTriples
    assert nx_motifs.census(G, 7)[nx.star_graph(6)] == comb(4000, 6)
    with pytest.warns(UserWarning, match="100% of G's edges in place"):
        scores = nx_motifs.motif_zscores(G, 7, n_random=2, seed=1, null_model=lambda G, seed: G)
    assert scores.summary()["expected"].max() == pytest.approx(comb(4000, 6))


@given(small_graphs(directed=False))
def test_each_triangle_is_listed_at_its_three_nodes(G):
    graph, number, layout = graph_of(G)
    offsets, corners = triples.find_triangles(graph, layout, Run(Runner(1), Budget()))
    for node, row in zip(G, number, strict=True):
        listed = corners[offsets[row] : offsets[row + 1]]
        expected = [{number[u], number[v]} for u, v in combinations(G[node], 2) if G.has_edge(u, v)]
        found = Counter(frozenset((second, third)) for second, third, _ in listed)
        assert found == Counter(map(frozenset, expected))


def test_pairs_serve_where_triples_would_not_pay():
    assert chosen(network("electronic"), 9) is WalkByTriples
    assert chosen(network("social"), 8) is WalkByPairs  # Most patterns occur a few times.
    assert chosen(nx.gnp_random_graph(40, 0.9, 1), 7) is WalkByPairs
    assert chosen(network("y2k"), 7) is WalkByTriples
    graph, _, layout = graph_of(network("y2k"), 7)
    with pytest.raises(Unfit):
        triples.find_triangles(graph, layout, Run(Runner(1), Budget(1_000_000)))
