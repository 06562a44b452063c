"""One thread's tables for a walk that tallies its last three nodes.

It raises `Unfit` where the sums of copies are too large or too many. The counts may still fit.
"""

from collections.abc import Iterator

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.counting.counts import overflow_error
from nx_motifs.counting.engines.cliques import sampled_cliques
from nx_motifs.counting.engines.interface import Run, Unfit
from nx_motifs.counting.engines.walk.tables import Found, Tables, report
from nx_motifs.counting.engines.walk.workers import level_sizes
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.kernels.hashing import BYTES_PER_KEY, ENTRY, add_all, make_sums, take_all
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.cache import key_bits
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, Walk
from nx_motifs.kernels.walk.induced import MOST_TERMS, count_terms, list_terms
from nx_motifs.kernels.walk.triangles import CORNER, NodeTriangles, list_triangles
from nx_motifs.kernels.walk.triples import count_triples, make_triples
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.workers import Control

_MOST_SUMS = 1 << 18  # A larger table saves less than it costs in waiting for memory.
_LONGEST_QUEUE = 1 << 22  # A prefix with so many keys would hold up Ctrl-C and the forecast.
_MOST_CORNERS = 1 << 24
_SUMS_AT_ONCE = 1 << 12
_LEAST_LABEL_BITS = 16  # With fewer labels, the cache would be emptied again and again.
_PILOT_BRANCHES = 500
_MOST_CLOSED = 0.65  # the share of wedges that may be triangles, which are met one by one
_SHARE_OF_BUDGET = 8  # Triangles, the sums and the queue may each have one part in so many.


def _entropy(values: Array) -> float:
    shares = np.bincount(values) / len(values)
    return float(-shares @ np.log(shares, out=np.zeros(len(shares)), where=shares > 0))


def keys_fit(layout: Layout) -> bool:
    """Tell whether keys of three labels fit a word."""
    label_bits, wide = key_bits(layout, 3)
    return not wide or label_bits >= _LEAST_LABEL_BITS


def keys_repeat(graph: Graph, layout: Layout, times: float, control: Control) -> bool:
    """Tell whether a key is likely to be met so many times."""
    k = layout.k
    if not len(graph.targets):
        return False
    # About so many trees with colours and links on them are likely.
    log_trees = 0.7 * (k - 3.5) + (k - 1) * _entropy(graph.links) + k * _entropy(graph.colors)
    enough = times * np.exp(log_trees)
    rows = degrees(graph).astype(float)
    growth = max(rows @ (rows - 1) / rows.sum(), 1)  # That of later levels is seldom less.
    if rows.sum() / 2 * growth ** (k - 2) >= enough:
        return True
    return level_sizes(graph, layout, control, _PILOT_BRANCHES)[k] >= enough


def is_crowded(graph: Graph) -> bool:
    """Tell whether there seem to be too many triangles to keep, or to meet one by one."""
    corners = len(graph.targets) * sampled_cliques(graph, 3).mean() / 2
    rows = degrees(graph).astype(float)
    return bool(corners > min(_MOST_CORNERS, _MOST_CLOSED * (rows @ (rows - 1)) / 2))


def find_triangles(graph: Graph, layout: Layout, run: Run) -> NodeTriangles:
    """Return each node's triangles."""
    n = len(graph.colors)
    marks = np.zeros(n, np.uint16)

    def visit(triangles: NodeTriangles) -> NodeTriangles:
        cursor = np.zeros(1, np.int64)
        while cursor[0] < n:
            list_triangles(graph, layout, triangles, marks, cursor)
            run.runner.check()
        return triangles

    sizes = visit(NodeTriangles(np.zeros(n + 1, np.int64), np.zeros(0, CORNER))).offsets
    corners = int(sizes.sum())
    if not run.budget.allows(_SHARE_OF_BUDGET * CORNER.itemsize * corners):
        raise Unfit
    run.budget.take(CORNER.itemsize * corners)
    return visit(NodeTriangles(sizes.cumsum() - sizes, np.empty(corners, CORNER)))


