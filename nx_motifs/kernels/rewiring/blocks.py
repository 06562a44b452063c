"""Swaps that stay within the processor's cache, for a graph that is far larger than that.

The nodes are dealt into groups at random. The edges between two groups are a *block*. A swap among
those gives edges of the same block, and only such edges can stand in its way, so each block is
rewired as a small graph of its own. Its number of edges, and so of trials, never changes; the chain
therefore stays symmetric. The next round deals the nodes anew.

A block has a *segment* for each pool and each way in which an edge can run between its groups.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Record
from nx_motifs.kernels.machine import LINE, prefetch
from nx_motifs.kernels.rewiring.pairs import release, take
from nx_motifs.kernels.rewiring.swaps import Chain, try_pool


class Dealing(NamedTuple):
    """The nodes in their groups. A node's *place* is its group, followed by `bits` for its rank."""

    groups: int
    size: int  # of the largest group
    bits: int
    place_of: Array
    node_at: Array


def make_dealing(order: Array, groups: int) -> Dealing:
    """Deal the nodes, in some order."""
    ranks, group_of = np.divmod(order, groups)
    size = -(-len(order) // groups)
    bits = size.bit_length()
    place_of = (group_of << bits | ranks).astype(np.uint32)
    node_at = np.zeros(groups << bits, np.uint32)
    node_at[place_of] = np.arange(len(order))
    return Dealing(groups, size, bits, place_of, node_at)


@step
def _locate(dealing: Dealing, pools: Array, pool: int, edge: Record) -> tuple[int, int, int]:
    """Return an edge's segment, and the numbers of its ends in the block.

    The nodes of the block's later group come after those of the earlier one.
    """
    tail, head = np.int64(dealing.place_of[edge.tail]), np.int64(dealing.place_of[edge.head])
    turn = (tail ^ head) * (pools[pool].symmetric & (tail > head))
    tail, head = tail ^ turn, head ^ turn
    of_tail, of_head = tail >> dealing.bits, head >> dealing.bits
    block = min(of_tail, of_head) * dealing.groups + max(of_tail, of_head)
    rank = (1 << dealing.bits) - 1
    return (
        (block * len(pools) + pool) * 2 + (of_tail > of_head),
        (tail & rank) + dealing.size * (of_tail > of_head),
        (head & rank) + dealing.size * (of_head > of_tail),
    )


@kernel
def sort_into_blocks(edges: Array, pools: Array, dealing: Dealing, ends: Array, out: Array) -> None:
    """Write the edges by segment. `ends`, which must be 0, gets where each segment ends."""
    for number, pool in enumerate(pools):
        for edge in edges[pool.begin : pool.begin + pool.members]:
            ends[np.uint64(_locate(dealing, pools, number, edge)[0])] += 1
    placed = 0
    for segment in range(len(ends)):
        placed, ends[segment] = placed + ends[segment], placed
    for number, pool in enumerate(pools):
        for edge in edges[pool.begin : pool.begin + pool.members]:
            segment, tail, head = _locate(dealing, pools, number, edge)
            prefetch(out, ends[np.uint64(segment)] + LINE)
            moved = out[np.uint64(ends[np.uint64(segment)])]
            moved.tail, moved.head = tail, head
            ends[np.uint64(segment)] += 1


@step
def _hand_back(
    chain: Chain, dealing: Dealing, block: int, segment: Record, edges: Array, first: int
) -> None:
    """Write a segment's edges, with the graph's own numbers, and free their pairs."""
    earlier = block // dealing.groups << dealing.bits
    later = (block % dealing.groups << dealing.bits) - dealing.size
    for i, edge in enumerate(chain.edges[segment.begin : segment.begin + segment.members]):
        tail, head = np.int64(edge.tail), np.int64(edge.head)
        release(chain.pairs, tail, head)
        own = edges[np.uint64(first + i)]
        own.tail = dealing.node_at[np.uint64(tail + (earlier if tail < dealing.size else later))]
        own.head = dealing.node_at[np.uint64(head + (earlier if head < dealing.size else later))]


@kernel
def swap_in_blocks(chain: Chain, dealing: Dealing, block: int, edges: Array, filled: Array) -> int:
    """Rewire blocks from one on, for a while, and return the next. The chain's pools are segments.

    Each block's edges go back among `edges`, where `filled` says for each pool.
    """
    per_block = 2 * len(filled)
    work = 0
    while block < dealing.groups**2 and work < SLICE // 4:
        segments = range(block * per_block, (block + 1) * per_block)
        for number in segments:
            segment = chain.pools[number]
            for edge in chain.edges[segment.begin : segment.begin + segment.members]:
                take(chain.pairs, np.int64(edge.tail), np.int64(edge.head), 0)
        for number in segments:
            try_pool(chain, number, chain.pools[number].trials)
            work += 1 + chain.pools[number].trials
        for number in segments:
            pool = number % per_block // 2
            _hand_back(chain, dealing, block, chain.pools[number], edges, filled[pool])
            filled[pool] += chain.pools[number].members
        block += 1
    return block
