"""The census from prefixes of k - 3 nodes, whose last three nodes are tallied.

Three live nodes with some of their links are a *copy*, which need not be induced. So copies
factorise: three candidates are a product of kinds, an edge and a candidate are the product of a
cell and a kind, and the wedges at a node are products of its cells. Only triangles are met one by
one. Copies are summed by key, and `induced` turns those sums into counts of patterns.

A key spells the prefix's shape, three labels and three links, in whatever order they were met. Its
bit `FIXED` says that the first node's links are all that it has, so that only the third link counts
as a copy's. That serves for twins of the prefix's last node, whose links the masks tell.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree
from nx_motifs.kernels.hashing import ENTRY, HashedSums, add_items, make_sums, spare
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, link_from
from nx_motifs.kernels.machine import times
from nx_motifs.kernels.table import room
from nx_motifs.kernels.walk.cache import Cache, key_base
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, PAUSED, Walk, advance, dead, effort
from nx_motifs.kernels.walk.tally import (
    Tally,
    close_tally,
    copy_weights,
    counted_once,
    label_kinds,
    sort_candidates,
    tally_steps,
)
from nx_motifs.kernels.walk.triangles import NodeTriangles, spell_links

FIXED = 1 << 62
SUM_BITS = 58  # A key's sum may have so many, so that those of all its orders add up to a count.
_QUEUE = 256
_STATE = record(
    "queued",  # the keys that wait
    "summed",  # those of them that are in the sums already
    "queue_needed",  # for the open prefix
)


class Triples(NamedTuple):
    """What `count_triples` needs beside the walk. Its scratch space is 0 between prefixes."""

    tally: Tally
    triangles: NodeTriangles
    edges: Array  # by cell: the linked pairs of the kind at hand
    linked: Array  # the cells of `edges` that are not 0
    frontier: Array  # the outer neighbours of the candidates
    in_frontier: Array  # by node
    queue: Array  # of keys and amounts
    sums: HashedSums
    state: Array


def make_triples(tally: Tally, triangles: NodeTriangles) -> Triples:
    """Return the scratch space, with no sums yet."""
    n = len(tally.following)
    return Triples(
        tally,
        triangles,
        edges=np.zeros(len(tally.cells), np.int64),
        linked=np.zeros(len(tally.cells), np.uint32),
        frontier=np.zeros(n + 1, np.uint32),
        in_frontier=np.zeros(n, np.uint8),
        queue=np.zeros(8 * _QUEUE, ENTRY),
        sums=make_sums(8 * _QUEUE),
        state=np.zeros(1, _STATE),
    )


@step
def spell_labels(layout: Layout, cache: Cache, first: int, second: int, third: int) -> int:
    """Return the part of a key that three labels make."""
    bits = cache.label_bits
    return ((first << bits | second) << bits | third) << 3 * layout.link_bits


@step
def _put(work: Triples, queued: int, key: int, amount: int) -> int:
    """Queue a key. The length that is returned goes on growing when the queue is full."""
    item = work.queue[np.uint64(min(queued, len(work.queue) - 1))]
    item.key, item.value = key, amount
    return queued + (amount != 0)


@step
def _as_second(layout: Layout, cache: Cache, tally: Tally, cell: int) -> int:
    """Return the part of a key that a cell makes, if its kind is the second node."""
    label = tally.kinds[np.uint64(cell >> layout.link_bits)].label
    link = cell & (1 << layout.link_bits) - 1
    return (label << cache.label_bits + layout.link_bits | link) << 2 * layout.link_bits


@step
def _as_third(layout: Layout, tally: Tally, cell: int) -> int:
    label = tally.kinds[np.uint64(cell >> layout.link_bits)].label
    link = cell & (1 << layout.link_bits) - 1
    return (label << 2 * layout.link_bits | link) << layout.link_bits


@step
def _twin_as_first(
    layout: Layout, cache: Cache, tally: Tally, count: int, second_mask: int, third_mask: int
) -> int:
    """Return the part of a key that a twin of the prefix's last node makes, with its links."""
    last = layout.k - 4
    links = spell_links(
        layout, link_from(layout, second_mask, last), link_from(layout, third_mask, last), 0
    )
    return FIXED | spell_labels(layout, cache, tally.kinds[np.uint64(count)].label, 0, 0) | links


