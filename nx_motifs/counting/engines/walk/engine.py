"""The two engines that walk the graph. One tallies the last two nodes, and one the last three."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Credits, Totals
from nx_motifs.counting.engines.interface import Engine, Prepared, Run
from nx_motifs.counting.engines.walk import triples
from nx_motifs.counting.engines.walk.credit import credits_by_walking
from nx_motifs.counting.engines.walk.listing import classify, codes_of_sets
from nx_motifs.counting.engines.walk.tables import Found, PairTables
from nx_motifs.counting.engines.walk.workers import PatternSums, share_walk
from nx_motifs.kernels.graph import Graph, degrees, linked_pairs
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.table import filled
from nx_motifs.kernels.walk.esu import Share, make_walk
from nx_motifs.runtime.workers import Control

_AT_ALL = 3e5  # nanoseconds
_BY_EDGE = 300  # So much the walk costs at least, and so does predicting it.
_NS_PER_STAR = {3: 50, 4: 50, 5: 25}  # Stars count each order of a hub's neighbours.
_NS_PER_LARGER_STAR = 5
_TIMES_TOTALS = {By.GRAPH: 1, By.COMPONENT: 2, By.NODE: 4, By.EDGE: 20, By.PAIR: 20}
# Triples gain far more on pairs than this, but must not win over formulas, which gain most.
_WHERE_TRIPLES_PAY = 0.9
_WHERE_THEY_DO_NOT = 2
_FEW_EDGES = 200  # In one graph with fewer, they were never seen to pay.
_LEAST_REPEATS = 100  # Sums of copies pay only if each key comes up so often.
# Kept tables start afresh once they hold so many patterns beyond a few times a graph's own.
_SPARE_PATTERNS = 1 << 17


class _Walk(Engine):
    """What both walks share. For many graphs, one set of tables and its cache serves them all."""

    is_a_walk = True
    _TALLIED: ClassVar[int]
    _TABLES: ClassVar[Any]
    _kept: Any = None
    _room = 0, 0  # the most nodes, and the greatest degree, that the kept tables are made for

    def _by_stars(self, graph: Prepared) -> Iterator[float]:
        """Predict from the edges, and then from the hubs, whose twin neighbours count once."""
        k, by = self.request[:2]
        yield (least := _AT_ALL + _BY_EDGE * graph.n_edges)
        if k > 2:
            stars = (degrees(graph.rows(merged=True)[0]).astype(float) ** (k - 2)).sum()
            yield least + stars * _NS_PER_STAR.get(k, _NS_PER_LARGER_STAR) * _TIMES_TOTALS[by]

    def _extras(self, rows: Graph, layout: Layout, run: Run) -> dict[str, Any]:
        """Return what the tables need to know of a graph beside its rows."""
        return {}

    def _walk_alone(self, graph: Prepared, layout: Layout, run: Run) -> tuple[Array, Array]:
        """Walk on this thread, and keep the tables unless that fails."""
        rows, _ = graph.rows(merged=True)
        extras = self._extras(rows, layout, run)
        tables, self._kept = self._kept, None
        max_degree = int(degrees(rows).max(initial=0))
        if tables is None or graph.n_nodes > self._room[0] or max_degree > self._room[1]:
            self._room = graph.n_nodes, 2 * max_degree  # The next graph may have fewer twins.
            whole = rows._replace(colors=graph.network.edges.colors)
            tables = self._TABLES(whole, layout, run.budget, 1, max_degree=self._room[1], **extras)
        tables.use(**extras)
        parts = list(tables.walk(rows, make_walk(rows, layout, Share()), run.runner))
        counts = tables.take_counts(run.runner)
        (occurring,) = (counts > 0).nonzero()
        found = tables.cache.patterns.rows[occurring], counts[occurring]
        if parts:
            sums = PatternSums(layout, run.budget.unused())
            for part in [*parts, Found(tables.cache.patterns, counts)]:
                sums.add(part)
            found = sums.result()
        if len(counts) > 4 * len(occurring) + _SPARE_PATTERNS:
            tables.hand_over(run.runner)
        self._kept = tables
        return found

    def _walk(self, graph: Prepared, layout: Layout, run: Run) -> tuple[Array, Array]:
        """Return the patterns' canonical codes, and their counts."""
        if self.request.many:
            return self._walk_alone(graph, layout, run)
        rows, _ = graph.rows(merged=True)
        make_tables = partial(self._TABLES, **self._extras(rows, layout, run))
        sums = PatternSums(layout, run.budget)
        share_walk("census", make_tables, rows, layout, self._TALLIED, sums.add, run)
        return sums.result()

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count each graph in turn."""
        k = self.request.k
        palette = graphs[0].palette
        walked = (self._walk(graph, palette.layout(k), run.afresh()) for graph in graphs)
        return [
            Totals(Patterns(k, palette, codes, canonical=True), counts[None])
            for codes, counts in walked
        ]


class WalkByPairs(_Walk):
    """Accepts every request, and needs the least memory."""

    _TALLIED = 2
    _TABLES = PairTables

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse nothing."""
        return None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict roughly, from the degrees."""
        return self._by_stars(graph)

    def _walk(self, graph: Prepared, layout: Layout, run: Run) -> tuple[Array, Array]:
        if layout.k > 2:
            return super()._walk(graph, layout, run)
        rows, _ = graph.rows()
        table, numbers = classify(layout, codes_of_sets(rows, layout, linked_pairs(rows)))
        return filled(table), np.bincount(numbers)

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by node, edge, pair or component."""
        return credits_by_walking(graph, self.request, run)


class WalkByTriples(_Walk):
    """The quicker walk for totals, unless patterns seldom repeat or most wedges are closed."""

    _TALLIED = 3
    _TABLES = triples.TripleTables

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but totals of four nodes or more, whose keys fit a word."""
        k, by = self.request[:2]
        if by is not By.GRAPH or k < 4:
            return "there are only totals of four nodes or more"
        return None if triples.keys_fit(graph.palette.layout(k)) else "the keys are too long"

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict as for pairs, and then by whether the sums of copies will pay."""
        for cost in self._by_stars(graph):
            yield _WHERE_TRIPLES_PAY * cost
        rows, _ = graph.rows(merged=True)
        layout = graph.palette.layout(self.request.k)
        is_tiny = graph.n_edges < _FEW_EDGES and not self.request.many
        repeats = not is_tiny and triples.keys_repeat(rows, layout, _LEAST_REPEATS, control)
        if not repeats or triples.is_crowded(rows):
            yield _WHERE_THEY_DO_NOT * cost

    def _extras(self, rows: Graph, layout: Layout, run: Run) -> dict[str, Any]:
        return {"triangles": triples.find_triangles(rows, layout, run)}
