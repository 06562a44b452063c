"""Essential nodes: labels that are missing, the curve, and another network."""

import pickle

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import auc, roc_auc_score
from sklearn.svm import LinearSVC

import nx_motifs
from nx_motifs import predict_essential

matplotlib.use("agg")
G = nx.relabel_nodes(nx.powerlaw_cluster_graph(240, 3, 0.6, 1), "p{}".format)
TRUTH = {node: triangles >= 5 for node, triangles in nx.triangles(G).items()}
HALF = dict(list(TRUTH.items())[::2])
ASKED = dict(k=3, features="orbit", classifier="tree", cv=4, seed=1)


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


def test_a_profile_gives_the_features_in_any_order_of_the_nodes():
    backwards = nx.Graph(list(G.edges)[::-1])
    named = predict_essential(G, HALF, **ASKED | dict(features="subgraph"))
    given = predict_essential(
        G, HALF, **ASKED | dict(features=nx_motifs.subgraph_profile(backwards, 3))
    )
    assert (given.scores, given.feature_names) == (named.scores, named.feature_names)
    assert given.predict(backwards).equals(named.predict(backwards))


@pytest.mark.parametrize("motifs", [None, ["triangle", "a -- b -- c -- d"]])
def test_a_report_counts_a_profiles_colours_and_queries_in_another_network(motifs):
    typed = G.copy()
    nx.set_node_attributes(typed, {node: node[-1] < "5" for node in G}, "kind")
    profile = nx_motifs.orbit_profile(
        typed, None if motifs else 3, motifs=motifs, node_color="kind"
    )
    report = predict_essential(typed, HALF, features=profile, classifier="tree", cv=4, seed=1)
    scores = pickle.loads(pickle.dumps(report)).predict(typed)
    assert report.auc > 0.8
    assert all(scores[node] == report.scores[node] for node in report.unlabelled)


@pytest.mark.parametrize(
    ("features", "k", "words"),
    [
        (lambda: nx_motifs.orbit_profile(nx.path_graph(4), 3), None, "of another graph"),
        (lambda: nx_motifs.orbit_profile(G, 3), 4, "leave k unset"),
        (lambda: nx_motifs.nemo_profile(G, 3, motifs=[]), None, "no columns"),
        (lambda: nx_motifs.edge_profile(G, 3), None, "or a Profile, not a EdgeProfile"),
    ],
)
def test_a_profile_that_does_not_fit_is_refused(features, k, words):
    with pytest.raises(ValueError, match=words):
        predict_essential(G, HALF, features=features(), k=k)
