"""The null model that keeps the wiring, and deals out colours and attributes."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from example_graphs import data_file, small_graphs
from hypothesis import assume, given
from scipy.stats import chisquare

import nx_motifs

COLORS = dict(node_color="color", edge_color="color")


def colors_by_group(G):
    group = dict(G.nodes(data="group"))
    pair = tuple if G.is_directed() else frozenset
    return (
        Counter((data["group"], data["color"]) for data in G.nodes.values()),
        Counter((pair((group[u], group[v])), color) for u, v, color in G.edges(data="color")),
    )


@pytest.mark.bounds
@given(small_graphs(most=12, node_colors="ab", edge_colors="+-?"))
def test_the_wiring_stays_and_each_group_keeps_its_colours(G):
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "group")
    assume(len(colors_by_group(G)[0]) > 2)
    for R in nx_motifs.random_graphs(G, 3, null_model="shuffle", groups="group", seed=1, **COLORS):
        assert nx.utils.edges_equal(R.edges, G.edges) and R.adj.keys() == G.adj.keys()
        assert all(R.has_edge(*edge) for edge in G.edges)
        assert colors_by_group(R) == colors_by_group(G)


def test_every_dealing_is_equally_likely_and_the_arcs_of_a_mutual_edge_part():
    G = nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 0)])
    nx.set_edge_attributes(G, dict(zip(G.edges, "+--?", strict=True)), "color")
    nx.set_node_attributes(G, dict(enumerate("aab")), "color")
    dealt = Counter(
        (*(R.edges[edge]["color"] for edge in G.edges), *dict(R.nodes(data="color")).values())
        for R in nx_motifs.random_graphs(G, 1800, null_model="shuffle", seed=1, **COLORS)
    )
    assert len(dealt) == 12 * 3
    assert chisquare(list(dealt.values())).pvalue > 0.01


def by_hand(G, seed):
    """Deal out the whole records of the nodes, of the edges, and of the self-loops."""
    generator = random.Random(seed)
    edges = [[data for u, v, data in G.edges(data=True) if (u == v) == x] for x in (False, True)]
    for records in list(G.nodes.values()), *edges:
        dealt = generator.sample([dict(data) for data in records], len(records))
        for data, new in zip(records, dealt, strict=True):
            data.update(new)
    return G


def test_what_queries_ask_about_is_dealt_as_a_plain_function_would_deal_it():
    G = nx.gnm_random_graph(30, 120, 1, directed=True)
    G.add_edges_from((node, node) for node in range(12))
    nx.set_node_attributes(G, {v: dict(kind="ab"[v < 10], old=v < 14) for v in G})
    nx.set_edge_attributes(G, {(u, v): u + v for u, v in G.edges}, "score")
    weak = {"score": lambda score: score < 12}
    queries = [
        nx_motifs.Query("a -> b", where={"a": {"kind": "b", "old": True}, "b": {"kind": "b"}}),
        nx_motifs.Query("a -> b -> c", where={("a", "b"): weak, ("b", "c"): weak}),
        nx_motifs.Query("a -> a, a -> b", where={("a", "a"): weak}, induced=False),
    ]
    ours, theirs = (
        nx_motifs.motif_zscores(G, motifs=queries, null_model=model, n_random=400, seed=1).summary()
        for model in ("shuffle", by_hand)
    )
    assert (ours["std"] > 0).all()
    assert (abs(ours.expected - theirs.expected) < 4 * theirs["std"] * (2 / 400) ** 0.5).all()
    assert np.allclose(ours["std"], theirs["std"], rtol=0.25)


def test_a_run_counts_the_graphs_that_random_graphs_yields_on_any_number_of_threads():
    G = nx.karate_club_graph()
    options = dict(null_model="shuffle", node_color="club", seed=3)
    counts = [
        nx_motifs.census(R, 3, node_color="club") for R in nx_motifs.random_graphs(G, 30, **options)
    ]
    for n_jobs in 1, 2:
        table = nx_motifs.motif_zscores(G, 3, n_random=30, n_jobs=n_jobs, **options).summary()
        means = [np.mean([each.get(name, 0) for each in counts]) for name in table.index]
        assert np.allclose(table.expected, means)


@pytest.mark.parametrize(
    ("name", "counts", "means", "spreads"),
    [
        (
            "network_tf_gene.txt",
            [335, 246, 55, 88, 163, 149, 91, 72],
            [182, 137, 137, 137, 158, 119, 158, 158],
            [27, 24, 22, 24, 25, 21, 24, 27],
        ),
        (
            "trrust_rawdata.human.tsv",
            [382, 99, 88, 47, 139, 64, 62, 84],
            [176, 60, 60, 60, 103, 35, 103, 103],
            [27, 13, 11, 13, 16, 9, 17, 21],
        ),
    ],
)
def test_signed_loops_against_shuffled_signs(name, counts, means, spreads):
    G = nx_motifs.read_network(data_file(f"formats/{name}"), known_signs="trrust" in name)
    scores = nx_motifs.motif_zscores(
        G, motifs="signed-ffl", edge_color="sign", null_model="shuffle", seed=1
    )
    table = scores.summary()
    assert table["count"].tolist() == counts
    assert np.allclose(table.expected, means, atol=3)
    assert np.allclose(table["std"], spreads, atol=2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (dict(k=3), "nothing to shuffle; name an attribute with node_color= or edge_color="),
        (dict(motifs="a -- b -- c"), "nothing to shuffle; name an attribute"),
        (dict(k=3, node_color="species"), "all nodes are alike .* an attribute that varies"),
        (dict(k=3, node_color="club", groups="club"), "within each group.* larger groups"),
        (dict(k=3, node_color="club", rewiring="compiled"), "rewiring has no meaning"),
    ],
)
def test_nothing_to_shuffle_is_an_error(options, words):
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, "human", "species")
    with pytest.raises(ValueError, match=words):
        nx_motifs.motif_zscores(G, null_model="shuffle", **options)


def test_what_a_shuffle_has_no_use_for_gets_a_warning():
    G = nx.karate_club_graph()
    options = dict(null_model="shuffle", node_color="club", n_random=5)
    with pytest.warns(UserWarning, match="swaps_per_edge has no effect on null_model='shuffle'"):
        nx_motifs.motif_zscores(G, 3, swaps_per_edge=10, **options)
    with pytest.warns(UserWarning, match="node_color='club' has no effect on a query"):
        nx_motifs.motif_zscores(G, motifs="a -- b -- c", **options)


def test_among_many_graphs_one_of_a_single_colour_scores_0():
    mixed, plain = nx.karate_club_graph(), nx.path_graph(5)
    nx.set_node_attributes(plain, "Officer", "club")
    features = nx_motifs.MotifFeatures(3, "zscore", null_model="shuffle", node_color="club", seed=1)
    rows = features.fit_transform([mixed, plain])
    assert rows[0].max() > 3 and not rows[1].any()
