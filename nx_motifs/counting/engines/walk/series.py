"""Walking one graph after another, such as random graphs, with a cache that serves them all."""

from contextlib import suppress

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.walk.pairs import PairTables
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.counting.engines.walk.triples import (
    TripleTables,
    Unfit,
    find_triangles,
    suits_triples,
)
from nx_motifs.kernels.graph import Graph, build_graph
from nx_motifs.kernels.walk.esu import Share, make_walk
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget

_SPARE_PATTERNS = 1 << 17  # kept beyond a few times the rows, before the tables start afresh


class Series:
    """One thread's walks of graphs with the same nodes, and degrees of at most `max_degree`."""

    def __init__(self, rows: Patterns, max_degree: int, budget: Budget, workers: int) -> None:
        self._rows = rows
        self._max_degree = max_degree
        self._setting = rows.layout, budget, workers
        self._pairs: PairTables | None = None
        self._triples: TripleTables | None = None
        self._by_triples: bool | None = None  # The first graph speaks for all.

    def count(self, network: Network, control: Control) -> list[Found]:
        """Return a graph's counts, in parts whose first patterns are the rows.

        The patterns of the last part are valid only until the next call.
        """
        layout, budget, _ = self._setting
        graph, _ = build_graph(network.edges, layout.reverse, merge=True)
        whole = graph._replace(colors=network.edges.colors)  # Others may have fewer twins.
        if self._by_triples is None:
            self._by_triples = suits_triples(graph, layout, control)
        if self._by_triples and (triangles := find_triangles(graph, layout, budget, control)):
            if self._triples is None:
                self._triples = TripleTables(
                    whole, *self._setting, triangles, max_degree=self._max_degree
                )
                self._triples.begin_with(self._rows.index)
            self._triples.use(triangles)
            with suppress(Unfit):
                return self._walk(self._triples, graph, control)
            self._triples, self._by_triples = None, False
        if self._pairs is None:
            self._pairs = PairTables(whole, *self._setting, max_degree=self._max_degree)
            self._pairs.begin_with(self._rows.index)
        return self._walk(self._pairs, graph, control)

    def _walk(
        self, tables: PairTables | TripleTables, graph: Graph, control: Control
    ) -> list[Found]:
        parts = list(tables.walk(graph, make_walk(graph, tables.layout, Share()), control))
        counts = tables.take_counts(control)
        parts.append(Found(tables.cache.patterns, counts))
        if len(counts) > 4 * len(self._rows) + _SPARE_PATTERNS:
            tables.hand_over(control)
        return parts
