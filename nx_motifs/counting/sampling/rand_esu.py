"""RAND-ESU: the walk, with branches left out at random."""

from collections.abc import Iterator

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.walk.classify import classify
from nx_motifs.counting.engines.walk.listing import list_batches
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import Share, make_walk
from nx_motifs.runtime.control import Control

_AFFORDABLE_BRANCHES = 1e6


class RandEsu:
    """Wernicke's RAND-ESU: every occurrence is seen with probability `fraction`.

    Branches are dropped as late as is affordable, since that varies least. Each level may follow as
    many as the sample has occurrences, or `affordable` if that is more.
    """

    def __init__(
        self,
        graph: Graph,
        layout: Layout,
        sizes: list[float],
        fraction: float,
        seed: int,
        affordable: float | None = None,
    ) -> None:
        self.graph = graph
        self.layout = layout
        self.sizes = sizes
        self.fraction = fraction
        self.seed = seed
        self.size = fraction * sizes[-1]  # of the sample, about
        self._affordable = max(
            _AFFORDABLE_BRANCHES if affordable is None else affordable, self.size
        )
        self.parts = int(np.clip(self.size / (50_000 + sizes[2]), 1, 256))

    def _chances(self) -> Array:
        """Return each level's probability."""
        chances = np.ones(self.layout.k)
        for size in range(3, self.layout.k):
            chance = self._affordable / max(self.sizes[size], 1)
            chance = min(1, max(self.fraction, chance) / chances.prod())
            # A first chance this low keeps the standard error at most 5% too high.
            chances[size - 1] = chance if chance <= 0.1 or chances.prod() < 1 else 1
        chances[-1] = min(1, self.fraction / chances.prod())
        return chances

    def _batches(self, part: int, control: Control) -> Iterator[tuple[Array, Array, Array]]:
        share = Share(min(1, self.layout.k - 2), self.parts, part)
        walk = make_walk(self.graph, self.layout, share, self._chances(), self.seed)
        for batch in list_batches(self.graph, self.layout, walk, control):
            yield batch
            control.spend(len(batch[0]))

    def sets(self, part: int, control: Control) -> Iterator[tuple[Array, Array]]:
        """Yield the node sets of one part, and their codes."""
        return (batch[:2] for batch in self._batches(part, control))

    def sums(self, part: int, control: Control) -> list[Found]:
        """Return each pattern's sampled count, and the sum of its independent units' squares."""
        found: list[Found] = []
        held: tuple[Array, Array] | None = None  # the last unit, which may go on in the next batch
        for _, codes, units in self._batches(part, control):
            if self.fraction == 1:
                units = np.arange(len(units))
            elif held:
                codes, units = np.concatenate([held[0], codes]), np.concatenate([held[1], units])
            cut = len(units) if self.fraction == 1 else int(np.searchsorted(units, units[-1]))
            found.append(self._unit_sums(codes[:cut], units[:cut]))
            held = codes[cut:], units[cut:]
        return found + ([self._unit_sums(*held)] if held else [])

    def _unit_sums(self, codes: Array, units: Array) -> Found:
        patterns, rows = classify(self.layout, codes)
        n = max(int(patterns.used[0]), 1)
        cells, sizes = np.unique(units * n + rows, return_counts=True)
        columns = [np.bincount(cells % n, sizes**power, patterns.used[0]) for power in (1, 2.0)]
        return Found(patterns, np.column_stack(columns))

    def estimate(self, seen: Array, squares: Array) -> tuple[Array, Array]:
        """Return Horvitz and Thompson's estimates, and their standard errors."""
        return seen / self.fraction, np.sqrt((1 - self.fraction) * squares) / self.fraction
