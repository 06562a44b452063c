"""Adding the copies that need no scan: they are products of degrees and of tallied apexes.

Counting by node and by edge share these steps. `first` is the first cell that a step adds to.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import step
from nx_motifs.kernels.machine import VECTOR, add_vector, prefetch
from nx_motifs.kernels.typed.beyond import Beyond
from nx_motifs.kernels.typed.cells import Cells, add, touch
from nx_motifs.kernels.typed.types import FOUND_AT_ONCE, Scratch, Types, degree_of, turned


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
def _add_run(cells: Cells, first: int, table: Array, begin: int, size: int) -> None:
    """Add so many numbers of a table, from a flat index on, to as many cells."""
    whole = size & -VECTOR
    for i in range(0, whole, VECTOR):
        add_vector(cells.counts, first + i, table, begin + i)
    for i in range(whole, size):
        cells.counts[np.uint64(first + i)] += table.flat[np.uint64(begin + i)]


@step
def add_row(cells: Cells, first: int, table: Array, row: int) -> None:
    """Add a row of a table to as many cells, which the caller must `touch`."""
    _add_run(cells, first, table, np.int64(row) * table.shape[1], table.shape[1])


@step
def add_table(cells: Cells, first: int, table: Array, row: int) -> None:
    """Add a row of a table to as many cells."""
    add_row(cells, first, table, row)
    touch(cells, first, first + table.shape[1])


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
    color = back - types.link_of[np.uint64(back)] * types.colors  # of the leaf
    add_arc_pairs(types, cells, stars, v, back)
    add_table(cells, paths, beyond.paths, v)
    add_table(cells, paws, beyond.triangles, v)
    add_arcs(types, cells, paths + back * width, -1, leaf, type, -1)
    for apex in scratch.present[:n_present]:
        count = scratch.tally[np.uint64(apex)]
        link = types.link_of[np.uint64(from_leaf[np.uint64(apex)])]
        far = from_v[np.uint64(apex)]
        add(cells, paths + far * width + turned(types, link, color), -count)
        add(cells, paws + back * types.of_apexes + far * types.links + link, -count)
        add(cells, paws + far * types.of_apexes + back * types.links + types.reverse[link], -count)


@step
def add_other_apexes(
    types: Types, beyond: Beyond, cells: Cells, first: int, arc: int, but: int, link: int
) -> None:
    """Count an arc's apexes, but for one: it has the type `but`, and this link to the head."""
    add_table(cells, first, beyond.apexes, arc)
    add(cells, first + but * types.links + types.reverse[link], -1)


@step
def add_cycles(
    types: Types, beyond: Beyond, cells: Cells, firsts: tuple[int, int], arc: int
) -> None:
    """Count the cycles on an edge: those that its arc has, and then those of the reverse one."""
    _, n_arcs, width = beyond.cycles.shape
    arcs = np.int64(arc), np.int64(beyond.mirror[arc])
    soon = np.int64(beyond.mirror[np.uint64(min(arc + 2, n_arcs - 1))])
    for type in range(types.of_arcs):
        prefetch(beyond.cycles, (type * n_arcs + soon) * width)
    for side in range(2):
        for type in range(types.of_arcs):
            first = firsts[side] + type * types.of_apexes
            begin = (type * n_arcs + arcs[side]) * width
            _add_run(cells, first, beyond.cycles, begin, types.of_apexes)
        touch(cells, firsts[side], firsts[side] + types.of_arcs * types.of_apexes)


@step
def _add_found(scratch: Scratch, cells: Cells, n_found: int) -> int:
    for cell in scratch.found[:n_found]:
        add(cells, np.int64(cell), 1)
    return 0


@step
def add_cliques(
    graph: Graph,
    types: Types,
    scratch: Scratch,
    cells: Cells,
    first: int,
    v: int,
    apexes: Array,
    n_links: int,
) -> tuple[int, int]:
    """Count the linked pairs among some apexes of the arc to `v`: those that have had their turn.

    Return the rows of `Scratch.links` in use, and the steps taken.
    """
    steps = n_found = 0
    mine = scratch.neighbours[scratch.slot[v]]
    mine.begin = n_links
    for onward in apexes:
        slot = scratch.slot[graph.targets[onward]]
        apex = scratch.neighbours[slot]
        row = first + ((np.int64(apex.apex_type) - 1) * types.of_apexes - 1) * types.links
        scratch.links[np.uint64(n_links)].slot = slot
        scratch.links[np.uint64(n_links)].link = types.link[onward]
        n_links += 1
        steps += np.int64(apex.end - apex.begin)
        for i in range(apex.begin, apex.end):
            last = scratch.links[i]
            other = np.int64(scratch.neighbours[last.slot].apex_type)
            scratch.found[np.uint64(n_found)] = row + other * types.links + last.link
            n_found += other != 0
        if n_found > FOUND_AT_ONCE:
            n_found = _add_found(scratch, cells, n_found)
    _add_found(scratch, cells, n_found)
    mine.end = n_links
    return n_links, steps


@step
def add_stars(types: Types, cells: Cells, first: int, root: int) -> None:
    """Count the triples of a node's arcs."""
    width = types.of_arcs
    for a in range(width):
        for b in range((a + 1) * (degree_of(types, root, a) > 0)):
            twos = degree_of(types, root, a) * (degree_of(types, root, b) - (a == b))
            for c in range((b + 1) * (twos > 0)):
                threes = twos * (degree_of(types, root, c) - (a == c) - (b == c))
                orders = 6 if a == c else 2 if a == b or b == c else 1
                add(cells, first + (a * width + b) * width + c, threes // orders)
