"""Tables of what lies two steps from each node, so that no root has to scan further.

No hub's row is read for each of its neighbours: a triangle is found in the rows' earlier parts,
and a cycle from its earliest node, whose neighbours have rows no longer than its own.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.machine import VECTOR, add_vector
from nx_motifs.kernels.typed.scratch import (
    Scratch,
    arc_to,
    forget_paths,
    list_apexes,
    mark_neighbours,
    padded,
    slot_of,
)
from nx_motifs.kernels.typed.types import Types, degree_of, turned


class Beyond(NamedTuple):
    """What a root needs to know of its neighbours, to count by node or by edge."""

    apexes: Array  # by arc, and type
    triangles: Array  # by node, and the type of an arc and of its apex
    paths: Array  # by node, and the types of two steps from it
    # Cycles u, v, x, w, whose earliest node is v or w: by the arc (u, v), the type of (u, w), and
    # the type of x as an apex of v and w. So each cycle on an edge is on one of its two arcs.
    cycles: Array
    mirror: Array  # by arc (u, v): the arc (v, u)


def make_beyond(types: Types, mirror: Array, n: int) -> Beyond:
    """Return empty tables."""
    arcs = len(mirror)
    return Beyond(
        np.zeros((arcs, types.of_apexes), np.uint32),
        np.zeros((n, types.of_arcs * types.of_apexes), np.uint32),
        np.zeros((n, types.of_arcs**2), np.uint32),
        np.zeros((arcs, types.of_arcs, padded(types)), np.uint32),
        mirror,
    )


@kernel
def fill_beyond(
    graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, cursor: Array, stride: int
) -> None:
    """Fill each root's own rows of all tables but the cycles."""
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
            above = np.int64(graph.offsets[v]), np.int64(types.lower[v])
            for onward in scratch.apexes[: list_apexes(graph, scratch, above[0], above[1])]:
                other = np.uint64(arc_to(graph, scratch, root, onward))
                other_type = np.int64(types.type[other])
                apex = other_type * types.links + types.link[onward]
                other_apex = type * types.links + types.reverse[types.link[onward]]
                beyond.apexes[arc, np.uint64(apex)] += 1
                beyond.apexes[other, np.uint64(other_apex)] += 1
                beyond.triangles[root, type * types.of_apexes + apex] += 1
                beyond.triangles[root, other_type * types.of_apexes + other_apex] += 1
            work += above[1] - above[0]
            for second in range(types.of_arcs):
                steps = degree_of(types, np.int64(v), second) - (second == back)
                beyond.paths[root, type * types.of_arcs + second] += steps
        mark_neighbours(graph, scratch, root, end, 0)
        work += (end - begin + 1) * types.of_arcs
        cursor[0] = root + stride


@step
def _types_of_path(graph: Graph, types: Types, arc: int, onward: int) -> tuple[int, int]:
    """Return the type of a path's middle as an apex: seen from its start, and from its end."""
    first, second = np.int64(types.link[arc]), np.int64(types.link[onward])
    from_end = turned(types, second, np.int64(graph.colors[graph.targets[arc]]))
    forwards = np.int64(types.type[arc]) * types.links + second
    return forwards, from_end * types.links + types.reverse[np.uint64(first)]


@step
def _tally_paths(graph: Graph, types: Types, scratch: Scratch, root: int) -> tuple[int, int]:
    """Tally the paths of two steps through later nodes, as seen from either end.

    Return the numbers of slots and of steps.
    """
    width = scratch.paths.shape[1] // 2
    n_slots = steps = 0
    for arc in range(types.lower[root], graph.offsets[root + 1]):
        middle = graph.targets[arc]
        onward = np.uint64(graph.offsets[middle + 1]) - np.uint64(1)
        while graph.targets[onward] > root:  # The row holds the root, so this ends.
            slot, n_slots = slot_of(scratch, graph.targets[onward], n_slots)
            forwards, backwards = _types_of_path(graph, types, arc, onward)
            scratch.paths[np.uint64(slot), np.uint64(forwards)] += 1
            scratch.paths[np.uint64(slot), np.uint64(width + backwards)] += 1
            onward -= np.uint64(1)
            steps += 1
    return n_slots, steps


@step
def _close_paths(graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, arc: int) -> None:
    """Pair the paths that begin with an arc with all others, on both arcs of their middle."""
    cycles = beyond.cycles
    width = cycles.shape[2]
    to_root = beyond.mirror[arc]
    back = np.int64(types.type[to_root])
    for onward in range(to_root + np.uint32(1), graph.offsets[graph.targets[arc] + 1]):
        paths = np.int64(scratch.slot[graph.targets[onward]]) * 2 * width
        type = np.int64(types.type[onward])
        on_first = (np.int64(to_root) * types.of_arcs + type) * width
        on_second = (np.int64(onward) * types.of_arcs + back) * width
        for i in range(0, width, VECTOR):
            add_vector(cycles, on_first + i, scratch.paths, paths + i)
            add_vector(cycles, on_second + i, scratch.paths, paths + width + i)
        forwards, backwards = _types_of_path(graph, types, arc, onward)
        cycles[to_root, np.uint64(type), np.uint64(forwards)] -= 1  # That is the path itself.
        cycles[onward, np.uint64(back), np.uint64(backwards)] -= 1


@kernel
def fill_cycles(
    graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, cursor: Array, stride: int
) -> None:
    """Fill the cycles of the arcs that leave every `stride`-th node, from ``cursor[1]``.

    Any root may add to those, so it visits them all.
    """
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        root = cursor[0]
        n_slots, steps = _tally_paths(graph, types, scratch, root)
        if n_slots < steps:
            for arc in range(types.lower[root], graph.offsets[root + 1]):
                if np.int64(graph.targets[arc]) % stride == cursor[1]:
                    _close_paths(graph, types, scratch, beyond, arc)
        forget_paths(scratch, 0, n_slots)
        cursor[0], work = root + 1, work + steps * (2 + types.of_apexes // VECTOR) + 16
