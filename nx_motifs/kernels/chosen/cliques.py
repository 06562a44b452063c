"""Cliques of one size by pivoting (Jain and Seshadhri, WSDM 2020), which lists none of them.

Each clique is found from its node of least degree, among that node's neighbours of higher degree,
which are held as sets of bits. A level branches on a *pivot*, the candidate with most neighbours,
and on the candidates that are not its neighbours, which are *held*. A leaf with h held nodes and
p pivots stands for C(p, k - h) cliques.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, first_arc_from
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.machine import clear, count_bits, lowest_bit, scale

_LEVEL = record("held", "pivot", "node")  # `node` is the branch that is being followed
_STATE = record("depth", "root", "words")


class PivotRoom(NamedTuple):
    """One thread's room. Its results are `leaves` and, unless that is empty, `by_node`."""

    k: int
    place: Array  # by node: its position among the root's candidates, from 1, or 0
    rows: Array  # the candidates' links, as so many words of bits each
    candidates: Array  # by level, likewise
    branches: Array  # that are left
    levels: Array
    state: Array
    leaves: Array  # by held nodes and pivots
    binomials: Array  # modulo 2**64
    by_node: Array


def room_bytes(graph: Graph, most: int) -> int:
    """Return the size of the room, if a node has at most so many neighbours of higher degree."""
    return 24 * (most + 2) * (most // 64 + 1) + 12 * len(graph.colors)


def make_pivoting(graph: Graph, k: int, binomials: Array, by_node: bool) -> PivotRoom:
    """Return the room. `binomials` has a row for each number of candidates that a root can have."""
    n, most = len(graph.colors), len(binomials)
    rows, candidates, branches = np.zeros((3, (most + 1) * (most // 64 + 1)), np.int64)
    state = np.zeros(1, _STATE)
    state["depth"] = -1
    return PivotRoom(
        k,
        np.zeros(n, np.uint32),
        rows,
        candidates,
        branches,
        np.zeros(most + 1, _LEVEL),
        state,
        np.zeros((k + 1, most + 1), np.int64),
        binomials,
        np.zeros(n * by_node, np.int64),
    )


@step
def _take_root(graph: Graph, room: PivotRoom, root: int, size: int) -> int:
    """Write the links among the first so many of a root's neighbours. Return the steps."""
    state = room.state[0]
    state.root = root
    state.words = words = (size + 63) >> 6
    begin = np.int64(graph.offsets[root])
    clear(room.rows, size * words)
    clear(room.candidates, words)
    steps = size
    for i in range(size):  # Each candidate meets those before it in its own row.
        node = graph.targets[begin + i]
        for arc in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
            if graph.targets[arc] > node:
                break
            j = np.int64(room.place[graph.targets[arc]]) - 1
            steps += 1
            if j >= 0:
                room.rows[np.uint64(i * words + (j >> 6))] |= 1 << (j & 63)
                room.rows[np.uint64(j * words + (i >> 6))] |= 1 << (i & 63)
        room.place[node] = i + 1
        room.candidates[i >> 6] |= 1 << (i & 63)
    for i in range(size):
        room.place[graph.targets[begin + i]] = 0
    room.levels[0].held = 1
    return steps


@step
def _credit_leaf(graph: Graph, room: PivotRoom, depth: int, held: int) -> None:
    pivots, missing = depth + 1 - held, room.k - held
    root = room.state[0].root
    with_held = room.binomials[pivots, missing]
    with_pivot = room.binomials[pivots - 1, missing - 1] if pivots and missing else 0
    room.by_node[root] += with_held
    for level in room.levels[:depth]:
        node = graph.targets[graph.offsets[root] + level.node]
        room.by_node[node] += with_pivot if level.node == level.pivot else with_held


@step
def _enter(graph: Graph, room: PivotRoom, depth: int, words: int) -> int:
    """Count a leaf, and return 0; or choose a level's branches, and return the steps."""
    level = room.levels[depth]
    here = np.uint64(depth * words)
    held, pivots = level.held, depth + 1 - level.held
    size = 0
    for word in range(np.uint64(words)):
        size += count_bits(room.candidates[here + word])
    if depth + 1 + size < room.k:
        return 0
    if held == room.k or not size:
        room.leaves[held, pivots] += 1
        if len(room.by_node):
            _credit_leaf(graph, room, depth, held)
        return 0
    best = arcs = 0  # `best` has a candidate's number of neighbours above its position.
    for word in range(np.uint64(words)):
        bits = room.candidates[here + word]
        while bits:
            node = np.uint64(64) * word + lowest_bit(bits)
            bits &= bits - 1
            shared = 0
            for other in range(np.uint64(words)):
                row = room.rows[node * np.uint64(words) + other]
                shared += count_bits(row & room.candidates[here + other])
            arcs += shared
            best = max(best, shared << 32 | np.int64(node))
    if not len(room.by_node):  # For the total, it is enough to know the candidates' cliques.
        if arcs == size * (size - 1):
            room.leaves[held, pivots + size] += 1
            return 0
        if held + 2 >= room.k or arcs < 6:  # A triangle is of no use, or there is none.
            room.leaves[held, pivots] += 1
            room.leaves[held + 1, pivots] += size
            room.leaves[min(held + 2, room.k), pivots] += (arcs >> 1) * (held + 2 <= room.k)
            return 0
    level.pivot = best & 0xFFFFFFFF
    for word in range(np.uint64(words)):
        row = room.rows[np.uint64(level.pivot * words) + word]
        room.branches[here + word] = room.candidates[here + word] & ~row
    return size * words


@step
def _branch(room: PivotRoom, depth: int, words: int) -> bool:
    """Fill the next level from one of a level's branches, if it has any left."""
    here = np.uint64(depth * words)
    for word in range(np.uint64(words)):
        bits = room.branches[here + word]
        if bits:
            level = room.levels[depth]
            level.node = np.int64(np.uint64(64) * word + lowest_bit(bits))
            room.branches[here + word] = bits & bits - 1
            room.candidates[here + word] ^= bits & -bits
            for other in range(np.uint64(words)):
                row = room.rows[np.uint64(level.node * words) + other]
                room.candidates[here + np.uint64(words) + other] = (
                    room.candidates[here + other] & row
                )
            room.levels[depth + 1].held = level.held + (level.node != level.pivot)
            return True
    return False


@step
def _descend(graph: Graph, room: PivotRoom, words: int, steps: int) -> int:
    """Go on with a root's tree, until it is done or the steps are enough for one turn."""
    depth = room.state[0].depth
    while depth >= 0 and steps < SLICE:
        if _branch(room, depth, words):
            below = _enter(graph, room, depth + 1, words)
            depth += below > 0
            steps += below + 8
        else:
            depth -= 1
    room.state[0].depth = depth
    return steps


@kernel
def count_cliques_by_pivots(graph: Graph, room: PivotRoom, cursor: Array, stride: int) -> None:
    """Go on for a while from every `stride`-th root. The cursor moves on when a root is done."""
    state = room.state[0]
    steps = 0
    while cursor[0] < len(graph.colors) and steps < SLICE:
        root = cursor[0]
        if state.depth < 0:
            size = first_arc_from(graph, root, root) - np.int64(graph.offsets[root])
            steps += 8
            if size >= room.k - 1:
                steps += _take_root(graph, room, root, size)
                state.depth = 0 if _enter(graph, room, 0, state.words) else -1
        if state.words == 1:  # Most roots need one word, and the loops over words then vanish.
            steps = _descend(graph, room, 1, steps)
        else:
            steps = _descend(graph, room, state.words, steps)
        cursor[0] += stride * (state.depth < 0)


@kernel
def probe_pivots(graph: Graph, room: PivotRoom, root: int, probes: int) -> float:
    """Estimate a root's steps. A probe takes one branch of each level for all (Knuth, 1975)."""
    size = first_arc_from(graph, root, root) - np.int64(graph.offsets[root])
    if size < room.k - 1:
        return 8.0
    at_first = _take_root(graph, room, root, size)
    words, state, below = room.state[0].words, root, 0.0
    for _ in range(probes):
        for i in range(size):
            room.candidates[i >> 6] |= 1 << (i & 63)
        weight, depth = 1.0, 0
        while True:
            steps = _enter(graph, room, depth, words)
            below += weight * (steps + 8)
            if not steps:
                break
            branches = 0
            for word in range(words):
                branches += count_bits(room.branches[depth * words + word])
            state, lot = draw(state)
            for _ in range(scale(lot, branches) + 1):
                _branch(room, depth, words)
            weight, depth = weight * branches, depth + 1
    return at_first + below / probes
