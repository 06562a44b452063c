"""The counts of some patterns in an ensemble of random graphs."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.many import Series
from nx_motifs.counting.findings import Counts, Totals
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.family import FamilyScale, FamilySums, digests_of
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.moments import Moments
from nx_motifs.significance.rewiring.maker import Maker, graph_seed
from nx_motifs.significance.sampled import Estimator

_BATCH_CELLS = 1 << 20
_WAITING_CELLS = 1 << 16  # Patterns without a row are taken so many at a time.
# These include the copies that are made on the way.
_BYTES_PER_CELL, _BYTES_PER_ROW, _COPIES_OF_A_FAMILY = 64, 400, 4


class PatternTally(NamedTuple):
    """All that is kept of the censuses of some random graphs."""

    moments: Moments  # by statistic (count, concentration) and row
    noise: Array  # by row: the sum of the variances that sampling gave its counts
    others: FamilySums  # in the first half: the patterns that have no row
    pool: Any  # in the second half: that of each statistic

    def join(self, other: "PatternTally") -> "PatternTally":
        """Return the tally of both sets of graphs. This one is used up."""
        self.others.update(other.others)
        return PatternTally(
            self.moments.join(other.moments),
            self.noise + other.noise,
            self.others,
            self.pool + other.pool,
        )


class Rowless(NamedTuple):
    """The patterns of one random graph that have no row."""

    digests: Array
    counts: Array
    total: float


class Counted(NamedTuple):
    """The censuses of a few random graphs."""

    counts: Array  # by graph and row
    totals: Array
    others: list[Rowless]
    noise: Array | float = 0


def both_statistics(counts: Array, totals: Array) -> Array:
    """Return counts and concentrations, by graph, statistic and row."""
    return np.stack([counts, counts / np.where(totals > 0, totals, 1)[:, None]], axis=1)


def at_rows(
    rows: Patterns, found: Totals, is_tested: Callable[[Patterns], Array] | None = None
) -> Counted:
    """Sort the patterns of some censuses into those that have a row, and the other tested ones."""
    patterns, totals = found.patterns.canonical(), found.sums()
    where = rows.positions(patterns)
    counts = np.zeros((len(totals), len(rows) + 1), found.counts.dtype)
    counts[:, where] = found.counts  # Those without a row go to the last column.
    (rowless,) = (where < 0).nonzero()
    if is_tested is not None:
        rowless = rowless[is_tested(patterns.take(rowless))]
    others = []
    if len(rowless):
        digests = digests_of(patterns.take(rowless))
        for amounts, total in zip(found.counts.take(rowless, axis=1), totals, strict=True):
            (seen,) = amounts.nonzero()
            others.append(Rowless(digests[seen], amounts[seen], total or 1))
    return Counted(counts[:, :-1], totals, others)


class Censuses(Ensemble[PatternTally]):
    """Takes the census of each random graph, exactly or by an `estimator`.

    The graph itself has some `counts` of the rows, in a `total`. A random graph is a hit if it
    comes within a `margin` of those.
    """

    _scales: tuple[Scale, FamilyScale] | None = None

    def __init__(
        self,
        maker: Maker,
        seed: int,
        runner: Runner,
        rows: Any,
        counts: Array,
        total: float,
        margin: Array | float = 0,
        estimator: Estimator | None = None,
    ) -> None:
        super().__init__(maker, seed, runner)
        self.rows, self.estimator = rows, estimator
        self.most_at_once = _BATCH_CELLS // (len(rows) + 1)
        bounds = np.array([counts - margin, counts + margin])
        self._observed = both_statistics(bounds, np.full(2, float(total)))
        unit = 1 if estimator is None else estimator.weight
        self._unit = both_statistics(np.array([[unit]]), np.array([float(total)]))[0]

    def _new_counter(self) -> Any:
        return None if self.estimator else Series(self.rows.k, self.sharers)

    def _counts(self, draws: Draws, counter: Any, runner: Runner) -> Iterator[Counted]:
        if self.estimator is not None:
            return (self._estimate(one.network, seed, runner) for seed, one in draws)
        censuses = counter.count((one.network for _, one in draws), runner)
        return (at_rows(self.rows, found) for found in censuses)

    def _estimate(self, network: Network, seed: int, runner: Runner) -> Counted:
        assert self.estimator is not None
        census = self.estimator(network, self.rows.k, graph_seed(seed, 0), runner)
        assert census.stderr is not None
        noise = Counts(census.patterns, census.stderr**2).at(self.rows)
        counted = at_rows(self.rows, Totals(census.patterns, census.values[None]))
        return counted._replace(noise=noise)

    def _take_others(self, waiting: list[Rowless], others: FamilySums) -> Any:
        """Add some graphs' patterns without a row to the sums, or else return their pool."""
        digests, amounts, totals = zip(*waiting, strict=True)
        counts = np.concatenate(amounts)
        values = np.array([counts, counts / np.repeat(totals, list(map(len, amounts)))])
        waiting.clear()
        if self._scales is None:
            others.add(np.concatenate(digests), values)
            return 0
        return self._scales[1].pool(np.concatenate(digests), values)

    def _check_room(self, tally: PatternTally) -> None:
        self._check_room_for(0, tally.others)

    def _check_room_for(self, n_graphs: int, others: FamilySums) -> None:
        size = (_BYTES_PER_CELL * n_graphs + _BYTES_PER_ROW) * len(self.rows)
        if not self._has_room(size + _COPIES_OF_A_FAMILY * others.nbytes):
            raise MemoryError(
                f"the counts of {len(self.rows):,} patterns in the random graphs do not fit in "
                "memory; try a smaller k, fewer n_jobs or a larger max_memory"
            )

    def _tally(self, draws: Draws, counter: Any, runner: Runner) -> PatternTally:
        counts, totals = [], []
        noise, others = np.zeros(len(self.rows)), FamilySums(len(self.rows))
        pool: Any = 0
        waiting: list[Rowless] = []
        for counted in self._counts(draws, counter, runner):
            counts.append(counted.counts)
            totals += counted.totals.tolist()
            noise += counted.noise
            for rowless in counted.others:
                waiting.append(rowless)
                if sum(len(each.counts) for each in waiting) > _WAITING_CELLS:
                    pool += self._take_others(waiting, others)
            self._check_room_for(len(totals), others)
        if waiting:
            pool += self._take_others(waiting, others)
        values = both_statistics(np.concatenate(counts), np.array(totals))
        if self._scales is not None:
            pool += self._scales[0].pool(values)
        moments = Moments.of(values, *self._observed)
        return PatternTally(moments, noise, others, pool)

    def _set_scale(self, first_half: PatternTally) -> None:
        moments, others = first_half.moments, first_half.others
        self._scales = moments.scale(self._unit), others.scale(moments.n, self._unit)

    def columns(self, tally: PatternTally) -> dict[str, Array]:
        """Return the moments of a whole run and, if it was run for that, its q-values."""
        columns = tally.moments.columns()
        if self._scales is not None:
            scale = self._scales[0]
            nearest = scale.mean.clip(*self._observed)  # of the values that are within the margin
            columns["q"] = scale.q_values(nearest, tally.pool, tally.moments.n)
        return columns
