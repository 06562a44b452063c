"""What the engines find: counts of patterns, or credits of nodes and edges."""

from collections.abc import Callable
from enum import Enum
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import Patterns
from nx_motifs.graphs.network import Network, pair_keys
from nx_motifs.kernels.graph import Graph, linked_pairs

Listed = TypeVar("Listed", bound=PatternList, covariant=True)
Triples = tuple[Array, Array, Array]  # rows, columns, amounts


class By(Enum):
    """What a count belongs to."""

    GRAPH = "graph"
    COMPONENT = "component"  # one of the graphs that lie side by side in a union
    NODE = "node"
    EDGE = "edge"
    PAIR = "pair"  # two nodes, linked or not

    @property
    def roots(self) -> int:
        """The number of a pattern's nodes that have a role in such a count."""
        return {"node": 1, "edge": 2}.get(self.value, 0)


ROWS = {"node": By.NODE, "edge": By.EDGE}  # the values of the argument `by`


class Counts(NamedTuple, Generic[Listed]):
    """The patterns that occur, and how often. An estimate holds floats, and their errors."""

    patterns: Listed
    values: Array
    stderr: Array | None = None

    @property
    def total(self) -> int:
        """The number of all occurrences."""
        return int(exact_sums(self.values)) if self.stderr is None else self.values.sum().item()

    def at(self, rows: PatternList) -> Array:
        """Return the counts of some patterns, with 0 for those that do not occur."""
        where = rows.positions(self.patterns)
        counts = np.zeros(len(rows), self.values.dtype)
        counts[where[where >= 0]] = self.values[where >= 0]
        return counts


class Totals(NamedTuple):
    """The censuses of one or more graphs, side by side."""

    patterns: Patterns
    counts: Array  # by graph and pattern

    def sums(self) -> Array:
        """Return each graph's number of occurrences, rounded alike in any order of patterns."""
        sums = self.counts.sum(axis=1, dtype=float)
        is_rounded = self.counts.dtype != float and sums.max() >= 2.0**53
        return exact_sums(self.counts).astype(float) if is_rounded else sums

    def census(self) -> Counts[Patterns]:
        """Return the census of the only graph."""
        counts = self.counts[0]
        if np.count_nonzero(counts) == len(counts):
            return Counts(self.patterns, counts)
        (occurring,) = counts.nonzero()
        return Counts(self.patterns.take(occurring), counts[occurring])


class RandomGraph(Protocol):
    """A graph that stands for the one of a question."""

    @property
    def network(self) -> Network:
        """It in arrays."""

    @property
    def graph(self) -> Any:
        """It as a user's function made it, or None."""


class Rowless(NamedTuple):
    """The patterns of one random graph that have no row."""

    digests: Array
    counts: Array
    total: float


class Counted(NamedTuple):
    """The censuses of a few random graphs."""

    counts: Array  # by graph and row
    totals: Array
    others: list[Rowless]
    noise: Array | float = 0


def at_rows(
    rows: Patterns, found: Totals, is_tested: Callable[[Patterns], Array] | None = None
) -> Counted:
    """Sort the patterns of some censuses into those that have a row, and the other tested ones."""
    patterns, totals = found.patterns.canonical(), found.sums()
    where = rows.positions(patterns)
    counts = np.zeros((len(totals), len(rows) + 1), found.counts.dtype)
    counts[:, where] = found.counts  # Those without a row go to the last column.
    (rowless,) = (where < 0).nonzero()
    if is_tested is not None:
        rowless = rowless[is_tested(patterns.take(rowless))]
    others = []
    if len(rowless):
        digests = patterns.take(rowless).digests()
        for amounts, total in zip(found.counts.take(rowless, axis=1), totals, strict=True):
            (seen,) = amounts.nonzero()
            others.append(Rowless(digests[seen], amounts[seen], total or 1))
    return Counted(counts[:, :-1], totals, others)


class Dense(NamedTuple):
    """Amounts in some adjacent columns of a matrix."""

    matrix: Array
    first: int
    columns: Array  # the column of `Credits` that each of those adds to

    def triples(self) -> Triples:
        """Return the amounts that are not 0."""
        rows, which, amounts = as_triples(self.matrix[:, self.first :][:, : len(self.columns)])
        return rows, self.columns[which], amounts


class Credits(NamedTuple):
    """Amounts by row and column, in which an entry may repeat.

    A column is a pattern's number or, for orbits, that number followed by a *place* in the
    pattern's code: one digit to the base k for a node, and two for the ends of an edge. A credit
    may stand at any place of the right orbit. By pair, a column is the row of the earlier node.
    """

    patterns: Patterns
    amounts: Triples | Dense
    # By node or component, its row. By edge, twice its row, plus 1 if its ends are swapped there.
    row_of: Array
    copies: Array  # row -> the number of nodes or edges that share its amounts
    by: By

    def triples(self) -> Triples:
        """Return the amounts one by one, once sure that no sum of them can wrap."""
        triples = self.amounts.triples() if isinstance(self.amounts, Dense) else self.amounts
        if may_wrap(triples[2]):
            raise overflow_error()
        return triples


def credits_by_row(patterns: Patterns, amounts: Triples | Dense, rows: int, by: By) -> Credits:
    """Return credits that have a row for each node or component, in the network's order."""
    return Credits(patterns, amounts, np.arange(rows), np.ones(rows, np.uint32), by)


def credits_of_graph(
    patterns: Patterns,
    amounts: Triples | Dense,
    network: Network,
    graph: Graph,
    number: Array,
    by: By,
) -> Credits:
    """Return credits whose rows are a graph's nodes, or its `linked_pairs`."""
    if by is not By.EDGE:
        return Credits(patterns, amounts, number, graph.copies, by)
    first, second = linked_pairs(graph).T
    copies = graph.copies[first].astype(np.int64) * graph.copies[second]
    return Credits(patterns, amounts, edge_rows(network, graph, number), copies, by)


def edge_rows(network: Network, graph: Graph, number: Array) -> Array:
    """Return `Credits.row_of` for a network's edges, if the rows are a graph's `linked_pairs`."""
    u, v = (number[ends] for ends in network.edges[:2])
    return 2 * pair_keys(*linked_pairs(graph).T).searchsorted(pair_keys(u, v)) + (u > v)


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


def checked_count(total: int) -> int:
    """Return a count, unless it does not fit in 64 bits."""
    if total >= 2**63:
        raise overflow_error()
    return total


def exact_sums(values: Array) -> Array:
    """Return the sums along the last axis as Python integers, which cannot overflow."""
    # Without an axis, a sum would be numpy's own integer again.
    high, low = (half.sum(axis=-1, keepdims=True) for half in (values >> 32, values & 0xFFFFFFFF))
    return ((high.astype(object) << 32) + low.astype(object))[..., 0]
