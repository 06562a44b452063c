import pickle
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import by_edge_index, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

import nx_motifs
from nx_motifs import MotifFeatures, NodeMotifFeatures

KARATE = nx.karate_club_graph()
RINGS = [nx.watts_strogatz_graph(20, 4, 0.1, seed) for seed in range(12)]
RANDOM = [nx.gnm_random_graph(20, 40, seed) for seed in range(12)]


@pytest.mark.parametrize("directed", [False, True])
@given(data=st.data())
def test_rows_are_each_graphs_census(directed, data):
    graphs = data.draw(st.lists(small_graphs(directed), min_size=1, max_size=5))
    graphs.insert(data.draw(st.integers(0, 1)), graphs[0].__class__())
    for kind in ("count", "concentration"):
        table = MotifFeatures((2, 3, 5), kind).set_output(transform="pandas").fit_transform(graphs)
        for G, (_, row) in zip(graphs, table.iterrows(), strict=True):
            expected = pd.concat([nx_motifs.census(G, k).to_pandas()[kind] for k in (2, 3, 5)])
            assert row[row > 0].to_dict() == pytest.approx(expected.to_dict())


def test_many_graphs_of_every_kind_and_threads():
    graphs = (RINGS + RANDOM) * 20
    expected = np.tile(MotifFeatures().fit_transform(graphs[:24]), (20, 1))
    mixed = [
        (G, igraph.Graph.from_networkx(G), nx.to_scipy_sparse_array(G))[i % 3]
        for i, G in enumerate(graphs)
    ]
    np.testing.assert_array_equal(MotifFeatures(n_jobs=2).fit_transform(mixed), expected)
    column = pd.DataFrame({"graph": pd.Series(graphs, dtype=object)})
    np.testing.assert_array_equal(MotifFeatures().fit_transform(column), expected)


def test_fit_fixes_the_columns():
    features = MotifFeatures(k=5).fit([nx.path_graph(6, nx.DiGraph)])
    assert features.transform(
        [nx.path_graph(7, nx.DiGraph), nx.complete_graph(6, nx.DiGraph)]
    ).tolist() == [[3], [0]]
    signed = [nx.Graph([(0, 1, {"s": a}), (1, 2, {"s": b})]) for a, b in ("++", "+-", "--")]
    features = MotifFeatures(k=3, edge_color="s").fit(signed[:2])
    assert features.get_feature_names_out().tolist() == ["path3[e=+,+]", "path3[e=-,+]"]
    assert features.transform(signed).tolist() == [[1, 0], [0, 1], [0, 0]]


def test_z_scores_are_finite_and_repeatable():
    features = MotifFeatures(3, "zscore", n_random=20).fit(RINGS[:1])
    rows = features.transform([RINGS[0], nx.star_graph(5)])
    expected = nx_motifs.motif_zscores(
        RINGS[0], 3, n_random=20, rewiring="compiled", seed=features.seed_
    )
    np.testing.assert_allclose(rows, [[expected["path3"], expected["triangle"]], [0, 0]], 1e-12)
    steady = MotifFeatures(3, "zscore", n_random=25, null_model=lambda G, seed: nx.path_graph(3))
    assert steady.fit_transform([nx.cycle_graph(3)]).tolist() == [[-5, 5]]


def test_a_grid_search_over_a_pipeline():
    pipeline = make_pipeline(MotifFeatures(), StandardScaler(), LogisticRegression())
    grid = {"motiffeatures__k": [3, (3, 4)], "motiffeatures__kind": ["count", "concentration"]}
    search = GridSearchCV(pipeline, grid, cv=3, error_score="raise").fit(
        RINGS + RANDOM, [0] * 12 + [1] * 12
    )
    assert search.best_score_ > 0.9
    assert pickle.loads(pickle.dumps(search)).predict([RINGS[0], RANDOM[0]]).tolist() == [0, 1]


@pytest.mark.parametrize(
    "estimator",
    [MotifFeatures(), nx_motifs.OrbitFeatures(), NodeMotifFeatures(KARATE)],
    ids=["graphs", "orbits", "nodes"],
)
def test_scikit_learns_checks_that_need_no_data(estimator):
    for check in (
        "no_attributes_set_in_init",
        "get_params_invariance",
        "set_params",
        "estimator_cloneable",
        "estimator_repr",
        "mixin_order",
        "valid_tag_types",
        "estimator_tags_renamed",
        "parameters_default_constructible",
        "do_not_raise_errors_in_init_or_set_params",
        "transformers_unfitted",
    ):
        getattr(estimator_checks, f"check_{check}")(type(estimator).__name__, estimator)
    with pytest.raises(NotFittedError):
        clone(estimator).transform([])


