"""The counts of some patterns in an ensemble of random graphs."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.counting.engines.many import Series
from nx_motifs.counting.findings import Counts, Totals
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.family import Sightings
from nx_motifs.significance.moments import Moments
from nx_motifs.significance.rewiring.maker import Maker, graph_seed
from nx_motifs.significance.sampled import Estimator

_BATCH_CELLS = 1 << 20


class PatternTally(NamedTuple):
    """All that is kept of the censuses of some random graphs."""

    moments: Moments  # by statistic (count, concentration) and row
    occurring: Array  # by row: how many graphs had the pattern
    frequent: Array  # and had it often enough for a motif
    noise: Array  # the sum of the variances that sampling gave its counts
    others: Sightings  # the patterns that have no row

    def join(self, other: "PatternTally") -> "PatternTally":
        """Return the tally of both sets of graphs. This one is used up."""
        self.others.update(other.others)
        return PatternTally(
            self.moments.join(other.moments),
            self.occurring + other.occurring,
            self.frequent + other.frequent,
            self.noise + other.noise,
            self.others,
        )


def both_statistics(counts: Array, totals: Array) -> Array:
    """Return counts and concentrations, by graph, statistic and row."""
    return np.stack([counts, counts / np.where(totals > 0, totals, 1)[:, None]], axis=1)


class Censuses(Ensemble[PatternTally]):
    """Takes the census of each random graph, exactly or by an `estimator`.

    `observed` has the statistics of the graph twice: the least that a random graph needs to be a
    hit in the upper tail, and the most for the lower one.
    """

    def __init__(
        self,
        maker: Maker,
        seed: int,
        runner: Runner,
        rows: Patterns,
        observed: Array,
        estimator: Estimator | None = None,
    ) -> None:
        super().__init__(maker, seed, runner)
        self.rows, self.observed, self.estimator = rows, observed, estimator
        self.most_at_once = _BATCH_CELLS // (len(rows) + 1)

    def _counts(
        self, draws: Draws, others: Sightings, noise: Array, runner: Runner
    ) -> Iterator[tuple[Array, Array]]:
        """Yield the counts of the rows, and the totals, of a few graphs at a time."""
        censuses: Iterable[Totals]
        if self.estimator is not None:
            censuses = (self._estimate(one.network, seed, noise, runner) for seed, one in draws)
        else:
            series = self._of_thread(lambda: Series(self.rows.k, self.sharers))
            censuses = series.count((one.network for _, one in draws), runner)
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

    def _tally(self, draws: Draws, runner: Runner) -> PatternTally:
        others = Sightings()
        noise = np.zeros(len(self.rows))
        found = self._counts(draws, others, noise, runner)
        counts, totals = map(np.concatenate, zip(*found, strict=True))
        return PatternTally(
            Moments.of(both_statistics(counts, totals), *self.observed),
            (counts > 0).sum(axis=0),
            (counts >= MOST_DISJOINT).sum(axis=0),
            noise,
            others,
        )
