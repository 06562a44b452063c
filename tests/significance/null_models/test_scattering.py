"""Erdős and Rényi's null model."""

import math
from collections import Counter

import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import given
from scipy.stats import chisquare

import nx_motifs


def edges_by_kind(G):
    group = dict(G.nodes(data="group"))
    pair = tuple if G.is_directed() else frozenset
    return Counter((pair((group[u], group[v])), color) for u, v, color in G.edges(data="color"))


@given(small_graphs(most=12, node_colors="ab", edge_colors="+-"))
def test_the_edges_of_each_colour_between_each_pair_of_groups_are_as_many(G):
    nx.set_node_attributes(G, {node: node % 3 for node in G}, "group")
    options = dict(groups="group", node_color="color", edge_color="color", seed=1)
    for R in nx_motifs.random_graphs(G, 3, null_model="erdos_renyi", **options):
        assert dict(R.nodes) == dict(G.nodes)
        assert edges_by_kind(R) == edges_by_kind(G)
        assert not nx.number_of_selfloops(R)


@pytest.mark.parametrize(
    ("G", "groups", "n_graphs"),
    [
        (nx.path_graph(4), None, math.comb(6, 3)),
        (nx.union(nx.path_graph(3), nx.empty_graph([3, 4])), None, math.comb(10, 2)),
        (nx.path_graph(3, nx.DiGraph), None, math.comb(6, 2)),
        (nx.Graph([(0, 2), (0, 1), (3, 4)]), "group", 3 * math.comb(6, 2)),
    ],
)
def test_every_graph_is_equally_likely(G, groups, n_graphs):
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "group")
    drawn = nx_motifs.random_graphs(
        G, 30 * n_graphs, null_model="erdos_renyi", groups=groups, seed=1
    )
    seen = Counter(nx.to_numpy_array(R).tobytes() for R in drawn)
    assert len(seen) == n_graphs
    assert chisquare(list(seen.values())).pvalue > 0.01


def test_the_expected_triangles_are_those_of_the_formula():
    G = nx.karate_club_graph()
    scores = nx_motifs.motif_zscores(G, 3, null_model="erdos_renyi", seed=1)
    row = scores.summary().loc["triangle"]
    expected = math.comb(34, 3) * math.comb(78, 3) / math.comb(math.comb(34, 2), 3)
    assert abs(row.expected - expected) < 4 * row["std"] / 1000**0.5
    assert "Erdős and Rényi's model, which preserve only the numbers" in scores.to_html().replace(
        "&#x27;", "'"
    )
