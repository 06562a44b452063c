import pickle
import random
from math import comb

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import awkward_graphs, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import nx_motifs
from nx_motifs import Motif, census
from nx_motifs.counting.engines.walk import tables

PAPER = {
    ("yeast", True): {
        5: (2508149, 174),
        6: (32883898, 888),
        7: (416284878, 4809),
        8: (5184710063, 27003),
    },
    ("ecoli", True): {
        5: (80724, 590),
        6: (558080, 3884),
        7: (4019781, 23587),
        8: (29294103, 136569),
    },
    ("social", True): {
        5: (10599, 773),
        6: (52156, 5062),
        7: (254674, 30217),
        8: (1224376, 165958),
        9: (5764767, 854023),
    },
    ("electronic", True): {
        5: (19675, 49),
        6: (97038, 199),
        7: (495274, 907),
        8: (2572125, 4333),
        9: (13512688, 20692),
        10: (71614362, 96483),
    },
    ("electronic", False): {
        5: (19675, 11),
        6: (97038, 33),
        7: (495274, 89),
        8: (2572125, 293),
        9: (13512688, 1001),
        10: (71614362, 3659),
    },
    ("yeastppi", False): {4: (2003998, 6), 5: (48870475, 21), 6: (1292780577, 112)},
    ("dolphins", False): {
        6: (107775, 101),
        7: (550428, 633),
        8: (2683740, 4940),
        9: (12495833, 39963),
        10: (55824707, 295236),
    },
    ("wiki_vote", False): {4: (2513413248, 6), 5: (519749094435, 21)},
}
KARATE = nx.karate_club_graph()


@pytest.mark.parametrize(("name", "directed"), PAPER)
def test_published_totals(name, directed):
    G = network(name, directed)
    for k, expected in PAPER[name, directed].items():
        counts = census(G, k)
        assert (counts.total, len(counts)) == expected


def test_karate_club():
    assert {m.name: n for m, n in census(KARATE, 4).items()} == dict(
        star4=1098, path4=681, paw=452, diamond=85, cycle4=36, clique4=11
    )
    assert [(c.total, len(c)) for c in (census(KARATE, 5), census(KARATE, 6))] == [
        (11740, 21),
        (54185, 89),
    ]


@given(small_graphs(), st.integers(2, 9))
def test_counts_are_those_of_brute_force(G, k):
    assert naive.by_certificate(census(G, k)) == naive.census(G, k)


@pytest.mark.parametrize("name", awkward_graphs())
def test_symmetric_graphs_up_to_the_largest_k(name):
    G = awkward_graphs()[name]
    for k in (3, 14, 15, 16):
        assert naive.by_certificate(census(G, k)) == naive.census(G, k)


@pytest.mark.parametrize("directed", [False, True])
def test_every_middle_size_against_brute_force(directed):
    G = nx.gnp_random_graph(13, 0.25, 3, directed)
    for k in range(6, 14):
        assert naive.by_certificate(census(G, k)) == naive.census(G, k)


@pytest.mark.parametrize(
    ("directed", "k"), [(True, 3), (True, 4), *((False, k) for k in (3, 4, 5, 6))]
)
def test_counts_are_igraphs(directed, k):
    G = nx.gnp_random_graph(40, 0.15, k, directed)
    theirs = igraph.Graph.from_networkx(G).motifs_randesu(k)
    patterns = {
        Motif.from_graph(igraph.Graph.Isoclass(k, i, directed)): n
        for i, n in enumerate(theirs)
        if n > 0
    }
    assert dict(census(G, k).items()) == patterns


def test_node_order_and_threads_change_nothing():
    G = nx.gnp_random_graph(60, 0.07, 1, directed=True)
    H = nx.DiGraph(random.Random(1).sample(list(G.edges), len(G.edges)))
    tables = [census(g, 6, n_jobs=jobs).to_pandas() for g, jobs in ((G, 1), (H, 2), (G, 5))]
    assert len(tables[0]) > 1000
    assert tables[0].equals(tables[1])
    assert tables[0].equals(tables[2])


@pytest.mark.parametrize("k", [6, 12])
def test_emptying_the_cache_loses_nothing(monkeypatch, k):
    G = nx.gnp_random_graph(*{6: (50, 0.08), 12: (18, 0.15)}[k], 1, directed=True)
    expected = census(G, k)
    monkeypatch.setattr(tables, "_MOST_ENTRIES", 2048)
    assert len(expected) > 2048
    assert census(G, k) == expected


def test_a_huge_star_is_exact_or_an_error():
    star = nx.star_graph(10_000)
    assert [census(star, k).total for k in (4, 5, 6)] == [comb(10_000, k - 1) for k in (4, 5, 6)]
    for k in (7, 8, 16):
        with pytest.raises(OverflowError, match="smaller k"):
            census(star, k)


