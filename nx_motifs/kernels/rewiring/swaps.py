"""Edge swaps that keep every degree, with a uniform stationary distribution; and random orders.

Edges are sorted into *pools*, within which they may trade heads: a -> b and c -> d become a -> d
and c -> b. A trial draws two edges of one pool, and a rejected trial counts as a step, so each
pool's chain is symmetric. The pools take turns, each for its own number of trials.

Two more moves reach graphs that no swap can. Edges with a direction pass heads round in threes:
when the two form a directed 3-cycle with a third, which reverses it, and now and then at random.
And if two edges that could swap themselves stand in a swap's way, all four *exchange* places.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.layout import Record
from nx_motifs.kernels.machine import prefetch, scale
from nx_motifs.kernels.rewiring.pairs import (
    Pairs,
    expect,
    is_far,
    is_taken,
    make_pairs,
    pair_number,
    release,
    take,
    value_of,
)

_AHEAD = 6  # What a trial needs is loaded so many trials early.
EDGE = record("tail", "head", kind=np.uint32)
POOL = record(
    "begin",  # its first edge
    "members",
    "symmetric",  # whether an edge is the same when read backwards
    "trials",  # for one random graph
)


class Chain(NamedTuple):
    """A graph that is being rewired."""

    edges: Array  # sorted by pool
    pools: Array
    pool_of: Array  # by edge
    pairs: Pairs  # with `exchanges`, a pair's value is its edge
    exchanges: bool
    changes: Array  # by pool: the trials that succeeded by exchanging, and otherwise
    state: Array  # the random stream
    rotations: int = 8  # One trial in so many, a power of 2, draws a third edge at random.


def make_chain(
    edges: Array, pools: Array, pool_of: Array, n: int, ordered: bool, exchanges: bool, seed: int
) -> Chain:
    """Return a chain that starts from a copy of `edges`."""
    copy = edges.view(np.int64).copy().view(EDGE)  # numpy copies records field by field.
    pairs = make_pairs(n, len(edges), ordered, exchanges)
    changes = np.zeros((len(pools), 2), np.int64)
    chain = Chain(copy, pools, pool_of, pairs, exchanges, changes, np.array([seed]))
    _take_all(chain)
    return chain


@kernel
def _take_all(chain: Chain) -> None:
    for index, edge in enumerate(chain.edges):
        if is_far(chain.pairs):
            later = chain.edges[min(index + 4 * _AHEAD, len(chain.edges) - 1)]
            expect(chain.pairs, np.int64(later.tail), np.int64(later.head))
        take(chain.pairs, np.int64(edge.tail), np.int64(edge.head), index)


@step
def _lift(chain: Chain, index: int) -> None:
    edge = chain.edges[np.uint64(index)]
    release(chain.pairs, np.int64(edge.tail), np.int64(edge.head))


@step
def _lay(chain: Chain, index: int, tail: int, head: int) -> None:
    take(chain.pairs, tail, head, index)
    edge = chain.edges[np.uint64(index)]
    edge.tail = tail
    edge.head = head


@step
def _closing_edge(chain: Chain, pool: Record, tail: int, head: int) -> int:
    """Return where an edge is in a pool, or -1."""
    if tail != head and is_taken(chain.pairs, tail, head):
        for index in range(pool.begin, pool.begin + pool.members):
            if chain.edges[index].tail == tail and chain.edges[index].head == head:
                return index
    return -1


@step
def _rotate(chain: Chain, three: tuple[int, int, int]) -> bool:
    """Give each of three edges the head of the next, if that makes a new, simple graph."""
    if three[2] < 0:
        return False
    x, y, z = chain.edges[three[0]], chain.edges[three[1]], chain.edges[three[2]]
    tails = np.int64(x.tail), np.int64(y.tail), np.int64(z.tail)
    heads = np.int64(x.head), np.int64(y.head), np.int64(z.head), np.int64(x.head)
    old = (
        pair_number(chain.pairs, tails[0], heads[0]),
        pair_number(chain.pairs, tails[1], heads[1]),
        pair_number(chain.pairs, tails[2], heads[2]),
    )
    last = pair_number(chain.pairs, tails[2], heads[0])
    for i in range(3):
        tail, head = tails[i], heads[i + 1]
        pair = pair_number(chain.pairs, tail, head)
        if tail == head or tail == tails[(i + 1) % 3] or head == heads[i] or pair == last:
            return False
        if (
            is_taken(chain.pairs, tail, head)
            and pair != old[0]
            and pair != old[1]
            and pair != old[2]
        ):
            return False
        last = pair
    for i in range(3):
        _lift(chain, three[i])
    for i in range(3):
        _lay(chain, three[i], tails[i], heads[i + 1])
    return True


@step
def _exchange(chain: Chain, i: int, j: int, a: int, b: int, c: int, d: int) -> bool:
    """Swap edges i and j, while the two at a - d and c - b swap into their places."""
    if a == c or b == d or not (is_taken(chain.pairs, a, d) and is_taken(chain.pairs, c, b)):
        return False
    x = value_of(chain.pairs, a, d)
    y = value_of(chain.pairs, c, b)
    forwards = chain.edges[x].tail == a
    alike = chain.pools[chain.pool_of[x]].symmetric or forwards == (chain.edges[y].tail == c)
    if chain.pool_of[x] != chain.pool_of[y] or not alike:
        return False
    four = i, j, x, y
    tails = a, c, a if forwards else b, c if forwards else d
    heads = d, b, b if forwards else a, d if forwards else c
    for n in range(4):
        _lift(chain, four[n])
    for n in range(4):
        _lay(chain, four[n], tails[n], heads[n])
    return True


@step
def draw_two(edges: Array, pool: Record, state: int) -> tuple[int, ...]:
    """Draw edges i = a -> b and j = c -> d. Return the state, a word for more bits, and those."""
    state, word = draw(state)
    i = pool.begin + scale(word, pool.members)
    state, word = draw(state)
    j = pool.begin + scale(word, pool.members)
    first = edges[np.uint64(i)]
    second = edges[np.uint64(j)]
    c = np.int64(second.tail)
    d = np.int64(second.head)
    turn = (c ^ d) * (word & pool.symmetric)
    return state, word, i, j, np.int64(first.tail), np.int64(first.head), c ^ turn, d ^ turn


@step
def _takes_any_third(chain: Chain, pool: Record, word: int) -> bool:
    """Tell whether a trial draws a third edge at random."""
    return (word >> 1 & chain.rotations - 1 == 0) & (pool.symmetric == 0)


@step
def _expect_edges(chain: Chain, pool: Record, state: int) -> int:
    """Start loading the edges of the trial at a state, and return the state of the next."""
    for _ in range(2):
        state, word = draw(state)
        prefetch(chain.edges, pool.begin + scale(word, pool.members))
    if _takes_any_third(chain, pool, word):
        state, word = draw(state)
        prefetch(chain.edges, pool.begin + scale(word, pool.members))
    return state


@step
def _expect_pairs(chain: Chain, pool: Record, state: int) -> int:
    """Start loading the pairs of the trial at a state, and return the state of the next."""
    state, word, _, _, a, b, c, d = draw_two(chain.edges, pool, state)
    expect(chain.pairs, a, b)
    expect(chain.pairs, c, d)
    expect(chain.pairs, a, d)
    if _takes_any_third(chain, pool, word):
        state, word = draw(state)
        third = chain.edges[np.uint64(pool.begin + scale(word, pool.members))]
        expect(chain.pairs, np.int64(third.tail), np.int64(third.head))
        expect(chain.pairs, c, np.int64(third.head))
        c = np.int64(third.tail)
    expect(chain.pairs, c, b)
    return state


@step
def _look_ahead(chain: Chain, pool: Record, state: int) -> tuple[int, int]:
    """Return the states of the trials whose pairs, and whose edges, are to be loaded next."""
    sooner = later = state
    for trial in range(2 * _AHEAD * is_far(chain.pairs)):
        sooner = later if trial == _AHEAD else sooner
        later = _expect_edges(chain, pool, later)
    return sooner, later


@step
def try_pool(chain: Chain, number: int, trials: int) -> None:
    """Make some trials in one pool."""
    pool = chain.pools[number]
    pairs = chain.pairs
    state = chain.state[0]
    sooner, later = _look_ahead(chain, pool, state)
    exchanged = moved = 0
    for _ in range(trials):
        if is_far(pairs):
            later = _expect_edges(chain, pool, later)
            sooner = _expect_pairs(chain, pool, sooner)
        state, word, i, j, a, b, c, d = draw_two(chain.edges, pool, state)
        any_third = _takes_any_third(chain, pool, word)
        if any_third or (b == c and not pool.symmetric):
            state, word = draw(state)
            if any_third:
                third = pool.begin + scale(word, pool.members)
            else:
                third = _closing_edge(chain, pool, d, a)
                sooner, later = _look_ahead(chain, pool, state)  # They did not foresee that draw.
            moved += _rotate(chain, (i, j, third))
        elif a == d or b == c:
            continue
        elif not (is_taken(pairs, a, d) | is_taken(pairs, c, b)):
            release(pairs, a, b)
            release(pairs, c, d)
            _lay(chain, i, a, d)
            _lay(chain, j, c, b)
            moved += 1
        elif chain.exchanges:
            exchanged += _exchange(chain, i, j, a, b, c, d)
    chain.state[0] = state
    chain.changes[number, 0] += exchanged
    chain.changes[number, 1] += moved


@kernel
def try_swaps(chain: Chain, first: int, last: int, rounds: int) -> None:
    """Cut each pool's trials into so many rounds, and run those from `first` up to `last`."""
    for now in range(first, last):
        for number, pool in enumerate(chain.pools):
            each, rest = divmod(pool.trials, rounds)
            try_pool(chain, number, each + (rest * (now + 1) // rounds - rest * now // rounds))


@kernel
def shuffle_runs(items: Array, ends: Array, state: int) -> None:
    """Shuffle each run of some items within itself, by Fisher and Yates's method."""
    begin = 0
    for end in ends:
        for i in range(begin + 1, end):
            state, word = draw(state)
            here, there = np.uint64(i), np.uint64(begin + scale(word, i - begin + 1))
            items[here], items[there] = items[there], items[here]
        begin = end
