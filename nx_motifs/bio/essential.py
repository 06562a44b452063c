"""Predicting essential proteins from motif features: the case study of the NemoProfile paper."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from sklearn.base import clone, is_classifier
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import average_precision_score, confusion_matrix, roc_auc_score
from sklearn.model_selection import StratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from nx_motifs.bio.essential_report import EssentialityReport, scores_of
from nx_motifs.bio.identifiers import labels_of
from nx_motifs.core.checks import Seed, check_choice, check_int, check_k, check_seed
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import as_network
from nx_motifs.kernels.layout import Array
from nx_motifs.ml.node_rows import KINDS, feature_profile
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner

CLASSIFIERS = "tree", "forest"


def _make_classifier(classifier: Any, n: int, seed: int) -> Any:
    if isinstance(classifier, str | None):
        if check_choice("classifier", classifier or "tree", CLASSIFIERS) == "forest":
            return RandomForestClassifier(200, random_state=seed)
        leaf = int(np.clip(n // 40, 2, 50))
        return DecisionTreeClassifier(
            criterion="entropy", min_samples_leaf=leaf, ccp_alpha=0.001, random_state=seed
        )
    if (
        isinstance(classifier, type)
        or not hasattr(classifier, "get_params")
        or not is_classifier(classifier)
    ):
        raise TypeError(
            f"classifier must be 'tree', 'forest' or a scikit-learn classifier, not {classifier!r}"
        )
    unseeded = [
        key
        for key, value in classifier.get_params().items()
        if key.endswith("random_state") and value is None
    ]
    return clone(classifier).set_params(**dict.fromkeys(unseeded, seed))


def _fit(shared: tuple[Any, Array, Array], train: Array, control: Control) -> Any:
    model, X, y = shared
    return clone(model).fit(X[train], y[train])


@explained
def predict_essential(
    G: Any,
    essential: Iterable[Hashable],
    *,
    k: int = 4,
    features: str = "nemo",
    classifier: Any = None,
    cv: int = 10,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EssentialityReport:
    """Learn which nodes are essential from their motifs, and compare that with degree alone.

    Parameters
    ----------
    essential : ids, or a mapping or Series from ids to True or False
        Letter case does not matter. Ids that are no nodes are ignored, with a warning if they are
        over three quarters. Beside a list, all other nodes count as not essential. But a node that
        a mapping with both labels leaves out, or gives NaN, is unknown: it is not trained on, and
        it gets a score.
    features : {"nemo", "subgraph", "orbit"}
        The motifs of `k` nodes, all patterns of `k` nodes, or all orbits of up to `k` nodes.
    classifier : "tree", "forest" or a scikit-learn classifier, optional
        By default a pruned entropy tree, which stands in for the paper's J48.
    cv : int
        The number of stratified folds.

    Returns
    -------
    EssentialityReport
        The cross-validated scores, beside those of degree alone.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> core = set(nx.k_core(G, 6))
    >>> report = nx_motifs.predict_essential(G, core, features="orbit", classifier="forest", seed=1)
    >>> report.auc > 0.9
    True
    """
    k = check_k(k)
    cv = check_int("cv", cv, 2)
    stream = check_seed(seed) % 2**32
    network = as_network(graph_in(G))
    kind = check_choice("features", features, KINDS)
    is_essential, is_labelled = labels_of(network.nodes, essential, "essential")
    y, degrees = is_essential[is_labelled], network.degrees()[is_labelled]
    model = _make_classifier(classifier, len(y), stream)
    if min(y.sum(), (~y).sum()) < cv:
        raise ValueError(
            f"cv={cv} needs at least {cv} essential nodes and {cv} others, "
            f"but there are {y.sum()} and {(~y).sum()}; lower cv"
        )
    with Runner(n_jobs, progress) as runner:
        sizes = range(2, k + 1) if kind == "orbit" else [k]
        options = {"n_jobs": n_jobs, "progress": progress}
        profile = feature_profile(network, sizes, kind, None, 1000, stream, **options)
        rows = np.asarray(profile, float)
        X = rows[is_labelled]
        folds = list(StratifiedKFold(cv, shuffle=True, random_state=stream).split(X, y))
        trainings = [*(train for train, _ in folds), np.arange(len(y))]
        *fitted, final = runner.map_with_bar("cross-validation", _fit, (model, X, y), trainings)
    out_of_fold, predicted = np.zeros(len(y)), np.zeros(len(y), bool)
    for one, (_, test) in zip(fitted, folds, strict=True):
        out_of_fold[test], predicted[test] = scores_of(one, X[test]), one.predict(X[test])
    scores = np.zeros(len(rows))
    scores[is_labelled], scores[~is_labelled] = out_of_fold, scores_of(final, rows[~is_labelled])
    return EssentialityReport(
        auc=float(roc_auc_score(y, out_of_fold)),
        accuracy=float((predicted == y).mean()),
        degree_auc=float(roc_auc_score(y, degrees)),
        confusion=confusion_matrix(y, predicted),
        scores=dict(zip(network.nodes, scores.tolist(), strict=True)),
        essential=set(network.node_array()[is_essential]),
        model=final,
        feature_names=profile._names(),
        degree_average_precision=float(average_precision_score(y, degrees)),
        unlabelled=set(network.node_array()[~is_labelled]),
        _degrees=degrees,
    )
