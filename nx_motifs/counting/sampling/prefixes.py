"""Estimating from drawn prefixes, below each of which every occurrence is tallied."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.walk.drawing import Drawer, Drawn
from nx_motifs.counting.engines.walk.tables import Found, PairTables
from nx_motifs.counting.engines.walk.workers import Numbering
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.drawing import CERTAIN, GROUPS
from nx_motifs.kernels.walk.esu import walk_along
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control, Job, Worker

_WHOLE = 2.0**50  # Weights are whole numbers, so scaled that all counts sum to under about this.
_STEPS_PER_PART = 2e7
_STEPS_FOR_THREADS = 5e6


class _Part(NamedTuple):
    """Some prefixes of one group."""

    group: int
    paths: Array
    weights: Array


_Piece = tuple[int, Array, Array]  # a group, the rows of the patterns that it has, and their counts


class _Tallier(Worker):
    """Its results are patterns, each with the pieces that were tallied while it held them."""

    def __init__(
        self, graph: Graph, layout: Layout, parts: list[_Part], budget: Budget, workers: int
    ) -> None:
        self._graph = graph
        self._parts = parts
        self._tables = PairTables(graph, layout, budget, workers)
        self._pieces: list[_Piece] = []

    def _keep(self, group: int, counts: Array) -> None:
        rows = np.flatnonzero(counts)
        self._tables.budget.take(32 * len(rows))
        self._pieces.append((group, rows, counts[rows]))

    def do(self, part: int, parts: int, control: Control) -> Iterator[tuple[Found, list[_Piece]]]:
        group, paths, weights = self._parts[part]
        walk = walk_along(self._graph, self._tables.layout, paths, weights)
        for found in self._tables.walk(self._graph, walk, control):
            self._keep(group, found.values)
            yield found, self._pieces
            self._pieces = []
        self._keep(group, self._tables.take_counts(control))

    def finish(self, control: Control) -> Iterator[tuple[Found, list[_Piece]]]:
        yield self._tables.hand_over(control), self._pieces


def _parts(drawn: Drawn, scale: float, seed: int) -> list[_Part]:
    """Cut the groups into parts. A weight is rounded up or down at random, which adds no bias."""
    paths, rows = drawn
    exact = rows["weight"] * scale
    weights = np.floor(exact).astype(np.int64)
    weights += np.random.default_rng([seed, 1]).random(len(rows)) < exact - weights
    parts = []
    for group in range(GROUPS + 1):
        mine = np.flatnonzero((rows["group"] == group) & (weights > 0))
        turns = rows["steps"][mine].cumsum() // _STEPS_PER_PART
        for some in np.split(mine, np.flatnonzero(np.diff(turns)) + 1):
            if len(some):
                parts.append(_Part(group, paths[some], weights[some]))
    return parts


def tally_drawn(drawer: Drawer, drawn: Drawn, seed: int, runner: Runner) -> Found:
    """Return the columns of an `Estimate`."""
    layout, budget = drawer.layout, runner.budget()
    scale = 2.0 ** np.floor(np.log2(_WHOLE / max(drawer.most_occurrences, 2.0**20)))
    parts = _parts(drawn, scale, seed)
    numbering = Numbering(layout, budget)
    by_group: list[list[tuple[Array, Array]]] = [[] for _ in range(GROUPS + 1)]

    def merge(result: tuple[Found, list[_Piece]]) -> None:
        numbers = numbering.number(result[0].patterns)
        for group, rows, counts in result[1]:
            by_group[group].append((numbers[rows], counts))

    if drawn.rows["steps"].sum() < _STEPS_FOR_THREADS:
        runner.alone()
    workers = 1 if runner.remote else runner.workers
    start = partial(_Tallier, drawer.graph, layout, parts, budget, workers)
    runner.share(Job(start, len(parts), budget), merge)

    def counts_of(group: int) -> Array:
        whole = np.zeros(len(numbering.codes()), np.int64)  # Their order cannot change such sums.
        for numbers, counts in by_group[group]:
            whole[numbers] += counts
        return whole / scale

    sampled = sum(map(counts_of, range(GROUPS)))
    squares = sum((counts_of(group) - sampled / GROUPS) ** 2 for group in range(GROUPS))
    variance = squares * GROUPS / (GROUPS - 1)
    return Found(
        numbering.table, np.column_stack([sampled + counts_of(CERTAIN), variance, sampled])
    )
