"""Predicting essential proteins from motif features: the case study of the NemoProfile paper."""

from collections.abc import Hashable, Iterable, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone, is_classifier
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import average_precision_score, confusion_matrix, roc_auc_score, roc_curve
from sklearn.model_selection import StratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_choice, check_int, check_k, check_seed, option
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import listed
from nx_motifs.bio.identifiers import labels_of
from nx_motifs.core.selection import read_column
from nx_motifs.counting.profile import Profile
from nx_motifs.graphs.dispatch import plain
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.ml.node_features import KINDS, feature_profile, rows_in_columns
from nx_motifs.results.exports import node_index
from nx_motifs.results.mappings import Shown
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.verdicts import PAPERS_RULE
from nx_motifs.significance.zscores import motif_zscores
from nx_motifs.storage.sealed import sealing

CLASSIFIERS = "forest", "tree"
_USUAL_K = 4
_TREES_IN_A_FOREST = 200


def scores_of(model: Any, X: Array) -> Array:
    """Return what a fitted classifier makes of some rows. Higher is more likely essential."""
    if not len(X):
        return np.zeros(0)
    if hasattr(model, "predict_proba"):
        return model.predict_proba(X)[:, 1]
    return model.decision_function(X)


@sealing("model")
@dataclass(repr=False, eq=False)
class EssentialityReport(Shown):
    """How well motif features tell essential nodes from the others, under cross-validation.

    Attributes
    ----------
    auc : float
    accuracy : float
        Both are of the out-of-fold predictions.
    degree_auc : float
        That of ranking the nodes by degree alone: the figure to beat.
    baseline_accuracy : float
        That of calling every node what most of them are.
    average_precision : float
        The area under the precision-recall curve. Chance gets the share of essential nodes.
    degree_average_precision : float
        That of degree alone.
    precision : float
        Of the nodes predicted to be essential, the share that are.
    recall : float
        Of the essential nodes, the share that are predicted.
    confusion : numpy.ndarray
        Rows are the truth and columns the prediction, each as (other, essential).
    scores : dict
        Each node's score; higher is more likely essential. That of a labelled node is out-of-fold.
    essential : set
        The nodes that matched the given ids.
    unlabelled : set
        The nodes that had no label. They are scored by `model`, and count in no measure.
    model : classifier
        Fitted on all labelled nodes. In a stored report it is opened when it is first used.
    feature_names : list of str
        The columns that `model` takes.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> core = set(nx.k_core(G, 6))
    >>> report = nx_motifs.predict_essential(G, core, seed=1)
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
    unlabelled: Set[Hashable] = frozenset()
    _degrees: Array | None = None  # of the labelled nodes
    _columns: Profile | None = None  # if the user gave a profile, since names may not say enough

    @property
    def _n_labelled(self) -> int:
        return len(self.scores) - len(self.unlabelled)

    def _tested(self) -> tuple[list[bool], list[float]]:
        """Return the labels and the scores of the labelled nodes."""
        nodes = [node for node in self.scores if node not in self.unlabelled]
        return [node in self.essential for node in nodes], [self.scores[node] for node in nodes]

    @property
    def _share_essential(self) -> float:
        return len(self.essential) / self._n_labelled

    @property
    def baseline_accuracy(self) -> float:
        """The accuracy of calling every node what most of them are.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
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
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
        >>> report.average_precision > 0.8
        True
        """
        return float(average_precision_score(*self._tested()))

    @property
    def precision(self) -> float:
        """The share of the nodes predicted to be essential that are, or NaN if there are none.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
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
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
        >>> report.recall > 0.8
        True
        """
        return int(self.confusion[1, 1]) / len(self.essential)

    def to_pandas(self) -> pd.DataFrame:
        """Return each node's ``score``, and whether it is ``essential``, or NA if unlabelled.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
        >>> report.to_pandas()["essential"][["Valjean", "Napoleon"]].to_dict()
        {'Valjean': True, 'Napoleon': False}
        """
        labels = [None if n in self.unlabelled else n in self.essential for n in self.scores]
        columns = {
            "score": list(self.scores.values()),
            "essential": pd.array(labels, "boolean") if self.unlabelled else labels,
        }
        return pd.DataFrame(columns, node_index(list(self.scores)))

    @explained
    def predict(
        self, G: GraphLike, *, n_jobs: int | None = None, progress: bool | None = None
    ) -> pd.Series:
        """Count the same features in another network, and return its nodes' scores by `model`.

        Counts grow with a network's density, so it should be about as dense as the first.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
        >>> (report.predict(nx.lollipop_graph(9, 2))[[0, 10]] > 0.5).tolist()
        [True, False]
        """
        G, given = graph_in(G), self._columns
        columns = list(map(read_column, self.feature_names)) if given is None else given.columns
        colors = (None, None) if given is None else given._source[1:]
        are_chosen = given is not None and given._is_chosen
        with Runner(n_jobs, progress) as runner:
            nodes, X = rows_in_columns(G, "G", columns, colors, are_chosen, runner)
        return pd.Series(scores_of(self.model, X.astype(float)), node_index(nodes), name="score")

    @explained
    def plot(self, ax: Any = None, *, legend: bool = True) -> Any:
        """Draw the ROC curve of the scores beside that of degree alone, and return the axes.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, nx.k_core(G, 6), classifier="tree", seed=1)
        >>> [line.get_label().split(",")[0] for line in report.plot().lines]
        ['features', 'degree alone', 'chance']
        """
        from nx_motifs.plot.biology import plot_roc

        labels, scores = self._tested()
        curves = {f"features, AUC {self.auc:.3f}": roc_curve(labels, scores)[:2]}
        of_degree = f"degree alone, AUC {self.degree_auc:.3f}"
        if self._degrees is None:
            curves[f"{of_degree} (no curve was stored)"] = [], []
        else:
            curves[of_degree] = roc_curve(labels, self._degrees)[:2]
        return plot_roc(ax, self._title(), curves, legend)

    def _title(self) -> str:
        return f"Essential nodes: {len(self.essential):,} of {self._n_labelled:,}"

    def _notes(self) -> list[str]:
        if not self.unlabelled:
            return []
        return [
            f"{len(self.unlabelled):,} further nodes have no label. They were not trained on, and "
            "their scores are predictions."
        ]

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        title = f"{self._title()}, from {len(self.feature_names):,} features"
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
        if check_choice("classifier", classifier or "forest", CLASSIFIERS) == "forest":
            return RandomForestClassifier(_TREES_IN_A_FOREST, random_state=seed)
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


def _rows_of(G: GraphLike, profile: Profile, k: int | None) -> Array:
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
    G: GraphLike,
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
