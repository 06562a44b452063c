"""The result of predicting essential proteins."""

from collections.abc import Hashable, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_curve

from nx_motifs.base.arrays import Array
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.node_columns import node_index
from nx_motifs.core.results import Shown
from nx_motifs.core.selection import read_column
from nx_motifs.counting.profile import Profile
from nx_motifs.ml.node_rows import rows_in_columns
from nx_motifs.plot.curves import plot_roc
from nx_motifs.runtime.runner import Runner
from nx_motifs.storage.sealed import sealing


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
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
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
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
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
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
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
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
        >>> report.recall > 0.8
        True
        """
        return int(self.confusion[1, 1]) / len(self.essential)

    def to_pandas(self) -> pd.DataFrame:
        """Return each node's ``score``, and whether it is ``essential``, or NA if unlabelled.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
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
        self, G: Any, *, n_jobs: int | None = None, progress: bool | None = None
    ) -> pd.Series:
        """Count the same features in another network, and return its nodes' scores by `model`.

        Counts grow with a network's density, so it should be about as dense as the first.

        Examples
        --------
        >>> G = nx.les_miserables_graph()
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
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
        >>> report = nx_motifs.predict_essential(G, set(nx.k_core(G, 6)), seed=1)
        >>> [line.get_label().split(",")[0] for line in report.plot().lines]
        ['features', 'degree alone', 'chance']
        """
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
