"""What the methods find: counts of patterns, or credits of nodes and edges."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network, pair_keys
from nx_motifs.core.patterns import Patterns
from nx_motifs.kernels.graph import Graph, linked_pairs
from nx_motifs.kernels.layout import Array

Triples = tuple[Array, Array, Array]  # rows, columns, amounts


class By(IntEnum):
    """What a count belongs to. The value is the number of nodes that this has."""

    GRAPH = 0
    NODE = 1
    EDGE = 2


ROWS = {"node": By.NODE, "edge": By.EDGE}  # the values of the argument `by`


class Counts(NamedTuple):
    """The patterns that occur, and how often. An estimate holds floats, and their errors."""

    patterns: Patterns
    values: Array
    stderr: Array | None = None

    @property
    def total(self) -> int:
        """The number of all occurrences."""
        return int(exact_sums(self.values)) if self.stderr is None else self.values.sum().item()

    def split(self, rows: Patterns) -> tuple[Array, Array]:
        """Return what `at` does, and for each pattern that occurs whether it has no row."""
        where = rows.positions(self.patterns)
        counts = np.zeros(len(rows), self.values.dtype)
        counts[where[where >= 0]] = self.values[where >= 0]
        return counts, where < 0

    def at(self, rows: Patterns) -> Array:
        """Return the counts of some patterns, with 0 for those that do not occur."""
        return self.split(rows)[0]


class Credits(NamedTuple):
    """Amounts by row and column, in which an entry may repeat.

    A column is a pattern's number or, for orbits, that number followed by a *place* in the
    pattern's code: one digit to the base k for a node, and two for the ends of an edge. A credit
    may stand at any place of the right orbit.
    """

    patterns: Patterns
    triples: Triples
    # By node, its row. By edge of the network, twice its row, plus 1 if its ends are swapped there.
    row_of: Array
    copies: Array  # row -> the number of nodes or edges that share its amounts
    by: By

    def summable(self) -> Triples:
        """Return the triples, once sure that no sum of their amounts can wrap."""
        if may_wrap(self.triples[2]):
            raise overflow_error()
        return self.triples


def credits_of_graph(
    patterns: Patterns, triples: Triples, network: Network, graph: Graph, number: Array, by: By
) -> Credits:
    """Return credits whose rows are a graph's nodes, or its `linked_pairs`."""
    if by is By.NODE:
        return Credits(patterns, triples, number, graph.copies, by)
    first, second = linked_pairs(graph).T
    u, v = (number[ends] for ends in network.edges[:2])
    rows = pair_keys(first, second).searchsorted(pair_keys(u, v))
    copies = graph.copies[first].astype(np.int64) * graph.copies[second]
    return Credits(patterns, triples, 2 * rows + (u > v), copies, by)


def as_triples(matrix: Array) -> Triples:
    """Return the cells of a dense matrix that are not 0."""
    rows, columns = matrix.nonzero()
    return rows.astype(np.int32), columns.astype(np.int32), matrix[rows, columns]


def add_triples(matrix: Array, triples: Triples) -> None:
    """Add entries, which may repeat, to a dense matrix that is stored row by row."""
    rows, columns, amounts = triples
    np.add.at(matrix.ravel(), rows * np.int64(matrix.shape[1]) + columns, amounts)


def may_wrap(amounts: Array) -> bool:
    """Tell whether a sum of some amounts could pass 2**63 - 1."""
    return bool(amounts.sum(dtype=float) >= 2.0**63)


def overflow_error() -> OverflowError:
    """Return the error for a count that does not fit."""
    return OverflowError("a count is past 2**63 - 1; use a smaller k, or estimate_census")


def exact_sums(values: Array) -> Array:
    """Return the sums along the last axis as Python integers, which cannot overflow."""
    high = (values >> 32).sum(axis=-1)
    low = (values & 0xFFFFFFFF).sum(axis=-1)
    return (np.array(high, object) << 32) + np.array(low, object)
