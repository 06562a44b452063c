"""Statistics of an undirected graph's nodes and edges, which fix its small patterns' counts.

Each statistic of a node counts homomorphisms from one rooted pattern, or a multiple of them, and so
is a sum of orbit counts with coefficients that `graphlets` derives. Patterns with a cut node are
products and sums of smaller ones, here in array notation; the others come from kernels. An edge's
statistics are products of pieces.
"""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.counts import exact_sums
from nx_motifs.counting.engines.cliques import count_cliques, mirrors, on_both_arcs, triangle_lists
from nx_motifs.counting.engines.interface import Prepared, Run, Sweep, parts_by_arcs, sweep
from nx_motifs.kernels.formulas import cliques, edges, wedges
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import degrees, pair_numbers
from nx_motifs.kernels.matrices import System

# These are the sizes of the pieces. The first piece is the constant 1.
_SIZES = 0, *edges.OF_A_SIDE, *edges.OF_A_SIDE, *edges.OF_BOTH
_NO_LISTS = ArcTriangles(np.zeros(0, np.int64), *np.zeros((2, 0), np.uint32))


def _in_words(exact: Array) -> Array:
    """Return Python's integers as int64, if they all fit."""
    return exact.astype(np.int64) if exact.max(initial=0) < 1 << 63 else exact


def graph_statistics(graph: Prepared, k: int, run: Run) -> Array:
    """Return a column for each graph that lies in a union, or for the only one.

    Those of a large graph may pass 64 bits, and are then Python's integers.
    """
    rows, number = graph.rows()
    if k == 5:
        by_node = node_statistics(graph, k, run)
        if graph.sizes is None:
            return _in_words(exact_sums(by_node)[:, None])
        ends = np.concatenate([[0], graph.sizes.cumsum()])
        sums = np.empty((len(by_node), graph.n_graphs), np.int64)
        for values, by_graph in zip(by_node, sums, strict=True):
            wedges.sum_segments(ends, number, values, by_graph)
        return sums
    graph_of = number[:0] if graph.sizes is None else graph.components()
    halves = np.zeros((graph.n_graphs, cliques.N_SUMS, 2), np.int64)
    cliques.sum_statistics(rows, count_cliques(rows, k, cliques.IN_ALL, run), graph_of, halves)
    high, low = halves[:, : 3 if k == 3 else None].T
    return _in_words((high.astype(object) << 32) + low) if np.count_nonzero(high) else low


class ArcSums:
    """Sums over a node's neighbours, its arcs, and an arc's triangles."""

    def __init__(self, graph: Prepared, upper_triangles: Array, k: int, run: Run) -> None:
        self.graph, _ = graph.rows()
        self.mirror = mirrors(graph)
        self.triangles = on_both_arcs(graph, upper_triangles)
        self._offsets = self.graph.offsets.astype(np.int64)
        self._arcs = np.arange(len(self.mirror), dtype=np.uint32)
        if k > 3:
            self.lists = triangle_lists(graph, run, self.triangles)
            self.fans = self.onward(self.triangles)

    def _sum(self, offsets: Array, index: Array, values: Array) -> Array:
        sums = np.empty(len(offsets) - 1, np.int64)
        wedges.sum_segments(offsets, index, np.ascontiguousarray(values), sums)
        return sums

    def near(self, by_node: Array) -> Array:
        """Sum over each node's neighbours."""
        return self._sum(self._offsets, self.graph.targets, by_node)

    def out(self, by_arc: Array) -> Array:
        """Sum over the arcs that leave each node."""
        return self._sum(self._offsets, self._arcs, by_arc)

    def into(self, by_arc: Array) -> Array:
        """Sum over the arcs that enter each node."""
        return self._sum(self._offsets, self.mirror, by_arc)

    def onward(self, by_arc: Array) -> Array:
        """Sum, for each arc (u, v), over the arcs (v, w) that close a triangle."""
        return self._sum(self.lists.offsets, self.lists.onward, by_arc)

    def across(self, by_arc: Array) -> Array:
        """Sum over the arcs that face each node in a triangle."""
        return self._sum(self.lists.offsets[self._offsets], self.lists.onward, by_arc)

    def hanging(self, size: int, cycles: Array, fours: Array) -> list[Array]:
        """Return the statistics of up to so many other nodes, which the root does not cut apart."""
        degree = degrees(self.graph)
        if size == 1:
            return [degree]
        near_degrees, triangles = self.near(degree), self.out(self.triangles)
        if size == 2:
            return [degree, near_degrees, triangles]
        return [
            degree,
            near_degrees,
            triangles,
            self.near(degree * degree),
            self.near(near_degrees),
            self.near(triangles),
            self.out(self.triangles * degree[self.graph.targets]),
            self.out(self.triangles * self.triangles),
            self.out(self.fans),
            cycles,
            fours,
        ]


