"""The walk of `credit`, crediting pairs of nodes with the occurrences that hold both.

By edge, a row is a linked pair, and a column for orbits has the places of both its ends. For one
pattern's adjacency matrix, every pair counts: its later node is the row, and the earlier one the
column. Unlinked pairs of candidates must then be met one by one, if they make that pattern.

A *position* is a level of the walk; the two nodes that are tallied take the last two.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, first_arc_from
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Layout, Record, link_from
from nx_motifs.kernels.machine import times
from nx_motifs.kernels.walk.cache import Cache, place_of
from nx_motifs.kernels.walk.credit import (
    Crediting,
    credit,
    finish,
    look_up,
    note_pairs,
    open_next,
    pair_up,
    take_pairs,
)
from nx_motifs.kernels.walk.esu import PAUSED, Walk, dead
from nx_motifs.kernels.walk.tally import close_tally, pair_weights

WANTED = 0  # the number of the pattern whose adjacency matrix is counted


class Pairing(NamedTuple):
    """What `credit_pairs` needs beside `Crediting`."""

    by_edge: bool  # If not, it counts an adjacency matrix.
    pair_of: Array  # by arc: its row
    nodes: Array  # by position
    rows: Array  # by two positions, the later first: that pair's row, or -1 if it gets no credit
    neighbour_of: Array  # by node: one of its neighbours, plus one


def make_pairing(k: int, n: int, pair_of: Array | None) -> Pairing:
    """Return scratch space for counting by edge or, without `pair_of`, an adjacency matrix."""
    rows = np.zeros(0, np.uint32) if pair_of is None else pair_of
    nodes = np.zeros(k, np.int64)
    return Pairing(
        pair_of is not None, rows, nodes, np.zeros((k, k), np.int64), np.zeros(n, np.uint32)
    )


@step
def _put(graph: Graph, pairing: Pairing, position: int, node: int) -> None:
    """Put a node at a position, and find the rows of its pairs with the earlier positions."""
    pairing.nodes[position] = node
    for earlier in range(position):
        row = later = max(node, pairing.nodes[earlier])
        if pairing.by_edge:
            other = min(node, pairing.nodes[earlier])
            arc = first_arc_from(graph, later, other)
            is_linked = arc < graph.offsets[later + 1] and graph.targets[arc] == other
            row = np.int64(pairing.pair_of[arc]) if is_linked else -1
        pairing.rows[position, earlier] = row


@step
def _place(layout: Layout, cache: Cache, found: Record, position: int) -> int:
    """Return the place in the pattern of the node at a position, or 0 if orbits are not wanted."""
    if position < layout.k - 2:
        return place_of(found.places, place_of(cache.state[0].order, position))
    return found.kind_place if position == layout.k - 2 else found.other_place


@step
def _credit_position(
    layout: Layout,
    cache: Cache,
    work: Crediting,
    pairing: Pairing,
    found: Record,
    position: int,
    earlier: tuple[int, int],
    amount: int,
) -> None:
    """Credit the pairs of one position with a range of `earlier` ones."""
    node = pairing.nodes[position]
    place = _place(layout, cache, found, position)
    for other in range(earlier[0], earlier[1]):
        row = pairing.rows[position, other]
        column = min(node, pairing.nodes[other])
        if pairing.by_edge:
            theirs = _place(layout, cache, found, other)
            places = place * layout.k + theirs if column == node else theirs * layout.k + place
            column = found.column + places
        if row >= 0 and (pairing.by_edge or found.column == WANTED):
            credit(work, row, column, amount)


@step
def _credit_links(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Crediting, pairing: Pairing
) -> None:
    """Credit the pairs that the candidate at hand makes with its neighbours, each once."""
    last = layout.k - 1
    node = pairing.nodes[last - 1]
    weight = times(walk.levels[last - 1].weight, graph.copies[node])
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        target = np.int64(graph.targets[arc])
        kind = np.int64(walk.kinds[target])
        pairing.neighbour_of[target] = node + 1
        is_outer = kind < dead(layout)
        if not (is_outer or (kind > dead(layout) and target < node)):
            continue
        found = work.cells[np.uint64(kind << layout.link_bits | graph.links[arc])]
        first = last - 1
        if pairing.by_edge:
            pairing.nodes[last] = target
            pairing.rows[last, first] = pairing.pair_of[arc]
        elif found.column == WANTED:
            _put(graph, pairing, last, target)
            first = 0 if is_outer else first  # A candidate meets the prefix in its own turn.
        amount = times(weight, graph.copies[target])
        _credit_position(layout, cache, work, pairing, found, last, (first, last), amount)


@step
def _credit_unlinked(
    graph: Graph, layout: Layout, walk: Walk, work: Crediting, pairing: Pairing, kind: int
) -> int:
    """Credit the candidate at hand with each earlier one of a kind that it has no link to."""
    node = pairing.nodes[layout.k - 2]
    weight = walk.levels[layout.k - 2].weight
    copies = np.int64(graph.copies[node])
    other = work.tally.kinds[kind].head
    steps = 0
    while other >= 0:
        pairs = copies * graph.copies[other] if other < node else copies * (copies - 1) >> 1
        if other <= node and pairs and pairing.neighbour_of[other] != node + 1:
            credit(work, node, other, times(weight, pairs))
        other = np.int64(work.tally.following[other])
        steps += 1
    return steps


@step
def _credit_prefix(
    layout: Layout,
    cache: Cache,
    work: Crediting,
    pairing: Pairing,
    found: Record,
    size: int,
    amount: int,
) -> None:
    """Credit all pairs among the first `size` positions."""
    for position in range(1, size):
        _credit_position(layout, cache, work, pairing, found, position, (0, position), amount)


@step
def _credit_kind(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Crediting,
    pairing: Pairing,
    kind: int,
    count: int,
) -> int:
    """Credit the pairs that hold a node of one kind, and the prefix's. Return the extra steps."""
    size = layout.k - 2
    weight = walk.levels[size].weight
    listed = steps = 0
    node = work.tally.kinds[kind].head
    while node >= 0:
        _put(graph, pairing, size, node)
        touched = pair_up(graph, layout, walk, work.tally, node, count)
        for cell in work.tally.touched[:touched]:
            pairs, listed = note_pairs(layout, cache, work, kind, cell, listed)
            amount = times(weight, pairs)
            _credit_position(
                layout, cache, work, pairing, work.cells[cell], size, (0, size), amount
            )
        _credit_links(graph, layout, walk, cache, work, pairing)
        for cell in work.tally.touched[: touched * (not pairing.by_edge)]:
            other = np.int64(cell) >> layout.link_bits
            if cell == other << layout.link_bits and work.cells[cell].column == WANTED:
                steps += _credit_unlinked(graph, layout, walk, work, pairing, other)
        node = np.int64(work.tally.following[node])
    for cell in work.listed[:listed]:
        amount = times(weight, take_pairs(layout, work, kind, cell))
        if amount:
            _credit_prefix(layout, cache, work, pairing, work.cells[cell], size, amount)
    return steps


