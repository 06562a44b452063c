"""Directed simplices of all dimensions: orderings of nodes with an arc from each to all later ones.

Each simplex is found from its node of least degree, the *root*, among that node's neighbours of
higher degree. Those are held as sets of bits, with the root as bit 0. A level chooses the next node
of the ordering from a set of *candidates*. While the root is still among those, only a node that
leads to it may be chosen, and only the root ends a simplex. An undirected edge is taken as an arc
towards the higher degree, so that each clique has one ordering.

What lies below a level depends only on its candidates. So a *memo* keeps what a set has added to
the counts, and adds it again whenever the set recurs: a mutual clique of 18 then costs 2**18 steps,
and not 18!. A memo holds its set in full, so no count rests on a hash.

The counts are by *cell* and dimension. Cell 0 is for all simplices, then come the nodes' cells, and
then those of the arcs.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, first_arc_from
from nx_motifs.kernels.hashing import stir
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.machine import clear, count_bits, lowest_bit, prefetch, shift_down, wrap_add

IN_ALL, BY_NODE, BY_ARC = range(3)
FORWARD, BACKWARD = 1, 2  # the bits of a link
BYTES_PER_WORD = 9  # of the ring, with its share of the slots
_LEAST_MEMOIZED = 5  # Fewer candidates are counted sooner than they are looked up.
_STEPS_BEFORE_MEMOS = 20_000  # Most roots are done within so many, and would gain nothing.
_STEPS_PER_CHOICE = 8
_AHEAD = 4  # The row of the candidate that is so far ahead is loaded early.
_REACH, _LENGTH, _SET = range(3)  # where a memo has its dimensions, those in use, and its set
_LEVEL = record(
    "node",  # the one that is chosen
    "size",  # of the candidates
    "memo",  # where that of the candidates begins, or -1
    "top",  # the highest dimension below so far
)
_STATE = record(
    "depth",  # the number of nodes chosen, or -1 between roots
    "words",  # in a set
    "steps",  # of all roots so far
    "memos_from",  # the step from which the root keeps memos
    "first",  # where the root's memos begin
    "end",  # and where they end. Both only rise, and are taken modulo the size of the ring.
    "too_large",  # a dimension whose count does not fit, or 0
)


class SimplexRoom(NamedTuple):
    """One thread's room. Its result is `counts`, whose width sets the highest dimension."""

    by: int
    place: Array  # by node: its position among the root's candidates, or 0
    nodes: Array  # by position
    rows: Array  # by position: the set that it has arcs to
    leading: Array  # the set of the root, and of those that have an arc to it
    candidates: Array  # by level
    left: Array  # by level: those that are still to be chosen
    levels: Array
    state: Array
    cells_of_arcs: Array  # by arc of the graph's rows: the cells of it, and of its reverse
    arc_cells: Array  # by the positions of tail and head
    members: Array  # the positions in one set
    cells: Array  # and its cells: 0, those of its members, and those of the arcs among them
    ones: Array  # what a level adds to those cells by itself
    slots: Array  # by the hash of a set: where its latest memo begins
    ring: Array  # The memos, of which each new one overwrites the oldest.
    counts: Array


