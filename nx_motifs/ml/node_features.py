"""A transformer from the nodes of one graph to rows of motif features."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import compress
from typing import Any, Self

import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from scipy.sparse import hstack, issparse
from sklearn import get_config
from sklearn.utils.validation import check_is_fitted

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_choice
from nx_motifs.base.docstrings import explained
from nx_motifs.core.pattern_list import Chosen
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.selection import as_list, as_pattern, size_of
from nx_motifs.counting.chosen.counts import chosen_columns
from nx_motifs.counting.counts import By
from nx_motifs.counting.profile import Profile, dense
from nx_motifs.counting.profile_matrix import columns_at
from nx_motifs.counting.profiling import orbit_profile, subgraph_profile
from nx_motifs.counting.question import ask_again
from nx_motifs.graphs.dispatch import plain
from nx_motifs.graphs.kinds import GraphLike, graph_in, is_collection, is_graph
from nx_motifs.graphs.matrices import is_matrix
from nx_motifs.ml.transformer import ObjectTransformer, check_sizes
from nx_motifs.results.exports import node_index
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.nemo import nemo_profile
from nx_motifs.storage.sealed import sealing

KINDS = "nemo", "subgraph", "orbit"
_USUAL_SIZE = 4


def _side_by_side(profiles: Sequence[Profile], orbits: bool) -> Profile:
    """Join one graph's profiles of several sizes, as if their patterns had been chosen."""
    first = profiles[0]
    motifs = [motif for profile in profiles for motif in profile._patterns.motifs()]
    chosen = Chosen(motifs, [motif.name for motif in motifs], first._patterns.palette)
    matrix = hstack([profile.matrix for profile in profiles], format="csr")
    found = chosen_columns(chosen, By.NODE, orbits)._replace(matrix=matrix)
    return Profile(first.nodes, found, first._source)


def feature_profile(
    G: GraphLike, sizes: Sequence[Any], kind: str, motifs: Any, **options: Any
) -> Profile:
    """Return the profile of one of the `KINDS`. It has at least one column."""
    count: Any = {"subgraph": subgraph_profile, "orbit": orbit_profile}.get(kind)
    profiles = [(count or plain(nemo_profile))(G, k, motifs=motifs, **options) for k in sizes]
    if not any(profile.matrix.shape[1] for profile in profiles):
        cure = "use 'subgraph' features, or another k" if kind == "nemo" else "use a smaller k"
        raise ValueError(
            f"there are no features: the graph has no {'motif' if kind == 'nemo' else 'occurrence'}"
            f" of {' or '.join(map(str, sizes))} nodes; {cure}"
        )
    return profiles[0] if len(profiles) == 1 else _side_by_side(profiles, kind == "orbit")


def rows_in_columns(
    G: GraphLike,
    name: str,
    columns: Sequence[Any],
    colors: tuple[Any, Any],
    are_chosen: bool,
    runner: Runner,
) -> tuple[Sequence[Hashable], Array]:
    """Return a graph's nodes, and their counts in the columns of another graph's profile."""
    orbits = isinstance(columns[0], tuple)
    patterns = list(dict.fromkeys(column[0] if orbits else column for column in columns))
    chosen, directed = patterns if are_chosen else None, patterns[0].directed
    reading = Reading([G], colors, chosen or (), directed, needs_arcs=are_chosen)
    if reading.network.palette.directed != directed:
        kinds = "undirected", "directed"
        raise ValueError(
            f"{name} is {kinds[not directed]}, but the graph that fit saw is {kinds[directed]}; "
            f"convert {name} with to_{kinds[directed]}()"
        )
    questions = ask_again(reading, sorted({pattern.k for pattern in patterns}), chosen)
    profiles = [question.credits(By.NODE, orbits, runner) for question in questions]
    matrix = columns_at([(found.matrix, found.columns()) for found in profiles], columns)
    return reading.network.nodes, dense(matrix, "lower k, or choose fewer motifs")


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

    def _of_graph(self, G: GraphLike) -> Array:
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
