"""What the filters share: their result, and the search for the parameter that `keep` asks for."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, check_k, check_one_of, check_share, warn
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import part_shown
from nx_motifs.core.patterns import distinct_patterns
from nx_motifs.counting.engines.counter import count
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.graphs.kinds import GraphLike, HoldsGraph, graph_in, is_igraph
from nx_motifs.graphs.network import as_network, plain_network, to_networkx
from nx_motifs.results.exports import with_narrow_types
from nx_motifs.results.mappings import SHOWN_ROWS, Shown
from nx_motifs.runtime.runner import Runner
from nx_motifs.storage.sealed import sealing

if TYPE_CHECKING:
    import pandas as pd

PAPERS_SHARE = 0.3  # Each filter of the paper keeps this share of the occurrences.
_CENSUSES_OF_A_SEARCH = 6  # About so many times the whole graph is counted, to meet `keep`.
_FAR = 0.25  # A share that misses `keep` by more than this part of it gets a warning.


@sealing("graph")
@dataclass(repr=False, eq=False)
class Reduction(Shown, HoldsGraph):
    """A network with fewer edges. It will do wherever a graph is expected.

    Attributes
    ----------
    graph : graph
        A copy with all nodes and attributes. It is igraph's if the input was, and else networkx's.
    removed_edges : list of pairs of nodes
        Both arcs of a mutual edge are listed. The betweenness filter's are in order of removal.
    clusters : list of sets, or None
        Largest first, for the filters that cluster.
    parameters : dict
        The filter's name and settings, with the one that `keep` chose, `k` and `kept`.
    kept : float
        The share of the `k`-node occurrences that is left.

    Examples
    --------
    >>> reduction = nx_motifs.edge_betweenness_filter(nx.barbell_graph(4, 0), 1, k=3)
    >>> reduction.removed_edges, round(reduction.kept, 2)
    ([(3, 4)], 0.57)
    """

    graph: Any
    removed_edges: list[tuple[Hashable, Hashable]]
    clusters: list[set[Hashable]] | None
    parameters: dict[str, Any]
    kept: float

    def to_pandas(self) -> "pd.DataFrame":
        """Return the removed edges, in the columns ``source`` and ``target``.

        Examples
        --------
        >>> nx_motifs.edge_betweenness_filter(nx.barbell_graph(4, 0), 1).to_pandas()
           source  target
        0       3       4
        """
        import pandas as pd

        table = pd.DataFrame(self.removed_edges, columns=["source", "target"], dtype=object)
        return with_narrow_types(table)

    @explained
    def plot(self, ax: Any = None, *, top: int = 15, legend: bool = True) -> Any:
        """Draw the commonest patterns' counts before and after the filter, and return the axes.

        It takes two censuses. A pattern can become commoner, as when a triangle loses an edge.

        Examples
        --------
        >>> reduction = nx_motifs.edge_betweenness_filter(nx.barbell_graph(4, 0), 1, k=3)
        >>> [int(bar.get_width()) for bar in reduction.plot().patches]
        [8, 6, 8, 0]
        """
        from nx_motifs.plot.biology import plot_kept

        top = check_int("top", top, 1)
        after = as_network(self.graph)
        number = {node: i for i, node in enumerate(after.nodes)}
        removed = np.array([[number[u], number[v]] for u, v in self.removed_edges], np.int64)
        ends = np.concatenate([np.column_stack(after.arcs()[:2]), removed.reshape(-1, 2)])
        before = plain_network(after.nodes, ends[:, 0], ends[:, 1], after.palette.directed)
        k = self.parameters["k"]
        with Runner() as runner:
            old, new = (count(network, k, runner) for network in (before, after))
        patterns = distinct_patterns([old.patterns.canonical(), new.patterns.canonical()])[0]
        shown = patterns.take(patterns.order(-np.maximum(old.at(patterns), new.at(patterns)))[:top])
        title = f"What the {self.parameters['filter']} filter keeps, k = {k}"
        title += part_shown(len(shown), len(patterns), "patterns")
        return plot_kept(ax, title, shown.sketches(), old.at(shown), new.at(shown), legend)

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        title = (
            f"Reduction: {len(self.removed_edges):,} edges removed, "
            f"{self.kept:.1%} of the occurrences kept"
        )
        rows = [list(item) for item in self.parameters.items()][:SHOWN_ROWS]
        return title, ["parameter", "value"], rows, len(rows)


class Filtering:
    """One call of a filter. Edges are the linked pairs of the graph's undirected view."""

    def __init__(self, G: GraphLike, k: int, keep: Any, runner: Runner, **parameter: Any) -> None:
        check_one_of(**parameter, keep=keep)
        (self._parameter,) = parameter
        self.G = G = graph_in(G)
        self.k = check_k(k)
        self.runner = runner
        self.keep = None if keep is None else check_share("keep", keep)
        self._original = as_network(G)
        self.network = self._original.undirected()
        self.first, self.second = self.network.edges[:2]

    @cached_property
    def _total(self) -> int:
        with self.runner.repeating(2 if self.keep is None else _CENSUSES_OF_A_SEARCH):
            return count(self.network, self.k, self.runner.quiet()).total

    def share(self, removed: Array) -> float:
        """Return the share of the occurrences that is left without the edges at some positions."""
        stays = np.ones(len(self.first), bool)
        stays[removed] = False
        return (
            count(self.network.with_edges(stays), self.k, self.runner.quiet()).total / self._total
            if self._total
            else 1.0
        )

    def nearest(
        self,
        removed_at: Callable[[int], Array],
        low: int,
        high: int,
        *,
        doubling: bool = False,
        also: int = 0,
    ) -> int:
        """Return the parameter whose share comes nearest to `keep`, of those that a search tries.

        The search bisects, on the view that a greater parameter keeps less. With `doubling` it
        climbs from `low` first, for parameters that cost more as they grow. Those up to `also`
        are all tried, for a share that rises and falls.
        """
        keep = self.keep or 1
        shares = dict[int, float]()
        most_tries = (1 + doubling) * (high - low).bit_length() + also + 2
        self.runner.begin(f"searching for keep={keep:g}", most_tries)

        def too_much_is_left(value: int) -> bool:
            if value not in shares:
                shares[value] = self.share(removed_at(value))
                self.runner.advance()
            return shares[value] > keep

        if too_much_is_left(low):
            while doubling and 2 * low < high and too_much_is_left(2 * low):
                low *= 2
            high = min(high, 2 * low) if doubling else high
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if too_much_is_left(middle) else (low, middle)
            too_much_is_left(high)
        for value in range(1, also + 1):
            too_much_is_left(value)
        self.runner.advance(most_tries)
        return min(shares, key=lambda value: (abs(shares[value] - keep), value))

    def result(
        self, removed: Array, parameters: dict[str, Any], labels: Array | None = None
    ) -> Reduction:
        """Return the graph without the edges at some positions."""
        original = self._original
        nodes = self._original.node_array()
        pairs: list[tuple[int, int]] = []
        for u, v, link in zip(
            *(column[removed].tolist() for column in original.edges[:3]), strict=True
        ):
            pairs += [(u, v)] * (link & 1) + [(v, u)] * (link >> 1)
        edges = [(nodes[u], nodes[v]) for u, v in pairs]
        if is_igraph(self.G):
            graph = self.G.copy()
            gone = set(pairs)
            graph.delete_edges([i for i, ends in enumerate(graph.get_edgelist()) if ends in gone])
        else:
            if isinstance(self.G, EdgeTable):
                graph = self.G.to_networkx()
            else:
                graph = self.G.copy() if isinstance(self.G, nx.Graph) else to_networkx(original)
            graph.remove_edges_from([e for e in edges for _ in range(graph.number_of_edges(*e))])
        clusters = None
        if labels is not None:
            clusters = sorted(
                (set(nodes[labels == c]) for c in np.unique(labels)), key=len, reverse=True
            )
        kept = self.share(removed)
        if self.keep is not None and self._total and abs(kept - self.keep) > _FAR * self.keep:
            warn(
                f"the {parameters['filter']} filter keeps {100 * kept:.3g}% of the occurrences, "
                f"not the {100 * self.keep:.3g}% asked for, since no {self._parameter} that it "
                "tried comes nearer; compare it only with results of the same share"
            )
        return Reduction(graph, edges, clusters, {**parameters, "k": self.k, "kept": kept}, kept)

    def check_clusters(self, n_clusters: Any) -> int | None:
        """Return a number of clusters that the graph can have."""
        most = max(len(self.network.nodes), 1)
        return None if n_clusters is None else check_int("n_clusters", n_clusters, 1, most)

    def cut_clusters(
        self,
        cluster: Callable[[int], Array],
        n_clusters: int | None,
        name: str,
        settings: dict[str, Any],
        try_all: int = 0,
    ) -> Reduction:
        """Remove the edges between the clusters that a function makes."""
        found = {1: np.zeros(len(self.network.nodes), np.int64)}

        def between(number: int) -> Array:
            if number not in found:
                found[number] = cluster(number) if len(self.first) else found[1]
            return np.flatnonzero(found[number][self.first] != found[number][self.second])

        if n_clusters is None:
            most = max(len(self.network.nodes) // self.k, 2)
            n_clusters = self.nearest(between, 1, most, doubling=True, also=min(try_all, most))
        parameters = {"filter": name, "n_clusters": n_clusters, **settings}
        return self.result(between(n_clusters), parameters, found[n_clusters])
