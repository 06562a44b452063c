"""Sums by key, in a hash table that knows the order in which its keys came."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import ENTRY, home, probe
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import prefetch, wrap_add

AHEAD = 16  # keys between asking for an entry and reading it
_SLOTS_PER_KEY = 2
BYTES_PER_KEY = ENTRY.itemsize * _SLOTS_PER_KEY + 4


class HashedSums(NamedTuple):
    """Open addressing. No key is 0."""

    entries: Array
    filled: Array  # the slots in use, in order, and room for one more
    used: Array  # one number
    capacity: int


def make_sums(capacity: int) -> HashedSums:
    """Return an empty table for so many keys."""
    entries = np.zeros(_SLOTS_PER_KEY * capacity, ENTRY)
    return HashedSums(entries, np.zeros(capacity + 1, np.uint32), np.zeros(1, np.int64), capacity)


@step
def spare(sums: HashedSums) -> int:
    """Return how many more keys fit."""
    return sums.capacity - sums.used[0]


@step
def add_items(sums: HashedSums, items: Array, begin: int, end: int) -> int:
    """Add some keys' amounts, for which there is room. Return all amounts and sums, or-ed."""
    entries, used = sums.entries, sums.used[0]
    bits = 0
    for i in range(begin, end):
        prefetch(entries, home(entries, items[np.uint64(min(i + AHEAD, end - 1))].key))
        key, amount = items[np.uint64(i)].key, items[np.uint64(i)].value
        slot = probe(entries, key, home(entries, key))
        entry = entries[np.uint64(slot)]
        sums.filled[np.uint64(used)] = slot
        used += entry.key == 0
        entry.key = key
        entry.value = total = wrap_add(entry.value, amount)
        bits |= total | amount
    sums.used[0] = used
    return bits


@kernel
def add_all(sums: HashedSums, items: Array) -> None:
    """Add the amounts of keys for which there is room."""
    add_items(sums, items, np.int64(0), len(items))


@kernel
def take_all(sums: HashedSums, items: Array) -> int:
    """Empty the table into a list of the sums that are not 0, and return their number."""
    taken = 0
    last = sums.used[0] - 1
    for i in range(last + 1):
        prefetch(sums.entries, np.int64(sums.filled[np.uint64(min(i + AHEAD, last))]))
        entry, item = sums.entries[sums.filled[np.uint64(i)]], items[np.uint64(taken)]
        item.key, item.value = entry.key, entry.value
        taken += entry.value != 0
        entry.key = entry.value = 0
    sums.used[0] = 0
    return taken
