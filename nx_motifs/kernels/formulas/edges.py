"""The statistics of an edge, which fix its counts of the orbits of up to five nodes.

Without the ends u and v of its edge, a pattern falls into *pieces*, whose homomorphisms multiply. A
piece that is linked to one end alone is a statistic of that node. Those that are linked to both are
counted here. Each arc adds its own side, so that an edge gets a piece and its mirror image at once.

An *apex* w is linked to both ends. From a node u, `paths` counts the paths of two steps to each
node; for an arc, `shared` counts the apexes that each node is linked to.

Each kernel visits every `stride`-th node from ``cursor[0]``, for a while.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.formulas.cliques import CYCLES, FIVES, FOURS
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph, arcs_of, degree
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.machine import clear
from nx_motifs.kernels.matrices import System, solve_one

# The nodes of each piece, in the order of `_list_pieces`. Those of a side come once for each end.
OF_A_NODE = (1, 2, 2, *[3] * 8)
OF_A_SIDE = (*OF_A_NODE, 2)
_SCANNED = 26  # `scan_edges` finds so many pieces of three nodes.
OF_BOTH = (1, 2, 2, 2, 3, *[3] * _SCANNED)
_AT_APEXES, _AT_HEAD, _WHEELS, _FANS, _APEX_PAIRS, _DIAMONDS, _FIVE_CYCLES = (
    0,
    13,
    21,
    22,
    23,
    24,
    25,
)
_FAR = record(
    "paths",
    "roofs",  # triangles on those paths' second steps
    "diamonds",  # whose tips are u and this node
    "longer",  # paths of three steps, plus one; or 0 if they are not counted yet
)


class Given(NamedTuple):
    """What is known beforehand."""

    by_node: Array  # the pieces `OF_A_NODE`, as far as they are needed
    triangles: Array  # by arc
    by_arc: Array  # as in `Cliques`, but with each edge's whole counts on both arcs
    lists: ArcTriangles
    mirror: Array
    edge_of: Array  # by arc: its row of the results


class EdgeScan(NamedTuple):
    """One thread's scratch space, by node. All but `touched` is 0 between nodes."""

    far: Array
    touched: Array
    shared: Array
    arc_to: Array  # for a neighbour of u, plus one


def make_scan(n: int) -> EdgeScan:
    """Return scratch space for a graph of `n` nodes."""
    return EdgeScan(np.zeros(n, _FAR), *np.zeros((3, n + 1), np.uint32))


@step
def _listed(lists: ArcTriangles, arc: int) -> range:
    """Return where the apexes of an arc are."""
    at = np.uint64(arc)
    return range(np.uint64(lists.offsets[at]), np.uint64(lists.offsets[at + np.uint64(1)]))


@step
def _side(graph: Graph, given: Given, u: int, arc: int) -> tuple[int, int]:
    """Return the row of an arc's edge, and the first of the columns that this arc adds to."""
    return given.edge_of[arc], _SCANNED * (graph.targets[arc] < u)


@step
def _add(out: Array, side: tuple[int, int], piece: int, amount: int) -> None:
    out[side[0], np.uint64(side[1] + piece)] += amount


@step
def _spread(graph: Graph, given: Given, scan: EdgeScan, u: int) -> int:
    """Count the paths of two steps from a node by their ends. Return the number of ends."""
    touched = 0
    for arc in arcs_of(graph, u):
        scan.arc_to[graph.targets[arc]] = arc + 1
        for onward in arcs_of(graph, graph.targets[arc]):
            scan.touched[np.uint64(touched)] = end = graph.targets[onward]
            far = scan.far[end]
            touched += far.paths == 0
            far.paths += 1
            far.roofs += given.triangles[onward]
    return touched


