"""Formulas for directions and colours, against the walk, brute force and outside judges."""

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from agreement import assert_formulas_equal_the_walk, census_by, chosen, refusal
from example_graphs import data_file, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.typed import engine as typed
from nx_motifs.counting.engines.typed import fives
from nx_motifs.counting.engines.typed.engine import TypedFormulas
from nx_motifs.counting.engines.typed.fives import TypedFives
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.graphs.network import as_network, plain_network


def census(arrays, k, engine=TypedFormulas):
    return census_by(engine, arrays, k)


def assert_equal_to_the_walk(arrays, k):
    assert_formulas_equal_the_walk(TypedFormulas, arrays, k)


@given(
    small_graphs(most=14, node_colors="ab", edge_colors="+-"),
    st.integers(3, 4),
    st.sampled_from([None, "color"]),
    st.sampled_from([None, "color"]),
)
def test_every_cell_equals_the_walks(G, k, node_color, edge_color):
    assert_equal_to_the_walk(as_network(G, node_color, edge_color), k)


@given(small_graphs(directed=True), st.integers(3, 4))
def test_totals_equal_brute_force(G, k):
    assert naive.by_certificate(census(as_network(G), k)) == naive.census(G, k)


@given(small_graphs(directed=True, most=14))
def test_directed_fives_equal_the_walk(G):
    arrays = as_network(G)
    assert census(arrays, 5, TypedFives) == census(arrays, 5, WalkByPairs)


@given(small_graphs(directed=False, most=14, edge_colors="+-?"))
def test_signed_fives_equal_the_walk(G):
    arrays = as_network(G, None, "color")
    assert census(arrays, 5, TypedFives) == census(arrays, 5, WalkByPairs)


def test_fives_of_a_dense_graph_equal_nauty_in_many_parts(monkeypatch):
    monkeypatch.setattr(fives, "_PATHS_PER_PART", 100)
    G = nx.gnp_random_graph(17, 0.55, 1, directed=True)
    assert naive.by_certificate(census(as_network(G), 5, TypedFives)) == naive.census(G, 5)


def test_a_connectome_equals_igraph_and_networkx():
    G = network("celegans")
    theirs = igraph.Graph.from_networkx(naive.simple(G)).motifs_randesu(4)
    assert sorted(census(as_network(G), 4).values()) == sorted(n for n in theirs if n > 0)
    triads = nx.triadic_census(naive.simple(G))
    assert all(triads[motif.name] == n for motif, n in census(as_network(G), 3).items())


@pytest.mark.bounds
@pytest.mark.parametrize("k", [3, 4])
def test_many_parts_and_lists_that_fill_up(k, monkeypatch):
    monkeypatch.setattr(typed, "_STEPS_PER_PART", 500)
    monkeypatch.setattr(typed, "_LISTED_AT_ONCE", 1)
    assert_equal_to_the_walk(as_network(network("celegans")), k)


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("collectri.csv", {4: (1616547508, 199), 5: (411644979795, 9363)}),
        ("larva.csv.gz", {4: (769948786, 199), 5: (89318700488, 9364)}),
    ],
)
def test_large_networks_take_the_formulas_and_give_the_known_counts(name, known):
    arrays = as_network(nx_motifs.read_network(data_file(f"recent/{name}"), directed=True))
    assert chosen(arrays, 4, By.NODE) is TypedFormulas
    for k, expected in known.items():
        assert chosen(arrays, k) is (TypedFormulas if k == 4 else TypedFives)
        found = nx_motifs.census(arrays, k)
        assert (found.total, len(found)) == expected


def test_the_walk_takes_over_from_too_many_cells_copies_or_bytes():
    G = nx.gnp_random_graph(60, 0.3, 1, directed=True)
    assert chosen(G, 4) is TypedFormulas
    with pytest.raises(MemoryError):
        census_by(TypedFormulas, G, 4, max_memory=10_000)
    nx.set_edge_attributes(G, {edge: sum(edge) % 9 for edge in G.edges}, "color")
    assert refusal(TypedFormulas, as_network(G, None, "color"), 4) == "there are too many types"
    assert (
        refusal(
            TypedFormulas,
            plain_network(range(n := 1_400_000), np.zeros(n, int), np.arange(n), True),
            4,
        )
        == "a sum could wrap"
    )


@pytest.mark.bounds
@pytest.mark.parametrize("stamp", [0, 2**32 - 500])
def test_a_sparse_graph_notes_first_paths_also_while_their_stamps_begin_anew(stamp, monkeypatch):
    def begun(*arguments, make=typed.make_scratch, **options):
        scratch = make(*arguments, **options)
        scratch.stamp[0] = stamp
        return scratch

    monkeypatch.setattr(typed, "make_scratch", begun)
    G = nx.gnm_random_graph(300, 900, 1, directed=True)
    G.add_edges_from((v, u) for u, v in list(G.edges)[::5])
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "color")
    for color in None, "color":
        assert_equal_to_the_walk(as_network(G, color), 4)
