"""What lies around a pair of nodes, which fixes its patterns of five nodes, linked or not.

Each other node has a *class*: 1 if it is linked to the pair's first node, plus 2 if to its second.
The three further nodes of an occurrence are then a graph of at most three edges, with a class on
each node. So the copies of a node, an edge, a wedge and a triangle are counted by their classes, in
all orders. Only those with a node outside class 0 are right, and only those are needed.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph, arcs_of, degree
from nx_motifs.kernels.jit import SLICE, kernel, step

CLASSES = 4
_OF_THE_PAIR = CLASSES  # the class of its own two nodes


class PairCopies(NamedTuple):
    """By pair, and then by the class of each node."""

    nodes: Array
    edges: Array
    wedges: Array  # The middle is second.
    triangles: Array  # The first two nodes are outside class 0. It has the pair's class too.
    corners: Array  # all triangles that begin at a node of the class


def make_copies(n_pairs: int) -> PairCopies:
    """Return empty counts."""
    shapes = [CLASSES], [CLASSES] * 2, [CLASSES] * 3, [CLASSES + 1] * 3, [CLASSES]
    return PairCopies(*(np.zeros((n_pairs, *shape), np.int64) for shape in shapes))


class PairScan(NamedTuple):
    """One thread's scratch space. All but `listed` is 0 between pairs."""

    kind: Array  # by node: its class
    links: Array  # by node and class: its neighbours. For class 0, 1 if it is listed.
    listed: Array  # the nodes outside class 0, and then their other neighbours


def make_scan(n: int) -> PairScan:
    """Return scratch space for a graph of `n` nodes."""
    return PairScan(
        np.zeros(n, np.uint8), np.zeros((n, CLASSES), np.uint32), np.zeros(n + 1, np.uint32)
    )


@step
def _list(scan: PairScan, n_listed: int, node: int) -> int:
    scan.listed[np.uint64(n_listed)] = node
    is_new = scan.links[node, 0] == 0
    scan.links[node, 0] = 1
    return n_listed + is_new


@step
def _mark(graph: Graph, scan: PairScan, pair: Array) -> int:
    """Give the nodes their classes. Return how many lie outside class 0."""
    n_near = 0
    scan.links[pair[0], 0] = scan.links[pair[1], 0] = 1
    for side in range(2):
        for arc in arcs_of(graph, pair[side]):
            scan.kind[graph.targets[arc]] += 1 + side
            n_near = _list(scan, n_near, graph.targets[arc])
    scan.kind[pair[0]] = scan.kind[pair[1]] = _OF_THE_PAIR
    return n_near


@step
def _spread(
    graph: Graph, lists: ArcTriangles, scan: PairScan, n_near: int, out: PairCopies, row: int
) -> tuple[int, int]:
    """Count each node's links by class, and the triangles. Return the nodes listed, and steps."""
    n_listed, steps = n_near, 0
    for x in scan.listed[:n_near]:
        kind = scan.kind[x]
        arcs = graph.offsets[x], graph.offsets[x + np.uint32(1)]
        out.nodes[row, kind] += 1
        out.corners[row, kind] += lists.offsets[arcs[1]] - lists.offsets[arcs[0]]
        steps += np.int64(arcs[1] - arcs[0])
        for arc in range(arcs[0], arcs[1]):
            y = graph.targets[arc]
            n_listed = _list(scan, n_listed, y)
            scan.links[y, kind] += 1
            if scan.kind[y]:
                by_apex = out.triangles[row, kind, scan.kind[y]]
                apexes = lists.apex[lists.offsets[arc] : lists.offsets[arc + np.uint32(1)]]
                for z in apexes:
                    by_apex[scan.kind[z]] += 1
                steps += len(apexes)
    return n_listed, steps


@step
def _add_middle(graph: Graph, scan: PairScan, node: int, out: PairCopies, row: int) -> None:
    """Count the edges and wedges around a node, and forget it."""
    kind, links = scan.kind[node], scan.links[node]
    to_pair = (kind & 1) + (kind >> 1)
    links[0] = degree(graph, np.int64(node)) - to_pair - np.int64(links[1] + links[2] + links[3])
    for a in range(np.uint64(CLASSES)):
        if links[a]:
            out.edges[row, kind, a] += links[a]
            for b in range(np.uint64(CLASSES)):
                out.wedges[row, a, kind, b] += np.int64(links[a]) * (np.int64(links[b]) - (a == b))
    scan.kind[node] = links[0] = links[1] = links[2] = links[3] = 0


@kernel
def count_around_pairs(
    graph: Graph, lists: ArcTriangles, pairs: Array, scan: PairScan, out: PairCopies, first: int
) -> int:
    """Count for a while, from the `first` row of `pairs` on. Return the next row."""
    work, row = 0, first
    while row < len(pairs) and work < SLICE:
        n_near = _mark(graph, scan, pairs[row])
        n_listed, steps = _spread(graph, lists, scan, n_near, out, row)
        for node in scan.listed[:n_listed]:
            _add_middle(graph, scan, node, out, row)
        for end in pairs[row, :2]:
            scan.kind[end] = 0
            for kind in range(CLASSES):
                scan.links[end, kind] = 0
        work, row = work + steps + 8 * n_listed + 16, row + 1
    return row
