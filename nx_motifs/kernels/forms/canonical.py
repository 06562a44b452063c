"""A canonical form for graphs of up to 16 nodes: equal masks if and only if isomorphic.

Each node's *hue* is hashed with its neighbours' hues until the hues order the nodes. Twins, which
an automorphism swaps, may stay tied. Any other tie is broken in every possible way, and the order
with the greatest masks wins. Two orders with equal masks reveal an automorphism, and the search
jumps back to where they parted. A collision of hashes can only add a tie, never merge two graphs.

The form is internal and may change between releases; `standard` has the one that users see.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import GOLDEN, stir
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.layout import Layout, color_of, first_link, link_from, offset, pack, unpack
from nx_motifs.kernels.machine import LANES, count_bits, lanes_below, lowest_bit, wrap_add, wrap_mul

_LAST_HUE = (1 << 63) - 1
_EDGE = record(
    "tail",  # the earlier node
    "head",  # the later one
    "link",  # from tail to head
    "back",  # from head to tail
    "pull",  # a hash of the link
    "push",  # a hash of the link back
)
_CHOICES, _CHOSEN, _BEST_CHOSEN = range(3)  # the rows of Form.path


class Form(NamedTuple):
    """The input, the result and the scratch space of `canonize`."""

    masks: Array  # in
    best: Array  # out: the canonical masks
    place: Array  # out: each node's position in them
    orbit: Array  # out, if it began as 0, 1, 2, ...: joined by each automorphism that was met
    code: Array  # for callers, to pack masks into
    edges: Array
    edges_before: Array  # node -> the number of edges among earlier nodes
    rows: Array  # like masks, but with the links from all nodes
    hue: Array
    stirred: Array
    rank: Array
    trial: Array
    saved: Array  # the hues at each level of the search
    path: Array


def make_form() -> Form:
    """Return a form for one thread."""
    masks, best, place, orbit, code, before, rows, hue, stirred, rank, trial = np.zeros(
        (11, 2 * LANES), np.int64
    )
    edges = np.zeros(LANES * LANES // 2, _EDGE)
    saved, path = np.zeros((LANES, LANES), np.int64), np.zeros((3, LANES), np.int64)
    return Form(
        masks, best, place, orbit, code, edges, before, rows, hue, stirred, rank, trial, saved, path
    )


@step
def read_edges(layout: Layout, form: Form, first: int, size: int) -> None:
    """List the edges of `form.masks`. Those among the nodes before `first` are listed already."""
    count = form.edges_before[first]
    for head in range(first, size):
        rest = form.masks[head] >> layout.color_bits << layout.color_bits
        while rest:
            tail, link, rest = first_link(layout, rest)
            edge = form.edges[count]
            back = np.int64(layout.reverse[link])
            edge.tail, edge.head, edge.link, edge.back = tail, head, link, back
            edge.pull, edge.push = stir(stir(link)) | 1, stir(stir(back)) | 1
            count += 1
        form.edges_before[head + 1] = count


@step
def fill_rows(layout: Layout, form: Form, size: int) -> None:
    """Write `form.rows` from the listed edges."""
    for node in range(size):
        form.rows[node] = form.masks[node]
    for i in range(form.edges_before[size]):
        edge = form.edges[i]
        form.rows[np.uint64(edge.tail)] |= edge.back << offset(layout, edge.head)


@step
def are_twins(layout: Layout, rows: Array, u: int, v: int) -> bool:
    """Tell whether swapping two nodes changes nothing."""
    ones = (1 << layout.link_bits) - 1
    others = ~(ones << offset(layout, u) | ones << offset(layout, v))
    between = link_from(layout, rows[u], v) ^ link_from(layout, rows[v], u)
    return (rows[u] ^ rows[v]) & others | between == 0


@step
def _blend(form: Form, size: int) -> None:
    """Hash each node's hue with those of its neighbours."""
    for node in range(size):
        form.stirred[node] = stirred = stir(form.hue[node])
        form.hue[node] = wrap_add(stirred, GOLDEN)
    for i in range(form.edges_before[size]):
        edge = form.edges[i]
        tail, head = np.uint64(edge.tail), np.uint64(edge.head)
        form.hue[tail] = wrap_add(form.hue[tail], wrap_mul(form.stirred[head], edge.pull))
        form.hue[head] = wrap_add(form.hue[head], wrap_mul(form.stirred[tail], edge.push))


