"""Predicting essential proteins from motif features: the case study of the NemoProfile paper."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from sklearn.base import clone, is_classifier
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import average_precision_score, confusion_matrix, roc_auc_score
from sklearn.model_selection import StratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed
from nx_motifs.bio.essential_report import EssentialityReport, scores_of
from nx_motifs.bio.identifiers import labels_of
from nx_motifs.core.checks import Seed, check_choice, check_int, check_k, check_seed, option
from nx_motifs.core.dispatch import plain
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network
from nx_motifs.counting.profile import Profile
from nx_motifs.ml.node_rows import KINDS, feature_profile
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.verdicts import PAPERS_RULE
from nx_motifs.significance.zscores import motif_zscores

CLASSIFIERS = "forest", "tree"
_USUAL_K = 4


def _make_classifier(classifier: Any, n: int, seed: int) -> Any:
    if isinstance(classifier, str | None):
        if check_choice("classifier", classifier or "forest", CLASSIFIERS) == "forest":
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


def _count(
    network: Network, kind: Any, k: int, seed: int, n_jobs: int | None, progress: bool | None
) -> Profile:
    """Return the features that have a name."""
    if not isinstance(kind, str) or kind not in KINDS:
        given = repr(kind) if isinstance(kind, str) else f"a {type(kind).__name__}"
        raise ValueError(f"features must be one of {listed(KINDS)} or a Profile, not {given}")
    options: dict[str, Any] = {"n_jobs": n_jobs, "progress": progress}
    motifs = None
    if kind == "nemo":
        scores = plain(motif_zscores)(network, k, statistic="concentration", seed=seed, **options)
        motifs = scores.motifs(**PAPERS_RULE)
    return feature_profile(
        network, range(2, k + 1) if kind == "orbit" else [k], kind, motifs, **options
    )


def _rows_of(G: Any, profile: Profile, k: int | None) -> Array:
    """Return a user's profile in the order of the graph's nodes."""
    if k not in (None, profile.k):
        raise ValueError(f"k is {k}, but the profile is of another size; leave k unset")
    if not profile.columns:
        raise ValueError("there are no features: the profile has no columns; try orbit_profile")
    return np.asarray(profile, float)[profile._match_graph(G)[1]]


def _fit(shared: tuple[Any, Array, Array], train: Array, control: Control) -> Any:
    model, X, y = shared
    return clone(model).fit(X[train], y[train])


@explained
def predict_essential(
    G: Any,
    essential: Iterable[Hashable],
    *,
    k: int | None = None,
    features: str | Profile = "orbit",
    classifier: Any = "forest",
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
    k : int, optional
        The number of nodes in a pattern. By default it is 4.
    features : {"orbit", "subgraph", "nemo"} or Profile
        All orbits of up to `k` nodes, or all patterns of `k` nodes. ``"nemo"`` is the features of
        the NemoProfile paper: the patterns of `k` nodes whose concentration has z > 2 or p < 0.01.
        A profile of `G` gives its own columns, whatever their size.
    classifier : "forest", "tree" or a scikit-learn classifier
        ``"tree"`` is a pruned entropy tree, which stands in for the paper's J48.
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
    >>> report = nx_motifs.predict_essential(G, core, seed=1)
    >>> report.auc > 0.9
    True
    """
    k = None if k is None else check_k(k)
    cv = check_int("cv", cv, 2)
    stream = check_seed(seed) % 2**32
    G = graph_in(G)
    network = as_network(G)
    is_essential, is_labelled = labels_of(network.nodes, essential, "essential")
    y, degrees = is_essential[is_labelled], network.degrees()[is_labelled]
    model = _make_classifier(classifier, len(y), stream)
    if min(y.sum(), (~y).sum()) < cv:
        raise ValueError(
            f"{option('cv', cv)} needs at least {cv} essential nodes and {cv} others, but there "
            f"are {y.sum()} and {(~y).sum()}; lower cv"
        )
    with Runner(n_jobs, progress) as runner:
        if isinstance(features, Profile):
            profile, rows = features, _rows_of(G, features, k)
        else:
            profile = _count(network, features, k or _USUAL_K, stream, n_jobs, progress)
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
        _columns=profile._without_rows() if profile is features else None,
    )
