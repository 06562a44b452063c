"""Profiles: the census's walk, crediting each node with the occurrences that hold it.

Pairs are still tallied by cell, now for one candidate at a time, and a cell's pattern is looked up
once for its whole kind. A node that stands for twins gets the sum over them all. A *column* is a
pattern, or for orbits a pattern and a place in it. The first columns, which a walk meets early
because they are common, are dense; the others are in a hash table.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.hashing import ENTRY, home, probe
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, Record, link_from
from nx_motifs.kernels.machine import prefetch, times, wrap_add
from nx_motifs.kernels.walk.cache import Cache, key_base, learn, make_key, place_of
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, PAUSED, Walk, advance, dead, effort
from nx_motifs.kernels.walk.tally import (
    Tally,
    close_tally,
    counted_once,
    open_tally,
    pair_weights,
    scan,
    tally_steps,
)

_CELL = record(
    "column",  # the pattern's first
    "places",  # each node's place in the pattern, if orbits are wanted
    "kind_place",  # of the node of the kind at hand
    "other_place",  # of the node that it pairs with
    "pairs",  # how many there are so far
)
_STATE = record(
    "used",  # entries of `sparse`
    "room_needed",  # in `sparse`, for the open prefix
    "signs",  # negative once a sum has overflowed
    "queued",  # credits that have ever entered the queue
    "dense_used",  # cells of `dense` that are not 0
)
_QUEUE = 64


class Crediting(NamedTuple):
    """The credits, and what finding them needs beside the walk."""

    tally: Tally
    cells: Array  # by cell, for the kind at hand; link 0 stands for the unlinked pairs
    listed: Array  # the cells that have pairs
    width: int  # the columns of a pattern
    dense: Array  # by row and column
    sparse: Array  # the key is column << 32 | 1 << 31 | row, and the value is the credit
    queue: Array  # credits on their way into `sparse`
    state: Array
    graph_of: Array  # by node, if the rows are graphs that lie side by side; else empty


def make_crediting(tally: Tally, rows: int, width: int, graph_of: Array | None) -> Crediting:
    """Return empty credits."""
    return Crediting(
        tally=tally,
        cells=np.zeros(len(tally.cells), _CELL),
        listed=np.zeros(len(tally.cells), np.int64),
        width=width,
        dense=np.zeros((rows, 0), np.int64),
        sparse=np.zeros(4 * _QUEUE, ENTRY),
        queue=np.zeros(_QUEUE, ENTRY),
        state=np.zeros(1, _STATE),
        graph_of=np.zeros(0, np.uint32) if graph_of is None else graph_of,
    )


@step
def _settle(work: Crediting, item: Record) -> None:
    """Move one waiting credit into the hash table."""
    if item.key:
        entry = work.sparse[np.uint64(probe(work.sparse, item.key, home(work.sparse, item.key)))]
        work.state[0].used += entry.key == 0
        entry.key, entry.value, item.key = item.key, wrap_add(entry.value, item.value), 0
        work.state[0].signs |= entry.value | item.value


@step
def credit(work: Crediting, row: int, column: int, amount: int) -> None:
    """Add to a row's credit in a column."""
    if column < work.dense.shape[1]:
        cell = np.uint64(row), np.uint64(column)
        work.state[0].dense_used += work.dense[cell] == 0
        work.dense[cell] = total = wrap_add(work.dense[cell], amount)
        work.state[0].signs |= amount | total
    else:
        work.state[0].queued += 1
        item = work.queue[work.state[0].queued & _QUEUE - 1]
        _settle(work, item)
        item.key, item.value = column << 32 | 1 << 31 | row, amount
        prefetch(work.sparse, home(work.sparse, item.key))


@step
def look_up(layout: Layout, cache: Cache, work: Crediting, kind: int, cell: int) -> None:
    """Find the columns of the occurrences that a kind makes with a cell."""
    kinds = work.tally.kinds
    found = work.cells[np.uint64(cell)]
    kind_label, other_label = kinds[kind].label, kinds[cell >> layout.link_bits].label
    link = cell & (1 << layout.link_bits) - 1
    key = make_key(layout, cache, key_base(cache), kind_label, other_label, link)
    slot = probe(cache.entries, key, home(cache.entries, key))
    if cache.entries[slot].key != key:
        learn(layout, cache, key, slot)
    found.column = cache.entries[slot].value * work.width
    if len(cache.places):
        found.places = cache.places[slot]
    found.kind_place = place_of(found.places, layout.k - 2 + (kind_label < other_label))
    found.other_place = place_of(found.places, layout.k - 2 + (kind_label >= other_label))


