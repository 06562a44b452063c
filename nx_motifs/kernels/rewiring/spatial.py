"""Swaps by Metropolis's rule, under which a graph's chance is the product of its arcs' odds.

An arc's odds are those of its *band* of length. Each edge is two *stubs*, which stay at their
nodes and trade mates. So any fixed rule may pair the stubs for a trial. Here the nodes are numbered
along a curve through space, and a stub meets one that is not far along it. Most proposals are then
plausible. And the curve is worked on part by part, so that what a trial reads is in the cache.

A node's stubs form its *row*. Where u -> v leaves v -> u free, it has a row for each direction.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.layout import Record
from nx_motifs.kernels.machine import NARROW_LANES, float_bits, lanes_equal, prefetch, scale

CELL_SHIFT = 16  # The bits of a float32 above these say in which cell a squared length lies.
WINDOWS = 64
_AHEAD = 8
_RING = 2 * _AHEAD - 1
KIND = record(  # of stubs that may trade mates: those at one end of a pool's edges
    "begin",  # in `Swapping.by_kind`
    "members",
    "there",  # the row of the odds for the arc from such a stub's node
    "back",  # and for the arc to it
    "laid",  # how many of them are in place
)
DRAWN = record("word", "partner")  # for a trial to come
PLACED = record("stub", "row", kind=np.uint32)


class Ruler(NamedTuple):
    """What gives each pair of nodes its band, from 1 up, or 0 if it lies in none."""

    places: Array  # by node and axis, unless there is a matrix
    lows: Array  # of the bands' squared lengths
    highs: Array  # The last is infinite, and so is its low.
    first_of: Array  # by cell: the first band that does not end below it
    matrix: Array  # of bands, or empty


class Swapping(NamedTuple):
    """A graph that is being rewired."""

    ruler: Ruler
    odds: Array  # by row and band
    kinds: Array
    kinds_of: Array  # by pool: the kinds at the tail and at the head
    windows: Array  # how far a stub may look along the curve, in 2**-32 of its length
    shift: int  # from a row to its node
    starts: Array  # by row
    neighbors: Array  # by stub, the row of its mate; and `NARROW_LANES` more
    mates: Array
    by_kind: Array  # the stubs, and within a kind by row
    drawn: Array  # a ring
    state: Array  # the random stream


def make_ring() -> Array:
    """Return room for `Swapping.drawn`."""
    return np.zeros(_RING + 1, DRAWN)


@step
def _band_of_length(ruler: Ruler, squared: float) -> int:
    length = np.float32(squared)
    band = np.uint64(ruler.first_of[np.uint64(float_bits(length) >> CELL_SHIFT)])
    while length > ruler.highs[band]:
        band += np.uint64(1)
    return (np.int64(band) + 1) * (length >= ruler.lows[band])


@step
def _band(ruler: Ruler, u: int, v: int) -> int:
    if len(ruler.matrix):
        return np.int64(ruler.matrix[np.uint64(u), np.uint64(v)])
    squared = 0.0
    for axis in range(ruler.places.shape[1]):
        gap = ruler.places[np.uint64(u), axis] - ruler.places[np.uint64(v), axis]
        squared += gap * gap
    return _band_of_length(ruler, squared)


@kernel
def find_bands(ruler: Ruler, tails: Array, heads: Array, bands: Array) -> None:
    """Write the band of each pair."""
    for i in range(len(bands)):
        bands[i] = _band(ruler, np.int64(tails[i]), np.int64(heads[i]))


@step
def _odds(graph: Swapping, kind: Record, row: int, neighbor: int) -> float:
    """Return the odds of an edge from a stub of some kind."""
    u, v = row >> graph.shift, neighbor >> graph.shift
    there = _band(graph.ruler, u, v)
    back = _band(graph.ruler, v, u) if len(graph.ruler.matrix) else there
    odds = graph.odds
    return (
        odds[np.uint64(kind.there), np.uint64(there)] * odds[np.uint64(kind.back), np.uint64(back)]
    )


@step
def _is_linked(graph: Swapping, row: int, other: int) -> bool:
    """Look for each row in the other, whichever is shorter."""
    starts = graph.starts
    u, v = np.uint64(row), np.uint64(other)
    one = np.uint64(1)
    if starts[u + one] - starts[u] > starts[v + one] - starts[v]:
        u, v = v, u
    at, end = starts[u], starts[u + one]
    while end - at > NARROW_LANES:
        if lanes_equal(graph.neighbors, at, np.int64(v)):
            return True
        at += NARROW_LANES
    return lanes_equal(graph.neighbors, at, np.int64(v)) & (1 << end - at) - 1 != 0


@step
def _join(graph: Swapping, stub: int, row: int, mate: int, neighbor: int) -> None:
    graph.mates[np.uint64(stub)], graph.neighbors[np.uint64(stub)] = mate, neighbor
    graph.mates[np.uint64(mate)], graph.neighbors[np.uint64(mate)] = stub, row


@step
def _partner(graph: Swapping, kind: Record, i: int, word: int) -> int:
    """Return where in `by_kind` the stub is that a kind's member meets."""
    members = kind.members
    window = min((graph.windows[np.uint64(word & WINDOWS - 1)] * members >> 32) + 4, members)
    j = i + scale(word, window)
    return kind.begin + (j if j < members else j - members)


