"""Counting without enumerating: plain undirected k = 3, 4 and 5.

No coefficient is written down. The statistics are computed on the patterns themselves, whose counts
brute force gives, and that fixes how much each orbit or pattern adds to each statistic. The system
is triangular, so it is solved by subtraction and exact division.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from nx_motifs.core.codes import code_of
from nx_motifs.core.colors import Palette
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas import graphlets
from nx_motifs.counting.engines.formulas.statistics import (
    graph_statistics,
    node_statistics,
    union_statistics,
)
from nx_motifs.counting.findings import By, Counts, overflow_error
from nx_motifs.kernels.formulas.solving import System, solve_columns
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.layout import Array, make_layout
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_UNDIRECTED = make_layout(2, False).reverse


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


def _solve(system: System, statistics: Array, chosen: Array | None = None) -> Array:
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


@cache
def _orbit_system(k: int) -> System:
    graph, number = build_graph(graphlets.as_edges(graphlets.up_to(k)), _UNDIRECTED)
    statistics = node_statistics(graph, k, Runner(1, False), Budget())
    return _derive(graphlets.orbits_in_graphlets(k), statistics.T[number])


@cache
def _pattern_system(k: int) -> System:
    examples = graphlets.up_to(k)
    by_node = graphlets.orbits_in_graphlets(k)
    starts = np.cumsum([0, *(len(example.orbits) for example in examples[:-1])])
    first = [example.orbits[0] for example in examples]
    sizes = [example.orbits.count(example.orbits[0]) for example in examples]
    graphs = (build_graph(graphlets.as_edges([example]), _UNDIRECTED)[0] for example in examples)
    statistics = [graph_statistics(graph, k, Runner(1, False), Budget()) for graph in graphs]
    return _derive(np.add.reduceat(by_node, starts)[:, first] // sizes, np.array(statistics))


@cache
def formula_patterns(k: int) -> Patterns:
    """Return the patterns that formulas count, in order. Graphlets keep their nodes' order."""
    of_size_k = graphlets.of_size(k)
    codes = [
        code_of(make_layout(k, False), graphlets.as_edges([graphlet])) for graphlet in of_size_k
    ]
    return Patterns(k, Palette(False), np.concatenate(codes))


def formulas_cost(network: Network, k: int, by: By) -> float:
    """Predict the nanoseconds of passes over the edges, or at k = 5 over the two-step paths."""
    degree = network.degrees().astype(float)
    greatest_statistic = degree.max(initial=0) ** (k - 1)
    if greatest_statistic >= 2.0**62:
        return np.inf
    return 50 * float(degree @ degree if k == 5 else len(network.edges.links))


def count_each(
    networks: Iterable[Network], k: int, runner: Runner, budget: Budget | None = None
) -> Array:
    """Return each graph's counts of `formula_patterns`. By default each has a budget of its own."""
    graphs = (build_graph(network.edges, _UNDIRECTED)[0] for network in networks)
    statistics = [graph_statistics(graph, k, runner, budget or Budget()) for graph in graphs]
    counts = _solve(_pattern_system(k), np.array(statistics).T)[:, -len(formula_patterns(k)) :]
    if counts.max() >= 1 << 63:
        raise overflow_error()
    return counts.astype(np.int64)


def count_union_by_formulas(
    union: Network, k: int, sizes: Array, runner: Runner
) -> dict[int, Array]:
    """Count small graphs that lie side by side. Give their `formula_patterns` of each size to k."""
    graph, number = build_graph(union.edges, _UNDIRECTED)
    counts = _solve(_pattern_system(k), union_statistics(graph, number, k, sizes, runner))
    size_of = np.array([len(graphlet.orbits) for graphlet in graphlets.up_to(k)])
    return {size: counts[:, size_of == size] for size in range(2, k + 1)}


def count_by_formulas(network: Network, k: int, runner: Runner, budget: Budget) -> Counts:
    """Return the patterns that occur, and their counts."""
    (counts,) = count_each([network], k, runner, budget)
    return Counts(formula_patterns(k).take(counts > 0), counts[counts > 0])


def orbits_by_formulas(network: Network, k: int, runner: Runner, budget: Budget) -> Array:
    """Return each node's counts of all orbits of up to `k` nodes, in ORCA's order."""
    graph, number = build_graph(network.edges, _UNDIRECTED)
    return _solve(_orbit_system(k), node_statistics(graph, k, runner, budget), number)
