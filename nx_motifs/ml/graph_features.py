"""A transformer from graphs to rows of motif features."""

import numbers
from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from joblib import effective_n_jobs
from scipy.sparse import csr_array
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from nx_motifs.core.checks import Seed, check_choice, check_int, check_k, check_seed
from nx_motifs.core.colors import Palette
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import as_network
from nx_motifs.core.patterns import Patterns, small_catalogue
from nx_motifs.counting.methods import count
from nx_motifs.kernels.layout import Array
from nx_motifs.ml.collection import as_graphs, common_direction, count_union, unions
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.null_models import NullOptions
from nx_motifs.significance.result import STATISTICS
from nx_motifs.significance.rewiring.by_user import must_stay_local
from nx_motifs.significance.zscores import score

Block = tuple[Patterns, Any]  # patterns, and a sparse matrix of some graphs' values for them


class ObjectTransformer(TransformerMixin, BaseEstimator):
    """A transformer whose samples are objects, and not rows of numbers."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.one_d_array = False, True
        tags.transformer_tags.preserves_dtype = []
        return tags


def _count_colored(shared: tuple[int, Any, Any], G: Any, control: Control) -> Block:
    k, *colors = shared
    census = count(as_network(G, *colors), k, InlineRunner(control))
    return census.patterns, csr_array(census.values[None])


def _score(shared: tuple["MotifFeatures", int], G: Any, control: Control) -> Block:
    features, k = shared
    options = NullOptions(features.null_model)
    if not callable(features.null_model) and features.null_model != "connected":
        options = options._replace(rewiring="compiled")
    scores = score(
        G,
        k,
        features.n_random,
        options,
        features.statistic,
        None,
        features.seed_,
        (features.node_color, features.edge_color),
        InlineRunner(control),
        verdicts=False,  # A graph that cannot be rewired has z-scores of 0.
    )
    patterns, z = scores._finite()
    return patterns, csr_array(z[None])


class MotifFeatures(ObjectTransformer):
    """Turn each graph into a row of pattern counts, concentrations or z-scores.

    `fit` fixes the columns: all patterns of a size if there are under 1,000 of them and no colours,
    and else those that occur in the graphs. `transform` ignores any other pattern.

    Parameters
    ----------
    k : int or sequence of int
    kind : {"count", "concentration", "zscore"}
        Concentrations are shares of all occurrences of the same size. An infinite z-score becomes
        plus or minus the square root of `n_random`.
    node_color, edge_color : str, optional
        As for `census`.
    n_random, null_model, seed
        For z-scores, as for `motif_zscores`, with compiled rewiring where it applies.
    statistic : {"concentration", "count"}
        What z-scores are of. By concentration, a pattern can score high from the total alone.
    n_jobs : int, optional
        As in scikit-learn: None is one core, unless joblib is configured otherwise.

    Attributes
    ----------
    motifs_ : list of Motif
        The columns.
    directed_ : bool

    Examples
    --------
    >>> features = nx_motifs.MotifFeatures(k=3)
    >>> features.fit_transform([nx.path_graph(4), nx.complete_graph(4)]).tolist()
    [[2, 0], [0, 4]]
    >>> features.get_feature_names_out().tolist()
    ['path3', 'triangle']
    """

    statistic = "concentration"  # for a transformer that version 0.1.0 stored

    def __init__(
        self,
        k: int | Iterable[int] = (3, 4),
        kind: str = "count",
        *,
        node_color: Any = None,
        edge_color: Any = None,
        n_random: int = 100,
        null_model: Any = None,
        statistic: str = "concentration",
        seed: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.k, self.kind, self.node_color, self.edge_color = k, kind, node_color, edge_color
        self.n_random, self.null_model, self.seed, self.n_jobs = n_random, null_model, seed, n_jobs
        self.statistic = statistic

    @property
    def _colored(self) -> bool:
        return self.node_color is not None or self.edge_color is not None

    def _sizes(self) -> list[int]:
        given: Any = [self.k] if isinstance(self.k, numbers.Number | str | None) else self.k
        if not (sizes := sorted(set(map(check_k, given)))):
            raise ValueError("k must hold at least one size, such as (3, 4)")
        return sizes

    def _blocks(self, graphs: list[Any], sizes: list[int], scores: bool) -> Iterator[list[Block]]:
        """Yield, for each size, the values of all graphs in order."""
        joined = None
        with Runner(effective_n_jobs(self.n_jobs), False) as runner:
            for k in sizes:
                if scores:
                    same = [
                        as_network(G, directed=True) if self.directed_ and is_matrix(G) else G
                        for G in graphs
                    ]
                    if runner.remote and same and must_stay_local(self.null_model, same[0]):
                        runner.alone()
                    yield list(runner.map(_score, (self, k), same))
                elif self._colored:
                    yield list(
                        runner.map(_count_colored, (k, self.node_color, self.edge_color), graphs)
                    )
                else:
                    joined = joined or list(unions(graphs, self.directed_))
                    yield list(runner.map(count_union, k, joined))

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fix the columns from a list of graphs."""
        check_choice("kind", self.kind, ("count", "concentration", "zscore"))
        check_choice("statistic", self.statistic, STATISTICS)
        check_int("n_random", self.n_random, 2)
        sizes = self._sizes()
        graphs = as_graphs(X)
        if not graphs:
            raise ValueError("X is empty; fit needs at least one graph")
        self.directed_ = common_direction(graphs)
        self.seed_ = check_seed(self.seed)
        motifs: set[Motif] = set()
        for k in sizes:
            whole = None if self._colored else small_catalogue(k, Palette(self.directed_))
            if whole:
                motifs.update(whole.motifs())
                continue
            for blocks in self._blocks(graphs, [k], scores=False):
                motifs.update(
                    *(
                        patterns.take(np.unique(matrix.indices)).motifs()
                        for patterns, matrix in blocks
                    )
                )
        self.motifs_ = sorted(motifs)
        return self

    def transform(self, X: Any) -> Array:
        """Return a row for each graph."""
        check_is_fitted(self)
        graphs = as_graphs(X)
        sizes = self._sizes()
        common_direction(graphs, self.directed_)
        column = {motif.name: i for i, motif in enumerate(self.motifs_)}
        out = np.zeros((len(graphs), len(column)), np.int64 if self.kind == "count" else float)
        for blocks in self._blocks(graphs, sizes, scores=self.kind == "zscore"):
            first = 0
            for patterns, matrix in blocks:
                where = np.array([column.get(name, -1) for name in patterns.names()], np.int64)
                values = matrix[:, where >= 0].toarray()
                if self.kind == "concentration":
                    values = values / np.maximum(matrix.astype(float).sum(axis=1), 1)[:, None]
                out[first : first + len(values), where[where >= 0]] = values
                first += len(values)
        return out

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return the columns' names."""
        check_is_fitted(self)
        return np.array([motif.name for motif in self.motifs_], object)
