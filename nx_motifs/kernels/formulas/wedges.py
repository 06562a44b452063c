"""The five-node statistics that do not fall apart at a cut node.

Each is a number of homomorphisms from a small pattern, so nodes may coincide and nothing has to be
excluded here: the caller solves for the induced counts. From each node, one pass over the two-step
paths and one over the pairs of triangles that share an edge give them all.

Each kernel with a cursor visits every `stride`-th node from ``cursor[0]``, for a while.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Record
from nx_motifs.kernels.machine import prefetch

_AHEAD = 6  # What is needed so many turns later is loaded early.
BY_NODE = record(
    "cycle_tail",  # a four-cycle, with a tail opposite the node
    "house_floor",  # a four-cycle, with a triangle on an edge away from the node
    "cycle5",  # a five-cycle
    "hat_body",  # a four-clique, with a triangle on an edge away from the node
    "spindle_waist",  # two four-cliques on one triangle, which holds the node
)
BY_ARC = record(
    "cycle4",  # four-cycles through the arc
    "theta_side",  # three two-step paths to one end, of which the arc begins one
    "crown_side",  # diamonds whose tips are also joined by a two-step path that it begins
    "crown_pair",  # such crowns in which it leads from a tip to the diamond's middle
    "wheel",  # wheels in which it leads from the rim to the hub
    "clique4",  # four-cliques that hold it
)
_FAR = record(
    "paths",  # of two steps, from the node at hand to this one
    "diamonds",  # whose tips are the two nodes
    kind=np.uint32,
)


class ArcTriangles(NamedTuple):
    """For each arc (u, v), the common neighbours w of its ends."""

    offsets: Array
    apex: Array  # w
    onward: Array  # the arc (v, w)


class WedgeScan(NamedTuple):
    """One thread's scratch space. All but `spindle_tip` is 0 between nodes."""

    far: Array  # by node
    touched: Array
    shared: Array  # by node: its neighbours in common with both ends of the arc at hand
    near: Array  # by node: 1 for a neighbour
    spindle_tip: Array  # by node: a result


def make_scan(n: int) -> WedgeScan:
    """Return scratch space for a graph of `n` nodes."""
    touched, shared, near = np.zeros((3, n + 1 + _AHEAD), np.uint32)
    return WedgeScan(np.zeros(n, _FAR), touched, shared, near, np.zeros(n, np.int64))


@kernel
def find_mirrors(graph: Graph, cursor: Array, mirror: Array) -> None:
    """Write for each arc (u, v) the arc (v, u). `cursor` begins as the offsets."""
    for arc in range(len(graph.targets)):
        mirror[arc] = cursor[graph.targets[arc]]
        cursor[graph.targets[arc]] += 1


@kernel
def sum_segments(offsets: Array, index: Array, values: Array, sums: Array) -> None:
    """Write the sum of ``values[index]`` over each segment."""
    for segment in range(len(sums)):
        total = 0
        for i in range(offsets[segment], offsets[segment + 1]):
            total += values[index[np.uint64(i)]]
        sums[segment] = total


