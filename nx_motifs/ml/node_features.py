"""A transformer from the nodes of one graph to rows of motif features."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from joblib import effective_n_jobs
from scipy.sparse import issparse
from sklearn.utils.validation import check_is_fitted

from nx_motifs.core.checks import Seed, check_choice
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import is_graph
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.network import as_network
from nx_motifs.core.networkx_internals import plain
from nx_motifs.core.queries.marks import Reading
from nx_motifs.core.selection import as_list, as_pattern, size_of
from nx_motifs.counting.assembly import columns_at
from nx_motifs.counting.by_node import orbit_profile, subgraph_profile
from nx_motifs.counting.chosen.counts import chosen_profile
from nx_motifs.counting.profile import Profile, dense
from nx_motifs.kernels.layout import Array
from nx_motifs.ml.transformer import ObjectTransformer
from nx_motifs.significance.nemo import nemo_profile
from nx_motifs.storage.sealed import sealing

_USUAL_SIZE = 4
KINDS = "nemo", "subgraph", "orbit"


def feature_profile(
    G: Any, k: int | None, kind: str, motifs: Any, n_random: int, seed: Seed, **options: Any
) -> Profile:
    """Return the profile of one of the `KINDS`. It has at least one column."""
    if kind != "nemo":
        profile = (subgraph_profile if kind == "subgraph" else orbit_profile)(
            G, k, motifs=motifs, **options
        )
    elif motifs is not None:
        profile = plain(nemo_profile)(G, k, motifs=motifs, **options)
    else:
        # These are the paper's features. A pattern that is rarer than expected serves as well.
        options |= {"statistic": "concentration", "rewiring": "compiled"}
        profile = plain(nemo_profile)(G, k, n_random=n_random, seed=seed, **options)
    if not profile.matrix.shape[1]:
        cure = "use 'subgraph' features, or another k" if kind == "nemo" else "use a smaller k"
        raise ValueError(
            "there are no features: the graph has no "
            f"{'motif' if kind == 'nemo' else 'occurrence'} of {k} nodes; {cure}"
        )
    return profile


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
    motifs : list of patterns, optional
        The patterns or queries to count. By default ``"nemo"`` takes those that `motif_zscores`
        finds too common against `n_random` random graphs, with compiled rewiring.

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
        k: int | None = _USUAL_SIZE,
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

    def _size(self) -> int | None:
        """Return `k`, unless it is the usual one and the chosen patterns have other sizes."""
        if self.motifs is None or self.k != _USUAL_SIZE:
            return self.k
        named = (as_pattern(thing, self._colors) for thing in as_list(self.motifs))
        return self.k if set(map(size_of, named)) <= {self.k, None} else None

    def fit(self, X: Any = None, y: Any = None) -> Self:
        """Compute the graph's profile, which fixes the columns. `X` and `y` are ignored.

        Examples
        --------
        >>> features = nx_motifs.NodeMotifFeatures(nx.lollipop_graph(3, 1), 3, "subgraph").fit()
        >>> features.profile_.columns
        [Motif('path3'), Motif('triangle')]
        """
        self.profile_ = feature_profile(
            self.graph,
            self._size(),
            check_choice("kind", self.kind, KINDS),
            self.motifs,
            self.n_random,
            self.seed,
            node_color=self.node_color,
            edge_color=self.edge_color,
            n_jobs=effective_n_jobs(self.n_jobs),
            progress=False,
        )
        return self

    def _of_graph(self, G: Any) -> Array:
        """Return the rows of a whole graph, in the fitted columns."""
        fitted = self.profile_
        network = as_network(G, *self._colors, directed=fitted.directed)
        if network.palette.directed != fitted.directed:
            kinds = "undirected", "directed"
            raise ValueError(
                f"X is {kinds[not fitted.directed]}, but the graph that fit saw is "
                f"{kinds[fitted.directed]}; convert X with to_{kinds[fitted.directed]}()"
            )
        if fitted._is_chosen:
            patterns = fitted._patterns.motifs()
            marked = Reading([G], self._colors, patterns, fitted.directed).marked(patterns)
            with self._runner() as runner:
                rows = chosen_profile(fitted._patterns, marked, self.kind == "orbit", runner)
            return dense(rows.matrix, "choose fewer motifs")
        count = orbit_profile if self.kind == "orbit" else subgraph_profile
        found = count(network, fitted.k, n_jobs=effective_n_jobs(self.n_jobs), progress=False)
        return dense(columns_at(found.matrix, found.columns, fitted.columns), "lower k")

    def transform(self, X: Any) -> Array:
        """Return a row for each node of a list, or of a table of one column.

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
        if issparse(X) or (is_graph(X) and not is_matrix(X)):  # A dense table holds nodes.
            return self._of_graph(X)
        if isinstance(X, str) or not isinstance(X, Iterable):
            raise TypeError(f"X must be a list of nodes, not {X!r}")
        given: Any = X
        rows = np.asarray(given).tolist() if len(getattr(given, "shape", ())) == 2 else given
        nodes = [
            (row[0] if len(row) == 1 else tuple(row)) if isinstance(row, list) else row
            for row in rows
        ]
        return self.profile_._dense_rows(nodes)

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
