"""Solving the triangular system that turns statistics into counts, for each node or graph.

The densest orbits are solved first and enter the most statistics, but most nodes have none of them.
So each count that is found is taken off the statistics at once, and one of 0 costs nothing.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, step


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
