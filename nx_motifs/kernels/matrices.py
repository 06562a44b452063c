"""Moving counts into the matrices that users get, without the copies that numpy or scipy make."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel
from nx_motifs.kernels.machine import lowest_bit


@kernel
def copy_cells(source: Array, rows: Array, columns: Array, targets: Array, out: Array) -> None:
    """Give each row of `out` some columns of a row of `source`, in the columns `targets`.

    A row of -1 is passed over. numpy would make two copies on the way.
    """
    for i, row in enumerate(rows):
        for j in range(len(columns) * (row >= 0)):
            out[np.uint64(i), targets[np.uint64(j)]] = source[np.uint64(row), columns[np.uint64(j)]]


@kernel
def sort_rows(
    triples: tuple[Array, Array, Array],
    moved: Array,
    sums: Array,
    bits: Array,
    out: tuple[Array, Array, Array],
) -> None:
    """Turn entries by rising row into a compressed matrix, with each column `moved`. -1 is none.

    `out` is its values, its columns and its rows' ends, which are left 0 where a row has no entry.
    `sums` and `bits` are scratch space by column, and are 0 before and after.
    """
    rows, columns, amounts = triples
    values, indices, ends = out
    made = 0
    for i, row in enumerate(rows):
        column = np.int64(moved[np.uint64(columns[i])])
        if column >= 0:
            sums[np.uint64(column)] += amounts[i]
            bits[np.uint64(column >> 6)] |= 1 << (column & 63)
        if i + 1 < len(rows) and rows[np.uint64(i + 1)] == row:
            continue
        for word in range(len(bits)):
            rest, bits[word] = bits[word], 0
            while rest:
                found = np.uint64(64 * word) + lowest_bit(rest)
                values[np.uint64(made)], indices[np.uint64(made)] = sums[found], found
                sums[found] = 0
                made, rest = made + 1, rest & rest - 1
        ends[np.uint64(row + 1)] = made
