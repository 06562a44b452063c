"""Rows by pairs= are those of the graph with that one edge added."""

from itertools import permutations

import naive
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import by_edge_index, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

from nx_motifs import Query, all_motifs, edge_profile, graphlet_degrees

KARATE = nx.karate_club_graph()
COLORS = dict(node_color="color", edge_color="color")


def with_edge(G, u, v, data=()):
    H = G.copy()
    H.add_edge(u, v, **dict(data))
    return H


def assert_rows_equal_those_with_the_edge(G, pairs, **asked):
    found = edge_profile(G, pairs=pairs, **asked)
    assert found.edges == [pair[:2] for pair in pairs]
    for row, pair in zip(np.asarray(found).tolist(), pairs, strict=True):
        counts = {column: n for column, n in zip(found.columns, row, strict=True) if n}
        assert counts == edge_profile(with_edge(G, *pair), **asked)[pair[:2]]


def some_pairs(G, *more):
    node = st.sampled_from(list(G))
    return st.lists(st.tuples(node, node, *more), max_size=5)


@pytest.mark.bounds
@given(G=small_graphs(), k=st.integers(2, 7), orbits=st.booleans(), data=st.data())
def test_plain_rows(G, k, orbits, data):
    assert_rows_equal_those_with_the_edge(G, data.draw(some_pairs(G)), k=k, orbits=orbits)


