import random
from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from example_graphs import network, small_graphs
from hypothesis import given
from realisations import colored_degrees
from scipy.stats import chisquare

import nx_motifs
from nx_motifs.kernels.rewiring import pairs

pytestmark = pytest.mark.filterwarnings("ignore:G can barely be rewired")


def degrees(G):
    return (dict(G.in_degree), dict(G.out_degree)) if G.is_directed() else dict(G.degree)


def mutual_degrees(G):
    return {u: sum(G.has_edge(v, u) for v in G[u]) for u in G}


def edge_set(G):
    return frozenset(G.edges if G.is_directed() else map(frozenset, G.edges))


@given(small_graphs(most=14))
def test_degrees_and_mutual_edges_are_kept(G):
    for options in (dict(null_model="degree"), dict(null_model="degree", rewiring="compiled"), {}):
        for R in nx_motifs.random_graphs(G, 3, seed=1, **options):
            assert (list(R), degrees(R), nx.number_of_selfloops(R)) == (list(G), degrees(G), 0)
            assert options or mutual_degrees(R) == mutual_degrees(G)


@given(small_graphs(most=14, node_colors="ab", edge_colors="+-"))
def test_colors_and_colored_degrees_are_kept(G):
    for model in (None, "degree"):
        for R in nx_motifs.random_graphs(
            G, 3, null_model=model, seed=1, node_color="color", edge_color="color"
        ):
            assert dict(R.nodes(data="color")) == dict(G.nodes(data="color"))
            assert colored_degrees(R) == colored_degrees(G)


@pytest.mark.parametrize(
    "G",
    [
        nx.random_labeled_tree(40, seed=1),
        nx.random_labeled_tree(3000, seed=1),
        nx.compose(nx.random_labeled_tree(1000, seed=1), nx.cycle_graph(3)),
        nx.cycle_graph(200),
        nx.gnp_random_graph(60, 0.9, 1),
        nx.karate_club_graph(),
    ],
    ids=["tree", "large tree", "nearly a tree", "cycle", "dense", "igraph's"],
)
def test_connectedness_is_kept(G):
    made = list(nx_motifs.random_graphs(G, 20, null_model="connected", seed=1))
    assert all(nx.is_connected(R) and degrees(R) == degrees(G) for R in made)
    assert len(set(map(edge_set, made))) == 20


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("marked", [False, True])
def test_sides_are_kept(directed, marked):
    G = nx.bipartite.random_graph(12, 20, 0.3, seed=2, directed=directed)
    G = G if marked else G.__class__(list(G.edges))
    for R in nx_motifs.random_graphs(G, 5, null_model="bipartite", seed=1):
        assert degrees(R) == degrees(G)
        assert all((u < 12) != (v < 12) for u, v in R.edges)
        assert edge_set(R) != edge_set(G)


def realisations(G, keeps):
    possible = list((permutations if G.is_directed() else combinations)(G, 2))
    found = []
    for edges in combinations(possible, len(G.edges)):
        H = nx.empty_graph(G, G.__class__)
        H.add_edges_from(edges)
        if degrees(H) == degrees(G) and keeps(H):
            found.append(edge_set(H))
    return found


@pytest.mark.parametrize(
    ("G", "model"),
    [
        (nx.cycle_graph(3, nx.DiGraph), "degree"),
        (nx.cycle_graph(3, nx.DiGraph), "mutual"),
        (nx.DiGraph([(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 1)]), "degree"),
        (nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]), "mutual"),
        (nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (3, 4), (4, 1)]), "mutual"),
        (nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (4, 5), (3, 5)]), "degree"),
        (nx.Graph([(0, 3), (0, 4), (1, 4), (1, 5), (2, 5)]), "bipartite"),
        (nx.Graph([(0, 1), (0, 2), (0, 3), (1, 4), (4, 5)]), "connected"),
        (nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5)]), "connected"),
        (nx.cycle_graph(6), "connected"),
    ],
)
def test_the_chain_is_uniform(G, model):
    keeps = {
        "degree": lambda H: True,
        "mutual": lambda H: mutual_degrees(H) == mutual_degrees(G),
        "connected": nx.is_connected,
        "bipartite": lambda H: all((u < 3) != (v < 3) for u, v in H.edges),
    }
    ensemble = realisations(G, keeps[model])
    made = nx_motifs.random_graphs(
        G, 4000, null_model=model, rewiring="compiled", swaps_per_edge=10, seed=1, n_jobs=1
    )
    seen = Counter(map(edge_set, made))
    assert set(seen) == set(ensemble)
    assert len(ensemble) > 1
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.bounds
def test_the_hash_set_of_large_graphs_acts_as_the_bit_matrix(monkeypatch):
    G = nx.gnp_random_graph(30, 0.2, 1, directed=True)

    def made():
        return [
            edge_set(R)
            for m in ("degree", "mutual")
            for R in nx_motifs.random_graphs(G, 5, null_model=m, rewiring="compiled", seed=1)
        ]

    expected = made()
    monkeypatch.setattr(pairs, "_MOST_MATRIX_NODES", 0)
    assert made() == expected
    monkeypatch.setattr(pairs, "_PAIRS_PER_BUCKET", 6)  # Many buckets overflow.
    assert made() == expected


