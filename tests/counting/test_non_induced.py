"""Copies that need not be induced."""

from math import comb

import igraph
import naive
import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_motifs

KARATE = nx.karate_club_graph()
COLOR = st.sampled_from([None, "color"])


@settings(max_examples=40)
@given(small_graphs(most=4, node_colors="ab", edge_colors="+-"), st.integers(2, 4), COLOR, COLOR)
def test_counts_and_instances_equal_brute_force(G, k, node_color, edge_color):
    colors = dict(node_color=node_color, edge_color=edge_color)
    found = nx_motifs.census(G, k, **colors).non_induced()
    edge = tuple if G.is_directed() else frozenset
    for motif in list(found)[:: len(found) // 5 + 1]:
        expected = naive.copies(G, motif)
        listed = [
            frozenset(edge((nodes[u], nodes[v])) for u, v in motif.edges)
            for nodes in nx_motifs.instances(G, motif, induced=False, **colors)
        ]
        assert found[motif] == len(listed) == len(expected)
        assert set(listed) == expected


@pytest.mark.parametrize(("k", "directed"), [(5, False), (6, False), (3, True), (4, True)])
def test_every_pattern_equals_igraphs_monomorphisms(k, directed):
    G = nx.gnp_random_graph(9, 0.6, 1, directed)
    found = nx_motifs.census(G, k).non_induced()
    theirs = igraph.Graph.from_networkx(G)
    expected = {}
    for motif in nx_motifs.all_motifs(k, directed=directed):
        H = igraph.Graph(k, motif.edges, directed)
        if maps := theirs.count_subisomorphisms_vf2(H):
            expected[motif] = maps // H.count_automorphisms()
    assert dict(found) == expected


def test_the_result_says_what_it_counts_and_stays_so():
    found = nx_motifs.census(KARATE, 4).non_induced()
    assert found["star4"] == sum(comb(degree, 3) for _, degree in KARATE.degree)
    assert "induced or not" in repr(found.select("paw"))
    assert found.non_induced() == found
    assert len(nx_motifs.census(nx.path_graph(2), 4).non_induced()) == 0


def test_an_estimates_error_is_the_sum_of_its_parts():
    estimate = nx_motifs.estimate_census(KARATE, 3, fraction=0.9, seed=1)
    parts = estimate.to_pandas()[["count", "stderr"]]
    found = estimate.non_induced().to_pandas().loc["path3", ["count", "stderr"]]
    assert found.tolist() == pytest.approx(
        (parts.loc["path3"] + 3 * parts.loc["triangle"]).tolist()
    )


def test_errors():
    for G, k in (KARATE, 7), (KARATE.to_directed(), 5):
        with pytest.raises(ValueError, match=r"up to k = 6, or 4 if directed.*induced=False"):
            nx_motifs.census(G, k).non_induced()
    with pytest.raises(ValueError, match=r"before select"):
        nx_motifs.census(KARATE, 3).select("path3").non_induced()
    with pytest.raises(OverflowError):
        nx_motifs.census(nx.complete_multipartite_graph(1000, 1000, 1000), 6).non_induced()
