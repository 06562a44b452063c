"""Direct tables in front of the cache, for the shapes that a walk meets often.

Such a shape gets a *block*. The first labels seen with it get a *lane* each, and a pair of lanes
with a link is then a cell that holds the pattern's number: no key, no hash, no search. Whatever has
no block or no lane falls on cells that stay 0, and so goes to the cache.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import step
from nx_motifs.kernels.machine import NARROW_LANES, lanes_equal, lowest_bit
from nx_motifs.kernels.walk.cache import Cache

LINKS = 4  # Links from here up, which only colours make, have no cells.
NO_LANE = NARROW_LANES - 1
BLOCK_BYTES = 4 * NARROW_LANES * (1 + LINKS * NARROW_LANES)
_VISITS = 24  # A shape gets a block once it has been visited so often.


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
    found = lanes_equal(labels, label + 1)
    if found:
        return np.int64(lowest_bit(found))
    free = lanes_equal(labels, np.int64(0))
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
