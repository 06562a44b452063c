import pickle
import random
from collections import Counter

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Motif

BOTH = dict(node_color="color", edge_color="color")
COLORED = small_graphs(most=6, node_colors=["gene", 1, True], edge_colors=["+", "-", 0.5])


def assert_agrees_with_brute_force(G, k, options):
    classes, counts = naive.colored_classes(G, k), nx_motifs.census(G, k, **options)
    profile, orbits = (
        nx_motifs.subgraph_profile(G, k, **options),
        nx_motifs.orbit_profile(G, k, **options),
    )
    profile, orbits = dict(profile), dict(orbits)
    assert len(counts) == len(classes)
    for example, members in classes[:40]:
        motif = Motif.from_graph(example, **options)
        assert nx.is_isomorphic(motif.to_networkx(), example, naive.same_colors, naive.same_colors)
        assert motif.id == Motif.from_graph(example).id
        assert counts[motif] == counts[motif.name] == len(members)
        found = list(nx_motifs.instances(G, motif, **options))
        assert sorted(tuple(sorted(nodes)) for nodes in found) == members
        for node in G:
            assert profile[node].get(motif, 0) == sum(node in nodes for nodes in members)
            for i, orbit in enumerate(motif.orbits):
                assert orbits[node].get((motif, i), 0) == sum(
                    nodes[p] == node for nodes in found for p in orbit
                )
    assert set(counts) == {Motif.from_graph(example, **options) for example, _ in classes}
    shapes = Counter()
    for motif, n in counts.items():
        shapes[motif.id] += n
    assert shapes == {motif.id: n for motif, n in nx_motifs.census(G, k).items()}


@given(COLORED, st.integers(2, 5))
def test_colored_results_are_those_of_brute_force(G, k):
    assert_agrees_with_brute_force(G, k, BOTH)


@given(small_graphs(most=6, edge_colors=["+", "-"]), small_graphs(most=6, node_colors=["a", "b"]))
def test_one_kind_of_color_is_enough(signed, typed):
    assert_agrees_with_brute_force(signed, 4, dict(edge_color="color"))
    assert_agrees_with_brute_force(typed, 4, dict(node_color="color"))


def test_sixteen_colors_of_each_kind_at_six_nodes():
    G = nx.gnp_random_graph(16, 0.1, 4, directed=True)
    nx.set_node_attributes(G, {node: node for node in G}, "color")
    nx.set_edge_attributes(G, {edge: f"c{i % 16}" for i, edge in enumerate(G.edges)}, "color")
    assert len(G.edges) > 16
    assert_agrees_with_brute_force(G, 6, BOTH)


@given(COLORED, st.randoms())
def test_a_pattern_has_the_same_name_in_every_graph(G, rng):
    other = G.__class__()
    other.add_nodes_from(rng.sample(list(G.nodes(data=True)), len(G)))
    other.add_edges_from(G.edges(data=True))
    other.add_nodes_from("xy", color="a new colour")
    other.add_edge("x", "y", color="!")
    assert (
        nx_motifs.census(G, 4, **BOTH)
        .to_pandas()
        .equals(nx_motifs.census(other, 4, **BOTH).to_pandas())
    )


@pytest.mark.parametrize(
    "other", ["1", True, 1.5, "True", "1,1", '"', "a|b", "[e=]", "", "nan", "é;", (1, 2)]
)
def test_different_colors_never_merge_and_names_lead_back(other):
    G = nx.Graph([(0, 1, {"color": 1}), (2, 3, {"color": other}), (4, 5, {"color": np.float64(1)})])
    nx.set_node_attributes(G, other, "color")
    counts = pickle.loads(pickle.dumps(nx_motifs.census(G, 2, **BOTH)))
    assert [(m.edge_colors, n) for m, n in counts.items()] == [((1,), 2), ((other,), 1)]
    assert [Motif.from_name(motif.name) for motif in counts] == list(counts)
    assert len({motif.name for motif in counts}) == 2
    plain = dict(counts.items())
    assert [plain[Motif.from_name(motif.name)] for motif in counts] == [2, 1]


