"""Essential nodes: labels that are missing, the curve, and another network."""

import pickle

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import auc, roc_auc_score
from sklearn.svm import LinearSVC

from nx_motifs import predict_essential

matplotlib.use("agg")
G = nx.relabel_nodes(nx.powerlaw_cluster_graph(240, 3, 0.6, 1), "p{}".format)
TRUTH = {node: triangles >= 5 for node, triangles in nx.triangles(G).items()}
HALF = dict(list(TRUTH.items())[::2])
ASKED = dict(k=3, features="orbit", cv=4, seed=1)


@pytest.mark.parametrize(
    "labels",
    [
        HALF,
        pd.Series(HALF),
        {node: HALF.get(node) for node in G},
        pd.Series(HALF, dtype=float).reindex(list(G)),
        pd.Series(HALF, dtype="boolean").reindex(list(G)),
        {node.upper(): int(flag) for node, flag in HALF.items()},
    ],
)
def test_a_node_without_a_label_is_not_trained_on_but_gets_a_score(labels):
    report = predict_essential(G, labels, **ASKED)
    assert report.unlabelled == G.nodes - HALF.keys()
    assert report.confusion.sum() == report.model.tree_.n_node_samples[0] == 120
    hidden = sorted(report.unlabelled)
    assert roc_auc_score([TRUTH[n] for n in hidden], [report.scores[n] for n in hidden]) > 0.95
    assert report.degree_auc == roc_auc_score(list(HALF.values()), [G.degree[n] for n in HALF])
    assert report.baseline_accuracy == 1 - sum(HALF.values()) / 120
    assert report.to_pandas().essential.dropna().to_dict() == HALF
    assert "120 further nodes have no label" in repr(pickle.loads(pickle.dumps(report)))


def test_a_list_or_a_mapping_of_members_alone_leaves_no_node_unknown():
    members = [node for node in HALF if HALF[node]]
    for labels in members, dict.fromkeys(members, True), pd.Series(members):
        report = predict_essential(G, labels, **ASKED)
        assert (report.unlabelled, report.confusion.sum()) == (set(), 240)
        assert report.to_pandas().essential.dtype == bool


def test_random_labels_on_half_of_the_nodes_are_not_learnt():
    random = np.random.default_rng(1)
    runs = [dict(zip(HALF, random.random(120) < 0.4, strict=True)) for _ in range(12)]
    assert abs(np.mean([predict_essential(G, run, **ASKED).auc for run in runs]) - 0.5) < 0.06


def test_the_curves_have_the_areas_that_the_report_states():
    report = predict_essential(G, HALF, **ASKED)
    areas = [auc(*line.get_data()) for line in report.plot().lines]
    assert areas == pytest.approx([report.auc, report.degree_auc, 0.5])


@pytest.mark.parametrize("features", ["orbit", "subgraph", "nemo"])
@pytest.mark.parametrize("classifier", [None, LinearSVC()])
def test_another_network_is_scored_in_the_same_columns(features, classifier):
    report = predict_essential(G, HALF, **ASKED | dict(features=features, classifier=classifier))
    again = report.predict(G)
    assert all(again[node] == pytest.approx(report.scores[node]) for node in report.unlabelled)
    other = nx.powerlaw_cluster_graph(240, 3, 0.6, 2)
    scores = report.predict(other)
    assert scores.index.tolist() == list(other)
    assert roc_auc_score([n >= 5 for n in nx.triangles(other).values()], scores) > 0.95
    assert report.predict(nx.path_graph(3)).notna().all()
    with pytest.raises(ValueError, match="G is directed"):
        report.predict(other.to_directed())
