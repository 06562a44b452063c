"""Shuffled colours on one wiring, whose occurrences are listed once."""

import pickle
from collections import Counter
from dataclasses import replace

import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.engines import recoloring
from nx_motifs.counting.engines.counter import Series, forced
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.engines.recoloring import Recoloring
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.graphs.network import Wiring, as_network, to_networkx
from nx_motifs.runtime.runner import Runner

SHUFFLE = {"null_model": "shuffle", "node_color": "type", "seed": 1}


def tissue(n_types=8):
    G = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(50, 90))
    types = np.random.default_rng(1).integers(n_types, size=len(G)).tolist()
    nx.set_node_attributes(G, dict(enumerate(types)), "type")
    return G


@pytest.mark.bounds
@given(small_graphs(most=7, node_colors="abc", edge_colors="+-"), st.integers(3, 5), st.booleans())
def test_each_colouring_equals_brute_force(G, k, with_edge_colors):
    colors = {"node_color": "color", "edge_color": "color" if with_edge_colors else None}
    k = min(k, 4) if with_edge_colors and G.is_directed() else k  # Five have too many cells.
    network = as_network(G, **colors)
    wiring, shuffle = Wiring(network.edges), np.random.default_rng(1).permutation
    shuffled = [network.edges._replace(colors=shuffle(network.edges.colors)) for _ in range(3)]
    networks = [replace(network, edges=edges, wiring=wiring) for edges in shuffled]
    with forced(Recoloring) as jobs:
        censuses = list(Series(k, 1).count(networks, Runner(1)))
    assert jobs
    found = [
        dict(zip(patterns.take(row > 0).motifs(), row[row > 0], strict=True))
        for patterns, counts in censuses
        for row in counts
    ]
    graphs = [to_networkx(one, **colors) for one in networks]
    assert found == [
        Counter(
            nx_motifs.Motif.from_graph(H.subgraph(s), **colors) for s in naive.occurrences(H, k)
        )
        for H in graphs
    ]


@pytest.fixture
def listings(monkeypatch):
    made, by_shape = [], recoloring._by_shape
    monkeypatch.setattr(recoloring, "_by_shape", lambda *given: made.append(1) or by_shape(*given))
    return made


def test_a_tissue_is_listed_once_for_all_threads_and_scores_the_same(listings):
    G = tissue()
    scores = nx_motifs.motif_zscores(G, 4, n_random=30, n_jobs=2, **SHUFFLE)
    assert len(listings) == 1
    with forced(WalkByPairs):
        walked = nx_motifs.motif_zscores(G, 4, n_random=30, **SHUFFLE)
    assert scores.to_pandas().equals(walked.to_pandas())


def test_formulas_keep_a_graph_with_hubs_and_few_colours(listings):
    G = nx.barabasi_albert_graph(2000, 8, 1)
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "type")
    nx_motifs.motif_zscores(G, 4, n_random=4, **SHUFFLE)
    assert not listings


def test_the_walk_keeps_a_graph_whose_colourings_outnumber_its_occurrences(listings):
    G = nx.gnm_random_graph(100, 200, 1, directed=True)
    nx.set_node_attributes(G, {node: node % 4 for node in G}, "type")
    nx_motifs.motif_zscores(G, 5, n_random=4, **SHUFFLE)
    assert not listings


def test_a_list_that_does_not_fit_leaves_the_work_to_another_engine(listings):
    G = tissue(3)
    tight = nx_motifs.motif_zscores(G, 5, n_random=4, max_memory=16e6, n_jobs=1, **SHUFFLE)
    assert listings
    assert tight.to_pandas().equals(
        nx_motifs.motif_zscores(G, 5, n_random=4, **SHUFFLE).to_pandas()
    )


def test_a_wiring_holds_only_for_its_own_edges_in_any_process():
    network = as_network(nx.karate_club_graph())
    network = pickle.loads(pickle.dumps(replace(network, wiring=Wiring(network.edges))))
    assert Prepared(network).wiring is network.wiring
    assert Prepared(network.with_edges(network.edges.first > 0)).wiring is None
