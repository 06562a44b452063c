"""Counting chosen patterns, each group of them by the engine that is cheapest for it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.arcs import Arcs
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.network import Network
from nx_motifs.core.queries.query import Pattern, Query, template_of
from nx_motifs.counting.assembly import ProfileMatrix
from nx_motifs.counting.chosen.engines import CHOSEN_ENGINES, column_widths
from nx_motifs.counting.chosen.pivoting import is_uniform_clique
from nx_motifs.counting.engines.choice import Counter
from nx_motifs.counting.engines.interface import Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, Triples
from nx_motifs.runtime.runner import Runner

# A clique of fewer nodes is cheap to count with the other patterns of its size.
_LEAST_CLIQUE_APART = 5


def _groups(patterns: Sequence[Pattern]) -> list[list[int]]:
    """Return the positions of the patterns that one census could give. Each query is alone."""
    groups: dict[Any, list[int]] = {}
    for i, pattern in enumerate(patterns):
        if isinstance(pattern, Query):
            groups[i] = [i]
        else:
            is_apart = pattern.k >= _LEAST_CLIQUE_APART and is_uniform_clique(template_of(pattern))
            groups.setdefault((pattern.k, is_apart), []).append(i)
    return list(groups.values())


class ChosenCounter:
    """Counts some patterns on one thread, in one graph or, if `many`, in one after another."""

    def __init__(
        self,
        patterns: Sequence[Pattern],
        by: By = By.GRAPH,
        orbits: bool = False,
        *,
        many: bool = False,
        sharers: int = 1,
    ) -> None:
        self._by, self._orbits = by, orbits
        self.widths = column_widths(patterns, by, orbits)
        self._counters = []
        starts = self.widths.cumsum() - self.widths
        for group in _groups(patterns):
            chosen = tuple(patterns[i] for i in group)
            request = Request(chosen[0].k, by, orbits, many=many, chosen=chosen)
            columns = np.concatenate([starts[i] + np.arange(self.widths[i]) for i in group])
            self._counters.append((Counter(request, sharers, CHOSEN_ENGINES), columns))

    def totals(self, networks: Sequence[Network], runner: Runner) -> Array:
        """Return the counts by graph and pattern."""
        graphs = list(map(Prepared, networks))
        counts = np.zeros((len(graphs), len(self.widths)), np.int64)
        for counter, columns in self._counters:
            if len(graphs) == 1:
                counts[:, columns] = counter.census(graphs[0], runner).counts
            else:
                found = counter.totals(graphs, runner)
                counts[:, columns] = np.concatenate([totals.counts for totals in found])
        return counts

    def credits(self, graph: Prepared, runner: Runner) -> Triples:
        """Return amounts by node, by component or by one of the network's `arcs`."""
        pieces = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int64))]
        for counter, moved in self._counters:
            rows, columns, amounts = counter.credits(graph, runner).triples()
            pieces.append((rows, moved[columns].astype(np.int32), amounts))
        rows, columns, amounts = map(np.concatenate, zip(*pieces, strict=True))
        return rows, columns, amounts

    def columns(self) -> tuple[Array, Array]:
        """Return the pattern and the orbit of each column."""
        return _columns_of(self.widths)

    def matrix(self, network: Network, runner: Runner) -> Any:
        """Return a row for each node; or for each of the network's `arcs`, and one of zeros."""
        from scipy.sparse import coo_array

        rows, columns, amounts = self.credits(Prepared(network), runner)
        n_rows = len(network.nodes) if self._by is By.NODE else network.n_arcs() + 1
        return coo_array((amounts, (rows, columns)), (n_rows, self.widths.sum())).tocsr()


def _columns_of(widths: Array) -> tuple[Array, Array]:
    pattern_of = np.arange(len(widths)).repeat(widths)
    return pattern_of, np.arange(len(pattern_of)) - (widths.cumsum() - widths)[pattern_of]


def chosen_columns(chosen: Chosen, by: By, orbits: bool) -> ProfileMatrix:
    """Return the columns of a profile of chosen patterns, without its matrix."""
    pattern_of, orbit_of = _columns_of(column_widths(chosen.motifs(), by, orbits))
    return ProfileMatrix(None, chosen, pattern_of, orbit_of if orbits else None)


def _rows_of_arcs(network: Network, arcs: Arcs) -> Array:
    """Return which of a network's own `arcs` each of the user's is. A self-loop gets the next."""
    tails, heads, _ = network.arcs()
    n_pairs = len(network.edges.links)

    def slots(tails: Array, heads: Array) -> Array:
        return network.pair_positions(tails, heads) + n_pairs * ((tails > heads) & arcs.directed)

    row_of = np.zeros(2 * n_pairs + 1, np.int64)
    row_of[slots(tails, heads)] = np.arange(len(tails))
    return np.where(arcs.tails == arcs.heads, len(tails), row_of[slots(arcs.tails, arcs.heads)])


def chosen_profile(
    chosen: Chosen, network: Network, orbits: bool, runner: Runner, arcs: Arcs | None = None
) -> ProfileMatrix:
    """Return a row for each node or, if they are given, for each of the user's `arcs`."""
    counter = ChosenCounter(chosen.motifs(), By.NODE if arcs is None else By.EDGE, orbits)
    matrix, (pattern_of, orbit_of) = counter.matrix(network, runner), counter.columns()
    if arcs is not None:
        matrix = matrix[_rows_of_arcs(network, arcs)]
    return ProfileMatrix(matrix, chosen, pattern_of, orbit_of if orbits else None)
