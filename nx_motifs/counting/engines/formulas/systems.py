"""The equations that turn statistics into counts.

No coefficient is written down. The statistics are computed on the patterns themselves, whose counts
brute force gives, and that fixes how much each orbit or pattern adds to each statistic. The system
is triangular, so it is solved by subtraction and exact division.
"""

from functools import cache

import numpy as np

from nx_motifs.counting.engines.formulas import graphlets
from nx_motifs.counting.engines.formulas.statistics import graph_statistics, node_statistics
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.kernels.formulas.solving import System, solve_columns
from nx_motifs.kernels.layout import Array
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
        solve_columns.py_func(exact, statistics, chosen, rest, out)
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
    return _derive(graphlets.orbits_in_graphlets(k), statistics)


@cache
def pattern_system(k: int) -> System:
    """Return the way from `graph_statistics` to the patterns of up to `k` nodes."""
    examples = graphlets.up_to(k)
    starts = np.cumsum([0, *(len(example.orbits) for example in examples[:-1])])
    first = [example.orbits[0] for example in examples]
    sizes = [example.orbits.count(example.orbits[0]) for example in examples]
    counts = np.add.reduceat(graphlets.orbits_in_graphlets(k), starts)[:, first] // sizes
    union, run = _examples(k)
    return _derive(counts, graph_statistics(union, k, run).T)
