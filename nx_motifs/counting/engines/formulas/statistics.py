"""Statistics of an undirected graph that are cheap to compute and fix its small patterns' counts.

Each statistic of a node counts homomorphisms from one rooted pattern, or a multiple of them, and so
is a sum of orbit counts with coefficients that `systems` derives. Patterns with a cut node are
products and sums of smaller ones, here in array notation; the others come from kernels.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.sweeps import Sweep, parts_by_arcs, sweep
from nx_motifs.counting.engines.triangles import (
    count_cliques,
    mirrors,
    on_both_arcs,
    triangle_lists,
)
from nx_motifs.counting.findings import exact_sums
from nx_motifs.kernels.formulas import cliques, wedges
from nx_motifs.kernels.graph import degrees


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
        return self.out(self.onward(by_arc))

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
        arguments = upper, sums.lists, results, scan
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
    thetas = [node["theta"], into(arc["theta_side"])]
    crowns = [node["crown_tip"], into(arc["crown_side"]), into(arc["crown_pair"])]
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
