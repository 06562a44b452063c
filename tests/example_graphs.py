"""Graphs for tests: generated ones, awkward ones, and the real data."""

import os
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

DATA = Path(os.environ.get("NX_MOTIFS_DATA", Path(__file__).parents[2] / "shared" / "data"))
DIRECTED = {
    "yeast",
    "ecoli",
    "social",
    "electronic",
    "ecoli_transcription",
    "celegans",
    "wiki_vote",
}
FIGURE_6 = [(1, 2), (1, 3), (2, 3), (1, 4), (1, 5), (2, 6), (2, 7), (3, 8), (3, 9), (8, 9)]


def data_file(name):
    if not (DATA / name).exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"set NX_MOTIFS_DATA to find {name}")
    return DATA / name


@cache
def network(name, directed=None):
    path = f"yeast/{name}.tsv" if name in ("y2k", "dip_core") else f"networks/{name}.edges"
    kind = nx.DiGraph if (name in DIRECTED if directed is None else directed) else nx.Graph
    return nx.freeze(nx.read_edgelist(data_file(path), create_using=kind))


def in_space(n=120, directed=True, reach=0.1, seed=1):
    """A graph with hubs whose edges depend only on the distance of the nodes' "pos"."""
    noise = np.random.default_rng(seed)
    places, fitness = noise.random((n, 2)), noise.lognormal(0, 0.5, n)
    odds = np.outer(fitness, fitness) * np.exp(-squareform(pdist(places)) / reach)
    np.fill_diagonal(odds, 0)
    odds *= 7 * n / odds.sum()
    linked = noise.random((n, n)) < odds / (1 + odds)
    G = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    G.add_edges_from(np.argwhere(linked if directed else np.triu(linked)).tolist())
    nx.set_node_attributes(G, dict(enumerate(map(tuple, places.tolist()))), "pos")
    return G


@st.composite
def small_graphs(draw, directed=None, most=8, node_colors=None, edge_colors=None):
    """Random graphs of any density, in which some nodes then get twins."""
    directed = draw(st.booleans()) if directed is None else directed
    n, density = draw(st.integers(2, most)), draw(st.sampled_from([0.15, 0.3, 0.5, 0.8]))
    G = nx.gnp_random_graph(n, density, draw(st.integers(0, 10**6)), directed)
    for items, colors in ((G.nodes, node_colors), (G.edges, edge_colors)):
        for item in items if colors else ():
            items[item]["color"] = draw(st.sampled_from(colors))
    for original in draw(st.lists(st.integers(0, min(n, 3) - 1), max_size=4)):
        twin = len(G)
        G.add_node(twin, **G.nodes[original])
        for u, v, data in list(G.edges(data=True)):
            if original in (u, v):
                G.add_edge(twin if u == original else u, twin if v == original else v, **data)
    return G


def awkward_graphs():
    """Symmetric graphs of up to 18 nodes, which are the hard cases for a canonical form."""
    spider = nx.Graph([(0, i) for i in range(1, 9)] + [(i, i + 8) for i in range(1, 9)])
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    torus = nx.grid_2d_graph(4, 4, periodic=True)
    torus.add_edges_from(((i, j), ((i + 1) % 4, (j + 1) % 4)) for i in range(4) for j in range(4))
    return {
        "star": nx.star_graph(17),
        "clique": nx.complete_graph(17),
        "cycle": nx.cycle_graph(17),
        "twins": nx.complete_multipartite_graph(3, 6, 8),
        "cocktail party": nx.complete_multipartite_graph(*[2] * 8),
        "spider": spider,
        "cubic": nx.random_regular_graph(3, 18, seed=1),
        "paley": nx.Graph(nx.paley_graph(17).to_undirected()),
        "rook": rook,
        "shrikhande": torus,
        "components": nx.disjoint_union(nx.petersen_graph(), nx.wheel_graph(7)),
        "directed cycle": nx.cycle_graph(17, nx.DiGraph),
        "directed circulant": nx.circulant_graph(16, [1, 3], nx.DiGraph),
        "mutual ladder": nx.circular_ladder_graph(8).to_directed(),
        "tournament": nx.tournament.random_tournament(17, seed=1),
    }


def by_edge_index(G):
    """A graph as PyTorch Geometric holds it. Its colours are "kind" and "sign"."""
    number = {node: i for i, node in enumerate(G)}
    arcs = list(G.to_directed().edges(data="color"))
    return SimpleNamespace(
        edge_index=np.array([(number[u], number[v]) for u, v, _ in arcs], int).reshape(-1, 2).T,
        num_nodes=len(G),
        kind=np.array([color for _, color in G.nodes(data="color")]),
        sign=np.array([color for *_, color in arcs]),
    )
