"""Counting occurrences by node, by walking the graph."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from nx_motifs.core.codes import canonical
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.findings import Credits, Triples, may_wrap
from nx_motifs.counting.walk.classify import classify, codes_of_sets, edge_sets
from nx_motifs.counting.walk.count import Job, begin_job, make_job, walk_parts
from nx_motifs.counting.walk.merging import Numbering
from nx_motifs.counting.walk.tables import Found, Tables
from nx_motifs.kernels.graph import Graph, build_graph
from nx_motifs.kernels.walk.credit import credit_nodes, list_credits, make_crediting
from nx_motifs.kernels.walk.esu import Walk
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_DENSE_CELLS = 1 << 23
_MOST_PIECES = 8


class _CreditTables(Tables):
    def __init__(self, job: Job, orbits: bool, roots_only: bool) -> None:
        super().__init__(job.layout, job.budget, job.workers, with_places=orbits)
        self._width = job.layout.k if orbits else 1
        self.work = make_crediting(self._tally(job.graph), len(job.graph.colors), roots_only)

    def _run(self, graph: Graph, walk: Walk) -> int:
        self._fit_values()
        return credit_nodes(graph, self.layout, walk, self.cache, self.work)

    def _widen(self) -> None:
        """Add dense columns once all are in use, while they fit."""
        old, (n, columns) = self.work.dense, self.work.dense.shape
        used = int(self.cache.patterns.used[0]) * self._width
        wanted = min(max(4 * used, 256), _DENSE_CELLS // (n + 1))
        if columns <= min(used, wanted / 1.5) and self.budget.allows(
            32 * n * wanted * self.workers
        ):
            self._take(8 * n * (wanted - columns))
            self.work = self.work._replace(dense=np.zeros((n, wanted), np.int64))
            self.work.dense[:, :columns] = old

    def _fit_values(self) -> None:
        if not self.work.roots_only:  # Those credits are too few to fill a dense matrix.
            self._widen()
        room_needed = int(self.work.state["used"][0] + self.work.state["room_needed"][0])
        if room_needed > len(self.work.sparse) // 2:
            sparse, _ = self._larger_entries(self.work.sparse, np.zeros(0, np.int64), room_needed)
            self.work = self.work._replace(sparse=sparse)

    def _values(self) -> Triples:
        work = self.work
        columns = int(self.cache.patterns.used[0]) * self._width
        room = int(work.state["used"][0] + work.state["dense_used"][0]) + 1
        triples = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int64)
        found = list_credits(work.dense, columns, work.sparse, *triples)
        self.work = make_crediting(work.tally, len(work.dense), work.roots_only)
        return triples[0][:found], triples[1][:found], triples[2][:found]


def _credit_parts(
    shared: tuple[Job, bool, bool], parts: Iterable[int], control: Control
) -> Iterator[Found]:
    return walk_parts(shared[0], _CreditTables(*shared), parts, control)


class _Pieces(Numbering):
    """The threads' credits, with their patterns under common numbers."""

    def __init__(self, job: Job, width: int) -> None:
        super().__init__(job.layout, job.budget)
        self._width = width
        self._pieces = [(np.zeros(0, np.int32),) * 2 + (np.zeros(0, np.int64),)]

    def add(self, found: Found) -> None:
        rows, columns, amounts = found.values
        self._budget.take(64 * len(amounts))  # with the copies that building the matrix makes
        moved = self.number(found.patterns)[:, None] * self._width + np.arange(self._width)
        self._pieces.append((rows, moved.astype(np.int32).ravel()[columns], amounts))
        if len(self._pieces) > _MOST_PIECES:
            rows, columns, amounts = self.joined()
            if len(amounts) and not may_wrap(amounts):
                from scipy.sparse import coo_array  # A census never needs scipy.

                summed = coo_array((amounts, (rows, columns))).tocsr().tocoo()
                self._budget.take(64 * (summed.nnz - len(amounts)))
                self._pieces = [(summed.row, summed.col, summed.data)]

    def joined(self) -> Any:
        return tuple(np.concatenate(column) for column in zip(*self._pieces, strict=True))


def credits_by_walking(
    network: Network, k: int, orbits: bool, runner: Runner, budget: Budget, roots_only: bool = False
) -> Credits:
    """Walk the graph as the census does. See `Crediting` for `roots_only`."""
    layout = network.palette.layout(k)
    width = k if orbits else 1
    credited = 1 if roots_only else k
    graph, number = build_graph(network.edges, layout.reverse, merge=k > 2)
    if k == 2:
        ends = edge_sets(graph)
        codes, places, _ = canonical(layout, codes_of_sets(graph, layout, ends), True)
        which = classify(layout, codes)[1]
        columns = which[:, None] * width + places * orbits
        triples = (
            ends[:, :credited].ravel(),
            columns[:, :credited].ravel(),
            np.ones(ends[:, :credited].size, np.int64),
        )
        patterns = Patterns(k, network.palette, codes[np.unique(which, return_index=True)[1]])
        return Credits(patterns, triples, number, graph.copies, credited)
    job = make_job(graph, layout, runner, budget)
    pieces = _Pieces(job, width)
    begin_job("profile", job, runner)
    runner.share(_credit_parts, (job, orbits, roots_only), job.plan.parts, pieces.add)
    patterns = Patterns(k, network.palette, pieces.codes())
    return Credits(patterns, pieces.joined(), number, graph.copies, credited)
