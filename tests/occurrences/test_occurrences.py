"""Tables and subgraphs of occurrences, against brute force."""

import math
import statistics
from collections import Counter
from itertools import combinations

import igraph
import naive
import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import assume, given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Motif
from nx_motifs.counting.chosen.engines import FromCensus, Search
from nx_motifs.counting.engines.counter import forced
from nx_motifs.occurrences import table

GRAPHS = small_graphs(most=7, node_colors="aab", edge_colors="++-")
COLORS = st.sampled_from(
    [{}, {"edge_color": "color"}, {"node_color": "color", "edge_color": "color"}]
)


def a_shape_and_its_occurrences(G, k, choice):
    shapes = list(nx_motifs.census(G, k))
    assume(shapes)
    shape = shapes[choice % len(shapes)]
    return shape, [s for s in naive.occurrences(G, k) if any(naive.matches(G, shape, s))]


@given(GRAPHS, st.integers(2, 4), st.integers(0, 99), COLORS)
def test_each_occurrence_has_a_row_with_its_nodes_in_their_roles(G, k, choice, colors):
    shape, expected = a_shape_and_its_occurrences(G, k, choice)
    for i, edge in enumerate(G.edges):
        G.edges[edge]["w"] = i % 7 / 2
    found = nx_motifs.occurrence_table(G, shape, weight="w", **colors)
    assert list(found) == ["motif", "description", *shape.roles, "intensity", "coherence"]
    rows = list(found.itertuples(index=False, name=None))
    assert sorted(sorted(row[2:-2]) for row in rows) == sorted(map(sorted, expected))
    for name, description, *nodes, intensity, coherence in rows:
        motif = Motif.from_name(name)
        assert description == motif.description
        assert tuple(nodes) in naive.matches(G, motif, nodes)
        weights = [weight for *_, weight in G.subgraph(nodes).edges(data="w")]
        assert intensity == pytest.approx(math.prod(weights) ** (1 / len(weights)))
        assert coherence * statistics.mean(weights) == pytest.approx(intensity)


@given(GRAPHS, st.integers(2, 4), st.integers(0, 99), COLORS, st.booleans())
def test_the_subgraph_counts_what_holds_each_node_and_edge(G, k, choice, colors, by_profiles):
    shape, expected = a_shape_and_its_occurrences(G, k, choice)
    with forced(FromCensus if by_profiles else Search):
        H = nx_motifs.motif_subgraph(G, shape, **colors)
    assert H.is_directed() == G.is_directed()
    assert dict(H.nodes(data="occurrences")) == Counter(node for s in expected for node in s)
    edges = {edge for s in expected for edge in G.subgraph(s).edges}
    assert nx.utils.graphs_equal(
        nx.from_edgelist(H.edges, type(G)), nx.from_edgelist(edges, type(G))
    )
    for name in nx_motifs.occurrence_table(G, shape, **colors)["motif"].unique():
        mine = [set(s) for s in expected if any(naive.matches(G, Motif.from_name(name), s))]
        assert all(n == sum(node in s for s in mine) for node, n in H.nodes(data=name))
        assert all(n == sum({u, v} <= s for s in mine) for u, v, n in H.edges(data=name))


def test_the_subgraph_keeps_attributes_and_can_be_written(tmp_path):
    G = nx.complete_graph(3)
    G.nodes[0].update(triangle="mine", aliases=("a", "b"), missing=None)
    nx.write_graphml(nx_motifs.motif_subgraph(G, ["triangle", "clique4"]), tmp_path / "g.graphml")
    assert nx.read_graphml(tmp_path / "g.graphml").nodes["0"] == {
        "triangle (input)": "mine",
        "aliases": "a|b",
        "occurrences": 1,
        "triangle": 1,
        "clique4": 0,
    }


def test_a_pattern_that_is_absent_gives_empty_results():
    found = nx_motifs.occurrence_table(nx.path_graph(5, nx.DiGraph), "ffl")
    assert list(found) == ["motif", "description", "target", "intermediate", "regulator"]
    assert found.empty and not nx_motifs.motif_subgraph(nx.path_graph(5), "triangle")


@pytest.mark.parametrize(
    ("weight", "message"), [(-1, "has the value -1"), (None, "no such attribute"), ("7", "'7'")]
)
def test_a_bad_weight_is_named(weight, message):
    G = nx.Graph([(0, 1, {"w": 1}), (1, 2, {} if weight is None else {"w": weight})])
    with pytest.raises(ValueError, match=rf"edge \(1, 2\) .*{message}"):
        nx_motifs.occurrence_table(G, "path3", weight="w")


def test_billions_of_occurrences_are_refused_after_one_chunk_but_can_be_summed(monkeypatch):
    G, held = nx.star_graph(5000), []
    chunks = table.raw_chunks

    def watched(*arguments):
        for chunk in chunks(*arguments):
            held.append(len(chunk))
            yield chunk

    monkeypatch.setattr(table, "raw_chunks", watched)
    with pytest.raises(MemoryError, match=r"20,820,835,000 occurrences.*collect"):
        nx_motifs.occurrence_table(G, "star4")
    assert len(held) == 1 and held[0] < 10**7
    H = nx_motifs.motif_subgraph(G, "star4")
    assert H.nodes[0]["star4"] == math.comb(5000, 3)
    assert H.edges[0, 1]["star4"] == math.comb(4999, 2)


def test_signed_ffl_leaves_out_loops_of_unknown_sign():
    G = nx.DiGraph()
    for first, signs in (0, "+++"), (3, "+?+"):
        for (u, v), sign in zip(combinations(range(first, first + 3), 2), signs, strict=True):
            G.add_edge(u, v, sign=sign)
    assert len(nx_motifs.occurrence_table(G, "ffl", edge_color="sign")) == 2
    assert nx_motifs.occurrence_table(G, "signed-ffl", edge_color="sign")["regulator"].tolist() == [
        0
    ]
    with pytest.raises(ValueError, match="needs signs"):
        nx_motifs.occurrence_table(G, "signed-ffl")


def test_a_subgraph_keeps_the_attributes_of_multigraphs_and_igraphs():
    M = nx.MultiGraph()
    M.add_nodes_from("abc", kind="cell")
    M.add_edges_from(["ab", "bc", "ca"], weight=1, sign="+")
    M.add_edge("b", "a", weight=2.5, sign="-")
    of_igraph = igraph.Graph.from_networkx(M, vertex_attr_hashable="name")
    for G in M, of_igraph:
        H = nx_motifs.motif_subgraph(G, "triangle")
        assert dict(H.nodes("kind")) == dict.fromkeys("abc", "cell")
        assert (H.edges["a", "b"]["weight"], H.edges["a", "b"]["sign"]) == (3.5, "+|-")
        assert {type(weight) for *_, weight in H.edges(data="weight")} == {float}
