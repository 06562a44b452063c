"""Formulas for directions and colours, against the walk, brute force and outside judges."""

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from graphs import data_file, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.core.network import as_network
from nx_motifs.counting import methods
from nx_motifs.counting.by_node import assemble
from nx_motifs.counting.census import Census
from nx_motifs.counting.typed import count as typed
from nx_motifs.counting.walk.count import count_by_walking
from nx_motifs.counting.walk.credit import credits_by_walking
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import ensemble


def census(arrays, k, method=typed.count_by_types):
    return Census(*method(arrays, k, Runner(), Budget()))


def assert_equal_to_the_walk(arrays, k):
    assert census(arrays, k) == census(arrays, k, count_by_walking)
    for orbits in (False, True):
        walked, solved = (
            assemble(arrays, method(arrays, k, orbits, Runner(), Budget()), orbits)
            for method in (credits_by_walking, typed.credits_by_types)
        )
        assert walked.columns == solved.columns
        assert (walked.matrix != solved.matrix).nnz == 0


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


def test_a_connectome_equals_igraph_and_networkx():
    G = network("celegans")
    theirs = igraph.Graph.from_networkx(naive.simple(G)).motifs_randesu(4)
    assert sorted(census(as_network(G), 4).values()) == sorted(n for n in theirs if n > 0)
    triads = nx.triadic_census(naive.simple(G))
    assert all(triads[motif.name] == n for motif, n in census(as_network(G), 3).items())


@pytest.mark.parametrize("k", [3, 4])
def test_many_parts_and_lists_that_fill_up(k, monkeypatch):
    monkeypatch.setattr(typed, "_STEPS_PER_PART", 500)
    monkeypatch.setattr(typed, "_LISTED_AT_ONCE", 1)
    assert_equal_to_the_walk(as_network(network("celegans")), k)


@pytest.mark.parametrize(
    ("name", "occurrences"), [("collectri.csv", 1616547508), ("larva.csv.gz", 769948786)]
)
def test_large_networks_take_the_formulas_and_give_the_known_counts(name, occurrences):
    arrays = as_network(nx_motifs.read_network(data_file(f"recent/{name}"), directed=True))
    assert methods.prefers_formulas(arrays, 4)
    assert methods.prefers_formulas(arrays, 4, by_node=True)
    found = nx_motifs.census(arrays, 4)
    assert (found.total, len(found)) == (occurrences, 199)


@pytest.mark.parametrize("null_model", ["mutual", "degree"])
@pytest.mark.parametrize("edge_color", [None, "sign"])
def test_zscores_are_the_same_by_either_method(null_model, edge_color, monkeypatch):
    G = nx.gnm_random_graph(40, 110, 1, directed=True)
    nx.set_edge_attributes(G, {edge: "+-"[sum(edge) % 2] for edge in G.edges}, "sign")
    tables = []
    for by_formulas in (True, False):
        monkeypatch.setattr(ensemble, "prefers_formulas", lambda *_, answer=by_formulas: answer)
        scores = nx_motifs.motif_zscores(
            G, 4, n_random=60, null_model=null_model, edge_color=edge_color, seed=1
        )
        tables.append(scores.to_pandas())
    assert tables[0].equals(tables[1])


def test_the_walk_takes_over_from_too_many_cells_copies_or_bytes():
    G = nx.gnp_random_graph(60, 0.3, 1, directed=True)
    assert methods.prefers_formulas(as_network(G), 4)
    with pytest.raises(MemoryError):
        typed.count_by_types(as_network(G), 4, Runner(), Budget(10_000))
    nx.set_edge_attributes(G, {edge: sum(edge) % 9 for edge in G.edges}, "color")
    assert typed.typed_cost(as_network(G, None, "color"), 4, False) == np.inf
    star = nx.star_graph(400_000, nx.DiGraph)
    assert typed.typed_cost(as_network(star), 4, False) == np.inf
