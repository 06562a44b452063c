"""Which pattern a prefix and two or three more nodes make, with few canonical forms.

The prefix is put in canonical order first, so that the many orders in which a walk meets one shape
share their entries. A *key* is one word: the shape's number, a *label* for each of the nodes that
are tallied, and the links between them. A label is the node's mask in the shape's order; where such
masks are too wide for a word, it is a number given to the pair of shape and mask instead.

This is QuateXelero's quaternary tree, flattened. It holds no counts, so it can be emptied at any
pause, and it serves one random graph after another.

In front of the cache, a shape that is met often gets a *block* of shortcuts. The first labels seen
with it get a *lane* each, and a pair of lanes with a link is then a cell that holds the pattern's
number: no key, no hash, no search. Whatever has no block or no lane falls on cells that stay 0, and
so goes to the cache.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.forms.canonical import Form, canonize, make_form, read_edges
from nx_motifs.kernels.hashing import ENTRY
from nx_motifs.kernels.jit import record, step
from nx_motifs.kernels.layout import Layout, code_words, color_of, first_link, offset, pack, unpack
from nx_motifs.kernels.machine import NARROW_LANES, lanes_equal, lowest_bit
from nx_motifs.kernels.table import Table, intern, make_table, room
from nx_motifs.kernels.walk.esu import Walk

_KEY_BITS = 62  # One more is always set, so that no key is 0, and one is the caller's.
_LEAST_SHAPE_BITS = 20
_MOST_SHAPE_BITS = 22
_MOST_LABEL_BITS = 25
_STATE = record(
    "shape_number",  # of the open prefix's shape
    "order",  # each of that prefix's nodes' place in its shape
    "listed",  # the number, plus one, of the shape whose edges the form holds
    "used",  # how many entries are filled
)
LINKS = 4  # Links from here up, which only colours make, have no cells.
NO_LANE = NARROW_LANES - 1
BLOCK_BYTES = 4 * NARROW_LANES * (1 + LINKS * NARROW_LANES)
_VISITS = 24  # A shape gets a block once it has been visited so often.


class Cache(NamedTuple):
    """One thread's memory of the codes that it has met."""

    entries: Array  # key -> the pattern's number
    shapes: Table  # a prefix's code -> its canonical row plus one, its nodes' places, its block
    labels: Table
    patterns: Table  # canonical codes
    places: Array  # by entry, if wanted: the place in the pattern of each position in the key
    form: Form
    prefix: int  # how many nodes a shape has
    label_bits: int
    shape_shift: int  # where in a key the shape's number begins
    wide: bool
    state: Array