def test_a_sum_of_counts_that_fit_does_not_wrap():
    stars = nx.disjoint_union_all([nx.star_graph(15_000)] * 2)
    assert comb(15_000, 5) < 2**63 < 2 * comb(15_000, 5)
    with pytest.raises(OverflowError):
        census(stars, 6)


def test_running_out_of_memory_is_an_error_with_advice():
    G = nx.gnp_random_graph(60, 0.1, 1, directed=True)
    with pytest.raises(MemoryError, match=r"max_memory.*smaller k"):
        census(G, 8, max_memory=3_000_000)
    assert census(G, 5, max_memory=3_000_000) == census(G, 5)


def test_every_kind_of_graph_gives_the_same():
    messy = nx.MultiGraph(nx.relabel_nodes(KARATE, {0: "a", 1: (1, 2), 2: 2.5, 3: frozenset()}))
    messy.add_edges_from([*messy.edges(), (5, 5)])
    matrix = nx.to_scipy_sparse_array(KARATE)
    view = nx.disjoint_union(KARATE, nx.path_graph(9)).subgraph(range(34))
    doubled = igraph.Graph([*KARATE.edges, *KARATE.edges, (1, 1)])
    for G in (messy, view, doubled, matrix, sparse.coo_matrix(matrix), matrix.tolil()):
        assert census(G, 4) == census(KARATE, 4)
    D = nx.gnp_random_graph(20, 0.2, 1, directed=True)
    for G in (
        nx.to_scipy_sparse_array(D),
        igraph.Graph.from_networkx(D),
        nx.MultiDiGraph(D),
        D.reverse().reverse(False),
    ):
        assert census(G, 4) == census(D, 4)


def test_stored_zeros_of_a_matrix_are_no_edges():
    matrix = sparse.coo_array(([1, 1, 0, 2, -2], ([0, 1, 1, 0, 0], [1, 0, 2, 2, 2])), (3, 3))
    assert dict(census(matrix, 2)) == {Motif.from_name("edge"): 1}


@pytest.mark.parametrize(
    "G", [nx.Graph(), nx.DiGraph(), nx.empty_graph(9), nx.Graph([(1, 1)]), sparse.csr_array((0, 0))]
)
@pytest.mark.parametrize("k", [2, 3, 5, 7])
def test_no_edges_give_an_empty_result(G, k):
    counts = census(G, k)
    assert (len(counts), counts.total, counts.most_common(3), len(counts.to_pandas())) == (
        0,
        0,
        [],
        0,
    )
    assert "0 occurrences" in repr(counts)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (dict(k=1), ValueError, "from 2 to 16"),
        (dict(k=17), ValueError, "from 2 to 16"),
        (dict(k=3.0), TypeError, "integer"),
        (dict(k=True), TypeError, "integer"),
        (dict(G=[(0, 1)]), TypeError, "not list"),
        (dict(G=np.ones((3, 2))), ValueError, "square"),
        (dict(G=sparse.csr_array((2, 3))), ValueError, "square"),
        (dict(n_jobs=0), ValueError, "n_jobs"),
        (dict(max_memory="4G"), TypeError, "max_memory"),
        (dict(progress="yes"), TypeError, "progress"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        census(**{"G": KARATE, "k": 3, **arguments})


def test_a_census_is_a_mapping_of_python_numbers():
    counts = census(nx.path_graph(6), np.int64(4))
    for pattern in ("path4", "CR", 4698, nx.path_graph(4), Motif.from_name("path4")):
        assert (counts[pattern], type(counts[pattern]), pattern in counts) == (3, int, True)
    assert (counts["paw"], "paw" in counts, "triangle" in counts, counts.get("paw")) == (
        0,
        False,
        False,
        None,
    )
    assert (counts.concentration("path4"), counts.k, counts.directed) == (1.0, 4, False)
    assert list(counts.to_pandas().columns) == ["id", "count", "concentration"]
    assert nx_motifs.motif_census is census
    for wrong, message in (("triangle", "k is 4"), ("bifan", "is directed"), ("squre", "names no")):
        with pytest.raises(KeyError, match=message):
            counts[wrong]


def test_order_is_commonest_first_and_then_by_id():
    counts = census(nx.gnp_random_graph(14, 0.2, 1, directed=True), 9)
    top = counts.most_common(7)
    expected = sorted(counts.items(), key=lambda item: (-item[1], item[0].id))
    assert list(counts.items()) == expected
    assert top == expected[:7]
    assert counts.to_pandas()["id"].tolist() == [motif.id for motif, _ in expected]
    assert list(pickle.loads(pickle.dumps(counts)).items()) == expected