def make_room(
    graph: Graph, by: int, most: int, shape: tuple[int, int], cells_of_arcs: Array, ring: int
) -> SimplexRoom:
    """Return the room for roots of at `most` so many candidates. `ring` is a power of two."""
    size, words, depth = most + 1, most // 64 + 1, shape[1] + 1
    pairs = size if by == BY_ARC else 0
    state = np.zeros(1, _STATE)
    state["depth"], state["end"] = -1, 1
    return SimplexRoom(
        by,
        np.zeros(len(graph.colors), np.uint32),
        np.zeros(size, np.uint32),
        np.zeros(size * words, np.int64),
        np.zeros(words, np.int64),
        np.zeros(depth * words, np.int64),
        np.zeros(depth * words, np.int64),
        np.zeros(depth, _LEVEL),
        state,
        cells_of_arcs,
        np.zeros((pairs, pairs), np.uint32),
        np.zeros(size, np.uint32),
        np.zeros(1 + size + pairs**2, np.uint32),
        np.ones(1 + size, np.int64),
        np.zeros(ring // 8, np.int64),
        np.zeros(ring, np.int64),
        np.zeros(shape, np.int64),
    )


def with_ring(room: SimplexRoom, size: int) -> SimplexRoom:
    """Return the room with an empty ring of so many words."""
    state = room.state[0]
    state["first"] = state["end"] = (state["end"] | size - 1) + 1
    return room._replace(slots=np.zeros(size // 8, np.int64), ring=np.zeros(size, np.int64))


def room_bytes(graph: Graph, by: int, most: int, shape: tuple[int, int], ring: int) -> int:
    """Return the size of the room."""
    sets = (most + 2 * shape[1] + 4) * (most // 64 + 1)
    pairs = (most + 1) ** 2 if by == BY_ARC else 0
    return (
        4 * len(graph.colors)
        + 8 * (sets + 3 * most + pairs + shape[0] * shape[1])
        + BYTES_PER_WORD * ring
    )


@step
def _link(graph: Graph, room: SimplexRoom, i: int, j: int, arc: int, words: int) -> None:
    """Note the arcs between two positions, given the arc from the first one's row."""
    link = np.int64(graph.links[arc])
    room.rows[np.uint64(i * words + (j >> 6))] |= (link & FORWARD) << (j & 63)
    room.rows[np.uint64(j * words + (i >> 6))] |= (link >> 1) << (i & 63)
    if room.by == BY_ARC:
        room.arc_cells[i, j] = room.cells_of_arcs[arc, 0]
        room.arc_cells[j, i] = room.cells_of_arcs[arc, 1]


@step
def _take_root(graph: Graph, room: SimplexRoom, root: int) -> int:
    """Write the arcs among a root and its candidates. Return the number of those nodes."""
    state = room.state[0]
    begin = np.int64(graph.offsets[root]) - 1
    size = first_arc_from(graph, root, root) - begin
    state.words = words = (size + 63) >> 6
    clear(room.rows, size * words)
    clear(room.candidates, words)
    clear(room.leading, words)
    room.nodes[0], room.candidates[0], room.leading[0] = root, 1, 1
    steps = size * words
    for i in range(1, size):  # Each candidate meets those before it in its own row.
        soon = graph.targets[np.uint64(begin + min(i + _AHEAD, size - 1))]
        prefetch(graph.targets, np.int64(graph.offsets[soon]))
        prefetch(graph.links, np.int64(graph.offsets[soon]))
        room.nodes[np.uint64(i)] = node = graph.targets[np.uint64(begin + i)]
        _link(graph, room, 0, i, np.uint64(begin + i), words)
        arc = np.uint64(graph.offsets[node])
        while graph.targets[arc] < node:  # The row holds the root, so this ends.
            j = np.int64(room.place[graph.targets[arc]])
            if j:
                _link(graph, room, i, j, arc, words)
            arc += np.uint64(1)
        steps += np.int64(arc) - np.int64(graph.offsets[node]) + _STEPS_PER_CHOICE
        room.place[node] = i
        room.candidates[np.uint64(i >> 6)] |= 1 << (i & 63)
        room.leading[np.uint64(i >> 6)] |= (room.rows[np.uint64(i * words)] & 1) << (i & 63)
    for node in room.nodes[1:size]:
        room.place[node] = 0
    state.steps += steps
    state.memos_from = state.steps + _STEPS_BEFORE_MEMOS
    # Each root begins at the ring's start, which the processor's cache still holds.
    state.first = state.end = (state.end - 1 | len(room.ring) - 1) + 1
    return size


@step
def _list_members(room: SimplexRoom, depth: int, words: int, size: int) -> int:
    """List the first so many of a level's candidates, and their cells. Return how many cells."""
    if room.by == IN_ALL:
        return 1
    n_members = 0
    for word in range(words):
        bits = room.candidates[np.uint64(depth * words + word)]
        while bits and n_members < size:
            member = np.uint64(64 * word) + lowest_bit(bits)
            room.members[np.uint64(n_members)] = member
            n_members += 1
            room.cells[np.uint64(n_members)] = 1 + room.nodes[member]
            bits &= bits - 1
    return 1 + size


@step
def _list_cells(room: SimplexRoom, depth: int, words: int, size: int) -> int:
    """List all cells of a level's candidates, and return how many there are."""
    n_cells = _list_members(room, depth, words, size)
    for tail in room.members[: size if room.by == BY_ARC else 0]:
        for word in range(words):
            bits = room.candidates[np.uint64(depth * words + word)]
            bits &= room.rows[np.uint64(np.int64(tail) * words + word)]
            while bits:
                head = np.uint64(64 * word) + lowest_bit(bits)
                room.cells[np.uint64(n_cells)] = room.arc_cells[tail, head]
                bits &= bits - 1
                n_cells += 1
    return n_cells


@step
def _add(room: SimplexRoom, cell: int, depth: int, amounts: Array, at: int, length: int) -> None:
    """Add so many amounts to a cell, from the dimension `depth` on."""
    for i in range(length):
        where = np.uint64(cell), np.uint64(depth + i)
        room.counts[where] = wrap_add(room.counts[where], amounts[np.uint64(at + i)])


@step
def _spread(
    room: SimplexRoom, depth: int, size: int, n_cells: int, amounts: Array, rows: tuple[int, ...]
) -> int:
    """Add a row of amounts to each of the listed cells, and to those of the chosen nodes.

    `rows` are where the first begins, how far apart they are, and their length. Return the steps.
    """
    at, apart, length = rows
    if room.by == IN_ALL:
        _add(room, 0, depth, amounts, at, length)
        return length
    for i in range(n_cells):
        _add(room, room.cells[np.uint64(i)], depth, amounts, at + i * apart, length)
    for i in range(depth):
        tail = np.uint64(room.levels[np.uint64(i)].node)
        _add(room, 1 + room.nodes[tail], depth, amounts, at, length)
        if room.by == BY_ARC:
            for later in room.levels[i + 1 : depth]:
                _add(room, room.arc_cells[tail, np.uint64(later.node)], depth, amounts, at, length)
            for j in range(size):
                cell = room.arc_cells[tail, room.members[np.uint64(j)]]
                _add(room, cell, depth, amounts, at + (j + 1) * apart, length)
    return length * (n_cells + depth * (depth // 2 + size if room.by == BY_ARC else 1))


@step
def _slot(room: SimplexRoom, depth: int, words: int) -> int:
    digest = 0
    for word in range(words):
        digest = stir(digest ^ room.candidates[np.uint64(depth * words + word)])
    return np.uint64(shift_down(stir(digest), 32) & len(room.slots) - 1)


@step
def _is_kept(room: SimplexRoom, memo: int) -> bool:
    """Tell whether a memo is of the present root, and not yet overwritten."""
    return memo >= max(room.state[0].first, room.state[0].end - len(room.ring))


@step
def _find_memo(room: SimplexRoom, depth: int, words: int, reach: int) -> int:
    """Return where in the ring a level's candidates have a memo that reaches so far, or -1."""
    memo = room.slots[_slot(room, depth, words)]
    if not _is_kept(room, memo):
        return -1
    at = memo & len(room.ring) - 1
    differs = 0
    for word in range(words):
        kept = room.ring[np.uint64(at + _SET + word)]
        differs |= kept ^ room.candidates[np.uint64(depth * words + word)]
    return -1 if differs or room.ring[np.uint64(at + _REACH)] < reach else at


@step
def _begin_memo(room: SimplexRoom, depth: int, words: int, n_cells: int, reach: int) -> int:
    """Note the listed cells' counts as they are before a level. Return the memo, or -1."""
    state, last = room.state[0], len(room.ring) - 1
    size = _SET + words + n_cells * reach
    if size > len(room.ring) >> 2:
        return -1
    memo = state.end if (state.end & last) + size <= last else (state.end | last) + 1
    state.end = memo + size
    at = memo & last
    room.ring[np.uint64(at + _REACH)] = reach
    for word in range(words):
        room.ring[np.uint64(at + _SET + word)] = room.candidates[np.uint64(depth * words + word)]
    at += _SET + words
    for cell in room.cells[:n_cells]:
        for i in range(reach):
            room.ring[np.uint64(at + i)] = room.counts[cell, np.uint64(depth + i)]
        at += reach
    return memo


@step
def _end_memo(room: SimplexRoom, depth: int, words: int) -> int:
    """Turn a finished level's memo into what the level has added. Return the steps."""
    level = room.levels[np.uint64(depth)]
    at = level.memo & len(room.ring) - 1
    reach = room.ring[np.uint64(at + _REACH)]
    room.ring[np.uint64(at + _LENGTH)] = length = level.top + 1 - depth
    at += _SET + words
    n_cells = _list_cells(room, depth, words, level.size)
    for cell in room.cells[:n_cells]:
        for i in range(length):
            now = room.counts[cell, np.uint64(depth + i)]
            room.ring[np.uint64(at + i)] = now - room.ring[np.uint64(at + i)]
        at += reach
    room.slots[_slot(room, depth, words)] = level.memo
    return n_cells * length


@step
def _note_overflow(room: SimplexRoom, depth: int, length: int) -> None:
    for dimension in range(depth + length - 1, depth - 1, -1):
        if room.counts[0, np.uint64(dimension)] < 0:
            room.state[0].too_large = dimension


@step
def _enter(room: SimplexRoom, depth: int, words: int, size: int, with_memos: bool) -> int:
    """Count what ends at a level, or all below it from a memo.

    Return the steps, which are negative if the level is done with that.
    """
    here = np.uint64(depth * words)
    level = room.levels[np.uint64(depth)]
    reach = min(size, room.counts.shape[1] - depth)
    level.memo, level.top, level.size = -1, depth, size
    steps = 0
    if with_memos and size >= _LEAST_MEMOIZED and reach > 1:
        n_cells = _list_cells(room, depth, words, size)
        at = _find_memo(room, depth, words, reach)
        if at >= 0:
            length = min(room.ring[np.uint64(at + _LENGTH)], reach)
            rows = at + _SET + words, room.ring[np.uint64(at + _REACH)], length
            level.top = depth + length - 1
            steps = _spread(room, depth, size, n_cells, room.ring, rows)
            _note_overflow(room, depth, length)
            return -steps
        level.memo = _begin_memo(room, depth, words, n_cells, reach)
        steps = n_cells * reach
    awaits_root = room.candidates[here] & 1
    room.ones[0] = n_ends = 1 if awaits_root else size
    n_cells = _list_members(room, depth, words, n_ends)
    steps += _spread(room, depth, n_ends, n_cells, room.ones, (0, 1, 1))
    for word in range(np.uint64(words)):
        allowed = room.leading[word] if awaits_root else -1
        room.left[here + word] = room.candidates[here + word] & allowed
    return steps if reach > 1 else -steps


@step
def _choose(room: SimplexRoom, depth: int, words: int) -> int:
    """Fill the next level from one of a level's choices. Return its size, or -1 if none is left."""
    here = np.uint64(depth * words)
    for word in range(np.uint64(words)):
        bits = room.left[here + word]
        if bits:
            node = np.uint64(64) * word + lowest_bit(bits)
            room.left[here + word] = bits & bits - 1
            room.levels[np.uint64(depth)].node = node
            size = 0
            for other in range(np.uint64(words)):
                shared = room.candidates[here + other] & room.rows[node * np.uint64(words) + other]
                room.candidates[here + np.uint64(words) + other] = shared
                size += count_bits(shared)
            return size
    return -1


@step
def _descend(room: SimplexRoom, words: int, until: int) -> None:
    """Go on with a root, until it is done or so many steps are."""
    state = room.state[0]
    depth, steps = state.depth, state.steps
    while depth >= 0 and steps < until and not state.too_large:
        size = _choose(room, depth, words)
        steps += _STEPS_PER_CHOICE + words
        if size > 0:
            below = _enter(room, depth + 1, words, size, steps > state.memos_from)
            steps += abs(below)
            if below > 0:
                depth += 1
            else:
                level = room.levels[np.uint64(depth)]
                level.top = max(level.top, room.levels[np.uint64(depth + 1)].top)
        elif size < 0:
            if _is_kept(room, room.levels[np.uint64(depth)].memo):
                steps += _end_memo(room, depth, words)
            depth -= 1
            level = room.levels[np.uint64(max(depth, 0))]
            level.top = max(level.top, room.levels[np.uint64(depth + 1)].top)
    state.depth, state.steps = depth, steps


@kernel
def count_simplices(graph: Graph, room: SimplexRoom, cursor: Array, stride: int) -> None:
    """Go on for a while from every `stride`-th root. The cursor moves on when a root is done."""
    state = room.state[0]
    until = state.steps + SLICE
    while cursor[0] < len(graph.colors) and state.steps < until and not state.too_large:
        if state.depth < 0:
            size = _take_root(graph, room, cursor[0])
            state.depth = 0 if _enter(room, 0, state.words, size, False) > 0 else -1
        if state.words == 1:  # Most roots need one word, and the loops over words then vanish.
            _descend(room, 1, until)
        else:
            _descend(room, state.words, until)
        cursor[0] += stride * (state.depth < 0)
