"""The engine for one tiny graph, on which any other takes longer to start than to count."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from math import comb

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import are_connected, link_matrices
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Totals
from nx_motifs.counting.engines.interface import Engine, Prepared, Run
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.lookup import MOST_NODES, count_by_lookup, make_room
from nx_motifs.runtime.workers import Control

# The key is the direction. The next sizes have 32,768 and a million spellings.
_LARGEST = {False: 5, True: 4}
_NS_PER_OCCURRENCE = 8
_AT_ALL = 1e4  # nanoseconds


@cache
def _table(k: int, directed: bool) -> tuple[Patterns, Array]:
    """Return all patterns, and the position among them of each spelling that is connected."""
    palette = Palette(directed)
    layout = palette.layout(k)
    later, earlier = np.tril_indices(k, -1)
    shifts = layout.link_bits * np.arange(len(later))
    codes = np.arange(1 << layout.link_bits * len(later))[:, None]
    links = link_matrices(layout, codes)[1].astype(np.int64)
    orders = map(np.array, permutations(range(k)))
    spellings = [(links[:, order[earlier], order[later]] << shifts).sum(axis=1) for order in orders]
    least = np.min(spellings, axis=0)
    distinct = np.unique(least[are_connected(layout, codes)])
    return Patterns(k, palette, distinct[:, None]), distinct.searchsorted(least).astype(np.uint8)


class Lookup(Engine):
    """Meets each occurrence, and looks up its pattern, all in one call of a kernel."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but small patterns' totals in one tiny graph without colours."""
        k, by = self.request[:2]
        if by is not By.GRAPH or self.request.many or graph.palette.colored:
            return "there are only the totals of one graph without colours"
        is_small = graph.n_nodes <= MOST_NODES and k <= _LARGEST[graph.palette.directed]
        return None if is_small else "the graph or the patterns are too large"

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from all sets of nodes, or from the trees that even degrees would give."""
        k = self.request.k
        trees = graph.n_edges * (2 * graph.n_edges / (graph.n_nodes + 1)) ** (k - 2) * (k - 2)
        yield _AT_ALL + _NS_PER_OCCURRENCE * min(comb(graph.n_nodes, k), trees)

    def _census(self, graph: Prepared) -> Totals:
        k = self.request.k
        patterns, pattern_of = _table(k, graph.palette.directed)
        counts = np.zeros((1, len(patterns)), np.int64)
        room = make_room(graph.n_nodes)
        count_by_lookup(graph.network.edges, k, patterns.layout.reverse, pattern_of, *room, counts)
        return Totals(patterns, counts)

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count each graph in turn."""
        return list(map(self._census, graphs))