@pytest.mark.bounds
@given(G=small_graphs(False, most=10), orbits=st.booleans(), data=st.data())
def test_so_are_those_of_the_formulas_for_five_nodes(G, orbits, data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("nx_motifs.counting.pairs._STEPS_TO_LIST", -np.inf)
        patch.delattr("nx_motifs.counting.pairs._walk")
        assert_rows_equal_those_with_the_edge(G, data.draw(some_pairs(G)), k=5, orbits=orbits)


@given(G=small_graphs(), orbits=st.booleans(), data=st.data())
def test_rows_of_text_and_of_copies_need_no_search_for_each_pair(G, orbits, data):
    texts = ["a -> b -> c", "a -> b, c -> b, c -> d", "a -> b -> c -> a, c !-> b"]
    texts = texts if G.is_directed() else ["a -- b -- c", "a -- b -- c -- d -- e, b -- d"]
    name = "ffl" if G.is_directed() else "paw"
    motifs = [*texts, name, *(Query(text, induced=False, name=f"{text}*") for text in texts)]
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr("nx_motifs.counting.chosen.counts._search_around")
        pairs = data.draw(some_pairs(G))
        assert_rows_equal_those_with_the_edge(G, pairs, motifs=motifs, orbits=orbits)


@pytest.mark.bounds
@given(
    G=small_graphs(node_colors="ab", edge_colors="+-"),
    k=st.integers(2, 5),
    orbits=st.booleans(),
    data=st.data(),
)
def test_coloured_rows_also_with_a_colour_that_the_graph_lacks(G, k, orbits, data):
    colored = st.fixed_dictionaries({"color": st.sampled_from("+-?")})
    pairs = [pair for pair in data.draw(some_pairs(G, colored)) if pair[0] != pair[1]]
    assert_rows_equal_those_with_the_edge(G, pairs, k=k, orbits=orbits, **COLORS)


@pytest.mark.filterwarnings("ignore:no (node|edge) has")
@given(G=small_graphs(True, node_colors="ab", edge_colors="+-"), data=st.data())
def test_rows_of_queries(G, data):
    G.add_edge(0, 1, color="+")
    loop = Query("a -> b -> c, a -> c", where={("a", "b"): {"color": "+"}, "c": {"color": "a"}})
    motifs = [loop, Query("a -> b -> c -> d", induced=False), "fan-out"]
    pairs = data.draw(some_pairs(G, st.fixed_dictionaries({"color": st.sampled_from("+-")})))
    assert_rows_equal_those_with_the_edge(G, pairs, motifs=motifs, orbits=data.draw(st.booleans()))


@pytest.mark.parametrize("orbits", [False, True])
@pytest.mark.parametrize("motifs", [["paw", "triangle", "cycle5"], ["cycle6", "triangle"]])
def test_rows_of_chosen_patterns(motifs, orbits):
    pairs = [(0, 33), (1, 0), (16, 25), (4, 4)]
    assert_rows_equal_those_with_the_edge(KARATE, pairs, motifs=motifs, orbits=orbits)
    signed = nx.Graph((u, v, {"color": w % 2}) for u, v, w in KARATE.edges(data="weight"))
    pairs = [(0, 33, {"color": 1}), (1, 0)]
    asked = dict(motifs="triangle", orbits=orbits, edge_color="color")
    assert_rows_equal_those_with_the_edge(signed, pairs, **asked)


def test_rows_equal_brute_force_and_tell_the_two_directions_apart():
    G = nx.gnp_random_graph(8, 0.25, 1, directed=True)
    found = edge_profile(G, 4, pairs=list(permutations(G, 2)))
    for u, v in found:
        H = with_edge(G, u, v)
        holding = [nodes for nodes in naive.occurrences(H, 4) if {u, v} <= set(nodes)]
        expected = pd.Series([naive.certificate(H, nodes) for nodes in holding], dtype=object)
        assert naive.by_certificate(found[u, v]) == expected.value_counts().to_dict()
    assert any(found[u, v] != found[v, u] for u, v in found)


def test_the_edges_of_a_real_network_get_orcas_orbits():
    G = network("yeastppi")
    ours = np.asarray(edge_profile(G, 4, pairs=G.edges, orbits=True))
    assert np.array_equal(
        np.sort(ours), np.sort(graphlet_degrees(G, 4, by="edge").to_numpy()[:, 2:])
    )
    theirs = naive.orca().edge_orbit_counts(G, 4, edge_list=list(G.edges))[:, 2:]
    assert np.array_equal(np.sort(ours), np.sort(theirs))


@pytest.mark.bounds
def test_a_full_table_is_emptied_and_the_walk_goes_on(monkeypatch):
    monkeypatch.setattr("nx_motifs.counting.pairs._SPARE_ROWS", 0)
    G = nx.gnp_random_graph(16, 0.3, 1, directed=True)
    assert_rows_equal_those_with_the_edge(G, [(0, 1), (5, 2), (3, 9)], k=5, orbits=True)


def test_a_long_walk_pauses_and_goes_on():
    G = nx.barabasi_albert_graph(3000, 12, 1)
    assert_rows_equal_those_with_the_edge(G, [(0, 1), (2999, 2)], k=5)


def test_every_call_has_the_same_columns():
    for pairs in [], [(16, 25)], [(0, 1), (3, 3)]:
        assert edge_profile(KARATE, 4, pairs=pairs).columns == all_motifs(4)


def test_pairs_may_be_an_array_or_a_table_and_the_graph_of_any_kind():
    pairs = [(0, 33), (5, 1), (2, 30)]
    expected = edge_profile(KARATE, 4, pairs=pairs).to_pandas()
    for given_as in np.array(pairs), pd.DataFrame(pairs), iter(pairs), list(np.array(pairs)):
        assert edge_profile(KARATE, 4, pairs=given_as).to_pandas().equals(expected)
    for G in nx.to_scipy_sparse_array(KARATE), by_edge_index(KARATE), nx.MultiGraph(KARATE):
        assert edge_profile(G, 4, pairs=pairs).to_pandas().equals(expected)
        assert edge_profile(G, motifs="paw", pairs=pairs).to_pandas().equals(expected[["paw"]])


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (dict(pairs=[(0, 99)]), "holds 99, which G lacks"),
        (dict(pairs=(0, 1)), r"pass \[\(u, v\)\]"),
        (dict(pairs=[{0, 1}]), r"must hold \(u, v\)"),
        (dict(pairs=[(0, 1, 2)]), r"must hold \(u, v\)"),
        (dict(pairs=np.zeros((2, 5), int)), "transpose"),
        (dict(pairs=[(0, 33)], edge_color="weight"), r"give it as \(0, 33, \{'weight'"),
        (dict(pairs=[(0, 1)], edge_color="weight", motifs="paw"), "too many colourings"),
    ],
)
def test_what_cannot_be_counted_is_refused(asked, message):
    with pytest.raises((TypeError, ValueError), match=message):
        edge_profile(KARATE, 4, **asked)


def test_an_attribute_that_nothing_uses_is_named():
    with pytest.warns(UserWarning, match="uses the pairs' attributes 'sign'"):
        edge_profile(KARATE, 3, pairs=[(0, 33, {"sign": "+"})])
