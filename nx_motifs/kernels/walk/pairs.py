"""The census from prefixes of k - 2 nodes, whose last two nodes are tallied.

Keys wait in a short queue while their entries load, since most of a large cache is not near the
processor. The queue is empty whenever the kernel returns.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.hashing import home, probe
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, Record, link_from
from nx_motifs.kernels.machine import prefetch, times, wrap_add
from nx_motifs.kernels.walk.cache import (
    LINKS,
    NO_LANE,
    Cache,
    Shortcuts,
    cell_of,
    key_base,
    lane_of,
    learn,
    make_key,
    make_shortcuts,
    open_block,
    remember,
)
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, PAUSED, Walk, advance, dead, effort
from nx_motifs.kernels.walk.tally import (
    Tally,
    close_tally,
    counted_once,
    has_copies,
    open_tally,
    pair_weights,
    scan,
    tally_steps,
)

_ITEM = record(
    "key",  # in the cache
    "amount",  # of occurrences
    "cell",  # of the shortcuts, in which to remember the pattern
)
_QUEUE = 128
_KEY_EFFORT = 8


class Counting(NamedTuple):
    """What `count_pairs` needs beside the walk."""

    tally: Tally
    shortcuts: Shortcuts
    queue: Array
    counts: Array  # by pattern


def make_counting(tally: Tally) -> Counting:
    """Return the scratch space, with room for no pattern yet."""
    queue = np.zeros(8 * _QUEUE, _ITEM)
    return Counting(tally, make_shortcuts(1), queue, np.zeros(0, np.int64))


@step
def _add(work: Counting, pattern: int, amount: int) -> int:
    """Add to a count. The result is negative if it overflowed."""
    work.counts[pattern] = count = wrap_add(work.counts[pattern], amount)
    return amount | count


@step
def _count(
    layout: Layout,
    cache: Cache,
    work: Counting,
    pair: tuple[Record, Record, int, int],
    amount: int,
    progress: tuple[int, int],
) -> tuple[int, int]:
    """Count occurrences of (kind, kind, link, block), at once or by way of the queue.

    `progress`, which is returned anew, is the queue's length and a word that overflow makes
    negative.
    """
    (mine, theirs, link, block), (queued, signs) = pair, progress
    cell = cell_of(block, link, theirs.lane, mine.lane) if link < LINKS else NO_LANE
    known = work.shortcuts.cells[np.uint64(cell)]
    if known:
        return queued, signs | _add(work, np.uint64(known - 1), amount)
    item = work.queue[np.uint64(queued)]
    item.key = make_key(layout, cache, key_base(cache), mine.label, theirs.label, link)
    item.amount, item.cell = amount, cell
    prefetch(cache.entries, home(cache.entries, item.key))
    return queued + (amount != 0), signs


@step
def _drain(layout: Layout, cache: Cache, work: Counting, queued: int) -> int:
    """Add the queue to the patterns' counts. The result is negative if one overflowed."""
    signs = 0
    for i in range(queued):
        key, amount = work.queue[i].key, work.queue[i].amount
        slot = probe(cache.entries, key, home(cache.entries, key))
        if cache.entries[np.uint64(slot)].key != key:
            learn(layout, cache, key, slot)
        pattern = np.uint64(cache.entries[np.uint64(slot)].value)
        signs |= _add(work, pattern, amount)
        remember(work.shortcuts, work.queue[i].cell, np.int64(pattern))
    return signs


@step
def _count_kind(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Counting,
    kind: int,
    block: int,
    progress: tuple[int, int],
) -> tuple[tuple[int, int], int]:
    """Count the pairs whose later kind is `kind`. Return the progress, and the arcs seen."""
    tally = work.tally
    weight = walk.levels[np.uint64(layout.k - 2)].weight
    mine = tally.kinds[np.uint64(kind)]
    node = mine.head
    members = mine.members
    touched = np.int64(0)
    arcs = 0
    while node >= 0:
        touched = scan(graph, layout, walk, tally, node, touched)
        arcs += degree(graph, node)
        node = np.int64(tally.following[node])
    for i in range(touched):
        cell = tally.touched[i]
        other = np.int64(cell >> layout.link_bits)
        link = np.int64(cell) & (1 << layout.link_bits) - 1
        pairs = tally.cells[cell]
        theirs = tally.kinds[np.uint64(other)]
        tally.cells[cell] = 0
        if other > dead(layout):
            pairs = counted_once(layout, kind, other, link, pairs)
            if not pairs:
                continue
            theirs.linked += pairs
        progress = _count(
            layout, cache, work, (mine, theirs, link, block), times(weight, pairs), progress
        )
    mine.linked += members * (members + 1) >> 1  # Of its own square, only half are pairs.
    for other in range(dead(layout) + 1, kind + (members > 1)):
        theirs = tally.kinds[np.uint64(other)]
        pairs, theirs.linked = members * theirs.members - theirs.linked, 0
        pair = mine, theirs, np.int64(0), block
        progress = _count(layout, cache, work, pair, times(weight, pairs), progress)
    mine.linked = 0
    return progress, arcs


@step
def _count_copies(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Counting,
    count: int,
    block: int,
    progress: tuple[int, int],
) -> tuple[int, int]:
    """Count the pairs that hold further copies of the prefix's last node."""
    once, twice = pair_weights(graph, walk)
    kinds = work.tally.kinds
    for other in range(dead(layout) + 1, count + 1 if once else 0):
        link = link_from(layout, kinds[other].mask, layout.k - 3)
        amount = times(once, kinds[other].members) if other < count else twice
        progress = _count(
            layout, cache, work, (kinds[count], kinds[other], link, block), amount, progress
        )
    return progress


@step
def _give_lanes(layout: Layout, cache: Cache, work: Counting, end: int) -> int:
    """Give each kind before `end` its lane, and return the block."""
    block = open_block(cache, work.shortcuts)
    for row in work.tally.kinds[:end]:
        row.lane = lane_of(work.shortcuts, block, row.label) if block else NO_LANE
    return block


@kernel
def count_pairs(graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Counting) -> int:
    """Add to `work.counts` for a while, and return why it stopped."""
    done = 0
    size = layout.k - 2
    status = PAUSED
    progress = (np.int64(0), np.int64(0))
    while status == PAUSED and done < SLICE:
        depth = size if walk.state[0].pending else advance(graph, layout, walk, size)
        done += effort(graph, walk, max(depth, 1))
        if depth == size:
            count = open_tally(graph, layout, walk, cache, work.tally, progress[0], len(work.queue))
            if count:
                block = _give_lanes(layout, cache, work, count + has_copies(graph, walk))
                all_arcs = 0
                for kind in range(dead(layout) + 1, count):
                    progress, arcs = _count_kind(
                        graph, layout, walk, cache, work, kind, block, progress
                    )
                    all_arcs += arcs
                steps = np.int64(tally_steps(2, all_arcs, count - dead(layout) - 1))
                walk.state[0].steps += steps
                done += steps
                progress = _count_copies(graph, layout, walk, cache, work, count, block, progress)
                close_tally(layout, walk)
        status = DONE if depth == 0 else FULL if walk.state[0].pending else PAUSED
        if progress[0] >= _QUEUE or status != PAUSED or done >= SLICE:
            signs = progress[1] | _drain(layout, cache, work, progress[0])
            done, progress = done + _KEY_EFFORT * progress[0], (0, signs)
            status = OVERFLOW if signs < 0 else status
    return status
