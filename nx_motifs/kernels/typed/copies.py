"""Counting the copies of each skeleton of three or four nodes, one root at a time.

A root scans the rows of its neighbours. That gives each of its arcs its apexes by type, and each
node two steps away its paths by type; all else is products of those and of degrees. For totals a
root takes only later neighbours, whose rows are no longer than its own, so that each copy is found
from one place. By node it takes all, and reads from `Beyond` what lies further off.

Each kernel visits every `stride`-th node from ``cursor[0]``, for a while.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.machine import VECTOR, add_vector
from nx_motifs.kernels.typed import cells as at
from nx_motifs.kernels.typed.cells import Cells, add, has_room, list_root, touch
from nx_motifs.kernels.typed.types import Types, degree_of, turned

_NODE = record(
    "mark",  # for a neighbour of the root: its position in the root's row, plus one
    "apex_type",  # for an apex of the arc at hand, plus one
    "begin",  # for a neighbour that has had its turn: its rows in `Scratch.later`
    "end",
    kind=np.uint32,
)
_LATER = record("node", "link", kind=np.uint32)


class Scratch(NamedTuple):
    """One thread's space. Marks, types and counts are 0 between roots."""

    nodes: Array
    paths: Array  # of two steps, by their end, and the type that their middle has as an apex
    ends: Array  # of those paths
    is_end: Array  # by node
    apexes: Array  # of the arc at hand: the arcs that lead to them from its head
    later: Array  # for each neighbour of the root, its later neighbours among the root's
    tally: Array  # by the type of an apex
    present: Array  # the types whose tally is above 0
    paused: Array  # by edge: the arc at which a root's turn goes on, or 0; and its number of ends