@step
def _scan(graph: Graph, layout: Layout, walk: Walk, tally: Tally, node: int, least: int) -> int:
    """Count a node's live neighbours by cell. List the cells from `least` up; return how many."""
    touched = 0
    for arc in range(graph.offsets[np.uint64(node)], graph.offsets[np.uint64(node + 1)]):
        target = graph.targets[arc]
        cell = np.uint32(walk.kinds[target] << layout.link_bits | graph.links[arc])
        before = tally.cells[cell]
        tally.touched[np.uint64(touched)] = cell
        touched += (before == 0) & (np.int64(cell) >= least)
        tally.cells[cell] = before + graph.copies[target]
    return touched


@step
def _widen_frontier(
    graph: Graph, layout: Layout, walk: Walk, work: Triples, node: int, size: int
) -> int:
    for arc in range(graph.offsets[np.uint64(node)], graph.offsets[np.uint64(node + 1)]):
        target = graph.targets[arc]
        is_outer = np.int64(walk.kinds[target]) < dead(layout)
        work.frontier[np.uint64(size)] = target
        size += is_outer > work.in_frontier[target]
        work.in_frontier[target] = is_outer
    return size


@step
def _put_wedges(
    layout: Layout,
    cache: Cache,
    work: Triples,
    queued: int,
    centre: tuple[int, int],
    touched: int,
    unlisted: int,
) -> int:
    """Queue the wedges at a scanned node that have a listed cell, and empty the cells.

    `centre` is the key so far and its weight. The cells before `unlisted` are not listed.
    """
    (key, weight), tally = centre, work.tally
    for i in range(touched):
        cell = np.int64(tally.touched[np.uint64(i)])
        count = tally.cells[np.uint64(cell)]
        tally.cells[np.uint64(cell)] = 0
        with_second = key | _as_second(layout, cache, tally, cell)
        amount = times(weight, count * (count - 1) >> 1)
        queued = _put(work, queued, with_second | _as_third(layout, tally, cell), amount)
        for j in range(i + 1, touched):
            other = np.int64(tally.touched[np.uint64(j)])
            amount = times(weight, count * tally.cells[np.uint64(other)])
            queued = _put(work, queued, with_second | _as_third(layout, tally, other), amount)
        for other in range(1, unlisted):
            amount = times(weight, count * tally.cells[np.uint64(other)])
            queued = _put(work, queued, with_second | _as_third(layout, tally, other), amount)
            tally.cells[np.uint64(other)] *= i + 1 < touched  # A loop for this becomes a slow call.
    return queued


@step
def _put_triangles(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Triples,
    queued: int,
    centre: tuple[int, int],
    node: int,
) -> int:
    """Queue the live triangles of which a node is the first candidate."""
    key, weight = centre
    offsets, kinds, gone = work.triangles.offsets, work.tally.kinds, dead(layout)
    for i in range(offsets[np.uint64(node)], offsets[np.uint64(node + 1)]):
        corner = work.triangles.corners[np.uint64(i)]
        v, w = corner.second, corner.third
        second, third = np.int64(walk.kinds[v]), np.int64(walk.kinds[w])
        has_second = (second < gone) | (second > gone) & (np.int64(v) > node)
        has_third = (third < gone) | (third > gone) & (np.int64(w) > node)
        copies = np.int64(graph.copies[v]) * graph.copies[w] * (has_second & has_third)
        labels = spell_labels(
            layout, cache, 0, kinds[np.uint64(second)].label, kinds[np.uint64(third)].label
        )
        queued = _put(work, queued, key | labels | corner.links, times(weight, copies))
    return queued