def _scan_wedges(sums: ArcSums, run: Run) -> tuple[Array, Array, Array]:
    graph = sums.graph
    n = len(graph.colors)
    results = np.zeros(n, wedges.BY_NODE), np.zeros(len(graph.targets), wedges.BY_ARC)
    earlier = (graph.targets < graph.targets[sums.mirror]).astype(np.int64)
    upper = (graph.offsets[:-1] + sums.out(earlier)).astype(np.uint32)

    def start() -> Sweep:
        scan = wedges.make_scan(n)
        arguments = upper, sums.triangles, sums.lists, results, scan
        return Sweep(wedges.scan_wedges, graph, *arguments, result=scan.spindle_tip)

    tips = sweep("five-node patterns", start, parts_by_arcs(graph, 16), run)
    return *results, np.sum(tips, axis=0)


def node_statistics(prepared: Prepared, k: int, run: Run) -> Array:
    """Return one row for each orbit of up to `k` nodes, in no special order, by node."""
    graph, _ = prepared.rows()
    run.budget.take(
        len(graph.targets) * (200 if k == 5 else 64) + len(graph.colors) * (2400 if k == 5 else 480)
    )
    counts = count_cliques(graph, k, cliques.BY_NODE, run)
    sums = ArcSums(prepared, counts.triangles, k, run)
    near, out, into, across = sums.near, sums.out, sums.into, sums.across
    cycles, fours, fives = counts.by_node
    if k == 5:
        node, arc, spindle_tip = _scan_wedges(sums, run)
        cycles = out(arc["cycle4"])
    degree, near_degrees, node_triangles, *hanging = sums.hanging(k - 1, cycles, fours)
    three = [degree * degree, near_degrees, node_triangles]
    if k == 3:
        return np.array([degree, *three])
    four = [degree * x for x in three] + hanging
    if k == 4:
        return np.array([degree, *three, *four])

    arc_triangles = sums.triangles
    head_degree = degree[graph.targets]
    fan = sums.fans
    arc_cycles = arc["cycle4"]
    arc_cliques = arc["clique4"]
    tails = sums.onward(head_degree)
    root_is_cut = [degree * x for x in four] + [
        near_degrees * near_degrees,
        near_degrees * node_triangles,
        node_triangles * node_triangles,
    ]
    root_is_leaf = [near(x) for x in four]
    in_triangle = [out(arc_triangles * x[graph.targets]) for x in three]
    in_triangle.append(out(tails * head_degree))
    in_four = [
        out(arc_cycles * head_degree),
        node["cycle_tail"],
        out(arc_triangles * arc_triangles * head_degree),
        out(arc_triangles * tails),
    ]
    in_four += [across(arc_triangles * head_degree), across(tails), out(arc_cliques * head_degree)]
    house = [across(arc_cycles), out(arc_triangles * arc_cycles), node["house_floor"]]
    book_and_gem = [
        out(arc_triangles**3),
        across(arc_triangles * arc_triangles),
        out(arc_triangles * fan),
        into(arc_triangles * fan),
        across(fan[sums.mirror]),
    ]
    thetas = [out(arc["theta_side"]), into(arc["theta_side"])]
    crowns = [out(arc["crown_side"]), into(arc["crown_side"]), into(arc["crown_pair"])]
    wheel_and_hat = [
        out(arc["wheel"]),
        into(arc["wheel"]),
        across(arc_cliques),
        out(arc_triangles * arc_cliques),
        node["hat_body"],
    ]
    dense = [node["cycle5"], node["spindle_waist"], spindle_tip, fives]
    five = root_is_cut + root_is_leaf + in_triangle + in_four + house + book_and_gem
    return np.array([degree, *three, *four, *five, *thetas, *crowns, *wheel_and_hat, *dense])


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
