"""Several attributes as one colour, or as one group."""

import igraph
import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import given

import nx_motifs
from nx_motifs.cli.main import main


def with_two_attributes(G):
    for items in G.nodes, G.edges:
        for data in items.values():
            data["kind"], data["size"] = data["color"]
    return G


PAIRS = [("a", 1), ("a", 2), ("b", 1)]
BOTH = dict(node_color=["kind", "size"], edge_color=["kind", "size"])


@given(small_graphs(node_colors=PAIRS, edge_colors=PAIRS))
def test_a_list_of_attributes_colours_as_a_tuple_of_their_values_does(G):
    G = with_two_attributes(G)
    expected = dict(nx_motifs.census(G, 3, node_color="color", edge_color="color"))
    assert dict(nx_motifs.census(G, 3, **BOTH)) == expected
    assert dict(nx_motifs.census(igraph.Graph.from_networkx(G), 3, **BOTH)) == expected
    if expected:
        assert dict(nx_motifs.census(G, motifs=list(expected), **BOTH)) == expected
        features = nx_motifs.MotifFeatures(3, **BOTH)
        row = features.fit_transform([G, G])[1]
        assert dict(zip(features.motifs_, row, strict=True)) == expected


def test_two_signs_of_an_edge_keep_their_order():
    G = nx.DiGraph([(0, 1, dict(day="+", night="-")), (2, 3, dict(day="-", night="+"))])
    counts = nx_motifs.census(G, 2, edge_color=["day", "night"])
    assert {motif.edge_colors[0]: n for motif, n in counts.items()} == {
        ("day=+", "night=-"): 1,
        ("day=-", "night=+"): 1,
    }
    assert all(counts[motif.name] == 1 for motif in counts)
    with pytest.warns(UserWarning, match="barely be rewired"):
        (R,) = nx_motifs.random_graphs(G, 1, edge_color=["day", "night"], seed=1)
    assert dict(R.edges) == dict(G.edges)


def test_parallel_edges_combine_attribute_by_attribute():
    G = nx.MultiDiGraph([(0, 1, dict(sign="+", by="x")), (0, 1, dict(sign="-", by="x"))])
    (motif,) = nx_motifs.census(G, 2, edge_color=["sign", "by"])
    assert motif.edge_colors == (("+|-", "x"),)


def test_a_small_graph_with_just_those_attributes_is_a_coloured_pattern():
    G = nx.path_graph(3)
    nx.set_node_attributes(G, {node: dict(kind="a", size=node % 2) for node in G})
    assert list(nx_motifs.census(G, motifs=G, node_color=["kind", "size"])) == list(
        nx_motifs.census(G, 3, node_color=["kind", "size"])
    )


def test_groups_of_two_attributes_are_their_combinations():
    G = nx.gnm_random_graph(40, 200, 1)
    nx.set_node_attributes(G, {v: dict(a=v % 2, b=v % 3, both=(v % 2, v % 3)) for v in G})
    (R,) = nx_motifs.random_graphs(G, 1, groups=["a", "b"], seed=1)
    (expected,) = nx_motifs.random_graphs(G, 1, groups="both", seed=1)
    assert set(R.edges) == set(expected.edges) != set(G.edges)
    assert R.nodes[5] == dict(a=1, b=2)


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ([], ValueError, "empty list"),
        (["club", "age"], ValueError, "no such attribute .*'club'"),
        (["club", ["age"]], TypeError, "a list of names, not a list"),
    ],
)
@pytest.mark.parametrize("argument", ["node_color", "groups"])
def test_a_wrong_list_is_refused(argument, given, error, words):
    with pytest.raises(error, match=words):
        nx_motifs.motif_zscores(nx.karate_club_graph(), 3, **{argument: given})


def test_the_command_takes_a_colour_twice(tmp_path, capsys):
    path = tmp_path / "edges.csv"
    path.write_text("source,target,day,night\na,b,on,off\nc,d,on,on\n")
    assert main(["census", str(path), "-k2", "--edge-color", "day", "--edge-color", "night"]) == 0
    names = [line.split("\t")[0] for line in capsys.readouterr().out.splitlines()[1:]]
    assert names == ["edge[e=on|off]", "edge[e=on|on]"]
