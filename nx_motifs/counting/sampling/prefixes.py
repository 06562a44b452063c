"""Estimating from drawn prefixes, below each of which every occurrence is tallied."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from nx_motifs.counting.engines.walk.drawing import Drawer, Drawn
from nx_motifs.counting.engines.walk.merging import Numbering
from nx_motifs.counting.engines.walk.pairs import PairTables
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Array, Layout
from nx_motifs.kernels.walk.drawing import CERTAIN, GROUPS
from nx_motifs.kernels.walk.esu import walk_along
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_WHOLE = 2.0**50  # Weights are whole numbers, so scaled that all counts sum to under about this.
_STEPS_PER_PART = 2e7
_STEPS_FOR_THREADS = 5e6


class _Part(NamedTuple):
    """Some prefixes of one group."""

    group: int
    paths: Array
    weights: Array


class _Job(NamedTuple):
    graph: Graph
    layout: Layout
    parts: list[_Part]
    budget: Budget
    workers: int


def _tally_parts(
    job: _Job, parts: Iterable[int], control: Control
) -> Iterator[tuple[Found, list[tuple[int, Array, Array]]]]:
    """Yield patterns and, for some groups, the rows among them that occur and their counts."""
    tables = PairTables(job.graph, job.layout, job.budget, job.workers)
    pieces = []

    def keep(group: int, counts: Array) -> None:
        rows = np.flatnonzero(counts)
        job.budget.take(32 * len(rows))
        pieces.append((group, rows, counts[rows]))

    for number in parts:
        group, paths, weights = job.parts[number]
        walk = walk_along(job.graph, job.layout, paths, weights)
        for found in tables.walk(job.graph, walk, control):
            keep(group, found.values)
            yield found, pieces
            pieces = []
        keep(group, tables.take_counts(control))
    yield tables.hand_over(control), pieces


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
            parts += [_Part(group, paths[some], weights[some])] * (len(some) > 0)
    return parts


def tally_drawn(drawer: Drawer, drawn: Drawn, seed: int, runner: Runner) -> Found:
    """Return the columns of an `Estimate`."""
    layout, budget = drawer.layout, Budget()
    scale = 2.0 ** np.floor(np.log2(_WHOLE / max(drawer.most_occurrences, 2.0**20)))
    parts = _parts(drawn, scale, seed)
    numbering = Numbering(layout, budget)
    by_group: list[list[tuple[Array, Array]]] = [[] for _ in range(GROUPS + 1)]

    def merge(result: tuple[Found, list[tuple[int, Array, Array]]]) -> None:
        numbers = numbering.number(result[0].patterns)
        for group, rows, counts in result[1]:
            by_group[group].append((numbers[rows], counts))

    if drawn.rows["steps"].sum() < _STEPS_FOR_THREADS:
        runner.alone()
    job = _Job(drawer.graph, layout, parts, budget, 1 if runner.remote else runner.workers)
    runner.share(_tally_parts, job, len(parts), merge)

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
