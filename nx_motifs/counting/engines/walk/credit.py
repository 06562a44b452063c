"""Counting occurrences by node, by edge or by pair of nodes, by walking the graph."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.codes import canonical
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns, row_numbers
from nx_motifs.counting.engines.walk.classify import classify, codes_of_sets
from nx_motifs.counting.engines.walk.count import Job, begin_job, make_job, walk_parts
from nx_motifs.counting.engines.walk.merging import Numbering
from nx_motifs.counting.engines.walk.tables import Found, Tables
from nx_motifs.counting.findings import By, Credits, Triples, credits_of_graph, may_wrap
from nx_motifs.kernels.graph import Graph, build_graph, graphs_of_nodes, linked_pairs, pair_numbers
from nx_motifs.kernels.layout import Array, Layout
from nx_motifs.kernels.table import Table, filled, make_table
from nx_motifs.kernels.walk.credit import credit_nodes, list_credits, make_crediting
from nx_motifs.kernels.walk.esu import Walk
from nx_motifs.kernels.walk.pair_credit import credit_pairs, make_pairing
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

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
    def __init__(self, job: Job, rows: _Rows) -> None:
        super().__init__(job.layout, job.budget, job.workers, with_places=rows.width > 1)
        self._rows = rows
        self.work = make_crediting(self._tally(job.graph), rows.size, rows.width, rows.graph_of)
        self._pairing = None
        if rows.pair_of is not None or rows.wanted is not None:
            self._pairing = make_pairing(job.layout.k, len(job.graph.colors), rows.pair_of)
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


def _credit_parts(
    shared: tuple[Job, _Rows], parts: Iterable[int], control: Control
) -> Iterator[Found]:
    return walk_parts(shared[0], _CreditTables(*shared), parts, control)


class _Pieces(Numbering):
    """The threads' credits, with their patterns under common numbers."""

    def __init__(self, job: Job, rows: _Rows) -> None:
        super().__init__(job.layout, job.budget)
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


def _walk(
    graph: Graph, layout: Layout, rows: _Rows, runner: Runner, budget: Budget
) -> tuple[Array, Triples]:
    """Return the patterns' codes, and the credits."""
    job = make_job(graph, layout, runner, budget)
    pieces = _Pieces(job, rows)
    begin_job("profile", job, runner)
    runner.share(_credit_parts, (job, rows), job.plan.parts, pieces.add)
    return pieces.codes(), pieces.joined()


def _credit_edges(graph: Graph, layout: Layout, by: By, orbits: bool) -> tuple[Array, Triples]:
    """Do as `_walk` does, for the occurrences of two nodes."""
    ends = linked_pairs(graph)
    table, spelling = row_numbers(make_table(1, 0, 0), codes_of_sets(graph, layout, ends))
    codes, places, _ = canonical(layout, filled(table), True)
    patterns, which = classify(layout, codes)
    if by is By.NODE:
        rows = ends.ravel()
        columns = which[:, None] * 2 + places if orbits else which[:, None].repeat(2, axis=1)
    else:
        rows = np.arange(len(ends))
        columns = which * 4 + places[:, 0] * 2 + places[:, 1] if orbits else which
    return filled(patterns), (rows, columns[spelling].ravel(), np.ones(len(rows), np.int64))


def credits_by_walking(
    network: Network, k: int, by: By, orbits: bool, runner: Runner, budget: Budget
) -> Credits:
    """Count by node or by edge, walking the graph as the census does."""
    layout = network.palette.layout(k)
    graph, number = build_graph(network.edges, layout.reverse, merge=k > 2)
    width = k**by if orbits else 1
    if k == 2:
        codes, triples = _credit_edges(graph, layout, by, orbits)
    elif by is By.NODE:
        codes, triples = _walk(graph, layout, _Rows(len(graph.colors), width), runner, budget)
    else:
        rows = _Rows(len(graph.targets) // 2, width, pair_of=pair_numbers(graph))
        codes, triples = _walk(graph, layout, rows, runner, budget)
    patterns = Patterns(k, network.palette, codes)
    return credits_of_graph(patterns, triples, network, graph, number, by)


def count_union_by_walking(
    union: Network, k: int, sizes: Array, runner: Runner, budget: Budget
) -> tuple[Patterns, Triples]:
    """Count graphs of some numbers of nodes, which lie side by side. The rows are the graphs."""
    layout = union.palette.layout(k)
    graph, number = build_graph(union.edges, layout.reverse, merge=k > 2)
    graph_of = graphs_of_nodes(sizes, number, len(graph.colors))
    if k == 2:
        codes, (_, columns, ones) = _credit_edges(graph, layout, By.EDGE, False)
        triples = graph_of[linked_pairs(graph)[:, 0]], columns, ones
    else:
        codes, triples = _walk(graph, layout, _Rows(len(sizes), graph_of=graph_of), runner, budget)
    return Patterns(k, union.palette, codes), triples


def pairs_by_walking(
    network: Network, pattern: Patterns, runner: Runner, budget: Budget
) -> Credits:
    """Count one pattern's occurrences by pair of nodes, of which the later one is the row."""
    graph, number = build_graph(network.edges, pattern.layout.reverse, merge=True)
    rows = _Rows(len(graph.colors), wanted=pattern.index)
    _, triples = _walk(graph, pattern.layout, rows, runner, budget)
    return credits_of_graph(pattern, triples, network, graph, number, By.NODE)