@step
def _refine(layout: Layout, form: Form, size: int) -> int:
    """Rank the nodes by hue. Return the first tied set that is not all twins, as bits, or 0."""
    classes = 0
    while True:
        for _ in range(2 if classes else 3):
            _blend(form, size)
        ranks = 0
        for node in range(size):
            form.rank[node] = rank = count_bits(lanes_below(form.hue, form.hue[node]))
            ranks |= 1 << rank
        if count_bits(ranks) == size:
            return 0
        if not classes:
            fill_rows(layout, form, size)
        tied, least = 0, size
        for node in range(size):
            hue = form.hue[node]
            peers = lanes_below(form.hue, hue + 1) ^ lanes_below(form.hue, hue)
            peers = peers & (1 << size) - 1 | 1 << node
            earlier = peers & (1 << node) - 1
            if earlier:
                first = np.int64(lowest_bit(earlier))
                if form.rank[first] < least and not are_twins(layout, form.rows, first, node):
                    tied, least = peers, form.rank[first]
                form.rank[node] += count_bits(earlier)
        if not tied or count_bits(ranks) <= classes:
            return tied
        classes = count_bits(ranks)


@step
def spell(layout: Layout, form: Form, size: int, rank: Array, masks: Array) -> None:
    """Write the masks that the graph has when each node moves to its rank."""
    for node in range(size):
        masks[np.uint64(rank[node])] = color_of(layout, form.masks[node])
    for i in range(form.edges_before[size]):
        edge = form.edges[i]
        tail = rank[np.uint64(edge.tail)]
        head = rank[np.uint64(edge.head)]
        link = edge.link ^ (edge.link ^ edge.back) * (tail > head)
        masks[np.uint64(max(tail, head))] |= link << offset(layout, min(tail, head))


@step
def _join(orbit: Array, size: int, u: int, v: int) -> None:
    low, high = min(orbit[u], orbit[v]), max(orbit[u], orbit[v])
    for node in range(size):
        if orbit[node] == high:
            orbit[node] = low


@step
def _judge(form: Form, size: int, depth: int, first: bool) -> int:
    """Compare a finished order with the best so far. Return the level at which to go on."""
    node = 0
    while not first and node < size and form.trial[node] == form.best[node]:
        node += 1
    if node < size:
        if first or form.trial[node] > form.best[node]:
            for node in range(size):
                form.best[node], form.place[node] = form.trial[node], form.rank[node]
            for level in range(depth):
                form.path[_BEST_CHOSEN, level] = form.path[_CHOSEN, level]
        return depth - 1
    for u in range(size):
        form.trial[form.place[u]] = u
    for u in range(size):
        _join(form.orbit, size, u, form.trial[form.rank[u]])
    level = 0
    while form.path[_CHOSEN, level] == form.path[_BEST_CHOSEN, level]:
        level += 1
    return level


@step
def canonize(layout: Layout, form: Form, size: int) -> None:
    """Write `form.best` and `form.place` for the graph whose edges `read_edges` listed."""
    for node in range(LANES):
        form.hue[node] = GOLDEN + color_of(layout, form.masks[node]) if node < size else _LAST_HUE
    depth = np.int64(0)
    first = np.bool_(True)
    while True:
        tied = _refine(layout, form, size)
        if tied and depth < LANES:
            form.path[_CHOICES, depth] = tied
            for node in range(size):
                form.saved[depth, node] = form.hue[node]
        else:
            spell(layout, form, size, form.rank, form.trial)
            depth = _judge(form, size, depth, first)
            first = False
            while depth >= 0 and not form.path[_CHOICES, depth]:
                depth -= 1
            if depth < 0:
                return
        form.path[_CHOSEN, depth] = chosen = np.int64(lowest_bit(form.path[_CHOICES, depth]))
        for node in range(size):
            form.hue[node] = form.saved[depth, node] + (node == chosen)
            if are_twins(layout, form.rows, chosen, node):
                form.path[_CHOICES, depth] &= ~(1 << node)
        depth += 1


@kernel
def canonize_all(layout: Layout, form: Form, codes: Array, places: Array, orbits: Array) -> None:
    """Replace each code by its canonical code.

    If `places` has rows, write there where each node moved to, and in `orbits` the least node of
    its orbit, both by the node's old number.
    """
    k = layout.k
    for i in range(len(codes)):
        unpack(layout, codes[i], k, form.masks)
        for node in range(k):
            form.orbit[node] = node
        read_edges(layout, form, np.int64(0), k)
        canonize(layout, form, k)
        pack(layout, form.best, k, codes[i])
        if len(places):
            fill_rows(layout, form, k)
            for u in range(k):
                for v in range(u):
                    if are_twins(layout, form.rows, u, v):
                        _join(form.orbit, k, u, v)
            for node in range(k):
                places[i, node], orbits[i, node] = form.place[node], form.orbit[node]
