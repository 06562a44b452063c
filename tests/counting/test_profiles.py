import pickle
from itertools import islice
from math import comb

import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import awkward_graphs, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.engines.walk import credit, tables
from nx_motifs.runtime import memory


def judged(profile):
    def certificate(column):
        if not isinstance(column, tuple):
            return naive.certificate(column.to_networkx())
        motif, orbit = column
        return naive.rooted_certificate(motif.to_networkx(), range(motif.k), motif.orbits[orbit][0])

    verdicts = {column: certificate(column) for column in profile.columns}
    assert len(set(verdicts.values())) == len(profile.columns)
    return {node: {verdicts[c]: n for c, n in row.items()} for node, row in profile.items()}


@given(small_graphs(most=7), st.integers(2, 8))
def test_profiles_are_those_of_brute_force(G, k):
    assert judged(nx_motifs.subgraph_profile(G, k)) == naive.profile(G, k)
    assert judged(nx_motifs.orbit_profile(G, k)) == naive.profile(G, k, orbits=True)


@pytest.mark.parametrize("name", ["twins", "cycle", "rook", "directed circulant", "tournament"])
def test_orbits_at_large_k(name):
    G = awkward_graphs()[name]
    assert judged(nx_motifs.orbit_profile(G, 15)) == naive.profile(G, 15, orbits=True)


@pytest.mark.parametrize(("name", "k"), [("yeast", 6), ("ecoli", 6), ("yeastppi", 5)])
def test_columns_sum_to_k_times_the_census(name, k):
    profile, counts = (
        nx_motifs.subgraph_profile(network(name), k),
        nx_motifs.census(network(name), k),
    )
    assert profile.columns == list(counts)
    assert profile.matrix.sum(axis=0).tolist() == [k * n for n in counts.values()]
    assert (profile.matrix.format, profile.matrix.dtype) == ("csr", np.int64)


def test_threads_hashed_columns_and_an_emptied_cache_change_nothing(monkeypatch):
    G = nx.gnp_random_graph(50, 0.07, 1, directed=True)
    expected = nx_motifs.orbit_profile(G, 6, n_jobs=1)
    monkeypatch.setattr(credit, "_DENSE_CELLS", 0)
    monkeypatch.setattr(credit, "_MOST_PIECES", 2)
    monkeypatch.setattr(tables, "_MOST_ENTRIES", 2048)
    other = nx_motifs.orbit_profile(G, 6, n_jobs=3)
    assert other.columns == expected.columns
    assert (other.matrix != expected.matrix).nnz == 0


def test_a_huge_star_is_exact_or_an_error():
    profile = nx_motifs.subgraph_profile(nx.star_graph(10_000), 6)
    assert [*profile[0].values(), *profile[7].values()] == [comb(10_000, 5), comb(9_999, 4)]
    with pytest.raises(OverflowError):
        nx_motifs.subgraph_profile(nx.star_graph(10_000), 7)


def test_rows_are_all_nodes_in_order():
    G = nx.Graph([("b", (1, 2)), ((1, 2), 3)])
    G.add_node("alone")
    profile = pickle.loads(pickle.dumps(nx_motifs.orbit_profile(G, 3)))
    assert profile.nodes == list(profile.to_pandas().index) == list(G)
    assert profile.to_pandas().to_dict("list") == {"path3:0": [1, 0, 1, 0], "path3:1": [0, 1, 0, 0]}
    assert profile["alone"] == {}
    with pytest.raises(KeyError, match="'c' is no node"):
        profile["c"]


@given(small_graphs(), st.integers(2, 7))
def test_instances_are_each_occurrence_once_with_nodes_in_their_roles(G, k):
    found = []
    for motif in nx_motifs.census(G, k):
        for nodes in nx_motifs.instances(G, motif):
            played = nx.relabel_nodes(motif.to_networkx(), dict(enumerate(nodes)))
            assert set(played.to_directed().edges) == set(G.subgraph(nodes).to_directed().edges)
            found.append(tuple(sorted(nodes)))
    assert sorted(found) == naive.occurrences(G, k)


def test_instances_come_in_one_order_whatever_the_threads():
    G = nx.barabasi_albert_graph(200, 3, 1)
    found = list(nx_motifs.instances(G, "star4", n_jobs=1))
    assert len(set(found)) == len(found) == nx_motifs.census(G, 4)["star4"] > 30_000
    assert list(nx_motifs.instances(G, "star4", n_jobs=3)) == found


def test_instances_are_lazy():
    first = list(islice(nx_motifs.instances(nx.star_graph(10_000), nx.star_graph(5)), 5000))
    assert len(set(first)) == 5000
    assert {nodes[-1] for nodes in first} == {0}


@pytest.mark.parametrize(("pattern", "message"), [("ffl", "is directed"), (238, "needs a size")])
def test_a_wrong_pattern_fails_before_iteration(pattern, message):
    with pytest.raises(ValueError, match=message):
        nx_motifs.instances(nx.path_graph(4), pattern)


def test_twins_whose_rows_do_not_fit_are_refused(monkeypatch):
    G = nx.gnp_random_graph(30, 0.4, 1, directed=True)
    G.add_edges_from((hub, leaf) for hub in (0, 1) for leaf in range(30, 30_000))
    monkeypatch.setattr(memory, "available_memory", lambda: 7 * 10**7)
    with pytest.raises(MemoryError, match="try a smaller k") as caught:
        nx_motifs.orbit_profile(G, 5)
    assert "_with_twins" in [entry.name for entry in caught.traceback]


@pytest.mark.parametrize("profile", [nx_motifs.subgraph_profile, nx_motifs.edge_profile])
def test_the_rows_of_twins_keep_to_max_memory(profile):
    G = nx.star_graph(3000)  # Its leaves are counted as one node, and then each gets a row.
    nx.set_node_attributes(G, {node: node % 12 for node in G}, "color")
    size = profile(G, 4, node_color="color").matrix.data.nbytes
    with pytest.raises(MemoryError, match="of max_memory") as refusal:
        profile(G, 4, node_color="color", max_memory=size)
    assert refusal.traceback[-2].name == "_with_twins"