@step
def _try_kind(graph: Swapping, kind: Record, low: int, high: int, trials: int) -> int:
    """Give some members of a kind their trials in turn, and return how many succeed."""
    state, word = draw(graph.state[0])
    shift, moved = graph.shift, 0
    i = ahead = low + scale(word, high - low)
    for trial in range(-2 * _AHEAD, trials):
        # Partners are drawn early, since one that is far takes two loads from memory.
        slot = graph.drawn[np.uint64(trial & _RING)]
        word, partner = slot.word, slot.partner
        state, slot.word = draw(state)
        slot.partner = _partner(graph, kind, ahead, slot.word)
        ahead = ahead + 1 if ahead + 1 < high else low
        prefetch(graph.by_kind, slot.partner)
        soon = graph.drawn[np.uint64(trial + _AHEAD & _RING)].partner
        prefetch(graph.neighbors, np.int64(graph.by_kind[np.uint64(soon)].stub))
        if trial < 0:
            continue
        first, second = graph.by_kind[np.uint64(kind.begin + i)], graph.by_kind[np.uint64(partner)]
        i = i + 1 if i + 1 < high else low
        s, a, t, c = np.int64(first.stub), np.int64(first.row), second.stub, np.int64(second.row)
        b, d = np.int64(graph.neighbors[np.uint64(s)]), np.int64(graph.neighbors[t])
        before = _odds(graph, kind, a, b) * _odds(graph, kind, c, d)
        after = _odds(graph, kind, a, d) * _odds(graph, kind, c, b)
        chance = ((word >> 6 & 0xFFFFFF) + 0.5) / 0x1000000
        is_loop = ((a ^ d) >> shift == 0) | ((c ^ b) >> shift == 0)
        if (chance * before >= after) | is_loop | (a == c):
            continue
        if not (_is_linked(graph, a, d) | _is_linked(graph, c, b)):
            mate = np.int64(graph.mates[np.uint64(s)])
            _join(graph, s, a, np.int64(graph.mates[t]), d)
            _join(graph, np.int64(t), c, mate, b)
            moved += 1
    graph.state[0] = state
    return moved


@kernel
def try_near(graph: Swapping, part: int, parts: int, trials: Array, moved: Array) -> None:
    """Make each kind's trials in one of the curve's parts, and count those that succeed."""
    for number, kind in enumerate(graph.kinds):
        low, high = kind.members * part // parts, -(-kind.members * (part + 1) // parts)
        if low < high:
            moved[number] += _try_kind(graph, kind, low, high, trials[number])


@kernel
def lay_stubs(graph: Swapping, edges: Array, pool_of: Array, filled: Array, kind_of: Array) -> None:
    """Make the stubs of some edges. `filled` begins as the rows' starts, and `kind_of` is room."""
    for index, edge in enumerate(edges):
        u = np.int64(edge.tail) << graph.shift
        v = (np.int64(edge.head) << graph.shift) + graph.shift
        s, t = filled[u], filled[v]
        filled[u], filled[v] = s + 1, t + 1
        _join(graph, s, u, t, v)
        kind_of[s], kind_of[t] = (
            graph.kinds_of[pool_of[index], 0],
            graph.kinds_of[pool_of[index], 1],
        )
    for row in range(len(graph.starts) - 1):
        for stub in range(graph.starts[row], graph.starts[row + 1]):
            kind = graph.kinds[kind_of[stub]]
            placed = graph.by_kind[kind.begin + kind.laid]
            placed.stub, placed.row = stub, row
            kind.laid += 1


@kernel
def list_edges(graph: Swapping, edges: Array) -> None:
    """Write the edges, in the order of the pools."""
    index = 0
    for pool in range(len(graph.kinds_of)):
        kind = graph.kinds[graph.kinds_of[pool, 0]]
        has_both_ends = graph.kinds_of[pool, 0] == graph.kinds_of[pool, 1]
        for placed in graph.by_kind[kind.begin : kind.begin + kind.members]:
            neighbor = graph.neighbors[placed.stub]
            if not has_both_ends or placed.row < neighbor:
                edges[index].tail = placed.row >> graph.shift
                edges[index].head = neighbor >> graph.shift
                index += 1
