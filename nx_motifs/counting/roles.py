"""Sets of nodes with their patterns, and each node in its role."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns, row_numbers
from nx_motifs.counting.engines.walk.classify import classify, codes_of_sets
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.table import filled, make_table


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
