"""A view of a graph is the graph that it shows."""

import networkx as nx
import numpy as np
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.graphs.kinds import read_arcs
from nx_motifs.graphs.network import as_network, network_of

KINDS = nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph
COLORS = dict(node_color="color", edge_color="color")


def edges_of(G):
    return list(G.edges(keys=True) if G.is_multigraph() else G.edges)


def some_of(items, rng):
    return [item for item in items if rng.random() < 0.7]


def filtered(G, rng):
    nodes, pairs = set(some_of(G, rng)), {frozenset(e[:2]) for e in some_of(edges_of(G), rng)}
    return nx.subgraph_view(
        G,
        filter_node=nodes.__contains__,
        filter_edge=lambda u, v, key=0: key != 1 and frozenset((u, v)) in pairs,
    )


VIEWS = {
    "subgraph": lambda G, rng: G.subgraph(some_of(G, rng)),
    "induced_subgraph": lambda G, rng: nx.induced_subgraph(G, some_of(G, rng)),
    "edge_subgraph": lambda G, rng: G.edge_subgraph(some_of(edges_of(G), rng)),
    "restricted_view": lambda G, rng: nx.restricted_view(G, list(G)[:1], edges_of(G)[::3]),
    "subgraph_view": filtered,
    "reverse": lambda G, rng: G.reverse(copy=False) if G.is_directed() else G,
    "to_undirected": lambda G, rng: G.to_undirected(as_view=True),
    "to_directed": lambda G, rng: G.to_directed(as_view=True),
    "copy": lambda G, rng: G.copy(as_view=True),
}


@st.composite
def views(draw, kind, last):
    """A view of a graph with loops and parallel edges, or a view of a view."""
    rng = draw(st.randoms(use_true_random=True))
    G = kind()
    G.add_nodes_from((node, {"color": node % 2}) for node in range(8))
    for _ in range(draw(st.integers(0, 40))):
        u, v = rng.randrange(8), rng.randrange(8)
        G.add_edge(u, v, color=(u * v) % 3)
    for name in [*draw(st.lists(st.sampled_from(sorted(VIEWS)), max_size=1)), last]:
        G = VIEWS[name](G, rng)
    return G


def shown(view):
    G = nx.DiGraph() if view.is_directed() else nx.Graph()
    G.add_nodes_from(view.nodes(data=True))
    G.add_edges_from(view.edges(data=True))
    return G


@pytest.mark.parametrize("name", VIEWS)
@given(data=st.data())
def test_a_view_counts_as_the_graph_that_it_shows(name, data):
    view = data.draw(views(data.draw(st.sampled_from(KINDS)), name))
    G = shown(view)
    for options in ({}, COLORS):
        assert nx_motifs.census(view, 3, **options) == nx_motifs.census(G, 3, **options)
    assert nx_motifs.subgraph_profile(view, 3) == nx_motifs.subgraph_profile(G, 3)
    rows = nx_motifs.MotifFeatures(3).fit_transform([view, G, view]).tolist()
    assert rows == [rows[1]] * 3
    cut = min(1, nx_motifs.census(G, 2).total)
    left, expected = (nx_motifs.edge_betweenness_filter(H, cut) for H in (view, G))
    assert nx.utils.graphs_equal(shown(left.graph), expected.graph)
    if G.is_directed():
        assert nx.triadic_census(view, backend="motifs") == nx.triadic_census(G)
    elif not view.is_multigraph():
        assert nx.triangles(view, backend="motifs") == nx.triangles(G)


@given(small_graphs(), st.sampled_from(["plain", "multigraph", "view", "names"]))
def test_tiny_graphs_are_converted_as_any_other(G, kind):
    G.add_edge(0, 0)
    if kind == "multigraph":
        G = (nx.MultiDiGraph if G.is_directed() else nx.MultiGraph)(G)
        G.add_edges_from(list(G.edges()))
    elif kind == "view":
        G = nx.subgraph_view(G, filter_node=lambda v: v != 1, filter_edge=lambda u, v: u + v != 5)
    elif kind == "names":
        G = type(G)((str(u), str(v)) for u, v in reversed(list(G.edges)))
    quick, usual = as_network(G), network_of(read_arcs(G), G, None, None)
    assert (quick.nodes, repr(quick.palette)) == (usual.nodes, repr(usual.palette))
    for ours, theirs in zip(quick.edges, usual.edges, strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


def test_nodes_that_only_equal_their_positions_are_read():
    G = nx.path_graph([float(i) for i in range(40)])
    assert as_network(G).edges.second.tolist() == list(range(1, 40))


@given(small_graphs(edge_colors="+-"), st.sampled_from([None, "color"]))
def test_the_number_of_arcs(G, edge_color):
    assert as_network(G, None, edge_color).n_arcs() == len(G.edges)
