"""Tables of what lies two steps from each node, so that no root has to scan further."""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.typed.scratch import Scratch, mark_neighbours
from nx_motifs.kernels.typed.types import Types, degree_of, turned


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