def key_bits(layout: Layout, tallied: int) -> tuple[int, bool]:
    """Return the bits of a label, and whether masks are too wide to be labels themselves."""
    bits = layout.color_bits + (layout.k - tallied) * layout.link_bits
    spare = _KEY_BITS - comb(tallied, 2) * layout.link_bits
    wide = tallied * bits + _LEAST_SHAPE_BITS > spare
    return min(spare // tallied, _MOST_LABEL_BITS) if wide else bits, wide


def make_cache(
    layout: Layout, tallied: int, with_places: bool = False, capacity: int = 1024
) -> Cache:
    """Return an empty cache. `with_places` also remembers each node's place in the pattern."""
    label_bits, wide = key_bits(layout, tallied)
    return Cache(
        entries=np.zeros(2 * capacity, ENTRY),
        shapes=make_table(code_words(layout, layout.k - tallied), 3, capacity // 4),
        labels=make_table(2, 0, capacity if wide else 1),
        patterns=make_table(code_words(layout), 0, capacity),
        places=np.zeros(2 * capacity * with_places, np.int64),
        form=make_form(),
        prefix=layout.k - tallied,
        label_bits=label_bits,
        shape_shift=tallied * label_bits + comb(tallied, 2) * layout.link_bits,
        wide=wide,
        state=np.zeros(1, _STATE),
    )


def most_shapes(cache: Cache) -> int:
    """Return how many shapes the keys can tell apart."""
    return 1 << min(_MOST_SHAPE_BITS, _KEY_BITS - cache.shape_shift * (not cache.wide))


def most_labels(cache: Cache) -> int:
    """Return how many labels that are numbers the keys can tell apart."""
    return 1 << (cache.label_bits if cache.wide else _MOST_LABEL_BITS)


@step
def has_room(cache: Cache, keys: int, labels: int) -> bool:
    """Tell whether so many more keys and labels fit."""
    spare = min(len(cache.entries) // 2 - cache.state[0].used, room(cache.patterns))
    return spare >= keys and (not cache.wide or room(cache.labels) >= labels)


@step
def place_of(places: int, node: int) -> int:
    """Read one node's place from a word of four bits a node."""
    return places >> 4 * node & 15


@step
def _pack_places(form: Form, size: int) -> int:
    places = 0
    for node in range(size):
        places |= form.place[node] << 4 * node
    return places


@step
def open_prefix(layout: Layout, cache: Cache, walk: Walk) -> None:
    """Find the shape of the walk's prefix; the keys that follow are about this prefix."""
    form, shapes, size = cache.form, cache.shapes, cache.prefix
    for node in range(size):
        form.trial[node] = walk.levels[node].mask
    pack(layout, form.trial, size, form.code)
    row = shapes.rows[intern(shapes, form.code)]
    if not row[shapes.words]:
        unpack(layout, form.code, size, form.masks)
        read_edges(layout, form, np.int64(0), size)
        cache.state[0].listed = 0
        canonize(layout, form, size)
        pack(layout, form.best, size, form.code)
        row[shapes.words] = intern(shapes, form.code) + 1
        row[shapes.words + 1] = _pack_places(form, size)
    cache.state[0].shape_number, cache.state[0].order = row[shapes.words] - 1, row[shapes.words + 1]


@step
def label(layout: Layout, cache: Cache, mask: int) -> int:
    """Return the label of the nodes that have a mask."""
    moved = color_of(layout, mask)
    order = cache.state[0].order
    mask ^= moved
    while mask:
        node, link, mask = first_link(layout, mask)
        moved |= link << offset(layout, place_of(order, node))
    if not cache.wide:
        return moved
    cache.form.code[0], cache.form.code[1] = cache.state[0].shape_number, moved
    return intern(cache.labels, cache.form.code)


@step
def key_base(cache: Cache) -> int:
    """Return the part that all keys of the prefix share."""
    shape = 0 if cache.wide else cache.state[0].shape_number
    return shape << cache.shape_shift | -1 << 63


@step
def make_key(layout: Layout, cache: Cache, base: int, first: int, second: int, link: int) -> int:
    """Return the key of two labels and their link. The greater label goes first."""
    back = np.int64(layout.reverse[np.uint64(link)])
    both = max(first, second) << cache.label_bits | min(first, second)
    return base | both << layout.link_bits | (link if first >= second else back)


@step
def mask_of(cache: Cache, label: int) -> int:
    """Return the mask, in its shape's order, that a label stands for."""
    return cache.labels.rows[np.uint64(label), 1] if cache.wide else label


@step
def shape_of(cache: Cache, key: int, label: int) -> int:
    """Return the number of the shape of a key, of which `label` is one of the labels."""
    if cache.wide:
        return cache.labels.rows[np.uint64(label), 0]
    return (key & (1 << _KEY_BITS) - 1) >> cache.shape_shift


@step
def learn_masks(layout: Layout, cache: Cache, shape: int, key: int, slot: int) -> None:
    """Fill an empty entry with a key and its pattern: a shape, and the later masks of the form."""
    form = cache.form
    listed = cache.prefix if cache.state[0].listed == shape + 1 else 0  # whose edges are kept
    if not listed:
        unpack(layout, cache.shapes.rows[shape], cache.prefix, form.masks)
        cache.state[0].listed = shape + 1
    read_edges(layout, form, listed, layout.k)
    canonize(layout, form, layout.k)
    pack(layout, form.best, layout.k, form.code)
    cache.entries[slot].key, cache.entries[slot].value = key, intern(cache.patterns, form.code)
    cache.state[0].used += 1
    if len(cache.places):
        cache.places[slot] = _pack_places(form, layout.k)


@step
def learn(layout: Layout, cache: Cache, key: int, slot: int) -> None:
    """Fill an empty entry with a key of two labels, and its pattern."""
    ones = (1 << cache.label_bits) - 1
    link = key & (1 << layout.link_bits) - 1
    first, second = (
        key >> layout.link_bits + cache.label_bits & ones,
        key >> layout.link_bits & ones,
    )
    cache.form.masks[cache.prefix] = mask_of(cache, first)
    cache.form.masks[cache.prefix + 1] = mask_of(cache, second) | link << offset(
        layout, cache.prefix
    )
    learn_masks(layout, cache, shape_of(cache, key, first), key, slot)


class Shortcuts(NamedTuple):
    """Block 0 is for all shapes that have none."""

    labels: Array  # by block and lane: a label plus one, or 0 if the lane is free
    cells: Array  # by block, link, lane and lane, flat: a pattern's number plus one, or 0
    used: Array  # one number


def make_shortcuts(capacity: int, old: Shortcuts | None = None) -> Shortcuts:
    """Return room for so many blocks, with those of `old`."""
    labels = np.zeros((capacity, NARROW_LANES), np.int32)
    cells = np.zeros(capacity * LINKS * NARROW_LANES**2, np.uint32)
    labels[0] = labels[:, NO_LANE] = -1
    if old is None:
        return Shortcuts(labels, cells, np.ones(1, np.int64))
    labels[: len(old.labels)], cells[: len(old.cells)] = old.labels, old.cells
    return Shortcuts(labels, cells, old.used)


@step
def open_block(cache: Cache, shortcuts: Shortcuts) -> int:
    """Return the block of the open prefix's shape. Until it has one, its row counts down visits."""
    row, column = np.uint64(cache.state[0].shape_number), np.uint64(cache.shapes.words + 2)
    block = cache.shapes.rows[row, column]
    if block <= 0:
        block -= 1
        if block <= -_VISITS and shortcuts.used[0] < len(shortcuts.labels):
            block = shortcuts.used[0]
            shortcuts.used[0] += 1
        cache.shapes.rows[row, column] = block
    return max(block, 0)


@step
def lane_of(shortcuts: Shortcuts, block: int, label: int) -> int:
    """Return a label's lane, giving it a free one if it has none."""
    labels = shortcuts.labels[np.uint64(block)]
    found = lanes_equal(labels, np.int64(0), label + 1)
    if found:
        return np.int64(lowest_bit(found))
    free = lanes_equal(labels, np.int64(0), np.int64(0))
    if free:
        labels[lowest_bit(free)] = label + 1
    return np.int64(lowest_bit(free | 1 << NO_LANE))


@step
def cell_of(block: int, link: int, first: int, second: int) -> int:
    """Return the cell of two lanes and the link from the first to the second."""
    return ((block * LINKS + link) * NARROW_LANES + first) * NARROW_LANES + second


@step
def remember(shortcuts: Shortcuts, cell: int, pattern: int) -> None:
    """Write a pattern into a cell, unless the cell is one of those that stay 0."""
    has_lanes = (cell % NARROW_LANES != NO_LANE) & (cell // NARROW_LANES % NARROW_LANES != NO_LANE)
    shortcuts.cells[np.uint64(cell)] = (pattern + 1) * has_lanes
