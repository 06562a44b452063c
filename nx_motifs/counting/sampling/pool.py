"""A sample of one graph that can grow, by two methods that are strong on different patterns.

RAND-ESU lists single occurrences. That is the cheapest way to a common pattern, and no pattern can
hide from it. Drawn prefixes tally thousands of occurrences each, and so reach the rare patterns.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.walk.drawing import Drawer
from nx_motifs.counting.engines.walk.merging import PatternSums
from nx_motifs.counting.engines.walk.plan import level_sizes
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.sampling.edges import EdgeSampler
from nx_motifs.counting.sampling.errors import Estimate, as_reported, combine
from nx_motifs.counting.sampling.prefixes import tally_drawn
from nx_motifs.counting.sampling.prices import price_of_drawing, price_of_listing
from nx_motifs.counting.sampling.rand_esu import RandEsu
from nx_motifs.kernels.graph import Graph, build_graph
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner

Sampler = RandEsu | EdgeSampler
_MOST_LISTED = 2e7  # One round lists at most so many occurrences.
_MOST_DRAWN = 1e6
LEAST_DRAWN = 1000  # If any prefixes are drawn, at least so many are.


class Size(NamedTuple):
    """Of a sample."""

    listed: float = 0  # occurrences
    drawn: float = 0  # prefixes

    def times(self, factor: float) -> "Size":
        """Return a multiple of the size."""
        return Size(factor * self.listed, factor * self.drawn)

    def beyond(self, other: "Size") -> "Size":
        """Return what another size lacks of this one."""
        return Size(max(self.listed - other.listed, 0), max(self.drawn - other.drawn, 0))


def _sum_part(sampler: Sampler, part: int, control: Control) -> list[Found]:
    return sampler.sums(part, control)


def estimate_by(sampler: Sampler, runner: Runner) -> Found:
    """Return the columns of an `Estimate`. Parts are added in order, whatever the threads."""
    sums = PatternSums(sampler.layout, runner.budget(), columns=2)
    for part in runner.map_in_stage(_sum_part, sampler, range(sampler.parts)):
        for found in part:
            sums.add(found)
    counts, stderr = sampler.estimate(*sums.result()[1].T)
    return Found(sums.table, np.column_stack([counts, stderr**2, counts]))


class Pool:
    """Rounds of sampling, each of which counts in proportion to its size."""

    def __init__(
        self, network: Network, graph: Graph, sizes: list[float], seed: int, runner: Runner
    ) -> None:
        self.network = network
        self.graph = graph
        self.sizes = sizes
        self.layout = network.palette.layout(len(sizes) - 1)
        self.size = Size()
        self._runner = runner
        self._seeds = np.random.default_rng(seed)
        self._sums = PatternSums(
            self.layout, runner.budget(), columns=6
        )  # an `Estimate` of each method

    @classmethod
    def of(cls, network: Network, k: int, seed: int, runner: Runner) -> "Pool":
        """Return an empty sample of a graph."""
        layout = network.palette.layout(k)
        graph, _ = build_graph(network.edges, layout.reverse)
        return cls(network, graph, level_sizes(graph, layout, runner), seed, runner)

    @cached_property
    def _drawer(self) -> Drawer:
        return Drawer(self.graph, self.layout, 2, self._runner)

    @cached_property
    def _cost_of_a_prefix(self) -> float:
        return price_of_drawing(self._drawer, self._runner)

    def cost(self, size: Size) -> float:
        """Return the price of a sample, in nanoseconds."""
        k = self.layout.k
        growth = self.sizes[k] / max(self.sizes[k - 1], 1)
        listing = size.listed * price_of_listing(k, growth)
        return listing + (size.drawn and size.drawn * self._cost_of_a_prefix)

    def expect(self, cost: float) -> None:
        """Begin the bar and the forecast for samples of so many nanoseconds."""
        self._runner.begin(f"sampling, k = {self.layout.k}", cost, lambda: cost)
        self._runner.expect(cost)

    def _fraction(self, listed: float) -> float:
        return min(1, listed / max(self.sizes[-1], 1))

    def _add(self, found: Found, n: float, method: int) -> None:
        values = np.zeros((len(found.values), 2, 3))
        values[:, method] = found.values * [n, n**2, n]
        self._sums.add(Found(found.patterns, values.reshape(-1, 6)))

    def _list(self, n: float, seed: int) -> None:
        sampler = RandEsu(
            self.graph, self.layout, self.sizes, self._fraction(n), seed, affordable=0
        )
        with self._runner.portion(self.cost(Size(listed=n)), sampler.size) as runner:
            self._add(estimate_by(sampler, runner), n, method=0)

    def _draw(self, n: float, seed: int) -> None:
        drawn = self._drawer.draw(n, seed, self._runner)
        with self._runner.portion(self.cost(Size(drawn=n)), drawn.rows["steps"].sum()) as runner:
            self._add(tally_drawn(self._drawer, drawn, seed, runner), n, method=1)

    def grow(self, more: Size) -> None:
        """Sample more."""
        for _ in range(rounds := int(np.ceil(more.listed / _MOST_LISTED))):
            self._list(more.listed / rounds, int(self._seeds.integers(1 << 63)))
        for _ in range(rounds := int(np.ceil(more.drawn / _MOST_DRAWN))):
            self._draw(more.drawn / rounds, int(self._seeds.integers(1 << 63)))
        self.size = Size(self.size.listed + more.listed, self.size.drawn + more.drawn)

    def by_method(self) -> tuple[Patterns, tuple[Estimate, float, Estimate]]:
        """Return the patterns that were seen, and the arguments of `combine`."""
        codes, values = self._sums.result()
        order = np.lexsort(codes.T)  # The threads' turns must not show in the order.
        listed, tallied = (
            Estimate(*(columns / [n or 1, n**2 or 1, n or 1]).T)
            for columns, n in zip(np.split(values[order], 2, axis=1), self.size, strict=True)
        )
        patterns = Patterns(self.layout.k, self.network.palette, codes[order])
        return patterns, (listed, self._fraction(self.size.listed), tallied)

    def estimate(self) -> Counts:
        """Return the estimated census."""
        patterns, methods = self.by_method()
        counts, stderr = combine(*methods)
        return Counts(patterns, counts, as_reported(counts, stderr))
