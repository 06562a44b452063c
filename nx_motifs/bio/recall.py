"""How much of a functional module survives a filter."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from nx_motifs.bio.evaluation import EVERYTHING, evaluate_sample, graph_of
from nx_motifs.bio.identifiers import in_set
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.checks import check_k, some
from nx_motifs.core.codes import are_connected
from nx_motifs.core.docstrings import explained
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import Network, as_network, plain_network
from nx_motifs.counting.engines.walk.classify import codes_of_sets
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import CLUSTER, SMALLER_K
from nx_motifs.runtime.runner import Runner


@explained
def module_recall(
    G: Any,
    reduced: Any,
    k: int,
    module: Iterable[Hashable],
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[Motif, float]:
    """Return, for each pattern, the share of its occurrences within a module that a filter keeps.

    An occurrence counts under its pattern in `G`, and is kept if its nodes are still connected.

    Parameters
    ----------
    reduced : Reduction or graph
        What a filter left of `G`.
    module : set of nodes
        A complex or a functional module.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> nx_motifs.module_recall(G, nx.restricted_view(G, [], [(0, 1)]), 3, {0, 1, 2, 3})
    {Motif('path3'): 0.5}
    """
    k = check_k(k)
    network = as_network(G)
    smaller = graph_of(reduced)
    position = {node: i for i, node in enumerate(network.nodes)}
    if strangers := [node for node in smaller.nodes if node not in position]:
        raise ValueError(f"reduced must be a part of G, which lacks its nodes {some(strangers)}")
    moved = np.array([position[node] for node in smaller.nodes], np.int64)
    left = plain_network(
        network.nodes, moved[smaller.edges.first], moved[smaller.edges.second], False
    )
    within = network.among(in_set(network.nodes, module, "the module"))
    with Runner(n_jobs, progress, (SMALLER_K, CLUSTER)) as runner:
        measures: list[Any] = [_StillConnected(left, k)]
        found = evaluate_sample(within, k, EVERYTHING, measures, runner)
    return ByPattern(zip(found.by_pattern, found._means_by_pattern()["recall"], strict=True))


class _StillConnected:
    """A measure: whether an occurrence's nodes are connected in another network."""

    name = "recall"

    def __init__(self, network: Network, k: int) -> None:
        self._layout = network.palette.layout(k)
        self._graph, self._number = build_graph(network.edges, self._layout.reverse)

    def score(self, nodes: Array) -> Array:
        return are_connected(
            self._layout, codes_of_sets(self._graph, self._layout, self._number[nodes])
        )