class TripleTables(Tables):
    """Tables that count patterns, in the graph whose triangles they were last given."""

    def __init__(
        self,
        graph: Graph,
        layout: Layout,
        budget: Budget,
        workers: int,
        triangles: NodeTriangles,
        *,
        max_degree: int | None = None,
    ) -> None:
        super().__init__(layout, budget, workers, tallied=3)
        self.work = make_triples(self._tally(graph, max_degree), triangles)
        self._terms = np.empty(MOST_TERMS * _SUMS_AT_ONCE, ENTRY)
        self._counts = np.zeros(0, np.int64)

    def use(self, triangles: NodeTriangles) -> None:
        """Prepare for the walks of another graph."""
        self.work = self.work._replace(triangles=triangles)

    def _fit_values(self) -> None:
        self._counts = self._for_all_patterns(self._counts)

    def _may_hold(self, size: int) -> bool:
        return self.budget.allows(_SHARE_OF_BUDGET * size * self.workers)

    def _take_sums(self) -> Array:
        items = np.empty(int(self.work.sums.used[0]), ENTRY)
        return items[: take_all(self.work.sums, items)]

    def _grow_sums(self, capacity: int) -> None:
        if not self._may_hold(BYTES_PER_KEY * capacity):
            raise Unfit
        self._take(BYTES_PER_KEY * (capacity - self.work.sums.capacity))
        sums = make_sums(capacity)
        add_all(sums, self._take_sums())
        self.work = self.work._replace(sums=sums)

    def _fit_queue(self) -> None:
        size = 2 * int(self.work.state["queue_needed"][0])
        if size > 2 * len(self.work.queue):
            if size > _LONGEST_QUEUE or not self._may_hold(ENTRY.itemsize * size):
                raise Unfit
            self._take(ENTRY.itemsize * (size - len(self.work.queue)))
            self.work = self.work._replace(queue=np.zeros(size, ENTRY))

    def _fit_sums(self, control: Control) -> None:
        """Make room in sums that are half full: by growing, or by turning them into counts."""
        sums = self.work.sums
        larger = 4 * sums.capacity
        if 2 * sums.used[0] <= sums.capacity:
            return
        if sums.capacity < _MOST_SUMS and self._may_hold(BYTES_PER_KEY * larger):
            self._grow_sums(min(larger, _MOST_SUMS))
        else:
            self._settle(control)

    def _settle(self, control: Control) -> None:
        """Turn the sums into counts. The queue must be empty: terms cancel by whole prefixes."""
        sums = self._take_sums()
        for some in batches(len(sums), _SUMS_AT_ONCE):
            made = list_terms(self.layout, self.cache, sums[some], self._terms)
            add_all(self.work.sums, self._terms[:made])
            control.check()
        terms = self._take_sums()
        cursor = np.zeros(1, np.int64)
        while (status := count_terms(self.layout, self.cache, terms, cursor, self._counts)) != DONE:
            if status == OVERFLOW:
                raise overflow_error()
            if status == FULL:
                self._make_room(len(terms) - int(cursor[0]), 0)
            control.check()

    def walk(self, graph: Graph, walk: Walk, control: Control) -> Iterator[Found]:
        """Finish a walk. Whenever the cache is as large as it may get, hand over its patterns."""
        self._fit_values()
        while (status := count_triples(graph, self.layout, walk, self.cache, self.work)) != DONE:
            report(walk, control)
            if status == OVERFLOW:
                raise Unfit
            if self.work.state["queued"][0]:
                self._grow_sums(2 * self.work.sums.capacity)
            elif status == FULL:
                labels = int(walk.state["room_needed"][0])
                if self.is_spent(int(self.work.sums.used[0]), labels):
                    yield self.hand_over(control)
                self._fit_sums(control)
                self._fit_queue()
                self._make_room(0, labels)
        report(walk, control)

    def take_counts(self, control: Control) -> Array:
        """Return the counts, and set them back to 0. The cache stays."""
        self._settle(control)
        return self._taken_from(self._counts)

    def _values(self) -> Array:
        counts = self._counts[: self.cache.patterns.used[0]]
        self._counts = np.zeros(0, np.int64)
        self.work = make_triples(self.work.tally, self.work.triangles)
        return counts
