"""The 30 undirected patterns of up to five nodes, ORCA's orbits, and the equations for both.

No coefficient is written down. The statistics are computed on the patterns themselves, whose counts
brute force gives, and that fixes how much each orbit or pattern adds to each statistic. The system
is triangular, so it is solved by subtraction and exact division.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import code_of
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, edge_rows
from nx_motifs.counting.engines.formulas.statistics import (
    graph_statistics,
    node_statistics,
    products,
    solve_edges,
)
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.layout import make_layout
from nx_motifs.kernels.matrices import System, solve_columns, solve_one
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

LARGEST_GRAPHLET = 5


class Graphlet(NamedTuple):
    """A pattern's edges, and the orbit of each node and of each edge."""

    edges: tuple[tuple[int, int], ...]
    orbits: tuple[int, ...]
    edge_orbits: tuple[int, ...]  # ORCA has none for a lone edge, which here comes after all others


GRAPHLETS = [
    Graphlet(tuple(divmod(int(pair), 10) for pair in edges.split()), orbits, edge_orbits)
    for edges, orbits, edge_orbits in [
        ("01", (0, 0), (-1,)),
        ("01 12", (1, 2, 1), (0, 0)),
        ("01 02 12", (3, 3, 3), (1, 1, 1)),
        ("01 12 23", (4, 5, 5, 4), (2, 3, 2)),
        ("01 02 03", (7, 6, 6, 6), (4, 4, 4)),
        ("01 12 23 03", (8, 8, 8, 8), (5, 5, 5, 5)),
        ("01 02 12 23", (10, 10, 11, 9), (7, 8, 8, 6)),
        ("01 02 03 12 13", (13, 13, 12, 12), (10, 9, 9, 9, 9)),
        ("01 02 03 12 13 23", (14, 14, 14, 14), (11, 11, 11, 11, 11, 11)),
        ("01 12 23 34", (15, 16, 17, 16, 15), (12, 13, 13, 12)),
        ("01 12 23 24", (18, 20, 21, 19, 19), (14, 16, 15, 15)),
        ("01 02 03 04", (23, 22, 22, 22, 22), (17, 17, 17, 17)),
        ("01 02 12 13 24", (25, 26, 26, 24, 24), (19, 19, 20, 18, 18)),
        ("01 02 12 23 34", (29, 29, 30, 28, 27), (23, 24, 24, 22, 21)),
        ("01 02 12 23 24", (32, 32, 33, 31, 31), (26, 27, 27, 25, 25)),
        ("01 12 23 34 04", (34, 34, 34, 34, 34), (28, 28, 28, 28, 28)),
        ("01 12 23 03 04", (38, 37, 36, 37, 35), (31, 30, 30, 31, 29)),
        ("01 02 03 12 13 04", (42, 41, 40, 40, 39), (35, 34, 34, 33, 33, 32)),
        ("01 02 12 03 04 34", (44, 43, 43, 43, 43), (37, 37, 36, 37, 37, 36)),
        ("01 02 03 12 13 24", (48, 48, 47, 46, 45), (41, 40, 39, 40, 39, 38)),
        ("02 03 04 12 13 14", (50, 50, 49, 49, 49), (42, 42, 42, 42, 42, 42)),
        ("01 12 23 03 04 14", (53, 53, 51, 51, 52), (46, 44, 43, 44, 45, 45)),
        ("01 02 03 04 12 13 14", (55, 55, 54, 54, 54), (48, 47, 47, 47, 47, 47, 47)),
        ("01 02 03 12 13 23 04", (58, 57, 57, 57, 56), (51, 51, 51, 50, 50, 50, 49)),
        ("01 02 03 04 12 23 34", (61, 59, 60, 60, 59), (53, 55, 55, 53, 52, 54, 52)),
        ("02 03 04 12 13 14 23", (63, 63, 64, 64, 62), (57, 57, 56, 57, 57, 56, 58)),
        ("01 02 03 12 13 23 04 14", (67, 67, 66, 66, 65), (62, 61, 61, 61, 61, 60, 59, 59)),
        ("01 02 03 04 12 23 34 14", (69, 68, 68, 68, 68), (64, 64, 64, 64, 63, 63, 63, 63)),
        ("01 02 12 03 13 23 04 14 24", (71, 71, 71, 70, 70), (66, 66, 66, 65, 65, 65, 65, 65, 65)),
        (
            "01 02 03 04 12 13 14 23 24 34",
            (72, 72, 72, 72, 72),
            (67, 67, 67, 67, 67, 67, 67, 67, 67, 67),
        ),
    ]
]


@cache
def up_to(k: int) -> list[Graphlet]:
    """Return the graphlets of at most `k` nodes."""
    return [graphlet for graphlet in GRAPHLETS if len(graphlet.orbits) <= k]


