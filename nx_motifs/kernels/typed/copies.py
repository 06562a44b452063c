"""Counting the copies of each skeleton of three or four nodes, one root at a time.

A root scans the rows of its neighbours. That gives each of its arcs its apexes by type, and each
node two steps away its paths by type; all else is products of those and of degrees. For totals a
root takes only later neighbours, whose rows are no longer than its own, so that each copy is found
from one place. By node it takes all, but scans only the earlier parts of their rows, which are
short even in a hub's; the rest it reads from `Beyond`.

Each kernel visits every `stride`-th node from ``cursor[0]``, for a while.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.machine import VECTOR, add_vector, clear, prefetch
from nx_motifs.kernels.typed import cells as at
from nx_motifs.kernels.typed.beyond import Beyond
from nx_motifs.kernels.typed.cells import Cells, add, has_room, list_root, touch
from nx_motifs.kernels.typed.products import (
    add_arc_pairs,
    add_arcs,
    add_around,
    add_cliques,
    add_cycles,
    add_hanging,
    add_pairs,
    add_row,
    add_stars,
)
from nx_motifs.kernels.typed.types import (
    Scratch,
    Types,
    arc_to,
    expect_row,
    forget_apexes,
    forget_paths,
    list_apexes,
    list_earlier_apexes,
    mark_neighbours,
    slot_of,
    tally_apexes,
    turned,
)

_AHEAD = 4  # The row of the arc that is so far ahead is loaded early.
_LONGEST_EXPECTED = 256  # arcs
_CROWDING = 2  # Paths favour the hubs, and so meet sooner than the mean degree suggests.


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
        next_begin = np.int64(graph.offsets[min(root + stride, len(graph.colors))])
        add_arc_pairs(types, cells, starts[at.WEDGE], root, -1)
        mark_neighbours(graph, scratch, root, end, 1)
        for arc in range(np.uint64(begin), np.uint64(end)):
            soon = np.int64(arc) + _AHEAD
            expect_row(graph, soon if soon < end else soon - end + next_begin)
            v = graph.targets[arc]
            first = starts[at.TRIANGLE] + np.int64(types.type[arc]) * types.of_apexes
            n_apexes, steps = list_earlier_apexes(graph, scratch, v)
            for onward in scratch.apexes[:n_apexes]:
                from_root = np.uint64(arc_to(graph, scratch, root, onward))
                apex = np.int64(types.type[from_root]) * types.links + types.link[onward]
                add(cells, first + apex, 1)
            work += steps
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
def _expect_scan(graph: Graph, types: Types, arc: int) -> None:
    """Start loading all that is read of an arc's head, up to a length at which it streams."""
    head = graph.targets[min(np.uint64(arc), np.uint64(len(graph.targets) - 1))]
    first, end = np.int64(graph.offsets[head]), np.int64(graph.offsets[head + np.uint32(1)])
    prefetch(types.degrees, np.int64(head) * types.of_arcs)
    for at_line in range(first, min(end + 15, first + _LONGEST_EXPECTED), 32):
        prefetch(graph.targets, at_line)
        prefetch(graph.targets, at_line + 16)
        prefetch(types.link, at_line)


@step
def _new_stamp(graph: Graph, types: Types, scratch: Scratch, root: int) -> None:
    """Outdate all first paths, and mark a root's neighbours as met without one."""
    span = types.of_apexes + 1
    if scratch.stamp[0] + 2 * span >> 32:
        clear(scratch.first_path, len(scratch.first_path))
        scratch.stamp[0] = 0
    scratch.stamp[0] = stamp = scratch.stamp[0] + span
    for neighbour in graph.targets[graph.offsets[root] : graph.offsets[root + 1]]:
        scratch.first_path[neighbour] = stamp + types.of_apexes


@step
def _meet_ends(graph: Graph, types: Types, scratch: Scratch, arc: int, onward: range) -> int:
    """Note the first paths among those through an arc. List the others, and return how many."""
    stamp = scratch.stamp[0]
    through = stamp + np.int64(types.type[np.uint64(arc)]) * types.links
    n_listed = 0
    for second in onward:
        w = graph.targets[second]
        first = np.int64(scratch.first_path[w])
        scratch.met[np.uint64(n_listed)] = second
        n_listed += first >= stamp
        scratch.first_path[w] = first if first >= stamp else through + types.link[second]
    return n_listed


