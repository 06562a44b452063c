"""Homomorphisms of the skeletons of up to five nodes, by the links on them. Nodes have no colours.

As in `formulas.wedges`, a root makes one pass over its two-step paths, and one over the pairs of
triangles that share an edge. Each count is here an array with a digit for each link, and each
product an outer one. Nodes may coincide, so nothing has to be excluded.

A skeleton with a cut node is the product of two *pieces* that meet at the root.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph, degree, degrees, first_arc_from
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.machine import VECTOR, add_vector
from nx_motifs.kernels.typed.types import Types

# The digits of each piece and skeleton: 01 is the link from node 0, the root, to node 1.
PIECES = [
    "",
    "01",
    "01 02",
    "01 12",
    "01 02 12",
    "01 13 02 23",
    "01 02 12 03 13",
    "01 13 02 12 23",
    "01 03 13 02 12 23",
]
ONE, ARC, TWO_ARCS, PATH, TRIANGLE, CYCLE, SPINE, TIP, CLIQUE = range(9)
PRODUCTS = [
    *((piece, ONE) for piece in (ARC, TWO_ARCS, TRIANGLE, CYCLE, SPINE, CLIQUE)),
    *((piece, ARC) for piece in (TWO_ARCS, PATH, TRIANGLE, CYCLE, SPINE, TIP, CLIQUE)),
    *((piece, TWO_ARCS) for piece in (TWO_ARCS, PATH, TRIANGLE)),
    (PATH, PATH),
    (TRIANGLE, PATH),
    (TRIANGLE, TRIANGLE),
]
# The others, each with the share of its homomorphisms that is counted: one in so many.
WHOLES = [
    ("01 02 12 03 14", 1),
    ("01 02 12 03 13 04 14", 1),
    ("01 13 02 23 04 14", 1),
    ("01 02 12 03 23 04 14", 1),
    ("01 03 13 02 12 23 04 14", 1),
    ("01 14 02 12 24 03 34", 1),
    ("01 14 02 12 24 03 13 34", 1),
    ("01 04 14 02 12 24 03 13 34", 1),
    ("01 14 02 24 03 34", 1),
    ("01 12 24 03 34", 2),
    ("01 02 12 03 13 23 04 14 24 34", 120),
]
BULL, BOOK, HOUSE, GEM, HAT, CROWN, WHEEL, SPINDLE, THETA, CYCLE5, CLIQUE5 = range(11)
MOST_LINKS = 3


class Work(NamedTuple):
    """One thread's counts, and its scratch space, most of which is 0 between roots."""

    counts: Array  # the wholes, and then the products
    starts: Array  # of each of those
    products: Array  # `PRODUCTS`
    pieces: Array  # of the root at hand
    piece_starts: Array
    marks: Array  # by node: its position in the root's row, plus one
    apexes: Array  # by that position, and type
    paths: Array  # of two steps, by their end and type
    ends: Array  # of those paths
    is_end: Array
    shared: Array  # by node: its neighbours among the apexes of the arc at hand, by three links
    is_shared: Array
    fourth: Array  # by node: its links from three nodes of a clique, plus one
    gathered: Array  # by link: `paths`, summed over some arcs
    present: Array  # the positions of an array that are not 0
    parts: Array  # of the arc at hand: three rows for sums on the way


