"""Passes over listed occurrences: their colourings, their intensity, and their least p-values.

Occurrences that follow each other share their first nodes, so the tally of GO terms is kept as a
stack. A term's p-value only falls as more nodes have it, so the least one so far can be kept by
level.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.machine import clear

BLOCK = 2048  # So many occurrences take each of their first nodes in turn.


@kernel
def tally_colorings(
    nodes: Array,
    span: tuple[int, int],
    colors: Array,
    n_colors: int,
    digits: Array,
    cells: Array,
    pattern_of: Array,
    counts: Array,
) -> None:
    """Count a span of the columns of `nodes` by their patterns. `cells` begins and ends as zeros.

    The colours of a column's nodes, of which there are at least three, are the digits of its cell.
    """
    for begin in range(span[0], span[1], BLOCK):
        end = min(begin + BLOCK, span[1])
        clear(digits, BLOCK)
        for place in range(len(nodes) - 3):
            others = nodes[place, begin:end]
            for i in range(np.uint64(end - begin)):
                digits[i] = digits[i] * n_colors + colors[others[i]]
        a, b, c = nodes[-3, begin:end], nodes[-2, begin:end], nodes[-1, begin:end]
        for i in range(np.uint64(end - begin)):
            cell = (digits[i] * n_colors + colors[a[i]]) * n_colors + colors[b[i]]
            cells[np.uint64(cell * n_colors + colors[c[i]])] += 1
    for i in range(np.uint64(len(cells))):
        counts[np.uint64(pattern_of[i])] += cells[i]
        cells[i] = 0


@kernel
def add_products(factors: Array, edges: Array, totals: Array) -> None:
    """Add to each total the sum, over the rows of `edges`, of the product of their factors.

    `factors` has a row for each total, and a column for each edge of the graph.
    """
    for which in range(len(totals)):
        of_edge = factors[which]
        total = 0.0
        for row in range(len(edges)):
            product = 1.0
            for column in range(edges.shape[1]):
                product *= of_edge[edges[row, column]]
            total += product
        totals[which] += total


class Memberships(NamedTuple):
    """Each node's sets or terms, as compressed sorted rows."""

    offsets: Array
    items: Array


@step
def _row(table: Memberships, node: int) -> range:
    return range(table.offsets[node], table.offsets[node + 1])


@step
def _shared_start(nodes: Array, row: int) -> int:
    """Return how many first nodes a row shares with the one before, short of its last."""
    same = 0
    while row and same < nodes.shape[1] - 1 and nodes[row, same] == nodes[row - 1, same]:
        same += 1
    return same


@kernel
def least_values(
    table: Memberships, values: Array, nodes: Array, tally: Array, least: Array, out: Array
) -> None:
    """Write for each row of nodes the least ``values[item, how many of the nodes have it]``.

    `tally` begins as zeros, one for each item; ``least[0]`` is the result where there is no item.
    """
    last = nodes.shape[1] - 1
    for row in range(len(nodes)):
        same = _shared_start(nodes, row)
        for level in range(same, last if row else 0):
            for i in _row(table, np.int64(nodes[row - 1, level])):
                tally[table.items[np.uint64(i)]] -= 1
        for level in range(same, last + 1):
            best, stays = least[level], level < last
            for i in _row(table, np.int64(nodes[row, level])):
                item = table.items[np.uint64(i)]
                best = min(best, values[item, tally[item] + 1])
                tally[item] += stays
            least[level + 1] = best
        out[row] = least[last + 1]
