"""Counting many random graphs in batches, in memory that does not grow with their number."""

import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import warn
from nx_motifs.core.codes import batches
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.counting.engines.walk.series import Series
from nx_motifs.counting.findings import Counts, exact_sums
from nx_motifs.counting.methods import count, count_all_by_formulas, prefers_formulas
from nx_motifs.counting.unions import count_in_unions, suits_unions
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.family import Sightings
from nx_motifs.significance.null_models import Maker, graph_seed, graph_seeds
from nx_motifs.significance.rewiring.by_user import UserModel
from nx_motifs.significance.rewiring.triads import NearMiss, miss_report
from nx_motifs.significance.sampled import Estimator

_BATCHES = 24
_LARGEST_BATCH = 64
_BATCH_CELLS = 1 << 20


class Moments(NamedTuple):
    """What is kept of some random graphs, by statistic (count, concentration) and row."""

    n: int
    mean: Array
    squares: Array  # of the distances from the mean
    least: Array
    most: Array
    above: Array  # how many were at least the observed value
    below: Array  # and at most
    occurring: Array  # by row alone: how many had the pattern
    frequent: Array  # and had it often enough for a motif
    noise: Array  # the sum of the variances that sampling gave its counts

    def join(self, other: "Moments") -> "Moments":
        """Return the moments of both sets, by the update of Chan, Golub and LeVeque."""
        n, gap = self.n + other.n, other.mean - self.mean
        return Moments(
            n,
            self.mean + gap * (other.n / n),
            self.squares + other.squares + gap**2 * (self.n * other.n / n),
            np.minimum(self.least, other.least),
            np.maximum(self.most, other.most),
            self.above + other.above,
            self.below + other.below,
            self.occurring + other.occurring,
            self.frequent + other.frequent,
            self.noise + other.noise,
        )


class Outcome(NamedTuple):
    """All that is kept of some random graphs."""

    moments: Moments
    others: Sightings  # the patterns that have no row
    misses: list[float]  # the gap of each graph that missed the null model's counts


def both_statistics(counts: Array, totals: Array) -> Array:
    """Return counts and concentrations, by graph, statistic and row."""
    return np.stack([counts, counts / np.where(totals > 0, totals, 1)[:, None]], axis=1)


