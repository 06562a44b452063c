"""A graph as kernels see it: sorted rows of neighbours, hubs first, twins merged on request."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import stir
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import prefetch, scale, wrap_add

_ARC = np.dtype([("target", np.uint32), ("link", np.uint16)])  # One fetch brings both.
_CACHED_EDGES = 100_000
_AHEAD = 12  # What an edge needs is loaded so many edges early.


class Edges(NamedTuple):
    """Each linked pair of nodes once."""

    first: Array  # uint32
    second: Array  # uint32
    links: Array  # uint16: the link of (first, second)
    colors: Array  # uint8, by node


class Graph(NamedTuple):
    """Compressed rows. Each linked pair is in the rows of both its nodes."""

    offsets: Array
    targets: Array
    links: Array  # from the row's node to the target
    colors: Array
    copies: Array  # how many nodes with the same neighbours this one stands for


def sorted_pairs(tails: Array, heads: Array, links: Array, colors: Array, adds: bool) -> Edges:
    """Return the pairs that some arcs link, in order and without self-loops.

    The links of one pair are or-ed, or else it `adds` them.
    """
    m, n = len(tails), len(colors)
    first, second, joined = (
        tails.astype(np.uint32),
        heads.astype(np.uint32),
        links.astype(np.uint16),
    )
    cursors = np.zeros((2, n + 1), np.uint32)
    used = _sort_pairs(first, second, joined, adds, np.empty(m, _ARC), cursors[0], cursors[1])
    return Edges(first[:used], second[:used], joined[:used], colors)


def build_graph(edges: Edges, reverse: Array) -> tuple[Graph, Array]:
    """Return the graph, and the number that each node has in it."""
    n = len(edges.colors)
    arcs = 2 * len(edges.first)
    offsets, number = np.zeros(n + 1, np.uint32), np.zeros(n, np.uint32)
    targets, links = np.empty(arcs, np.uint32), np.empty(arcs, np.uint16)
    graph = Graph(offsets, targets, links, np.empty(n, np.uint8), np.ones(n, np.uint32))
    unsorted = np.empty(arcs, _ARC)
    _fill(edges, reverse, graph, unsorted, number, np.zeros(n + 1, np.uint32))
    return graph, number


def with_twins_merged(graph: Graph, number: Array) -> tuple[Graph, Array]:
    """Return a copy of a graph that has one node for each set of twins, and the new numbers."""
    graph = Graph(*(part.copy() for part in graph))
    merged = np.empty(len(number), np.uint32)
    n = _merge_twins(graph, np.full(2 * len(number) + 1, -1, np.int32), merged)
    offsets, targets, links, colors, copies = graph
    arcs = offsets[n]
    graph = Graph(offsets[: n + 1], targets[:arcs], links[:arcs], colors[:n], copies[:n])
    return graph, merged[number]


def degrees(graph: Graph) -> Array:
    """Return the length of each row."""
    return np.subtract(graph.offsets[1:], graph.offsets[:-1], dtype=np.int64)


def graphs_of_nodes(sizes: Array, number: Array, n: int) -> Array:
    """Return the graph of each of `n` nodes, for graphs of some sizes that lay side by side."""
    graph_of = np.empty(n, np.uint32)
    graph_of[number] = np.arange(len(sizes)).repeat(sizes)  # Only lone nodes have foreign twins.
    return graph_of


def _tails(graph: Graph) -> Array:
    return np.repeat(np.arange(len(graph.colors), dtype=np.uint32), np.diff(graph.offsets))


def linked_pairs(graph: Graph) -> Array:
    """Return a row for each edge, sorted and with its earlier node first."""
    tails = _tails(graph)
    return np.column_stack([tails, graph.targets])[tails < graph.targets]


def pair_numbers(graph: Graph) -> Array:
    """Return each arc's position in `linked_pairs`."""
    is_forward = _tails(graph) < graph.targets
    numbers = np.empty(len(is_forward), np.uint32)
    numbers[is_forward] = np.arange(len(numbers) // 2)
    numbers[~is_forward] = graph.targets[is_forward].argsort(kind="stable")
    return numbers


@step
def degree(graph: Graph, node: int) -> int:
    """Return the length of a row."""
    return np.int64(graph.offsets[np.uint64(node + 1)] - graph.offsets[np.uint64(node)])


@step
def arcs_of(graph: Graph, node: int) -> range:
    """Return where the arcs of a row are."""
    return range(graph.offsets[np.uint64(node)], graph.offsets[np.uint64(node) + np.uint64(1)])


@step
def first_arc_from(graph: Graph, node: int, target: int) -> int:
    """Return where, in the row of `node`, the targets from `target` upwards begin."""
    low = np.int64(graph.offsets[np.uint64(node)])
    size = degree(graph, node)
    while size:
        half = size >> 1
        below = graph.targets[np.uint64(low + half)] < target
        low, size = low + (size - half) * below, half
    return low


@step
def link_between(graph: Graph, u: int, v: int) -> int:
    """Return the link of (u, v), or 0. It searches the row of u, which is best the shorter."""
    arc = first_arc_from(graph, u, v)
    return (
        np.int64(graph.links[arc]) if arc < graph.offsets[u + 1] and graph.targets[arc] == v else 0
    )


@kernel
def _sort_pairs(
    first: Array, second: Array, links: Array, adds: bool, room: Array, low: Array, high: Array
) -> int:
    """Sort arcs in place by counting: by their later end, and then their earlier. Join each pair's.

    `low` and `high` are zeros, one more than there are nodes. Return the number of pairs.
    """
    for arc in range(np.uint64(len(first))):
        low[min(first[arc], second[arc]) + np.uint32(1)] += 1
        high[max(first[arc], second[arc]) + np.uint32(1)] += 1
    for node in range(1, len(low)):
        low[node] += low[node - 1]
        high[node] += high[node - 1]
    for arc in range(np.uint64(len(first))):
        later = max(first[arc], second[arc])
        room[high[later]].target, room[high[later]].link = min(first[arc], second[arc]), links[arc]
        high[later] += 1
    for node in range(len(low) - 1):  # Each cursor now stands at the end of its node's arcs.
        for one in room[high[node - 1] if node else np.uint32(0) : high[node]]:
            second[low[one.target]], links[low[one.target]] = node, one.link
            low[one.target] += 1
    used = 0
    for node in range(len(low) - 1):
        last = node
        for place in range(low[node - 1] if node else np.uint32(0), low[node]):
            other, link = np.int64(second[place]), links[place]
            if other != last:
                first[used], second[used], links[used] = node, other, link
                used, last = used + 1, other
            elif other != node:
                links[used - 1] = links[used - 1] + link if adds else links[used - 1] | link
    return used


@kernel
def _fill(
    edges: Edges, reverse: Array, graph: Graph, unsorted: Array, number: Array, cursor: Array
) -> None:
    """Sort the nodes by falling degree, and write the rows; both by counting sort."""
    n = len(number)
    for edge in range(len(edges.first)):
        number[edges.first[edge]] += 1
        number[edges.second[edge]] += 1
    for node in range(n):
        cursor[number[node]] += 1
    placed = 0
    for size in range(n, -1, -1):
        placed, cursor[size] = placed + cursor[size], placed
    for node in range(n):
        size = number[node]
        number[node] = rank = cursor[size]
        cursor[size] += 1
        graph.offsets[rank + 1], graph.colors[rank] = size, edges.colors[node]
    for node in range(n):
        cursor[node] = graph.offsets[node]
        graph.offsets[node + 1] += graph.offsets[node]
    is_far = len(edges.first) > _CACHED_EDGES
    for edge in range(len(edges.first)):
        if is_far and edge + _AHEAD < len(edges.first):
            prefetch(unsorted, np.int64(cursor[number[edges.first[edge + _AHEAD]]]))
            prefetch(unsorted, np.int64(cursor[number[edges.second[edge + _AHEAD]]]))
        u, v, link = number[edges.first[edge]], number[edges.second[edge]], edges.links[edge]
        unsorted[cursor[u]].target, unsorted[cursor[u]].link = v, reverse[link]
        unsorted[cursor[v]].target, unsorted[cursor[v]].link = u, link
        cursor[u] += 1
        cursor[v] += 1
    for node in range(n):
        cursor[node] = graph.offsets[node]
    owner = 0
    for arc in range(len(graph.targets)):  # Transposing the rows sorts them.
        owner += arc == graph.offsets[owner + 1]  # No empty row comes before a full one.
        if is_far and arc + 2 * _AHEAD < len(graph.targets):
            soon = np.int64(cursor[unsorted[arc + 2 * _AHEAD].target])
            prefetch(graph.targets, soon)
            prefetch(graph.links, soon)
        v = unsorted[arc].target
        graph.targets[cursor[v]], graph.links[cursor[v]] = owner, unsorted[arc].link
        cursor[v] += 1


@step
def _same_row(graph: Graph, u: int, v: int) -> bool:
    if degree(graph, u) != degree(graph, v) or graph.colors[u] != graph.colors[v]:
        return False
    for i in range(degree(graph, u)):
        a, b = graph.offsets[u] + i, graph.offsets[v] + i
        if graph.targets[a] != graph.targets[b] or graph.links[a] != graph.links[b]:
            return False
    return True


@kernel
def _merge_twins(graph: Graph, slots: Array, merged: Array) -> int:
    """Keep the first of each set of nodes with equal rows, in place. Return how many are left."""
    n = len(merged)
    kept = 0
    for node in range(n):
        digest = np.int64(graph.colors[node])
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            digest = stir(wrap_add(digest, np.int64(graph.targets[arc]) << 16 | graph.links[arc]))
        slot = scale(digest, len(slots))
        while slots[slot] >= 0 and not _same_row(graph, np.int64(slots[slot]), node):
            slot = (slot + 1) % len(slots)
        if slots[slot] < 0:
            slots[slot], merged[node] = node, kept
            kept += 1
        else:
            merged[node], graph.copies[node] = merged[slots[slot]], 0
            graph.copies[slots[slot]] += 1
    if kept == n:
        return n
    arcs = 0
    for node in range(n):
        begin = arcs
        if graph.copies[node]:
            for arc in range(graph.offsets[node], graph.offsets[node + 1]):
                target = graph.targets[arc]
                graph.targets[arcs], graph.links[arcs] = merged[target], graph.links[arc]
                arcs += graph.copies[target] > 0
            graph.offsets[merged[node]], graph.colors[merged[node]] = begin, graph.colors[node]
    graph.offsets[kept] = arcs
    for node in range(n):
        if graph.copies[node]:
            graph.copies[merged[node]] = graph.copies[node]
    return kept
