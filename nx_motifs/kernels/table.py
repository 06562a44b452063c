"""A hash table from keys of a few words to row numbers, which count up from 0.

Rows are dense and keep their numbers when the table grows. The words of a row after its key are the
caller's. Kernels must check `room` before they add; `resized` makes more.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import stir
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import prefetch, scale

_AHEAD = 16  # rows between asking for a slot and reading it


class Table(NamedTuple):
    """Open addressing, at most half full."""

    words: int  # of a key
    rows: Array
    slots: Array  # a row's number plus one, or 0
    used: Array  # one number


def make_table(words: int, values: int, capacity: int) -> Table:
    """Return an empty table."""
    rows = np.zeros((capacity, words + values), np.int64)
    return Table(words, rows, np.zeros(2 * capacity + 1, np.uint32), np.zeros(1, np.int64))


def table_bytes(table: Table, capacity: int | None = None) -> int:
    """Return the size of a table, now or at another capacity."""
    return 8 * (table.rows.shape[1] + 1) * (capacity or len(table.rows))


def filled(table: Table) -> Array:
    """Return a view of the rows in use."""
    return table.rows[: table.used[0]]


def resized(table: Table, capacity: int) -> Table:
    """Return a table of another capacity with the same rows."""
    larger = make_table(table.words, table.rows.shape[1] - table.words, capacity)
    larger.used[0] = table.used[0]
    filled(larger)[:] = filled(table)
    _index_rows(larger)
    return larger


@step
def room(table: Table) -> int:
    """Return how many more rows fit."""
    return len(table.rows) - table.used[0]


@step
def home(table: Table, key: Array) -> int:
    """Return the slot where the search for a key begins."""
    digest = 0
    for word in range(table.words):
        digest = stir(digest ^ key[word])
    return scale(stir(digest), len(table.slots))


@step
def locate(table: Table, key: Array) -> int:
    """Return the slot that holds a key, or else the empty one where it belongs."""
    slot = home(table, key)
    while table.slots[slot]:
        row = table.rows[np.uint64(table.slots[slot] - 1)]
        word = np.uint64(0)
        while row[word] == key[word]:
            word += np.uint64(1)
            if word == np.uint64(table.words):
                return slot
        slot = slot + 1 if slot + 1 < len(table.slots) else 0
    return slot


@step
def intern(table: Table, key: Array) -> int:
    """Return the row of a key, adding it if it is new."""
    slot = locate(table, key)
    if not table.slots[slot]:
        for word in range(table.words):
            table.rows[table.used[0], word] = key[word]
        table.used[0] += 1
        table.slots[slot] = table.used[0]
    return np.int64(table.slots[slot]) - 1


@kernel
def _index_rows(table: Table) -> None:
    for row in range(table.used[0]):
        prefetch(table.slots, home(table, table.rows[min(row + _AHEAD, table.used[0] - 1)]))
        slot = home(table, table.rows[row])
        while table.slots[slot]:
            slot = slot + 1 if slot + 1 < len(table.slots) else 0
        table.slots[slot] = row + 1


@kernel
def number_keys(table: Table, keys: Array, add: bool, numbers: Array) -> None:
    """Write the row of each key. One that is missing is added if `add`, and else gets -1."""
    for i in range(len(keys)):
        prefetch(table.slots, home(table, keys[min(i + _AHEAD, len(keys) - 1)]))
        if add:
            numbers[i] = intern(table, keys[i])
        else:
            numbers[i] = np.int64(table.slots[locate(table, keys[i])]) - 1
