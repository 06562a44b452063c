"""Counting the copies of each skeleton of three or four nodes, one root at a time.

A root scans the rows of its neighbours. That gives each of its arcs its apexes by type, and each
node two steps away its paths by type; all else is products of those and of degrees. For totals a
root takes only later neighbours, whose rows are no longer than its own, so that each copy is found
from one place. By node it takes all, and reads from `Beyond` what lies further off.

Each kernel visits every `stride`-th node from ``cursor[0]``, for a while.
"""

import numpy as np

from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.machine import VECTOR, add_vector
from nx_motifs.kernels.typed import cells as at
from nx_motifs.kernels.typed.beyond import Beyond
from nx_motifs.kernels.typed.cells import Cells, add, has_room, list_root, touch
from nx_motifs.kernels.typed.products import (
    add_arc_pairs,
    add_arcs,
    add_around,
    add_hanging,
    add_other_apexes,
    add_pairs,
)
from nx_motifs.kernels.typed.scratch import (
    Scratch,
    forget_paths,
    mark_neighbours,
    note_path,
    tally_apexes,
)
from nx_motifs.kernels.typed.types import Types, degree_of, turned


@kernel
def count_threes(
    graph: Graph, types: Types, scratch: Scratch, cells: Cells, cursor: Array, stride: int
) -> None:
    """Count wedges and triangles. For totals, a triangle is found from its last node."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE and has_room(cells):
        root = cursor[0]
        color = np.int64(graph.colors[root])
        starts = cells.starts[cells.block[root]]
        begin = np.int64(graph.offsets[root])
        end = np.int64(graph.offsets[root + 1] if cells.by_root else types.lower[root])
        add_arc_pairs(types, cells, starts[at.WEDGE], root, -1)
        mark_neighbours(graph, scratch, root, end, 1)
        for arc in range(np.uint64(begin), np.uint64(end)):
            v = graph.targets[arc]
            first = starts[at.TRIANGLE] + np.int64(types.type[arc]) * types.of_apexes
            for onward in range(graph.offsets[v], types.lower[v]):
                mark = scratch.nodes[graph.targets[onward]].mark
                if mark:
                    apex = np.int64(types.type[np.uint64(begin + mark - 1)]) * types.links
                    add(cells, first + apex + types.link[onward], 1)
                work += 1
            if cells.by_root:
                first = starts[at.WEDGE_END] + np.int64(types.type[arc]) * types.of_arcs
                back = turned(types, np.int64(types.link[arc]), color)
                add_arcs(types, cells, first, 1, np.int64(v), back, -1)
        mark_neighbours(graph, scratch, root, end, 0)
        work += (end - begin + 1) * types.of_arcs
        if cells.by_root:
            work += list_root(cells, root, color)
        cursor[0] = root + stride


@step
def _scan(
    graph: Graph, types: Types, scratch: Scratch, cells: Cells, root: int, arc: int, n_ends: int
) -> tuple[int, int]:
    """List an arc's apexes, and pair each path through it with the earlier ones to the same end.

    Return the numbers of apexes and of ends.
    """
    v = graph.targets[np.uint64(arc)]
    through = np.int64(types.type[np.uint64(arc)]) * types.links
    cycles = cells.starts[cells.block[root], at.CYCLE]
    least = 0 if cells.by_root else root
    width = scratch.paths.shape[1]
    n_apexes = 0
    for onward in range(graph.offsets[v], graph.offsets[v + 1]):
        w = graph.targets[onward]
        scratch.apexes[np.uint64(n_apexes)] = onward
        n_apexes += scratch.nodes[w].mark != 0
        if np.int64(w) >= least and np.int64(w) != root:
            type = through + types.link[onward]
            row = cycles + (np.int64(graph.colors[w]) * types.of_apexes + type) * types.of_apexes
            for i in range(0, width, VECTOR):
                add_vector(cells.counts, row + i, scratch.paths, np.int64(w) * width + i)
            n_ends = note_path(scratch, w, type, n_ends)
    return n_apexes, n_ends


@step
def _add_cliques(
    graph: Graph,
    types: Types,
    scratch: Scratch,
    cells: Cells,
    first: int,
    v: int,
    n_apexes: int,
    n_later: int,
) -> tuple[int, int]:
    """Count the linked pairs of apexes after `v`, which have had their turn. Forget all apexes.

    Return the rows of `later` in use, and the steps taken.
    """
    steps = 0
    scratch.nodes[v].begin = n_later
    for onward in scratch.apexes[:n_apexes]:
        w = graph.targets[onward]
        node = scratch.nodes[w]
        row = first + ((np.int64(node.apex_type) - 1) * types.of_apexes - 1) * types.links
        node.apex_type = 0
        if np.int64(w) > v:
            scratch.later[np.uint64(n_later)].node = w
            scratch.later[np.uint64(n_later)].link = types.link[onward]
            n_later += 1
            steps += np.int64(node.end - node.begin)
            for i in range(node.begin, node.end):
                last = scratch.later[i]
                other = np.int64(scratch.nodes[last.node].apex_type)
                add(cells, row + other * types.links + last.link, np.int64(other > 0))
    scratch.nodes[v].end = n_later
    return n_later, steps


@step
def _add_tips(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    first: int,
    v: int,
    back: int,
    n_apexes: int,
) -> None:
    """Count the diamonds that have the root for a tip, and an arc from `v` for their middle."""
    for onward in scratch.apexes[:n_apexes]:
        w = graph.targets[onward]
        if np.int64(w) > v:
            apex = np.int64(scratch.nodes[w].apex_type) - 1
            link = types.from_tail[np.uint64(apex)] // types.colors
            add_other_apexes(
                types, beyond, cells, first + apex * types.of_apexes, onward, back, link
            )


@step
def _add_stars(types: Types, cells: Cells, first: int, root: int) -> None:
    width = types.of_arcs
    for a in range(width):
        for b in range((a + 1) * (degree_of(types, root, a) > 0)):
            twos = degree_of(types, root, a) * (degree_of(types, root, b) - (a == b))
            for c in range((b + 1) * (twos > 0)):
                threes = twos * (degree_of(types, root, c) - (a == c) - (b == c))
                orders = 6 if a == c else 2 if a == b or b == c else 1
                add(cells, first + (a * width + b) * width + c, threes // orders)


@kernel
def count_fours(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    cursor: Array,
    stride: int,
) -> None:
    """Count the skeletons of four nodes. For totals, `beyond` is not read."""
    work = 0
    apexes = types.of_apexes
    while cursor[0] < len(graph.colors) and work < SLICE and has_room(cells):
        root = cursor[0]
        color = np.int64(graph.colors[root])
        starts = cells.starts[cells.block[root]]
        end = np.int64(graph.offsets[root + 1])
        begin = np.int64(graph.offsets[root] if cells.by_root else types.lower[root])
        n_ends = n_later = 0
        _add_stars(types, cells, starts[at.STAR], root)
        mark_neighbours(graph, scratch, root, end, 1)
        for arc in range(end - 1, begin - 1, -1):
            v = np.int64(graph.targets[arc])
            type = np.int64(types.type[arc])
            back = turned(types, np.int64(types.link[arc]), color)
            n_apexes, n_ends = _scan(graph, types, scratch, cells, root, arc, n_ends)
            n_present = tally_apexes(graph, types, scratch, root, n_apexes)
            ends, both = (root, v), (type, back)
            two_arcs = type * types.of_arcs * types.of_arcs
            paws = type * types.of_arcs * apexes
            firsts = (
                starts[at.PATH] + two_arcs,
                starts[at.PAW_CENTRE] + paws,
                starts[at.PAW_SIDE] + paws,
            )
            add_around(types, scratch, cells, firsts, ends, both, n_present)
            pairs = type * apexes * apexes
            if cells.by_root:
                firsts = (
                    starts[at.STAR_LEAF] + two_arcs,
                    starts[at.PATH_END] + two_arcs,
                    starts[at.PAW_TAIL] + paws,
                )
                to_apex = types.from_tail, types.from_head
                add_hanging(types, beyond, scratch, cells, firsts, ends, both, to_apex, n_present)
                tips = starts[at.DIAMOND_TIP] + pairs
                _add_tips(graph, types, beyond, scratch, cells, tips, v, back, n_apexes)
                work += (n_apexes + types.of_arcs) * apexes
            add_pairs(cells, starts[at.DIAMOND] + pairs, apexes, scratch, n_present)
            cliques = starts[at.CLIQUE] + pairs * types.links
            n_later, steps = _add_cliques(
                graph, types, scratch, cells, cliques, v, n_apexes, n_later
            )
            work += (
                steps + degree(graph, v) * (2 + apexes // VECTOR) + types.of_arcs * types.of_arcs
            )
        mark_neighbours(graph, scratch, root, end, 0)
        forget_paths(scratch, n_ends)
        if cells.by_root:
            touch(cells, starts[at.CYCLE], starts[at.CYCLE + 1])
            work += list_root(cells, root, color)
        cursor[0], work = root + stride, work + 16
