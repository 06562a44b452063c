"""Edge profiles, edge orbits and motif adjacency, against brute force and ORCA."""

import pickle
from collections import Counter
from itertools import permutations

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from agreement import assert_credits_equal_the_walks, chosen, using
from example_graphs import awkward_graphs, by_edge_index, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from naive import orca

import nx_motifs
from nx_motifs import Motif
from nx_motifs.core.patterns import from_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.typed import engine as typed
from nx_motifs.counting.engines.typed.engine import TypedFormulas
from nx_motifs.counting.engines.walk import credit as walked
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.graphs.network import as_network
from nx_motifs.occurrences import adjacency
from nx_motifs.runtime import memory
from nx_motifs.runtime.runner import Runner

KARATE = nx.karate_club_graph()
COLORS = st.fixed_dictionaries(
    {name: st.sampled_from([None, "color"]) for name in ("node_color", "edge_color")}
)
COLORED = small_graphs(most=5, node_colors="ab", edge_colors="+-")


def each_occurrence(G, k, colors):
    for nodes in naive.occurrences(G, k):
        H = G.subgraph(nodes)
        yield nodes, H, Motif.from_graph(H, **colors)


@given(COLORED, st.integers(2, 5), COLORS)
def test_profiles_equal_brute_force(G, k, colors):
    patterns = {edge: Counter() for edge in G.edges}
    orbits = {edge: Counter() for edge in G.edges}
    for nodes, _, motif in each_occurrence(G, k, colors):
        order = next(naive.matches(G, motif, nodes))
        for i, orbit in enumerate(motif.edge_orbits):
            for u, v in orbit:
                edge = order[u], order[v]
                edge = edge if edge in patterns else edge[::-1]
                patterns[edge][motif] += 1
                orbits[edge][motif, i] += 1
    found = nx_motifs.edge_profile(G, k, **colors)
    assert dict(found) == patterns
    assert found.edges == list(G.edges)
    assert found.columns == list(nx_motifs.census(G, k, **colors))
    assert dict(nx_motifs.edge_profile(G, k, orbits=True, **colors)) == orbits


@given(COLORED, COLORS)
def test_edge_orbits_are_those_of_the_automorphisms(G, colors):
    for motif in list(nx_motifs.census(G, min(len(G), 5), **colors))[:4]:
        H = motif.to_networkx()
        edge = tuple if motif.directed else lambda ends: tuple(sorted(ends))
        maps = list(naive.matches(H, motif, H))
        orbits = {tuple(sorted({edge((m[u], m[v])) for m in maps})) for u, v in motif.edges}
        assert motif.edge_orbits == tuple(sorted(orbits))


@pytest.mark.parametrize("name", ["star", "twins", "spider", "directed cycle", "mutual ladder"])
def test_each_column_of_a_large_pattern_sums_to_its_orbits_size_times_the_count(name):
    G = awkward_graphs()[name]
    counts = nx_motifs.census(G, 8)
    found = nx_motifs.edge_profile(G, 8, orbits=True)
    expected = [counts[motif] * len(motif.edge_orbits[i]) for motif, i in found.columns]
    assert found.matrix.sum(axis=0).tolist() == expected


@pytest.mark.parametrize("k", [4, 5])
@pytest.mark.parametrize("name", ["dolphins", "y2k"])
def test_edge_orbits_are_orcas(name, k):
    G = naive.simple(network(name))
    found = nx_motifs.graphlet_degrees(G, k, by="edge")
    assert found.index.tolist() == list(G.edges)
    np.testing.assert_array_equal(found, orca().edge_orbit_counts(G, k))


def test_the_walk_gives_all_of_orcas_edge_orbits():
    G = nx.gnp_random_graph(16, 0.6, 1)
    G.add_edges_from((twin, node) for twin in (16, 17, 18) for node in (0, 1, 2))
    expected = orca().edge_orbit_counts(G, 5)
    assert expected.any(axis=0).all()
    with using(WalkByPairs):
        np.testing.assert_array_equal(nx_motifs.graphlet_degrees(G, 5, by="edge"), expected)


def test_a_connectome_by_formulas_that_pause_and_a_walk_without_dense_columns(monkeypatch):
    monkeypatch.setattr(typed, "_LISTED_AT_ONCE", 1)
    monkeypatch.setattr(walked, "_DENSE_CELLS", 1)
    arrays = as_network(network("celegans"))
    assert chosen(arrays, 4, By.EDGE) is TypedFormulas
    assert_credits_equal_the_walks(TypedFormulas, arrays, 4, By.EDGE)


def test_rows_follow_each_kind_of_graph():
    expected = nx_motifs.edge_profile(KARATE, 4, orbits=True)
    multigraph = nx.MultiGraph(KARATE)
    multigraph.add_edges_from([(1, 0), (5, 5)])
    shuffled = nx.Graph(reversed(list(KARATE.edges)))
    view = nx.subgraph_view(nx.complete_graph(34), filter_edge=KARATE.has_edge)
    given = by_edge_index(KARATE)
    theirs = igraph.Graph(list(shuffled.edges))
    for G, edges in [
        (multigraph, multigraph.edges()),
        (shuffled, shuffled.edges),
        (view, view.edges),
        (given, map(tuple, given.edge_index.T.tolist())),
        (theirs, theirs.get_edgelist()),
        (nx.to_numpy_array(KARATE), sorted(KARATE.edges)),
    ]:
        found = nx_motifs.edge_profile(G, 4, orbits=True)
        assert found.edges == list(edges)
        dense = np.asarray(expected)
        rows = [
            dense[expected.edges.index((min(u, v), max(u, v)))] if u != v else 0 * dense[0]
            for u, v in found.edges
        ]
        np.testing.assert_array_equal(found, rows)


