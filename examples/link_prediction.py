"""Predict hidden protein interactions from the roles that each would play, if it were there.

A pair's features must come from a graph that lacks its edge, and every other edge that is to be
predicted. So edges are hidden twice: once for the test, and from the rest once more for training.

NX_MOTIFS_DATA names the folder that holds yeast/dip_core.tsv.
"""

import os
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import average_precision_score, roc_auc_score

import nx_motifs

random = np.random.default_rng(1)


def hide(G, share):
    """Return G without some edges; those and ten times as many other pairs; and which is which."""
    edges = random.permutation(np.array(G.edges))[: int(share * G.number_of_edges())]
    rest = G.copy()
    rest.remove_edges_from(edges.tolist())
    # A protein that is left with no edge must have lost one, which would give the answer away.
    linked = [node for node, degree in rest.degree if degree]
    edges = edges[np.isin(edges, linked).all(axis=1)]
    pairs = random.choice(linked, size=(10 * len(edges), 2))
    unlinked = [(u, v) for u, v in pairs if u != v and not G.has_edge(u, v)]
    return rest, np.vstack([edges, unlinked]), np.arange(len(edges) + len(unlinked)) < len(edges)


def features(G, pairs):
    profiles = [nx_motifs.edge_profile(G, k, pairs=pairs, orbits=True) for k in (3, 4)]
    return pd.concat([profile.to_pandas() for profile in profiles], axis=1)


path = Path(os.environ.get("NX_MOTIFS_DATA", "../shared/data"), "yeast/dip_core.tsv")
G = nx.convert_node_labels_to_integers(nx_motifs.read_network(path))
known, test_pairs, test_truth = hide(G, 0.1)
seen, training_pairs, training_truth = hide(known, 0.15)

model = HistGradientBoostingClassifier(max_depth=3, random_state=1)
model.fit(features(seen, training_pairs), training_truth)
test_features = features(known, test_pairs)
for name, scores in {
    "common neighbours": test_features["triangle:0"],
    "edge orbits": model.predict_proba(test_features)[:, 1],
}.items():
    print(
        f"{name}: ROC AUC {roc_auc_score(test_truth, scores):.3f}, "
        f"average precision {average_precision_score(test_truth, scores):.3f}"
    )
