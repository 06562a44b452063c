"""The equations that turn statistics into counts.

No coefficient is written down. The statistics are computed on the patterns themselves, whose counts
brute force gives, and that fixes how much each orbit or pattern adds to each statistic. The system
is triangular, so it is solved by subtraction and exact division.
"""

from functools import cache

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.formulas import graphlets
from nx_motifs.counting.engines.formulas.by_edge import products, solve_edges
from nx_motifs.counting.engines.formulas.statistics import graph_statistics, node_statistics
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, edge_rows
from nx_motifs.kernels.formulas.solving import System, solve_columns, solve_one
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def _derive(counts: Array, statistics: Array) -> System:
    """Find, from examples in rows, an order in which each statistic has one unknown count left."""
    weights = np.rint(np.linalg.lstsq(counts, statistics.astype(float), rcond=None)[0]).astype(
        np.int64
    )
    unknown = np.ones(len(weights), bool)
    steps = []
    while unknown.any():
        statistic = int(np.flatnonzero((weights[unknown] != 0).sum(axis=0) == 1)[0])
        count = int(np.flatnonzero(weights[:, statistic] * unknown)[0])
        unknown[count] = False
        steps.append((count, statistic))
    solved, used = np.array(steps, np.uint32).T.copy()
    triangle = weights[np.ix_(solved, used)]
    step, later = np.triu(triangle, 1).nonzero()
    offsets = step.searchsorted(np.arange(len(steps) + 1)).astype(np.uint32)
    divisors = triangle.diagonal().copy()
    return System(solved, used, divisors, offsets, later.astype(np.uint32), triangle[step, later])


def solve(system: System, statistics: Array, chosen: Array | None = None) -> Array:
    """Turn some columns of statistics, by default all, into rows of counts.

    No value on the way exceeds a statistic. Those of a whole graph may pass 64 bits: they are
    Python's integers, and the kernel then runs uncompiled.
    """
    chosen = np.arange(statistics.shape[1], dtype=np.uint32) if chosen is None else chosen
    rest = np.empty(len(system.counts), statistics.dtype)
    out = np.empty((len(chosen), len(rest)), statistics.dtype)
    if statistics.dtype == object:
        exact = System(*(part.tolist() for part in system))
        for row, column in zip(out, chosen, strict=True):
            solve_one.py_func(exact, statistics[exact.statistics, column], row)
    else:
        solve_columns(system, np.ascontiguousarray(statistics), chosen, rest, out)
    return out


def _examples(k: int) -> tuple[Prepared, Run]:
    """Return the union of the patterns of up to `k` nodes, and a run to count it in."""
    examples = graphlets.up_to(k)
    sizes = np.array([len(example.orbits) for example in examples])
    return Prepared(graphlets.as_network(examples), sizes), Run(Runner(1, False), Budget())


@cache
def orbit_system(k: int) -> System:
    """Return the way from `node_statistics` to the orbits of up to `k` nodes."""
    union, run = _examples(k)
    statistics = node_statistics(union, k, run).T[union.rows()[1]]
    return _derive(graphlets.orbits_in_graphlets(k, By.NODE), statistics)


@cache
def pattern_system(k: int) -> System:
    """Return the way from `graph_statistics` to the patterns of up to `k` nodes."""
    examples = graphlets.up_to(k)
    starts = np.cumsum([0, *(len(example.orbits) for example in examples[:-1])])
    first = [example.orbits[0] for example in examples]
    sizes = [example.orbits.count(example.orbits[0]) for example in examples]
    counts = np.add.reduceat(graphlets.orbits_in_graphlets(k, By.NODE), starts)[:, first] // sizes
    union, run = _examples(k)
    return _derive(counts, graph_statistics(union, k, run).T)


@cache
def edge_system(k: int) -> System:
    """Return the way from an edge's `products` to its orbits, of which a lone edge is the last."""
    union, run = _examples(k)
    steps = np.arange(len(products(k)), dtype=np.uint32)
    ones = np.ones(len(steps), np.int64)
    unchanged = System(steps, steps, ones, np.zeros(len(steps) + 1, np.uint32), steps[:0], ones[:0])
    rows = edge_rows(union.network, *union.rows()) // 2
    statistics = solve_edges(union, k, unchanged, run)[rows]
    return _derive(graphlets.orbits_in_graphlets(k, By.EDGE), statistics)