class Ensemble:
    """The random graphs of one call. Each thread keeps its cache from graph to graph.

    `observed` has the statistics of the graph twice: the least that a random graph needs to be a
    hit in the upper tail, and the most for the lower one.
    """

    def __init__(
        self,
        maker: Maker,
        rows: Patterns,
        observed: Array,
        estimator: Estimator | None,
        seed: int,
        workers: int,
    ) -> None:
        self.maker, self.rows, self.observed = maker, rows, observed
        self.estimator = estimator
        self.seed = seed
        self.workers = workers
        self.budget = Budget()
        network = maker.network
        self.by_formulas = prefers_formulas(network, rows.k, many=True)
        self._in_unions = suits_unions(network, rows.k)
        # Splitting mutual edges can double a node's number of neighbours.
        self.max_degree = 2 * int(network.degrees().max(initial=0))
        self._threads = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_threads": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = {**state, "_threads": threading.local()}

    def _census_of_one(
        self, network: Network, seed: int, others: Sightings, noise: Array, control: Control
    ) -> tuple[Array, float]:
        runner = InlineRunner(control)
        if self.estimator is None:
            census = count(network, self.rows.k, runner)
        else:
            census = self.estimator(network, self.rows.k, graph_seed(seed, 0), runner)
            assert census.stderr is not None
            noise += Counts(census.patterns, census.stderr**2).at(self.rows)
        counts, rowless = census.split(self.rows)
        # Only plain formulas give codes that are not canonical, and all their patterns have rows.
        others.add_graph((census.patterns.codes[rowless], census.values[rowless]))
        return counts, float(census.total)

    def _by_formulas(
        self, networks: Iterable[Network], others: Sightings, control: Control
    ) -> tuple[Array, Array]:
        at_rows = []
        totals = []
        count_all = count_in_unions if self._in_unions else count_all_by_formulas
        for patterns, counts in count_all(networks, self.rows, InlineRunner(control)):
            where = self.rows.positions(patterns)
            at_rows.append(np.zeros((len(counts), len(self.rows)), np.int64))
            at_rows[-1][:, where[where >= 0]] = counts[:, where >= 0]
            totals.append(exact_sums(counts).astype(float))
            codes = patterns.codes[where < 0]
            for rowless in counts[:, where < 0]:
                if rowless.any():
                    others.add_graph((codes[rowless > 0], rowless[rowless > 0]))
        return np.concatenate(at_rows), np.concatenate(totals)

    def _walk_one(
        self, network: Network, others: Sightings, control: Control
    ) -> tuple[Array, float]:
        if not hasattr(self._threads, "series"):
            self._threads.series = Series(self.rows, self.max_degree, self.budget, self.workers)
        parts = self._threads.series.count(network, InlineRunner(control))
        n = len(self.rows)
        rowless = [(part, n + np.flatnonzero(part.values[n:] > 0)) for part in parts]
        if any(len(rows) for _, rows in rowless):
            others.add_graph(*((p.patterns.rows[rows], p.values[rows]) for p, rows in rowless))
        counts = sum((part.values[:n] for part in parts[1:]), parts[0].values[:n])
        return counts, sum(part.values.sum(dtype=float) for part in parts)

    def _moments(self, counts: Array, totals: Array, noise: Array) -> Moments:
        values = both_statistics(counts, totals)
        mean = values.mean(axis=0)
        return Moments(
            n=len(counts),
            mean=mean,
            squares=((values - mean) ** 2).sum(axis=0),
            least=values.min(axis=0),
            most=values.max(axis=0),
            above=(values >= self.observed[0]).sum(axis=0),
            below=(values <= self.observed[1]).sum(axis=0),
            occurring=(counts > 0).sum(axis=0),
            frequent=(counts >= MOST_DISJOINT).sum(axis=0),
            noise=noise,
        )

    def measure(self, numbers: slice, control: Control) -> Outcome:
        """Make and count one batch of graphs."""
        seeds = graph_seeds(self.seed, numbers)
        others = Sightings()
        misses = []
        noise = np.zeros(len(self.rows))

        def make(seed: int) -> Network:
            network = self.maker(seed, control)
            control.spend(1)
            if isinstance(network, NearMiss):
                misses.append(network.gap)
            return network

        by_census = (
            self.estimator is not None or self.rows.k == 2 or isinstance(self.maker, UserModel)
        )
        if self.by_formulas and not by_census:
            counts, totals = self._by_formulas(map(make, seeds), others, control)
        else:
            counted = [
                self._census_of_one(make(seed), seed, others, noise, control)
                if by_census
                else self._walk_one(make(seed), others, control)
                for seed in seeds
            ]
            counts, totals = map(np.array, zip(*counted, strict=True))
        return Outcome(self._moments(counts, totals, noise), others, misses)

    def run(self, n: int, runner: Runner, *, shared: bool = True) -> Outcome:
        """Measure `n` graphs. Batches are joined in order, and their size ignores `n_jobs`.

        A run that is not `shared` among workers has fewer of them.
        """
        even = n // _BATCHES if shared else n
        size = max(1, min(even, _LARGEST_BATCH, _BATCH_CELLS // (len(self.rows) + 1)))
        runner.begin("random graphs", n, lambda: n)
        total = None
        others = Sightings()
        misses: list[float] = []
        for batch in runner.map(Ensemble.measure, self, list(batches(n, size))):
            total = batch.moments if total is None else total.join(batch.moments)
            others.update(batch.others)
            if batch.misses and not misses:  # At once: such a run is slow, and may not be wanted.
                warn(miss_report(batch.misses, total.n))
            misses += batch.misses
            runner.advance(batch.moments.n)
        assert total is not None
        return Outcome(total, others, misses)
