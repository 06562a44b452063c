import warnings

import networkx as nx
import pytest
from example_graphs import network, small_graphs
from hypothesis import given
from realisations import colored_degrees

import nx_motifs

COLORS = dict(node_color="color", edge_color="color")


@pytest.mark.parametrize("name", ["ecoli_transcription", "yeast", "social", "celegans", "y2k"])
def test_real_networks_keep_their_triads_by_networkxs_count(name):
    G = network(name)
    judge = nx.triadic_census if G.is_directed() else lambda H: sum(nx.triangles(H).values())
    for R in nx_motifs.random_graphs(G, 2, null_model="triads", seed=1):
        assert judge(R) == judge(G)
        assert colored_degrees(R) == colored_degrees(G)
        assert sum(G.has_edge(*edge) for edge in R.edges) < 0.4 * len(G.edges)


@given(small_graphs(most=12, node_colors="ab", edge_colors="+-"))
def test_colored_triads_are_kept_or_a_warning_says_that_they_are_not(G):
    for colors in ({}, COLORS):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            (R,) = nx_motifs.random_graphs(G, 1, null_model="triads", seed=1, **colors)
        missed = any("could not reach" in str(warning.message) for warning in caught)
        assert missed == (nx_motifs.census(R, 3, **colors) != nx_motifs.census(G, 3, **colors))
        assert not colors or colored_degrees(R) == colored_degrees(G)


def test_a_graph_without_triangles_gets_none():
    G = nx.davis_southern_women_graph()
    for R in nx_motifs.random_graphs(G, 5, null_model="triads", seed=1):
        assert not any(nx.triangles(R).values())


def test_counts_out_of_reach_are_reported():
    G = nx.gnm_random_graph(30, 200, 1, directed=True)  # Nearly each triangle is of its own kind.
    nx.set_edge_attributes(G, {(u, v): (u * v + u) % 7 for u, v in G.edges}, "color")
    with pytest.warns(UserWarning, match="could not reach the triad counts of G in 2 of 2"):
        list(nx_motifs.random_graphs(G, 2, null_model="triads", edge_color="color", seed=1))
    options = {"null_model": "triads", "edge_color": "color", "n_random": 2, "seed": 1}
    with pytest.warns(UserWarning, match="could not reach"):
        scores = nx_motifs.motif_zscores(G, 3, **options)
    assert scores.summary()["q"].isna().all()
    with pytest.raises(ValueError, match=r"no verdicts, since .* could not reach"):
        scores.motifs()
