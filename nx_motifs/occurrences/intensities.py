"""The total intensity of each of some patterns, under any dealing of a graph's weights.

The wiring stays, and so do the occurrences. Each is a row of edges, which is listed once and kept.
If the rows would take too much memory, they are listed again for each batch of dealings.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import Selection
from nx_motifs.kernels.occurrences.intensity import add_products
from nx_motifs.occurrences.finding import raw_chunks
from nx_motifs.occurrences.weights import Weights
from nx_motifs.runtime.runner import Runner

_MOST_KEPT = 1 << 26  # At most so many edges of occurrences are kept, at four bytes each.
# The weights that a batch of dealings holds, by whether the rows are kept. If they are, it is
# quickest for the weights to stay in the cache.
_WEIGHTS_AT_ONCE = {True: 1 << 19, False: 1 << 23}
_NS_TO_LIST, _NS_TO_MULTIPLY, _NS_TO_DEAL = 80, 1, 5  # These costs are for one edge.


class Intensities:
    """The occurrences of some patterns in a network, of which there are so many `counts`.

    A `trend` is a factor of each weight that stays with its edge. Totals come in a `unit` that lies
    amid the weights, so that none overflows.
    """

    def __init__(
        self,
        network: Network,
        patterns: Sequence[Pattern],
        counts: Array,
        weights: Weights,
        trend: Array | None,
    ) -> None:
        self._network, self._patterns, self._weights = network, patterns, weights
        self._sizes = np.array([len(pattern.edges) for pattern in patterns], np.int64)
        self._n_cells = float(self._sizes @ counts.astype(float))
        self._kept: dict[int, list[Array]] | None = {} if self._n_cells <= _MOST_KEPT else None
        positive = weights.values[weights.values > 0]
        self.unit = 2.0 ** int(np.log2([positive.min(), positive.max()]).mean())
        moving = weights.values / self.unit / (1 if trend is None else trend)
        self._roots = {
            size: (moving ** (1 / size), None if trend is None else trend ** (1 / size))
            for size in set(self._sizes.tolist())
        }
        self.most_at_once = max(_WEIGHTS_AT_ONCE[self._kept is not None] // len(weights.values), 1)

    def cost(self, n_dealings: int, at_once: int) -> float:
        """Predict the nanoseconds of so many dealings, on one core."""
        listings = 1 if self._kept is not None else 1 + n_dealings / at_once
        by_cell = _NS_TO_LIST * listings + _NS_TO_MULTIPLY * n_dealings
        return by_cell * self._n_cells + _NS_TO_DEAL * n_dealings * len(self._weights.values)

    def _listed(self, row: int, runner: Runner) -> Iterator[Array]:
        pattern = self._patterns[row]
        for nodes in raw_chunks(self._network, Selection(pattern, marked=self._network), runner):
            yield np.ascontiguousarray(self._weights.edges_of(pattern, nodes), np.uint32)

    def _chunks(self, row: int, runner: Runner) -> Iterator[Array]:
        """Yield rows of edges. The first call must end before any other begins."""
        if self._kept is None:
            return self._listed(row, runner)
        if row not in self._kept:
            self._kept[row] = list(self._listed(row, runner))
        return iter(self._kept[row])

    def totals(self, dealings: Sequence[Array], runner: Runner) -> Array:
        """Return totals by dealing and pattern. A dealing says whose weight each edge has."""
        totals = np.zeros((len(self._patterns), len(dealings)))
        factors = np.empty((len(dealings), len(self._weights.values)))
        for size, (roots, staying) in self._roots.items():
            for sources, dealt in zip(dealings, factors, strict=True):
                roots.take(sources, out=dealt, mode="clip")  # Any other mode makes a copy.
                if staying is not None:
                    dealt *= staying
            for row in np.flatnonzero(self._sizes == size).tolist():
                for edges in self._chunks(row, runner):
                    add_products(factors, edges, totals[row])
                    runner.check()
        return totals.T
