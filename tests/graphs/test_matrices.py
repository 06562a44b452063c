"""Arrays and DataFrames in the place of a graph."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.graphs.network import as_network, to_networkx


@given(st.integers(0, 999), st.booleans())
def test_an_array_or_a_frame_in_any_order_is_the_graph_that_networkx_made_it_from(seed, directed):
    G = nx.gnp_random_graph(7, 0.4, seed, directed)
    labelled = nx.relabel_nodes(G, "n{}".format)
    frame = nx.to_pandas_adjacency(labelled).sample(frac=1, axis=1, random_state=seed)
    for matrix, expected in (
        (nx.to_numpy_array(G, nonedge=np.nan), G),
        (pd.DataFrame(nx.to_numpy_array(G, dtype=bool, weight=None)), G),
        (frame, labelled),
        (frame.astype("Int64").replace(0, pd.NA), labelled),
    ):
        found = to_networkx(as_network(matrix))
        assert list(found) == list(expected)
        assert set(found.to_directed().edges) == set(expected.to_directed().edges)
        assert found.is_directed() == (directed and nx.reciprocity(G) < 1)


def test_disjoint_labels_are_two_sides_that_random_graphs_keep():
    plants, bees = list("abcd"), list("wxyz")
    frame = pd.DataFrame(np.eye(4), plants, bees)
    assert list(as_network(frame).nodes) == plants + bees
    for H in nx_motifs.random_graphs(frame, 5, null_model="bipartite", seed=1):
        assert nx.cut_size(H, plants, bees) == 4


def test_a_frame_of_edges_gets_advice_that_keeps_its_direction():
    G = pd.DataFrame({"weight": [1, 1, 1], "source": [0, 1, 0], "target": [1, 2, 2]})
    with pytest.raises(TypeError) as raised:
        nx_motifs.census(G, 3)
    advice = str(raised.value).partition(" use ")[2].partition(", or directed")[0]
    assert nx_motifs.census(eval(f"nx_motifs.{advice}"), 3)["030T"] == 1


@pytest.mark.parametrize(
    ("G", "message"),
    [
        (np.array([[0, 1], [1, 2], [2, 3]]), r"square.*nx\.DiGraph"),
        (np.array([["a", "b"], ["b", "c"]]), "real numbers"),
        (pd.DataFrame([["a", "b"], ["b", "c"]]), "EdgeTable"),
    ],
)
def test_what_is_no_adjacency_matrix_is_refused(G, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nx_motifs.census(G, 3)


def test_a_frame_whose_labels_partly_overlap_has_one_kind_of_node():
    web = pd.DataFrame([[1, 1], [0, 1]], ["grass", "vole"], ["vole", "owl"])
    assert nx_motifs.census(web, 3) == {nx_motifs.Motif.from_name("omnivory"): 1}


def test_features_take_a_list_or_a_stack_of_arrays():
    graphs = [nx.path_graph(4), nx.complete_graph(4)]
    stack = np.array([nx.to_numpy_array(G) for G in graphs])
    expected = nx_motifs.MotifFeatures(3).fit_transform(graphs)
    for X in (stack, list(stack), list(map(pd.DataFrame, stack))):
        assert np.array_equal(nx_motifs.MotifFeatures(3).fit_transform(X), expected)
    with pytest.raises(TypeError, match=r"pass \[G\]"):
        nx_motifs.MotifFeatures(3).fit(stack[0])


def test_an_unknown_colour_lists_the_attributes():
    with pytest.raises(ValueError, match="the nodes have 'club'"):
        nx_motifs.census(nx.karate_club_graph(), 3, node_color="team")
    with pytest.raises(ValueError, match="the edges have 'weight'"):
        nx_motifs.census(nx.karate_club_graph(), 3, edge_color="sign")
