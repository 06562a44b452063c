"""Tables of what lies two steps from each node, so that no root has to scan further.

No hub's row is read for each of its neighbours: a triangle is found in the rows' earlier parts,
and a cycle from its earliest node, whose neighbours have rows no longer than its own.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.machine import VECTOR, add_vector
from nx_motifs.kernels.typed.types import (
    Scratch,
    Types,
    arc_to,
    degree_of,
    forget_paths,
    list_apexes,
    mark_neighbours,
    padded,
    slot_of,
    turned,
)


class Beyond(NamedTuple):
    """What a root needs to know of its neighbours, to count by node or by edge."""

    apexes: Array  # by arc, and type
    triangles: Array  # by node, and the type of an arc and of its apex
    paths: Array  # by node, and the types of two steps from it
    # Cycles u, v, x, w, whose earliest node is v or w: by the type of (u, w), the arc (u, v), and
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
        np.zeros((types.of_arcs, arcs, padded(types)), np.uint32),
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
def _spell_paths(graph: Graph, types: Types, scratch: Scratch, arc: int) -> int:
    """Return the type that an arc's head has as an apex, less the link that leads on from it.

    `Scratch.tally` gets, for each such link, the type that it has as seen from the other end.
    """
    color = np.int64(graph.colors[graph.targets[arc]])
    back = np.int64(types.reverse[types.link[arc]])
    for link in range(types.links):
        scratch.tally[np.uint64(link)] = turned(types, link, color) * types.links + back
    return np.int64(types.type[arc]) * types.links


@step
def _beyond_root(graph: Graph, beyond: Beyond, arc: int) -> range:
    """Return the arcs that go on from the head of an arc to nodes after its tail."""
    end = graph.offsets[np.uint64(graph.targets[arc]) + np.uint64(1)]
    return range(np.uint64(beyond.mirror[arc]) + np.uint64(1), np.uint64(end))


@step
def _tally_paths(
    graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, root: int
) -> tuple[int, int]:
    """Tally the paths of two steps through later nodes, as seen from either end.

    Return the numbers of slots and of steps.
    """
    width = scratch.paths.shape[1] // 2
    n_slots = steps = 0
    for arc in range(types.lower[root], graph.offsets[root + 1]):
        through = _spell_paths(graph, types, scratch, arc)
        for onward in _beyond_root(graph, beyond, arc):
            slot, n_slots = slot_of(scratch, graph.targets[onward], n_slots)
            link = types.link[onward]
            scratch.paths[np.uint64(slot), np.uint64(through + link)] += 1
            scratch.paths[np.uint64(slot), np.uint64(width + scratch.tally[link])] += 1
            steps += 1
    return n_slots, steps


@step
def _close_paths(graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, arc: int) -> None:
    """Pair the paths that begin with an arc with all others, on both arcs of their middle."""
    cycles = beyond.cycles
    _, arcs, width = cycles.shape
    to_root = beyond.mirror[arc]
    back = types.type[to_root]
    for onward in _beyond_root(graph, beyond, arc):
        paths = np.int64(scratch.slot[graph.targets[onward]]) * 2 * width
        on_first = (np.int64(types.type[onward]) * arcs + np.int64(to_root)) * width
        on_second = (np.int64(back) * arcs + np.int64(onward)) * width
        for i in range(0, width, VECTOR):
            add_vector(cycles, on_first + i, scratch.paths, paths + i)
            add_vector(cycles, on_second + i, scratch.paths, paths + width + i)
    # No path pairs with itself. In the loop above, this would stall the vectors.
    through = _spell_paths(graph, types, scratch, arc)
    for onward in _beyond_root(graph, beyond, arc):
        link = types.link[onward]
        cycles[types.type[onward], to_root, np.uint64(through + link)] -= 1
        cycles[back, onward, np.uint64(scratch.tally[link])] -= 1


@kernel
def fill_cycles(
    graph: Graph, types: Types, scratch: Scratch, beyond: Beyond, cursor: Array, stride: int
) -> None:
    """Add the cycles that begin at each root. Each thread needs a table of its own."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        root = cursor[0]
        n_slots, steps = _tally_paths(graph, types, scratch, beyond, root)
        if n_slots < steps:
            for arc in range(types.lower[root], graph.offsets[root + 1]):
                _close_paths(graph, types, scratch, beyond, arc)
        forget_paths(scratch, 0, n_slots)
        cursor[0], work = root + stride, work + steps * (2 + types.of_apexes // VECTOR) + 16