@step
def _scan(
    graph: Graph,
    types: Types,
    scratch: Scratch,
    cells: Cells,
    place: tuple[int, int, int],
    sizes: tuple[int, int],
    is_crowded: bool,
) -> tuple[int, int]:
    """List an arc's apexes, and pair each path through it with the earlier ones to the same end.

    `place` is the root, its arc and the number of slots. `sizes` are the numbers of links and of
    colours. Unless the root `is_crowded`, an end's first path is only noted. Return the numbers of
    apexes and of slots.
    """
    root, arc, n_slots = place
    links, colors = sizes
    of_apexes = links * links * colors
    width = (of_apexes + VECTOR - 1) & -VECTOR
    v = graph.targets[np.uint64(arc)]
    n_neighbours, stamp = np.uint64(degree(graph, root)), scratch.stamp[0]
    through = np.int64(types.type[np.uint64(arc)])
    cycles = cells.starts[cells.block[root], at.CYCLE] + through * links * colors * of_apexes
    n_apexes = 0
    onward = np.uint64(graph.offsets[v])
    while graph.targets[onward] < root:  # The row holds the root, so this ends.
        scratch.apexes[np.uint64(n_apexes)] = onward
        n_apexes += scratch.slot[graph.targets[onward]] != 0
        onward += np.uint64(1)
    begin, end = onward + np.uint64(1), np.uint64(graph.offsets[v + 1])
    if not is_crowded:
        n_met = _meet_ends(graph, types, scratch, arc, range(begin, end))
        begin, end = np.uint64(0), np.uint64(n_met)
    for turn in range(begin, end):
        second = turn if is_crowded else np.uint64(scratch.met[turn])
        w = graph.targets[second]
        slot, n_slots = slot_of(scratch, w, n_slots)
        scratch.apexes[np.uint64(n_apexes)] = second
        n_apexes += np.uint64(slot) <= n_neighbours
        link = np.int64(types.link[second])
        color = np.int64(graph.colors[w]) if colors > 1 else 0
        row = cycles + (color * links + link) * of_apexes
        for i in range(0, width, VECTOR):
            add_vector(cells.counts, row + i, scratch.paths, slot * width + i)
        if not is_crowded:
            first = np.int64(scratch.first_path[w]) - stamp
            cells.counts[np.uint64(row + first)] += first < of_apexes
        scratch.paths.flat[np.uint64(slot * width + through * links + link)] += 1
    return n_apexes, n_slots


@step
def _add_by_tally(
    types: Types,
    scratch: Scratch,
    cells: Cells,
    starts: Array,
    ends: tuple[int, int],
    arc_types: tuple[int, int],
    n_present: int,
) -> None:
    """Count the paths, paws and diamonds that have an arc in their middle. Empty the tally."""
    type = arc_types[0]
    paws = type * types.of_arcs * types.of_apexes
    firsts = (
        starts[at.PATH] + type * types.of_arcs * types.of_arcs,
        starts[at.PAW_CENTRE] + paws,
        starts[at.PAW_SIDE] + paws,
    )
    add_around(types, scratch, cells, firsts, ends, arc_types, n_present)
    diamonds = starts[at.DIAMOND] + type * types.of_apexes * types.of_apexes
    add_pairs(cells, diamonds, types.of_apexes, scratch, n_present)


