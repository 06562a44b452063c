import random
import re
import warnings
from collections import Counter
from itertools import islice

import networkx as nx
import pytest
from example_graphs import network
from realisations import KINDS, as_key, realisations, small_cases
from scipy.stats import chi2, chisquare

import nx_motifs


@pytest.mark.parametrize("kind", KINDS)
def test_small_graphs_reach_every_realisation_evenly(kind):
    statistic = freedom = 0
    for G, options, every in islice(small_cases(kind, seed=1, most=24), 16):
        made = nx_motifs.random_graphs(G, 25 * len(every), seed=1, n_jobs=1, **options)
        seen = Counter(map(as_key, made))
        assert set(seen) == set(every)
        fit = chisquare(list(seen.values()))
        assert fit.pvalue > 1e-5
        statistic += fit.statistic
        freedom += len(every) - 1
    assert chi2.sf(statistic, freedom) > 1e-3


def test_the_search_for_realisations_finds_the_known_numbers():
    assert len(realisations(nx.cycle_graph(5), "degree")) == 12
    assert len(realisations(nx.cycle_graph(4, nx.DiGraph), "degree")) == 9  # derangements
    assert len(realisations(nx.cycle_graph(4, nx.DiGraph), "mutual")) == 6
    regular_tournament = nx.DiGraph([(u, (u + gap) % 5) for u in range(5) for gap in (1, 2)])
    assert len(realisations(regular_tournament, "mutual")) == 24


def test_nodes_without_edges_do_not_make_a_graph_large():
    G = nx.empty_graph(500)
    for color, edges in zip(
        "abc", ([(0, 1), (2, 3)], [(0, 2), (1, 3)], [(0, 3), (1, 2)]), strict=True
    ):
        G.add_edges_from([(100 * u, 100 * v) for u, v in edges], color=color)
    assert len(set(map(as_key, nx_motifs.random_graphs(G, 100, edge_color="color", seed=1)))) == 6


@pytest.mark.parametrize("G", [nx.karate_club_graph(), nx.gnm_random_graph(900, 3000, 1, True)])
def test_too_few_swaps_get_a_warning(G):
    with pytest.warns(UserWarning, match="have not mixed.*try swaps_per_edge=3"):
        nx_motifs.motif_zscores(G, 3, n_random=2, swaps_per_edge=0.3)


def test_chains_that_have_mixed_get_none():
    graphs = [network(name) for name in ("yeast", "celegans", "y2k", "ecoli_transcription")]
    graphs += [nx.gnm_random_graph(n, 2 * n, n, n % 2) for n in range(7, 60)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for G in graphs:
            nx_motifs.random_graphs(G, 1)
    assert caught == []


def barely_rewired(G, seed):
    return nx.double_edge_swap(G, len(G.edges) // 12, 10**4, seed)


@pytest.mark.parametrize("function", [barely_rewired, lambda G, seed: G])
def test_a_function_that_leaves_most_edges_in_place_is_reported(function):
    G = nx.les_miserables_graph()
    said = r"leaves (8\d|100)% of G's edges in place"
    with pytest.warns(UserWarning, match=said):
        scores = nx_motifs.motif_zscores(G, 3, null_model=function, n_random=2, seed=1)
    assert re.search(said, str(scores))
    with pytest.warns(UserWarning, match=said):
        assert re.search(
            said, nx_motifs.node_zscores(G, 3, null_model=function, n_random=2).attrs["notes"][1]
        )


def test_a_function_that_mixes_or_deals_out_colours_is_not():
    def dealt(G, seed):
        clubs = random.Random(seed).sample([club for _, club in G.nodes(data="club")], len(G))
        nx.set_node_attributes(G, dict(enumerate(clubs)), "club")
        return G

    def dense(G, seed):
        return nx.gnp_random_graph(30, 0.8, seed)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        nx_motifs.random_graphs(nx.karate_club_graph(), 1, null_model=dealt, node_color="club")
        nx_motifs.random_graphs(dense(None, 1), 1, null_model=dense)
    assert caught == []
