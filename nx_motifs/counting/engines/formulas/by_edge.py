"""The statistics of each edge, as products of pieces, and the counts that they give."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.formulas.statistics import ArcSums
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.sweeps import Sweep, parts_by_arcs, sweep
from nx_motifs.counting.engines.triangles import count_cliques, on_both_arcs
from nx_motifs.kernels.formulas import cliques, edges
from nx_motifs.kernels.formulas.solving import System
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import pair_numbers

# These are the sizes of the pieces. The first piece is the constant 1.
_SIZES = 0, *edges.OF_A_SIDE, *edges.OF_A_SIDE, *edges.OF_BOTH
_NO_LISTS = ArcTriangles(np.zeros(0, np.int64), *np.zeros((2, 0), np.uint32))


def _mirrored(piece: int) -> int:
    side = len(edges.OF_A_SIDE)
    return (piece - 1 + side) % (2 * side) + 1 if 0 < piece <= 2 * side else piece


@cache
def products(k: int) -> list[list[tuple[int, ...]]]:
    """Return each statistic as three pieces to multiply, and their mirror image if that differs.

    There is one for each orbit of an edge in a pattern of up to `k` nodes.
    """
    found = {
        frozenset([three, tuple(sorted(map(_mirrored, three)))])
        for three in combinations_with_replacement(range(len(_SIZES)), 3)
        if sum(_SIZES[piece] for piece in three) <= k - 2
    }
    return sorted(map(sorted, found))


def _given(graph: Prepared, k: int, run: Run) -> edges.Given:
    rows, _ = graph.rows()
    counts = count_cliques(rows, k, cliques.BY_EDGE if k > 3 else cliques.IN_ALL, run)
    sums = ArcSums(graph, counts.triangles, k, run)
    by_node = np.column_stack(sums.hanging(k - 2, *counts.by_node[:2]))
    by_arc = on_both_arcs(graph, counts.by_arc) if k > 3 else counts.by_arc
    lists = sums.lists if k > 3 else _NO_LISTS
    return edges.Given(by_node, sums.triangles, by_arc, lists, sums.mirror, pair_numbers(rows))


def solve_edges(graph: Prepared, k: int, system: System, run: Run) -> Array:
    """Return what a system makes of the `products`, for each of the graph's `linked_pairs`."""
    rows, _ = graph.rows()
    width = len(system.counts)
    run.budget.take((8 * width + 240) * graph.n_edges + 240 * graph.n_nodes)
    given = _given(graph, k, run)
    steps = enumerate(system.statistics.tolist())
    terms = np.array([(step, *three) for step, i in steps for three in products(k)[i]], np.uint32)
    out = np.zeros((graph.n_edges, width), np.int64)

    def scanning() -> Sweep:
        return Sweep(edges.scan_edges, rows, given, edges.make_scan(graph.n_nodes), out)

    def solving() -> Sweep:
        room = np.ones(len(_SIZES), np.int64), np.empty(width, np.int64)
        return Sweep(edges.solve_edges, rows, given, terms, system, room, out)

    if k == 5:
        sweep("five-node patterns", scanning, parts_by_arcs(rows, 16), run, held=44 * graph.n_nodes)
    sweep("orbits of edges", solving, parts_by_arcs(rows), run)
    return out