@kernel
def count_fours(
    graph: Graph, types: Types, scratch: Scratch, cells: Cells, cursor: Array, stride: int
) -> None:
    """Count the skeletons of four nodes in all."""
    work = 0
    usual_row = _CROWDING * len(graph.targets) / max(len(graph.colors), 1)
    of_cliques = types.of_apexes * types.of_apexes * types.links
    while cursor[0] < len(graph.colors) and work < SLICE:
        root = cursor[0]
        starts = cells.starts[cells.block[root]]
        end = np.int64(graph.offsets[root + 1])
        n_slots = degree(graph, root)
        n_links = 0
        add_stars(types, cells, starts[at.STAR], root)
        mark_neighbours(graph, scratch, root, end, 1)
        _new_stamp(graph, types, scratch, root)
        lower = np.int64(types.lower[root])
        is_crowded = (end - lower) * usual_row > len(graph.colors)  # so that most ends recur
        next_end = np.int64(graph.offsets[min(root + stride + 1, len(graph.colors))])
        for arc in range(end - 1, lower - 1, -1):
            soon = arc - _AHEAD
            _expect_scan(graph, types, soon if soon >= lower else soon - lower + next_end)
            v = np.int64(graph.targets[arc])
            type = np.int64(types.type[arc])
            back = turned(types, np.int64(types.link[arc]), np.int64(graph.colors[root]))
            place, sizes = (root, arc, n_slots), (types.links, types.colors)
            if types.links == 3 and types.colors == 1:  # Constants speed up a plain directed graph.
                n_apexes, n_slots = _scan(graph, types, scratch, cells, place, (3, 1), is_crowded)
            else:
                n_apexes, n_slots = _scan(graph, types, scratch, cells, place, sizes, is_crowded)
            n_present = tally_apexes(graph, types, scratch, root, n_apexes)
            _add_by_tally(types, scratch, cells, starts, (root, v), (type, back), n_present)
            n_earlier = 0
            for onward in scratch.apexes[:n_apexes]:
                n_earlier += onward < types.lower[v]
            later = scratch.apexes[n_earlier:n_apexes]
            cliques = starts[at.CLIQUE] + type * of_cliques
            n_links, steps = add_cliques(graph, types, scratch, cells, cliques, v, later, n_links)
            forget_apexes(graph, scratch, n_apexes)
            work += steps + degree(graph, v) * (2 + types.of_apexes // VECTOR) + types.of_arcs**2
        mark_neighbours(graph, scratch, root, end, 0)
        forget_paths(scratch, degree(graph, root), n_slots)
        cursor[0], work = root + stride, work + 16


@step
def _recall_tally(beyond: Beyond, scratch: Scratch, arc: int) -> int:
    """Tally an arc's apexes from the table. Return the number of types that are present."""
    n_present = 0
    for type, count in enumerate(beyond.apexes[arc]):
        scratch.tally[np.uint64(type)] = count
        scratch.present[np.uint64(n_present)] = type
        n_present += count != 0
    return n_present


@step
def _add_by_tables(
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    starts: Array,
    arc: int,
    ends: tuple[int, int],
    arc_types: tuple[int, int],
) -> None:
    """Count all that a root's arc is part of, but for the diamonds' tips and the cliques."""
    n_present = _recall_tally(beyond, scratch, arc)
    two_arcs = arc_types[0] * types.of_arcs * types.of_arcs
    paws = arc_types[0] * types.of_arcs * types.of_apexes
    firsts = (
        starts[at.STAR_LEAF] + two_arcs,
        starts[at.PATH_END] + two_arcs,
        starts[at.PAW_TAIL] + paws,
    )
    to_apex = types.from_tail, types.from_head
    add_hanging(types, beyond, scratch, cells, firsts, ends, arc_types, to_apex, n_present)
    _add_by_tally(types, scratch, cells, starts, ends, arc_types, n_present)
    add_cycles(types, beyond, cells, (starts[at.CYCLES] + paws, starts[at.CYCLES + 1] + paws), arc)


@step
def _add_tips(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    first: int,
    root: int,
    back: int,
    n_apexes: int,
) -> None:
    """Count the diamonds that have the root for a tip, and an arc to an apex for their middle."""
    n_present = tally_apexes(graph, types, scratch, root, n_apexes)
    for onward in scratch.apexes[:n_apexes]:
        apex = np.int64(scratch.neighbours[scratch.slot[graph.targets[onward]]].apex_type) - 1
        add_row(cells, first + apex * types.of_apexes, beyond.apexes, onward)
    for apex in scratch.present[:n_present]:  # The root is not the other tip too.
        row = first + apex * types.of_apexes
        link = types.reverse[np.uint64(types.link_of[np.uint64(types.from_tail[np.uint64(apex)])])]
        add(cells, row + back * types.links + link, -scratch.tally[np.uint64(apex)])
        touch(cells, row, row + types.of_apexes)
        scratch.tally[np.uint64(apex)] = 0


@kernel
def count_by_node(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    cursor: Array,
    stride: int,
) -> None:
    """List the skeletons of four nodes that hold each root."""
    work = 0
    two_apexes = types.of_apexes * types.of_apexes
    while cursor[0] < len(graph.colors) and work < SLICE and has_room(cells):
        root = cursor[0]
        color = np.int64(graph.colors[root])
        starts = cells.starts[color]
        end = np.int64(graph.offsets[root + 1])
        n_links = 0
        add_stars(types, cells, starts[at.STAR], root)
        mark_neighbours(graph, scratch, root, end, 1)
        for arc in range(np.int64(graph.offsets[root]), end):
            v = np.int64(graph.targets[arc])
            type = np.int64(types.type[arc])
            back = turned(types, np.int64(types.link[arc]), color)
            _add_by_tables(types, beyond, scratch, cells, starts, arc, (root, v), (type, back))
            above = np.int64(graph.offsets[v]), np.int64(types.lower[v])
            earlier = scratch.apexes[: list_apexes(graph, scratch, above[0], above[1])]
            tips = starts[at.DIAMOND_TIP] + type * two_apexes
            _add_tips(graph, types, beyond, scratch, cells, tips, root, back, len(earlier))
            cliques = starts[at.CLIQUE] + type * two_apexes * types.links
            n_links, steps = add_cliques(graph, types, scratch, cells, cliques, v, earlier, n_links)
            forget_apexes(graph, scratch, len(earlier))
            work += steps + above[1] - above[0] + (len(earlier) + types.of_arcs) * types.of_apexes
        mark_neighbours(graph, scratch, root, end, 0)
        cursor[0], work = root + stride, work + list_root(cells, root, color) + 16
