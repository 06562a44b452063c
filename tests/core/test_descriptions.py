"""Patterns in plain words, their roles, and the names by which they are asked for."""

import re
from itertools import pairwise, product

import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Motif
from nx_motifs.core import names

# Mangan and Alon's table 1 and 2: the signs of X -> Y, Y -> Z and X -> Z.
LOOPS = dict(C1="+++", C2="-+-", C3="+--", C4="--+", I1="+-+", I2="---", I3="++-", I4="-++")


def the_pattern(arcs, signs):
    G = nx.DiGraph((u, v, {"sign": sign}) for (u, v), sign in zip(arcs, signs, strict=True))
    return next(iter(nx_motifs.census(G, 3, edge_color="sign")))


@pytest.mark.parametrize("spelling", [("+", "-"), (1, -1), ("Activation", "repression")], ids=str)
def test_the_eight_signed_loops_are_mangan_and_alons(spelling):
    for name, signs in LOOPS.items():
        motif = the_pattern(["XY", "YZ", "XZ"], [spelling[sign == "-"] for sign in signs])
        is_coherent = signs.count("-") % 2 == 0
        assert is_coherent == name.startswith("C")
        kind = "coherent" if is_coherent else "incoherent"
        assert motif.description == f"{kind} feed-forward loop, type {name[1]}"
        if spelling[0] == "+":
            assert Motif.from_name(f"{name}-FFL") == Motif.from_name(f"{name.lower()}ffl") == motif


def test_a_feedback_loops_sign_is_the_product_and_doubt_is_said():
    for signs in product("+-", repeat=3):
        word = "negative" if signs.count("-") % 2 else "positive"
        assert the_pattern(["XY", "YZ", "ZX"], signs).description == f"{word} feedback loop"
    assert "unknown sign" in the_pattern(["XY", "YZ", "XZ"], "++?").description
    assert the_pattern(["XY", "YZ", "XZ"], "abc").description.startswith("feed-forward loop: ")


@pytest.mark.parametrize(
    ("k", "directed"), [(2, True), (3, True), (4, True), (3, False), (4, False)]
)
def test_a_role_says_what_its_node_does(k, directed):
    for motif in nx_motifs.all_motifs(k, directed=directed):
        H = motif.to_networkx()
        assert len(set(motif.roles)) == k
        for node, role in enumerate(motif.roles):
            kind = role.rstrip("0123456789")
            if kind == "regulator":
                assert H.out_degree(node) > 0 and H.in_degree(node) <= H.out_degree(node)
            elif kind == "target":
                assert H.in_degree(node) > H.out_degree(node)
            elif kind == "intermediate":
                assert H.in_degree(node) == H.out_degree(node) == 1
            elif kind in ("middle", "hub"):
                assert len(nx.Graph(H)[node]) == k - 1
            elif kind in ("end", "leaf", "partner"):
                assert len(nx.Graph(H)[node]) == 1
            else:
                assert role == f"node{node}"


def test_each_triad_has_words_of_its_own():
    assert len({motif.description for motif in nx_motifs.all_motifs(3, directed=True)}) == 13


@pytest.mark.parametrize(
    ("name", "graph", "description"),
    [
        ("Feed-Forward", nx.DiGraph([(0, 1), (1, 2), (0, 2)]), "feed-forward loop"),
        ("030t", nx.transitive_closure(nx.path_graph(3, nx.DiGraph)), "feed-forward loop"),
        ("BI-FAN", nx.DiGraph(product("ab", "cd")), "bi-fan"),
        ("clique5", nx.complete_graph(5), "clique of 5 nodes"),
        ("clique3", nx.complete_graph(3), "triangle"),
        ("Star7", nx.star_graph(6), "star of 7 nodes"),
        ("cycle16", nx.cycle_graph(16), "cycle of 16 nodes"),
        ("path6", nx.path_graph(6), "path of 6 nodes"),
    ],
)
def test_names_are_read_in_any_case(name, graph, description):
    motif = Motif.from_name(name)
    assert (motif, motif.description) == (Motif.from_graph(graph), description)


def test_no_alias_hides_a_label():
    for alias in names._ALIASES:
        assert not any(map(names.read_label, {alias, alias.upper(), alias.title()}))


@pytest.mark.parametrize(
    ("name", "description"),
    [
        ("node[n=C]", "node: C"),
        ("path3[n=C,O,C]", "path of 3 nodes: C-C-O"),
        ("path3[n=C,C,O]", "path of 3 nodes: C-O-C"),
        ("path3[n=C,O,C;e=1,2]", "path of 3 nodes: C-[1]-C-[2]-O"),
        ("triangle[n=C,C,O]", "triangle: C¹-C-O-C¹"),
        ("star4[n=H,H,O,C]", "star of 4 nodes: H-C¹-H, C¹-O"),
        ("021C[n=gene,tf,mirna]", "cascade: tf->mirna->gene"),
        ("021C[e=+,-]", "cascade: •-[+]->•-[-]->•"),
        ("edge[n=-1,a]", "edge: -1 - a"),
    ],
)
def test_colours_read_in_order_along_the_pattern(name, description):
    assert Motif(name).description == description


def read_back(text, directed):
    """Return the coloured graph that a description draws."""
    H = nx.DiGraph() if directed else nx.Graph()
    for t, trail in enumerate(text.split(", ")):
        words = re.split(r"(<?-\[.*?\]->?)", trail)
        nodes = [word if len(word) > 1 else (t, i) for i, word in enumerate(words[::2])]
        H.add_nodes_from(
            (node, {"color": word[0]}) for node, word in zip(nodes, words[::2], strict=True)
        )
        for (u, v), link in zip(pairwise(nodes), words[1::2], strict=True):
            colors = link.strip("<>-[]").split("/")
            if link.endswith(">") or not directed:
                H.add_edge(u, v, color=colors[0])
            if link.startswith("<"):
                H.add_edge(v, u, color=colors[-1])
    return H


@given(G=small_graphs(node_colors="CNO", edge_colors="sd"), k=st.integers(2, 6))
def test_a_description_tells_the_whole_coloured_pattern(G, k):
    colors = dict(node_color="color", edge_color="color")
    for motif in list(nx_motifs.census(G, k, **colors))[:8]:
        H = read_back(motif.description.partition(": ")[2], motif.directed)
        assert Motif.from_graph(H, **colors) == motif
