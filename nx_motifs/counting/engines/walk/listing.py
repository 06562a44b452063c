"""Occurrences one by one, in batches: their nodes, their patterns, and each node's role."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical
from nx_motifs.core.patterns import Patterns, row_numbers
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.graph import Graph, build_graph
from nx_motifs.kernels.layout import Layout, code_words
from nx_motifs.kernels.table import Table, filled, make_table
from nx_motifs.kernels.walk.esu import DONE, Walk, list_occurrences, make_listing, spell_sets
from nx_motifs.runtime.workers import Control

_FIRST_BATCH = 1 << 10
_LARGEST_BATCH = 1 << 16


def codes_of_sets(graph: Graph, layout: Layout, nodes: Array) -> Array:
    """Return the code of the subgraph that each row of node numbers induces."""
    codes = np.empty((len(nodes), code_words(layout)), np.int64)
    spell_sets(
        graph, layout, np.ascontiguousarray(nodes, np.uint32), np.zeros(layout.k, np.int64), codes
    )
    return codes


def classify(layout: Layout, codes: Array) -> tuple[Table, Array]:
    """Return a table of the patterns among some codes, and each code's row in it."""
    distinct, numbers = row_numbers(make_table(codes.shape[1], 0, 0), codes)
    patterns, rows = row_numbers(
        make_table(codes.shape[1], 0, 0), canonical(layout, filled(distinct))[0]
    )
    return patterns, rows[numbers]


def sum_by_pattern(layout: Layout, codes: Array, *columns: Array) -> Found:
    """Return each pattern's sums of some values of its occurrences."""
    patterns, rows = classify(layout, codes)
    sums = [np.bincount(rows, column, int(patterns.used[0])) for column in columns]
    return Found(patterns, np.column_stack(sums))


def list_batches(
    graph: Graph, layout: Layout, walk: Walk, control: Control
) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the nodes, codes and sampling units of a walk's occurrences."""
    capacity, status = _FIRST_BATCH, -1
    while status != DONE:
        batch = make_listing(layout, capacity)
        status = list_occurrences(graph, layout, walk, batch)
        if used := int(batch.used[0]):
            yield batch.nodes[:used], batch.codes[:used], batch.units[:used]
        capacity = min(4 * capacity, _LARGEST_BATCH)
        control.check()


def nodes_by_number(network: Network, number: Array) -> Array:
    """Return the user's nodes in the order of an unmerged kernel graph."""
    return network.node_array()[np.argsort(number)]


def as_tuples(nodes: Array, numbers: Array) -> Iterator[tuple[Hashable, ...]]:
    """Turn rows of numbers into tuples of nodes."""
    return zip(*nodes[numbers.T].tolist(), strict=True)


class Occurrences(NamedTuple):
    """Rows of node numbers, in which position i plays node i of `Motif.edges`."""

    patterns: Patterns
    which: Array  # by row: its pattern
    nodes: Array

    def take(self, rows: Array) -> "Occurrences":
        """Return some of the rows."""
        return Occurrences(self.patterns, self.which[rows], self.nodes[rows])


class Caster:
    """Gives the nodes of one network's occurrences their roles."""

    def __init__(self, network: Network, k: int) -> None:
        self._k = k
        self._palette = network.palette
        self._layout = network.palette.layout(k)
        self._graph, self._number = build_graph(network.edges, self._layout.reverse)

    def cast(self, nodes: Array) -> Occurrences:
        """Take rows of node numbers in any order."""
        codes = codes_of_sets(self._graph, self._layout, self._number[nodes])
        table, spelling = row_numbers(make_table(codes.shape[1], 0, 0), codes)
        spellings = Patterns(self._k, self._palette, filled(table))
        by_role = spellings.standard.places.argsort(axis=1).astype(np.uint8)[spelling]
        distinct, which = classify(self._layout, spellings.codes)
        patterns = Patterns(self._k, self._palette, filled(distinct))
        return Occurrences(patterns, which[spelling], np.take_along_axis(nodes, by_role, axis=1))