@pytest.mark.parametrize("model", ["degree", "connected"])
@pytest.mark.parametrize("edges", [40, 999, 1000])
def test_our_swaps_are_the_default_and_leave_igraphs_generator_alone(edges, model, monkeypatch):
    def made(rewiring):
        (R,) = nx_motifs.random_graphs(G, 1, null_model=model, rewiring=rewiring, seed=1)
        return edge_set(R)

    G = nx.gnm_random_graph(15 if edges < 99 else 100, edges, 1)
    by_igraph = made("igraph")
    monkeypatch.setattr("igraph.set_random_number_generator", None)
    assert made(None) == made("compiled") != by_igraph


def test_swaps_per_edge_counts_accepted_swaps():
    G = nx.gnp_random_graph(60, 0.5, 1)  # Three trials in four fail.
    with pytest.warns(UserWarning, match="have not mixed"):
        made = nx_motifs.random_graphs(G, 50, rewiring="compiled", swaps_per_edge=0.01, seed=1)
    moved = np.mean([len(edge_set(R) - edge_set(G)) for R in made])
    assert moved == pytest.approx(2 * 0.01 * len(G.edges), rel=0.15)


def assert_same_means(G, k, first, second, n=300):
    a, b = (
        nx_motifs.motif_zscores(G, k, n_random=n, statistic="count", seed=s, **o).to_pandas()
        for s, o in enumerate((first, second))
    )
    a, b = a.align(b, join="inner", axis=0)
    assert (
        abs(a["expected"] - b["expected"]) <= 4 * np.hypot(a["std"], b["std"]) / n**0.5 + 1e-9
    ).all()


@pytest.mark.parametrize(("name", "k"), [("yeast", 3), ("y2k", 4), ("celegans", 3)])
def test_the_default_number_of_swaps_is_enough(name, k):
    assert_same_means(
        network(name),
        k,
        dict(rewiring="compiled"),
        dict(rewiring="compiled", swaps_per_edge=100),
        1000,
    )


def dense_beside_sparse():
    dense = nx.complement(nx.ring_of_cliques(8, 5))
    sparse = nx.gnm_random_graph(2000, 4000, 1)
    for G, color in ((dense, "dense"), (sparse, "sparse")):
        nx.set_node_attributes(G, color, "color")
    return nx.disjoint_union(dense, sparse)


def test_a_dense_color_beside_a_sparse_one_gets_its_own_swaps():
    colored = dict(node_color="color")
    assert_same_means(dense_beside_sparse(), 3, colored, colored | dict(swaps_per_edge=20), 100)


def test_signs_move_even_where_every_pair_has_an_edge():
    G = nx.complete_graph(20)
    nx.set_edge_attributes(G, {(u, v): "+-"[(u + v) % 2] for u, v in G.edges}, "color")
    unbalanced = nx_motifs.Motif.from_name("triangle[e=-,-,-]")
    for R in nx_motifs.random_graphs(G, 5, edge_color="color", seed=1):
        assert colored_degrees(R) == colored_degrees(G)
        assert nx_motifs.census(R, 3, edge_color="color")[unbalanced] > 100  # G has none.


@pytest.mark.parametrize(("name", "k"), [("y2k", 4), ("celegans", 3)])
def test_igraph_and_our_kernel_give_the_same_means(name, k):
    assert_same_means(
        network(name), k, dict(null_model="degree"), dict(null_model="degree", rewiring="igraph")
    )


def test_igraph_and_our_kernel_give_the_same_connected_graphs():
    G = nx.compose(nx.random_labeled_tree(60, seed=1), nx.complete_graph(7))
    model = dict(null_model="connected")
    assert_same_means(
        G, 4, model | dict(rewiring="igraph"), model | dict(rewiring="compiled"), 2000
    )


def test_igraph_is_spared_what_it_cannot_do():
    tree = nx.random_labeled_tree(3000, seed=1)
    with pytest.warns(UserWarning, match="our own rewiring made"):
        (R,) = nx_motifs.random_graphs(tree, 1, null_model="connected", rewiring="igraph")
    assert nx.is_tree(R)
    cycle = nx.cycle_graph(3, nx.DiGraph)
    made = nx_motifs.random_graphs(cycle, 40, null_model="degree", rewiring="igraph", seed=1)
    assert len(set(map(edge_set, made))) == 2


@pytest.mark.parametrize("model", ["degree", "connected"])
def test_igraph_is_reproducible_and_leaves_global_state_alone(model):
    before = random.getstate(), np.random.get_state()[1].tolist()
    runs = [
        [
            edge_set(R)
            for R in nx_motifs.random_graphs(
                nx.karate_club_graph(), 70, null_model=model, rewiring="igraph", seed=1, n_jobs=jobs
            )
        ]
        for jobs in (1, 3)
    ]
    assert runs[0] == runs[1]
    assert len(set(runs[0])) == 70
    assert before == (random.getstate(), np.random.get_state()[1].tolist())
