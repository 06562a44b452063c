"""The walk gives the same census whether it tallies two nodes or three."""

from collections import Counter
from itertools import combinations
from math import comb

import naive
import networkx as nx
import pytest
from graphs import awkward_graphs, network, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.core.network import as_network
from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.walk import count, series, tables, triples
from nx_motifs.kernels.graph import build_graph
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def walked(G, k, tallied, n_jobs=1, max_memory=None, **colors):
    """The census by one tally alone, whatever it costs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(count, "suits_triples", lambda *_: tallied == 3)
        patch.setattr(triples, "_MOST_CLOSED", 1)
        if tallied == 3:
            patch.setattr(count, "PairTables", None)
        arrays = as_network(G, **colors)
        return Census(*count.count_by_walking(arrays, k, Runner(n_jobs), Budget(max_memory)))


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
    star = nx.star_graph(4000)
    with pytest.raises(TypeError, match="not callable"):  # It has turned to the pairs.
        walked(star, 7, 3)
    with pytest.MonkeyPatch.context() as patch:
        for module in (count, series):
            patch.setattr(module, "suits_triples", lambda *_: True)
        assert nx_motifs.census(star, 7).total == comb(4000, 6)
        with pytest.warns(UserWarning, match="barely be rewired"):
            scores = nx_motifs.motif_zscores(star, 7, n_random=2, statistic="count", seed=1)
    assert scores.summary()["expected"].tolist() == [pytest.approx(comb(4000, 6))]


def test_random_graphs_are_counted_alike(monkeypatch):
    G = nx.gnp_random_graph(40, 0.05, 1, directed=True)
    found = []
    for by_triples in (False, True):
        monkeypatch.setattr(series, "suits_triples", lambda *_, answer=by_triples: answer)
        found.append(nx_motifs.motif_zscores(G, 6, n_random=30, seed=1).summary())
    assert found[0].equals(found[1])


@given(small_graphs(directed=False))
def test_each_triangle_is_listed_at_its_three_nodes(G):
    graph, number, layout = graph_of(G)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(triples, "_MOST_CLOSED", 1)
        offsets, corners = triples.find_triangles(graph, layout, Budget(), Control())
    for node, row in zip(G, number, strict=True):
        listed = corners[offsets[row] : offsets[row + 1]]
        expected = [{number[u], number[v]} for u, v in combinations(G[node], 2) if G.has_edge(u, v)]
        found = Counter(frozenset((second, third)) for second, third, _ in listed)
        assert found == Counter(map(frozenset, expected))


def test_pairs_serve_where_triples_would_not_pay():
    def is_by_triples(G, k, budget=None):
        graph, _, layout = graph_of(G, k)
        suits = triples.suits_triples(graph, layout, Control())
        return (
            suits and triples.find_triangles(graph, layout, Budget(budget), Control()) is not None
        )

    assert is_by_triples(network("electronic"), 9)
    assert not is_by_triples(network("social"), 8)  # Most patterns occur a few times.
    assert not is_by_triples(nx.gnp_random_graph(40, 0.9, 1), 7)
    assert is_by_triples(network("y2k"), 7)
    assert not is_by_triples(network("y2k"), 7, budget=1_000_000)
