"""Scrambling words (SplitMix64), for random streams and for hash tables, such as sums by key.

A stream's whole state is one word, so a branch of a search or a random graph can own a stream that
does not depend on which thread runs it.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.machine import prefetch, scale, shift_down, wrap_add, wrap_mul

ENTRY = record("key", "value")  # of a hash table with open addressing, whose keys are never 0
GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)
_FIRST = 0xBF58476D1CE4E5B9 - (1 << 64)
_SECOND = 0x94D049BB133111EB - (1 << 64)
AHEAD = 16  # keys between asking for an entry and reading it
_SLOTS_PER_KEY = 2
BYTES_PER_KEY = ENTRY.itemsize * _SLOTS_PER_KEY + 4


@step
def stir(word: int) -> int:
    """Scramble a word cheaply. The high bits are the good ones."""
    return wrap_mul(word ^ shift_down(word, 29), GOLDEN)


@step
def scramble(word: int) -> int:
    """Scramble a word thoroughly."""
    word = wrap_mul(word ^ shift_down(word, 30), _FIRST)
    word = wrap_mul(word ^ shift_down(word, 27), _SECOND)
    return word ^ shift_down(word, 31)


@step
def draw(state: int) -> tuple[int, int]:
    """Return a stream's next state and a uniform word."""
    state = wrap_add(state, GOLDEN)
    return state, scramble(state)


@step
def uniform(word: int) -> float:
    """Turn a uniform word into a number above 0 and at most 1."""
    return (shift_down(word, 11) + 1) / 2.0**53


@step
def failures(word: int, chance: float) -> int:
    """Turn a uniform word into the number of failed trials before a success."""
    return int(min(math.log(uniform(word)) / math.log1p(-chance), 2.0**40))


@step
def home(entries: Array, key: int) -> int:
    """Return the entry where the search for a key begins."""
    return scale(stir(key), len(entries))


@step
def probe(entries: Array, key: int, slot: int) -> int:
    """Return the entry that holds a key, or else the empty one where it belongs."""
    while entries[np.uint64(slot)].key != key and entries[np.uint64(slot)].key:
        slot = slot + 1 if slot + 1 < len(entries) else 0
    return slot


@kernel
def move_entries(old: Array, old_places: Array, new: Array, new_places: Array) -> None:
    """Copy entries into larger arrays. Their order is nearly kept, so this streams."""
    for i in range(len(old)):
        if old[i].key:
            slot = probe(new, old[i].key, home(new, old[i].key))
            new[slot].key, new[slot].value = old[i].key, old[i].value
            if len(old_places):
                new_places[slot] = old_places[i]


@kernel
def digest_rows(rows: Array, digests: Array) -> None:
    """Write a uniform word for each row of words. Rows of one word never share one."""
    for i in range(len(rows)):
        digest = 0
        for word in rows[i]:
            digest = scramble(wrap_add(digest ^ word, GOLDEN))
        digests[i] = digest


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
