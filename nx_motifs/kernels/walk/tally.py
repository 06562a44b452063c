"""The last nodes of an occurrence, tallied instead of enumerated.

Candidates with one mask are one *kind*. Kinds below `dead` are the outer nodes, by colour; those
above it are the candidates. A *cell* is a kind and a link. Scanning the rows of one kind's nodes
counts its linked pairs by cell, and its unlinked pairs are a product of two sizes less those.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.hashing import GOLDEN
from nx_motifs.kernels.jit import record, step
from nx_motifs.kernels.layout import Layout, offset
from nx_motifs.kernels.machine import shift_down, wrap_mul
from nx_motifs.kernels.table import room
from nx_motifs.kernels.walk.cache import Cache, has_room, label, open_prefix
from nx_motifs.kernels.walk.esu import Walk, dead, one_more

_KIND = record(
    "mask",  # the links to the prefix that its nodes share
    "label",  # that mask, as the cache knows it
    "lane",  # that label's column in the shortcuts
    "members",  # its nodes, twins included
    "head",  # the first of them; see `Tally.following`
    "linked",  # its linked pairs with the kind being scanned
)
_LOOKUP_BITS = 16


class Tally(NamedTuple):
    """Scratch space. Between prefixes, the live cells and each kind's `linked` are all 0."""

    kinds: Array
    following: Array  # node -> the next node of its kind, or -1
    lookup: Array  # mask -> the kind that it last had; a stale answer only splits a kind in two
    cells: Array
    touched: Array  # the cells that are not 0


def make_tally(layout: Layout, n: int, max_degree: int) -> Tally:
    """Return scratch space for graphs of at most `n` nodes and at most this degree."""
    bits = layout.color_bits + (layout.k - 2) * layout.link_bits
    most = min(n, (layout.k - 2) * max_degree, 1 << bits if bits <= _LOOKUP_BITS else n)
    kinds = np.zeros(most + layout.n_colors + 3, _KIND)
    kinds["mask"][: layout.n_colors] = kinds["label"][: layout.n_colors] = np.arange(
        layout.n_colors
    )
    cells = np.zeros((len(kinds), 1 << layout.link_bits), np.int64)
    cells[layout.n_colors] = 1  # The dead kind's are never 0, so they never count as touched.
    lookup = np.zeros(1 << min(bits, _LOOKUP_BITS), np.uint32)
    return Tally(
        kinds, np.zeros(n, np.int32), lookup, cells.ravel(), np.zeros(cells.size, np.uint32)
    )


@step
def _fresh_candidates(walk: Walk) -> tuple[int, int]:
    """Return the range of the candidates, without further copies of the prefix's last node."""
    size = walk.state[0].depth
    level = walk.levels[np.uint64(size)]
    again = walk.candidates[np.uint64(level.at)] == walk.levels[np.uint64(size - 1)].node
    return level.at + again, level.end


@step
def sort_candidates(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, tally: Tally, has_shape: bool
) -> int:
    """Sort the candidates into kinds, and return the number of all kinds.

    The prefix is opened in the cache too, if that `has_shape`: room for one more.
    """
    kinds = tally.kinds
    count = dead(layout) + 1
    # A narrow mask is its own slot, and a wide one is hashed.
    factor = 1 << 64 - _LOOKUP_BITS if offset(layout, cache.prefix) <= _LOOKUP_BITS else GOLDEN
    if has_shape:  # This comes first, so that its loads run while the candidates are sorted.
        open_prefix(layout, cache, walk)
    begin, end = _fresh_candidates(walk)
    for i in range(begin, end):
        node = walk.candidates[np.uint64(i)]
        mask = walk.masks[node]
        slot = np.uint64(shift_down(wrap_mul(mask, factor), 64 - _LOOKUP_BITS))
        known = tally.lookup[slot]
        new = (np.int64(known) >= count) | (kinds[known].mask != mask)
        kind = np.uint32(count if new else np.int64(known))
        kinds[np.uint64(count)].members, kinds[np.uint64(count)].head = 0, -1
        count += new
        tally.lookup[slot] = walk.kinds[node] = kind
        tally.following[node] = kinds[kind].head
        kinds[kind].mask, kinds[kind].head = mask, node
        kinds[kind].members += graph.copies[node]
    return count