def make_work(graph: Graph, types: Types, starts: Array) -> Work:
    """Return empty counts, in cells that begin at `starts`."""
    n = len(graph.colors)
    links = types.links
    piece_starts = np.cumsum([0, *(links ** len(piece.split()) for piece in PIECES)])
    padded = -(-(links**2) // VECTOR) * VECTOR
    marks, ends, fourth = np.zeros((3, n + 1), np.uint32)
    is_end, is_shared = np.zeros((2, n), np.uint8)
    return Work(
        counts=np.zeros(starts[-1], np.int64),
        starts=starts,
        products=np.array(PRODUCTS),
        pieces=np.zeros(piece_starts[-1], np.int64),
        piece_starts=piece_starts,
        marks=marks,
        apexes=np.zeros((degrees(graph).max(initial=0), links**2), np.int64),
        paths=np.zeros((n, padded), np.uint32),
        ends=ends,
        is_end=is_end,
        shared=np.zeros((n, links**3), np.uint32),
        is_shared=is_shared,
        fourth=fourth,
        gathered=np.zeros((links, padded), np.int64),
        present=np.zeros(links**3 + 1, np.int64),
        parts=np.zeros((3, links**5), np.int64),
    )


@step
def _add_row(sums: Array, first: int, times: int, row: Array) -> None:
    for i in range(len(row)):
        sums[np.uint64(first + i)] += times * np.int64(row[np.uint64(i)])


@step
def _add_outer(sums: Array, first: int, rows: Array, columns: Array) -> None:
    for i in range(len(rows)):
        if rows[np.uint64(i)]:
            _add_row(sums, first + i * len(columns), np.int64(rows[np.uint64(i)]), columns)


@step
def _zeroed(row: Array) -> Array:
    for i in range(len(row)):
        row[np.uint64(i)] = 0
    return row


@step
def _link_from_root(graph: Graph, types: Types, work: Work, root: int, node: int) -> int:
    return np.int64(types.link[np.uint64(graph.offsets[root] + work.marks[node] - 1)])


@step
def _spread(graph: Graph, types: Types, lists: ArcTriangles, work: Work, root: int) -> int:
    """Mark a root's neighbours, count its paths and apexes, and return the number of ends."""
    begin = np.int64(graph.offsets[root])
    n_ends = 0
    for arc in range(begin, np.int64(graph.offsets[root + 1])):
        v = graph.targets[arc]
        work.marks[v] = arc - begin + 1
        for onward in range(graph.offsets[v], graph.offsets[v + 1]):
            end = graph.targets[onward]
            work.paths[end, np.int64(types.link[arc]) * types.links + types.link[onward]] += 1
            work.ends[np.uint64(n_ends)] = end
            n_ends += work.is_end[end] == 0
            work.is_end[end] = 1
    for arc in range(begin, np.int64(graph.offsets[root + 1])):
        apexes = _zeroed(work.apexes[arc - begin])
        for i in range(lists.offsets[arc], lists.offsets[arc + 1]):
            link = _link_from_root(graph, types, work, root, lists.apex[i])
            apexes[link * types.links + types.link[lists.onward[i]]] += 1
    return n_ends


@step
def _gather(graph: Graph, types: Types, work: Work, begin: int, end: int, sums: Array) -> None:
    """Sum the paths from the root to the heads of some arcs, by the arc's link and their own."""
    width = work.paths.shape[1]
    for arc in range(np.uint64(begin), np.uint64(end)):
        row = np.int64(types.link[arc]) * width
        head = np.int64(graph.targets[arc]) * width
        for i in range(0, width, VECTOR):
            add_vector(work.gathered, row + i, work.paths, head + i)
    for link in range(types.links):
        for type in range(types.of_apexes):
            sums[np.uint64(link * types.of_apexes + type)] = work.gathered[link, type]
            work.gathered[link, type] = 0


@step
def _close_ends(graph: Graph, types: Types, work: Work, root: int, n_ends: int) -> None:
    """Count what the two-step paths form. Either end of a theta may be the root, so take one."""
    width = types.of_apexes
    onward = work.parts[0, : types.links * width]
    for end in work.ends[:n_ends]:
        paths = work.paths[end, :width]
        _add_row(work.pieces, work.piece_starts[PATH], 1, paths)
        _add_outer(work.pieces, work.piece_starts[CYCLE], paths, paths)
        if graph.offsets[end] < types.lower[end]:
            _gather(graph, types, work, graph.offsets[end], types.lower[end], onward)
            _add_outer(work.counts, work.starts[CYCLE5], paths, onward)
        times = 1 + (np.int64(end) > root)
        for a in range(width * (np.int64(end) >= root)):
            for b in range((a + 1) * (paths[np.uint64(a)] > 0)):
                both = times * (1 + (b < a)) * np.int64(paths[a]) * np.int64(paths[b])
                if both:
                    _add_row(work.counts, work.starts[THETA] + (a * width + b) * width, both, paths)


@step
def _add_cliques(
    types: Types, lists: ArcTriangles, work: Work, first: int, begin: int, end: int
) -> int:
    """Count the linked pairs among the nodes of part of a list that have `fourth`, and unset it."""
    steps = 0
    cube = types.links * types.of_apexes
    for i in range(np.uint64(begin), np.uint64(end)):
        x = lists.apex[i]
        if work.fourth[x]:
            row = first + ((np.int64(work.fourth[x]) - 1) * cube - 1) * types.links
            work.fourth[x] = 0
            arc = lists.onward[i]
            last = lists.offsets[arc + np.uint32(1)] - 1
            while lists.apex[np.uint64(last)] > x:  # The list holds an earlier node, so this ends.
                fifth = np.int64(work.fourth[lists.apex[np.uint64(last)]])
                link = types.link[lists.onward[np.uint64(last)]]
                work.counts[np.uint64(row + fifth * types.links + link)] += fifth > 0
                last -= 1
                steps += 1
    return steps


@step
def _fan_out(
    graph: Graph, types: Types, lists: ArcTriangles, work: Work, root: int, arc: int
) -> int:
    """Go from each apex of an arc to the apexes beside it. Return the steps taken."""
    links, width = types.links, types.of_apexes
    v = np.int64(graph.targets[arc])
    link = np.int64(types.link[arc])
    fans = _zeroed(work.parts[0, : width * width])
    steps = 0
    for i in range(lists.offsets[arc], lists.offsets[arc + 1]):
        w = lists.apex[i]
        onward = np.int64(lists.onward[i])
        type = _link_from_root(graph, types, work, root, w) * links + types.link[onward]
        _add_row(fans, type * width, 1, work.apexes[work.marks[w] - 1])
        begin, end = lists.offsets[onward], lists.offsets[onward + 1]
        for j in range(np.uint64(begin), np.uint64(end)):
            x = lists.apex[j]
            work.shared[x, np.uint64(type * links + types.link[lists.onward[j]])] += 1
            work.is_shared[x] = 1
        steps += end - begin
        if root < v < np.int64(w):  # A clique is found from its first three nodes.
            for j in range(np.uint64(begin), np.uint64(end)):
                x = lists.apex[j]
                if x > w and work.marks[x]:
                    two = _link_from_root(graph, types, work, root, x) * links
                    two += types.link[first_arc_from(graph, v, np.int64(x))]
                    work.fourth[x] = two * links + types.link[lists.onward[j]] + 1
            first = work.starts[CLIQUE5] + (link * width + type) * links**7
            steps += _add_cliques(types, lists, work, first, begin, end)
    apexes = work.apexes[arc - graph.offsets[root]]
    _add_outer(work.counts, work.starts[GEM] + link * width**3, fans, apexes)
    return steps


@step
def _add_squares(work: Work, first: int, times: int, shared: Array, n_present: int) -> None:
    for i in range(n_present):
        a = work.present[np.uint64(i)]
        row = first + a * len(shared)
        count = times * np.int64(shared[np.uint64(a)])
        work.counts[np.uint64(row + a)] += count * np.int64(shared[np.uint64(a)])
        for b in work.present[:i]:
            work.counts[np.uint64(row + b)] += 2 * count * np.int64(shared[np.uint64(b)])


@step
def _close_fan(graph: Graph, types: Types, work: Work, root: int, arc: int) -> None:
    """Count what `shared` forms, and empty it. Where two nodes may trade places, take one order."""
    links, width = types.links, types.of_apexes
    cube = links * width
    v = graph.targets[arc]
    link = np.int64(types.link[arc])
    cliques = _zeroed(work.parts[0, : width * cube])
    for onward in range(graph.offsets[v], graph.offsets[v + 1]):
        x = graph.targets[onward]
        if not work.is_shared[x]:
            continue
        work.is_shared[x] = 0
        shared = work.shared[x]
        side = np.int64(types.link[onward])
        two = link * links + side
        _add_row(work.pieces, work.piece_starts[TIP] + two * cube, 1, shared)
        across = _link_from_root(graph, types, work, root, x) if work.marks[x] else -1
        if across >= 0:
            _add_row(cliques, (across * links + side) * cube, 1, shared)
        if np.int64(x) >= root:
            times = 1 + (np.int64(x) > root)
            n_present = 0
            for type in range(cube):
                work.present[np.uint64(n_present)] = type
                n_present += shared[np.uint64(type)] > 0
            for type in work.present[:n_present]:
                row = work.starts[CROWN] + (two * cube + type) * width
                _add_row(work.counts, row, times * np.int64(shared[type]), work.paths[x, :width])
            _add_squares(work, work.starts[WHEEL] + two * cube * cube, times, shared, n_present)
            if across >= 0:
                row = work.starts[SPINDLE] + (link * width + across * links + side) * cube * cube
                _add_squares(work, row, times, shared, n_present)
        _zeroed(shared)
    apexes = work.apexes[arc - graph.offsets[root]]
    _add_row(work.pieces, work.piece_starts[CLIQUE] + link * len(cliques), 1, cliques)
    _add_outer(work.counts, work.starts[HAT] + link * len(cliques) * width, cliques, apexes)


@step
def _add_on_arc(graph: Graph, types: Types, work: Work, root: int, arc: int) -> None:
    """Count the skeletons that are an arc's triangles, and something else on that arc."""
    width = types.of_apexes
    v = np.int64(graph.targets[arc])
    link = np.int64(types.link[arc])
    apexes = work.apexes[arc - graph.offsets[root]]
    _add_row(work.pieces, work.piece_starts[TRIANGLE] + link * width, 1, apexes)
    tails = _zeroed(work.parts[1, :width])
    _add_outer(tails, 0, types.degrees[root], types.degrees[v])
    _add_outer(work.counts, work.starts[BULL] + link * width**2, apexes, tails)
    twos = _zeroed(work.parts[2, : width**2])
    _add_outer(twos, 0, apexes, apexes)
    _add_row(work.pieces, work.piece_starts[SPINE] + link * width**2, 1, twos)
    _add_outer(work.counts, work.starts[BOOK] + link * width**3, twos, apexes)
    cycles = work.parts[0, : types.links * width]
    _gather(graph, types, work, graph.offsets[v], graph.offsets[v + 1], cycles)
    _add_outer(work.counts, work.starts[HOUSE] + link * len(cycles) * width, cycles, apexes)


@step
def _close_root(graph: Graph, types: Types, work: Work, root: int, n_ends: int) -> None:
    """Multiply the pieces, and forget the root."""
    work.pieces[work.piece_starts[ONE]] = 1
    _add_row(work.pieces, work.piece_starts[ARC], 1, types.degrees[root])
    _add_outer(work.pieces, work.piece_starts[TWO_ARCS], types.degrees[root], types.degrees[root])
    for i, pair in enumerate(work.products):
        rows = work.pieces[work.piece_starts[pair[0]] : work.piece_starts[pair[0] + 1]]
        columns = work.pieces[work.piece_starts[pair[1]] : work.piece_starts[pair[1] + 1]]
        _add_outer(work.counts, work.starts[CLIQUE5 + 1 + i], rows, columns)
    _zeroed(work.pieces)
    for end in work.ends[:n_ends]:
        work.is_end[end] = 0
        _zeroed(work.paths[end])
    for v in graph.targets[graph.offsets[root] : graph.offsets[root + 1]]:
        work.marks[v] = 0


@kernel
def count_fives(
    graph: Graph, types: Types, lists: ArcTriangles, work: Work, cursor: Array, stride: int
) -> None:
    """Visit every `stride`-th node from ``cursor[0]``, for a while."""
    steps = 0
    while cursor[0] < len(graph.colors) and steps < SLICE:
        root = cursor[0]
        n_ends = _spread(graph, types, lists, work, root)
        for arc in range(np.int64(graph.offsets[root]), np.int64(graph.offsets[root + 1])):
            if lists.offsets[arc] < lists.offsets[arc + 1]:
                steps += _fan_out(graph, types, lists, work, root, arc)
                _close_fan(graph, types, work, root, arc)
                _add_on_arc(graph, types, work, root, arc)
                steps += 16 * degree(graph, np.int64(graph.targets[arc])) + 1000
        _close_ends(graph, types, work, root, n_ends)
        _close_root(graph, types, work, root, n_ends)
        cursor[0] = root + stride
        steps += 64 * n_ends + 2000
