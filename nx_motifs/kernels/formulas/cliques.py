"""Triangles, four-cycles and cliques in degree order, as in ESCAPE (Pinar et al., 2017).

Hubs come first, so a node's *upper* neighbours, those of greater degree, begin its row, and there
are at most sqrt(2m) of them. A clique is found from its last node, among whose upper neighbours the
links are rows of bits. A cycle is found from its first node.

Each kernel here visits every `stride`-th node from ``cursor[0]``, for a while.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.machine import count_bits, lowest_bit, prefetch

N_SUMS = 9
IN_ALL, BY_NODE, BY_EDGE = range(3)  # how closely the counts are told apart


class Cliques(NamedTuple):
    """One thread's counts and scratch space. Each count is a fixed multiple of the true one."""

    k: int
    detail: int  # `IN_ALL` gets only the sums over all nodes right.
    triangles: Array  # by arc to an upper neighbour
    by_node: Array  # rows: cycles of four nodes, cliques of four, and cliques of five
    by_arc: Array  # the same in columns, for `BY_EDGE`. An edge's count is that of both its arcs.
    marks: Array  # node -> its position among the upper neighbours, plus one
    paths: Array  # node -> the first node << 32 | the number of two-step paths from it
    bits: Array
    arcs: Array  # for `BY_EDGE`: between two upper neighbours, by their positions


CYCLES, FOURS, FIVES = range(3)


