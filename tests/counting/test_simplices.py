"""Directed simplices: by dimension, by node and by edge, and as patterns with a name."""

import math
import pickle
from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from example_graphs import data_file, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.chosen import simplices
from nx_motifs.counting.chosen.engines import Search, Simplices
from nx_motifs.counting.engines.counter import forced


def orderings(G):
    """Yield every simplex, by trying every ordering of every set of nodes."""
    arrange = permutations if G.is_directed() else combinations
    for size in range(1, len(G) + 1):
        for nodes in arrange(G, size):
            if all(G.has_edge(u, v) for u, v in combinations(nodes, 2)):
                yield nodes


def by_sets(G, highest=99):
    """Count by dimension in Python's integers, remembering each set of candidates."""
    known = {}

    def below(nodes):
        if nodes not in known:
            known[nodes] = Counter({-1: 1})
            for node in nodes:
                rest = below(nodes & frozenset(G[node]) - {node})
                known[nodes].update({d + 1: count for d, count in rest.items()})
        return known[nodes]

    counts = below(frozenset(G))
    return [counts[d] for d in range(min(max(counts), highest) + 1)]


def crowded(n=15, seed=1):
    """Return a graph whose roots are heavy enough to keep memos."""
    return nx.gnp_random_graph(n, 0.9, seed, directed=True)


@pytest.mark.bounds
@given(small_graphs(most=6), st.none() | st.integers(0, 4))
def test_all_three_tables_equal_brute_force(G, highest):
    found = [one for one in orderings(G) if highest is None or len(one) <= highest + 1]
    sizes = range(1, max(map(len, found), default=1) + 1)

    def row(holds):
        return [sum(len(one) == size and holds(one) for one in found) for size in sizes]

    def has_edge(one, u, v):
        pairs = set(combinations(one, 2))
        return (u, v) in pairs or (not G.is_directed() and (v, u) in pairs)

    assert nx_motifs.simplex_counts(G, max_dimension=highest).tolist() == row(bool)
    by_node = nx_motifs.simplex_counts(G, max_dimension=highest, by="node")
    assert list(by_node.index) == list(G)
    assert by_node.to_numpy().tolist() == [row(lambda one, v=v: v in one) for v in G]
    by_edge = nx_motifs.simplex_counts(G, max_dimension=highest, by="edge")
    assert list(by_edge.index) == list(G.edges())
    expected = [row(lambda one, edge=edge: has_edge(one, *edge)) for edge in G.edges()]
    assert by_edge.to_numpy().tolist() == expected


@pytest.mark.bounds
@pytest.mark.parametrize(("highest", "ring"), [(None, 1 << 16), (6, 1 << 16), (None, 1 << 13)])
def test_memos_change_no_count_however_few_are_kept(highest, ring, monkeypatch):
    monkeypatch.setattr(simplices, "_FIRST_RING", ring)
    G = crowded(12)
    options = {"max_dimension": highest, "max_memory": 200_000 if ring < 1 << 16 else None}
    whole = by_sets(G, highest or 99)

    def lost_without(nodes, edges):
        rest = by_sets(nx.restricted_view(G, nodes, edges), highest or 99)
        return (np.array(whole) - np.pad(rest, (0, len(whole) - len(rest)))).tolist()

    assert nx_motifs.simplex_counts(G, **options).tolist() == whole
    by_node = nx_motifs.simplex_counts(G, by="node", **options)
    for node in list(G)[::4]:
        assert by_node.loc[node].tolist() == lost_without([node], [])
    by_edge = nx_motifs.simplex_counts(G, by="edge", **options)
    for edge in list(G.edges)[::30]:
        assert by_edge.loc[edge].tolist() == lost_without([], [edge])
    assert by_edge.sum().tolist() == [count * math.comb(d + 1, 2) for d, count in enumerate(whole)]


@pytest.mark.bounds
def test_sets_of_several_words():
    G = nx.gnp_random_graph(150, 0.4, 2, directed=True)
    with forced(Search):
        fours = nx_motifs.subgraph_profile(G, motifs="simplex4").matrix.toarray().ravel()
    assert nx_motifs.simplex_counts(G, by="node")[3].tolist() == fours.tolist()
    assert nx_motifs.simplex_counts(G, by="edge")[3].sum() == fours.sum() // 4 * 6


def test_an_undirected_graph_has_its_cliques_past_sixteen_nodes():
    G = nx.les_miserables_graph()
    sizes = Counter(map(len, nx.enumerate_all_cliques(G)))
    assert nx_motifs.simplex_counts(G).tolist() == [sizes[size] for size in sorted(sizes)]
    expected = [math.comb(66, size) for size in range(1, 67)]
    assert nx_motifs.simplex_counts(nx.complete_graph(66)).tolist() == expected


def test_counts_past_the_precision_of_floats_are_exact():
    counts = nx_motifs.simplex_counts(nx.complete_graph(19, nx.DiGraph), n_jobs=2)
    assert counts.tolist() == [math.perm(19, size) for size in range(1, 20)]
    assert counts.max() > 2**53


