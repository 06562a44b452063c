"""Verdicts from estimates: how closely the graph and its random graphs must be measured.

A random graph's noise only widens the spread, so it may be as large as leaves each verdict clear.
The graph's own noise could pass for a surplus. So it is measured far more closely, and a random
graph counts as a hit if it comes within two of the graph's standard errors.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import Counts
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.sampling.count import Sampling, estimate_from_sample, exact_estimate
from nx_motifs.counting.sampling.pool import Pool, Size
from nx_motifs.counting.sampling.precision import (
    Need,
    is_covered,
    refine,
    relative_error,
    sufficient,
)
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models.maker import Maker, graph_seed
from nx_motifs.significance.verdicts import LEAST_FOLD

_CLEAR = 3  # Far under 1% of the random graphs lie so many standard errors out.
_LEAST_GAP = 0.7 * (LEAST_FOLD - 1)  # A pattern nearer its expected count has no verdict to lose.
_EXCUSED = 0.04  # the share of patterns whose verdict may be too near to call
_WORTH = 2  # Samples must be so many times as quick as exact counts, to be worth their noise.
# No random graph is measured more closely than this share of the error that was asked for.
_CLOSEST = 0.6
_CLOSER = 10  # The graph itself gets so many times the sample of a random graph.


class ByFraction(NamedTuple):
    """Estimates each graph from a share of its occurrences."""

    fraction: float
    cost: float = 0  # It is not predicted.

    @property
    def weight(self) -> float:
        """The occurrences that one in the sample stands for."""
        return 1 / self.fraction

    def __call__(self, network: Network, k: int, seed: int, runner: Runner) -> Counts:
        """Return one graph's estimate."""
        return estimate_from_sample(
            network, k, Sampling("rand_esu", self.fraction, None, seed), runner
        )


class BySize(NamedTuple):
    """Estimates each graph from a sample of one size."""

    size: Size
    cost: float  # in nanoseconds
    weight: float  # about how many occurrences one in the sample stands for

    def __call__(self, network: Network, k: int, seed: int, runner: Runner) -> Counts:
        """Return one graph's estimate."""
        pool = Pool.of(Prepared(network), k, seed, runner)
        pool.grow(self.size)
        return pool.estimate()


Estimator = ByFraction | BySize


class Measured(NamedTuple):
    """A graph's census, and how to count its random graphs."""

    census: Counts
    estimator: Estimator | None = None  # None is exactly.
    margins: Array | None = None  # by pattern: how far short of its count a hit may fall


def _need_of_verdicts(census: Counts, error: float) -> Need:
    """Return what a random graph needs, to stay clear of the counts that may get a verdict."""
    assert census.stderr is not None
    covered = Counts(census.patterns, is_covered(census.values, census.stderr))

    def need(patterns: Patterns, expected: Array, stderr: Array) -> Array:
        gap = abs(census.at(patterns) / expected - 1)
        matters = (is_covered(expected, stderr) | covered.at(patterns)) & (gap > _LEAST_GAP)
        allowed = np.maximum(gap, LEAST_FOLD - 1) / _CLEAR
        return matters / np.maximum(allowed, _CLOSEST * error) ** 2

    return need


def measure_to_error(
    maker: Maker, k: int, error: float, n_random: int, seed: int, runner: Runner
) -> Measured:
    """Measure a graph to an `error` or better, and find what its random graphs need."""
    graph = Prepared(maker.network)
    cost = price_of_census(graph, k, runner)
    with suppress(OverflowError):  # of an exact census
        return _measure(maker, graph, k, error, n_random, seed, cost, runner)
    return _measure(maker, graph, k, error, n_random, seed, np.inf, runner)


def _measure(
    maker: Maker,
    graph: Prepared,
    k: int,
    error: float,
    n_random: int,
    seed: int,
    cost: float,
    runner: Runner,
) -> Measured:
    """Measure a graph and its random graphs, by samples if those beat a census of some `cost`."""
    network = maker.network
    closer = min(_CLOSER, max(n_random / 4, 1))
    own = Pool.of(graph, k, seed, runner)
    size = None
    if refine(own, relative_error(error), closer * cost):
        drawn = maker.draw(graph_seed(seed, 0), runner).network
        first = Pool.of(Prepared(drawn), k, graph_seed(seed, -1), runner)
        need = _need_of_verdicts(own.estimate(), error)
        if refine(first, need, cost / _WORTH, _EXCUSED):
            # All random graphs together must see each pattern that the graph's own sample resolves.
            least = own.size.times(4 / n_random)
            size = Size(*np.maximum(sufficient(first, need, _EXCUSED), least))
    if size is None or _WORTH * own.cost(size) >= cost:
        with runner.repeating(n_random + 1):
            return Measured(exact_estimate(count(network, k, runner)))
    estimator = BySize(size, own.cost(size), max(own.sizes[-1] / max(size.listed, 1), 1))
    runner.expect(estimator.cost * n_random)
    more = size.times(closer).beyond(own.size)
    if own.cost(more) < cost:
        own.expect(own.cost(more))
        own.grow(more)
        census = own.estimate()
        assert census.stderr is not None
        return Measured(census, estimator, 2 * census.stderr)
    sample = own.estimate()
    assert sample.stderr is not None
    census = exact_estimate(count(network, k, runner))
    is_resolved = Counts(sample.patterns, np.isfinite(sample.stderr)).at(census.patterns)
    return Measured(census, estimator, np.where(is_resolved, 0, np.inf))