@step
def has_copies(graph: Graph, walk: Walk) -> bool:
    """Tell whether the prefix's last node stands for twins."""
    return graph.copies[np.uint64(walk.levels[np.uint64(walk.state[0].depth - 1)].node)] > 1


@step
def label_kinds(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, tally: Tally, count: int
) -> None:
    """Label the kinds. The row after them is for further copies of the prefix's last node."""
    tally.kinds[np.uint64(count)].mask = walk.levels[np.uint64(cache.prefix - 1)].mask
    for i in range(0 if cache.wide else dead(layout) + 1, count + has_copies(graph, walk)):
        kind = tally.kinds[np.uint64(i)]
        kind.label = label(layout, cache, kind.mask)


@step
def open_tally(
    graph: Graph, layout: Layout, walk: Walk, cache: Cache, tally: Tally, queued: int, queue: int
) -> int:
    """Sort and label the candidates of a prefix of k - 2 nodes. Return the number of all kinds.

    If the cache or a `queue` of keys lacks room, mark the prefix as pending and return 0.
    """
    has_shape = room(cache.shapes) >= 2
    count = sort_candidates(graph, layout, walk, cache, tally, has_shape)
    linked = min(count * count << layout.link_bits, len(graph.targets))
    walk.state[0].room_needed = keys = count * (count + 2) // 2 + linked + 2 + queued
    walk.state[0].pending = keys > queue or not (has_shape and has_room(cache, keys, keys))
    if walk.state[0].pending:
        return 0
    label_kinds(graph, layout, walk, cache, tally, count)
    return count


@step
def tally_steps(tallied: int, arcs: int, kinds: int) -> float:
    """Return the cost of a prefix, in arcs, from the arcs that its tally scans and its kinds."""
    return arcs + (80 + 2.0 * kinds**2 if tallied == 2 else 240 + 3.0 * kinds**3)


@step
def close_tally(layout: Layout, walk: Walk) -> None:
    """Give the candidates back to the walk."""
    begin, end = _fresh_candidates(walk)
    for i in range(begin, end):
        walk.kinds[walk.candidates[np.uint64(i)]] = dead(layout)


@step
def scan(graph: Graph, layout: Layout, walk: Walk, tally: Tally, node: int, touched: int) -> int:
    """Add a node's linked pairs to the cells. Return the new number of touched cells."""
    copies = np.int64(graph.copies[node])
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        target = graph.targets[arc]
        cell = np.uint32(walk.kinds[target] << layout.link_bits | graph.links[arc])
        before = tally.cells[cell]
        tally.touched[np.uint64(touched)] = cell
        touched += before == 0
        tally.cells[cell] = before + copies * graph.copies[target]
    return touched


@step
def counted_once(layout: Layout, kind: int, other: int, link: int, pairs: int) -> int:
    """Return a kind's part of the pairs in a cell: two candidates see each other from both ends."""
    back = np.int64(layout.reverse[np.uint64(link)])
    mine = (other < kind) | (other == kind) & (link <= back)
    return (pairs >> ((other == kind) & (link == back))) * mine


@step
def copy_weights(graph: Graph, walk: Walk) -> tuple[int, int, int]:
    """Return the prefix's weight with one more copy of its last node, with two, and with three."""
    size = walk.state[0].depth
    last = walk.levels[np.uint64(size - 1)]
    taken = last.copy_number
    left = graph.copies[np.uint64(last.node)] - taken
    if left == 0:
        return 0, 0, 0
    once = one_more(walk.levels[np.uint64(size)].weight, left, taken + 1)
    twice = one_more(once, left - 1, taken + 2) if left > 1 else 0
    return once, twice, one_more(twice, left - 2, taken + 3) if left > 2 else 0


@step
def pair_weights(graph: Graph, walk: Walk) -> tuple[int, int]:
    """Return the first two `copy_weights`, where two nodes are tallied."""
    once, twice, _ = copy_weights(graph, walk)
    size = walk.state[0].depth
    connected = walk.levels[np.uint64(size - 1)].copy_number < size  # The root's copies are not.
    return once, twice * connected
