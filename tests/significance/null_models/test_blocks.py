"""Swaps in blocks, which only large graphs get, are tested here on small ones."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from example_graphs import network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from realisations import as_key, colored_degrees, realisations
from scipy.stats import chisquare

import nx_motifs
from nx_motifs.graphs.network import as_network, plain_network, to_networkx
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models import swaps
from nx_motifs.significance.null_models.pools import Pools


def pools_of(arrays, by_arc=False):
    return Pools(arrays, arrays.edges.colors.astype(int), by_arc)


def shuffled(pools, groups, seed, swaps_per_edge=3):
    table = pools.table.copy()
    table["trials"] = swaps_per_edge * table["members"]
    edges = swaps.shuffle_in_blocks(pools, pools.edges, table, groups, seed, Control())
    return pools.network_of(edges)


@pytest.mark.bounds
@given(small_graphs(most=20, node_colors="ab", edge_colors="+-"), st.integers(1, 4), st.booleans())
def test_colored_degrees_are_kept_and_no_edge_is_doubled(G, groups, by_arc):
    G.add_edge(0, 1, color="+")
    pools = pools_of(as_network(G, "color", "color"), by_arc and G.is_directed())
    made = shuffled(pools, groups, 1)
    R = to_networkx(made, "color", "color")
    assert len(made.arcs()[0]) == len(R.edges) == len(G.edges)
    assert (colored_degrees(R), nx.number_of_selfloops(R)) == (colored_degrees(G), 0)
    if G.is_directed() and not by_arc:
        assert nx.reciprocity(R) == nx.reciprocity(G)


@pytest.mark.parametrize(
    ("G", "model"),
    [
        (nx.cycle_graph(5), "degree"),
        (nx.cycle_graph(4, nx.DiGraph), "degree"),
        (nx.DiGraph([(0, 1), (1, 0), (2, 3), (3, 2), (0, 2), (4, 5)]), "mutual"),
    ],
)
def test_every_graph_is_drawn_equally_often(G, model):
    every = realisations(G, model)
    G = nx.compose(G, nx.empty_graph(12, type(G)))  # so that a group can hold a whole rotation
    pools = pools_of(as_network(G), G.is_directed() and model == "degree")
    drawn = (shuffled(pools, 2, seed, 200) for seed in range(15 * len(every)))
    seen = Counter(as_key(to_networkx(R)) for R in drawn)
    assert set(seen) == set(every)
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_a_real_network_has_the_means_of_the_plain_chain(monkeypatch):
    G, n = network("wiki_vote"), 30
    options = dict(n_random=n, statistic="count")
    plain = nx_motifs.motif_zscores(G, 3, seed=1, swaps_per_edge=10, **options).to_pandas()
    monkeypatch.setattr(swaps, "_LEAST_EDGES", 0)
    monkeypatch.setattr(swaps, "_LEAST_GROUPS", 2)
    assert swaps.groups_for(pools_of(as_network(G))) >= 2
    found = nx_motifs.motif_zscores(G, 3, seed=2, **options).to_pandas().loc[plain.index]
    noise = np.hypot(plain["std"], found["std"]) / n**0.5
    assert (abs(found["expected"] - plain["expected"]) <= 4 * noise).all()


def large(hub=0, rare=0):
    tails, heads = np.random.default_rng(1).integers(100_000, size=(2, 600_000))
    tails[:hub] = 0
    tails, heads = np.append(tails, heads[:rare]), np.append(heads, tails[:rare])  # mutual edges
    arrays = plain_network(range(100_000), tails, heads, True)
    return arrays if rare else arrays.with_edges(arrays.edges.links < 3)


def test_only_large_graphs_without_a_rare_pool_or_a_ruling_hub_get_blocks():
    assert swaps.groups_for(pools_of(large())) == 34
    assert swaps.groups_for(pools_of(large().with_edges(slice(499_999)))) == 0
    assert swaps.groups_for(pools_of(large(hub=50_000))) == 0
    assert swaps.groups_for(pools_of(large(rare=100))) == 0


def test_a_large_graph_is_rewired_alike_from_a_seed():
    rewirer = swaps.Rewirer(pools := pools_of(large()), 3)
    first, again, other = (rewirer.shuffle(pools.edges, seed, Control()) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()
    assert pools.in_place(first).mean() == pytest.approx(np.exp(-6), abs=0.002)
    assert (pools.network_of(first).degrees() == pools.network.degrees()).all()