def of_size(k: int) -> list[Graphlet]:
    """Return the graphlets of `k` nodes, in the order that numbers the formulas' patterns."""
    return [graphlet for graphlet in GRAPHLETS if len(graphlet.orbits) == k]


def as_network(graphlets: list[Graphlet]) -> Network:
    """Return some graphlets, side by side, as one network."""
    starts = np.cumsum([0, *(len(graphlet.orbits) for graphlet in graphlets)])
    ends = np.concatenate([np.array(g.edges) + s for g, s in zip(graphlets, starts, strict=False)])
    first, second = ends.T.astype(np.uint32, order="C")
    edges = Edges(first, second, np.ones(len(ends), np.uint16), np.zeros(starts[-1], np.uint8))
    return Network(range(len(edges.colors)), edges, Palette(False))


@cache
def formula_patterns(k: int) -> Patterns:
    """Return the patterns that formulas count, in order. Graphlets keep their nodes' order."""
    of_size_k = of_size(k)
    codes = [code_of(make_layout(k, False), as_network([graphlet]).edges) for graphlet in of_size_k]
    return Patterns(k, Palette(False), np.concatenate(codes))


@cache
def orca_columns(k: int, by: By) -> list[tuple[int, int, int]]:
    """Return ORCA's orbits of `k` nodes: each one's number, formula pattern, and first place.

    By component, each pattern is one orbit.
    """
    if by is By.COMPONENT:
        return [(len(up_to(k - 1)) + pattern, pattern, 0) for pattern in range(len(of_size(k)))]
    columns = []
    for pattern, graphlet in enumerate(of_size(k)):
        orbits = graphlet.orbits if by is By.NODE else graphlet.edge_orbits
        places = range(k) if by is By.NODE else [u * k + v for u, v in graphlet.edges]
        columns += [(orbit, pattern, places[orbits.index(orbit)]) for orbit in sorted(set(orbits))]
    return columns


def _members(graphlet: Graphlet, by: By) -> list[tuple[tuple[int, ...], int]]:
    """Return a graphlet's nodes or its edges, each with its orbit."""
    if by is By.NODE:
        return [((node,), orbit) for node, orbit in enumerate(graphlet.orbits)]
    return list(zip(graphlet.edges, graphlet.edge_orbits, strict=True))


def _key(edges: Iterable[tuple[int, ...]], place: Mapping[int, int]) -> frozenset[int]:
    """Spell those of some edges or nodes that have places."""
    return frozenset(sum(1 << place[v] for v in edge) for edge in edges if set(edge) <= set(place))


@cache
def orbits_in_graphlets(k: int, by: By) -> Array:
    """Return the orbit counts of each node or edge of ``as_network(up_to(k))``, by brute force."""
    known = {}
    for graphlet in up_to(k):
        size = len(graphlet.orbits)
        for order in permutations(range(size)):
            place = dict(enumerate(order))
            orbits = {_key([member], place): orbit for member, orbit in _members(graphlet, by)}
            known[size, _key(graphlet.edges, place)] = orbits
    width = len({orbit for orbits in known.values() for orbit in orbits.values()})
    blocks = []
    for graphlet in up_to(k):
        members = _members(graphlet, by)
        blocks.append(np.zeros((len(members), width), np.int64))
        for size in range(2, len(graphlet.orbits) + 1):
            for nodes in combinations(range(len(graphlet.orbits)), size):
                place = {node: i for i, node in enumerate(nodes)}
                orbits = known.get((size, _key(graphlet.edges, place)), {})
                for row, (member, _) in enumerate(members):
                    if (key := _key([member], place)) in orbits:
                        blocks[-1][row, orbits[key]] += 1
    return np.concatenate(blocks)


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
    examples = up_to(k)
    sizes = np.array([len(example.orbits) for example in examples])
    return Prepared(as_network(examples), sizes), Run(Runner(1, False), Budget())


@cache
def orbit_system(k: int) -> System:
    """Return the way from `node_statistics` to the orbits of up to `k` nodes."""
    union, run = _examples(k)
    statistics = node_statistics(union, k, run).T[union.rows()[1]]
    return _derive(orbits_in_graphlets(k, By.NODE), statistics)


@cache
def pattern_system(k: int) -> System:
    """Return the way from `graph_statistics` to the patterns of up to `k` nodes."""
    examples = up_to(k)
    starts = np.cumsum([0, *(len(example.orbits) for example in examples[:-1])])
    first = [example.orbits[0] for example in examples]
    sizes = [example.orbits.count(example.orbits[0]) for example in examples]
    counts = np.add.reduceat(orbits_in_graphlets(k, By.NODE), starts)[:, first] // sizes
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
    return _derive(orbits_in_graphlets(k, By.EDGE), statistics)
