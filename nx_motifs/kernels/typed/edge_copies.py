"""Counting the copies of each skeleton of three or four nodes that hold an edge.

An edge is counted from its earlier end, the *tail*, which scans the shorter row of its head for
their apexes. The rest is made of the same steps and tables as a node's counts in `copies`. A hub's
edges may not all fit in the list, so a kernel can pause between two of them.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.typed import cells as at
from nx_motifs.kernels.typed.beyond import Beyond
from nx_motifs.kernels.typed.cells import Cells, add, has_room, list_root
from nx_motifs.kernels.typed.products import (
    add_arcs,
    add_around,
    add_cycles,
    add_hanging,
    add_other_apexes,
    add_pairs,
)
from nx_motifs.kernels.typed.types import (
    Scratch,
    Types,
    arc_to,
    forget_apexes,
    list_apexes,
    mark_neighbours,
    tally_apexes,
    turned,
)


@step
def _add_on_apexes(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    starts: Array,
    tail: int,
    arc_types: tuple[int, int],
    n_apexes: int,
) -> int:
    """Count the paws, diamonds and cliques that go on from each apex. Return the steps taken."""
    type, back = arc_types
    apexes = types.of_apexes
    steps = 0
    for from_head in scratch.apexes[:n_apexes]:
        w = np.int64(graph.targets[from_head])
        from_tail = arc_to(graph, scratch, tail, from_head)
        apex = np.int64(scratch.neighbours[scratch.slot[w]].apex_type) - 1
        tail_link = np.int64(types.link[from_tail])
        head_link = np.int64(types.link[from_head])
        to_tail = turned(types, tail_link, back % types.colors)
        to_head = turned(types, head_link, type % types.colors)
        paws = starts[at.EDGE_PAW_BASE] + apex * types.of_arcs
        add_arcs(types, cells, paws, 1, w, to_tail, to_head)
        rims = starts[at.EDGE_RIMS] + apex * apexes, starts[at.EDGE_RIMS + 1] + apex * apexes
        add_other_apexes(types, beyond, cells, rims[0], from_tail, type, head_link)
        add_other_apexes(types, beyond, cells, rims[1], from_head, back, tail_link)
        cliques = starts[at.EDGE_CLIQUE] + (apex * apexes - 1) * types.links
        for arc in range(graph.offsets[w], types.lower[w]):
            other = np.int64(scratch.neighbours[scratch.slot[graph.targets[arc]]].apex_type)
            add(cells, cliques + other * types.links + types.link[arc], np.int64(other > 0))
        steps += np.int64(types.lower[w] - graph.offsets[w]) + apexes
    return steps


@step
def _add_threes(
    types: Types,
    scratch: Scratch,
    cells: Cells,
    starts: Array,
    ends: tuple[int, int],
    arc_types: tuple[int, int],
    n_present: int,
) -> None:
    """Count an edge's wedges and triangles, and empty the tally."""
    add_arcs(types, cells, starts[at.EDGE_WEDGES], 1, ends[0], arc_types[0], -1)
    add_arcs(types, cells, starts[at.EDGE_WEDGES + 1], 1, ends[1], arc_types[1], -1)
    for apex in scratch.present[:n_present]:
        add(cells, starts[at.EDGE_TRIANGLE] + apex, scratch.tally[np.uint64(apex)])
        scratch.tally[np.uint64(apex)] = 0


@step
def _add_by_tally(
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    starts: Array,
    ends: tuple[int, int],
    arc_types: tuple[int, int],
    n_present: int,
) -> None:
    """Count the skeletons of four nodes that need only the tally of apexes, and empty that."""
    firsts = starts[at.EDGE_PATH_MIDDLE], starts[at.EDGE_PAW_SIDES], starts[at.EDGE_PAW_SIDES + 1]
    add_around(types, scratch, cells, firsts, ends, arc_types, n_present)
    to_apex = types.from_tail, types.from_head
    for side in range(2):  # the end from which the rest hangs
        leaf = 1 - side
        add_hanging(
            types,
            beyond,
            scratch,
            cells,
            (
                starts[at.EDGE_STARS + side],
                starts[at.EDGE_PATH_ENDS + side],
                starts[at.EDGE_PAW_TAILS + side],
            ),
            (ends[leaf], ends[side]),
            (arc_types[leaf], arc_types[side]),
            (to_apex[leaf], to_apex[side]),
            n_present,
        )
    add_pairs(cells, starts[at.EDGE_CHORD], types.of_apexes, scratch, n_present)


@step
def _count_edge(
    graph: Graph, types: Types, beyond: Beyond, scratch: Scratch, cells: Cells, tail: int, arc: int
) -> int:
    """Count and list the copies that hold one arc. Return the steps taken."""
    head = np.int64(graph.targets[arc])
    type = np.int64(types.type[arc])
    back = turned(types, np.int64(types.link[arc]), np.int64(graph.colors[tail]))
    block = np.int64(graph.colors[tail]) * types.of_arcs + type
    starts = cells.starts[block]
    ends, both = (tail, head), (type, back)
    row = np.int64(graph.offsets[head]), np.int64(graph.offsets[head + 1])
    n_apexes = list_apexes(graph, scratch, row[0], row[1])
    n_present = tally_apexes(graph, types, scratch, tail, n_apexes)
    steps = degree(graph, head) + types.of_arcs * types.of_apexes
    if len(beyond.mirror):
        _add_by_tally(types, beyond, scratch, cells, starts, ends, both, n_present)
        add_cycles(types, beyond, cells, (starts[at.EDGE_CYCLES], starts[at.EDGE_CYCLES + 1]), arc)
        steps += _add_on_apexes(graph, types, beyond, scratch, cells, starts, tail, both, n_apexes)
    else:
        _add_threes(types, scratch, cells, starts, ends, both, n_present)
    forget_apexes(graph, scratch, n_apexes)
    return steps + list_root(cells, arc, block)


@kernel
def count_by_edge(
    graph: Graph,
    types: Types,
    beyond: Beyond,
    scratch: Scratch,
    cells: Cells,
    cursor: Array,
    stride: int,
) -> None:
    """List each arc to a later node: for four nodes if `beyond` is filled, and else for three."""
    work = 0
    arc = scratch.paused[0]
    while cursor[0] < len(graph.colors) and work < SLICE and has_room(cells):
        tail = cursor[0]
        end = np.int64(graph.offsets[tail + 1])
        if not arc:
            arc = np.int64(types.lower[tail])
            mark_neighbours(graph, scratch, tail, end, 1)
        if arc < end:
            work += _count_edge(graph, types, beyond, scratch, cells, tail, arc)
            arc += 1
        if arc == end:
            mark_neighbours(graph, scratch, tail, end, 0)
            arc = 0
            cursor[0], work = tail + stride, work + 16
    scratch.paused[0] = arc
