"""Graphs that are given by edge_index and num_nodes."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from example_graphs import by_edge_index, small_graphs
from hypothesis import given

import nx_motifs

KARATE = nx.karate_club_graph()


def data(ends, n=3, **attributes):
    return SimpleNamespace(edge_index=np.array(ends), num_nodes=n, **attributes)


@given(small_graphs(node_colors="ab", edge_colors="+-"))
def test_the_census_is_that_of_the_networkx_graph(G):
    if G.is_directed() and all(G.has_edge(v, u) for u, v in G.edges):
        G = G.to_undirected()
    given = by_edge_index(G)
    assert nx_motifs.census(given, 3) == nx_motifs.census(G, 3)
    assert nx_motifs.census(given, 3, node_color="kind", edge_color="sign") == nx_motifs.census(
        G, 3, node_color="color", edge_color="color"
    )


def test_loops_and_repeats_do_not_make_a_graph_directed():
    found = nx_motifs.census(data([[0, 1, 1, 1, 2, 2], [1, 0, 0, 2, 1, 2]]), 3)
    assert dict(found) == {nx_motifs.Motif.from_name("path3"): 1}


def test_a_row_of_values_is_one_colour():
    G = data([[0, 1, 1, 2], [1, 0, 2, 1]], x=np.eye(2)[[0, 1, 0]], y=np.array([[5], [6], [5]]))
    assert [m.name for m in nx_motifs.census(G, 2, node_color="x")] == ["edge[n=0|1,1|0]"]
    assert [m.name for m in nx_motifs.census(G, 2, node_color="y")] == ["edge[n=5,6]"]


def test_a_tensor_is_taken_off_its_device():
    class OnDevice:
        def detach(self):
            return SimpleNamespace(cpu=lambda: np.array([[0, 1], [1, 2]]))

    assert nx_motifs.census(SimpleNamespace(edge_index=OnDevice(), num_nodes=3), 3)["021C"] == 1


def test_null_models_take_groups_and_functions():
    G = by_edge_index(KARATE)
    G.club = [club for _, club in KARATE.nodes(data="club")]
    ours, theirs = (
        nx_motifs.motif_zscores(H, 3, n_random=20, groups="club", seed=1) for H in (G, KARATE)
    )
    assert ours == theirs
    unchanged = nx_motifs.motif_zscores(G, 3, n_random=5, null_model=lambda H, seed: H)
    assert set(unchanged.values()) == {0}


def test_a_data_set_is_not_taken_for_one_graph():
    many = data([[0, 1, 0, 1], [1, 0, 1, 0]], 4, len=lambda: 2, get=lambda i: None)
    with pytest.raises(TypeError, match="holds many graphs"):
        nx_motifs.census(many, 3)


@pytest.mark.parametrize(
    ("G", "colors", "error", "message"),
    [
        (data([[0, 1], [1, 3]]), {}, ValueError, r"column 1 .* \[1, 3\], but num_nodes is 3"),
        (data([[-1], [1]]), {}, ValueError, r"column 0 .* \[-1, 1\]"),
        (data([[0, 1], [1, 2], [2, 0]]), {}, ValueError, "transpose"),
        (data([[0.5], [1]]), {}, TypeError, "integers, not float64"),
        (data([[0], [1]], None), {}, TypeError, "num_nodes must be an integer"),
        (SimpleNamespace(edge_index=None, num_nodes=2), {}, ValueError, r"shape \(2, 0\)"),
        (data([[0], [1]], y=[1]), {"node_color": "y"}, ValueError, "1 values, and needs 3"),
        (data([[0], [1]], y=[1]), {"edge_color": "z"}, ValueError, "no such attribute.*'y'"),
        (data([[0, 1], [1, 0]], y=[1, 2]), {"edge_color": "y"}, ValueError, "differ in colour"),
    ],
)
def test_errors(G, colors, error, message):
    with pytest.raises(error, match=message):
        nx_motifs.census(G, 2, **colors)
