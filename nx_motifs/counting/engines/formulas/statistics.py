"""Statistics of an undirected graph that are cheap to compute and fix its small patterns' counts.

Each statistic of a node counts homomorphisms from one rooted pattern, or a multiple of them, and so
is a sum of orbit counts with coefficients that `formulas` derives. Patterns with a cut node are
products and sums of smaller ones, here in array notation; the others come from kernels.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from nx_motifs.counting.findings import exact_sums
from nx_motifs.kernels.formulas import cliques, wedges
from nx_motifs.kernels.graph import Graph, degrees, graphs_of_nodes
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_ARCS_PER_PART = 20_000
_MOST_PARTS = 32


def visit(
    kernel: Any, graph: Graph, arguments: tuple[Any, ...], part: int, parts: int, control: Control
) -> None:
    """Run a kernel over every `parts`-th node."""
    cursor = np.array([part])
    while cursor[0] < len(graph.colors):
        kernel(graph, *arguments, cursor, parts)
        control.check()


def spread(
    graph: Graph,
    work: Callable[[int, Iterable[int], Control], Iterator[Any]],
    merge: Callable[[Any], None],
    runner: Runner,
    label: str,
    cost: int = 1,
) -> None:
    """Share a pass over the nodes among threads: its arrays are too large to send, for its time."""
    parts = min(max(1, cost * len(graph.targets) // _ARCS_PER_PART), _MOST_PARTS)
    runner.begin(label, parts)
    runner.share(work, parts, parts, merge, local=True)


def count_cliques(
    graph: Graph, k: int, by_node: bool, runner: Runner, budget: Budget
) -> cliques.Cliques:
    """Count the triangles on each edge, and as far as `k` asks the cliques and cycles."""

    def work(stride: int, parts: Iterable[int], control: Control) -> Iterator[cliques.Cliques]:
        budget.take(4 * len(graph.targets) + 36 * len(graph.colors))
        thread_counts = cliques.make_cliques(graph, k, by_node)
        for part in parts:
            thread_counts.paths[:] = 0
            visit(cliques.count_cliques, graph, (thread_counts,), part, stride, control)
        yield thread_counts

    found: list[cliques.Cliques] = []
    spread(graph, work, found.append, runner, "triangles and cliques")
    for other in found[1:]:
        for total, part in zip(found[0][2:6], other[2:6], strict=True):
            total += part
    return found[0]


def _halves(
    graph: Graph, k: int, graph_of: Array, n_graphs: int, runner: Runner, budget: Budget
) -> Array:
    halves = np.zeros((n_graphs, cliques.N_SUMS, 2), np.int64)
    cliques.sum_statistics(graph, count_cliques(graph, k, False, runner, budget), graph_of, halves)
    return halves[:, : 3 if k == 3 else None]


def graph_statistics(graph: Graph, k: int, runner: Runner, budget: Budget) -> Array:
    """Return statistics of the whole graph, as Python integers."""
    if k == 5:
        return exact_sums(node_statistics(graph, k, runner, budget))
    (halves,) = _halves(graph, k, np.zeros(0, np.uint32), 1, runner, budget)
    return np.array([(high << 32) + low for high, low in halves.tolist()], object)


def union_statistics(graph: Graph, number: Array, k: int, sizes: Array, runner: Runner) -> Array:
    """Return a column of `graph_statistics` for each of some small graphs that lie side by side."""
    if k == 5:
        ends = np.concatenate([[0], sizes.cumsum()])
        by_node = node_statistics(graph, k, runner, Budget())
        sums = np.empty((len(by_node), len(sizes)), np.int64)
        for values, by_graph in zip(by_node, sums, strict=True):
            wedges.sum_segments(ends, number, values, by_graph)
        return sums
    graph_of = graphs_of_nodes(sizes, number, len(number))
    high, low = _halves(graph, k, graph_of, len(sizes), runner, Budget()).T
    return (high << 32) + low


class _Sums:
    """Sums over a node's neighbours, its arcs, and an arc's triangles."""

    def __init__(self, graph: Graph, upper_triangles: Array) -> None:
        self.graph = graph
        self.mirror = np.empty(len(graph.targets), np.uint32)
        wedges.find_mirrors(graph, graph.offsets.copy(), self.mirror)
        self.triangles = upper_triangles.astype(np.int64) + upper_triangles[self.mirror]
        self._offsets = graph.offsets.astype(np.int64)
        self._arcs = np.arange(len(self.mirror), dtype=np.uint32)

    def list_triangles(self, runner: Runner, budget: Budget) -> wedges.Triangles:
        graph = self.graph
        offsets = np.concatenate([[0], np.cumsum(self.triangles)])
        budget.take(8 * int(offsets[-1]))
        self._lists = lists = wedges.Triangles(offsets, *np.empty((2, offsets[-1]), np.uint32))

        def work(stride: int, parts: Iterable[int], control: Control) -> Iterator[None]:
            marks = np.zeros(len(graph.colors), np.uint32)
            for part in parts:
                visit(
                    wedges.list_triangles, graph, (self.mirror, lists, marks), part, stride, control
                )
            yield None

        spread(graph, work, lambda _: None, runner, "triangles by edge")
        return lists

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
        return self._sum(self._lists.offsets, self._lists.onward, by_arc)

    def across(self, by_arc: Array) -> Array:
        """Sum over the arcs that face each node in a triangle."""
        return self.out(self.onward(by_arc))


def triangle_lists(graph: Graph, runner: Runner, budget: Budget) -> wedges.Triangles:
    """Return the common neighbours of the ends of each arc."""
    budget.take(24 * len(graph.targets))
    counts = count_cliques(graph, 3, False, runner, budget)
    return _Sums(graph, counts.triangles).list_triangles(runner, budget)


def _scan_wedges(
    graph: Graph, lists: wedges.Triangles, sums: _Sums, runner: Runner
) -> tuple[Array, Array, Array]:
    n = len(graph.colors)
    results = np.zeros(n, wedges.BY_NODE), np.zeros(len(graph.targets), wedges.BY_ARC)
    earlier = (graph.targets < graph.targets[sums.mirror]).astype(np.int64)
    upper = (graph.offsets[:-1] + sums.out(earlier)).astype(np.uint32)

    def work(stride: int, parts: Iterable[int], control: Control) -> Iterator[Array]:
        scan = wedges.make_scan(n)
        for part in parts:
            visit(wedges.scan_wedges, graph, (upper, lists, results, scan), part, stride, control)
        yield scan.spindle_tip

    tips: list[Array] = []
    spread(graph, work, tips.append, runner, "five-node patterns", cost=16)
    return *results, np.sum(tips, axis=0)


def node_statistics(graph: Graph, k: int, runner: Runner, budget: Budget) -> Array:
    """Return one row for each orbit of up to `k` nodes, in no special order, by node."""
    budget.take(
        len(graph.targets) * (200 if k == 5 else 64) + len(graph.colors) * (2400 if k == 5 else 480)
    )
    counts = count_cliques(graph, k, True, runner, budget)
    sums = _Sums(graph, counts.triangles)
    near, out, into, across = sums.near, sums.out, sums.into, sums.across
    degree = degrees(graph)
    arc_triangles = sums.triangles
    degree_squared = degree * degree
    near_degrees = near(degree)
    node_triangles = out(arc_triangles)
    three = [degree_squared, near_degrees, node_triangles]
    if k == 3:
        return np.array([degree, *three])

    lists = sums.list_triangles(runner, budget)
    head_degree = degree[graph.targets]
    if k == 5:
        node, arc, spindle_tip = _scan_wedges(graph, lists, sums, runner)
    cycle = counts.cycles if k == 4 else out(arc["cycle4"])
    fan = sums.onward(arc_triangles)
    cut = [
        degree * degree_squared,
        degree * near_degrees,
        degree * node_triangles,
        near(degree_squared),
        near(near_degrees),
        near(node_triangles),
        out(arc_triangles * head_degree),
    ]
    four = [*cut, cycle, out(arc_triangles * arc_triangles), out(fan), counts.fours]
    if k == 4:
        return np.array([degree, *three, *four])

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
    dense = [node["cycle5"], node["spindle_waist"], spindle_tip, counts.fives]
    five = root_is_cut + root_is_leaf + in_triangle + in_four + house + book_and_gem
    return np.array([degree, *three, *four, *five, *thetas, *crowns, *wheel_and_hat, *dense])
