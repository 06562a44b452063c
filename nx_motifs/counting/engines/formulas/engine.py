"""The engine for plain undirected patterns of up to five nodes."""

from collections.abc import Iterator, Sequence

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.counts import (
    By,
    Credits,
    Dense,
    Totals,
    credits_by_row,
    edge_rows,
    overflow_error,
)
from nx_motifs.counting.engines.formulas.graphlets import (
    LARGEST_GRAPHLET,
    edge_system,
    formula_patterns,
    orbit_system,
    orca_columns,
    pattern_system,
    solve,
    up_to,
)
from nx_motifs.counting.engines.formulas.statistics import (
    graph_statistics,
    node_statistics,
    solve_edges,
)
from nx_motifs.counting.engines.interface import A_UNIONS_EDGES, Engine, Prepared, Run
from nx_motifs.runtime.workers import Control

_MOST_STARS = 2.0**62  # No statistic of a node is greater.
_AT_ALL = 1e5  # nanoseconds
_NS_PER_STEP = 50  # A step is an edge or, for five nodes, a path of two.


def _pattern_counts(graphs: Sequence[Prepared], k: int, run: Run) -> Array:
    """Return the counts of all patterns of up to `k` nodes, by graph or by component."""
    statistics = [graph_statistics(graph, k, run.afresh()) for graph in graphs]
    counts = solve(pattern_system(k), np.concatenate(statistics, axis=1))
    if counts.dtype == object and counts.max() >= 1 << 63:
        raise overflow_error()
    return counts.astype(np.int64, copy=False)


def _all_sizes(graph: Prepared, k: int, by: By, run: Run) -> Array:
    """Return the counts of all patterns, or all orbits, of up to `k` nodes, in ORCA's order."""
    if by is By.COMPONENT:
        return _pattern_counts([graph], k, run)
    if by is By.EDGE:
        return solve_edges(graph, k, edge_system(k), run)
    return solve(orbit_system(k), node_statistics(graph, k, run), graph.rows()[1])


class PlainFormulas(Engine):
    """Solves for all sizes up to k at once. The graph keeps those, for a request that follows."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse types, larger patterns, and statistics that could wrap."""
        k, by = self.request[:2]
        if graph.palette.typed or k > LARGEST_GRAPHLET or by is By.PAIR:
            return "there are no such formulas"
        return "a statistic could wrap" if graph.has_more_stars(k - 1, _MOST_STARS) else None

    def _solved(self, graph: Prepared) -> Array | None:
        """Return what an earlier request has left, if it reaches this size."""
        largest, counts = graph.kept.get((PlainFormulas, self.request.by), (0, None))
        return counts if largest >= self.request.k else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the edges, and for five nodes from the paths of two."""
        if self._solved(graph) is not None:
            yield 0
            return
        yield _AT_ALL + _NS_PER_STEP * graph.n_edges
        if self.request.k == 5:
            yield 2 * _AT_ALL + _NS_PER_STEP * graph.stars(2)

    def company(self, graph: Prepared) -> int:
        """Ask for enough to make a union."""
        return A_UNIONS_EDGES

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Solve the equations of all graphs at once."""
        k = self.request.k
        patterns = formula_patterns(k)
        first = len(up_to(k - 1))
        counts = _pattern_counts(graphs, max(k, 3), run)
        return [Totals(patterns, counts[:, first : first + len(patterns)])]

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by node, by edge or by component."""
        k, by, orbits = self.request[:3]
        if (counts := self._solved(graph)) is None:
            counts = _all_sizes(graph, max(k, 3), by, run)
            graph.kept[PlainFormulas, by] = max(k, 3), counts
        numbers, patterns, places = np.array(orca_columns(k, by)).T
        columns = patterns * self.request.width + places * orbits
        dense = Dense(counts, int(numbers[0]) % counts.shape[1], columns)
        if by is not By.EDGE:
            return credits_by_row(formula_patterns(k), dense, len(counts), by)
        row_of = graph.once("edge rows", lambda: edge_rows(graph.network, *graph.rows()))
        return Credits(formula_patterns(k), dense, row_of, np.ones(len(counts), np.uint32), by)
