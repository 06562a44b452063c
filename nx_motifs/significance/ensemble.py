"""Counting many random graphs in batches, in memory that does not grow with their number."""

import threading
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import warn
from nx_motifs.core.codes import batches
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.counting.engines.many import Series
from nx_motifs.counting.findings import Counts, Totals
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.family import Sightings
from nx_motifs.significance.rewiring.maker import Draw, Maker, graph_seed, graph_seeds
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

    def columns(self) -> dict[str, Array]:
        """Return the mean, the standard deviation and the hits in each tail."""
        steady = self.least == self.most  # Rounding must not give those a spread.
        return {
            "mean": np.where(steady, self.least, self.mean),
            "std": np.where(steady, 0, np.sqrt(self.squares / (self.n - 1))),
            "above": self.above,
            "below": self.below,
        }


class Outcome(NamedTuple):
    """All that is kept of some random graphs."""

    moments: Moments
    others: Sightings  # the patterns that have no row
    misses: list[float]  # of the graphs that missed what the null model should keep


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
        self._threads = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_threads": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = {**state, "_threads": threading.local()}

    def _counts(
        self, draws: Iterable[tuple[int, Draw]], others: Sightings, noise: Array, runner: Runner
    ) -> Iterator[tuple[Array, Array]]:
        """Yield the counts of the rows, and the totals, of a few graphs at a time."""
        censuses: Iterable[Totals]
        if self.estimator is not None:
            censuses = (self._estimate(one.network, seed, noise, runner) for seed, one in draws)
        else:
            if not hasattr(self._threads, "series"):
                self._threads.series = Series(self.rows.k, self.workers)
            censuses = self._threads.series.count((one.network for _, one in draws), runner)
        return ((self._at_rows(found, others), found.sums()) for found in censuses)

    def _estimate(self, network: Network, seed: int, noise: Array, runner: Runner) -> Totals:
        """Sample a graph, and add the variances of its counts to the `noise`."""
        assert self.estimator is not None
        census = self.estimator(network, self.rows.k, graph_seed(seed, 0), runner)
        assert census.stderr is not None
        noise += Counts(census.patterns, census.stderr**2).at(self.rows)
        return Totals(census.patterns, census.values[None])

    def _at_rows(self, found: Totals, others: Sightings) -> Array:
        """Return some graphs' counts of the rows, and note their other patterns."""
        patterns = found.patterns.canonical()
        where = self.rows.positions(patterns)
        counts = np.zeros((len(found.counts), len(self.rows) + 1), found.counts.dtype)
        counts[:, where] = found.counts  # Those without a row go to the last column.
        (rowless,) = (where < 0).nonzero()
        for amounts in found.counts.take(rowless, axis=1) if len(rowless) else ():
            (seen,) = amounts.nonzero()
            others.add_graph(patterns.codes.take(rowless[seen], axis=0), amounts[seen])
        return counts[:, :-1]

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

        def make(seed: int) -> tuple[int, Draw]:
            drawn = self.maker.draw(seed, control)
            control.spend(1)
            if drawn.miss:
                misses.append(drawn.miss)
            return seed, drawn

        found = self._counts(map(make, seeds), others, noise, InlineRunner(control))
        counts, totals = zip(*found, strict=True)
        moments = self._moments(np.concatenate(counts), np.concatenate(totals), noise)
        return Outcome(moments, others, misses)

    def run(self, n: int, runner: Runner, *, is_light: bool) -> Outcome:
        """Measure `n` graphs. Batches are joined in order, and their size ignores `n_jobs`.

        A run that is part of one worker's task has fewer of them. It `is_light` if counting takes
        next to no time: beside a maker that holds the GIL, threads would then only slow it.
        """
        if not runner.remote and (self.maker.is_serial or (self.maker.holds_gil and is_light)):
            runner.alone()
        even = n if isinstance(runner, InlineRunner) else n // _BATCHES
        size = max(1, min(even, _LARGEST_BATCH, _BATCH_CELLS // (len(self.rows) + 1)))
        runner.begin("random graphs", n, lambda: n)
        total = None
        others = Sightings()
        misses: list[float] = []
        for batch in runner.map(Ensemble.measure, self, list(batches(n, size))):
            total = batch.moments if total is None else total.join(batch.moments)
            others.update(batch.others)
            if batch.misses and not misses:  # At once: such a run is slow, and may not be wanted.
                warn(self.maker.miss_report(batch.misses, total.n))
            misses += batch.misses
            runner.advance(batch.moments.n)
        assert total is not None
        return Outcome(total, others, misses)