@step
def note_pairs(
    layout: Layout, cache: Cache, work: Crediting, kind: int, cell: int, listed: int
) -> tuple[int, int]:
    """Move one candidate's pairs in a cell to its kind's. Return them, and the cells listed."""
    pairs = work.tally.cells[cell]
    work.tally.cells[cell] = 0
    found = work.cells[cell]
    if not found.pairs:
        look_up(layout, cache, work, kind, np.int64(cell))
        work.listed[listed] = cell
        listed += 1
    found.pairs += pairs
    return pairs, listed


@step
def take_pairs(layout: Layout, work: Crediting, kind: int, cell: int) -> int:
    """Return a kind's part of the pairs in a listed cell, and set them back to 0."""
    other = cell >> layout.link_bits
    link = cell & (1 << layout.link_bits) - 1
    pairs = counted_once(layout, kind, other, link, work.cells[cell].pairs)
    work.cells[cell].pairs = 0
    return pairs


@step
def _credit_prefix(
    layout: Layout, walk: Walk, cache: Cache, work: Crediting, cell: int, amount: int
) -> None:
    found = work.cells[np.uint64(cell)]
    order = cache.state[0].order
    if len(work.graph_of):
        credit(work, np.int64(work.graph_of[walk.levels[0].node]), found.column, amount)
        return
    for depth in range(layout.k - 2):
        column = found.column + place_of(found.places, place_of(order, depth))
        credit(work, walk.levels[depth].node, column, amount)


@step
def pair_up(graph: Graph, layout: Layout, walk: Walk, tally: Tally, node: int, count: int) -> int:
    """Fill the cells with one candidate's pairs, linked or not. Return how many are touched."""
    touched = scan(graph, layout, walk, tally, node, np.int64(0))
    copies = np.int64(graph.copies[node])
    for i in range(touched):
        tally.kinds[tally.touched[i] >> layout.link_bits].linked += tally.cells[tally.touched[i]]
    tally.kinds[walk.kinds[node]].linked += copies  # No node pairs with itself.
    for other in range(dead(layout) + 1, count):
        theirs = tally.kinds[np.uint64(other)]
        cell = np.uint64(other << layout.link_bits)
        tally.cells[cell] = pairs = copies * theirs.members - theirs.linked
        tally.touched[np.uint64(touched)], theirs.linked = cell, 0
        touched += pairs != 0
    return touched


@step
def _credit_outer(
    graph: Graph, layout: Layout, walk: Walk, work: Crediting, node: int, weight: int
) -> None:
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        target = graph.targets[arc]
        if np.int64(walk.kinds[target]) < dead(layout):
            cell = np.uint32(walk.kinds[target] << layout.link_bits | graph.links[arc])
            column = work.cells[cell].column + work.cells[cell].other_place
            credit(work, np.int64(target), column, times(weight, graph.copies[target]))


@step
def _credit_kind(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Crediting, kind: int, count: int
) -> None:
    """Credit a kind's nodes and their outer neighbours, and the prefix with the kind's part."""
    tally, weight, listed = work.tally, walk.levels[layout.k - 2].weight, 0
    node = tally.kinds[kind].head
    while node >= 0:
        for cell in tally.touched[: pair_up(graph, layout, walk, tally, node, count)]:
            pairs, listed = note_pairs(layout, cache, work, kind, cell, listed)
            if not len(work.graph_of):
                column = work.cells[cell].column + work.cells[cell].kind_place
                credit(work, node, column, times(weight, pairs))
        if not len(work.graph_of):
            _credit_outer(graph, layout, walk, work, node, times(weight, graph.copies[node]))
        node = np.int64(tally.following[node])
    for index in work.listed[:listed]:
        pairs = take_pairs(layout, work, kind, index)
        if pairs:
            _credit_prefix(layout, walk, cache, work, index, times(weight, pairs))


