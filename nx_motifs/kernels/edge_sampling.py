"""mfinder's sampling: occurrences grown from a random edge, each with its probability."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree, link_between
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import count_bits, lowest_bit, scale


@step
def _grow_sample(graph: Graph, nodes: Array, state: int) -> None:
    """Extend two linked nodes, each time along a random edge that leaves the set."""
    arcs = degree(graph, np.int64(nodes[0]))
    for size in range(2, len(nodes)):
        arcs += degree(graph, np.int64(nodes[size - 1]))
        inside = True
        while inside:
            state, word = draw(state)
            arc = scale(word, arcs)
            member = 0
            while arc >= degree(graph, np.int64(nodes[member])):
                arc -= degree(graph, np.int64(nodes[member]))
                member += 1
            nodes[size], inside = graph.targets[graph.offsets[nodes[member]] + arc], False
            for member in range(size):
                inside |= nodes[member] == nodes[size]


@step
def _ways_to_sample(graph: Graph, nodes: Array, near: Array, chance: Array) -> float:
    """Return a set's probability times the number of edges, over all orders that build it."""
    k = len(nodes)
    for v in range(k):
        near[v] = 0
        for u in range(v):
            if link_between(graph, np.int64(nodes[v]), np.int64(nodes[u])):
                near[u], near[v] = near[u] | 1 << v, near[v] | 1 << u
    for subset in range(1, 1 << k):  # chance: that of reaching the subset, per edge that leaves it
        reach, leaving, rest = 0.0, 0, subset
        while rest:
            v = np.int64(lowest_bit(rest))
            inside = count_bits(near[v] & subset)
            leaving += degree(graph, np.int64(nodes[v])) - inside
            reach += chance[subset ^ 1 << v] * inside
            rest &= rest - 1
        if subset == (1 << k) - 1:
            break
        chance[subset] = 0.5 if count_bits(subset) == 1 else reach / max(leaving, 1)
    return reach


@kernel
def sample_by_edges(
    graph: Graph, starts: Array, seed: int, nodes: Array, weights: Array, near: Array, chance: Array
) -> None:
    """Draw occurrences as Kashtan et al. do, and write 1 / probability for each.

    `starts` are the edges, as pairs of nodes, of the components that have enough nodes.
    """
    for row in range(len(nodes)):
        state, word = draw(draw(seed + row)[1])
        start = starts[scale(word, len(starts))]
        nodes[row, 0], nodes[row, 1] = start[0], start[1]
        _grow_sample(graph, nodes[row], state)
        weights[row] = len(starts) / _ways_to_sample(graph, nodes[row], near, chance)