def make_cliques(graph: Graph, k: int, detail: int) -> Cliques:
    """Return empty counts."""
    n = len(graph.colors)
    arcs = len(graph.targets)
    upper = int(arcs**0.5) + 2
    by_edge = detail == BY_EDGE
    return Cliques(
        k,
        detail,
        np.zeros(arcs, np.uint32),
        np.zeros((3, n), np.int64),
        np.zeros((arcs * by_edge, 3), np.int64),
        np.zeros(n, np.uint32),
        np.zeros(n, np.int64),
        np.zeros(upper * (upper // 64 + 1), np.int64),
        np.empty(upper * upper * by_edge, np.uint32),
    )


@step
def _mark_upper(graph: Graph, marks: Array, node: int) -> int:
    """Mark a node's upper neighbours, and return how many there are."""
    begin = np.int64(graph.offsets[node])
    upper = 0
    while upper < degree(graph, node) and graph.targets[np.uint64(begin + upper)] < node:
        marks[graph.targets[np.uint64(begin + upper)]] = upper + 1
        prefetch(graph.targets, np.int64(graph.offsets[graph.targets[np.uint64(begin + upper)]]))
        upper += 1
    return upper


@step
def _look_ahead(graph: Graph, node: int, stride: int) -> None:
    """Start loading the rows of the nodes whose turn comes next."""
    last = len(graph.colors) - 1
    prefetch(graph.offsets, min(node + 8 * stride, last))
    prefetch(graph.targets, np.int64(graph.offsets[min(node + 4 * stride, last)]))


@step
def _unmark(graph: Graph, marks: Array, node: int, upper: int) -> None:
    for arc in range(graph.offsets[node], graph.offsets[node] + upper):
        marks[graph.targets[arc]] = 0


@step
def _link_upper(graph: Graph, out: Cliques, node: int, upper: int, words: int) -> tuple[int, int]:
    """Count the triangles that end at a node. Return their number, and the arcs seen."""
    begin = np.int64(graph.offsets[node])
    found = 0
    seen = 0
    for i in range(upper * words):
        out.bits[i] = 0
    for i in range(1, upper):
        u = graph.targets[np.uint64(begin + i)]
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            if graph.targets[arc] > u:
                break
            j = np.int64(out.marks[graph.targets[arc]]) - 1
            seen = seen + 1
            if j >= 0:
                found += 1
                out.triangles[arc] += 1
                out.triangles[np.uint64(begin + i)] += 1
                out.triangles[np.uint64(begin + j)] += 1
                out.bits[np.uint64(i * words + (j >> 6))] |= 1 << (j & 63)
                out.bits[np.uint64(j * words + (i >> 6))] |= 1 << (i & 63)
                if out.detail == BY_EDGE:
                    out.arcs[np.uint64(i * upper + j)] = arc
    return found, seen


@step
def _common(bits: Array, words: int, i: int, j: int, third: int) -> int:
    count = 0
    for word in range(words):
        both = bits[np.uint64(i * words + word)] & bits[np.uint64(j * words + word)]
        count += count_bits(both & bits[np.uint64(third * words + word)])
    return count


@step
def _below(position: int, word: int) -> int:
    """Return the bits of a word that stand for earlier positions."""
    return -1 if word < position >> 6 else (1 << (position & 63)) - 1


@step
def _count_fives(
    out: Cliques, upper: Array, node: int, words: int, first_arc: int, i: int, j: int
) -> None:
    for word in range((j >> 6) + 1):
        rest = out.bits[i * words + word] & out.bits[j * words + word] & _below(j, word)
        while rest:
            third = 64 * word + np.int64(lowest_bit(rest))
            count = _common(out.bits, words, i, j, third)
            out.by_node[FIVES, upper[i]] += (
                4 * count
            )  # Each of these is met 3 times, and `node` 4 times.
            out.by_node[FIVES, upper[j]] += 4 * count
            out.by_node[FIVES, upper[third]] += 4 * count
            out.by_node[FIVES, node] += 3 * count
            if out.detail == BY_EDGE:  # An edge at `node` is met 3 times, and another twice.
                for position in i, j, third:
                    out.by_arc[np.uint64(first_arc + position), FIVES] += 2 * count
                for pair in i * len(upper) + j, i * len(upper) + third, j * len(upper) + third:
                    out.by_arc[out.arcs[np.uint64(pair)], FIVES] += 3 * count
            rest &= rest - 1


@step
def _count_cliques(out: Cliques, upper: Array, node: int, words: int, first_arc: int) -> int:
    work = 0
    for i in range(len(upper)):
        for word in range((i >> 6) + 1):
            rest = out.bits[i * words + word] & _below(i, word)
            while rest:
                j = 64 * word + np.int64(lowest_bit(rest))
                count = _common(out.bits, words, i, j, j)
                out.by_node[FOURS, upper[i]] += (
                    3 * count
                )  # Each of these is met twice, and `node` 3 times.
                out.by_node[FOURS, upper[j]] += 3 * count
                out.by_node[FOURS, node] += 2 * count
                if out.detail == BY_EDGE:  # An edge at `node` is met twice, and another once.
                    out.by_arc[np.uint64(first_arc + i), FOURS] += count
                    out.by_arc[np.uint64(first_arc + j), FOURS] += count
                    out.by_arc[out.arcs[np.uint64(i * len(upper) + j)], FOURS] += 2 * count
                if out.k > 4 and count > 1:
                    _count_fives(out, upper, node, words, first_arc, i, j)
                    work += count * words
                rest, work = rest & rest - 1, work + words
    return work


@step
def _count_cycles(graph: Graph, out: Cliques, node: int, upper: int) -> int:
    """Count the four-cycles that begin at a node. Return the arcs seen."""
    stamp, total, seen = node << 32, 0, 0
    lower = graph.targets[graph.offsets[node] + upper : graph.offsets[node + 1]]
    if len(lower) < 2:
        return 0
    for i, u in enumerate(lower):
        prefetch(graph.targets, np.int64(graph.offsets[lower[min(i + 8, len(lower) - 1)] + 1]) - 1)
        arc = np.int64(graph.offsets[u + 1]) - 1
        while graph.targets[np.uint64(arc)] > node:  # The row holds `node`, so this ends.
            far = graph.targets[np.uint64(arc)]
            before = (out.paths[far] - stamp) * (out.paths[far] >> 32 == node)
            out.paths[far] = stamp + before + 1
            if out.detail:
                out.by_node[CYCLES, far] += before
            arc, total, seen = arc - 1, total + before, seen + 1
    out.by_node[CYCLES, node] += total
    for i, u in enumerate(lower[: len(lower) * (out.detail != IN_ALL)]):
        arc = np.int64(graph.offsets[u + 1]) - 1
        total = 0
        while graph.targets[np.uint64(arc)] > node:
            others = out.paths[graph.targets[np.uint64(arc)]] - stamp - 1
            if out.detail == BY_EDGE:
                out.by_arc[np.uint64(arc), CYCLES] += others
            arc, total = arc - 1, total + others
        out.by_node[CYCLES, u] += total
        if out.detail == BY_EDGE:
            out.by_arc[np.int64(graph.offsets[node]) + upper + i, CYCLES] += total
    return seen


@kernel
def count_cliques(graph: Graph, out: Cliques, cursor: Array, stride: int) -> None:
    """Add to the counts."""
    work = 0
    while cursor[0] < len(graph.colors) and work < SLICE:
        node = cursor[0]
        _look_ahead(graph, node, stride)
        upper = _mark_upper(graph, out.marks, node)
        words = (upper + 63) >> 6
        triangles, seen = _link_upper(graph, out, node, upper, words)
        _unmark(graph, out.marks, node, upper)
        if out.k > 3 and triangles > 2:
            begin = np.int64(graph.offsets[node])
            seen += _count_cliques(out, graph.targets[begin : begin + upper], node, words, begin)
        if out.k == 4 or (out.k == 5 and out.detail == BY_EDGE):
            seen += _count_cycles(graph, out, node, upper)
        cursor[0], work = node + stride, work + seen + 16


@kernel
def sum_statistics(graph: Graph, counts: Cliques, graph_of: Array, by_graph: Array) -> None:
    """Sum `N_SUMS` statistics that fix the census up to k = 4, each as a high and a low half.

    `graph_of` is by node if there are several graphs side by side, and else empty.
    """
    for node in range(len(graph.colors)):
        sums = by_graph[graph_of[node] if len(graph_of) else np.uint32(0)]
        d = degree(graph, node)
        paths = 0
        triangles = 0
        tails = 0
        diamonds = 0
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            other, t = np.int64(graph.targets[arc]), np.int64(counts.triangles[arc])
            far = degree(graph, other)
            paths, triangles = paths + d * far, triangles + t
            tails, diamonds = tails + t * (d + far), diamonds + t * t
        values = (
            d,
            d * d,
            triangles,
            d * d * d,
            paths,
            tails,
            diamonds,
            counts.by_node[CYCLES, node],
            counts.by_node[FOURS, node],
        )
        for i in range(N_SUMS):
            sums[i, 0] += values[i] >> 32
            sums[i, 1] += values[i] & 0xFFFFFFFF
