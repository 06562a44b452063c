"""Two classic samplers: RAND-ESU leaves out branches, and mfinder's grows from a random edge."""

from collections.abc import Iterator

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.walk.listing import (
    classify,
    codes_of_sets,
    list_batches,
    sum_by_pattern,
)
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.graphs.network import components
from nx_motifs.kernels.edge_sampling import sample_by_edges
from nx_motifs.kernels.graph import Graph, linked_pairs
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import Share, make_walk
from nx_motifs.runtime.workers import Control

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
        # Each part passes over all edges, which is little beside occurrences in long rows.
        growth = max(sizes[-1] / max(sizes[-2], 1), 1)
        self.parts = int(np.clip(self.size / (50_000 + sizes[2] / growth), 1, 256))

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


class EdgeSampler:
    """mfinder's sampling (Kashtan et al., 2004): draws with replacement, each weighed by 1 / P."""

    def __init__(self, graph: Graph, layout: Layout, n_samples: int, seed: int) -> None:
        edges = linked_pairs(graph)
        component = components(len(graph.colors), *edges.T)
        self.starts = edges[np.bincount(component)[component[edges[:, 0]]] >= layout.k]
        self.graph, self.layout, self.size, self.seed = graph, layout, n_samples, seed
        self._batch = min(1 << 15, 1 << 21 - layout.k)
        self.parts = -(-n_samples // self._batch) if len(self.starts) else 0

    def _draw(self, part: int) -> tuple[Array, Array]:
        k, first = self.layout.k, part * self._batch
        size = min(self._batch, self.size - first)
        nodes, weights = np.empty((size, k), np.uint32), np.empty(size)
        scratch = np.zeros(k, np.int64), np.zeros(1 << k)
        sample_by_edges(self.graph, self.starts, (self.seed >> 1) + first, nodes, weights, *scratch)
        return nodes, weights

    def sets(self, part: int, control: Control) -> Iterator[tuple[Array, Array]]:
        """Yield the node sets of one part, and their codes."""
        nodes = self._draw(part)[0]
        control.spend(len(nodes))
        yield nodes, codes_of_sets(self.graph, self.layout, nodes)

    def sums(self, part: int, control: Control) -> list[Found]:
        """Return each pattern's sum of weights, and of their squares."""
        nodes, weights = self._draw(part)
        control.spend(len(nodes))
        codes = codes_of_sets(self.graph, self.layout, nodes)
        return [sum_by_pattern(self.layout, codes, weights, weights**2)]

    def estimate(self, weights: Array, squares: Array) -> tuple[Array, Array]:
        """Return the mean weights, and their standard errors."""
        n = self.size
        mean = weights / n
        return mean, np.sqrt(np.maximum(squares / n - mean**2, 0) / max(n - 1, 1))
