"""Each node's triangles, listed once for a whole walk."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Layout

CORNER = np.dtype(
    [
        ("second", np.uint32),  # the triangle's other nodes, seen from its first
        ("third", np.uint32),
        ("links", np.int64),  # as `spell_links` writes them
    ]
)


class NodeTriangles(NamedTuple):
    """Compressed rows. Each triangle is in the rows of its three nodes."""

    offsets: Array
    corners: Array


@step
def spell_links(layout: Layout, to_second: int, to_third: int, between: int) -> int:
    """Return as one word the links from a node to two others, and from the second to the third."""
    return (to_second << layout.link_bits | to_third) << layout.link_bits | between


@step
def _place(triangles: NodeTriangles, first: int, second: int, third: int, links: int) -> None:
    if len(triangles.corners):
        corner = triangles.corners[triangles.offsets[first + 1]]
        corner.second, corner.third, corner.links = second, third, links
    triangles.offsets[first + 1] += 1


@kernel
def list_triangles(
    graph: Graph, layout: Layout, triangles: NodeTriangles, marks: Array, cursor: Array
) -> None:
    """Find triangles from their nodes of least degree, for a while, from the node ``cursor[0]``.

    Each goes where ``offsets[node + 1]`` points, which moves on. Without `corners`, that counts.
    """
    work = 0
    back = layout.reverse
    while cursor[0] < len(graph.colors) and work < SLICE:
        u = cursor[0]
        row = range(graph.offsets[u], graph.offsets[u + 1])
        for arc in row:
            marks[graph.targets[arc]] = graph.links[arc]
        for arc in row:
            v, uv = np.int64(graph.targets[arc]), graph.links[arc]
            if v > u:
                break
            for onward in range(graph.offsets[v], graph.offsets[v + 1]):
                w, vw = np.int64(graph.targets[onward]), graph.links[onward]
                if w > v:
                    break
                work += 1
                uw = marks[w]
                if uw:
                    _place(triangles, u, v, w, spell_links(layout, uv, uw, vw))
                    _place(triangles, v, u, w, spell_links(layout, back[uv], vw, uw))
                    _place(triangles, w, u, v, spell_links(layout, back[uw], back[vw], uv))
        for arc in row:
            marks[graph.targets[arc]] = 0
            work += 1
        cursor[0] += 1
