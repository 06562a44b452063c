import networkx as nx
import numpy as np
import pytest
from agreement import (
    assert_formulas_equal_the_walk,
    chosen,
    refusal,
    using,
)
from example_graphs import awkward_graphs, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from naive import orca

import nx_motifs
from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.graphs.network import as_network


def assert_both_methods_agree(G, k):
    arrays = as_network(G)
    assert_formulas_equal_the_walk(PlainFormulas, arrays, k)


@pytest.mark.bounds
@given(small_graphs(directed=False, most=25), st.integers(3, 5))
def test_formulas_equal_the_walk(G, k):
    assert_both_methods_agree(G, k)


@pytest.mark.parametrize("name", awkward_graphs())
def test_symmetric_graphs(name):
    assert_both_methods_agree(awkward_graphs()[name].to_undirected(), 5)


@pytest.mark.parametrize("k", [4, 5])
def test_neighbourhoods_wider_than_a_word_and_many_parts(k):
    assert_both_methods_agree(nx.gnp_random_graph(85, 0.9, 1), k)
    assert_both_methods_agree(nx.gnm_random_graph(9000, 25000, 1), k)


@pytest.mark.parametrize("k", [4, 5])
def test_graphlet_degrees_are_orcas(k):
    for G in (nx.gnp_random_graph(30, 0.45, 1), nx.convert_node_labels_to_integers(network("y2k"))):
        ours, theirs = (
            nx_motifs.graphlet_degrees(G, k),
            orca().node_orbit_counts(G, graphlet_size=k),
        )
        assert theirs.any(axis=0).all()
        np.testing.assert_array_equal(ours.to_numpy(), theirs)


def test_the_walk_takes_over_where_formulas_do_not_fit():
    G = nx.gnp_random_graph(40, 0.5, 1)
    assert nx_motifs.census(G, 5, max_memory=200_000) == nx_motifs.census(G, 5)
    assert chosen(G, 5) is PlainFormulas
    assert refusal(PlainFormulas, nx.star_graph(60_000), 5)
    expected = nx_motifs.graphlet_degrees(nx.karate_club_graph(), 5)
    with using(WalkByPairs):
        assert nx_motifs.graphlet_degrees(nx.karate_club_graph(), 5).equals(expected)


def test_graphlets_are_undirected_and_small():
    with pytest.raises(ValueError, match="to_undirected"):
        nx_motifs.graphlet_degrees(nx.DiGraph([(0, 1)]))
    with pytest.raises(ValueError, match="from 3 to 5"):
        nx_motifs.graphlet_degrees(nx.path_graph(3), 6)
    assert nx_motifs.graphlet_degrees(nx.Graph(), 5).shape == (0, 73)
