"""Counting occurrences by node, edge, pair or component, by walking the graph."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical
from nx_motifs.core.patterns import Patterns, row_numbers
from nx_motifs.counting.counts import (
    By,
    Credits,
    Triples,
    credits_by_row,
    credits_of_graph,
    may_wrap,
)
from nx_motifs.counting.engines.interface import Prepared, Request, Run
from nx_motifs.counting.engines.walk.listing import classify, codes_of_sets
from nx_motifs.counting.engines.walk.tables import Found, Tables
from nx_motifs.counting.engines.walk.workers import Numbering, share_walk
from nx_motifs.kernels.graph import Graph, linked_pairs, pair_numbers
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.table import Table, filled, make_table
from nx_motifs.kernels.walk.credit import credit_nodes, list_credits, make_crediting
from nx_motifs.kernels.walk.esu import Walk
from nx_motifs.kernels.walk.pair_credit import credit_pairs, make_pairing
from nx_motifs.runtime.memory import Budget

_DENSE_CELLS = 1 << 23
_DENSE_PAIRS = 1 << 26
_MOST_PIECES = 8
_MOST_COLUMNS = 1 << 31


class _Rows(NamedTuple):
    """What gets the credits."""

    size: int
    width: int = 1  # the columns of a pattern
    graph_of: Array | None = None  # by node, if the rows are graphs
    pair_of: Array | None = None  # by arc, if the rows are edges
    wanted: Table | None = None  # the one pattern, if rows and columns are both nodes


class _CreditTables(Tables):
    def __init__(
        self, rows: _Rows, graph: Graph, layout: Layout, budget: Budget, workers: int
    ) -> None:
        super().__init__(layout, budget, workers, with_places=rows.width > 1)
        self._rows = rows
        self.work = make_crediting(self._tally(graph), rows.size, rows.width, rows.graph_of)
        self._pairing = None
        if rows.pair_of is not None or rows.wanted is not None:
            self._pairing = make_pairing(layout.k, len(graph.colors), rows.pair_of)
        if rows.wanted is not None:
            self.begin_with(rows.wanted)

    def _run(self, graph: Graph, walk: Walk) -> int:
        self._fit_values()
        if self._pairing is None:
            return credit_nodes(graph, self.layout, walk, self.cache, self.work)
        return credit_pairs(graph, self.layout, walk, self.cache, self.work, self._pairing)

    def _columns_in_use(self) -> int:
        if self._rows.wanted is not None:
            return self._rows.size
        return int(self.cache.patterns.used[0]) * self._rows.width

    def _widen(self) -> None:
        """Add dense columns once all are in use, while they fit."""
        old, (n, columns) = self.work.dense, self.work.dense.shape
        used = self._columns_in_use()
        if self._rows.wanted is None:
            wanted = min(max(4 * used, 256), _DENSE_CELLS // (n + 1))
        else:
            wanted = min(n, _DENSE_PAIRS // (n + 1))
        if columns <= min(used, wanted / 1.5) and self.budget.allows(
            32 * n * wanted * self.workers
        ):
            self._take(8 * n * (wanted - columns))
            self.work = self.work._replace(dense=np.zeros((n, wanted), np.int64))
            self.work.dense[:, :columns] = old

    def _fit_values(self) -> None:
        self._widen()
        room_needed = int(self.work.state["used"][0] + self.work.state["room_needed"][0])
        if room_needed > len(self.work.sparse) // 2:
            sparse, _ = self._larger_entries(self.work.sparse, np.zeros(0, np.int64), room_needed)
            self.work = self.work._replace(sparse=sparse)

    def _values(self) -> Triples:
        work, rows = self.work, self._rows
        room = int(work.state["used"][0] + work.state["dense_used"][0]) + 1
        triples = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int64)
        found = list_credits(work.dense, self._columns_in_use(), work.sparse, *triples)
        self.work = make_crediting(work.tally, rows.size, rows.width, rows.graph_of)
        return triples[0][:found], triples[1][:found], triples[2][:found]


class _Pieces(Numbering):
    """The threads' credits, with their patterns under common numbers."""

    def __init__(self, rows: _Rows, layout: Layout, budget: Budget) -> None:
        super().__init__(layout, budget)
        self._rows = rows
        self._pieces = [(np.zeros(0, np.int32),) * 2 + (np.zeros(0, np.int64),)]

    def _renumbered(self, patterns: Table, columns: Array) -> Array:
        width = self._rows.width
        numbers = self.number(patterns)
        if self.table.used[0] * width > _MOST_COLUMNS:
            raise MemoryError("there are over two billion columns; use a smaller k, or no orbits")
        pattern, place = np.divmod(columns, width)
        return numbers.astype(np.int32)[pattern] * width + place

    def add(self, found: Found) -> None:
        rows, columns, amounts = found.values
        self._budget.take(64 * len(amounts))  # with the copies that building the matrix makes
        if self._rows.wanted is None:
            columns = self._renumbered(found.patterns, columns)
        self._pieces.append((rows, columns, amounts))
        if len(self._pieces) > _MOST_PIECES:
            rows, columns, amounts = self.joined()
            if len(amounts) and not may_wrap(amounts):
                from scipy.sparse import coo_array  # A census never needs scipy.

                summed = coo_array((amounts, (rows, columns))).tocsr().tocoo()
                self._budget.take(64 * (summed.nnz - len(amounts)))
                self._pieces = [(summed.row, summed.col, summed.data)]

    def joined(self) -> Any:
        return tuple(np.concatenate(column) for column in zip(*self._pieces, strict=True))


