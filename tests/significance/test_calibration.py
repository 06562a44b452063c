"""Graphs drawn from their own null model have no motifs. benchmarks/calibration.py does more."""

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

import nx_motifs

RUNS = 20


def signed(G):
    nx.set_edge_attributes(G, {(u, v): "+-"[(u + v) % 3 == 0] for u, v in G.edges}, "sign")
    return G


@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (nx.barabasi_albert_graph(40, 2, 1), 4, {}),
        (nx.gnm_random_graph(50, 55, 1), 7, {}),
        (nx.gnm_random_graph(40, 120, 1, directed=True), 3, {}),
        (nx.gnm_random_graph(14, 30, 1, directed=True), 6, {}),
        (nx.gnm_random_graph(60, 80, 1, directed=True), 5, {}),
        (signed(nx.gnm_random_graph(30, 60, 1, directed=True)), 4, dict(edge_color="sign")),
        (nx.gnm_random_graph(30, 60, 1, directed=True), 4, dict(fraction=0.3)),
    ],
    ids=[
        "undirected 4",
        "undirected 7",
        "directed 3",
        "directed 6",
        "directed 5",
        "signed 4",
        "sampled 4",
    ],
)
def test_next_to_nothing_is_found_where_there_is_nothing(G, k, options):
    colors = dict(edge_color=options.get("edge_color"))
    runs = [
        nx_motifs.motif_zscores(R, k, n_random=200, seed=seed, n_jobs=1, **options)
        for seed, R in enumerate(nx_motifs.random_graphs(G, RUNS, seed=99, **colors))
    ]
    # At a true rate of 5%, four or more of 20 runs find something once in 60 tries.
    for statistic in "count", "concentration":
        assert sum((scores.by(statistic).summary().q < 0.05).any() for scores in runs) <= 3


WIRING = nx.gnm_random_graph(30, 150, 1, directed=True)


def with_random(values, seed):
    G = WIRING.copy()
    drawn = np.random.default_rng(seed).choice(values, len(G.edges)).tolist()
    nx.set_edge_attributes(G, dict(zip(G.edges, drawn, strict=True)), "value")
    return G


def random_signs(seed, planted=()):
    G = with_random(["+", "-"], seed)
    nx.set_edge_attributes(G, dict.fromkeys(planted, "+"), "value")
    options = dict(edge_color="value", null_model="shuffle", n_random=200, seed=seed)
    return nx_motifs.motif_zscores(G, motifs=["C1-FFL", "I2-FFL"], **options).summary()


def random_weights(seed, planted=()):
    G = with_random([1, 2, 5], seed)
    nx.set_edge_attributes(G, dict.fromkeys(planted, 5), "value")
    return nx_motifs.weight_zscores(G, motifs="ffl", weight="value", n_random=200, seed=seed)


def weights_by_degree(seed, law=lambda a, b: (a * b) ** 0.5, **options):
    G, noise = nx.powerlaw_cluster_graph(100, 3, 0.4, seed), np.random.default_rng(seed)
    for u, v, data in G.edges(data=True):
        data["weight"] = law(G.degree[u], G.degree[v]) * noise.lognormal(0, 0.1)
    return nx_motifs.weight_zscores(G, 3, n_random=100, seed=seed, n_jobs=1, **options)


def weights_by_a_step(seed):
    return weights_by_degree(seed, lambda a, b: 5 if min(a, b) > 6 else 1)


def test_a_plain_shuffle_finds_the_degrees_in_weights():
    assert weights_by_degree(1, null_model="shuffle").q["triangle"] < 0.05


def random_graph(seed, planted=()):
    G = nx.gnm_random_graph(30, 60, seed)
    G.add_edges_from(planted)
    return nx_motifs.motif_zscores(
        G, 3, null_model="erdos_renyi", n_random=200, seed=seed
    ).summary()


def random_nodes(seed, planted=()):
    G = nx.gnm_random_graph(20, 40, seed)
    G.add_edges_from(planted)
    return nx_motifs.node_zscores(G, motifs="triangle", n_random=400, seed=seed)


@pytest.mark.parametrize(
    "run",
    [
        random_signs,
        random_weights,
        weights_by_degree,
        weights_by_a_step,
        random_graph,
        random_nodes,
    ],
)
def test_signs_weights_and_nodes_that_are_random_are_seldom_found(run):
    n_runs = 6 if run is random_nodes else 2 * RUNS
    found = sum((run(seed).q < 0.05).any() for seed in range(n_runs))
    assert found <= binom.ppf(0.98, n_runs, 0.05)


def test_planted_signs_weights_and_nodes_are_found():
    loops = nx_motifs.occurrence_table(WIRING, "ffl").head(40)
    ends = ("regulator", "intermediate"), ("regulator", "target"), ("intermediate", "target")
    arcs = [arc for u, v in ends for arc in zip(loops[u], loops[v], strict=True)]
    clique = [*nx.complete_graph([0, *range(30, 35)]).edges]
    assert random_signs(1, arcs).verdict["C1-FFL"] == "motif"
    assert random_weights(1, arcs).query("q < 0.05 and z > 0").index.tolist() == ["ffl"]
    assert random_graph(1, clique).query("q < 0.05 and z > 0").index.tolist() == ["triangle"]
    assert set(random_nodes(1, clique).query("q < 0.05").node) >= set(range(30, 35))
