"""The census of a graph of a few dozen nodes, whose rows are single words of bits.

ESU meets each connected set of nodes once, and a table gives the pattern of each spelling.
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.jit import kernel
from nx_motifs.kernels.machine import lowest_bit

MOST_NODES = 62


def make_room(n: int) -> tuple[Array, Array]:
    """Return the scratch space for a graph of `n` nodes."""
    return np.zeros((n, n), np.uint8), np.zeros((5, MOST_NODES), np.int64)


@kernel
def count_by_lookup(
    edges: Edges, k: int, reverse: Array, pattern_of: Array, links: Array, room: Array, out: Array
) -> None:
    """Add to the counts, for a graph without colours. `links` and `room` are scratch space."""
    link_bits = len(reverse) // 2
    near = room[0]  # by node
    nodes, codes, candidates, touched = room[1], room[2], room[3], room[4]  # by depth
    for edge in range(len(edges.links)):
        u, v = edges.first[edge], edges.second[edge]
        links[u, v], links[v, u] = edges.links[edge], reverse[edges.links[edge]]
        near[u] |= 1 << v
        near[v] |= 1 << u
    for root in range(len(links)):
        nodes[0] = root
        touched[1] = (2 << root) - 1 | near[root]
        candidates[1] = near[root] >> root << root
        depth = 1
        while depth:
            if not candidates[depth]:
                depth -= 1
                continue
            node = lowest_bit(candidates[depth])
            candidates[depth] &= candidates[depth] - 1
            code = codes[depth]
            first = depth * (depth - 1) >> 1  # the fields of the earlier nodes
            for i in range(depth):
                code |= np.int64(links[np.uint64(nodes[i]), node]) << (first + i) * link_bits
            if depth == k - 1:
                out[0, pattern_of[np.uint64(code)]] += 1
                continue
            nodes[depth] = node
            codes[depth + 1] = code
            candidates[depth + 1] = candidates[depth] | near[node] & ~touched[depth]
            touched[depth + 1] = touched[depth] | near[node]
            depth += 1
