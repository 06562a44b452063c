"""Predicting essential proteins from motif features: the case study of the NemoProfile paper."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone, is_classifier
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import average_precision_score, confusion_matrix, roc_auc_score
from sklearn.model_selection import StratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from nx_motifs.bio.identifiers import in_set
from nx_motifs.core.checks import Seed, check_choice, check_int, check_k, check_seed
from nx_motifs.core.docstrings import explained
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.results import Shown
from nx_motifs.counting.profile import node_index
from nx_motifs.kernels.layout import Array
from nx_motifs.ml.node_features import KINDS, feature_profile
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner
from nx_motifs.storage.sealed import sealing

CLASSIFIERS = "tree", "forest"


@sealing("model")
@dataclass(repr=False, eq=False)
class EssentialityReport(Shown):
    """How well motif features tell essential nodes from the others, under cross-validation.

    Attributes
    ----------
    auc, accuracy : float
        Of the out-of-fold predictions.
    degree_auc : float
        That of ranking the nodes by degree alone: the figure to beat.
    baseline_accuracy : float
        That of calling every node what most of them are.
    average_precision, degree_average_precision : float
        The area under the precision-recall curve, of the scores and of degree alone. Chance gets
        the share of the nodes that are essential.
    precision, recall : float
        Of the nodes predicted to be essential, the share that are; and the reverse.
    confusion : numpy.ndarray
        Rows are the truth and columns the prediction, each as (other, essential).
    scores : dict
        Each node's out-of-fold score; higher is more likely essential.
    essential : set
        The nodes that matched the given ids.
    model : classifier
        Fitted on all nodes. In a stored report it is opened when it is first used.
    feature_names : list of str
        The columns that `model` takes.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> core = set(nx.k_core(G, 6))
    >>> report = nx_motifs.predict_essential(G, core, features="orbit", classifier="forest", seed=1)
    >>> report.to_pandas().columns.tolist()
    ['score', 'essential']
    """

    auc: float
    accuracy: float
    degree_auc: float
    confusion: Array
    scores: dict[Hashable, float]
    essential: set[Hashable]
    model: Any
    feature_names: list[str]
    degree_average_precision: float = np.nan

    @property
    def _share_essential(self) -> float:
        return len(self.essential) / len(self.scores)

    @property
    def baseline_accuracy(self) -> float:
        """The accuracy of calling every node what most of them are.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), features="orbit", seed=1)
        >>> len(report.essential), len(G), round(report.baseline_accuracy, 2)
        (38, 77, 0.51)
        """
        return max(self._share_essential, 1 - self._share_essential)

    @property
    def average_precision(self) -> float:
        """The area under the precision-recall curve of the scores.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), features="orbit", seed=1)
        >>> report.average_precision > 0.8
        True
        """
        table = self.to_pandas()
        return float(average_precision_score(table["essential"], table["score"]))

    @property
    def precision(self) -> float:
        """The share of the nodes predicted to be essential that are, or NaN if there are none.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), features="orbit", seed=1)
        >>> report.precision > 0.8
        True
        """
        predicted = int(self.confusion[:, 1].sum())
        return int(self.confusion[1, 1]) / predicted if predicted else np.nan

    @property
    def recall(self) -> float:
        """The share of the essential nodes that are predicted to be.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), features="orbit", seed=1)
        >>> report.recall > 0.8
        True
        """
        return int(self.confusion[1, 1]) / len(self.essential)

    def to_pandas(self) -> pd.DataFrame:
        """Return each node's ``score``, and whether it is ``essential``.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), features="orbit", seed=1)
        >>> report.to_pandas()["essential"][["Valjean", "Napoleon"]].to_dict()
        {'Valjean': True, 'Napoleon': False}
        """
        columns = {
            "score": list(self.scores.values()),
            "essential": [n in self.essential for n in self.scores],
        }
        return pd.DataFrame(columns, node_index(list(self.scores)))

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        title = (
            f"Essential nodes: {len(self.essential):,} of {len(self.scores):,}, "
            f"from {len(self.feature_names):,} features"
        )
        share = self._share_essential
        rows = [
            ["ROC AUC", self.auc, self.degree_auc, 0.5],
            ["average precision", self.average_precision, self.degree_average_precision, share],
            ["accuracy", self.accuracy, "", self.baseline_accuracy],
            ["precision", self.precision, "", share],
            ["recall", self.recall, "", ""],
        ]
        return title, ["measure", "features", "degree alone", "baseline"], rows, len(rows)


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


def _features(network: Network, k: int, kind: str, seed: int, **options: Any) -> pd.DataFrame:
    sizes = range(2, k + 1) if kind == "orbit" else [k]
    tables = [
        feature_profile(network, size, kind, None, 1000, seed, **options).to_pandas()
        for size in sizes
    ]
    return pd.concat(tables, axis=1)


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
        over three quarters.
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
    network = as_network(G)
    kind = check_choice("features", features, KINDS)
    y = in_set(network.nodes, essential, "essential")
    model = _make_classifier(classifier, len(network.nodes), stream)
    if min(y.sum(), (~y).sum()) < cv:
        raise ValueError(
            f"cv={cv} needs at least {cv} essential nodes and {cv} others, "
            f"but there are {y.sum()} and {(~y).sum()}; lower cv"
        )
    with Runner(n_jobs, progress) as runner:
        table = _features(network, k, kind, stream, n_jobs=n_jobs, progress=progress)
        X = table.to_numpy(float)
        scores = np.zeros(len(y))
        predicted = np.zeros(len(y), bool)
        folds = list(StratifiedKFold(cv, shuffle=True, random_state=stream).split(X, y))
        trainings = [*(train for train, _ in folds), np.arange(len(y))]
        *fitted, final = runner.map_with_bar("cross-validation", _fit, (model, X, y), trainings)
    for one, (_, test) in zip(fitted, folds, strict=True):
        has_probabilities = hasattr(one, "predict_proba")
        scores[test] = (
            one.predict_proba(X[test])[:, 1]
            if has_probabilities
            else one.decision_function(X[test])
        )
        predicted[test] = one.predict(X[test])
    return EssentialityReport(
        auc=float(roc_auc_score(y, scores)),
        accuracy=float((predicted == y).mean()),
        degree_auc=float(roc_auc_score(y, network.degrees())),
        confusion=confusion_matrix(y, predicted),
        scores=dict(zip(network.nodes, scores.tolist(), strict=True)),
        essential=set(network.node_array()[y]),
        model=final,
        feature_names=list(table.columns),
        degree_average_precision=float(average_precision_score(y, network.degrees())),
    )
