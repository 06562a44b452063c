import pickle
import random
import sys

import naive
import networkx as nx
import pytest
from example_graphs import awkward_graphs, small_graphs
from hypothesis import assume, given

import nx_motifs
from nx_motifs import Motif

TRIADS = {
    6: "021D",
    12: "021C",
    14: "111U",
    36: "021U",
    38: "030T",
    46: "120U",
    74: "111D",
    78: "201",
    98: "030C",
    102: "120C",
    108: "120D",
    110: "210",
    238: "300",
}


def shuffled(G, seed):
    H = G.__class__()
    H.add_nodes_from(random.Random(seed).sample(list(G.nodes(data=True)), len(G)))
    H.add_edges_from(G.edges(data=True))
    return H


@pytest.mark.parametrize(
    ("directed", "sizes"), [(False, [1, 2, 6, 21, 112, 853, 11117]), (True, [2, 13, 199, 9364])]
)
def test_catalogue_sizes(directed, sizes):
    for k, size in enumerate(sizes, 2):
        motifs = nx_motifs.all_motifs(k, directed=directed)
        assert len({motif.id for motif in motifs}) == len(motifs) == size
        assert motifs == sorted(motifs)


@pytest.mark.parametrize(("k", "directed"), [(10, False), (7, True)])
def test_a_huge_catalogue_is_refused(k, directed):
    with pytest.raises(ValueError, match="2 million"):
        nx_motifs.all_motifs(k, directed=directed)


def test_triads_have_mfinders_ids_and_networkxs_names():
    triads = nx_motifs.all_motifs(3, directed=True)
    assert {motif.id: motif.name for motif in triads} == TRIADS
    assert all(nx.triad_type(motif.to_networkx()) == motif.name for motif in triads)


LABELS = ["CF", "CR", "CN", "Cr", "C^", "C~"]


def test_named_patterns():
    assert [(m.name, m.id) for m in nx_motifs.all_motifs(4)] == [
        ("star4", 4382),
        ("path4", 4698),
        ("paw", 4958),
        ("cycle4", 13260),
        ("diamond", 13278),
        ("clique4", 31710),
    ]
    assert list(map(Motif.from_label, LABELS)) == nx_motifs.all_motifs(4)
    assert Motif.from_graph(nx.DiGraph(["ac", "ad", "bc", "bd"])).name == "bifan"
    assert Motif.from_graph(nx.DiGraph(["ab", "ac", "bd", "cd"])).name == "biparallel"
    assert Motif.from_name("ffl") == Motif.from_id(38, k=3, directed=True)


@pytest.mark.parametrize(("k", "directed"), [(5, False), (4, True)])
def test_every_small_id_is_the_least_over_all_orders(k, directed):
    for motif in nx_motifs.all_motifs(k, directed=directed):
        assert naive.least_id(motif.to_networkx()) == motif.id


@given(small_graphs(most=7))
def test_id_is_the_least_over_all_orders(G):
    G = G.subgraph(list(G)[-7:])
    assume(nx.is_connected(G.to_undirected()))
    assert Motif.from_graph(G).id == naive.least_id(G)


@pytest.mark.parametrize("name", [name for name in awkward_graphs() if name != "components"])
def test_large_symmetric_patterns_ignore_node_order(name):
    G = awkward_graphs()[name]
    G = G.subgraph(list(nx.bfs_tree(G.to_undirected(), next(iter(G))))[:16])
    motif = Motif.from_graph(G)
    assert motif == Motif.from_graph(shuffled(G, 1))
    assert naive.certificate(motif.to_networkx()) == naive.certificate(G)


@given(small_graphs())
def test_every_spelling_leads_back(G):
    assume(nx.is_connected(G.to_undirected()))
    motif = Motif.from_graph(G)
    assert Motif.from_name(motif.name) == motif
    assert Motif.from_id(motif.id, motif.k, motif.directed) == motif
    assert {pickle.loads(pickle.dumps(motif))} == {motif}


@pytest.mark.skipif(not naive.HAS_NAUTY, reason="labels need pynauty")
@given(small_graphs())
def test_a_label_leads_back(G):
    assume(nx.is_connected(G.to_undirected()))
    motif = Motif.from_graph(G)
    assert Motif.from_label(motif.label) == motif
    assert [motif.label for motif in nx_motifs.all_motifs(4)] == LABELS
    if not G.is_directed():
        assert nx.is_isomorphic(nx.from_graph6_bytes(motif.label.encode()), G)


@pytest.mark.versions
def test_without_pynauty_a_label_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynauty", None)
    with pytest.raises(ImportError, match=r"extra \[label\]"):
        _ = Motif.from_name("paw").label


@given(small_graphs())
def test_orbits_are_nautys(G):
    assume(nx.is_connected(G.to_undirected()))
    motif = Motif.from_graph(G)
    H = motif.to_networkx()
    roles = {}
    for node in H:
        roles.setdefault(naive.rooted_certificate(H, H, node), []).append(node)
    assert motif.orbits == tuple(map(tuple, roles.values()))


def test_a_pattern_is_immutable():
    with pytest.raises(AttributeError):
        Motif.from_name("paw").id = 3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Motif.from_graph(nx.empty_graph(3)), "connected"),
        (lambda: Motif.from_graph(nx.path_graph(17)), "2 to 16 nodes"),
        (lambda: Motif.from_id(38, 3), "directed pattern"),
        (lambda: Motif.from_id(4382, 3), "check k"),
        (lambda: Motif.from_name("squircle"), "names no pattern"),
        (lambda: Motif.from_name("u99_3"), "names no pattern"),
        (lambda: Motif.from_name("triangle[e=a,b]"), "needs 3"),
        (lambda: Motif.from_label("C^^"), "graph6"),
    ],
)
def test_what_is_no_pattern_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
