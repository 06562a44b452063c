"""Swaps that may pass through graphs with loops and doubled edges, and so reach every graph.

Where edges of several pools get in each other's way, no fixed set of moves joins all graphs with
the same degrees. But unchecked swaps lead from any graph to any other. So this chain makes them
all, by Metropolis's rule with a penalty for each *flaw*: a loop, or two edges on one pair. Seen
only when it has no flaw, it is symmetric. It stays so when a detour that is too long is undone.

Edges may have odds by their two nodes. An edge whose odds are 0 is a flaw too, and the others' odds
get a test of their own by that rule.

A detour ends by chance alone, so this is for small graphs.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import scale
from nx_motifs.kernels.rewiring.swaps import draw_two

_LONGEST_DETOUR = 500
_ODDS = 1 << 30
_MOST_NEW_FLAWS = 4


class Detours(NamedTuple):
    """A small graph that is being rewired."""

    edges: Array  # sorted by pool
    home: Array  # the edges as they last were without a flaw
    pools: Array
    pool_of: Array  # by edge
    cells: Array  # two nodes -> their place in `load`, which is 0 for a loop
    load: Array  # the edges on each pair
    chances: Array  # so many more flaws -> the odds of accepting them
    odds: Array  # of an edge, by pool, tail and head
    state: Array  # the random stream


def make_detours(
    edges: Array, pools: Array, pool_of: Array, cells: Array, odds: Array, chance: float, seed: int
) -> Detours:
    """Return a chain that changes `edges`, and accepts one more flaw with some chance."""
    load = np.bincount(cells[edges["tail"], edges["head"]], minlength=cells.size)
    chances = (chance ** np.arange(_MOST_NEW_FLAWS + 1) * _ODDS).astype(np.int64)
    odds = odds / odds.min(axis=(1, 2), where=odds > 0, initial=np.inf, keepdims=True)
    odds = np.ascontiguousarray(odds)
    return Detours(
        edges, edges.copy(), pools, pool_of, cells, load, chances, odds, np.array([seed])
    )


@step
def _add(chain: Detours, u: int, v: int, amount: int) -> int:
    """Add or remove an edge, and return the change in the number of flaws."""
    cell = np.uint64(chain.cells[np.uint64(u), np.uint64(v)])
    before = chain.load[cell]
    chain.load[cell] = before + amount
    return amount if cell == 0 else max(before + amount - 1, 0) - max(before - 1, 0)


@step
def _swap(chain: Detours, a: int, b: int, c: int, d: int) -> int:
    removed = _add(chain, a, b, -1) + _add(chain, c, d, -1)
    return removed + _add(chain, a, d, 1) + _add(chain, c, b, 1)


@step
def _weigh(odds: Array, a: int, b: int, c: int, d: int) -> tuple[float, int]:
    """Return the odds of a -> b and c -> d, and how many are flaws, whose odds are least."""
    first, second = odds[a, b], odds[c, d]
    return max(first, 1.0) * max(second, 1.0), np.int64(first == 0) + np.int64(second == 0)


@step
def _copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index].tail = source[index].tail
        target[index].head = source[index].head


@step
def _go_home(chain: Detours) -> None:
    for index in range(len(chain.edges)):
        _add(chain, np.int64(chain.edges[index].tail), np.int64(chain.edges[index].head), -1)
        _add(chain, np.int64(chain.home[index].tail), np.int64(chain.home[index].head), 1)
    _copy(chain.home, chain.edges)


@kernel
def try_detours(chain: Detours, visits: int) -> int:
    """Go on until so many trials have ended without a flaw. Return the number of all trials."""
    state = chain.state[0]
    trials = flaws = away = 0
    while visits:
        trials += 1
        state, word = draw(state)
        pool = chain.pool_of[scale(word, len(chain.edges))]
        state, _, i, j, a, b, c, d = draw_two(chain.edges, chain.pools[pool], state)
        if i != j:
            before, flawed_before = _weigh(chain.odds[pool], a, b, c, d)
            after, flawed_after = _weigh(chain.odds[pool], a, d, c, b)
            more = _swap(chain, a, b, c, d) + flawed_after - flawed_before
            if word & _ODDS - 1 < chain.chances[max(more, 0)] * min(after / before, 1.0):
                if more and not flaws:
                    _copy(chain.edges, chain.home)
                flaws += more
                chain.edges[i].head = d
                chain.edges[j].tail = c
                chain.edges[j].head = b
            else:
                _swap(chain, a, d, c, b)
        away = away + 1 if flaws else 0
        if away > _LONGEST_DETOUR:
            _go_home(chain)
            flaws = away = 0
        visits -= not flaws
    chain.state[0] = state
    return trials