@step
def _put_edges(
    layout: Layout,
    cache: Cache,
    work: Triples,
    queued: int,
    prefix: tuple[int, int, int],
    kind: int,
    n_linked: int,
    once: int,
) -> int:
    """Queue a kind's edges, each with every other candidate and with a twin. Empty `edges`."""
    base, weight, count = prefix
    kinds = work.tally.kinds
    mine = kinds[np.uint64(kind)]
    for i in range(n_linked):
        cell = work.linked[np.uint64(i)]
        other, link = (
            np.int64(cell >> layout.link_bits),
            np.int64(cell) & (1 << layout.link_bits) - 1,
        )
        edges = counted_once(layout, kind, other, link, work.edges[cell])
        work.edges[cell] = 0
        if not edges:
            continue
        theirs = kinds[np.uint64(other)]
        key = base | spell_labels(layout, cache, 0, mine.label, theirs.label) | link
        amount = times(weight, edges)
        for j in range(dead(layout) + 1, count):
            first = kinds[np.uint64(j)]
            members = first.members - (j == kind) - (j == other)
            queued = _put(
                work,
                queued,
                key | spell_labels(layout, cache, first.label, 0, 0),
                times(amount, members),
            )
        if once:
            key |= _twin_as_first(layout, cache, work.tally, count, mine.mask, theirs.mask)
            queued = _put(work, queued, key, times(once, edges))
    return queued


@step
def _put_candidates(
    layout: Layout,
    cache: Cache,
    work: Triples,
    queued: int,
    prefix: tuple[int, int, int],
    kind: int,
    once: int,
) -> int:
    """Queue the triples of candidates whose latest kind is `kind`, and such pairs with a twin."""
    base, weight, count = prefix
    kinds = work.tally.kinds
    mine = kinds[np.uint64(kind)]
    for other in range(dead(layout) + 1, kind + (mine.members > 1)):
        theirs = kinds[np.uint64(other)]
        same = other == kind
        pairs = mine.members * (theirs.members - same) >> same
        key = base | spell_labels(layout, cache, 0, theirs.label, mine.label)
        amount = times(weight, pairs)
        for j in range(dead(layout) + 1, other):
            first = kinds[np.uint64(j)]
            queued = _put(
                work,
                queued,
                key | spell_labels(layout, cache, first.label, 0, 0),
                times(amount, first.members),
            )
        ordered = times(pairs, theirs.members - 1 - same)
        triples = ordered if ordered <= 0 else ordered // 3 if same else ordered >> 1
        queued = _put(
            work,
            queued,
            key | spell_labels(layout, cache, theirs.label, 0, 0),
            times(weight, triples),
        )
        if once:
            key |= _twin_as_first(layout, cache, work.tally, count, theirs.mask, mine.mask)
            queued = _put(work, queued, key, times(once, pairs))
    return queued


@step
def _put_twins(
    layout: Layout,
    cache: Cache,
    work: Triples,
    queued: int,
    prefix: tuple[int, int, int],
    weights: tuple[int, int, int],
) -> int:
    """Queue the triples that hold two or three twins of the prefix's last node."""
    (base, _, count), (_, twice, thrice), kinds = prefix, weights, work.tally.kinds
    twin = kinds[np.uint64(count)].label
    for i in range(dead(layout) + 1, count + 1):
        first = kinds[np.uint64(i)]
        back = np.int64(layout.reverse[link_from(layout, first.mask, layout.k - 4)])
        key = (
            base
            | FIXED
            | spell_labels(layout, cache, first.label, twin, twin)
            | spell_links(layout, back, back, 0)
        )
        queued = _put(work, queued, key, times(twice, first.members) if i < count else thrice)
    return queued


