"""Solving the triangular system that turns statistics into counts, for each node or graph.

The densest orbits are solved first and enter the most statistics, but most nodes have none of them.
So each count that is found is taken off the statistics at once, and one of 0 costs nothing.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.jit import kernel
from nx_motifs.kernels.layout import Array


class System(NamedTuple):
    """The steps of a solution, in each of which one statistic gives one count."""

    counts: Array
    statistics: Array
    divisors: Array
    offsets: Array  # by step: where its count's entries begin
    later: Array  # by entry: a later step, to whose statistic the count adds
    weights: Array


@kernel
def solve_columns(
    system: System, statistics: Array, chosen: Array, rest: Array, out: Array
) -> None:
    """Write a row of counts for each chosen column of statistics. `rest` is scratch space."""
    for row, column in enumerate(chosen):
        for step in range(len(rest)):
            rest[step] = statistics[system.statistics[step], column]
        for step in range(len(rest)):
            count = rest[step]
            if count:
                count //= system.divisors[step]
                for entry in range(system.offsets[step], system.offsets[step + 1]):
                    rest[system.later[entry]] -= system.weights[entry] * count
            out[np.uint64(row), system.counts[step]] = count


@kernel
def copy_cells(source: Array, rows: Array, columns: Array, targets: Array, out: Array) -> None:
    """Give each row of `out` some columns of a row of `source`, in the columns `targets`.

    A row of -1 is passed over. numpy would make two copies on the way.
    """
    for i, row in enumerate(rows):
        for j in range(len(columns) * (row >= 0)):
            out[np.uint64(i), targets[np.uint64(j)]] = source[np.uint64(row), columns[np.uint64(j)]]
