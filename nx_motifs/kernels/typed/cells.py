"""Where copies are counted: one *cell* for each skeleton and each choice of types on it.

A skeleton is spelled by the digits of its cells' numbers, most significant first: ``01`` is the
link from node 0 to node 1, and ``1`` the colour of node 1. Node 0 is the *root*, whose colour picks
the block of cells. By edge, the root is the edge from 0 to 1, and its type picks the block too. A
copy need not be induced, but its nodes are distinct.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import wrap_add, wrap_mul


class Skeleton(NamedTuple):
    """A skeleton's digits, and how many times the kernels count each copy. 0 is never."""

    digits: str
    in_totals: int
    at_root: int  # when counting by node or by edge, for the one that plays the root


SKELETONS = {
    3: [
        Skeleton("01 1 02 2", 1, 1),
        Skeleton("01 1 02 2 12", 1, 1),
        Skeleton("01 1 12 2", 0, 1),
    ],
    4: [
        Skeleton("01 1 02 2 03 3", 1, 1),
        Skeleton("01 1 02 2 13 3", 1, 1),
        Skeleton("01 1 02 2 12 03 3", 2, 2),
        Skeleton("01 1 02 2 12 13 3", 2, 1),
        Skeleton("01 1 02 2 12 03 3 13", 1, 1),
        Skeleton("01 1 3 13 02 2 23", 1, 0),
        Skeleton("01 1 02 2 12 03 3 13 23", 1, 1),
        Skeleton("01 1 12 2 13 3", 0, 1),
        Skeleton("01 1 12 2 23 3", 0, 1),
        Skeleton("01 1 12 2 13 3 23", 0, 2),
        Skeleton("01 1 02 2 12 13 3 23", 0, 1),
        Skeleton("01 1 02 2 13 3 32", 0, 2),
        Skeleton("01 1 13 3 02 2 23", 0, 2),
    ],
}
WEDGE, TRIANGLE, WEDGE_END = range(3)
STAR, PATH, PAW_CENTRE, PAW_SIDE, DIAMOND, CYCLE, CLIQUE = range(7)
STAR_LEAF, PATH_END, PAW_TAIL, DIAMOND_TIP, CYCLES = range(7, 12)  # The cycles are two.
EDGE_SKELETONS = {
    3: [Skeleton("02 2", 0, 1), Skeleton("12 2", 0, 1), Skeleton("02 2 12", 0, 1)],
    4: [
        Skeleton("02 2 03 3", 0, 1),
        Skeleton("12 2 13 3", 0, 1),
        Skeleton("02 2 23 3", 0, 1),
        Skeleton("12 2 23 3", 0, 1),
        Skeleton("02 2 03 3 23", 0, 2),
        Skeleton("12 2 13 3 23", 0, 2),
        Skeleton("02 2 12 03 3", 0, 1),
        Skeleton("02 2 12 13 3", 0, 1),
        Skeleton("02 2 12 03 3 23", 0, 1),
        Skeleton("02 2 12 13 3 23", 0, 1),
        Skeleton("02 2 13 3 32", 0, 1),
        Skeleton("13 3 02 2 23", 0, 1),
        Skeleton("02 2 13 3", 0, 1),
        Skeleton("02 2 12 23 3", 0, 1),
        Skeleton("02 2 12 03 3 13", 0, 1),
        Skeleton("02 2 12 03 3 13 23", 0, 1),
    ],
}
# Those that lean to one end of the edge come in twos: at its tail, and then at its head.
EDGE_WEDGES, EDGE_TRIANGLE = 0, 2
EDGE_STARS, EDGE_PATH_ENDS, EDGE_PAW_TAILS, EDGE_PAW_SIDES, EDGE_RIMS, EDGE_CYCLES = range(0, 12, 2)
EDGE_PATH_MIDDLE, EDGE_PAW_BASE, EDGE_CHORD, EDGE_CLIQUE = range(12, 16)
# A copy is counted at most so often, and the terms' weights are too large by this factor.
MOST_TIMES = 2
ENTRY = np.dtype([("owner", np.uint32), ("key", np.uint32), ("amount", np.int64)], align=True)
_COLUMNS_PER_KIND = 4
_RUN = 5  # Cells are flagged in runs of two to this power.


class Cells(NamedTuple):
    """One thread's counts. By node or by edge, they are emptied into a list after each root."""

    by_root: bool
    block: Array  # by node: its colour, or that and its graph if each graph has cells of its own
    starts: Array  # by block and skeleton, and then the end of the block
    counts: Array
    touched: Array  # by run of cells
    listed: Array  # entries of a root, a cell and its count
    used: Array  # one number: the rows of `listed`