@pytest.mark.parametrize("by", [None, "node", "edge"])
@pytest.mark.parametrize("n", [67, 200])
def test_a_count_that_does_not_fit_names_the_cure(n, by):
    G = nx.complete_graph(n)
    with pytest.raises(OverflowError, match="max_dimension"):
        nx_motifs.simplex_counts(G, by=by)
    assert nx_motifs.simplex_counts(G, max_dimension=9)[9] == math.comb(n, 10)


def test_real_brains_have_the_known_counts():
    worm = [297, 2345, 4399, 3766, 2135, 863, 187, 6]  # flagser-count agrees.
    assert nx_motifs.simplex_counts(network("celegans", True)).tolist() == worm
    larva = nx_motifs.read_edges(data_file("recent/larva.csv.gz"), directed=True)
    larva.edges = larva.edges[larva.edges["weight"] >= 3]
    assert nx_motifs.simplex_counts(larva).tolist() == [
        *(3013, 38479, 141572, 750698, 4313884, 20478102, 75410709, 209871612, 429632630),
        *(626219305, 628865866, 424588512, 190067427, 54962849, 9588076, 901316, 29904),
    ]


def test_threads_give_the_same_table():
    G = crowded(20)
    one, several = (nx_motifs.simplex_counts(G, by="node", n_jobs=n) for n in (1, 3))
    assert one.equals(several)


def test_tables_that_do_not_fit_are_refused():
    with pytest.raises(MemoryError, match="max_memory"):
        nx_motifs.simplex_counts(crowded(), by="edge", max_memory=10_000)


@pytest.mark.parametrize(
    ("options", "words"), [({"max_dimension": -1}, "max_dimension"), ({"by": "arc"}, "'edge'")]
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        nx_motifs.simplex_counts(crowded(), **options)


@pytest.mark.parametrize("by", [None, "node", "edge"])
def test_results_draw_themselves_and_can_be_stored(by):
    counts = nx_motifs.simplex_counts(nx.karate_club_graph(), by=by)
    again = pickle.loads(pickle.dumps(counts))
    assert again.equals(counts)
    ax = again.plot()
    ax.figure.canvas.draw()
    drawn = ax.lines[0].get_ydata() if by is None else ax.images[0].get_array()
    assert drawn.max() == counts.to_numpy().max()


@given(small_graphs(most=6), st.integers(2, 5))
def test_a_name_counts_by_nodes_wherever_a_pattern_goes(G, k):
    name, found = f"simplex{k}", [one for one in orderings(G) if len(one) == k]
    assert nx_motifs.census(G, motifs=name)[name] == len(found)
    profile = nx_motifs.subgraph_profile(G, motifs=name).to_pandas()[name]
    assert profile.tolist() == [sum(node in one for one in found) for node in G]
    same = tuple if G.is_directed() else frozenset
    assert Counter(map(same, nx_motifs.instances(G, name))) == Counter(map(same, found))


@given(small_graphs(directed=True, most=7, node_colors="ab", edge_colors="xy").filter(len))
def test_a_simplex_with_conditions_takes_the_same_engine_however_it_is_spelt(G):
    G.add_node("first", color="a")
    G.add_edges_from([("first", node) for node in list(G)[:-1]], color="x")
    edges = [("c", "a"), ("b", "a"), ("c", "b")]
    where = {role: {"color": "a"} for role in "abc"} | {edge: {"color": "x"} for edge in edges}
    query = nx_motifs.Query("c -> a, b -> a, c -> b", where=where, induced=False)
    with forced(Simplices) as jobs:
        counts = nx_motifs.census(G, motifs=[query, "simplex4"])
    assert jobs
    with forced(Search):
        assert counts == nx_motifs.census(G, motifs=[query, "simplex4"])


def test_features_of_many_graphs():
    graphs = [crowded(6, seed) for seed in range(4)]
    features = nx_motifs.MotifFeatures(motifs=["simplex3", "simplex4"]).fit(graphs)
    assert list(features.get_feature_names_out()) == ["simplex3", "simplex4"]
    assert features.transform(graphs).tolist() == [by_sets(G)[2:4] for G in graphs]


def test_the_worms_simplices_are_motifs_and_a_random_graphs_are_not():
    names, worm = ["simplex3", "simplex4", "simplex5"], network("celegans", True)
    scores = nx_motifs.motif_zscores(worm, motifs=names, n_random=100, seed=1)
    assert {motif.name for motif in scores.motifs()} == set(names)
    (random,) = nx_motifs.random_graphs(worm, 1, seed=2)
    assert not nx_motifs.motif_zscores(random, motifs=names, n_random=100, seed=1).motifs()


def test_a_name_that_cannot_serve_says_what_would():
    with pytest.raises(ValueError, match="simplex_counts"):
        nx_motifs.census(crowded(), motifs="simplex17")
    with pytest.raises(ValueError, match="motifs='simplex3'"):
        nx_motifs.Motif("simplex3")
