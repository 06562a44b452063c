"""A sample of one graph that can grow, by two methods, with errors that keep their promise.

RAND-ESU lists single occurrences. That is the cheapest way to a common pattern, and no pattern can
hide from it. Drawn prefixes tally thousands of occurrences each, and so reach the rare patterns.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import Counts
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.engines.walk.drawing import Drawer
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.counting.engines.walk.workers import PatternSums, level_sizes
from nx_motifs.counting.sampling.prefixes import tally_drawn
from nx_motifs.counting.sampling.prices import price_of_drawing, price_of_listing
from nx_motifs.counting.sampling.samplers import EdgeSampler, RandEsu
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.graph import Graph
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

MOST_DOUBT = 0.3  # Past this relative error, the error itself is a guess.
_WIDENING = 2  # This and the limit above are fitted to exact counts; see benchmarks/estimates.py.
_ENOUGH_SIGHTINGS = 10
_CLUMPING = 2  # A listed sample varies about so much more than independent draws would.
# The gap between two estimates is no accident beyond so many of their own variances, and so many of
# those that RAND-ESU would have if the other were right. Thousands of patterns are tested.
_CONFLICT = 6
_CHANCE = 20
Sampler = RandEsu | EdgeSampler
_MOST_LISTED = 2e7  # One round lists at most so many occurrences.
_MOST_DRAWN = 1e6
LEAST_DRAWN = 1000  # If any prefixes are drawn, at least so many are.


class Estimate(NamedTuple):
    """One method's estimates by pattern, which are 0 for a pattern that it has not seen."""

    counts: Array
    variance: Array
    sampled: Array  # the part of each count that chance had a say in

    def widened(self) -> Array:
        """Return a variance that allows for its own error.

        A sample that misses a pattern's few large clumps finds too little and too small a spread.
        The fewer the sightings that a count rests on, the likelier that is.
        """
        doubt = np.sqrt(self.variance) / np.where(self.sampled > 0, self.sampled, 1)
        return self.variance * (1 + _WIDENING * doubt) ** 2


def precision(estimate: Estimate) -> Array:
    """Return the inverse of each squared relative error, or 0 for a pattern that was not seen.

    One that was seen only where that was certain may lie elsewhere too. Its count is then trusted
    above a few sightings, but not so far that it gets a standard error.
    """
    variance = np.maximum(estimate.widened(), 1e-24 * estimate.counts**2)
    otherwise = _ENOUGH_SIGHTINGS * (estimate.counts > 0).astype(float)
    return np.divide(estimate.counts**2, variance, otherwise, where=estimate.sampled > 0)


def precisions(listed: Estimate, fraction: float, tallied: Estimate) -> tuple[Array, Array]:
    """Return what each of two methods knows of each pattern, as `precision` does.

    RAND-ESU has `listed` a `fraction` of all occurrences. Where it saw a pattern seldom, its own
    error would favour the counts that came out high, so the other's count tells that error. Where
    it saw far more than drawn prefixes have `tallied`, those have missed a clump.
    """
    of_listed, of_tallied = precision(listed), precision(tallied)
    gap = (listed.counts - tallied.counts) ** 2
    by_own_errors = _CONFLICT * (listed.variance + tallied.variance)
    by_chance = _CHANCE * _CLUMPING * tallied.counts / fraction
    unexplained = gap - np.maximum(by_own_errors, by_chance)
    is_missed = (unexplained > 0) & (listed.counts > tallied.counts) & (of_tallied > 0)
    of_tallied[is_missed] /= (
        1 + (of_tallied * unexplained)[is_missed] / tallied.counts[is_missed] ** 2
    )
    expected = fraction * tallied.counts / _CLUMPING
    is_seldom = (
        (np.minimum(of_listed, expected) < _ENOUGH_SIGHTINGS) & (of_tallied > 0) & ~is_missed
    )
    return np.where(is_seldom, np.minimum(expected, _ENOUGH_SIGHTINGS), of_listed), of_tallied


def combine(listed: Estimate, fraction: float, tallied: Estimate) -> tuple[Array, Array]:
    """Return the counts, weighing each method by its precision, and their standard errors."""
    of_listed, of_tallied = precisions(listed, fraction, tallied)
    both = of_listed + of_tallied
    counts = (of_listed * listed.counts + of_tallied * tallied.counts) / both
    return counts, counts / np.sqrt(both)


def as_reported(counts: Array, stderr: Array) -> Array:
    """Return standard errors that are infinite where a count rests on too few sightings."""
    return np.where(stderr > MOST_DOUBT * counts, np.inf, stderr)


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
    def of(cls, graph: Prepared, k: int, seed: int, runner: Runner) -> "Pool":
        """Return an empty sample of a graph."""
        rows, _ = graph.rows()
        sizes = level_sizes(rows, graph.palette.layout(k), runner)
        return cls(graph.network, rows, sizes, seed, runner)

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
