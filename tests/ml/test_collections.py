"""Lists of graphs, which are counted in batches, against each graph counted alone."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sklearn
from example_graphs import by_edge_index, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from naive import orca
from scipy.sparse import csr_array
from sklearn.base import clone

import nx_motifs
from nx_motifs import MotifFeatures, OrbitFeatures
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines import counter
from nx_motifs.counting.graphlets import orca_orbits

KARATE = nx.karate_club_graph()
COLOR = st.sampled_from([None, "color"])
LISTS = st.booleans().flatmap(
    lambda directed: st.lists(
        small_graphs(directed, node_colors="ab", edge_colors="+-"), min_size=1, max_size=4
    )
)


def colored(G, colors):
    nx.set_node_attributes(G, dict(zip(G, colors, strict=True)), "color")
    return G


@settings(max_examples=40)
@given(LISTS, COLOR, COLOR, st.sampled_from(["count", "concentration"]))
def test_coloured_rows_are_each_graphs_census(graphs, node_color, edge_color, kind):
    colors = dict(node_color=node_color, edge_color=edge_color)
    graphs.append(nx.create_empty_copy(graphs[0]))
    features = MotifFeatures((2, 3, 4, 5), kind, **colors)
    found = features.fit_transform(graphs)
    names = features.get_feature_names_out()
    assert features.motifs_ == sorted(set(features.motifs_))
    for G, row in zip(graphs, found, strict=True):
        tables = [nx_motifs.census(G, k, **colors).to_pandas()[kind] for k in (2, 3, 4, 5)]
        assert dict(zip(names[row > 0], row[row > 0], strict=True)) == pd.concat(tables).to_dict()
    sparse = features.set_params(sparse_output=True).transform(graphs)
    assert isinstance(sparse, csr_array)
    np.testing.assert_array_equal(sparse.toarray(), found)


@settings(max_examples=30)
@given(LISTS, COLOR, COLOR, st.sampled_from(["node", "edge"]), st.sampled_from([(2, 4), (3, 6)]))
def test_orbit_rows_are_each_graphs_profile(graphs, node_color, edge_color, by, sizes):
    colors = dict(node_color=node_color, edge_color=edge_color)
    graphs.insert(1, type(graphs[0])())
    features = OrbitFeatures(sizes, by, **colors)
    arrays = features.fit_transform(graphs)
    assert clone(features).fit(graphs).columns_ == features.columns_
    for G, array in zip(graphs, arrays, strict=True):
        assert len(array) == (len(G) if by == "node" else G.number_of_edges())
        expected = {}
        for k in sizes:
            profile = (
                nx_motifs.orbit_profile(G, k, **colors)
                if by == "node"
                else nx_motifs.edge_profile(G, k, orbits=True, **colors)
            )
            expected |= zip(profile.columns, np.asarray(profile).T.tolist(), strict=True)
        columns = zip(features.columns_, array.T.tolist(), strict=True)
        assert {column: counts for column, counts in columns if any(counts)} == expected


@pytest.mark.parametrize("by", ["node", "edge"])
def test_orbits_of_many_batches_are_orcas(by, monkeypatch):
    monkeypatch.setattr(counter, "_NODES_PER_UNION", 600)
    graphs = [nx.gnm_random_graph(12 + seed % 9, 45, seed) for seed in range(90)]
    graphs.insert(40, nx.gnm_random_graph(600, 1500, 1))
    sizes = range(2 if by == "node" else 3, 6)
    features = OrbitFeatures(sizes, by, n_jobs=2).fit(graphs[:1])
    order = [features.columns_.index(c) for c in orca_orbits(5, By(by))]
    theirs = getattr(orca(), f"batched_{by}_orbit_counts")(graphs, 5)
    for ours, expected in zip(features.transform(graphs), theirs, strict=True):
        np.testing.assert_array_equal(ours[:, order], expected)


def test_rows_follow_the_columns_of_edge_index():
    graphs = [nx.DiGraph([(0, 1), (2, 1), (1, 0)]), nx.path_graph(3).to_directed()]
    features = OrbitFeatures(3, "edge")
    expected = features.fit_transform(graphs)
    given = [by_edge_index(G) for G in graphs]  # The second is symmetric, and goes with the first.
    for G in given:
        G.edge_index = G.edge_index[:, ::-1]
    for ours, theirs in zip(features.fit_transform(given), expected, strict=True):
        np.testing.assert_array_equal(ours, theirs[::-1])
    (alone,) = features.fit_transform(given[1:])
    assert (features.directed_, alone.tolist()) == (False, [[1, 0]] * 4)


def test_graphs_may_have_more_colours_together_than_one_may():
    graphs = [colored(nx.path_graph(3), [i, i + 1, i]) for i in range(100)]
    found = MotifFeatures(3, node_color="color").fit_transform(graphs)
    assert found.shape == (100, 100)
    assert (found.sum(axis=0) == 1).all()
    assert (found.sum(axis=1) == 1).all()


def test_colours_that_are_equal_as_numbers_stay_apart():
    graphs = [colored(nx.path_graph(2), [value] * 2) for value in (1, True, "1")]
    assert MotifFeatures(2, node_color="color").fit_transform(graphs).shape == (3, 3)


def test_counts_that_overflow_only_together():
    stars = [nx.star_graph(500)] * 3
    found = MotifFeatures(10, "count").fit_transform(stars)
    assert found.tolist() == [[nx_motifs.census(stars[0], 10).total]] * 3
    assert found.sum(dtype=float) > 2**63


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("node_color", [None, "color"])
def test_z_scores_of_several_sizes_are_each_runs(directed, node_color, monkeypatch):
    graphs = [colored(nx.gnm_random_graph(20, 45, s, directed), "ab" * 10) for s in range(2)]
    features = MotifFeatures((3, 4), "zscore", node_color=node_color, n_random=70, seed=1)
    found = features.fit_transform(graphs)
    monkeypatch.setattr(counter, "_MOST_JOINED_OF_A_SERIES", 0)
    options = dict(n_random=70, rewiring="compiled", seed=features.seed_, node_color=node_color)
    for G, row in zip(graphs, found, strict=True):
        scores = {m: z for k in (3, 4) for m, z in nx_motifs.motif_zscores(G, k, **options).items()}
        expected = [scores.get(motif, 0) for motif in features.motifs_]
        assert row == pytest.approx(np.nan_to_num(expected, posinf=70**0.5, neginf=-(70**0.5)))


def test_an_unseen_pattern_is_ignored_and_an_empty_list_has_no_rows():
    seen, unseen = colored(nx.path_graph(3), "aaa"), colored(nx.path_graph(4), "aaab")
    features = pickle.loads(pickle.dumps(OrbitFeatures(3, node_color="color").fit([seen])))
    assert features.transform([unseen])[0].tolist() == [[1, 0], [0, 1], [1, 0], [0, 0]]
    assert features.transform([]) == []
    shares = MotifFeatures(3, "concentration", node_color="color").fit([seen])
    assert shares.transform([unseen]).tolist() == [[0.5]]
    for kind in ("count", "concentration", "zscore"):
        assert MotifFeatures(kind=kind).fit([KARATE]).transform([]).shape == (0, 8)


def test_a_list_of_arrays_stays_one_whatever_output_is_configured():
    with sklearn.config_context(transform_output="pandas"):
        (array,) = OrbitFeatures().fit_transform([KARATE])
    assert array.shape == (34, 14)


@pytest.mark.parametrize("transformer", [MotifFeatures, OrbitFeatures])
def test_errors_name_the_graph(transformer):
    good = by_edge_index(KARATE)
    bad = by_edge_index(KARATE)
    bad.num_nodes = 30
    lacking = [colored(nx.path_graph("xy"), "ab")] * 5 + [nx.path_graph("xy")]
    for X, options, message in [
        ([], {}, "X is empty"),
        ([good, KARATE, nx.DiGraph()], {}, r"X\[2\] is directed, and X\[1\] is not"),
        ([good, bad], {}, r"X\[1\]: column \d+ of edge_index"),
        (lacking, {"node_color": "color"}, r"X\[5\]: .*node 'x' has no such attribute"),
    ]:
        with pytest.raises(ValueError, match=message):
            transformer(**options).fit(X)
    with pytest.raises(TypeError, match=r"pass \[G\]"):
        transformer().fit(good)
