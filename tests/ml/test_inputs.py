"""What users of PyTorch and pandas pass, and the sizes and outputs that they ask for."""

import pickle
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import by_edge_index, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Motif, MotifFeatures, NodeMotifFeatures, OrbitFeatures, Query

KARATE = nx.karate_club_graph()
GRAPHS = [nx.path_graph(4), nx.complete_graph(4), nx.wheel_graph(6)]


class Subset:
    """As PyTorch's: it has a length and items, but no iterator."""

    def __len__(self):
        return len(GRAPHS)

    def __getitem__(self, i):
        return by_edge_index(GRAPHS[i % len(GRAPHS)])


class Batch:
    """As PyTorch Geometric's: it also looks like the one graph that is their union."""

    def __init__(self):
        vars(self).update(vars(by_edge_index(nx.disjoint_union_all(GRAPHS))))

    def to_data_list(self):
        return list(map(by_edge_index, GRAPHS))


class Tensor:
    """As PyTorch's: its items are tensors too, which hash by identity."""

    def __init__(self, values):
        self._values = np.asarray(values)
        self.shape = self._values.shape

    def __iter__(self):
        return map(Tensor, self._values)

    def detach(self):
        return self

    def tolist(self):
        return self._values.tolist()


@pytest.mark.parametrize("kind", [Subset, Batch])
def test_a_subset_or_a_batch_is_a_list_of_graphs(kind):
    assert np.array_equal(*(MotifFeatures().fit_transform(X) for X in (kind(), GRAPHS)))
    assert all(map(np.array_equal, *(OrbitFeatures().fit_transform(X) for X in (kind(), GRAPHS))))
    assert nx_motifs.graphlet_distances(kind()).equals(nx_motifs.graphlet_distances(GRAPHS))


def test_batches_in_a_list_are_not_taken_for_single_graphs():
    with pytest.raises(TypeError, match=r"holds batches .* pass a loader's dataset"):
        MotifFeatures().fit_transform([Batch(), Batch()])


def test_an_attribute_of_one_column_is_one_value_for_each_edge():
    G = by_edge_index(KARATE)
    G.edge_attr = np.array([[w] for *_, w in KARATE.to_directed().edges(data="weight")], float)

    def results(G, name):
        strong = Query("a -- b -- c", where={("a", "b"): {name: lambda w: w > 3}})
        return [
            nx_motifs.census(G, 3, edge_color=name).to_dict(),
            nx_motifs.census(G, motifs=strong).total,
            nx_motifs.occurrence_table(G, "triangle", weight=name).intensity.sum().round(6),
        ]

    assert results(G, "edge_attr") == results(KARATE, "weight")


def test_nodes_may_be_given_by_a_mask_or_a_tensor():
    features = NodeMotifFeatures(KARATE, 3, "orbit").fit()
    expected = features.transform([2, 5, 33])
    mask = np.isin(np.arange(34), [2, 5, 33])
    for X in (
        mask,
        mask.tolist(),
        mask[:, None],
        Tensor(mask),
        pd.Series(mask).iloc[np.r_[0:6, 33, 6:33]],
        Tensor([2, 5, 33]),
        Tensor([[2], [5], [33]]),
        list(Tensor([2, 5, 33])),
    ):
        assert np.array_equal(features.transform(X), expected)
    with pytest.raises(ValueError, match="mask of 2 values, but the graph has 34 nodes"):
        features.transform([True, False])


@pytest.mark.parametrize("kind", ["subgraph", "orbit", "nemo"])
def test_node_features_of_several_sizes_lie_side_by_side(kind):
    G, other = nx.les_miserables_graph(), nx.wheel_graph(7)
    each = [NodeMotifFeatures(G, k, kind, n_random=100, seed=1).fit() for k in (3, 4)]
    both = NodeMotifFeatures(G, (4, 3), kind, n_random=100, seed=1).fit()
    for features in both, pickle.loads(pickle.dumps(both)):
        names = [name for one in each for name in one.get_feature_names_out()]
        assert features.get_feature_names_out().tolist() == names
        for X in list(G), other:
            assert np.array_equal(features.transform(X), np.hstack([f.transform(X) for f in each]))


def test_several_sizes_must_be_those_of_chosen_patterns():
    assert (
        NodeMotifFeatures(KARATE, (3, 4), motifs=["triangle", "paw"]).fit_transform([0])[0, 1]
        == 211
    )
    with pytest.raises(ValueError, match="leave k unset"):
        NodeMotifFeatures(KARATE, (3, 5), motifs=["triangle", "paw"]).fit()


@given(directed=st.booleans(), data=st.data())
def test_size_one_counts_the_nodes_of_each_colour(directed, data):
    graphs = data.draw(st.lists(small_graphs(directed, node_colors="CNO"), min_size=1, max_size=4))
    features = MotifFeatures((1, 2), node_color="color").set_output(transform="pandas")
    table = features.fit_transform(graphs)
    for G, (_, row) in zip(graphs, table.filter(like="node").iterrows(), strict=True):
        assert row[row > 0].to_dict() == Counter(f"node[n={c}]" for _, c in G.nodes(data="color"))
    assert pickle.loads(pickle.dumps(features)).transform(graphs).equals(table)
    assert features.motifs_ == list(map(Motif, table))


def test_size_one_without_colours_and_where_it_has_no_meaning():
    assert MotifFeatures(1).fit_transform([*GRAPHS, nx.Graph()]).tolist() == [[4], [4], [6], [0]]
    shares = MotifFeatures(1, "concentration", node_color="club").fit_transform([KARATE])
    assert shares.tolist() == [[0.5, 0.5]]
    with pytest.raises(ValueError, match="drop k=1"):
        MotifFeatures((1, 3), "zscore").fit(GRAPHS)
    with pytest.raises(ValueError, match="single node"):
        nx_motifs.census(KARATE, motifs="node")


@pytest.mark.parametrize("by", ["node", "edge"])
@pytest.mark.parametrize("asked", [{}, dict(k=(2, 3), node_color="club"), dict(motifs="cycle5")])
def test_sparse_orbit_features_equal_the_dense(by, asked):
    graphs = [KARATE, KARATE.subgraph([]), KARATE.subgraph(range(9))]
    dense = OrbitFeatures(by=by, **asked).fit_transform(graphs)
    sparse = OrbitFeatures(by=by, sparse_output=True, **asked).fit_transform(graphs)
    assert [one.toarray().tolist() for one in sparse] == [one.tolist() for one in dense]


@pytest.mark.parametrize("kind", [MotifFeatures, OrbitFeatures])
def test_a_bar_is_shown_on_request(kind, capsys):
    kind().fit_transform(GRAPHS)
    assert capsys.readouterr().err == ""
    kind(progress=True).fit_transform(GRAPHS)
    assert "graphs" in capsys.readouterr().err