def test_parallel_edges_combine_and_mutual_arcs_may_differ():
    G = nx.MultiDiGraph()
    for u, v, sign in ["ab+", "ab-", "ab+", "ba-"]:
        G.add_edge(u, v, sign=sign)
    for graph in (G, igraph.Graph.from_networkx(G)):
        (motif,) = nx_motifs.census(graph, 2, edge_color="sign")
        assert set(motif.edge_colors) == {("+", "-"), "-"}
        assert motif.name == "d2_6[e=-,+|-]"


def test_errors_name_the_owner_and_the_limit():
    G = nx.path_graph(100)
    with pytest.raises(ValueError, match="node 0 has no such attribute"):
        nx_motifs.census(G, 3, node_color="kind")
    with pytest.raises(ValueError, match=r"edge \(0, 1\) has no such attribute"):
        nx_motifs.census(G, 3, edge_color="sign")
    nx.set_edge_attributes(G, {edge: random.Random(edge[0]).random() for edge in G.edges}, "weight")
    with pytest.raises(ValueError, match=r"edge \(63, 64\).*limit is 63.*weights"):
        nx_motifs.census(G, 3, edge_color="weight")
    with pytest.raises(ValueError, match="39 edge colours the limit is k = 10"):
        nx_motifs.census(G.subgraph(range(40)), 11, edge_color="weight")
    with pytest.raises(ValueError, match="edge colours"):
        nx_motifs.instances(G, "path3[e=a,b]")
    with pytest.raises(TypeError, match="name of an attribute"):
        nx_motifs.census(G, 3, node_color={0: "a"})


SEQUENCES = st.lists(st.sampled_from([0, 255, "a", "+", "-", True]), min_size=1, max_size=3)


@given(SEQUENCES, SEQUENCES, st.sampled_from([tuple, list]))
def test_tuples_and_lists_are_one_color_only_if_they_are_equal(first, second, kind):
    G = nx.Graph([(0, 1, {"color": kind([7, *first])}), (2, 3, {"color": (7, *second)})])
    nx.set_node_attributes(G, {0: kind(first), 1: "x", 2: tuple(second), 3: "x"}, "color")
    for argument in BOTH:
        counts = nx_motifs.census(G, 2, **{argument: "color"})
        assert len(counts) == (1 if repr(first) == repr(second) else 2)
        assert [Motif.from_name(motif.name) for motif in counts] == list(counts)


def test_rgb_colors_come_back_as_they_were():
    G = nx.cycle_graph(12)
    red, green = (255, 0, 0), (0, 255, 0)
    nx.set_node_attributes(G, {node: red if node < 6 else green for node in G}, "color")
    counts = nx_motifs.census(G, 2, node_color="color")
    expected = {(red, red): 5, (green, green): 5, (green, red): 2}
    assert {tuple(sorted(motif.node_colors)): n for motif, n in counts.items()} == expected
    (R,) = nx_motifs.random_graphs(G, 1, node_color="color", seed=1)
    assert dict(R.nodes(data="color")) == dict(G.nodes(data="color"))


@pytest.mark.parametrize(
    "signs",
    [{"-", "+"}, frozenset("+-"), ("+", "-"), ("-", "+"), ["-", "+", "-"]],
    ids=lambda signs: type(signs).__name__,
)
def test_any_collection_of_signs_is_their_combined_color(signs):
    G = nx.MultiGraph([(0, 1, {"sign": signs}), (2, 3, {"sign": "-"}), (2, 3, {"sign": "+"})])
    G.add_edges_from([(4, 5, {"sign": signs}), (4, 5, {"sign": "+"})])
    assert dict(nx_motifs.census(G, 2, edge_color="sign")) == {Motif.from_name("edge[e=+|-]"): 3}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([(255, 0, 0), (0, 255, 0)], "parallel copies of edge .* do not combine"),
        (["+", None], "do not combine"),
        ([((1, 2), 3)], "a flat tuple or set"),
        ([{(2, 1), (3, 4)}], "a flat tuple or set"),
        ([()], "has the value"),
        ([set()], "has the value"),
    ],
)
def test_collections_that_would_lose_something_are_refused(values, message):
    G = nx.MultiGraph([(0, 1, {"color": value}) for value in values])
    with pytest.raises(ValueError, match=message):
        nx_motifs.census(G, 2, edge_color="color")
