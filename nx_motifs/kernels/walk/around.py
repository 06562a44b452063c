"""The occurrences that hold a pair of nodes, as if that pair had a given link.

It is ESU from the pair's first node, with the other always chosen second. The last node is never
listed: candidates with the same mask are counted together, and only the neighbours of the last node
but one are looked at. So a pair costs the rows of its candidates, and not the pairs of those.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, code_words, offset, pack
from nx_motifs.kernels.table import Table, intern, room
from nx_motifs.kernels.walk.esu import DONE, FULL, PAUSED

_LEVEL = record("node", "at", "end")  # a chosen node, and the candidates for that position
_STATE = record("pair", "depth")  # The depth is the number of chosen nodes.


class Surroundings(NamedTuple):
    """One thread's place in its pairs, and its scratch space."""

    state: Array
    levels: Array
    chosen: Array  # by position: the node's mask, with its colour
    links: Array  # by node: its mask without the colour, which is 0 if no chosen node is near
    position: Array  # by node with links: where it is among the candidates
    candidates: Array
    kinds: Array  # rows of a mask, and the number of the candidates that have it
    key: Array  # a code, and the number of the pair


def make_surroundings(layout: Layout, n: int) -> Surroundings:
    """Return the room for a graph of `n` nodes."""
    return Surroundings(
        np.zeros(1, _STATE),
        np.zeros(layout.k, _LEVEL),
        np.zeros(layout.k, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros((n, 2), np.int64),
        np.zeros(code_words(layout) + 1, np.int64),
    )


@step
def _enter(graph: Graph, layout: Layout, near: Surroundings, depth: int, end: int) -> int:
    """Mark the neighbours of a chosen node. The new ones go after `end`; return the new end."""
    node = near.levels[depth].node
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        other = graph.targets[arc]
        if not near.links[other]:
            near.candidates[end], near.position[other] = other, end
            end += 1
        near.links[other] |= np.int64(graph.links[arc]) << offset(layout, depth)
    return end


@step
def _leave(graph: Graph, layout: Layout, near: Surroundings, depth: int) -> None:
    node = near.levels[depth].node
    others = ~((1 << layout.link_bits) - 1 << offset(layout, depth))
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        near.links[graph.targets[arc]] &= others


@step
def _begin(graph: Graph, layout: Layout, near: Surroundings, pair: Array) -> None:
    """Choose a pair's first node, and make the other its first candidate."""
    u, v, link = pair[0], pair[1], pair[2]
    near.links[u] = near.links[v] = 1 << offset(layout, layout.k - 1)  # No link uses that field.
    near.position[u], near.position[v], near.candidates[0] = -1, 0, v
    near.levels[0].node, near.chosen[0] = u, graph.colors[u]
    near.levels[1].at, near.levels[1].end = 0, _enter(graph, layout, near, 0, np.int64(1))
    near.links[v] = link << offset(layout, 0)


@step
def _add(layout: Layout, near: Surroundings, out: Table, last: int, amount: int) -> None:
    """Count the chosen nodes and a last one, which has some mask."""
    if amount:
        near.chosen[layout.k - 1] = last
        pack(layout, near.chosen, layout.k, near.key)
        out.rows[intern(out, near.key), out.words] += amount


@step
def _sort_into_kinds(graph: Graph, near: Surroundings, depth: int) -> int:
    """Count a level's candidates by their masks, and return the number of different ones."""
    n_kinds = 0
    for at in range(near.levels[depth].at, near.levels[depth].end):
        node = near.candidates[at]
        mask, kind = near.links[node] | graph.colors[node], 0
        while kind < n_kinds and near.kinds[kind, 0] != mask:
            kind += 1
        if kind == n_kinds:
            near.kinds[kind, 0], near.kinds[kind, 1] = mask, 0
            n_kinds += 1
        near.kinds[kind, 1] += 1
    return n_kinds


@step
def _finish(graph: Graph, layout: Layout, near: Surroundings, out: Table, n_kinds: int) -> None:
    """Take the next candidate as the last node but one, and count all its last nodes."""
    depth = layout.k - 2
    at = near.levels[depth].at
    node = near.candidates[at]
    near.chosen[depth] = own = near.links[node] | graph.colors[node]
    for kind in range(n_kinds):  # At first, every later candidate counts as no neighbour of it.
        near.kinds[kind, 1] -= near.kinds[kind, 0] == own
        _add(layout, near, out, near.kinds[kind, 0], near.kinds[kind, 1])
    # Most neighbours are no candidates, and alike, so a run of those is added at once.
    usual, run = np.int64(0), np.int64(0)
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        other = graph.targets[arc]
        unlinked = near.links[other] | graph.colors[other]
        linked = unlinked | np.int64(graph.links[arc]) << offset(layout, depth)
        if not near.links[other]:
            if linked != usual:
                _add(layout, near, out, usual, run)
                usual, run = linked, np.int64(0)
            run += 1
        elif near.position[other] > at:
            _add(layout, near, out, unlinked, np.int64(-1))
            _add(layout, near, out, linked, np.int64(1))
    _add(layout, near, out, usual, run)


@kernel
def count_around(graph: Graph, layout: Layout, pairs: Array, near: Surroundings, out: Table) -> int:
    """Add up each pair's occurrences of at least 3 nodes, under their code and the pair's number.

    A row of `pairs` has two nodes and their link. An empty table must have room for three times the
    graph's nodes. Twins must not be merged.
    """
    state = near.state[0]
    done, n_kinds = 0, -1  # The kinds are not known while that is negative.
    while state.pair < len(pairs):
        depth = state.depth
        level = near.levels[depth]
        near.key[out.words - 1] = state.pair
        if depth == 0:
            _begin(graph, layout, near, pairs[state.pair])
            state.depth = 1
        elif level.at == (1 if depth == 1 else level.end):
            _leave(graph, layout, near, depth - 1)
            state.depth, n_kinds = depth - 1, -1
            if depth == 1:
                near.links[pairs[state.pair, 0]] = near.links[pairs[state.pair, 1]] = 0
                state.pair += 1
        else:
            node = near.candidates[level.at]
            degree = np.int64(graph.offsets[node + 1]) - np.int64(graph.offsets[node])
            if done > SLICE:
                return PAUSED
            if depth < layout.k - 2:
                level.node, near.chosen[depth] = node, near.links[node] | graph.colors[node]
                below = near.levels[depth + 1]
                below.at, below.end = level.at + 1, _enter(graph, layout, near, depth, level.end)
                state.depth = depth + 1
            else:
                if n_kinds < 0:
                    n_kinds = _sort_into_kinds(graph, near, depth)
                    done += level.end - level.at
                if room(out) < n_kinds + 2 * degree:
                    return FULL
                _finish(graph, layout, near, out, n_kinds)
            level.at += 1
            done += degree + max(n_kinds, 1)
    return DONE