@step
def _put_prefix(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Triples, queued: int, count: int
) -> tuple[int, int]:
    """Queue all copies of the open prefix. Return the queue's length, and the arcs seen."""
    tally = work.tally
    base = key_base(cache)
    weight = walk.levels[np.uint64(layout.k - 3)].weight
    weights = copy_weights(graph, walk)
    prefix = base, weight, count
    once = weights[0]  # with one twin of the last node
    n_frontier = arcs = 0
    for kind in range(dead(layout) + 1, count):
        key = base | spell_labels(layout, cache, tally.kinds[np.uint64(kind)].label, 0, 0)
        node = tally.kinds[np.uint64(kind)].head
        n_linked = 0
        while node >= 0:
            copies = np.int64(graph.copies[np.uint64(node)])
            centre = key, times(weight, copies)
            touched = _scan(graph, layout, walk, tally, node, np.int64(0))
            n_frontier = _widen_frontier(graph, layout, walk, work, node, n_frontier)
            for i in range(touched):
                cell = tally.touched[np.uint64(i)]
                work.linked[np.uint64(n_linked)] = cell
                n_linked += work.edges[cell] == 0
                work.edges[cell] += copies * tally.cells[cell]
            queued = _put_wedges(layout, cache, work, queued, centre, touched, np.int64(0))
            queued = _put_triangles(graph, layout, walk, cache, work, queued, centre, node)
            arcs += degree(graph, node)
            node = np.int64(tally.following[np.uint64(node)])
        queued = _put_edges(layout, cache, work, queued, prefix, kind, n_linked, once)
        queued = _put_candidates(layout, cache, work, queued, prefix, kind, once)
    for i in range(n_frontier):
        outer = work.frontier[np.uint64(i)]
        work.in_frontier[outer] = 0
        key = base | spell_labels(layout, cache, tally.kinds[walk.kinds[outer]].label, 0, 0)
        centre = key, times(weight, graph.copies[outer])
        outer_cells = dead(layout) << layout.link_bits
        touched = _scan(graph, layout, walk, tally, np.int64(outer), outer_cells)
        queued = _put_wedges(layout, cache, work, queued, centre, touched, outer_cells)
        arcs += degree(graph, np.int64(outer))
    if weights[1]:
        queued = _put_twins(layout, cache, work, queued, prefix, weights)
    return queued, arcs


@step
def _sum_queue(work: Triples) -> int:
    """Move the queue into the sums, as far as they have room. They are `FULL` from half full."""
    state = work.state[0]
    while state.summed < state.queued:
        end = min(state.queued, state.summed + spare(work.sums))
        if end < min(state.queued, state.summed + _QUEUE):
            return FULL
        if add_items(work.sums, work.queue, state.summed, end) >> SUM_BITS:
            return OVERFLOW
        state.summed = end
    state.summed = state.queued = 0
    return FULL if 2 * spare(work.sums) < work.sums.capacity else PAUSED


@kernel
def count_triples(graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Triples) -> int:
    """Add to the sums for a while, and return why it stopped.

    The queue is empty then, unless the sums had no room for it.
    """
    size, state = layout.k - 3, work.state[0]
    done = 0
    status = PAUSED
    while True:
        stops = status != PAUSED or done >= SLICE
        if stops or state.queued >= _QUEUE or state.summed:
            done += state.queued
            summing = _sum_queue(work)
            if summing != PAUSED:
                return summing
            if stops:
                return status
        depth = size if walk.state[0].pending else advance(graph, layout, walk, size)
        done += effort(graph, walk, max(depth, 1))
        if depth < size:
            status = PAUSED if depth else DONE
            continue
        has_shape = room(cache.shapes) >= 2
        count = sort_candidates(graph, layout, walk, cache, work.tally, has_shape)
        walk.state[0].room_needed = count + 1
        fits = has_shape and (not cache.wide or room(cache.labels) > count)
        if fits:
            label_kinds(graph, layout, walk, cache, work.tally, count)
            queued, arcs = _put_prefix(graph, layout, walk, cache, work, state.queued, count)
            fits = queued < len(work.queue)
            state.queue_needed = queued + 1
            state.queued = queued if fits else state.queued
            done += arcs
            walk.state[0].steps += np.int64(tally_steps(3, arcs, count - dead(layout) - 1)) * fits
        close_tally(layout, walk)
        walk.state[0].pending = not fits
        status = PAUSED if fits else FULL
