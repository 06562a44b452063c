import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import small_graphs
from hypothesis import given
from realisations import as_key, colored_degrees

import nx_motifs

KARATE = nx.karate_club_graph()


@pytest.mark.filterwarnings("ignore:G can barely be rewired", "ignore:.*could not reach")
@given(small_graphs(most=16, node_colors="abc"))
def test_each_node_keeps_its_degree_towards_each_group(G):
    for model in (None, "degree", "triads"):
        for R in nx_motifs.random_graphs(G, 2, null_model=model, groups="color", seed=1):
            assert dict(R.nodes(data="color")) == dict(G.nodes(data="color"))
            assert colored_degrees(R) == colored_degrees(G)


def test_there_may_be_more_groups_than_colors_and_of_any_type():
    G = nx.planted_partition_graph(300, 8, 0.5, 0, seed=1)
    nx.set_node_attributes(G, {node: frozenset([node // 8]) for node in G}, "color")
    (R,) = nx_motifs.random_graphs(G, 1, groups="color", seed=1)
    assert colored_degrees(R) == colored_degrees(G)
    assert len(as_key(R) & as_key(G)) < 0.8 * len(as_key(G))


@pytest.mark.parametrize("model", ["connected", "bipartite"])
def test_groups_combine_with_other_models(model):
    G = nx.davis_southern_women_graph()
    nx.set_node_attributes(G, {node: i % 2 for i, node in enumerate(G)}, "color")
    for R in nx_motifs.random_graphs(G, 5, null_model=model, groups="color", seed=1):
        assert colored_degrees(R) == colored_degrees(G)
        assert (nx.is_connected if model == "connected" else nx.is_bipartite)(R)
        assert as_key(R) != as_key(G)


def test_an_igraph_graph_has_groups_too():
    ours, theirs = (
        nx_motifs.motif_zscores(G, 3, n_random=20, groups="club", seed=1)
        for G in (KARATE, igraph.Graph.from_networkx(KARATE))
    )
    assert ours == theirs != nx_motifs.motif_zscores(KARATE, 3, n_random=20, seed=1)


def with_club(value):
    G = KARATE.copy()
    G.nodes[5]["club"] = value
    return G


@pytest.mark.parametrize(
    ("G", "options", "error", "message"),
    [
        (KARATE, dict(groups="Club"), ValueError, r"node 0 has no such attribute \(it has 'club'"),
        (KARATE, dict(groups={0: "a"}), TypeError, "name of an attribute"),
        (with_club(np.nan), dict(groups="club"), ValueError, "node 5 has the value nan"),
        (with_club(pd.NA), dict(groups="club"), ValueError, "node 5 has the value <NA>"),
        (with_club(["a"]), dict(groups="club"), ValueError, "one group"),
        (nx.to_scipy_sparse_array(KARATE), dict(groups="club"), ValueError, "no attributes"),
        (KARATE, dict(groups="club", rewiring="igraph"), ValueError, "cannot keep groups"),
        (KARATE, dict(groups="club", null_model=lambda G, seed: G), ValueError, "no meaning"),
    ],
)
def test_bad_groups_are_refused(G, options, error, message):
    with pytest.raises(error, match=message):
        nx_motifs.motif_zscores(G, 16, **options)