@kernel
def list_triangles(
    graph: Graph, mirror: Array, lists: ArcTriangles, marks: Array, cursor: Array, stride: int
) -> None:
    """Fill the lists of both arcs of each edge, by scanning the shorter of its ends' rows."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        u = cursor[0]
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            marks[graph.targets[arc]] = arc + 1
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            v, at, back = graph.targets[arc], lists.offsets[arc], lists.offsets[mirror[arc]]
            if np.int64(v) < u or at == lists.offsets[arc + 1]:
                continue
            work += degree(graph, np.int64(v))
            for onward in range(graph.offsets[v], graph.offsets[v + 1]):
                w = graph.targets[onward]
                if marks[w]:
                    lists.apex[at], lists.onward[at] = w, onward
                    lists.apex[back], lists.onward[back] = w, marks[w] - 1
                    at, back = at + 1, back + 1
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            marks[graph.targets[arc]] = 0
        cursor[0], work = u + stride, work + 16


@step
def _size(lists: ArcTriangles, arc: int) -> int:
    return lists.offsets[np.uint64(arc + 1)] - lists.offsets[np.uint64(arc)]


@step
def _expect_lists(lists: ArcTriangles, i: int) -> None:
    """Start loading the lists of the triangles that come after one: their places, then them."""
    last = len(lists.onward) - 1
    prefetch(lists.offsets, np.int64(lists.onward[np.uint64(min(i + 2 * _AHEAD, last))]))
    prefetch(lists.apex, lists.offsets[lists.onward[np.uint64(min(i + _AHEAD, last))]])


@step
def _spread(graph: Graph, triangles: Array, scan: WedgeScan, node: int) -> int:
    """Count the two-step paths from a node by their ends. Return the number of ends."""
    touched = 0
    middles = graph.targets[graph.offsets[node] : graph.offsets[node + 1]]
    for middle in middles:
        prefetch(graph.targets, np.int64(graph.offsets[middle]))
        prefetch(triangles, np.int64(graph.offsets[middle]))
    for middle in middles:
        scan.near[middle] = 1
        for arc in range(graph.offsets[middle], graph.offsets[middle + 1]):
            scan.touched[np.uint64(touched)] = end = graph.targets[arc]
            far = scan.far[end]
            touched += far.paths == 0
            far.paths += 1
    return touched


@step
def _fan_out(
    graph: Graph,
    lists: ArcTriangles,
    scan: WedgeScan,
    node: int,
    arc: int,
    of_node: Record,
    out: Record,
) -> int:
    """Count what is built on the triangles next to those of one arc. Return the steps taken."""
    hub = np.int64(graph.targets[arc])
    work = 0
    mine = range(lists.offsets[arc], lists.offsets[arc + 1])
    for i in mine:
        _expect_lists(lists, i)
        onward = lists.onward[np.uint64(i)]
        work += _size(lists, np.int64(onward))
        for j in range(lists.offsets[onward], lists.offsets[onward + 1]):
            scan.shared[lists.apex[np.uint64(j)]] += 1
    for i in mine:
        apex = lists.apex[np.uint64(i)]
        onward = lists.onward[np.uint64(i)]
        cliques = np.int64(scan.shared[apex])
        out.clique4 += cliques
        of_node.hat_body += cliques * _size(lists, np.int64(onward))
        of_node.spindle_waist += cliques * cliques
        if node < hub < np.int64(apex) and cliques:  # once for each triangle
            for j in range(lists.offsets[onward], lists.offsets[onward + 1]):
                tip = lists.apex[np.uint64(j)]
                scan.spindle_tip[tip] += cliques * scan.near[tip]
    wheels = pairs = 0
    for end in graph.targets[graph.offsets[hub] : graph.offsets[hub + 1]]:
        shared, scan.shared[end] = np.int64(scan.shared[end]), 0
        wheels, pairs = wheels + shared * shared, pairs + shared * np.int64(scan.far[end].paths)
        scan.far[end].diamonds += shared
    out.wheel, out.crown_pair = wheels, pairs
    return work


@step
def _close_arc(graph: Graph, triangles: Array, scan: WedgeScan, middle: int, out: Record) -> int:
    """Count what is built on the paths through an arc. Return the floors of houses."""
    cycles = thetas = crowns = floors = 0
    for arc in range(graph.offsets[middle], graph.offsets[middle + 1]):
        far = scan.far[graph.targets[arc]]
        paths = np.int64(far.paths)
        cycles, thetas = cycles + paths, thetas + paths * paths
        crowns, floors = crowns + np.int64(far.diamonds), floors + paths * triangles[arc]
    out.cycle4, out.theta_side, out.crown_side = cycles, thetas, crowns
    scan.near[middle] = 0
    return floors


@step
def _close_node(graph: Graph, scan: WedgeScan, upper: Array, touched: int, of_node: Record) -> None:
    fives = tails = 0
    for i in range(np.uint64(touched)):
        end, beyond = scan.touched[i], 0
        begin = graph.offsets[end]
        prefetch(graph.targets, np.int64(graph.offsets[scan.touched[i + np.uint64(_AHEAD)]]))
        for arc in range(begin, upper[end]):
            beyond += np.int64(scan.far[graph.targets[arc]].paths)
        paths = np.int64(scan.far[end].paths)
        fives += paths * beyond
        tails += paths * paths * np.int64(graph.offsets[end + np.uint32(1)] - begin)
    of_node.cycle5, of_node.cycle_tail = fives, tails
    for end in scan.touched[:touched]:
        scan.far[end].paths = scan.far[end].diamonds = 0


@kernel
def scan_wedges(
    graph: Graph,
    upper: Array,
    triangles: Array,
    lists: ArcTriangles,
    results: tuple[Array, Array],
    scan: WedgeScan,
    cursor: Array,
    stride: int,
) -> None:
    """Write `BY_NODE` and `BY_ARC`. `upper` is where each row's upper neighbours end."""
    by_node, by_arc = results
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        node = cursor[0]
        touched = _spread(graph, triangles, scan, node)
        arcs = range(np.int64(graph.offsets[node]), np.int64(graph.offsets[node + 1]))
        for arc in arcs:
            if _size(lists, arc):
                work += _fan_out(graph, lists, scan, node, arc, by_node[node], by_arc[arc])
        for arc in arcs:
            middle = np.int64(graph.targets[arc])
            by_node[node].house_floor += _close_arc(graph, triangles, scan, middle, by_arc[arc])
        _close_node(graph, scan, upper, touched, by_node[node])
        cursor[0], work = node + stride, work + 16 * touched + 16