@step
def _credit_copies(
    graph: Graph,
    layout: Layout,
    walk: Walk,
    cache: Cache,
    work: Crediting,
    pairing: Pairing,
    count: int,
) -> None:
    """Credit the occurrences that hold further copies of the prefix's last node."""
    once, twice = pair_weights(graph, walk)
    tally = work.tally
    size = layout.k - 2
    last = pairing.nodes[size - 1]
    for other in range(dead(layout) + 1, count + (twice != 0) if once else 0):
        cell = other << layout.link_bits | link_from(layout, tally.kinds[other].mask, size - 1)
        look_up(layout, cache, work, count, cell)
        found = work.cells[cell]
        _put(graph, pairing, size, last)
        amount = times(once, tally.kinds[other].members) if other < count else twice
        _credit_prefix(layout, cache, work, pairing, found, size + 1, amount)
        node = tally.kinds[other].head if other < count else last
        while node >= 0:
            _put(graph, pairing, size + 1, node)
            amount = times(once, graph.copies[node]) if other < count else twice
            _credit_position(layout, cache, work, pairing, found, size + 1, (0, size + 1), amount)
            node = np.int64(tally.following[node]) if other < count else -1


@kernel
def credit_pairs(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, work: Crediting, pairing: Pairing
) -> int:
    """Add to the credits for a while, and return why it stopped."""
    done = 0
    status = PAUSED
    pairs = layout.k * layout.k // 2
    while done < SLICE and status == PAUSED:
        status, count, steps = open_next(
            graph, layout, walk, cache, work, pairs, not pairing.by_edge
        )
        done += steps
        if not count:
            continue
        for position in range(layout.k - 2):
            _put(graph, pairing, position, walk.levels[position].node)
        for kind in range(dead(layout) + 1, count):
            done += _credit_kind(graph, layout, walk, cache, work, pairing, kind, count)
        _credit_copies(graph, layout, walk, cache, work, pairing, count)
        close_tally(layout, walk)
    return finish(work, status)
