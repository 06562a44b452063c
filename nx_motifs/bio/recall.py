"""How much of a functional module survives a filter, or is found by a sampler."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_k
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import some
from nx_motifs.bio.evaluation import EVERYTHING, evaluate_sample
from nx_motifs.bio.identifiers import in_set
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.codes import are_connected
from nx_motifs.core.motif import Motif
from nx_motifs.counting.engines.walk.listing import codes_of_sets
from nx_motifs.counting.sampling.count import Sampling, make_sampler
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network, plain_network
from nx_motifs.kernels.graph import build_graph
from nx_motifs.runtime.runner import Runner


@explained
def module_recall(
    G: GraphLike,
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
    network = as_network(graph_in(G))
    left = as_network(graph_in(reduced))
    with Runner(n_jobs, progress) as runner:
        return Module(network, module, k, runner).recall_of_filter(left)


class Module:
    """The occurrences within a set of nodes, by which filters and samplers are judged."""

    def __init__(self, network: Network, members: Any, k: int, runner: Runner) -> None:
        self._network, self._k, self._runner = network, k, runner
        self._is_member = in_set(network.nodes, members, "the module")

    def _recall(self, measure: Any) -> dict[Motif, float]:
        within = self._network.among(self._is_member)
        found = evaluate_sample(within, self._k, EVERYTHING, [measure], self._runner)
        return ByPattern(zip(found.by_pattern, found._means_by_pattern()["recall"], strict=True))

    def recall_of_filter(self, left: Network) -> dict[Motif, float]:
        """Return the share of each pattern's occurrences that are connected in what is `left`."""
        nodes = self._network.nodes
        position = {node: i for i, node in enumerate(nodes)}
        if strangers := [node for node in left.nodes if node not in position]:
            raise ValueError(
                f"reduced must be a part of G, which lacks its nodes {some(strangers)}"
            )
        moved = np.array([position[node] for node in left.nodes], np.int64)
        same_nodes = plain_network(nodes, moved[left.edges.first], moved[left.edges.second], False)
        return self._recall(_StillConnected(same_nodes, self._k))

    def recall_of_sample(self, asked: Sampling) -> dict[Motif, float]:
        """Return the share of each pattern's occurrences that a sample of the network holds."""
        sampler, number = make_sampler(self._network, self._k, asked, self._runner)
        original = np.argsort(number)
        sampled: set[bytes] = set()
        for part in range(sampler.parts):
            for numbers, _ in sampler.sets(part, self._runner):
                nodes = original[numbers]
                sampled.update(_keys(nodes[self._is_member[nodes].all(axis=1)]))
        return self._recall(_WasSampled(sampled))


def _keys(nodes: Array) -> list[bytes]:
    """Return a key for each row of node numbers, which does not depend on their order."""
    return [row.tobytes() for row in np.sort(nodes, axis=1).astype(np.uint32)]


class _WasSampled:
    """A measure: whether an occurrence is among some. Edge sampling may draw one many times."""

    name = "recall"

    def __init__(self, sampled: set[bytes]) -> None:
        self._sampled = sampled

    def score(self, nodes: Array) -> Array:
        return np.array([key in self._sampled for key in _keys(nodes)], bool)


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