def _rows(graph: Prepared, request: Request) -> _Rows:
    rows, _ = graph.rows(merged=True)
    if request.by is By.COMPONENT:
        return _Rows(graph.n_graphs, graph_of=graph.components(merged=True))
    if request.by is By.EDGE:
        return _Rows(len(rows.targets) // 2, request.width, pair_of=pair_numbers(rows))
    wanted = None if request.pattern is None else request.pattern.index
    return _Rows(len(rows.colors), request.width, wanted=wanted)


def _walk(graph: Prepared, request: Request, run: Run) -> tuple[Array, Triples]:
    """Return the patterns' codes, and the credits."""
    layout = graph.palette.layout(request.k)
    rows = _rows(graph, request)
    pieces = _Pieces(rows, layout, run.budget)
    merged, _ = graph.rows(merged=True)
    share_walk("profile", partial(_CreditTables, rows), merged, layout, 2, pieces.add, run)
    return pieces.codes(), pieces.joined()


def _credit_edges(graph: Prepared, request: Request) -> tuple[Array, Triples]:
    """Credit the occurrences of two nodes, which need no walk. Twins are not merged."""
    layout = graph.palette.layout(2)
    ends = linked_pairs(graph.rows()[0])
    table, spelling = row_numbers(make_table(1, 0, 0), codes_of_sets(graph.rows()[0], layout, ends))
    codes, places, _ = canonical(layout, filled(table), True)
    patterns, which = classify(layout, codes)
    places = places * request.orbits
    if request.by is By.NODE:
        rows = ends.ravel()
        columns = (which[:, None] * request.width + places)[spelling].ravel()
    elif request.pattern is not None:
        found = Patterns(2, graph.palette, filled(patterns))
        columns, rows = ends[which[spelling] == found.positions(request.pattern)[0]].T
    else:
        rows = np.arange(len(ends)) if request.by is By.EDGE else graph.components()[ends[:, 0]]
        columns = (which * request.width + places[:, 0] * 2 + places[:, 1])[spelling]
    return filled(patterns), (rows, columns, np.ones(len(rows), np.int64))


def credits_by_walking(graph: Prepared, request: Request, run: Run) -> Credits:
    """Walk the graph as the census does, and credit what lies in each occurrence."""
    k, by = request[:2]
    codes, triples = _credit_edges(graph, request) if k == 2 else _walk(graph, request, run)
    patterns = request.pattern or Patterns(k, graph.palette, codes, canonical=True)
    if by is By.COMPONENT:
        return credits_by_row(patterns, triples, graph.n_graphs, by)
    return credits_of_graph(patterns, triples, graph.network, *graph.rows(merged=k > 2), by)