def make_scratch(graph: Graph, types: Types, with_paths: bool) -> Scratch:
    """Return empty scratch space."""
    n = len(graph.colors)
    ends, apexes = np.zeros((2, n + 1), np.uint32)
    tally, present = np.zeros((2, types.of_apexes + 1), np.int64)
    paths = np.zeros((n * with_paths, -(-types.of_apexes // VECTOR) * VECTOR), np.uint32)
    later = np.empty(len(graph.targets) // 2 * with_paths + 1, _LATER)
    is_end = np.zeros(n, np.uint8)
    paused = np.zeros(2, np.int64)
    return Scratch(np.zeros(n, _NODE), paths, ends, is_end, apexes, later, tally, present, paused)


class Beyond(NamedTuple):
    """What a root needs to know of its neighbours, to count by node or by edge."""

    apexes: Array  # by arc, and type
    triangles: Array  # by node, and the type of an arc and of its apex
    paths: Array  # by node, and the types of two steps from it


def make_beyond(types: Types, arcs: int, n: int) -> Beyond:
    """Return empty tables."""
    return Beyond(
        np.zeros((arcs, types.of_apexes), np.uint32),
        np.zeros((n, types.of_arcs * types.of_apexes), np.uint32),
        np.zeros((n, types.of_arcs**2), np.uint32),
    )


@step
def mark_neighbours(graph: Graph, scratch: Scratch, root: int, end: int, on: int) -> None:
    """Mark a root's neighbours before the arc `end`, or with `on` at 0 unmark them."""
    begin = np.int64(graph.offsets[root])
    for arc in range(begin, end):
        scratch.nodes[graph.targets[np.uint64(arc)]].mark = (arc - begin + 1) * on


@step
def _note(scratch: Scratch, n_present: int, type: int) -> int:
    """Tally one more of a type. Return the number of types that are present."""
    scratch.present[np.uint64(n_present)] = type
    scratch.tally[np.uint64(type)] += 1
    return n_present + (scratch.tally[np.uint64(type)] == 1)


@step
def add_pairs(cells: Cells, first: int, width: int, scratch: Scratch, n_present: int) -> None:
    """Count the pairs among what is tallied, and empty the tally."""
    for i in range(n_present):
        type = scratch.present[np.uint64(i)]
        count = scratch.tally[np.uint64(type)]
        add(cells, first + type * width + type, count * (count - 1) >> 1)
        for other in scratch.present[i + 1 : n_present]:
            add(cells, first + type * width + other, count * scratch.tally[np.uint64(other)])
        scratch.tally[np.uint64(type)] = 0


@step
def add_arc_pairs(types: Types, cells: Cells, first: int, node: int, but: int) -> None:
    """Count the pairs of a node's arcs, but for one arc of the type `but`."""
    for a in range(types.of_arcs):
        count = degree_of(types, node, a) - (a == but)
        if count:
            add(cells, first + a * types.of_arcs + a, count * (count - 1) >> 1)
            for b in range(a):
                others = degree_of(types, node, b) - (b == but)
                add(cells, first + a * types.of_arcs + b, count * others)


@step
def add_arcs(
    types: Types, cells: Cells, first: int, times: int, node: int, but: int, nor: int
) -> None:
    """Count a node's arcs so many times, but for one of the type `but` and one of `nor`."""
    for type in range(types.of_arcs):
        add(
            cells,
            first + type,
            times * (degree_of(types, node, type) - (type == but) - (type == nor)),
        )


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


@kernel
def fill_beyond(
    graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, cursor: Array, stride: int
) -> None:
    """Fill each root's own rows of the tables."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        root = cursor[0]
        begin = np.int64(graph.offsets[root])
        end = np.int64(graph.offsets[root + 1])
        mark_neighbours(graph, scratch, root, end, 1)
        for arc in range(np.uint64(begin), np.uint64(end)):
            v = graph.targets[arc]
            type = np.int64(types.type[arc])
            back = turned(types, np.int64(types.link[arc]), np.int64(graph.colors[root]))
            for onward in range(graph.offsets[v], types.lower[v]):
                mark = scratch.nodes[graph.targets[onward]].mark
                if mark:
                    other = np.uint64(begin + mark - 1)
                    other_type = np.int64(types.type[other])
                    apex = other_type * types.links + types.link[onward]
                    other_apex = type * types.links + types.reverse[types.link[onward]]
                    beyond.apexes[arc, np.uint64(apex)] += 1
                    beyond.apexes[other, np.uint64(other_apex)] += 1
                    beyond.triangles[root, type * types.of_apexes + apex] += 1
                    beyond.triangles[root, other_type * types.of_apexes + other_apex] += 1
                work += 1
            for second in range(types.of_arcs):
                steps = degree_of(types, np.int64(v), second) - (second == back)
                beyond.paths[root, type * types.of_arcs + second] += steps
        mark_neighbours(graph, scratch, root, end, 0)
        work += (end - begin + 1) * types.of_arcs
        cursor[0] = root + stride


@step
def note_path(scratch: Scratch, end: int, type: int, n_ends: int) -> int:
    """Tally one more path of two steps. Return the number of ends."""
    scratch.paths[end, np.uint64(type)] += 1
    scratch.ends[np.uint64(n_ends)] = end
    is_new = scratch.is_end[end] == 0
    scratch.is_end[end] = 1
    return n_ends + is_new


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
def forget_paths(scratch: Scratch, n_ends: int) -> None:
    """Set the paths to some ends back to 0."""
    for end in scratch.ends[:n_ends]:
        scratch.is_end[end] = 0
        for type in range(scratch.paths.shape[1]):
            scratch.paths[end, np.uint64(type)] = 0


@step
def tally_apexes(graph: Graph, types: Types, scratch: Scratch, root: int, n_apexes: int) -> int:
    """Give each apex its type. Return the number of types that are present."""
    n_present = 0
    for onward in scratch.apexes[:n_apexes]:
        w = graph.targets[onward]
        from_root = types.type[np.uint64(graph.offsets[root] + scratch.nodes[w].mark - 1)]
        type = np.int64(from_root) * types.links + types.link[onward]
        scratch.nodes[w].apex_type = type + 1
        n_present = _note(scratch, n_present, type)
    return n_present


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
def add_around(
    types: Types,
    scratch: Scratch,
    cells: Cells,
    firsts: tuple[int, int, int],
    ends: tuple[int, int],
    arc_types: tuple[int, int],
    n_present: int,
) -> None:
    """Count the paths that have an arc in their middle, and the paws on its triangles.

    `firsts` are the first cells of the paths, and of the paws with a tail at each of its ends.
    """
    paths, paws_at_root, paws_at_v = firsts
    root, v = ends
    type, back = arc_types
    width = types.of_arcs
    for other in range(width):
        count = degree_of(types, root, other) - (other == type)
        if count:
            add_arcs(types, cells, paths + other * width, count, v, back, -1)
    for apex in scratch.present[:n_present]:
        count = scratch.tally[np.uint64(apex)]
        near = types.from_tail[np.uint64(apex)]
        far = types.from_head[np.uint64(apex)]
        add(cells, paths + near * width + far, -count)  # The path's two ends are one node.
        add_arcs(types, cells, paws_at_root + apex * width, count, root, type, near)
        add_arcs(types, cells, paws_at_v + apex * width, count, v, back, far)


@step
def add_table(cells: Cells, first: int, table: Array) -> None:
    """Add a table to as many cells."""
    whole = len(table) // VECTOR * VECTOR
    for i in range(0, whole, VECTOR):
        add_vector(cells.counts, first + i, table, i)
    for i in range(whole, len(table)):
        cells.counts[np.uint64(first + i)] += table[np.uint64(i)]
    touch(cells, first, first + len(table))


@step
def add_hanging(
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    firsts: tuple[int, int, int],
    ends: tuple[int, int],
    arc_types: tuple[int, int],
    to_apex: tuple[Array, Array],
    n_present: int,
) -> None:
    """Count the stars, paths and paws that hang from a leaf by one arc, and do not return to it.

    `to_apex` turns the type of an apex into those of the arcs that lead to it from both `ends`.
    """
    stars, paths, paws = firsts
    leaf, v = ends
    type, back = arc_types
    from_leaf, from_v = to_apex
    width = types.of_arcs
    add_arc_pairs(types, cells, stars, v, back)
    add_table(cells, paths, beyond.paths[v])
    add_table(cells, paws, beyond.triangles[v])
    add_arcs(types, cells, paths + back * width, -1, leaf, type, -1)
    for apex in scratch.present[:n_present]:
        count = scratch.tally[np.uint64(apex)]
        link = from_leaf[np.uint64(apex)] // types.colors
        far = from_v[np.uint64(apex)]
        add(cells, paths + far * width + turned(types, link, back % types.colors), -count)
        add(cells, paws + back * types.of_apexes + far * types.links + link, -count)
        add(cells, paws + far * types.of_apexes + back * types.links + types.reverse[link], -count)


@step
def add_other_apexes(
    types: Types, beyond: Beyond, cells: Cells, first: int, arc: int, but: int, link: int
) -> None:
    """Count an arc's apexes, but for one: it has the type `but`, and this link to the head."""
    add_table(cells, first, beyond.apexes[arc])
    add(cells, first + but * types.links + types.reverse[link], -1)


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