@step
def _credit_copies(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Crediting, count: int
) -> None:
    """Credit the occurrences that hold further copies of the prefix's last node."""
    once, twice = pair_weights(graph, walk)
    tally, last = work.tally, walk.levels[layout.k - 3].node
    for other in range(dead(layout) + 1, count + (twice != 0) if once else 0):
        cell = other << layout.link_bits | link_from(layout, tally.kinds[other].mask, layout.k - 3)
        look_up(layout, cache, work, count, cell)
        amount = times(once, tally.kinds[other].members) if other < count else twice
        _credit_prefix(layout, walk, cache, work, cell, amount)
        if len(work.graph_of):
            continue
        found = work.cells[cell]
        credit(work, last, found.column + found.kind_place, amount)
        node = tally.kinds[other].head if other < count else last
        while node >= 0:
            amount = times(once, graph.copies[node]) if other < count else twice
            credit(work, node, found.column + found.other_place, amount)
            node = np.int64(tally.following[node]) if other < count else -1


@step
def _arcs_of_candidates(graph: Graph, layout: Layout, walk: Walk) -> int:
    level, arcs = walk.levels[layout.k - 2], 0
    for i in range(level.at, level.end):
        arcs += degree(graph, np.int64(walk.candidates[i]))
    return arcs


@step
def open_next(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Crediting,
    each: int,
    all_pairs: bool,
) -> tuple[int, int, int]:
    """Take a step, and open the tally if the prefix is whole and there is room for its credits.

    Those are `each` for a candidate and a cell and, with `all_pairs`, one for two candidates.
    Return the status, the number of kinds if the tally is open and else 0, and the work.
    """
    size = layout.k - 2
    depth = size if walk.state[0].pending else advance(graph, layout, walk, size)
    steps = effort(graph, walk, max(depth, 1))
    if depth < size:
        return PAUSED if depth else DONE, 0, steps
    count = open_tally(graph, layout, walk, cache, work.tally, np.int64(0), np.int64(1 << 62))
    arcs = _arcs_of_candidates(graph, layout, walk)
    candidates = walk.levels[size].end - walk.levels[size].at
    most = candidates * count + 2 * arcs
    state = work.state[0]
    state.room_needed = most * each + _QUEUE
    if all_pairs:  # Hubs come first, so the dense columns take most of those pairs.
        state.room_needed += min(candidates, len(work.dense) - work.dense.shape[1]) ** 2 // 2
    if count == 0 or state.used + state.room_needed > len(work.sparse) // 2:
        walk.state[0].pending = 1
        return FULL, 0, steps
    walk.state[0].steps += np.int64(tally_steps(2, arcs, count - dead(layout) - 1))
    return PAUSED, count, steps + 2 * most


@step
def finish(work: Crediting, status: int) -> int:
    """Empty the queue, and return why a kernel stopped."""
    for i in range(_QUEUE):
        _settle(work, work.queue[i])
    return OVERFLOW if work.state[0].signs < 0 else status


@kernel
def credit_nodes(graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Crediting) -> int:
    """Add to the credits for a while, and return why it stopped."""
    done = 0
    status = PAUSED
    while done < SLICE and status == PAUSED:
        status, count, steps = open_next(graph, layout, walk, cache, work, layout.k, False)
        done += steps
        if not count:
            continue
        for kind in range(dead(layout) + 1, count):
            _credit_kind(graph, layout, walk, cache, work, kind, count)
        _credit_copies(graph, layout, walk, cache, work, count)
        close_tally(layout, walk)
    return finish(work, status)


@kernel
def list_credits(
    dense: Array, used: int, sparse: Array, nodes: Array, columns: Array, amounts: Array
) -> int:
    """Write the credits that are not 0, and return how many. There must be room for one more."""
    at = np.uint64(0)
    for node in range(len(dense)):
        for column in range(min(used, dense.shape[1])):
            nodes[at], columns[at], amounts[at] = node, column, dense[node, column]
            at += np.uint64(dense[node, column] != 0)
    for entry in sparse:
        nodes[at], columns[at], amounts[at] = entry.key & 0x7FFFFFFF, entry.key >> 32, entry.value
        at += np.uint64(entry.key != 0)
    return np.int64(at)
