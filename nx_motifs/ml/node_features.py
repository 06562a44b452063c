"""A transformer from the nodes of one graph to rows of motif features."""

from collections.abc import Iterable
from itertools import compress
from typing import Any, Self

import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from scipy.sparse import issparse
from sklearn import get_config
from sklearn.utils.validation import check_is_fitted

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import Seed, check_choice
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in, is_graph
from nx_motifs.core.graph_lists import is_collection
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.node_columns import node_index
from nx_motifs.core.selection import as_list, as_pattern, size_of
from nx_motifs.ml.node_rows import KINDS, feature_profile, rows_in_columns
from nx_motifs.ml.transformer import ObjectTransformer, check_sizes
from nx_motifs.storage.sealed import sealing

_USUAL_SIZE = 4


def _as_node(row: Any) -> Any:
    """Return the node in a row of a table, or in a tensor. A row of several cells is a tuple."""
    row = row.tolist() if hasattr(row, "detach") else row
    return (row[0] if len(row) == 1 else tuple(row)) if isinstance(row, list) else row


def _nodes_in(X: Any, known: list[Any]) -> tuple[list[Any], bool]:
    """Return the nodes that `X` names, and whether it does so as a mask over the `known` ones."""
    if not is_collection(X):
        raise TypeError(f"X must be a list of nodes, not {X!r}")
    if hasattr(X, "detach"):
        X = X.tolist()
    is_table = len(getattr(X, "shape", ())) == 2
    nodes = list(map(_as_node, np.asarray(X).tolist() if is_table else X))
    are_flags = [isinstance(one, bool | np.bool_) for one in (*nodes, *known[:1])]
    if not nodes or are_flags != [True] * len(nodes) + [False]:
        return nodes, False
    if hasattr(X, "iloc"):  # A Series says which node each flag is of.
        return list(compress(X.index, nodes)), True
    if len(nodes) != len(known):
        raise ValueError(
            f"X is a mask of {len(nodes):,} values, but the graph has {len(known):,} nodes; "
            "give one for each node in the graph's order, or list the nodes"
        )
    return list(compress(known, nodes)), True


@sealing("graph")
@explained
class NodeMotifFeatures(ObjectTransformer):
    """Turn each node id into its row of a graph's profile.

    The profile is of the whole graph and uses no labels, so nothing leaks between folds.
    `transform` also takes another graph, and then gives the rows of all its nodes.

    Parameters
    ----------
    kind : {"nemo", "subgraph", "orbit"}
        Which of `nemo_profile`, `subgraph_profile` and `orbit_profile` gives the columns.
    graph : graph
        The network whose nodes are the samples.
    k : int or sequence of int
        The number of nodes in a pattern. Several sizes give their columns one after another.
    motifs : list of patterns, optional
        The patterns or queries to count. By default ``"nemo"`` takes those whose verdict is
        ``"motif"`` against `n_random` random graphs.

    Attributes
    ----------
    profile_ : Profile

    Examples
    --------
    >>> features = nx_motifs.NodeMotifFeatures(nx.karate_club_graph(), k=3, kind="subgraph")
    >>> features.fit_transform([0, 11]).tolist()
    [[119, 18], [15, 0]]
    """

    def __init__(
        self,
        graph: Any,
        k: int | Iterable[int] | None = _USUAL_SIZE,
        kind: str = "nemo",
        *,
        motifs: Any = None,
        n_random: int = 1000,
        seed: Seed = None,
        node_color: Any = None,
        edge_color: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.graph, self.k, self.kind, self.motifs = graph, k, kind, motifs
        self.n_random, self.seed, self.n_jobs = n_random, seed, n_jobs
        self.node_color, self.edge_color = node_color, edge_color

    def _sizes(self) -> list[Any]:
        """Return the `k` of each profile to compute. Chosen patterns make one, whose k is None."""
        if self.motifs is None:
            return [None] if self.k is None else check_sizes(self.k)
        if self.k is None:
            return [None]
        sizes = check_sizes(self.k)
        named = {size_of(as_pattern(thing, self._colors)) for thing in as_list(self.motifs)}
        if len(sizes) > 1 and named != set(sizes):
            raise ValueError(f"k is {self.k}, but the motifs have other sizes; leave k unset")
        is_unset = sizes == [_USUAL_SIZE] and not named <= {_USUAL_SIZE, None}
        return [None] if is_unset or len(sizes) > 1 else sizes

    def fit(self, X: Any = None, y: Any = None) -> Self:
        """Compute the graph's profile, which fixes the columns. `X` and `y` are ignored.

        Examples
        --------
        >>> features = nx_motifs.NodeMotifFeatures(nx.lollipop_graph(3, 1), 3, "subgraph").fit()
        >>> features.profile_.columns
        [Motif('path3'), Motif('triangle')]
        """
        seeks_motifs = self.kind == "nemo" and self.motifs is None
        self.profile_ = feature_profile(
            graph_in(self.graph),
            self._sizes(),
            check_choice("kind", self.kind, KINDS),
            self.motifs,
            node_color=self.node_color,
            edge_color=self.edge_color,
            n_jobs=effective_n_jobs(self.n_jobs),
            progress=False,
            **({"n_random": self.n_random, "seed": self.seed} if seeks_motifs else {}),
        )
        return self

    def _of_graph(self, G: Any) -> Array:
        """Return the rows of a whole graph, in the fitted columns."""
        columns, are_chosen = self.profile_.columns, self.motifs is not None
        with self._runner() as runner:
            return rows_in_columns(G, "X", columns, self._colors, are_chosen, runner)[1]

    def transform(self, X: Any) -> Any:
        """Return a row for each node of a list, a tensor or a table of one column.

        `X` may also be a mask: True or False for each node, in the graph's order.
        If `X` is a graph, the rows are its own nodes', counted in it, with the fitted columns.

        Examples
        --------
        >>> features = nx_motifs.NodeMotifFeatures(nx.lollipop_graph(3, 1), 3, "subgraph").fit()
        >>> features.transform([2, 3]).tolist()
        [[2, 1], [2, 0]]
        >>> features.transform(nx.path_graph(3)).tolist()
        [[1, 0], [1, 0], [1, 0]]
        """
        check_is_fitted(self)
        X = graph_in(X)
        if issparse(X) or (is_graph(X) and not is_matrix(X)):  # A dense table holds nodes.
            return self._of_graph(X)
        nodes, is_mask = _nodes_in(X, self.profile_.nodes)
        rows = self.profile_._dense_rows(nodes)
        output = getattr(self, "_sklearn_output_config", {}).get("transform")
        is_framed = (output or get_config()["transform_output"]) == "pandas"
        # scikit-learn would give the rows the index of the whole mask.
        return pd.DataFrame(rows, node_index(nodes)) if is_framed and is_mask else rows

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return the columns' names.

        Examples
        --------
        >>> features = nx_motifs.NodeMotifFeatures(nx.lollipop_graph(3, 1), 3, "subgraph").fit()
        >>> features.get_feature_names_out().tolist()
        ['path3', 'triangle']
        """
        check_is_fitted(self)
        return np.array(self.profile_._names(), object)