@step
def _at_apexes(graph: Graph, given: Given, scan: EdgeScan, u: int, arc: int, out: Array) -> int:
    """Count `shared` for the neighbours of v, and the pieces that hang from an apex.

    Return the steps taken.
    """
    lists = given.lists
    steps = roofed = 0
    for i in _listed(lists, arc):
        steps += given.triangles[lists.onward[i]]
        for j in _listed(lists, lists.onward[i]):
            scan.shared[lists.apex[j]] += 1
            roofed += given.triangles[lists.onward[j]] * (scan.arc_to[lists.apex[j]] != 0)
    side = _side(graph, given, u, arc)
    _add(out, side, _AT_APEXES, roofed)
    for i in _listed(lists, arc):
        w, from_v = lists.apex[i], lists.onward[i]
        from_u = scan.arc_to[w] - np.uint32(1)
        # A further node may be linked to w alone, or also to u, to v, or to both.
        alone, with_u, with_v = (
            given.by_node[w, 0],
            given.triangles[from_u],
            given.triangles[from_v],
        )
        with_both = np.int64(scan.shared[w])
        pieces = (
            alone * alone,
            alone * with_v,
            alone * with_both,
            with_v * with_v,
            with_v * with_u,
            with_v * with_both,
            with_both * with_both,
            given.by_node[w, 1],
            given.by_node[w, 2],
            given.by_arc[from_v, CYCLES],
            given.by_arc[from_v, FOURS],
            scan.far[w].roofs,
        )
        for piece in range(len(pieces)):
            _add(out, side, _AT_APEXES + 1 + piece, pieces[piece])
        wheels = fans = 0  # of the edge (u, w), which has v for an apex
        for j in _listed(lists, from_v):
            shared = np.int64(scan.shared[lists.apex[j]])
            wheels += shared
            fans += shared * (scan.arc_to[lists.apex[j]] != 0)
        theirs = _side(graph, given, u, from_u)
        _add(out, theirs, _WHEELS, wheels)
        _add(out, theirs, _FANS, fans)
    return steps


@step
def _at_head(
    graph: Graph, given: Given, scan: EdgeScan, v: int, out: Array, side: tuple[int, int]
) -> None:
    """Count the pieces that hang from a neighbour y of v, and set `shared` back to 0."""
    a = b = c = d = e = f = g = roofs = 0
    for onward in arcs_of(graph, v):
        y = graph.targets[onward]
        far = scan.far[y]
        # A further node may be linked to y alone, or also to u, to v, or to both.
        alone, with_u, with_v = given.by_node[y, 0], far.paths, given.triangles[onward]
        with_both = np.int64(scan.shared[y])
        a, b, c = a + with_u * alone, b + with_u * with_v, c + with_u * with_u
        d, e = d + with_both * alone, e + with_both * with_v
        f, g = f + with_both * with_u, g + with_both * with_both
        roofs += far.roofs
        far.diamonds += with_both
        scan.shared[y] = 0
    pieces = a, b, c, d, e, f, g, roofs
    for piece in range(len(pieces)):
        _add(out, side, _AT_HEAD + piece, pieces[piece])


@step
def _apex_pairs(graph: Graph, given: Given, scan: EdgeScan, arc: int) -> tuple[int, int]:
    """Count the pairs of apexes with each of their common neighbours. Return that, and steps."""
    pairs = steps = 0
    for i in _listed(given.lists, arc):
        for onward in arcs_of(graph, given.lists.apex[i]):
            pairs += np.int64(scan.shared[graph.targets[onward]])
            scan.shared[graph.targets[onward]] += 1
            steps += 1
    for i in _listed(given.lists, arc):
        for onward in arcs_of(graph, given.lists.apex[i]):
            scan.shared[graph.targets[onward]] = 0
    return pairs, steps


@step
def _close(graph: Graph, scan: EdgeScan, u: int, v: int, out: Array, side: tuple[int, int]) -> int:
    """Count the pieces that need all of u's diamonds or longer paths. Return the steps taken."""
    diamonds = cycles = steps = 0
    for onward in arcs_of(graph, v):
        y = graph.targets[onward]
        far = scan.far[y]
        if v > u and not far.longer:  # A cycle is the same from either end.
            longer = 1
            for last in arcs_of(graph, y):
                longer += scan.far[graph.targets[last]].paths
            far.longer = longer
            steps += degree(graph, np.int64(y))
        diamonds += far.diamonds
        cycles += far.longer - 1
    _add(out, side, _DIAMONDS, diamonds)
    _add(out, side, _FIVE_CYCLES, cycles * (v > u))
    return steps + degree(graph, v)