def make_cells(blocks: Array, starts: Array, by_root: bool, room: int) -> Cells:
    """Return empty cells, with `room` in the list beyond what a root may need."""
    size = int(starts[-1, -1])
    listed = np.empty((int(starts[0, -1]) + room) * by_root, ENTRY)
    touched = np.zeros((size >> _RUN) + 1, np.uint8)
    counts = np.zeros(len(touched) << _RUN, np.int64)
    return Cells(by_root, blocks, starts, counts, touched, listed, np.zeros(1, np.int64))


@step
def add(cells: Cells, cell: int, amount: int) -> None:
    """Add to a cell."""
    cells.counts[np.uint64(cell)] += amount
    cells.touched[np.uint64(cell >> _RUN)] = 1


@step
def touch(cells: Cells, first: int, end: int) -> None:
    """Flag some cells that were added to directly."""
    for run in range(first >> _RUN, (end >> _RUN) + 1):
        cells.touched[np.uint64(run)] = 1


@step
def has_room(cells: Cells) -> bool:
    """Tell whether the list can take one more root."""
    return not cells.by_root or cells.used[0] + cells.starts[0, -1] <= len(cells.listed)


@step
def list_root(cells: Cells, root: int, block: int) -> int:
    """Move a root's counts into the list. Return the steps taken."""
    runs = range(cells.starts[block, 0] >> _RUN, (cells.starts[block, -1] >> _RUN) + 1)
    for run in runs:
        if cells.touched[np.uint64(run)]:
            cells.touched[np.uint64(run)] = 0
            for cell in range(run << _RUN, run + 1 << _RUN):
                count = cells.counts[np.uint64(cell)]
                if count:
                    entry = cells.listed[np.uint64(cells.used[0])]
                    entry.owner = root
                    entry.key = cell
                    entry.amount = count
                    cells.counts[np.uint64(cell)] = 0
                    cells.used[0] += 1
    return len(runs)


class Terms(NamedTuple):
    """What each cell's count adds to each column. Cells that spell one graph are a *kind*."""

    kind: Array  # by cell
    offsets: Array  # by kind
    columns: Array
    weights: Array


class SparseSums(NamedTuple):
    """Sums by key, most of which stay 0."""

    values: Array
    is_seen: Array
    seen: Array  # the keys that were added to


def make_sums(keys: int) -> SparseSums:
    """Return empty sums."""
    return SparseSums(
        np.zeros(keys, np.int64), np.zeros(keys, np.uint8), np.empty(keys + 1, np.uint32)
    )


@step
def list_once(listed: Array, is_listed: Array, n_listed: int, key: int) -> int:
    """Put a key on a list unless it is there, and return the list's length.

    It writes either way, to spare a branch, so `listed` needs one entry more than there are keys.
    """
    listed[np.uint64(n_listed)] = key
    is_new = is_listed[key] == 0
    is_listed[key] = 1
    return n_listed + is_new


@step
def _take_from(sums: SparseSums, key: int) -> int:
    value = sums.values[key]
    sums.values[key] = sums.is_seen[key] = 0
    return value


@kernel
def apply_terms(
    terms: Terms,
    listed: Array,
    spans: Array,
    by_kind: SparseSums,
    by_column: SparseSums,
    out: Array,
) -> int:
    """Turn the entries of cells into entries of columns, and return how many there are.

    Each of the `spans` is where one owner's entries begin and end. A sum may wrap on its way.
    """
    made = 0
    for span in spans:
        n_kinds = n_columns = 0
        for entry in listed[span[0] : span[1]]:
            kind = terms.kind[entry.key]
            by_kind.values[kind] += entry.amount
            n_kinds = list_once(by_kind.seen, by_kind.is_seen, n_kinds, kind)
        if len(by_column.values) <= _COLUMNS_PER_KIND * n_kinds:  # A list of them would not pay.
            n_columns = len(by_column.values)
            for column in range(n_columns):
                by_column.seen[np.uint64(column)] = column
        for kind in by_kind.seen[:n_kinds]:
            count = _take_from(by_kind, kind)
            for term in range(terms.offsets[kind], terms.offsets[kind + 1]):
                column = terms.columns[term]
                amount = wrap_mul(terms.weights[term], count)
                by_column.values[column] = wrap_add(by_column.values[column], amount)
                if n_columns < len(by_column.values):
                    n_columns = list_once(by_column.seen, by_column.is_seen, n_columns, column)
        for column in by_column.seen[:n_columns]:
            entry = out[np.uint64(made)]
            entry.owner = listed[span[0]].owner
            entry.key = column
            entry.amount = _take_from(by_column, column) // MOST_TIMES
            made += entry.amount != 0
    return made


@kernel
def place_entries(
    entries: Array, spans: Array, places: Array, owners: Array, keys: Array, amounts: Array
) -> None:
    """Copy each span of entries to its place in three arrays."""
    for i, span in enumerate(spans):
        place = np.uint64(places[i])
        for entry in entries[span[0] : span[1]]:
            owners[place], keys[place], amounts[place] = entry.owner, entry.key, entry.amount
            place += np.uint64(1)