def test_a_profile_is_a_mapping_a_table_and_a_pickle():
    G = nx.Graph([((0, 0), "a"), ("a", 1), (1, (0, 0)), (1, 2.5)])
    found = pickle.loads(pickle.dumps(nx_motifs.edge_profile(G, 3)))
    assert found[2.5, 1] == found[1, 2.5] == {Motif.from_name("path3"): 2}
    assert found.to_pandas().index.tolist() == list(G.edges)
    assert found.to_pandas()["triangle"].tolist() == [1, 1, 1, 0]
    assert "4 edges by 2 patterns" in repr(found)
    with pytest.raises(KeyError, match="no edge of this profile"):
        nx_motifs.edge_profile(nx.path_graph(3, nx.DiGraph), 3)[1, 0]


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(3, nx.DiGraph), nx.Graph([(1, 1)])])
@pytest.mark.parametrize("k", [2, 3, 4, 5, 7])
def test_graphs_without_occurrences(G, k):
    found = nx_motifs.edge_profile(G, k, orbits=True)
    assert found.to_pandas().shape == (G.number_of_edges(), 0)
    path = nx.path_graph(k, type(G))
    assert nx_motifs.motif_adjacency(G, path).shape == (len(G), len(G))


def test_numpy_gets_a_profiles_counts():
    found = nx_motifs.subgraph_profile(KARATE, 3)
    assert np.asarray(found)[0].tolist() == [119, 18]
    assert np.array(found, float).shape == (34, 2)


@given(COLORED, st.integers(2, 5), COLORS)
def test_adjacency_equals_brute_force_by_every_method(G, k, colors):
    expected = {}
    for nodes, _, motif in each_occurrence(G, k, colors):
        matrix = expected.setdefault(motif, np.zeros((len(G), len(G)), int))
        for pair in permutations(nodes, 2):
            matrix[pair] += 1
    arrays = as_network(G, **colors)
    for motif, matrix in list(expected.items())[:6]:
        pattern = from_motifs(k, arrays.palette, [motif])
        found = [
            nx_motifs.motif_adjacency(G, motif, **colors),
            adjacency._by_search(arrays, motif, Runner()),
            adjacency._by_pairs(arrays, pattern, Runner()),
        ]
        for each in found:
            np.testing.assert_array_equal(each.toarray(), matrix)


@pytest.mark.parametrize("name", ["ffl", "021U", "bifan", "d4_14"])
def test_adjacency_of_a_real_network_without_dense_columns(name, monkeypatch):
    monkeypatch.setattr(walked, "_DENSE_PAIRS", 5000)
    monkeypatch.setattr(adjacency, "_LEAST_WAITING", 1000)
    G = network("celegans")
    found = nx_motifs.motif_adjacency(G, name)
    searched = adjacency._by_search(as_network(G), Motif.from_name(name), Runner())
    assert (found != searched).nnz == 0
    k = Motif.from_name(name).k
    assert found.sum() == nx_motifs.census(G, k)[name] * k * (k - 1)
    assert (found.indices.dtype, searched.indices.dtype) == (np.int32, np.int32)


def test_a_pattern_that_does_not_occur_has_no_pairs():
    assert nx_motifs.motif_adjacency(nx.path_graph(5), "triangle").nnz == 0
    G = nx.Graph([(0, 1, {"sign": "+"})])
    with pytest.warns(UserWarning, match="no edge has the colour '-'"):
        assert nx_motifs.motif_adjacency(G, "edge[e=-]", edge_color="sign").nnz == 0


def test_errors():
    with pytest.raises(ValueError, match="or use edge_profile"):
        nx_motifs.graphlet_degrees(nx.DiGraph(), by="edge")
    with pytest.raises(ValueError, match="by must be one of 'node', 'edge'"):
        nx_motifs.graphlet_degrees(KARATE, by="arc")
    with pytest.raises(ValueError, match="is directed, but the graph is undirected"):
        nx_motifs.motif_adjacency(KARATE, "ffl")
    with pytest.raises(OverflowError):
        nx_motifs.edge_profile(nx.star_graph(5000), 8)


def star_with_a_rim(leaves):
    G = nx.star_graph(leaves)
    nx.add_path(G, range(1, leaves + 1))
    return G


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (nx.star_graph, "path3"),
        (nx.star_graph, "star6"),
        (star_with_a_rim, "path3"),
        (star_with_a_rim, "paw"),
    ],
)
def test_a_matrix_that_cannot_fit_is_refused_before_it_is_begun(make, name, monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 2 * 10**10)
    for method in ("_by_pairs", "_by_search"):
        monkeypatch.setattr(adjacency, method, None)
    with pytest.raises(MemoryError, match=r"entries or more.*leave out the largest hubs"):
        nx_motifs.motif_adjacency(make(100_000), name)


def test_a_matrix_that_is_a_little_too_large_is_refused_and_one_that_fits_is_not(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 2 * 10**8)
    monkeypatch.setattr(adjacency, "_by_search", None)
    with pytest.raises(MemoryError, match="4,002,000 entries"):
        nx_motifs.motif_adjacency(nx.star_graph(2000), "path3")
    G = nx.disjoint_union(nx.star_graph(1500), nx.path_graph(20_000))
    assert nx_motifs.motif_adjacency(G, "path3").nnz == 1501 * 1500 + 2 * (19_999 + 19_998)
