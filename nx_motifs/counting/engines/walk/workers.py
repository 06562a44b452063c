"""Sharing a walk among workers: parts of about the same cost, and one table of all they found."""

from collections.abc import Callable, Iterator
from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import row_numbers
from nx_motifs.counting.counts import overflow_error
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.walk.drawing import steps_of_walk
from nx_motifs.counting.engines.walk.tables import Found, Tables
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.kernels.layout import Layout, code_words
from nx_motifs.kernels.table import Table, filled, make_table, table_bytes
from nx_motifs.kernels.walk.esu import Share, count_branches, make_walk
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.workers import Control, Worker

_ENOUGH_BRANCHES = 10_000
_MOST_PARTS = 2048
_MOST_ROW_STEPS = 1e8  # Past so many, the occurrences of three nodes are estimated too.
_FEW_ARCS, _FEW_SETS = 400, 10**6  # Below both, a walk is too short to be worth a plan.
_INLINE = 3e6  # nanoseconds of work that are not worth a thread
_NS_PER_STEP = 3.5  # The forecast on a cluster takes a step of a tally to cost so much.
MakeTables = Callable[[Graph, Layout, Budget, int], Tables]


class Partition(NamedTuple):
    """The level whose branches are dealt out, and into how many parts."""

    split: int
    parts: int

    def share(self, part: int) -> Share:
        """Return what one part walks."""
        return Share(self.split, self.parts, part)


def branches(
    graph: Graph,
    layout: Layout,
    size: int,
    control: Control,
    chances: Array | None = None,
    seed: int = 0,
) -> int:
    """Return how many prefixes of `size` nodes hang from those that a walk meets."""
    walk = make_walk(graph, layout, Share(), chances, seed)
    total = np.zeros(1, np.int64)
    while count_branches(graph, layout, walk, size - 1, total):
        control.check()
    return int(total[0])


def level_sizes(graph: Graph, layout: Layout, control: Control, pilot: int = 10_000) -> list[float]:
    """Estimate the number of occurrences of each size up to k, from `pilot` branches of each level.

    Small numbers are exact.
    """
    sizes = [1.0, len(graph.colors), len(graph.targets) / 2]
    chances = np.ones(layout.k)
    if layout.k > 2:  # Each edge that is followed costs a row.
        row_steps = float(degrees(graph) @ degrees(graph))
        of_edges = np.array([1, min(1, _MOST_ROW_STEPS / max(row_steps, 1))])
        sizes.append(branches(graph, layout, 3, control, of_edges) / of_edges[1])
    for size in range(4, layout.k + 1):
        chances[size - 2] = min(1, pilot / max(sizes[-1] * chances.prod(), 1))
        sizes.append(branches(graph, layout, size, control, chances) / chances.prod())
    return sizes


def plan_walk(
    graph: Graph, layout: Layout, workers: int, control: Control, tallied: int = 2
) -> Partition:
    """Deal out the first level that has many branches, above the nodes that are `tallied`.

    Every part walks the levels above it again, so there are only as many parts as keep that cheap.
    The costs are rough nanoseconds, and affect nothing but speed.
    """
    k = layout.k
    if len(graph.targets) < _FEW_ARCS and comb(len(graph.colors), max(k - tallied, 0)) < _FEW_SETS:
        return Partition(0, 1)
    rows = degrees(graph).astype(float)
    sizes = [1.0, len(rows), len(graph.targets) / 2, rows @ (rows - 1) / 2]  # the last, nearly
    last = k - tallied - 1
    split = min(1, last)
    while split < last and sizes[split + 1] < _ENOUGH_BRANCHES:
        split += 1
        if len(sizes) == split + 1:
            sizes.append(branches(graph, layout, split + 1, control))
    growth = max(1.0, sizes[-1] / max(sizes[-2], 1))
    work = 40 * sizes[min(k - 1, len(sizes) - 1)] * growth ** max(k - len(sizes), 0)
    again = 3e4 + 10 * sizes[2] + 40 * sizes[split] + 4 * sizes[split + 1]
    if work < _INLINE:
        return Partition(0, 1)
    return Partition(
        split, int(min(max(work / (100 * again), workers), max(_MOST_PARTS, 4 * workers)))
    )


class Numbering:
    """Gives each pattern one number, whichever thread found it."""

    def __init__(self, layout: Layout, budget: Budget) -> None:
        self.table = make_table(code_words(layout), 0, 0)
        self._budget = budget
        self._held = 0

    def codes(self) -> Array:
        """Return the canonical codes, by number."""
        return filled(self.table)

    def number(self, patterns: Table) -> Array:
        """Return the numbers of a thread's patterns. The first thread's table is simply kept."""
        room_needed = int(self.table.used[0] + patterns.used[0])
        size = (
            table_bytes(patterns, room_needed * 2) + 16 * room_needed
        )  # while growing; and the values
        self._budget.take(max(size - self._held, 0))
        self._held = max(size, self._held)
        if not self.table.used[0] and patterns.slots.flags.writeable:
            self.table = patterns
            return np.arange(patterns.used[0])
        self.table, numbers = row_numbers(self.table, filled(patterns))
        return numbers


class PatternSums(Numbering):
    """The sum of each pattern's values."""

    def __init__(self, layout: Layout, budget: Budget, columns: int = 0) -> None:
        super().__init__(layout, budget)
        self._values = np.zeros((0, columns)) if columns else np.zeros(0, np.int64)

    def add(self, found: Found) -> None:
        """Add one thread's findings."""
        numbers = self.number(found.patterns)
        old = self._values
        if len(old) < self.table.used[0]:
            self._values = np.zeros((len(self.table.rows), *old.shape[1:]), old.dtype)
            self._values[: len(old)] = old
        self._values[numbers] = sums = self._values[numbers] + found.values
        if sums.min(initial=0) < 0:
            raise overflow_error()

    def result(self) -> tuple[Array, Array]:
        """Return the codes and their sums."""
        return self.codes(), self._values[: self.table.used[0]]


class _Walker(Worker):
    def __init__(
        self,
        make_tables: MakeTables,
        graph: Graph,
        layout: Layout,
        plan: Partition,
        budget: Budget,
        workers: int,
    ) -> None:
        self._graph = graph
        self._plan = plan
        self._tables = make_tables(graph, layout, budget, workers)

    def do(self, part: int, parts: int, control: Control) -> Iterator[Found]:
        walk = make_walk(self._graph, self._tables.layout, self._plan.share(part))
        return self._tables.walk(self._graph, walk, control)

    def finish(self, control: Control) -> Iterator[Found]:
        yield self._tables.hand_over(control)


def share_walk(
    label: str,
    make_tables: MakeTables,
    graph: Graph,
    layout: Layout,
    tallied: int,
    merge: Callable[[Found], None],
    run: Run,
) -> None:
    """Walk a whole graph down to the last nodes, which are `tallied`, and merge what is found."""
    runner, budget = run
    plan = plan_walk(graph, layout, runner.workers, runner, tallied)
    workers = 1 if runner.remote else min(runner.workers, plan.parts)
    steps = partial(steps_of_walk, graph, layout, tallied, Control(runner))
    runner.begin(f"{label}, k = {layout.k}", plan.parts, steps, _NS_PER_STEP)
    start = partial(_Walker, make_tables, graph, layout, plan, budget, workers)
    run.share(start, plan.parts, merge)