@pytest.mark.parametrize("kind", ["subgraph", "orbit"])
def test_node_rows_are_the_profiles(kind):
    G = nx.grid_2d_graph(3, 4)
    expected, nodes = getattr(nx_motifs, f"{kind}_profile")(G, 4).to_pandas(), [(2, 1), (0, 0)]
    features = pickle.loads(pickle.dumps(NodeMotifFeatures(G, kind=kind).fit(nodes)))
    assert features.get_feature_names_out().tolist() == list(expected.columns)
    for X in (nodes, pd.Series(nodes), pd.DataFrame({"node": nodes}), np.array(nodes)):
        assert features.transform(X).tolist() == expected.iloc[[9, 0]].to_numpy().tolist()


def test_node_features_in_cross_validation():
    G = nx.les_miserables_graph()
    pipeline = make_pipeline(NodeMotifFeatures(G, 3, n_random=100, seed=1), LogisticRegression())
    labels = [t > 10 for t in nx.triangles(G).values()]
    assert cross_val_score(pipeline, list(G), labels, cv=3, error_score="raise").mean() > 0.9


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: MotifFeatures().fit([KARATE, nx.DiGraph()]), ValueError, r"X\[1\] is directed"),
        (
            lambda: MotifFeatures().fit([KARATE]).transform([nx.DiGraph()]),
            ValueError,
            "what fit saw",
        ),
        (lambda: MotifFeatures().fit(KARATE), TypeError, r"pass \[G\]"),
        (lambda: MotifFeatures().fit([KARATE, 3]), TypeError, r"X\[1\] is a int"),
        (lambda: MotifFeatures().fit([]), ValueError, "empty"),
        (lambda: MotifFeatures(kind="z").fit([KARATE]), ValueError, "'zscore'"),
        (lambda: MotifFeatures(k=(3, 20)).fit([KARATE]), ValueError, "from 1 to 16"),
        (
            lambda: NodeMotifFeatures(KARATE, kind="orbit").fit_transform(["0"]),
            ValueError,
            "not nodes of the graph: '0'",
        ),
        (lambda: NodeMotifFeatures(KARATE, motifs=[]).fit(), ValueError, "no motif"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("statistic", ["count", "concentration"])
def test_z_scores_are_of_the_chosen_statistic(statistic):
    G = nx.les_miserables_graph()
    features = nx_motifs.MotifFeatures(4, "zscore", statistic=statistic, seed=1)
    row = dict(
        zip(features.fit([G]).get_feature_names_out(), features.transform([G])[0], strict=True)
    )
    assert (row["star4"] > 0) == (statistic == "concentration")
    scores = nx_motifs.motif_zscores(G, 4, statistic=statistic, rewiring="compiled", seed=1)
    assert row == pytest.approx({motif.name: z for motif, z in scores.items()}, rel=0.25, abs=0.3)
    with pytest.raises(ValueError, match="statistic must be one of"):
        features.set_params(statistic="mean").fit([G])


def test_another_graph_gets_its_own_node_features():
    other = nx.path_graph(4)  # Its nodes are also the karate club's.
    for kind, motifs in ("subgraph", None), ("orbit", None), ("nemo", ["triangle", "path3"]):
        features = NodeMotifFeatures(KARATE, 3, kind, motifs=motifs).fit()
        np.testing.assert_array_equal(features.transform(KARATE), features.transform(list(KARATE)))
        count = nx_motifs.orbit_profile if kind == "orbit" else nx_motifs.subgraph_profile
        names = features.get_feature_names_out()
        expected = count(other, 3).to_pandas().reindex(columns=names, fill_value=0)
        for G in other, by_edge_index(other), nx.to_scipy_sparse_array(other):
            np.testing.assert_array_equal(features.transform(G), expected)
    with pytest.raises(ValueError, match=r"X is directed.*to_undirected"):
        features.transform(other.to_directed())


@pytest.mark.parametrize("kind", [np.array, pd.Series, pd.DataFrame])
def test_a_mask_gives_a_table_by_node_when_pandas_is_asked_for(kind):
    features = NodeMotifFeatures(KARATE, 3, "subgraph").set_output(transform="pandas")
    table = features.fit_transform(kind([node in (0, 11) for node in KARATE]))
    assert table.to_dict("index") == {
        0: {"path3": 119, "triangle": 18},
        11: {"path3": 15, "triangle": 0},
    }


OWN_CLASSES = """
import joblib, numpy as np, nx_motifs
class Data:
    edge_index, num_nodes = np.array([[0, 1, 1, 2], [1, 0, 2, 1]]), 3
class Features(nx_motifs.NodeMotifFeatures):
    pass
work = joblib.delayed(lambda features: features.fit_transform([1]).tolist())
kinds = nx_motifs.NodeMotifFeatures, Features
print(joblib.Parallel(2)(work(kind(Data(), 3, "subgraph")) for kind in kinds))
"""


def test_classes_of_the_users_script_reach_other_processes():
    done = subprocess.run([sys.executable, "-c", OWN_CLASSES], capture_output=True, text=True)
    assert done.stdout == "[[[1]], [[1]]]\n", done.stderr