@kernel
def scan_edges(
    graph: Graph, given: Given, scan: EdgeScan, out: Array, cursor: Array, stride: int
) -> None:
    """Write the pieces of three nodes into the rows of the results, which must be 0."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        u = cursor[0]
        touched = _spread(graph, given, scan, u)
        for arc in arcs_of(graph, u):
            v = np.int64(graph.targets[arc])
            side = _side(graph, given, u, arc)
            if given.triangles[arc]:
                work += _at_apexes(graph, given, scan, u, arc, out)
            _at_head(graph, given, scan, v, out, side)
            if given.triangles[arc] > 1 and v > u:
                pairs, steps = _apex_pairs(graph, given, scan, arc)
                _add(out, side, _APEX_PAIRS, pairs)
                work += steps
        for arc in arcs_of(graph, u):
            v = np.int64(graph.targets[arc])
            work += 4 * _close(graph, scan, u, v, out, _side(graph, given, u, arc))
            scan.arc_to[v] = 0
        for end in scan.touched[:touched]:
            far = scan.far[end]
            far.paths = far.roofs = far.diamonds = far.longer = 0
        cursor[0], work = u + stride, work + 16


@step
def _list_pieces(given: Given, u: int, v: int, arc: int, row: Array, pieces: Array) -> None:
    """Write 1, the pieces of either side, and those of both."""
    side = len(OF_A_SIDE)
    both = 1 + 2 * side
    for i in range(given.by_node.shape[1]):
        pieces[1 + i] = given.by_node[u, i]
        pieces[1 + side + i] = given.by_node[v, i]
    pieces[both] = given.triangles[arc]
    if not len(given.by_arc):
        return
    tails = fans_at_v = fans_at_u = 0  # An apex has a neighbour, or one that it shares with an end.
    for i in _listed(given.lists, arc):
        tails += given.by_node[given.lists.apex[i], 0]
        fans_at_v += given.triangles[given.lists.onward[i]]
    for i in _listed(given.lists, given.mirror[arc]):
        fans_at_u += given.triangles[given.lists.onward[i]]
    pieces[side] = fans_at_u
    pieces[2 * side] = fans_at_v
    pieces[both + 1] = tails
    pieces[both + 2] = given.by_arc[arc, CYCLES]
    pieces[both + 3] = given.by_arc[arc, FOURS]
    pieces[both + 4] = given.by_arc[arc, FIVES]
    for i in range(_SCANNED * (len(row) >= 2 * _SCANNED)):
        pieces[both + 5 + i] = row[i] + row[_SCANNED + i]


@kernel
def solve_edges(
    graph: Graph,
    given: Given,
    terms: Array,
    system: System,
    room: tuple[Array, Array],
    out: Array,
    cursor: Array,
    stride: int,
) -> None:
    """Replace each edge's row by its counts.

    Each of the `terms` is a step of the system, and three pieces whose product adds to it. `room`
    is for the pieces, of which the first is 1, and for the statistics.
    """
    pieces, rest = room
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        u = cursor[0]
        for arc in arcs_of(graph, u):
            v = np.int64(graph.targets[arc])
            if v > u:
                row = out[given.edge_of[arc]]
                _list_pieces(given, u, v, arc, row, pieces)
                clear(rest, len(rest))
                for i in range(len(terms)):
                    term = terms[np.uint64(i)]
                    rest[term[0]] += pieces[term[1]] * pieces[term[2]] * pieces[term[3]]
                solve_one(system, rest, row)
                work += 8 * len(rest) + given.triangles[arc]
        cursor[0], work = u + stride, work + 16
