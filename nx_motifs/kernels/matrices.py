"""Solving for the counts of each node or graph, and moving them into the matrices that users get.

The densest orbits are solved first and enter the most statistics, but most nodes have none of them.
So each count that is found is taken off the statistics at once, and one of 0 costs nothing.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import lowest_bit


class System(NamedTuple):
    """The steps of a solution, in each of which one statistic gives one count."""

    counts: Array
    statistics: Array
    divisors: Array
    offsets: Array  # by step: where its count's entries begin
    later: Array  # by entry: a later step, to whose statistic the count adds
    weights: Array


@step
def solve_one(system: System, rest: Array, out: Array) -> None:
    """Write the counts of some statistics, which are in the order of the steps, and get used up."""
    for at in range(len(rest)):
        count = rest[at]
        if count:
            count = count if system.divisors[at] == 1 else count // system.divisors[at]
            for entry in range(system.offsets[at], system.offsets[at + 1]):
                rest[system.later[entry]] -= system.weights[entry] * count
        out[system.counts[at]] = count


@kernel
def solve_columns(
    system: System, statistics: Array, chosen: Array, rest: Array, out: Array
) -> None:
    """Write a row of counts for each chosen column of statistics. `rest` is scratch space."""
    for row, column in enumerate(chosen):
        for at in range(len(rest)):
            rest[at] = statistics[system.statistics[at], column]
        solve_one(system, rest, out[np.uint64(row)])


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
